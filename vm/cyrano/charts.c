/* Starts, stops, suspends and continues charts, for one another and for the operator. */
#include "vm/common/words.h"
#include "vm/cyrano/ports.h"

static void announce(const vm *machine, uint32_t chart, const char *change) {
    vm_report(machine, &machine->tasks[chart], DETENT_EVENT_STATE, 0, vm_text_of(change));
}

static void set_condition(chart_state *chart, chart_condition condition) {
    chart->condition = chart->wanted = (uint8_t)condition;
}

/* An INTERRUPT chart that the strategy leaves out has no code, and stays suspended. */
static bool resume(vm *machine, uint32_t number) {
    chart_state *const chart = chart_at(machine, number);
    if (chart->condition != CHART_SUSPENDED || machine->tasks[number].status == TASK_STOPPED) {
        return false;
    }
    chart->condition = CHART_RUNNING;
    if (chart->wanted == CHART_SUSPENDED) {
        chart->wanted = CHART_RUNNING;
    }
    cyrano_rouse(machine, number);
    announce(machine, number, "continued");
    return true;
}

void cyrano_interrupt(vm *machine) {
    if (setup_of(machine)->interrupt != VM_NONE) {
        resume(machine, setup_of(machine)->interrupt);
    }
}

/* Leaves a chart that has its slot suspended at its top. */
static void rewind_chart(vm *machine, uint32_t number) {
    chart_state *const chart = chart_at(machine, number);
    vm_task *const task = &machine->tasks[number];
    const uint32_t pc = vm_start_of(machine, task);
    if (pc != VM_NONE) {
        vm_start(machine, task, pc);
    }
    cyrano_let_go_of_ports(machine, number);
    agenda_remove(machine, &chart->turn);
    set_condition(chart, CHART_SUSPENDED);
    chart->priority =
        (uint8_t)VM_RECORDS(machine->image, RECORD_CHART, chart_record)[number].priority;
}

static bool start(vm *machine, uint32_t number, uint32_t caller) {
    controller *const state = controller_of(machine);
    chart_state *const chart = chart_at(machine, number);
    if (chart->condition == CHART_RUNNING ||
        (chart->condition == CHART_STOPPED && state->slots_taken >= QUEUE_SLOTS)) {
        return false;
    }
    if (chart->condition == CHART_STOPPED) {
        state->slots_taken++;
    }
    chart->caller = (uint16_t)caller;
    rewind_chart(machine, number);
    if (number != setup_of(machine)->interrupt) {
        set_condition(chart, CHART_RUNNING);
        cyrano_rouse(machine, number);
        announce(machine, number, "started");
    } else if (state->interrupting_units > 0) {
        resume(machine, number);
    }
    return true;
}

void cyrano_halt_chart(vm *machine, uint32_t number, chart_condition condition) {
    chart_state *const chart = chart_at(machine, number);
    agenda_remove(machine, &chart->turn);
    set_condition(chart, condition);
    if (condition == CHART_STOPPED) {
        controller_of(machine)->slots_taken--;
        cyrano_let_go_of_ports(machine, number);
        vm_stop(&machine->tasks[number]);
    }
    announce(machine, number, condition == CHART_STOPPED ? "stopped" : "suspended");
}

void cyrano_finish_chart(vm *machine, uint32_t number) {
    controller *const state = controller_of(machine);
    if (number != setup_of(machine)->interrupt) {
        cyrano_halt_chart(machine, number, CHART_STOPPED);
        return;
    }
    rewind_chart(machine, number);
    if (state->interrupting_units > 0) {
        chart_state *const chart = chart_at(machine, number);
        set_condition(chart, CHART_RUNNING);
        agenda_put(machine, &state->charts, &chart->turn, vm_now(machine) + SLICE);
    } else {
        announce(machine, number, "suspended");
    }
}

void cyrano_power_up_charts(vm *machine) {
    const controller_record *const setup = setup_of(machine);
    agenda_begin(machine, &controller_of(machine)->charts);
    controller_of(machine)->streaking = NOBODY;
    for (uint32_t chart = 0; chart < vm_task_count(machine); chart++) {
        *chart_at(machine, chart) =
            (chart_state){.caller = NOBODY, .open_port = NO_PORT, .transfer_port = NO_PORT};
        vm_stop(&machine->tasks[chart]);
    }
    if (setup->interrupt != VM_NONE) {
        start(machine, setup->interrupt, NOBODY);
    }
    if (setup->powerup != VM_NONE) {
        start(machine, setup->powerup, NOBODY);
    }
}

/* ---- Services ---- */

static chart_condition condition_of(const vm *machine, uint32_t chart) {
    return chart == NOBODY ? CHART_STOPPED : chart_at(machine, chart)->condition;
}

static uint32_t caller_of(const vm *machine) {
    return chart_at(machine, running_chart(machine))->caller;
}

