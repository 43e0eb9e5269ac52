/* Finds how much of a recording is sound, and plays that. */
#include "inspect/replayer.h"

#include "loader/format.h"
#include "support/times.h"

#include <string.h>

/* Reads the next entry over `entry`. Returns false at the end. */
static bool advance(journal_cursor *cursor, journal_entry *entry) {
    while (cursor->at == cursor->block_end && cursor->at < cursor->end) {
        cursor->block_end = cursor->at + BLOCK_HEADER_SIZE + word_at(cursor->at);
        cursor->at += BLOCK_HEADER_SIZE;
    }
    return cursor->at < cursor->block_end && entry_decode(&cursor->at, cursor->block_end, entry);
}

bool is_recording(const void *bytes, size_t size) {
    return size >= 4 && memcmp(bytes, JOURNAL_MAGIC, 4) == 0;
}

static bool is_all_zero(const uint8_t *at, const uint8_t *end) {
    while (at < end && *at == 0) {
        at++;
    }
    return at == end;
}

/* A crash leaves the last block short, or after a power cut perhaps filled out with zeros. */
static const uint8_t *end_of_blocks(const uint8_t *at, const uint8_t *end, bool *damaged) {
    while (end - at >= BLOCK_HEADER_SIZE) {
        const uint8_t *const entries = at + BLOCK_HEADER_SIZE;
        const uint32_t size = word_at(at);
        if (size > (size_t)(end - entries)) {
            break;
        }
        if (size == 0 || image_crc32(entries, size) != word_at(at + 4)) {
            *damaged = !is_all_zero(entries + size - (size > 0 ? 1 : 0), end);
            break;
        }
        at = entries + size;
    }
    return at;
}

static void survey(arena *memory, recorded_run *run) {
    journal_cursor cursor = run->entries;
    detent_source source = {.name = ""};
    journal_entry entry = {0};
    while (advance(&cursor, &entry)) {
        if (entry.kind == ENTRY_IMAGE && run->image.bytes == NULL) {
            run->image = (detent_source){run->name, arena_copy(memory, entry.text, entry.length),
                                         entry.length, NULL};
        } else if (entry.kind == ENTRY_NAME) {
            source = (detent_source){.name = arena_copy(memory, entry.text, entry.length)};
        } else if (entry.kind == ENTRY_LANGUAGE) {
            source.language = arena_copy(memory, entry.text, entry.length);
        } else if (entry.kind == ENTRY_SOURCE) {
            source.bytes = entry.text;
            source.size = entry.length;
            VECTOR_PUSH(memory, run->sources, source);
        }
        run->complete = entry.kind == ENTRY_END;
    }
    run->length = entry.time;
    run->damaged |= cursor.at < cursor.end;
    run->unread += (size_t)(cursor.end - cursor.at);
}

bool recording_read(diagnostics *log, const detent_source *file, recorded_run *run) {
    const uint8_t *const bytes = file->bytes;
    const location where = {.file = file->name};
    *run = (recorded_run){.name = file->name};
    if (!is_recording(bytes, file->size)) {
        report_error(log, where, "it is not a recording; 'detent run --record FILE' makes one");
        return false;
    }
    if (file->size >= JOURNAL_HEADER_SIZE && word_at(bytes + 4) > JOURNAL_VERSION) {
        report_error(log, where, "the recording's format (%lu) is newer than this release",
                     (unsigned long)word_at(bytes + 4));
        return false;
    }
    if (file->size >= JOURNAL_HEADER_SIZE && word_at(bytes + 4) == JOURNAL_VERSION) {
        const uint8_t *const first = bytes + JOURNAL_HEADER_SIZE;
        const uint8_t *const end = end_of_blocks(first, bytes + file->size, &run->damaged);
        run->entries = (journal_cursor){first, first, end};
        run->unread = (size_t)(bytes + file->size - end);
        survey(log->memory, run);
    }
    if (run->image.bytes == NULL) {
        report_error(log, where, "the recording is damaged or cut short before its run begins");
    }
    return run->image.bytes != NULL;
}

/* ---- Playing ---- */

void replayer_open(replayer *self, const recorded_run *run, detent_controller *controller) {
    *self = (replayer){.controller = controller,
                       .entries = run->entries,
                       .events = DIGEST_START,
                       .diverged_at = DETENT_NEVER};
    self->ended = !advance(&self->entries, &self->next);
}

void replayer_event(replayer *self, const detent_event *event) {
    if (self->begun) {
        self->events = digest_event(self->events, event);
    }
}

detent_time replayer_due(const replayer *self) {
    const detent_time entry = later(self->next.time, detent_now(self->controller));
    return self->ended ? DETENT_NEVER : earlier(entry, detent_next_due(self->controller));
}

static bool is_entry_due(const replayer *self) {
    const detent_time now = detent_now(self->controller);
    return !self->ended && self->next.time <= now &&
           (!self->next.late || detent_next_due(self->controller) > now);
}

static void judge(replayer *self, bool agrees) {
    if (self->diverged_at == DETENT_NEVER) {
        *(agrees ? &self->agreed_at : &self->diverged_at) = detent_now(self->controller);
    }
}

static void take_entry(replayer *self) {
    const journal_entry entry = self->next;
    self->ended = entry.kind == ENTRY_END || !advance(&self->entries, &self->next);
    self->begun |= entry.kind == ENTRY_BEGIN;
    self->dated |= entry.kind == INPUT_CALENDAR && self->begun;
    if (entry.kind < ENTRY_IMAGE && !entry_apply(&entry, self->controller)) {
        judge(self, false);
    } else if (entry.kind == ENTRY_CHECK || entry.kind == ENTRY_END) {
        detent_tag first = entry.tag;
        judge(self, entry.number ==
                        digest_values(self->events, self->controller, &first,
                                      entry.kind == ENTRY_END ? UINT32_MAX : VALUES_IN_A_CHECK));
    }
    if (self->mark != NULL &&
        (entry.kind == ENTRY_BEGIN || entry.kind == ENTRY_NOTE || entry.kind == ENTRY_END)) {
        self->mark(self->context, &entry);
    }
}

replay_outcome replayer_step(replayer *self, detent_time limit, detent_stride stride) {
    const detent_time now = detent_now(self->controller);
    if (self->ended || limit <= now) {
        return REPLAY_OVER;
    }
    if (!is_entry_due(self)) {
        const detent_time entry = self->next.time > now ? self->next.time : now + 1;
        return detent_step(self->controller, earlier(entry, limit), stride) ? REPLAY_LOOK
               : entry < limit                                              ? REPLAY_PASSED
                                                                            : REPLAY_OVER;
    }
    uint32_t kind = 0;
    do {
        kind = self->next.kind;
        take_entry(self);
    } while (kind != ENTRY_LOOK && kind != ENTRY_BEGIN && detent_now(self->controller) == now &&
             is_entry_due(self));
    return kind == ENTRY_LOOK ? REPLAY_LOOK : REPLAY_PASSED;
}
