/* Time and turns. The family says who runs when; this file runs the turn.
 *
 * A turn happens at one instant, and lasts until the task has spent its quantum of work or waits.
 * A task that would only be given turn after turn is lent the credit for all of them at once. Time
 * catches up before anything can look at it, so lending is invisible.
 */
#include "vm/internal.h"

/* The host gets control back after so much work, or so many instructions if each unit of work
 * should take the whole of the code. */
enum { MOST_LENT_WORK = 1 << 22, MOST_LENT_INSTRUCTIONS = 1 << 29 };

void vm_start(vm *machine, vm_task *task, uint32_t pc) {
    *task = (vm_task){.wake = vm_now(machine), .pc = pc, .status = TASK_READY};
}

void vm_stop(vm_task *task) {
    task->status = TASK_STOPPED;
    task->wake = DETENT_NEVER;
    task->phase = 0;
    task->faulted = false;
}

void vm_stop_for_fault(vm_task *task) {
    vm_stop(task);
    task->faulted = true;
}

uint32_t vm_start_of(const vm *machine, const vm_task *task) {
    const detent_image *const image = machine->image;
    const uint32_t routine = image->tasks[vm_task_number(machine, task)].routine;
    return routine == VM_NONE ? VM_NONE : image->entries[image->routines[routine].first_entry].pc;
}

void vm_grant(vm *machine, vm_task *task, int32_t quantum, uint32_t slice) {
    const bool in_debt = task->status == TASK_READY && task->credit < 0;
    task->credit = quantum + (in_debt ? task->credit : 0);
    task->status = TASK_READY;
    machine->core->running = vm_task_number(machine, task);
    machine->core->quantum = quantum;
    machine->core->slice = slice;
}

void vm_settle(vm *machine) {
    vm_core *const core = machine->core;
    vm_task *const task = machine->task;
    const int32_t unused = task->credit > 0 ? (task->credit - 1) / core->quantum : 0;
    task->credit -= unused * core->quantum;
    core->now += (detent_time)(machine->lent_slices - (uint32_t)unused) * core->slice;
    machine->lent_slices = 0;
}

/* Lends every further slice that would begin before anything else happens. The world may answer an
 * output at once, so time must not run on past one. */
static bool lend(vm *machine, detent_time limit) {
    const vm_core *const core = machine->core;
    if (machine->task->status != TASK_READY || machine->has_spoken) {
        return false;
    }
    const detent_time room = vm_earlier(limit, machine->family->horizon(machine)) - 1 - core->now;
    if (room < core->slice) {
        return false;
    }
    machine->lent_slices = (uint32_t)room / core->slice;
    machine->task->credit += (int32_t)machine->lent_slices * core->quantum;
    return true;
}

static bool can_run(const vm_task *task) {
    return task->status == TASK_READY && task->credit > 0;
}

static void spend_credit(vm *machine) {
    while (can_run(machine->task)) {
        vm_interpret(machine);
    }
}

static void run_to_next_point(vm *machine) {
    vm_task *const task = machine->task;
    if (can_run(task)) {
        const int32_t withheld = task->credit - 1;
        task->credit = 1;
        vm_interpret(machine);
        task->credit += withheld;
    }
}

static void run_whole_turn(vm *machine, detent_time limit) {
    const vm_core *const core = machine->core;
    spend_credit(machine);
    if (machine->task->status == TASK_READY) {
        const uint32_t work = MOST_LENT_INSTRUCTIONS / machine->image->counts[SECTION_CODE];
        const detent_time most = (detent_time)((work < MOST_LENT_WORK ? work : MOST_LENT_WORK) /
                                               (uint32_t)core->quantum) *
                                 core->slice;
        limit = vm_earlier(limit, core->now + vm_earlier(most, UINT32_MAX));
    }
    while (lend(machine, limit)) {
        spend_credit(machine);
        if (machine->lent_slices > 0) {
            vm_settle(machine);
        }
    }
}

void vm_close_turn(vm *machine) {
    if (machine->core->running != VM_NONE) {
        machine->task = &machine->tasks[machine->core->running];
        machine->core->running = VM_NONE;
        machine->family->turn_over(machine);
        machine->task = NULL;
    }
}

static void run_open_turn(vm *machine, detent_time limit, detent_stride stride) {
    const detent_family *const family = machine->family;
    vm_task *const task = &machine->tasks[machine->core->running];
    machine->task = task;
    machine->stack = vm_stack_of(machine, task);
    if (family->swap != NULL) {
        family->swap(machine, true);
    }
    if (stride == DETENT_BY_POINT || machine->core->force_count > 0) {
        run_to_next_point(machine);
    } else {
        run_whole_turn(machine, limit);
    }
    if (family->swap != NULL) {
        family->swap(machine, false);
    }
    machine->task = NULL;
    if (!can_run(task)) {
        vm_close_turn(machine);
    }
}

detent_time detent_next_due(const detent_controller *controller) {
    if (controller == NULL || !vm_is_powered(controller)) {
        return DETENT_NEVER;
    }
    const vm_core *const core = controller->core;
    return core->running != VM_NONE ? core->now
                                    : vm_later(core->now, controller->family->due(controller));
}

bool detent_step(detent_controller *controller, detent_time limit, detent_stride stride) {
    if (controller == NULL) {
        return false;
    }
    vm_core *const core = controller->core;
    const detent_time due = detent_next_due(controller);
    limit = vm_earlier(limit, DETENT_LAST_TIME);
    if (due >= limit) {
        core->now = vm_later(core->now, limit);
        return false;
    }
    core->now = due;
    controller->has_spoken = false;
    if (core->running == VM_NONE) {
        controller->family->dispatch(controller);
    }
    if (core->running != VM_NONE) {
        run_open_turn(controller, limit, stride);
    }
    if (core->force_count > 0) {
        vm_apply_forces(controller);
    }
    return true;
}

static detent_status check_limit(const vm *machine, detent_time limit) {
    if (machine == NULL) {
        return DETENT_BAD_ARGUMENT;
    }
    return limit < vm_now(machine) || limit > DETENT_LAST_TIME ? DETENT_OUT_OF_RANGE : DETENT_OK;
}

detent_status detent_run_until(detent_controller *controller, detent_time limit) {
    const detent_status status = check_limit(controller, limit);
    while (status == DETENT_OK && detent_step(controller, limit, DETENT_BY_TURN)) {
    }
    return status;
}

detent_status detent_skip_until(detent_controller *controller, detent_time limit) {
    const detent_status status = check_limit(controller, limit);
    if (status == DETENT_OK) {
        vm_close_turn(controller);
        controller->core->now = limit;
    }
    return status;
}

bool detent_has_fault(const detent_controller *controller) {
    bool found = false;
    for (uint32_t i = 0; controller != NULL && i < controller->image->counts[SECTION_TASKS]; i++) {
        found |= controller->tasks[i].faulted && controller->tasks[i].status == TASK_STOPPED;
    }
    return found;
}

detent_time detent_now(const detent_controller *controller) {
    return controller != NULL ? vm_now(controller) : 0;
}

detent_activity detent_activity_of(const detent_controller *controller) {
    return controller != NULL && vm_is_powered(controller)
               ? controller->family->activity(controller)
               : DETENT_IDLE;
}
