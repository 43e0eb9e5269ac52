/* The test rig, over the public interface. */
#include "tests/unit/rig.h"

#include "loader/state_format.h"
#include "support/literals.h"

#include <math.h>
#include <string.h>

buffer rig_try_assemble(const char *name, const char *source, bool optimise) {
    const detent_source file = {name, source, strlen(source), NULL};
    const detent_assembler_options options = {.size = sizeof options,
                                              .no_optimise = !optimise,
                                              .report = test_log()->report,
                                              .context = test_log()->context};
    void *bytes = NULL;
    size_t size = 0;
    buffer image = {0};
    if (detent_assemble(&file, 1, &options, &bytes, &size) == DETENT_OK) {
        buffer_append(test_memory(), &image, bytes, size);
        detent_free(bytes);
    }
    return image;
}

buffer rig_assemble(const char *name, const char *source) {
    const buffer image = rig_try_assemble(name, source, true);
    ck_assert_msg(image.count > 0, "it does not assemble: %.2000s", test_messages());
    return image;
}

const detent_image *rig_try_open(buffer bytes, detent_refusal *refusal) {
    const detent_image_config config = {sizeof config,         bytes.items, bytes.count,
                                        detent_all_families(), NULL,        0};
    const size_t size = detent_image_size(bytes.items, bytes.count);
    const detent_image *image = NULL;
    detent_image_open(&config, arena_allocate(test_memory(), size, 1), size, &image, refusal);
    return image;
}

const detent_image *rig_open(buffer bytes) {
    detent_refusal refusal;
    const detent_image *const image = rig_try_open(bytes, &refusal);
    ck_assert_msg(image != NULL, "the image is refused: %s", refusal.reason);
    return image;
}

void rig_assert_round_trip(buffer bytes) {
    char *text = NULL;
    ck_assert_int_eq(detent_disassemble(rig_open(bytes), &text), DETENT_OK);
    const buffer again = rig_assemble("again.dasm", text);
    detent_free(text);
    ck_assert_msg(again.count == bytes.count && again.count > 0 &&
                      memcmp(again.items, bytes.items, bytes.count) == 0,
                  "the image comes back different");
}

detent_controller *rig_create(const detent_image *image) {
    const size_t size = detent_controller_size(image);
    detent_controller *controller = NULL;
    ck_assert_int_eq(
        detent_create(image, 0, arena_allocate(test_memory(), size, 1), size, &controller),
        DETENT_OK);
    return controller;
}

detent_controller *rig_load(const char *name, const char *source) {
    return rig_create(rig_open(rig_assemble(name, source)));
}

detent_tag rig_tag(const detent_controller *controller, const char *name) {
    detent_tag tag = {0};
    ck_assert_msg(detent_find_tag(detent_image_of(controller), name, &tag) == DETENT_OK,
                  "there is no tag %s", name);
    return tag;
}

detent_value rig_read(const detent_controller *controller, const char *name) {
    detent_value value = {0};
    ck_assert_int_eq(detent_read(controller, rig_tag(controller, name), &value), DETENT_OK);
    return value;
}

int32_t rig_integer(const detent_controller *controller, const char *name) {
    const detent_value value = rig_read(controller, name);
    ck_assert_int_le(value.type, DETENT_INT32);
    return value.integer;
}

float rig_real(const detent_controller *controller, const char *name) {
    const detent_value value = rig_read(controller, name);
    ck_assert_int_eq(value.type, DETENT_FLOAT);
    return value.real;
}

const char *rig_text(const detent_controller *controller, const char *name) {
    const detent_value value = rig_read(controller, name);
    ck_assert_int_ge(value.type, DETENT_TEXT);
    return arena_copy(test_memory(), value.text, value.length);
}

void rig_set(detent_controller *controller, const char *name, int32_t value) {
    const detent_value typed = {.type = DETENT_INT32, .integer = value};
    ck_assert_int_eq(detent_write(controller, rig_tag(controller, name), &typed), DETENT_OK);
}

void rig_set_real(detent_controller *controller, const char *name, float value) {
    const detent_value typed = {.type = DETENT_FLOAT, .real = value};
    ck_assert_int_eq(detent_write(controller, rig_tag(controller, name), &typed), DETENT_OK);
}

void rig_act(detent_controller *controller, const char *action) {
    const char *reason = "";
    ck_assert_msg(detent_act(controller, action, &reason) == DETENT_OK, "%s: %s", action, reason);
}

