/* What the instrument keeps through a power cut, besides its parameters and the files' contents,
 * which are tags. */
#include "vm/archive.h"

#include "vm/multipro/instrument.h"

static void archive_files(const vm *machine, vm_archive *archive) {
    instrument *const state = instrument_of(machine);
    ARCHIVE_MEMBERS(archive, "file.records", state->files, records, MULTIPRO_FILE_WORDS / 2);
    ARCHIVE_MEMBERS(archive, "file.fields", state->files, fields, MULTIPRO_Z0);
    ARCHIVE_MEMBERS(archive, "file.control", state->files, control,
                    MULTIPRO_PARAMETERS - BANK_SIZE);
    for (file_state *pair = state->files; archive->loading && pair < state->files + FILE_COUNT;
         pair += 2) {
        if (pair[0].records * pair[0].fields + pair[1].records * pair[1].fields >
            MULTIPRO_FILE_WORDS / 2) {
            pair[0].records = pair[1].records = 0;
        }
        pair[0].records = pair[0].fields > 0 ? pair[0].records : 0;
        pair[1].records = pair[1].fields > 0 ? pair[1].records : 0;
    }
}

static void archive_sides(const vm *machine, vm_archive *archive) {
    instrument *const state = instrument_of(machine);
    ARCHIVE_MEMBERS(archive, "side.held", state->sides, held, true);
    ARCHIVE_AS(archive, "side.held_at", &state->sides[0].held_at, ARCHIVED_INSTANT, state->sides,
               0);
    ARCHIVE_AS(archive, "side.deadline", &state->sides[0].deadline, ARCHIVED_INSTANT, state->sides,
               0);
    ARCHIVE_MEMBERS(archive, "side.remaining", state->sides, remaining, 0);
    ARCHIVE_MEMBERS(archive, "side.flags", state->sides, flags, 0);
    ARCHIVE_MEMBERS(archive, "side.ramp_from", state->sides, ramp_from, 0);
    ARCHIVE_MEMBERS(archive, "side.alarm", state->sides, alarm, 0);
    ARCHIVE_MEMBERS(archive, "side.wait", state->sides, wait, WAIT_OPERATOR);
    ARCHIVE_MEMBERS(archive, "side.answered", state->sides, answered, ACK_SKIP);
    ARCHIVE_MEMBERS(archive, "side.data_depth", state->sides, data_depth, MULTIPRO_STACK_DEPTH);
    ARCHIVE_ARRAY(archive, "foreground.data", state->sides[FOREGROUND].data, 0);
    ARCHIVE_ARRAY(archive, "background.data", state->sides[BACKGROUND].data, 0);
    ARCHIVE(archive, "recipe_mode", state->recipe_mode, true);
    ARCHIVE_INSTANT(archive, "master_timer", state->master_timer_end);
}

static void archive_process(const vm *machine, vm_archive *archive) {
    ramp_state *const ramp = &instrument_of(machine)->ramp;
    loop_state *const loops = vm_record_state(machine, RECORD_LOOP, 0);
    ARCHIVE_INSTANT(archive, "ramp.start", ramp->start);
    ARCHIVE(archive, "ramp.minutes", ramp->minutes, 0);
    ARCHIVE(archive, "ramp.parameter", ramp->parameter, MULTIPRO_PARAMETERS - 1);
    ARCHIVE(archive, "ramp.from", ramp->from, 0);
    ARCHIVE(archive, "ramp.to", ramp->to, 0);
    ARCHIVE(archive, "ramp.side", ramp->side, BACKGROUND);
    ARCHIVE(archive, "ramp.bank", ramp->bank, MULTIPRO_BANKS - 1);
    ARCHIVE(archive, "loop1.integral", loops[0].integral, 0);
    ARCHIVE(archive, "loop2.integral", loops[1].integral, 0);
}

void multipro_archive(const vm *machine, vm_archive *archive) {
    instrument *const state = instrument_of(machine);
    archive->field(archive, &(archived_field){"banks", state->banks, ARCHIVED_HALF,
                                              MULTIPRO_BANKS * BANK_SIZE, sizeof(int16_t), 0});
    ARCHIVE_MEMBERS(archive, "side.bank", state->sides, bank, MULTIPRO_BANKS - 1);
    if (setup_of(machine)->files != VM_NONE) {
        archive_files(machine, archive);
    }
    if (archive->same_program) {
        archive_sides(machine, archive);
        archive_process(machine, archive);
    }
    for (multipro_side side = FOREGROUND; side < SIDE_COUNT; side++) {
        archive->task(archive, &machine->tasks[side]);
        if (archive->loading && machine->tasks[side].status == TASK_STOPPED) {
            state->sides[side] = (side_state){.bank = state->sides[side].bank};
            state->ramp.minutes = state->ramp.side == side ? 0 : state->ramp.minutes;
        }
    }
    if (archive->loading) {
        state->bank_in_registers = state->sides[FOREGROUND].bank;
    }
}
