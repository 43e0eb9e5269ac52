/* GPIO lines, the same through libgpiod 1.6 and 2. What fails sets errno. */
#ifndef IO_BRIDGE_REAL_GPIO_H
#define IO_BRIDGE_REAL_GPIO_H

#include <stdbool.h>
#include <stdint.h>

typedef enum gpio_bias { GPIO_AS_IS, GPIO_PULL_UP, GPIO_PULL_DOWN, GPIO_FLOATING } gpio_bias;

typedef struct gpio_line {
    uint32_t number;
    uint32_t bias;
    void *claim; /* the library's; NULL until it is claimed */
} gpio_line;

/* NULL on failure. */
void *gpio_open(const char *path);

/* Release its lines first. */
void gpio_close(void *chip);

/* An output starts at `level`, and is never at the other. */
bool gpio_claim(void *chip, gpio_line *line, bool output, bool level);
void gpio_release(gpio_line *line);

/* 0, 1, or -1 on failure. */
int gpio_get(const gpio_line *line);
bool gpio_set(const gpio_line *line, bool level);

#endif