void rig_run(detent_controller *controller, detent_time duration) {
    ck_assert_int_eq(detent_run_until(controller, detent_now(controller) + duration), DETENT_OK);
}

buffer rig_save(const detent_controller *controller) {
    size_t size = 0;
    ck_assert_int_eq(detent_save(controller, NULL, 0, &size), DETENT_NO_MEMORY);
    const buffer saved = {arena_allocate(test_memory(), size, 1), (uint32_t)size, (uint32_t)size};
    ck_assert_int_eq(detent_save(controller, saved.items, size, &size), DETENT_OK);
    return saved;
}

static void record_loss(void *context, const char *name, const char *reason) {
    buffer_format(test_memory(), context, "%s: %s\n", name, reason);
}

const char *rig_restore(detent_controller *controller, buffer saved) {
    buffer losses = {0};
    detent_restoration restoration = {
        .size = sizeof restoration, .lost = record_loss, .context = &losses};
    buffer_append(test_memory(), &losses, "", 0);
    return detent_restore(controller, saved.items, saved.count, &restoration) == DETENT_OK
               ? losses.items
               : restoration.refusal;
}

bool rig_restore_forged(detent_controller *controller, buffer saved, uint32_t at, char value) {
    const char original = saved.items[at];
    saved.items[at] = value;
    const uint32_t checksum = image_checksum(saved.items, saved.count);
    memcpy(saved.items + offsetof(state_header, checksum), &checksum, sizeof checksum);
    detent_restoration restoration = {.size = sizeof restoration};
    detent_set_power(controller, false);
    const detent_status status = detent_restore(controller, saved.items, saved.count, &restoration);
    detent_set_power(controller, true);
    saved.items[at] = original;
    return status == DETENT_OK;
}

static void write_value(buffer *text, const detent_value *value) {
    if (value->type >= DETENT_TEXT) {
        buffer_append(test_memory(), text, " ", 1);
        append_quoted(test_memory(), text, value->text, value->length);
    } else if (value->type != DETENT_FLOAT) {
        buffer_format(test_memory(), text, " %d", value->integer);
    } else if (isnan(value->real)) {
        buffer_format(test_memory(), text, " nan"); /* whose sign means nothing */
    } else {
        buffer_format(test_memory(), text, " %.9g", (double)value->real);
    }
}

const char *rig_all_tags(const detent_controller *controller) {
    const detent_image *const image = detent_image_of(controller);
    buffer text = {0};
    buffer_append(test_memory(), &text, "", 0);
    for (detent_tag tag = {0}; tag.id < detent_tag_count(image);
         tag = (detent_tag){tag.id + 1, 0}) {
        detent_tag_info info = {.size = sizeof info};
        detent_value value;
        detent_describe_tag(image, tag, &info);
        buffer_format(test_memory(), &text, "%s", info.name);
        for (; tag.element < 256 && detent_read(controller, tag, &value) == DETENT_OK;
             tag.element++) {
            write_value(&text, &value);
        }
        buffer_append(test_memory(), &text, "\n", 1);
    }
    return text.items;
}

static void record_event(void *context, const detent_event *event) {
    static const char *const kinds[] = {"step", "state", "alarm", "fault", "output", "transmit"};
    buffer_format(test_memory(), context, "%lld %s %d", (long long)event->time, kinds[event->kind],
                  event->code);
    if (event->kind == DETENT_EVENT_OUTPUT) {
        buffer_format(test_memory(), context, " = %.9g\n",
                      event->value.type == DETENT_FLOAT ? (double)event->value.real
                                                        : (double)event->value.integer);
    } else {
        buffer_format(test_memory(), context, " %s/%s/%u %s:%u %.*s\n", event->task, event->routine,
                      event->step, event->file, event->line, (int)event->length, event->text);
    }
}

buffer *rig_record_events(detent_controller *controller) {
    buffer *const events = ARENA_NEW(test_memory(), buffer, 1);
    buffer_append(test_memory(), events, "", 0);
    ck_assert_int_eq(detent_listen(controller, record_event, events), DETENT_OK);
    return events;
}

void rig_assert_same(const char *got, const char *expected, uint64_t seed, const char *source) {
    size_t line = 0;
    size_t at = 0;
    for (; got[at] == expected[at] && got[at] != '\0'; at++) {
        line = got[at] == '\n' ? at + 1 : line;
    }
    ck_assert_msg(got[at] == expected[at], "seed %u gave\n%.200s\nand not\n%.200s\nfrom\n%.3000s",
                  (uint32_t)seed, got + line, expected + line, source);
}
