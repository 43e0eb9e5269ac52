/* What BASIC keeps through a power cut, besides its variables and memories, which are tags. */
#include "vm/archive.h"

#include "vm/multipro/basic/basic.h"

static void archive_run(const vm *machine, vm_archive *archive) {
    basic_run *const run = &basic_of(machine)->run;
    ARCHIVE_MEMBERS(archive, "for.body", run->loops, body, 0);
    ARCHIVE_MEMBERS(archive, "for.limit", run->loops, limit, 0);
    ARCHIVE_MEMBERS(archive, "for.step", run->loops, step, 0);
    ARCHIVE_MEMBERS(archive, "for.variable", run->loops, variable, 0);
    ARCHIVE_MEMBERS(archive, "for.depth", run->loops, depth, 0);
    ARCHIVE(archive, "for.count", run->loop_count, BASIC_MOST_LOOPS);
    ARCHIVE(archive, "basic.data_offset", run->data_offset, INT32_MAX);
    ARCHIVE(archive, "basic.handler", run->handler, 0);
    ARCHIVE(archive, "basic.error_line", run->error_line, 0);
    ARCHIVE(archive, "basic.error", run->error, ERROR_COUNT - 1);
    ARCHIVE(archive, "basic.failed", run->failed, true);
    for (uint8_t i = 0; archive->loading && i < run->loop_count; i++) {
        if (run->loops[i].variable >= vm_record_count(machine->image, RECORD_NUMBER)) {
            run->loop_count = i;
        }
    }
}

static void archive_session(const vm *machine, vm_archive *archive) {
    basic_session *const session = &basic_of(machine)->session;
    archive->field(archive, &(archived_field){"basic.random", &session->random, ARCHIVED_WORD, 2,
                                              sizeof(uint32_t), 0});
    ARCHIVE_INSTANT(archive, "basic.reply_deadline", session->reply_deadline);
    ARCHIVE(archive, "basic.entry", session->entry, 0);
    ARCHIVE(archive, "basic.entry_state", session->entry_state, 0);
    ARCHIVE(archive, "basic.reply_state", session->reply_state, 0);
    ARCHIVE(archive, "basic.packet_state", session->packet_state, 0);
    ARCHIVE(archive, "basic.end_character", session->end_character, 0);
    ARCHIVE(archive, "basic.comm_open", session->comm_open, true);
    ARCHIVE(archive, "basic.break_off", session->break_off, true);
}

static void archive_surroundings(const vm *machine, vm_archive *archive) {
    basic_state *const state = basic_of(machine);
    ARCHIVE_INSTANT(archive, "basic.packet_deadline", state->packet_deadline);
    ARCHIVE_INSTANT(archive, "basic.polled_at", state->polled_at);
    ARCHIVE_ARRAY(archive, "display.page0", state->displays[DISPLAY_PAGE0].characters, 0);
    ARCHIVE_ARRAY(archive, "display.page1", state->displays[DISPLAY_PAGE1].characters, 0);
    ARCHIVE_ARRAY(archive, "display.prompt", state->displays[DISPLAY_PROMPT].characters, 0);
    ARCHIVE_MEMBERS(archive, "display.length", state->displays, length, 2 * DISPLAY_PLACES);
    ARCHIVE_MEMBERS(archive, "cursor.record", state->files, record, 0);
    ARCHIVE_MEMBERS(archive, "cursor.error", state->files, error, 0);
    ARCHIVE(archive, "basic.arena_used", state->arena_used, BASIC_ARENA_CELLS);
    ARCHIVE(archive, "basic.column", state->column, 0);
    ARCHIVE(archive, "basic.breakpoint", state->breakpoint, 0);
    ARCHIVE(archive, "basic.countdown", state->countdown, 0);
    ARCHIVE(archive, "basic.mode", state->mode, MODE_AFTER_STOP);
    ARCHIVE(archive, "basic.asleep", state->asleep, true);
    archive->field(archive,
                   &(archived_field){"array.claimed", vm_record_state(machine, RECORD_ARRAY, 0),
                                     ARCHIVED_BYTE, vm_record_count(machine->image, RECORD_ARRAY),
                                     sizeof(array_state), true});
}

void basic_archive(const vm *machine, vm_archive *archive) {
    basic_state *const state = basic_of(machine);
    multipro_archive(machine, archive);
    if (archive->same_program) {
        archive_run(machine, archive);
        archive_session(machine, archive);
        archive_surroundings(machine, archive);
    }
    archive->task(archive, basic_task(machine));
    if (archive->loading && basic_task(machine)->status != TASK_STOPPED) {
        state->mode = MODE_RUNNING;
    } else if (archive->loading && state->mode == MODE_RUNNING) {
        state->mode = MODE_ENDED;
    }
}
