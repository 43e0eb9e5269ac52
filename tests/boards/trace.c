/* The trace: every event, then every tag, with each float as its bits. */
#include "tests/boards/trace.h"

#include "examples/firmware/furnace.h"
#include "tests/unit/random.h"

#include <string.h>

extern const unsigned char carburize_image[], ticket_image[], exercise_image[], button_image[];
extern const size_t carburize_image_size, ticket_image_size, exercise_image_size, button_image_size;

/* ---- Lines ---- */

static char line[200];
static size_t length;

static void flush(void) {
    line[length] = '\0';
    trace_write(line);
    length = 0;
}

static void put(const char *text, size_t count) {
    for (size_t i = 0; i < count; i++) {
        line[length++] = text[i];
        if (length == sizeof line - 1) {
            flush();
        }
    }
}

static void put_text(const char *text) {
    put(text, strlen(text));
}

static void put_hex(uint64_t number) {
    char digits[17];
    size_t first = sizeof digits - 1;
    digits[first] = ' ';
    do {
        digits[--first] = "0123456789abcdef"[number & 15];
    } while ((number >>= 4) != 0);
    put(digits + first, sizeof digits - first);
}

static void put_value(const detent_value *value) {
    uint32_t bits = 0;
    if (value->type >= DETENT_TEXT) {
        for (uint32_t i = 0; i < value->length; i++) {
            put_hex((uint8_t)value->text[i]);
        }
    } else {
        memcpy(&bits, value->type == DETENT_FLOAT ? (const void *)&value->real : &value->integer,
               4);
        put_hex(bits);
    }
}

static void tell_event(void *context, const detent_event *event) {
    static const char *const kinds[] = {"step ", "state ", "alarm ", "fault ", "output ", "sent "};
    (void)context;
    put_hex((uint64_t)event->time);
    put_text(kinds[event->kind]);
    put_hex((uint32_t)event->code);
    put_hex(event->line);
    if (event->kind == DETENT_EVENT_OUTPUT) {
        put_value(&event->value);
    }
    put(event->text, event->length);
    put_text("\n");
}

static void tell_tags(const detent_controller *controller) {
    const detent_image *const image = detent_image_of(controller);
    for (uint32_t id = 0; id < detent_tag_count(image); id++) {
        detent_tag_info info = {.size = sizeof info};
        detent_value value;
        detent_describe_tag(image, (detent_tag){id, 0}, &info);
        put_text(info.name);
        put_text(" = ");
        for (detent_tag tag = {id, 0}; tag.element == 0 || tag.element < info.elements;
             tag.element++) {
            detent_read(controller, tag, &value);
            put_value(&value);
        }
        put_text("\n");
    }
}

/* ---- A plant whose inputs jump about ---- */

enum { NOISY_INPUTS = FURNACE_BINDINGS };

static detent_time make_noise(void *seed, detent_device *device, detent_time now) {
    const double level = random_below(seed, 2) != 0 ? random_below(seed, 100000) / 1001.0 : 0;
    detent_device_post(device, random_below(seed, NOISY_INPUTS), level, true);
    return now + 1 + random_below(seed, 9000);
}

static detent_status attach_noise(detent_bridge *bridge, const detent_image *image) {
    static uint64_t seed = 1;
    const detent_driver driver = {.size = sizeof driver, .context = &seed, .poll = make_noise};
    detent_device *device = NULL;
    detent_status status = detent_bridge_add(bridge, &driver, &device);
    detent_binding binding = {.size = sizeof binding, .scale = 1};
    for (; binding.tag.id < detent_tag_count(image) && status == DETENT_OK; binding.tag.id++) {
        detent_tag_info info = {.size = sizeof info};
        if (detent_describe_tag(image, binding.tag, &info) == DETENT_OK &&
            info.role == DETENT_INPUT) {
            status = detent_device_bind_point(device, &binding);
            binding.channel++;
        }
    }
    return status;
}

/* ---- The run ---- */

static const struct subject {
    const char *name;
    const unsigned char *image;
    const size_t *image_size;
    detent_status (*attach)(detent_bridge *bridge, const detent_image *image);
    int32_t seconds;
} subjects[] = {
    {"carburize", carburize_image, &carburize_image_size, attach_furnace, 17 * 3600},
    {"ticket", ticket_image, &ticket_image_size, attach_furnace, 3 * 3600},
    {"exercise", exercise_image, &exercise_image_size, attach_noise, 30},
    {"button", button_image, &button_image_size, attach_noise, 30},
};

static detent_status run(const struct subject *subject, uint8_t *memory, size_t memory_size) {
    enum { IMAGE_ROOM = 1024, BRIDGE_ROOM = 1024, BOTH = IMAGE_ROOM + BRIDGE_ROOM };
    const detent_image_config config = {sizeof config,         subject->image, *subject->image_size,
                                        detent_all_families(), NULL,           0};
    const detent_image *image = NULL;
    detent_controller *controller = NULL;
    detent_bridge *bridge = NULL;
    /* After a failure the rest refuse their NULL arguments. */
    detent_image_open(&config, memory, IMAGE_ROOM, &image, NULL);
    detent_create(image, 0, memory + BOTH, memory_size - BOTH, &controller);
    detent_bridge_create(controller, 1, FURNACE_BINDINGS, memory + IMAGE_ROOM, BRIDGE_ROOM,
                         &bridge);
    detent_bridge_listen(bridge, tell_event, NULL);
    detent_status status = subject->attach(bridge, image);
    if (status == DETENT_OK) {
        detent_act(controller, "start", NULL);
        status = detent_bridge_run_until(bridge, subject->seconds * DETENT_SECOND);
        tell_tags(controller);
    }
    return status;
}

void trace_run(const char *subject, uint8_t *memory, size_t memory_size) {
    detent_status status = DETENT_UNKNOWN_NAME;
    for (size_t i = 0; i < sizeof subjects / sizeof subjects[0]; i++) {
        if (strcmp(subjects[i].name, subject) == 0) {
            status = run(&subjects[i], memory, memory_size);
        }
    }
    put_text("end of trace: ");
    put_text(detent_status_message(status));
    put_text("\n");
    flush();
}
