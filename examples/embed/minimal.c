/* A whole host: it assembles a recipe, runs it for three hours, and reads a tag.
 *     cc minimal.c $(pkg-config --cflags --libs detent) */
#include <detent/assembler.h>
#include <stdio.h>
#include <stdlib.h>

static const char recipe[] = "PROGRAM 1\n1 H 1700\n2 S 2.00\n3 H 1500\n4 A 1\n";
static int64_t image_memory[512], controller_memory[4096]; /* see detent_controller_size */

static void must(detent_status status) {
    if (status != DETENT_OK) {
        fprintf(stderr, "%s\n", detent_status_message(status));
        exit(EXIT_FAILURE);
    }
}

static void show(void *stream, const detent_event *event) {
    if (event->kind == DETENT_EVENT_STEP) {
        const long minutes = (long)(event->time / (60 * DETENT_SECOND));
        fprintf(stream, "%3ld min  %.*s\n", minutes, (int)event->length, event->text);
    }
}

int main(void) {
    const detent_source source = {"soak.rcp", recipe, sizeof recipe - 1, NULL};
    detent_image_config config = {.size = sizeof config, .families = detent_all_families()};
    void *bytes;
    const detent_image *image;
    detent_controller *controller;
    detent_tag setpoint;
    detent_value value;

    must(detent_assemble(&source, 1, NULL, &bytes, &config.byte_count));
    config.bytes = bytes;
    must(detent_image_open(&config, image_memory, sizeof image_memory, &image, NULL));
    must(detent_create(image, 0, controller_memory, sizeof controller_memory, &controller));
    must(detent_listen(controller, show, stdout));
    must(detent_act(controller, "start recipe 1", NULL));
    must(detent_run_until(controller, DETENT_SECOND * 3 * 3600));
    must(detent_find_tag(image, "TEMP_SP", &setpoint));
    must(detent_read(controller, setpoint, &value));
    printf("The setpoint is now %ld.\n", (long)value.integer);
    detent_free(bytes);
}
