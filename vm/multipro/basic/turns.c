/* BASIC's power-up, and its turns beside foreground and background. */
#include "vm/multipro/basic/basic.h"

/* 10,000 statements a second. */
enum { BASIC_SLICE = 10000, BASIC_QUANTUM = 100 };

void basic_power_up(vm *machine, detent_time outage) {
    basic_state *const state = basic_of(machine);
    multipro_power_up(machine, outage);
    if (outage >= 0) {
        basic_task(machine)->wake += basic_task(machine)->wake != DETENT_NEVER ? outage : 0;
        state->packet_deadline += outage;
        state->session.reply_deadline += outage;
        state->line_is_whole = false;
    }
}

static detent_time own_due(const vm *machine) {
    const vm_task *const task = basic_task(machine);
    return task == machine->task ? DETENT_NEVER
                                 : vm_later(task->wake, basic_of(machine)->next_turn);
}

detent_time basic_horizon(const vm *machine) {
    return vm_earlier(multipro_horizon(machine), own_due(machine));
}

void basic_dispatch(vm *machine) {
    if (multipro_horizon(machine) <= vm_now(machine)) {
        multipro_dispatch(machine);
    } else {
        vm_grant(machine, basic_task(machine), BASIC_QUANTUM, BASIC_SLICE);
    }
}

void basic_turn_over(vm *machine) {
    basic_state *const state = basic_of(machine);
    const bool stopped = machine->task->status == TASK_STOPPED;
    if (machine->task == basic_task(machine)) {
        state->next_turn = vm_now(machine) + machine->core->slice;
        if (stopped && state->mode == MODE_RUNNING) {
            basic_end(machine);
        }
        return;
    }
    if (stopped && running_side(machine) == FOREGROUND) {
        state->countdown = 0;
    }
    multipro_turn_over(machine);
}

/* BASIC has no flags, and sees the foreground's bank. */
void basic_swap(vm *machine, bool in) {
    if (machine->task != basic_task(machine)) {
        multipro_swap(machine, in);
    }
}

detent_activity basic_activity(const vm *machine) {
    const detent_activity others = multipro_activity(machine);
    if (own_due(machine) != DETENT_NEVER) {
        return DETENT_RUNNING;
    }
    return others == DETENT_IDLE && basic_task(machine)->status == TASK_WAITING ? DETENT_WATCHING
                                                                                : others;
}
