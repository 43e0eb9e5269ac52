/* A host with a driver and a service of its own. A Cyrano strategy fills a tank, which the driver
 * models, and books each batch through the service.
 *     cc extended.c $(pkg-config --cflags --libs detent) */
#include <detent/assembler.h>
#include <detent/bridge.h>
#include <stdio.h>
#include <stdlib.h>

static const char strategy[] =
    "SERVICE: BOOK BATCH, STRING PRODUCT, FLOAT LITRES, OUT INTEGER NUMBER\n"
    "DIGITAL UNIT: VALVES\n"
    "ANALOG UNIT: METERS\n"
    "DIGITAL OUT: INLET, unit=VALVES, channel=0\n"
    "ANALOG IN: LEVEL, unit=METERS, channel=0, high=500\n"
    "INTEGER: BATCH\n"
    "CHART POWERUP\n"
    "    TURN ON: INLET\n"
    "BLOCK FILLING\n"
    "    DELAY (MSEC): 100\n"
    "    IF LESS: LEVEL, 200\n"
    "    THEN FILLING ELSE FULL\n"
    "BLOCK FULL\n"
    "    TURN OFF: INLET\n"
    "    BOOK BATCH: \"brine\", LEVEL, BATCH\n";

/* ---- The service ---- */

static bool book_batch(void *context, detent_value *arguments) {
    int32_t *const last_number = context;
    arguments[2].integer = ++*last_number;
    printf("Booked %.1f litres of %.*s.\n", (double)arguments[1].real, (int)arguments[0].length,
           arguments[0].text);
    return true;
}

/* ---- The driver ---- */

enum { CHANNEL_INLET, CHANNEL_LEVEL };

typedef struct tank {
    double litres;
    double inflow; /* litres a second */
    detent_time updated;
} tank;

static void update(tank *self, detent_time now) {
    self->litres += self->inflow * (double)(now - self->updated) / DETENT_SECOND;
    self->updated = now;
}

static void set_inlet(void *context, uint32_t channel, double raw, detent_time now) {
    tank *const self = context;
    (void)channel; /* it has only the one output */
    update(self, now);
    self->inflow = raw != 0 ? 7 : 0;
}

/* With the inlet shut there is nothing to do, until set_inlet brings another poll. */
static detent_time poll_tank(void *context, detent_device *device, detent_time now) {
    tank *const self = context;
    update(self, now);
    detent_device_post(device, CHANNEL_LEVEL, self->litres, true);
    return self->inflow != 0 ? now + DETENT_SECOND : DETENT_NEVER;
}

/* ---- The host ---- */

static void must(detent_status status) {
    if (status != DETENT_OK) {
        fprintf(stderr, "%s\n", detent_status_message(status));
        exit(EXIT_FAILURE);
    }
}

static void report(void *stream, const detent_diagnostic *diagnostic) {
    fprintf(stream, "%s:%lu: %s\n", diagnostic->file, (unsigned long)diagnostic->line,
            diagnostic->message);
}

static void bind_tag(detent_device *device, const detent_image *image, const char *name,
                     uint32_t channel) {
    detent_binding binding = {.size = sizeof binding, .channel = channel, .scale = 1};
    must(detent_find_tag(image, name, &binding.tag));
    must(detent_device_bind_point(device, &binding));
}

static void fill_tank(detent_controller *controller) {
    tank model = {0};
    const detent_driver driver = {
        .size = sizeof driver, .context = &model, .poll = poll_tank, .output = set_inlet};
    const size_t size = detent_bridge_size(1, 2);
    void *const memory = malloc(size);
    detent_bridge *bridge;
    detent_device *device;
    must(detent_bridge_create(controller, 1, 2, memory, size, &bridge));
    must(detent_bridge_add(bridge, &driver, &device));
    bind_tag(device, detent_image_of(controller), "INLET", CHANNEL_INLET);
    bind_tag(device, detent_image_of(controller), "LEVEL", CHANNEL_LEVEL);
    must(detent_bridge_run_until(bridge, 60 * DETENT_SECOND));
    must(detent_listen(controller, NULL, NULL));
    free(memory);
}

static void run(const detent_image *image) {
    const size_t size = detent_controller_size(image);
    void *const memory = malloc(size);
    detent_controller *controller;
    detent_tag batch;
    detent_value number;
    must(detent_create(image, 0, memory, size, &controller));
    fill_tank(controller);
    must(detent_find_tag(image, "BATCH", &batch));
    must(detent_read(controller, batch, &number));
    printf("The strategy knows it as batch %ld.\n", (long)number.integer);
    free(memory);
}

int main(void) {
    const detent_source source = {"batch.cyr", strategy, sizeof strategy - 1, NULL};
    const detent_assembler_options options = {
        .size = sizeof options, .report = report, .context = stderr};
    void *bytes;
    size_t byte_count;
    must(detent_assemble(&source, 1, &options, &bytes, &byte_count));

    int32_t last_number = 4710;
    const detent_service service = {"BOOK BATCH", "sfI", book_batch, &last_number};
    const detent_family *const families[] = {detent_cyrano_family(), NULL};
    const detent_image_config config = {sizeof config, bytes, byte_count, families, &service, 1};
    const size_t size = detent_image_size(bytes, byte_count);
    void *const memory = malloc(size);
    const detent_image *image;
    must(detent_image_open(&config, memory, size, &image, NULL));
    run(image);
    free(memory);
    detent_free(bytes);
}
