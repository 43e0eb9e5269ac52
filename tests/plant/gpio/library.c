/* Stands in for libgpiod 2. Every object is on the heap, so that the sanitizers see one that is
 * leaked or used too late. */
#include "tests/plant/gpio/gpiod.h"
#include "tests/plant/gpio/pins.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

struct gpiod_chip {
    unsigned lines;
};

struct gpiod_line_settings {
    enum gpiod_line_direction direction;
    enum gpiod_line_bias bias;
    enum gpiod_line_value value;
};

struct gpiod_line_config {
    unsigned offset;
    struct gpiod_line_settings settings;
};

struct gpiod_request_config {
    char consumer[32];
};

struct gpiod_line_request {
    unsigned offset;
};

struct gpiod_line_settings *gpiod_line_settings_new(void) {
    return calloc(1, sizeof(struct gpiod_line_settings));
}

void gpiod_line_settings_free(struct gpiod_line_settings *settings) {
    free(settings);
}

struct gpiod_line_config *gpiod_line_config_new(void) {
    return calloc(1, sizeof(struct gpiod_line_config));
}

void gpiod_line_config_free(struct gpiod_line_config *lines) {
    free(lines);
}

struct gpiod_request_config *gpiod_request_config_new(void) {
    return calloc(1, sizeof(struct gpiod_request_config));
}

void gpiod_request_config_free(struct gpiod_request_config *request) {
    free(request);
}

struct gpiod_chip *gpiod_chip_open(const char *path) {
    struct gpiod_chip *const chip = access(path, F_OK) == 0 ? malloc(sizeof *chip) : NULL;
    if (chip != NULL) {
        chip->lines = PIN_COUNT;
    }
    return chip;
}

void gpiod_chip_close(struct gpiod_chip *chip) {
    free(chip);
}

int gpiod_line_settings_set_direction(struct gpiod_line_settings *settings,
                                      enum gpiod_line_direction direction) {
    settings->direction = direction;
    return 0;
}

int gpiod_line_settings_set_bias(struct gpiod_line_settings *settings, enum gpiod_line_bias bias) {
    settings->bias = bias;
    return 0;
}

int gpiod_line_settings_set_output_value(struct gpiod_line_settings *settings,
                                         enum gpiod_line_value value) {
    settings->value = value;
    return 0;
}

int gpiod_line_config_add_line_settings(struct gpiod_line_config *lines,
                                        const unsigned int *offsets, size_t count,
                                        struct gpiod_line_settings *settings) {
    *lines = (struct gpiod_line_config){offsets[0], *settings};
    return count == 1 ? 0 : -1;
}

void gpiod_request_config_set_consumer(struct gpiod_request_config *request, const char *consumer) {
    snprintf(request->consumer, sizeof request->consumer, "%s", consumer);
}

struct gpiod_line_request *gpiod_chip_request_lines(struct gpiod_chip *chip,
                                                    struct gpiod_request_config *request,
                                                    struct gpiod_line_config *lines) {
    static const char *const biases[] = {[GPIOD_LINE_BIAS_AS_IS] = "as-is",
                                         [GPIOD_LINE_BIAS_DISABLED] = "none",
                                         [GPIOD_LINE_BIAS_PULL_UP] = "pull-up",
                                         [GPIOD_LINE_BIAS_PULL_DOWN] = "pull-down"};
    const struct gpiod_line_settings *const settings = &lines->settings;
    errno = EINVAL;
    if (lines->offset >= chip->lines ||
        !pin_claim(lines->offset, request->consumer,
                   settings->direction == GPIOD_LINE_DIRECTION_OUTPUT, settings->value,
                   biases[settings->bias])) {
        return NULL;
    }
    struct gpiod_line_request *const claim = malloc(sizeof *claim);
    if (claim != NULL) {
        claim->offset = lines->offset;
    }
    return claim;
}

void gpiod_line_request_release(struct gpiod_line_request *claim) {
    free(claim);
}

enum gpiod_line_value gpiod_line_request_get_value(struct gpiod_line_request *claim,
                                                   unsigned int offset) {
    errno = EINVAL;
    return offset == claim->offset ? pin_get(offset) : GPIOD_LINE_VALUE_ERROR;
}

int gpiod_line_request_set_value(struct gpiod_line_request *claim, unsigned int offset,
                                 enum gpiod_line_value value) {
    errno = EINVAL;
    return offset == claim->offset && pin_set(offset, value) ? 0 : -1;
}
