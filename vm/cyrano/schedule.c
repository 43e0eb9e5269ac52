/* Shares the processor among the charts, in slices of 500 microseconds.
 *
 * The chart that has been due longest goes first, which among busy charts is the manual's round of
 * the task queue. One that waits or ends gives back what is left of its slice. Units do not use
 * the processor, and act at their own times.
 */
#include "vm/cyrano/units.h"

enum {
    QUANTUM = 200,     /* commands in a slice */
    SHORTEST_TURN = 10 /* microseconds, so that charts which start one another let time pass */
};

static detent_time units_due(const vm *machine) {
    return agenda_next(machine, &controller_of(machine)->units)->due;
}

detent_time cyrano_due(const vm *machine) {
    const controller *const state = controller_of(machine);
    const detent_time turn = vm_later(agenda_next(machine, &state->charts)->due, state->free_at);
    return vm_earlier(turn, units_due(machine));
}

/* The running chart stays first on the agenda for its whole turn. */
detent_time cyrano_horizon(const vm *machine) {
    const agenda_entry *const running = agenda_next(machine, &controller_of(machine)->charts);
    return vm_earlier(agenda_next(machine, running)->due, units_due(machine));
}

void cyrano_dispatch(vm *machine) {
    controller *const state = controller_of(machine);
    if (units_due(machine) <= vm_now(machine)) {
        const unit_state *const unit = (const unit_state *)agenda_next(machine, &state->units);
        cyrano_run_unit(machine, (uint32_t)(unit - unit_at(machine, 0)));
        return;
    }
    const chart_state *const chart = (const chart_state *)agenda_next(machine, &state->charts);
    const uint32_t number = (uint32_t)(chart - chart_at(machine, 0));
    if (chart->wanted != CHART_RUNNING) {
        cyrano_halt_chart(machine, number, chart->wanted);
        return;
    }
    if (state->streaking != number) {
        state->streaking = (uint16_t)number;
        state->streak_began = vm_now(machine);
    }
    vm_grant(machine, &machine->tasks[number], QUANTUM, SLICE);
}

/* Slices are counted by the clock, because a turn may have been lent any number of them. */
static bool has_slices_left(const controller *state, const chart_state *chart) {
    return chart->priority > 1 &&
           (state->free_at - state->streak_began) / SLICE % chart->priority != 0;
}

void cyrano_turn_over(vm *machine) {
    controller *const state = controller_of(machine);
    const vm_task *const task = machine->task;
    const uint32_t number = vm_task_number(machine, task);
    chart_state *const chart = chart_at(machine, number);
    if (task->status == TASK_READY) {
        state->free_at = vm_now(machine) + SLICE;
        if (!has_slices_left(state, chart)) {
            agenda_put(machine, &state->charts, &chart->turn, state->free_at);
        }
        return;
    }
    const int32_t used = (QUANTUM - task->credit) * SLICE / QUANTUM;
    state->free_at = vm_now(machine) + clamp_integer(used, SHORTEST_TURN, SLICE);
    state->streaking = NOBODY;
    if (chart->condition != CHART_RUNNING) {
        return;
    }
    if (task->status == TASK_WAITING) {
        agenda_put(machine, &state->charts, &chart->turn, vm_later(task->wake, state->free_at));
    } else {
        cyrano_finish_chart(machine, number);
    }
}

void cyrano_rouse(vm *machine, uint32_t chart) {
    agenda_entry *const turn = &chart_at(machine, chart)->turn;
    if (turn->next == 0 || turn->due > vm_now(machine)) {
        agenda_put(machine, &controller_of(machine)->charts, turn, vm_now(machine));
    }
}

vm_result cyrano_retry_at(vm *machine, detent_time wake) {
    const image_place place = image_place_of(machine->image, machine->task->pc);
    const uint32_t start = image_find_entry(machine->image, place.routine, place.step);
    if (start != VM_NONE) {
        machine->task->pc = start;
    }
    return vm_park(machine, PHASE_RETRYING, wake);
}

detent_activity cyrano_activity(const vm *machine) {
    const agenda_entry *const charts = &controller_of(machine)->charts;
    const agenda_entry *const first = agenda_next(machine, charts);
    if (first->due != DETENT_NEVER) {
        return DETENT_RUNNING;
    }
    return first != charts || units_due(machine) != DETENT_NEVER ||
                   vm_record_count(machine->image, RECORD_REACTION) > 0
               ? DETENT_WATCHING
               : DETENT_IDLE;
}
