/* Tasks: changes of state, the age of a state, and Max_Time. */
#include "vm/state_logic/cpu.h"

/* When `now` passes this, its origin is moved up, so that no age overflows. */
enum { LATEST_TICK = 1 << 30, LONGEST_NAME = 20 };

const slg_state *slg_state_of(const vm *machine, uint32_t task) {
    const slg_task *const record = task_at(machine, task);
    const uint32_t index = machine->registers[record->state].bits - 1;
    return index < record->state_count
               ? &VM_RECORDS(machine->image, SLG_STATE, slg_state)[record->first_state + index]
               : NULL;
}

const char *slg_state_name(const vm *machine, uint32_t task) {
    const slg_state *const state = slg_state_of(machine, task);
    return state != NULL ? machine->image->names + state->name : "Inactive";
}

/* A routine's entries are its start, and then its states. */
static vm_task *place_task(vm *machine, uint32_t task) {
    const detent_image *const image = machine->image;
    const bool active = slg_state_of(machine, task) != NULL;
    const uint32_t state = active ? machine->registers[task_at(machine, task)->state].bits : 0;
    machine->tasks[task].pc = image->entries[image->routines[task].first_entry + state].pc;
    machine->tasks[task].status = active ? TASK_WAITING : TASK_STOPPED;
    return &machine->tasks[task];
}

static void announce(vm *machine, uint32_t task) {
    const vm_task *const placed = place_task(machine, task);
    if (machine->listener != NULL) {
        vm_report(machine, placed,
                  placed->status == TASK_STOPPED ? DETENT_EVENT_STATE : DETENT_EVENT_STEP, 0,
                  vm_text_of(slg_state_name(machine, task)));
    }
}

void slg_announce_tasks(vm *machine) {
    for (uint32_t task = 0; task < count_of(machine, SLG_TASK); task++) {
        announce(machine, task);
    }
}

bool slg_enter(vm *machine, uint32_t task, uint32_t state) {
    const slg_task *const record = task_at(machine, task);
    vm_cell *const registers = machine->registers;
    if (state > record->state_count) {
        return false;
    }
    const bool moved = registers[record->state].bits != state;
    registers[record->state].bits = state;
    if (state != SLG_INACTIVE) {
        const slg_state *const entered = slg_state_of(machine, task);
        /* A state with no timer has no use for its age, and going to it again changes nothing. */
        if (moved || entered->timer_count > 0) {
            registers[record->entered].bits =
                registers[cpu_record(machine)->now].bits + slg_ticks_slept(machine);
        }
        if (entered->written != VM_NONE) {
            registers[entered->written].bits = 0;
        }
    }
    VM_STATES(machine, SLG_TASK, task_state)[task].overdue = false;
    if (moved) {
        cpu_of(machine)->stirred = true;
    }
    if (moved && cpu_of(machine)->announced && vm_is_powered(machine)) {
        announce(machine, task);
    }
    return true;
}

static int32_t age_of(const vm *machine, uint32_t task) {
    const int64_t age = (int64_t)machine->registers[cpu_record(machine)->now].integer -
                        machine->registers[task_at(machine, task)->entered].integer;
    return (int32_t)vm_later(vm_earlier(age, SLG_OLDEST), 0);
}

void slg_age_tasks(vm *machine, int32_t ticks) {
    vm_cell *const now = &machine->registers[cpu_record(machine)->now];
    now->bits += (uint32_t)ticks;
    if (now->integer > LATEST_TICK) {
        for (uint32_t task = 0; task < count_of(machine, SLG_TASK); task++) {
            machine->registers[task_at(machine, task)->entered].integer = -age_of(machine, task);
        }
        now->integer = 0;
    }
}

int32_t slg_tasks_rest(const vm *machine) {
    const slg_timer *const timers = VM_RECORDS(machine->image, SLG_TIMER, slg_timer);
    int32_t rest = SLG_NO_END;
    for (uint32_t task = 0; task < count_of(machine, SLG_TASK); task++) {
        const slg_state *const state = slg_state_of(machine, task);
        const int32_t age = age_of(machine, task);
        for (uint32_t i = 0; state != NULL && age < SLG_OLDEST && i < state->timer_count; i++) {
            const int32_t ticks = machine->registers[timers[state->first_timer + i].ticks].integer;
            rest = ticks > age && ticks - age < rest ? ticks - age : rest;
        }
    }
    return rest;
}

static vm_result go(vm *machine, uint32_t task, uint32_t state) {
    return slg_enter(machine, task, state)
               ? VM_NEXT
               : slg_fail_critically(machine, NULL,
                                     "Attempt to Change a Task to an Undefined State");
}

SLG_SERVICE(enter) {
    return go(machine, arguments[0], arguments[1]);
}

/* Suspending is often scanned again and again, which must not lose the state to resume in. */
SLG_SERVICE(suspend) {
    const slg_task *const record = task_at(machine, arguments[0]);
    if (slg_state_of(machine, arguments[0]) != NULL) {
        machine->registers[record->suspended] = machine->registers[record->state];
    }
    return go(machine, arguments[0], SLG_INACTIVE);
}

SLG_SERVICE(resume) {
    const slg_task *const record = task_at(machine, arguments[0]);
    return go(machine, arguments[0], machine->registers[record->suspended].bits);
}

static vm_text name_text(const char *name) {
    return text_slice(vm_text_of(name), 0, LONGEST_NAME);
}

SLG_SERVICE(overdue) {
    const uint32_t task = arguments[0];
    task_state *const state = &VM_STATES(machine, SLG_TASK, task_state)[task];
    if (state->overdue) {
        return VM_NEXT;
    }
    state->overdue = true;
    phrase line = PHRASE(2 * LONGEST_NAME + 48);
    phrase_add_words(&line, "Max_Time exceeded in Task ");
    phrase_add(&line, name_text(machine->image->names + machine->image->tasks[task].name));
    phrase_add_words(&line, ", State ");
    phrase_add(&line, name_text(slg_state_name(machine, task)));
    vm_report(machine, place_task(machine, task), DETENT_EVENT_FAULT, 0, phrase_text(&line));
    phrase_add_words(&line, "\r\n");
    slg_send(machine, 0, phrase_text(&line));
    return VM_NEXT;
}

SLG_SERVICE(halt) {
    (void)arguments;
    return slg_halt(machine, false);
}