static vm_result stop(vm *machine, uint32_t chart) {
    if (chart == running_chart(machine)) {
        cyrano_halt_chart(machine, chart, CHART_STOPPED);
        return VM_LEAVE;
    }
    if (condition_of(machine, chart) != CHART_STOPPED) {
        chart_at(machine, chart)->wanted = CHART_STOPPED;
        cyrano_rouse(machine, chart);
    }
    return VM_NEXT;
}

static vm_result suspend(vm *machine, uint32_t chart, int32_t *status) {
    if (machine->task->phase == PHASE_SUSPENDED) {
        *status = vm_truth(true);
        return VM_NEXT;
    }
    *status = vm_truth(condition_of(machine, chart) == CHART_RUNNING);
    if (chart == running_chart(machine)) {
        cyrano_halt_chart(machine, chart, CHART_SUSPENDED);
        return vm_park(machine, PHASE_SUSPENDED, DETENT_NEVER);
    }
    if (*status != 0 && chart_at(machine, chart)->wanted == CHART_RUNNING) {
        chart_at(machine, chart)->wanted = CHART_SUSPENDED;
        cyrano_rouse(machine, chart);
    }
    return VM_NEXT;
}

CYRANO_SERVICE(start_chart) {
    INTEGER(1) = vm_truth(start(machine, arguments[0], running_chart(machine)));
    return VM_NEXT;
}

CYRANO_SERVICE(stop_chart) {
    return stop(machine, arguments[0]);
}

CYRANO_SERVICE(suspend_chart) {
    return suspend(machine, arguments[0], &INTEGER(1));
}

CYRANO_SERVICE(stop_culprit) {
    (void)arguments;
    return stop(machine, cyrano_top_error(machine).chart);
}

CYRANO_SERVICE(suspend_culprit) {
    return suspend(machine, cyrano_top_error(machine).chart, &INTEGER(0));
}

CYRANO_SERVICE(continue_chart) {
    INTEGER(1) = vm_truth(resume(machine, arguments[0]));
    return VM_NEXT;
}

CYRANO_SERVICE(continue_caller) {
    INTEGER(0) = vm_truth(caller_of(machine) != NOBODY && resume(machine, caller_of(machine)));
    return VM_NEXT;
}

/* The conditions are numbered as the manual's bits are. */
CYRANO_SERVICE(chart_status) {
    INTEGER(1) = (int32_t)condition_of(machine, arguments[0]);
    return VM_NEXT;
}

CYRANO_SERVICE(chart_is) {
    INTEGER(2) = vm_truth(condition_of(machine, arguments[1]) == arguments[0]);
    return VM_NEXT;
}

CYRANO_SERVICE(caller_is) {
    INTEGER(1) = vm_truth(condition_of(machine, caller_of(machine)) == arguments[0]);
    return VM_NEXT;
}

CYRANO_SERVICE(set_priority) {
    chart_at(machine, running_chart(machine))->priority =
        (uint8_t)clamp_integer(INTEGER(0), 1, UINT8_MAX);
    return VM_NEXT;
}

/* ---- The operator, whose changes take effect at once ---- */

static const char *act_start(vm *machine, uint32_t chart) {
    return condition_of(machine, chart) == CHART_RUNNING || start(machine, chart, NOBODY)
               ? NULL
               : "the task queue is full";
}

static const char *act_stop(vm *machine, uint32_t chart) {
    if (condition_of(machine, chart) != CHART_STOPPED) {
        cyrano_halt_chart(machine, chart, CHART_STOPPED);
    }
    return NULL;
}

static const char *act_suspend(vm *machine, uint32_t chart) {
    if (condition_of(machine, chart) != CHART_RUNNING) {
        return "that chart is not running";
    }
    const bool stopping = chart_at(machine, chart)->wanted == CHART_STOPPED;
    cyrano_halt_chart(machine, chart, stopping ? CHART_STOPPED : CHART_SUSPENDED);
    return NULL;
}

static const char *act_continue(vm *machine, uint32_t chart) {
    return resume(machine, chart) ? NULL : "that chart is not suspended";
}

const char *cyrano_act(vm *machine, const char *action) {
    static const struct {
        const char *verb;
        const char *(*act)(vm *machine, uint32_t chart);
    } actions[] = {{"start", act_start},
                   {"stop", act_stop},
                   {"suspend", act_suspend},
                   {"continue", act_continue}};
    for (size_t i = 0; i < VM_COUNT(actions); i++) {
        if (!words_take(&action, actions[i].verb)) {
            continue;
        }
        if (actions[i].act == act_start && words_ended(action)) {
            return NULL; /* POWERUP starts by itself */
        }
        const uint32_t chart = words_name_task(machine->image, action);
        return chart != VM_NONE ? actions[i].act(machine, chart) : "there is no such chart";
    }
    return "the actions are 'start CHART', 'stop CHART', 'suspend CHART' and 'continue CHART'";
}
