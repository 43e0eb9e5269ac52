/* Works a controller of any family, briefly and always in the same way. */
#include "inspect/journal.h"
#include "tests/fuzz/fuzz.h"

#include <float.h>
#include <string.h>

enum {
    MOST_STATE = 512 * 1024, /* bytes */
    MOST_TAGS = 200,
    LENDING_SPAN = 10001, /* microseconds: enough for any family to lend a slice */
    LONG_PAUSE = 1000     /* seconds */
};

/* Whatever the controller hands out is read into this, so that the sanitizer looks at it. */
static volatile uint32_t digest;

static void read_event(void *context, const detent_event *event) {
    (void)context;
    const detent_value text = {DETENT_TEXT, .text = event->text, .length = event->length};
    digest = digest_value(DIGEST_START, &text) +
             (uint32_t)(strlen(event->task) + strlen(event->routine) + strlen(event->file));
}

void watch_events(detent_controller *controller) {
    REQUIRE(detent_listen(controller, read_event, NULL) == DETENT_OK);
}

bool power_up(trial *self, const detent_image *image, detent_controller **controller) {
    const size_t size = detent_controller_size(image);
    if (size > MOST_STATE) {
        return false;
    }
    void *const memory = arena_allocate(self->log.memory, size, 1);
    REQUIRE(detent_create(image, 0, memory, size, controller) == DETENT_OK);
    watch_events(*controller);
    return true;
}

void power_up_kept(trial *self, kept_image *image) {
    REQUIRE(image->bytes != NULL ||
            detent_assemble(&image->source, 1, NULL, &image->bytes, &image->size) == DETENT_OK);
    const detent_source file = {image->source.name, image->bytes, image->size, NULL};
    REQUIRE(instrument_power_up(&self->log, &file, false, &self->unit));
}

/* If a family lets no time pass, this never ends, and that is found. */
uint32_t run_instants(detent_controller *controller, uint32_t count, detent_time limit) {
    uint32_t done = 0;
    limit = limit < DETENT_LAST_TIME ? limit : DETENT_LAST_TIME;
    for (; done < count && detent_next_due(controller) < limit; done++) {
        const detent_time after = detent_next_due(controller) + 1;
        while (detent_step(controller, after, done % 8 == 7 ? DETENT_BY_POINT : DETENT_BY_TURN)) {
        }
    }
    return done;
}

typedef void tag_visitor(detent_controller *controller, detent_tag tag,
                         const detent_tag_info *info);

/* Visits the first and the last element of each. */
static void visit_tags(detent_controller *controller, tag_visitor *visit) {
    const detent_image *const image = detent_image_of(controller);
    for (uint32_t id = 0; id < detent_tag_count(image) && id < MOST_TAGS; id++) {
        detent_tag_info info = {.size = sizeof info};
        REQUIRE(detent_describe_tag(image, (detent_tag){id, 0}, &info) == DETENT_OK);
        visit(controller, (detent_tag){id, 0}, &info);
        if (info.elements > 1) {
            visit(controller, (detent_tag){id, info.elements - 1}, &info);
        }
    }
}

static void read_tag(detent_controller *controller, detent_tag tag, const detent_tag_info *info) {
    detent_value value;
    if (detent_read(controller, tag, &value) == DETENT_OK) {
        REQUIRE(value.type == info->type);
        digest = digest_value(DIGEST_START, &value);
    }
}

static void raise_input(detent_controller *controller, detent_tag tag,
                        const detent_tag_info *info) {
    if (info->role == DETENT_INPUT) {
        detent_write(controller, tag, &(detent_value){DETENT_INT32, .integer = 1700});
    }
}

static void overload(detent_controller *controller, detent_tag tag, const detent_tag_info *info) {
    static const detent_value extremes[] = {
        [DETENT_BOOL] = {DETENT_INT32, .integer = 0},
        [DETENT_INT16] = {DETENT_INT32, .integer = INT16_MIN},
        [DETENT_INT32] = {DETENT_INT32, .integer = INT32_MAX},
        [DETENT_FLOAT] = {DETENT_FLOAT, .real = -FLT_MAX},
        [DETENT_TEXT] = {DETENT_TEXT, .text = "\xFF-1E99", .length = 6},
        [DETENT_NAME] = {DETENT_TEXT, .text = "", .length = 0},
    };
    detent_write(controller, tag, &extremes[info->type]);
    if (info->role == DETENT_INPUT && tag.id % 2 == 0) {
        detent_set_quality(controller, tag, false);
    } else if (tag.id % 16 == 1) {
        detent_force(controller, tag, &extremes[info->type]);
    }
}

/* A line of text, and a sound request in Marathon's protocol, the UMC800's and Modbus RTU. */
static void type_at_ports(detent_controller *controller) {
    static const char line[] = "12,3\r\x04"
                               "1U*0000\0N\x04"
                               "\x10\x02\x01\xFF\x03\0\x02\x01\0\x02\x10\x10\0\xB4\x01\x10\x03"
                               "\x01\x03\0\0\0\x02\xC4\x0B";
    for (uint32_t port = 0; port < 8 && detent_port_name(detent_image_of(controller), port) != NULL;
         port++) {
        REQUIRE(detent_deliver(controller, port, line, sizeof line - 1) == DETENT_OK);
    }
}

void carry_on(detent_controller *controller) {
    for (uint32_t round = 0; round < 4; round++) {
        run_instants(controller, 4, DETENT_NEVER);
        detent_skip_until(controller, detent_now(controller) + LONG_PAUSE * DETENT_SECOND);
        detent_act(controller, round % 2 == 0 ? "ack" : "ack skip", NULL);
    }
    visit_tags(controller, read_tag);
    digest = detent_activity_of(controller) + detent_has_fault(controller);
}

/* What a controller saves, another of the same image must take. */
static void resume_in_another(trial *self, const detent_controller *controller) {
    size_t size = 0;
    REQUIRE(detent_save(controller, NULL, 0, &size) == DETENT_NO_MEMORY);
    void *const saved = arena_allocate(self->log.memory, size, 1);
    REQUIRE(detent_save(controller, saved, size, &size) == DETENT_OK);
    detent_controller *another = NULL;
    detent_restoration outcome = {.size = sizeof outcome};
    REQUIRE(power_up(self, detent_image_of(controller), &another));
    detent_set_power(another, false);
    if (detent_restore(another, saved, size, &outcome) != DETENT_OK) {
        finding("a controller's own saved state is refused: %s", outcome.refusal);
    }
    detent_set_power(another, true);
    run_instants(another, 4, DETENT_NEVER);
}

void exercise(trial *self, const detent_image *image) {
    detent_controller *controller = NULL;
    if (!power_up(self, image, &controller)) {
        return;
    }
    detent_act(controller, "start", NULL);
    detent_run_until(controller, LENDING_SPAN);
    run_instants(controller, 12, DETENT_NEVER);
    visit_tags(controller, raise_input);
    type_at_ports(controller);
    carry_on(controller);
    if (self->thorough) {
        resume_in_another(self, controller);
    }
    visit_tags(controller, overload);
    run_instants(controller, 6, DETENT_NEVER);
    detent_set_power(controller, false);
    detent_set_power(controller, true);
    detent_act(controller, "start", NULL);
    run_instants(controller, 6, DETENT_NEVER);
}
