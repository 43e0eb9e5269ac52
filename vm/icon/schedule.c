/* Starts each loop's passes, and gives the one processor to the most urgent. An instruction, or a
 * line of expressions, takes a microsecond. */
#include "vm/common/calendar.h"
#include "vm/icon/controller.h"

enum { SLICE = 100, QUANTUM = 100, HUNDREDTH = 10000 };

static const icon_loop_record *setup_of(const vm *machine, const vm_task *task) {
    return vm_record(machine->image, ICON_LOOP, vm_task_number(machine, task));
}

static icon_loop_state *state_of(const vm *machine, const vm_task *task) {
    return vm_record_state(machine, ICON_LOOP, vm_task_number(machine, task));
}

/* The loop's own among four elements of !System. */
static float *element_of(const vm *machine, const vm_task *task, icon_system_element first) {
    return icon_system(machine) + first + setup_of(machine, task)->number;
}

/* ---- Clocks ---- */

detent_time icon_interval(const vm *machine) {
    return icon_length_of(&setup_of(machine, machine->task)->interval);
}

detent_time icon_pass_time(const vm *machine) {
    return state_of(machine, machine->task)->due_at;
}

int64_t icon_pass_calendar(const vm *machine) {
    return vm_later(icon_pass_time(machine) + machine->core->calendar_offset, 0);
}

bool icon_take_beat(vm *machine, uint32_t beat) {
    icon_beat_state *const state = vm_record_state(machine, ICON_BEAT, beat);
    const detent_time period = icon_length_of(vm_record(machine->image, ICON_BEAT, beat));
    const detent_time now = icon_pass_time(machine);
    const bool periodic = state->begun && period > 0;
    if (periodic && now - state->since < period) {
        return false;
    }
    *state = (icon_beat_state){periodic ? now - (now - state->since) % period : now, true};
    return true;
}

static void show_clock(const vm *machine) {
    const int64_t reading = calendar_reading(machine);
    const int64_t days = vm_later(reading - ICON_EPOCH, 0) / ICON_DAY;
    const int32_t hundredths = (int32_t)(reading % ICON_DAY / HUNDREDTH);
    const int32_t seconds = hundredths / 100;
    float *const system = icon_system(machine);
    system[SYSTEM_DATE] = (float)days;
    system[SYSTEM_SECOND] = (float)seconds;
    system[SYSTEM_FINE_SECOND] = (float)hundredths / 100;
}

/* ---- Passes ---- */

void icon_power_up_loops(vm *machine) {
    *icon_controller_of(machine) = (icon_controller){.free_at = vm_now(machine)};
    for (vm_task *task = machine->tasks; task < machine->tasks + vm_task_count(machine); task++) {
        const detent_time interval = icon_length_of(&setup_of(machine, task)->interval);
        vm_stop(task);
        state_of(machine, task)->next_at = interval > 0 ? vm_now(machine) : DETENT_NEVER;
        *element_of(machine, task, SYSTEM_FIRST_PASS) = interval > 0 ? 1 : 0;
        *element_of(machine, task, SYSTEM_INTERVAL) = (float)((double)interval / VM_MILLISECOND);
    }
    show_clock(machine);
}

/* A pass is missed if the last has not ended, or if the host has skipped it. */
static void release(vm *machine, vm_task *task) {
    icon_loop_state *const state = state_of(machine, task);
    const detent_time interval = icon_length_of(&setup_of(machine, task)->interval);
    const int64_t skipped = (vm_now(machine) - state->next_at) / interval;
    const detent_time due = state->next_at + skipped * interval;
    const bool busy = task->status != TASK_STOPPED;
    state->next_at = due + interval;
    *element_of(machine, task, SYSTEM_MISSED) += (float)(skipped + (busy ? 1 : 0));
    if (busy && !state->overrunning) {
        state->overrunning = true;
        vm_report(machine, task, DETENT_EVENT_FAULT, 0,
                  vm_text_of("a pass is missed, since the last has not ended"));
    } else if (!busy) {
        /* It has come right once a pass has ended in time. */
        state->overrunning = state->overrunning && due - state->due_at > interval;
        state->due_at = due;
        state->began_at = DETENT_NEVER;
        vm_start(machine, task, vm_start_of(machine, task));
    }
}

/* ---- Turns ---- */

/* A loop that waits for an I/O port is inside an instruction, so it keeps the processor. */
static vm_task *next_to_run(const vm *machine) {
    vm_task *chosen = NULL;
    for (vm_task *task = machine->tasks; task < machine->tasks + vm_task_count(machine); task++) {
        if (task->status == TASK_WAITING || (task->status == TASK_READY && chosen == NULL)) {
            chosen = task;
        }
    }
    return chosen;
}

static detent_time turn_due(const vm *machine, const vm_task *task) {
    return task != NULL ? vm_later(task->wake, icon_controller_of(machine)->free_at) : DETENT_NEVER;
}

detent_time icon_next_pass(const vm *machine, uint32_t task) {
    return state_of(machine, &machine->tasks[task])->next_at;
}

static detent_time events_due(const vm *machine) {
    detent_time due = DETENT_NEVER;
    for (uint32_t task = 0; task < vm_task_count(machine); task++) {
        due = vm_earlier(due, icon_next_pass(machine, task));
    }
    for (uint32_t line = 0; line < vm_record_count(machine->image, ICON_LINE); line++) {
        due = vm_earlier(due, icon_line_at(machine, line).state->due);
    }
    return due;
}

detent_time icon_due(const vm *machine) {
    return vm_earlier(events_due(machine), turn_due(machine, next_to_run(machine)));
}

/* A more urgent loop may have become due while this one waited for an I/O port. */
detent_time icon_horizon(const vm *machine) {
    return next_to_run(machine) == machine->task ? events_due(machine) : vm_now(machine);
}

void icon_dispatch(vm *machine) {
    const detent_time now = vm_now(machine);
    for (uint32_t index = 0; index < vm_record_count(machine->image, ICON_LINE); index++) {
        const icon_line line = icon_line_at(machine, index);
        if (line.state->due <= now) {
            icon_tend_line(machine, &line);
        }
    }
    for (vm_task *task = machine->tasks; task < machine->tasks + vm_task_count(machine); task++) {
        if (state_of(machine, task)->next_at <= now) {
            release(machine, task);
        }
    }
    vm_task *const task = next_to_run(machine);
    if (turn_due(machine, task) > now) {
        return;
    }
    if (state_of(machine, task)->began_at == DETENT_NEVER) {
        state_of(machine, task)->began_at = now;
        show_clock(machine);
        icon_collect_replies(machine, vm_task_number(machine, task));
        if (machine->core->force_count > 0) {
            return; /* so that what is forced is put back before the first instruction */
        }
    }
    vm_grant(machine, task, QUANTUM, SLICE);
}

void icon_turn_over(vm *machine) {
    const vm_task *const task = machine->task;
    const int32_t used = QUANTUM - task->credit;
    const bool ended = task->status == TASK_STOPPED;
    const detent_time end = vm_now(machine) + clamp_integer(used, 1, SLICE);
    icon_controller_of(machine)->free_at = end;
    if (ended) {
        *element_of(machine, task, SYSTEM_FIRST_PASS) = 0;
        *element_of(machine, task, SYSTEM_DURATION) =
            (float)(end - state_of(machine, task)->began_at) / VM_MILLISECOND;
    }
}
