/* The part of libgpiod 2's interface that Detent uses, for systems that have only version 1. */
#ifndef TESTS_PLANT_GPIO_GPIOD_H
#define TESTS_PLANT_GPIO_GPIOD_H

#include <stddef.h>

struct gpiod_chip;
struct gpiod_line_config;
struct gpiod_line_request;
struct gpiod_line_settings;
struct gpiod_request_config;

enum gpiod_line_value {
    GPIOD_LINE_VALUE_ERROR = -1,
    GPIOD_LINE_VALUE_INACTIVE,
    GPIOD_LINE_VALUE_ACTIVE
};
enum gpiod_line_direction { GPIOD_LINE_DIRECTION_INPUT = 2, GPIOD_LINE_DIRECTION_OUTPUT };
enum gpiod_line_bias {
    GPIOD_LINE_BIAS_AS_IS = 1,
    GPIOD_LINE_BIAS_DISABLED = 3,
    GPIOD_LINE_BIAS_PULL_UP,
    GPIOD_LINE_BIAS_PULL_DOWN
};

struct gpiod_chip *gpiod_chip_open(const char *path);
void gpiod_chip_close(struct gpiod_chip *chip);
struct gpiod_line_request *gpiod_chip_request_lines(struct gpiod_chip *chip,
                                                    struct gpiod_request_config *request,
                                                    struct gpiod_line_config *lines);

struct gpiod_line_settings *gpiod_line_settings_new(void);
void gpiod_line_settings_free(struct gpiod_line_settings *settings);
int gpiod_line_settings_set_direction(struct gpiod_line_settings *settings,
                                      enum gpiod_line_direction direction);
int gpiod_line_settings_set_bias(struct gpiod_line_settings *settings, enum gpiod_line_bias bias);
int gpiod_line_settings_set_output_value(struct gpiod_line_settings *settings,
                                         enum gpiod_line_value value);

struct gpiod_line_config *gpiod_line_config_new(void);
void gpiod_line_config_free(struct gpiod_line_config *lines);
int gpiod_line_config_add_line_settings(struct gpiod_line_config *lines,
                                        const unsigned int *offsets, size_t count,
                                        struct gpiod_line_settings *settings);

struct gpiod_request_config *gpiod_request_config_new(void);
void gpiod_request_config_free(struct gpiod_request_config *request);
void gpiod_request_config_set_consumer(struct gpiod_request_config *request, const char *consumer);

void gpiod_line_request_release(struct gpiod_line_request *claim);
enum gpiod_line_value gpiod_line_request_get_value(struct gpiod_line_request *claim,
                                                   unsigned int offset);
int gpiod_line_request_set_value(struct gpiod_line_request *claim, unsigned int offset,
                                 enum gpiod_line_value value);

#endif
