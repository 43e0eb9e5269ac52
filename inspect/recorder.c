/* Decides what goes into a recording, and when. */
#include "inspect/recorder.h"

#include "vm/internal.h"

#include <string.h>

/* A check comes once a second of controller time. A simulation outruns that by far, so there it
 * also waits for so many steps. */
enum { STEPS_BETWEEN_CHECKS = 2000 };

static void put(recorder *self, const journal_entry *entry) {
    uint8_t head[ENTRY_MOST_HEAD];
    const size_t size = entry_encode(entry, self->last_time, head);
    self->last_time = entry->time;
    spool_add(&self->file, head, size, entry->text, entry->length);
}

static bool is_settled(const recorder *self) {
    return detent_next_due(self->controller) > detent_now(self->controller);
}

static void put_now(recorder *self, journal_entry entry) {
    entry.time = detent_now(self->controller);
    entry.late = is_settled(self);
    put(self, &entry);
}

static void put_text(recorder *self, entry_kind kind, const void *text, size_t length) {
    put_now(self, (journal_entry){.kind = kind, .text = text, .length = length});
}

/* Drivers post the same reading again and again. */
static bool changes_nothing(const vm *machine, const vm_input *input) {
    if ((input->kind != INPUT_WRITE && input->kind != INPUT_PRESET) ||
        machine->image->tags[input->tag.id].home != TAG_POINT) {
        return false;
    }
    const uint32_t point = machine->image->tags[input->tag.id].target + input->tag.element;
    return machine->image->points[point].role == DETENT_INPUT &&
           machine->points[point].value.bits == vm_cell_of(input->value).bits;
}

static void hear(vm_tap *tap, const vm_input *input) {
    recorder *const self = (recorder *)tap;
    if (!changes_nothing(self->controller, input)) {
        const journal_entry entry = entry_of_input(self->controller, input);
        put(self, &entry);
        self->unseen = true;
        self->input_steps = self->controller->steps;
    }
}

void recorder_attach(recorder *self, detent_controller *controller, const detent_source *image) {
    self->tap.hear = hear;
    self->controller = controller;
    self->events = DIGEST_START;
    controller->tap = &self->tap;
    put_text(self, ENTRY_IMAGE, image->bytes, image->size);
}

void recorder_source(recorder *self, const detent_source *source) {
    if (self->controller != NULL) {
        put_text(self, ENTRY_NAME, source->name, strlen(source->name));
        if (source->language != NULL) {
            put_text(self, ENTRY_LANGUAGE, source->language, strlen(source->language));
        }
        put_text(self, ENTRY_SOURCE, source->bytes, source->size);
    }
}

void recorder_begin(recorder *self, int descriptor, bool live) {
    put_text(self, ENTRY_BEGIN, NULL, 0);
    self->begun = true;
    self->live = live;
    self->unseen = false;
    spool_start(&self->file, descriptor, !live);
}

void recorder_event(recorder *self, const detent_event *event) {
    if (self->begun) {
        self->events = digest_event(self->events, event);
    }
}

void recorder_note(recorder *self, detent_severity severity, const char *message) {
    if (self->controller != NULL) {
        put_now(self, (journal_entry){.kind = ENTRY_NOTE,
                                      .number = severity,
                                      .text = message,
                                      .length = strlen(message)});
    }
}

static void check(recorder *self) {
    journal_entry entry = {.kind = ENTRY_CHECK, .tag = self->next_checked};
    entry.number =
        digest_values(self->events, self->controller, &self->next_checked, VALUES_IN_A_CHECK);
    put_now(self, entry);
    self->checked_at = detent_now(self->controller);
    self->check_steps = self->controller->steps;
}

bool recorder_look(recorder *self) {
    if (!self->begun) {
        return true;
    }
    const uint32_t steps = self->controller->steps;
    const bool happened = self->unseen || steps != self->look_steps;
    if (self->unseen && steps == self->input_steps) {
        put_text(self, ENTRY_LOOK, NULL, 0);
    }
    self->unseen = false;
    self->look_steps = steps;
    if (detent_now(self->controller) - self->checked_at >= DETENT_SECOND &&
        (self->live || steps - self->check_steps >= STEPS_BETWEEN_CHECKS) && is_settled(self)) {
        check(self);
    }
    return happened;
}

void recorder_end(recorder *self, const char *why) {
    if (self->begun) {
        detent_tag first = {0};
        put_now(self, (journal_entry){.kind = ENTRY_END,
                                      .number = digest_values(self->events, self->controller,
                                                              &first, UINT32_MAX),
                                      .text = why,
                                      .length = strlen(why)});
    }
}

int recorder_error(const recorder *self) {
    return self->file.error;
}

void recorder_close(recorder *self) {
    if (self->controller != NULL) {
        self->controller->tap = NULL;
    }
    self->controller = NULL;
    self->begun = false;
    spool_finish(&self->file);
}
