/* A make-believe GPIO chip, in the folder that $GPIO_PINS names. A line is a file that holds 0 or
 * 1, and what is done to the lines is appended to the file `log`. What fails sets errno. */
#ifndef TESTS_PLANT_GPIO_PINS_H
#define TESTS_PLANT_GPIO_PINS_H

#include <stdbool.h>

enum { PIN_COUNT = 32 };

/* `bias` is a word for the log. A line that has no file is busy. */
bool pin_claim(unsigned line, const char *consumer, bool output, int level, const char *bias);

/* -1 on failure. */
int pin_get(unsigned line);
bool pin_set(unsigned line, int level);

#endif
