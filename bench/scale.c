/* Measures how cost grows with the number of controllers, and with the time that they wait. */
#include "detent/assembler.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static const char strategy[] = "DIGITAL UNIT: RACK\n"
                               "DIGITAL OUT: LAMP, unit=RACK, channel=0\n"
                               "INTEGER: PERIOD = 1\n"
                               "INTEGER: BLINKS\n"
                               "CHART POWERUP\n"
                               "BLOCK BLINK\n"
                               "    TURN ON: LAMP\n"
                               "    DELAY (SEC): PERIOD\n"
                               "    TURN OFF: LAMP\n"
                               "    DELAY (SEC): PERIOD\n"
                               "    INCREMENT VARIABLE: BLINKS\n"
                               "    GOTO BLINK\n";

static const char logic[] =
    "PROGRAM 1\n1 ST Z0 001\n2 DL UN Z0\n3 DL UN Z0\n4 IN Z1\n5 BR UN 002\n";

/* Anything but DETENT_OK ends the benchmark. */
static void require(detent_status status) {
    if (status != DETENT_OK) {
        fprintf(stderr, "scale: %s\n", detent_status_message(status));
        exit(EXIT_FAILURE);
    }
}

static void *allocate(size_t count, size_t size) {
    void *const memory = calloc(count, size);
    require(memory != NULL ? DETENT_OK : DETENT_NO_MEMORY);
    return memory;
}

static double seconds_used(void) {
    return (double)clock() / CLOCKS_PER_SEC;
}

/* The image lasts as long as the process. */
static const detent_image *load(const char *name, const char *text) {
    const detent_source source = {name, text, strlen(text), NULL};
    detent_image_config config = {.size = sizeof config, .families = detent_all_families()};
    void *bytes = NULL;
    const detent_image *image = NULL;
    require(detent_assemble(&source, 1, NULL, &bytes, &config.byte_count));
    config.bytes = bytes;
    const size_t size = detent_image_size(bytes, config.byte_count);
    require(detent_image_open(&config, allocate(size, 1), size, &image, NULL));
    return image;
}

static detent_tag tag_of(const detent_image *image, const char *name) {
    detent_tag tag;
    require(detent_find_tag(image, name, &tag));
    return tag;
}

static int32_t read_integer(const detent_controller *controller, const char *name) {
    detent_value value;
    require(detent_read(controller, tag_of(detent_image_of(controller), name), &value));
    return value.integer;
}

/* They all advance together, a second at a time, so that none stays in the cache. */
static void measure_many(const char *what, const detent_image *image, const char *counter,
                         size_t count) {
    enum { SECONDS = 201 };
    const size_t size = detent_controller_size(image);
    char *const memory = allocate(count, size);
    detent_controller **const controllers = allocate(count, sizeof(detent_controller *));
    for (size_t i = 0; i < count; i++) {
        require(detent_create(image, 0, memory + i * size, size, &controllers[i]));
        require(detent_act(controllers[i], "start", NULL));
    }
    const double start = seconds_used();
    for (detent_time second = 1; second <= SECONDS; second++) {
        for (size_t i = 0; i < count; i++) {
            require(detent_run_until(controllers[i], second * DETENT_SECOND));
        }
    }
    const double used = seconds_used() - start;
    for (size_t i = 0; i < count; i++) {
        require(read_integer(controllers[i], counter) == SECONDS / 2 ? DETENT_OK
                                                                     : DETENT_OUT_OF_RANGE);
    }
    printf("| %s | %zu | %zu | %.0f |\n", what, count, size, used * 1e9 / SECONDS / (double)count);
    free(controllers);
    free(memory);
}

static void measure_waiting(const detent_image *image, int32_t period) {
    enum { WAKES = 1000000 };
    const size_t size = detent_controller_size(image);
    void *const memory = allocate(size, 1);
    detent_controller *controller = NULL;
    require(detent_create(image, 0, memory, size, &controller));
    require(detent_write(controller, tag_of(image, "PERIOD"),
                         &(detent_value){.type = DETENT_INT32, .integer = period}));
    const double start = seconds_used();
    require(detent_run_until(controller, WAKES * DETENT_SECOND * period));
    const double used = seconds_used() - start;
    printf("| %d | %.0f | %.0f |\n", period, (double)WAKES * period / 86400,
           used * 1e9 / (2.0 * read_integer(controller, "BLINKS")));
    free(memory);
}

int main(void) {
    const detent_image *const cyrano = load("blink.cyr", strategy);
    const detent_image *const multipro = load("blink.v4", logic);
    puts("\nControllers of one image, each waking once a second\n\n"
         "| image | controllers | bytes each | ns a wake |\n| --- | --- | --- | --- |");
    for (size_t count = 100; count <= 10000; count *= 10) {
        measure_many("Cyrano", cyrano, "BLINKS", count);
    }
    for (size_t count = 100; count <= 10000; count *= 10) {
        measure_many("Multipro", multipro, "Z1", count);
    }
    puts("\nOne controller that wakes a million times\n\n"
         "| seconds between wakes | days in all | ns a wake |\n| --- | --- | --- |");
    for (int32_t period = 1; period <= 10000; period *= 100) {
        measure_waiting(cyrano, period);
    }
    return EXIT_SUCCESS;
}
