/* Foreground and background: starting, stopping, holding, and whose turn it is. Each side keeps its
 * own pace, whatever the other does. */
#include "vm/multipro/instrument.h"

/* Logic gets 4,000 steps a second, and a recipe that loops without waiting gets 50. */
enum { LOGIC_SLICE = 10000, LOGIC_QUANTUM = 40, RECIPE_SLICE = 20000, RECIPE_QUANTUM = 1 };

static void report_state(const vm *machine, multipro_side side, const char *what) {
    vm_report(machine, &machine->tasks[side], DETENT_EVENT_STATE, 0, vm_text_of(what));
}

static bool is_stopped(const vm *machine, multipro_side side) {
    return machine->tasks[side].status == TASK_STOPPED;
}

/* Moves all of a side's timers on, after a time in which they stood. */
static void postpone(vm *machine, multipro_side side, detent_time pause) {
    instrument *const state = instrument_of(machine);
    if (machine->tasks[side].wake != DETENT_NEVER) {
        machine->tasks[side].wake += pause;
    }
    state->sides[side].deadline += pause;
    state->master_timer_end += side == FOREGROUND ? pause : 0;
    state->ramp.start += side == state->ramp.side ? pause : 0;
}

static void release(vm *machine, multipro_side side) {
    side_state *const own = &instrument_of(machine)->sides[side];
    if (own->held) {
        own->held = false;
        postpone(machine, side, vm_now(machine) - own->held_at);
        multipro_want_scan(machine);
    }
}

/* What a program leaves behind when it ends. Its bank stays selected. */
static void clear_side(vm *machine, multipro_side side) {
    instrument *const state = instrument_of(machine);
    release(machine, side);
    state->sides[side].flags = 0;
    state->sides[side].data_depth = 0;
    state->sides[side].wait = WAIT_PLAIN;
    state->sides[side].answered = ACK_NONE;
    if (state->ramp.side == side) {
        state->ramp.minutes = 0;
    }
}

void multipro_start(vm *machine, multipro_side side, uint32_t pc) {
    clear_side(machine, side);
    vm_start(machine, &machine->tasks[side], pc);
    if (side == FOREGROUND) {
        instrument_of(machine)->recipe_mode =
            image_place_of(machine->image, pc).routine->number >= MULTIPRO_RECIPE_BASE;
    }
    report_state(machine, side, "started");
}

void multipro_stop(vm *machine, multipro_side side) {
    machine->tasks[side].faulted = false;
    if (!is_stopped(machine, side)) {
        clear_side(machine, side);
        vm_stop(&machine->tasks[side]);
        report_state(machine, side, "stopped");
    }
}

void multipro_hold(vm *machine, multipro_side side, bool held) {
    side_state *const own = &instrument_of(machine)->sides[side];
    if (is_stopped(machine, side) || own->held == held) {
        return;
    }
    if (held) {
        own->held = true;
        own->held_at = vm_now(machine);
    } else {
        release(machine, side);
        multipro_wake_watchers(machine);
    }
    report_state(machine, side, held ? "held" : "resumed");
}

void multipro_wake_watchers(vm *machine) {
    for (multipro_side side = FOREGROUND; side < SIDE_COUNT; side++) {
        const side_state *const own = &instrument_of(machine)->sides[side];
        if (!own->held && !is_stopped(machine, side) &&
            (own->wait == WAIT_WATCHING || own->answered != ACK_NONE)) {
            machine->tasks[side].wake = vm_earlier(machine->tasks[side].wake, vm_now(machine));
        }
    }
}

detent_time multipro_master_timer(const vm *machine) {
    const instrument *const state = instrument_of(machine);
    const side_state *const own = &state->sides[FOREGROUND];
    const detent_time now =
        own->held ? own->held_at : vm_earlier(vm_now(machine), machine->core->powered_off_at);
    return vm_later(state->master_timer_end - now, 0);
}

uint32_t multipro_find_step(const vm *machine, uint32_t routine, uint32_t step) {
    if (machine->family->routine_of != NULL) {
        routine = machine->family->routine_of(machine, routine);
    }
    const image_routine *const found = image_find_routine(machine->image, routine);
    return found != NULL ? image_find_entry(machine->image, found, step) : VM_NONE;
}

/* ---- Power ---- */

