/* The analog and fast-logic cycles. Each tick runs every task from its start, at one instant; the
 * code itself passes over the analog blocks unless their cycle is due. */
#include "vm/umc800/controller.h"

#include <string.h>

#define TICK (DETENT_SECOND / TICKS_A_SECOND)

/* A diagram has no loops and is charged nothing; only other code can use up the quantum. */
enum { QUANTUM = 4096, LONGEST_STEP = 60 * TICKS_A_MINUTE };

/* ---- Starting and stopping ---- */

static void await_cycle(vm *machine, vm_task *task) {
    const uint32_t pc = vm_start_of(machine, task);
    vm_stop(task);
    if (pc != VM_NONE) {
        vm_start(machine, task, pc);
        task->status = TASK_WAITING;
        task->wake = umc_state_of(machine)->next_cycle;
    }
}

static void start_cycles(vm *machine, bool fresh) {
    umc_state *const state = umc_state_of(machine);
    state->epoch = vm_now(machine);
    state->next_cycle = state->epoch;
    state->next_task = vm_task_count(machine);
    state->resumed = !fresh;
    for (uint32_t task = 0; task < vm_task_count(machine); task++) {
        await_cycle(machine, &machine->tasks[task]);
    }
    state->cycles[0] = (umc_cycle){.ticks = ANALOG_TICKS};
    state->cycles[1] = (umc_cycle){.ticks = 1};
    for (uint32_t i = 0; i < vm_record_count(machine->image, UMC_RECORD_PROGRAMMER); i++) {
        umc_start_programmer(machine, i, fresh);
    }
}

/* The system blocks do not run in program mode, so they are told of it. */
static void show_program_mode(vm *machine, const umc_block_record *block) {
    for (uint32_t index = INDEX_RUN_MODE; index <= INDEX_PROGRAM_MODE; index++) {
        const umc_parameter_record *const pin =
            umc_find_parameter(machine, umc_address(block->number, UMC_DYNAMIC, index));
        if (pin != NULL) {
            machine->registers[pin->value].integer = index == INDEX_PROGRAM_MODE;
        }
    }
}

static void enter_program_mode(vm *machine) {
    for (uint32_t task = 0; task < vm_task_count(machine); task++) {
        vm_stop(&machine->tasks[task]);
    }
    for (uint32_t point = 0; point < machine->image->counts[SECTION_POINTS]; point++) {
        vm_drive_point(machine, point, (vm_cell){0});
        vm_abandon_point(machine, point, true);
    }
    for (uint32_t i = 0; i < umc_block_count(machine); i++) {
        if (umc_block_at(machine, i)->kind == BLOCK_SYSTEM) {
            show_program_mode(machine, umc_block_at(machine, i));
        }
    }
}

void umc_power_up(vm *machine, detent_time outage) {
    if (outage >= 0) {
        umc_reset_unwired_inputs(machine);
    }
    umc_state_of(machine)->outage = outage;
    for (uint32_t port = 0; port < machine->image->counts[SECTION_PORTS]; port++) {
        memset(vm_record_state(machine, UMC_RECORD_PORT, port), 0, sizeof(umc_port_state));
    }
    start_cycles(machine, outage < 0);
    if (umc_state_of(machine)->stopped) {
        enter_program_mode(machine);
    }
}

/* Run mode begins as after an outage: only what is retained is as it was. */
void umc_set_running(vm *machine, bool running) {
    umc_state_of(machine)->stopped = !running;
    vm_report(machine, NULL, DETENT_EVENT_STATE, 0,
              vm_text_of(running ? "run mode" : "program mode"));
    if (running) {
        vm_reset_registers(machine);
        start_cycles(machine, false);
    } else {
        enter_program_mode(machine);
    }
}

/* Its one slot is on in the block's first cycle after an outage. */
void umc_run_resuming(const umc_block *self) {
    const umc_state *const state = umc_state_of(self->machine);
    put_on(self, 0, state->resumed && state->cycles[self->setup->fast].runs == 1);
}

/* ---- A cycle ---- */

/* A cycle that comes late is told how long it has been, and what it missed is not made up. */
static void time_cycle(umc_cycle *cycle, int64_t tick) {
    if (cycle->runs > 0) {
        cycle->ticks = (int32_t)vm_earlier(tick - cycle->tick, LONGEST_STEP);
    }
    cycle->tick = tick;
    cycle->runs = cycle->runs > 0 ? 2 : 1;
}

static void begin_cycle(vm *machine) {
    umc_state *const state = umc_state_of(machine);
    const umc_cycle_record *const setup = vm_record(machine->image, UMC_RECORD_CYCLE, 0);
    const int64_t tick = (vm_now(machine) - state->epoch) / TICK;
    const int64_t analog_tick = tick - tick % ANALOG_TICKS;
    const bool analog = state->cycles[0].runs == 0 || analog_tick > state->cycles[0].tick;
    if (analog) {
        time_cycle(&state->cycles[0], tick);
    }
    time_cycle(&state->cycles[1], tick);
    machine->registers[setup->analog_due].integer = analog;
    state->next_cycle =
        state->epoch + (setup->has_fast != 0 ? tick + 1 : analog_tick + ANALOG_TICKS) * TICK;
    state->next_task = 0;
    if (state->forced_count + machine->core->force_count > 0) {
        umc_reset_released_inputs(machine);
    }
}

detent_time umc_due(const vm *machine) {
    const umc_state *const state = umc_state_of(machine);
    if (state->stopped || vm_task_count(machine) == 0) {
        return DETENT_NEVER;
    }
    return state->next_task < vm_task_count(machine) ? vm_now(machine) : state->next_cycle;
}

void umc_dispatch(vm *machine) {
    umc_state *const state = umc_state_of(machine);
    if (state->next_task >= vm_task_count(machine)) {
        begin_cycle(machine);
    }
    vm_task *const task = &machine->tasks[state->next_task];
    if (task->status == TASK_STOPPED) {
        state->next_task++;
    } else {
        vm_grant(machine, task, QUANTUM, TICK);
    }
}

/* A turn that was closed from outside, with credit left, goes on at the next dispatch. */
void umc_turn_over(vm *machine) {
    vm_task *const task = machine->task;
    if (task->status == TASK_STOPPED) {
        await_cycle(machine, task);
    } else if (task->credit <= 0) {
        vm_report(machine, task, DETENT_EVENT_FAULT, 0, vm_text_of("the cycle does not end"));
        vm_stop_for_fault(task);
    } else {
        return;
    }
    umc_state_of(machine)->next_task++;
}
