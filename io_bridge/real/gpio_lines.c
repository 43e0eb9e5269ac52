/* The few calls that differ between libgpiod's two interfaces. */
#include "io_bridge/real/gpio.h"

#include <errno.h>
#include <gpiod.h>
#include <stddef.h>

static const char consumer[] = "detent";

void *gpio_open(const char *path) {
    return gpiod_chip_open(path);
}

void gpio_close(void *chip) {
    gpiod_chip_close(chip);
}

#if GPIOD_MAJOR == 1

bool gpio_claim(void *chip, gpio_line *line, bool output, bool level) {
    static const int flags[] = {
        [GPIO_PULL_UP] = GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_UP,
        [GPIO_PULL_DOWN] = GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_DOWN,
        [GPIO_FLOATING] = GPIOD_LINE_REQUEST_FLAG_BIAS_DISABLE,
    };
    const struct gpiod_line_request_config request = {
        .consumer = consumer,
        .request_type =
            output ? GPIOD_LINE_REQUEST_DIRECTION_OUTPUT : GPIOD_LINE_REQUEST_DIRECTION_INPUT,
        .flags = flags[line->bias],
    };
    struct gpiod_line *const found = gpiod_chip_get_line(chip, line->number);
    line->claim = found != NULL && gpiod_line_request(found, &request, level) == 0 ? found : NULL;
    return line->claim != NULL;
}

void gpio_release(gpio_line *line) {
    gpiod_line_release(line->claim);
    line->claim = NULL;
}

int gpio_get(const gpio_line *line) {
    return gpiod_line_get_value(line->claim);
}

bool gpio_set(const gpio_line *line, bool level) {
    return gpiod_line_set_value(line->claim, level) == 0;
}

#else

static enum gpiod_line_value value_of(bool level) {
    return level ? GPIOD_LINE_VALUE_ACTIVE : GPIOD_LINE_VALUE_INACTIVE;
}

bool gpio_claim(void *chip, gpio_line *line, bool output, bool level) {
    static const enum gpiod_line_bias biases[] = {
        [GPIO_AS_IS] = GPIOD_LINE_BIAS_AS_IS,
        [GPIO_PULL_UP] = GPIOD_LINE_BIAS_PULL_UP,
        [GPIO_PULL_DOWN] = GPIOD_LINE_BIAS_PULL_DOWN,
        [GPIO_FLOATING] = GPIOD_LINE_BIAS_DISABLED,
    };
    const unsigned int offset = line->number;
    struct gpiod_line_settings *const settings = gpiod_line_settings_new();
    struct gpiod_line_config *const lines = gpiod_line_config_new();
    struct gpiod_request_config *const request = gpiod_request_config_new();
    if (settings != NULL && lines != NULL && request != NULL) {
        gpiod_line_settings_set_direction(settings, output ? GPIOD_LINE_DIRECTION_OUTPUT
                                                           : GPIOD_LINE_DIRECTION_INPUT);
        gpiod_line_settings_set_bias(settings, biases[line->bias]);
        gpiod_line_settings_set_output_value(settings, value_of(level));
        gpiod_request_config_set_consumer(request, consumer);
        if (gpiod_line_config_add_line_settings(lines, &offset, 1, settings) == 0) {
            line->claim = gpiod_chip_request_lines(chip, request, lines);
        }
    }
    const int error = errno;
    gpiod_request_config_free(request);
    gpiod_line_config_free(lines);
    gpiod_line_settings_free(settings);
    errno = error;
    return line->claim != NULL;
}

void gpio_release(gpio_line *line) {
    gpiod_line_request_release(line->claim);
    line->claim = NULL;
}

int gpio_get(const gpio_line *line) {
    return gpiod_line_request_get_value(line->claim, line->number);
}

bool gpio_set(const gpio_line *line, bool level) {
    return gpiod_line_request_set_value(line->claim, line->number, value_of(level)) == 0;
}

#endif