static bool has_recipes(const detent_image *image) {
    for (uint32_t i = 0; i < image->counts[SECTION_ROUTINES]; i++) {
        if (image->routines[i].number - MULTIPRO_RECIPE_BASE <= MULTIPRO_LAST_RECIPE) {
            return true;
        }
    }
    return false;
}

void multipro_power_up(vm *machine, detent_time outage) {
    instrument *const state = instrument_of(machine);
    if (outage < 0) {
        state->recipe_mode = has_recipes(machine->image);
    }
    for (multipro_side side = FOREGROUND; outage >= 0 && side < SIDE_COUNT; side++) {
        postpone(machine, side, outage);
        state->sides[side].held_at += outage;
    }
    for (uint32_t loop = 0; loop < MULTIPRO_LOOPS; loop++) {
        ((loop_state *)vm_record_state(machine, RECORD_LOOP, loop))->primed = false;
    }
    state->next_scan = vm_now(machine);
    state->alarm = 0; /* so that one that still stands is announced again */
    multipro_refresh_events(machine);
    multipro_refresh_readings(machine);
    multipro_touched(machine);
    if (state->recipe_mode && !is_stopped(machine, FOREGROUND)) {
        multipro_raise(machine, &machine->tasks[FOREGROUND], ALARM_POWER_FAILURE);
    }
    for (uint32_t point = 0; point < machine->image->counts[SECTION_POINTS]; point++) {
        multipro_check_link(machine, point);
    }
    if (setup_of(machine)->autostart != 0 && is_stopped(machine, BACKGROUND)) {
        const uint32_t pc = multipro_find_step(machine, 1, 1);
        if (pc != VM_NONE) {
            multipro_start(machine, BACKGROUND, pc);
        } else {
            multipro_raise(machine, NULL, ALARM_AUTOSTART);
        }
    }
}

/* ---- Turns ---- */

static detent_time side_due(const vm *machine, multipro_side side) {
    const side_state *const own = &instrument_of(machine)->sides[side];
    const vm_task *const task = &machine->tasks[side];
    return own->held || task == machine->task ? DETENT_NEVER : vm_later(task->wake, own->next_turn);
}

detent_time multipro_horizon(const vm *machine) {
    const instrument *const state = instrument_of(machine);
    return vm_earlier(state->scan_wanted ? state->next_scan : DETENT_NEVER,
                      vm_earlier(side_due(machine, FOREGROUND), side_due(machine, BACKGROUND)));
}

void multipro_dispatch(vm *machine) {
    instrument *const state = instrument_of(machine);
    if (state->scan_wanted && state->next_scan <= vm_now(machine)) {
        multipro_scan(machine);
        return;
    }
    const multipro_side side =
        side_due(machine, FOREGROUND) <= vm_now(machine) ? FOREGROUND : BACKGROUND;
    const bool recipe = side == FOREGROUND && state->recipe_mode;
    state->sides[side].wait = WAIT_PLAIN;
    vm_grant(machine, &machine->tasks[side], recipe ? RECIPE_QUANTUM : LOGIC_QUANTUM,
             recipe ? RECIPE_SLICE : LOGIC_SLICE);
}

void multipro_turn_over(vm *machine) {
    const multipro_side side = running_side(machine);
    own_state(machine)->next_turn = vm_now(machine) + machine->core->slice;
    if (is_stopped(machine, side)) {
        clear_side(machine, side);
        report_state(machine, side, "ended");
    }
}

/* Between turns the registers hold the foreground's bank, which is the one that tags show. */
void multipro_swap(vm *machine, bool in) {
    side_state *const own = own_state(machine);
    vm_cell *const flags = &machine->registers[setup_of(machine)->flags];
    if (in) {
        flags->integer = own->flags;
    } else {
        own->flags = flags->integer;
    }
    multipro_select_bank(machine, in ? own->bank : instrument_of(machine)->sides[FOREGROUND].bank);
}

detent_activity multipro_activity(const vm *machine) {
    detent_activity activity = DETENT_IDLE;
    for (multipro_side side = FOREGROUND; side < SIDE_COUNT; side++) {
        const side_state *const own = &instrument_of(machine)->sides[side];
        if (side_due(machine, side) != DETENT_NEVER) {
            return DETENT_RUNNING;
        }
        if (!own->held && own->wait == WAIT_WATCHING) {
            activity = DETENT_WATCHING;
        }
    }
    return activity;
}
