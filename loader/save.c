/* Writes saved state. */
#include "loader/state_format.h"

#include <string.h>

typedef struct writer {
    vm_archive archive; /* first, so that the family's calls lead back here */
    const vm *machine;
    uint8_t *bytes;
    size_t capacity;
    size_t size; /* goes on counting past the capacity */
} writer;

static void put_at(const writer *out, size_t offset, const void *bytes, size_t size) {
    if (out->bytes != NULL && size > 0 && offset + size <= out->capacity) {
        memcpy(out->bytes + offset, bytes, size);
    }
}

static void put(writer *out, const void *bytes, size_t size) {
    put_at(out, out->size, bytes, size);
    out->size += size;
}

static void put_name(writer *out, const char *name) {
    put(out, name, strlen(name) + 1);
}

/* Returns where the item's values begin. */
static size_t begin_item(writer *out, const char *name) {
    out->size += sizeof(state_item);
    put_name(out, name);
    return out->size;
}

static void end_item(const writer *out, const char *name, size_t values, state_item item) {
    item.size = (uint32_t)(out->size - values);
    put_at(out, values - strlen(name) - 1 - sizeof item, &item, sizeof item);
}

static detent_time time_left(const writer *out, detent_time instant) {
    return instant == DETENT_NEVER ? instant : instant - state_epoch(out->machine);
}

static void save_tag(writer *out, uint32_t id) {
    const image_tag *const tag = &out->machine->image->tags[id];
    const char *const name = out->machine->image->names + tag->name;
    const uint32_t count = tag->elements > 0 ? tag->elements : 1;
    const size_t values = begin_item(out, name);
    for (uint32_t element = 0; element < count; element++) {
        detent_value value;
        detent_read(out->machine, (detent_tag){id, element}, &value);
        if (value.type >= DETENT_TEXT) {
            put(out, &value.length, sizeof(uint16_t));
            put(out, value.text, value.length);
        } else {
            put(out, value.type == DETENT_FLOAT ? (const void *)&value.real : &value.integer,
                state_width_of_value(value.type));
        }
    }
    end_item(out, name, values, (state_item){SCOPE_TAG, tag->type, count, 0});
}

static void save_field(vm_archive *archive, const archived_field *field) {
    writer *const out = (writer *)archive;
    const size_t values = begin_item(out, field->name);
    for (size_t i = 0; i < field->count; i++) {
        const void *const value = (const uint8_t *)field->first + i * field->stride;
        if (field->type == ARCHIVED_INSTANT) {
            const detent_time left = time_left(out, *(const detent_time *)value);
            put(out, &left, sizeof left);
        } else {
            put(out, value, state_width_of_field(field->type));
        }
    }
    end_item(out, field->name, values,
             (state_item){SCOPE_FIELD, (uint16_t)field->type, field->count, 0});
}

static void put_place(writer *out, uint32_t pc, bool parked) {
    const state_place place = state_place_of(out->machine->image, pc, parked);
    put(out, &place.step, sizeof place.step);
    put_name(out, place.routine);
    put_name(out, place.service);
}

static void save_task(vm_archive *archive, vm_task *task) {
    writer *const out = (writer *)archive;
    const char *const name = state_task_name(out->machine, task);
    const state_task fixed = {
        time_left(out, task->wake), task->credit, task->status, task->phase, task->faulted, 0};
    const uint32_t places = task->pc == VM_NONE ? 0 : task->depth + 1U;
    const size_t values = begin_item(out, name);
    put(out, &fixed, sizeof fixed);
    for (uint32_t i = 0; i < places; i++) {
        put_place(out, i == 0 ? task->pc : vm_stack_of(out->machine, task)[i - 1],
                  i == 0 && task->phase != 0);
    }
    end_item(out, name, values, (state_item){SCOPE_TASK, 0, places, 0});
}

detent_status detent_save(const detent_controller *controller, void *bytes, size_t capacity,
                          size_t *size) {
    if (controller == NULL || size == NULL || (bytes == NULL && capacity > 0)) {
        return DETENT_BAD_ARGUMENT;
    }
    const detent_image *const image = controller->image;
    writer out = {
        {false, true, save_field, save_task}, controller, bytes, capacity, sizeof(state_header)};
    /* Arrays go first, so that a name for one of their elements has the last word. */
    for (uint32_t pass = 0; pass < 2; pass++) {
        for (uint32_t id = 0; id < image->counts[SECTION_TAGS]; id++) {
            if (state_is_retained(image, &image->tags[id]) &&
                (image->tags[id].elements > 0) == (pass == 0)) {
                save_tag(&out, id);
            }
        }
    }
    if (controller->family->archive != NULL) {
        controller->family->archive(controller, &out.archive);
    }
    *size = out.size;
    if (out.size > capacity || out.size > UINT32_MAX) {
        return DETENT_NO_MEMORY;
    }
    state_header header = {.version = STATE_VERSION,
                           .size = (uint32_t)out.size,
                           .calendar = state_epoch(controller) + controller->core->calendar_offset,
                           .digest = image->summary->digest};
    memcpy(header.magic, STATE_MAGIC, sizeof header.magic);
    put_at(&out, 0, &header, sizeof header);
    header.checksum = image_checksum(bytes, out.size);
    put_at(&out, 0, &header, sizeof header);
    return DETENT_OK;
}
