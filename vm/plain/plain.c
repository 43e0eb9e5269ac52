/* The plain family, for assembly written by hand. Every task that has a routine starts at power-up
 * and gets a million commands a second. A fault stops its task. */
#include "vm/arguments.h"
#include "vm/common/digits.h"
#include "vm/common/words.h"
#include "vm/machine.h"

enum { SLICE = 100, QUANTUM = 100, WAITED = 1 };

/* ---- Services ---- */

static vm_result wait_milliseconds(vm *machine, const uint16_t *arguments) {
    if (machine->task->phase == WAITED) {
        return VM_NEXT;
    }
    return vm_park(machine, WAITED, vm_now(machine) + INTEGER(0) * VM_MILLISECOND);
}

static vm_result print_text(vm *machine, const uint16_t *arguments) {
    vm_transmit(machine, arguments[0], TEXT(1));
    return VM_NEXT;
}

static vm_result print_integer(vm *machine, const uint16_t *arguments) {
    char digits[DIGITS_MOST];
    const uint32_t length = digits_decimal(INTEGER(1), digits);
    vm_transmit(machine, arguments[0], (vm_text){digits, length});
    return VM_NEXT;
}

static vm_result note(vm *machine, const uint16_t *arguments) {
    vm_report(machine, machine->task, DETENT_EVENT_STEP, 0, TEXT(0));
    return VM_NEXT;
}

static const vm_service services[] = {
    {"wait", "i", wait_milliseconds},
    {"print", "os", print_text},
    {"print.i32", "oi", print_integer},
    {"note", "s", note},
};

static void read_state(const vm *machine, uint32_t task, detent_value *value) {
    vm_set_text(value, machine->tasks[task].status == TASK_STOPPED ? "stopped" : "running");
}

static const vm_member members[] = {{"state", DETENT_NAME, KIND_TASK, 0, read_state, NULL}};

/* ---- Scheduling: the task that has been due longest goes first ---- */

static vm_task *earliest_task(const vm *machine, const vm_task *except) {
    vm_task *earliest = NULL;
    for (vm_task *task = machine->tasks; task < machine->tasks + vm_task_count(machine); task++) {
        if (task != except && (earliest == NULL || task->wake < earliest->wake)) {
            earliest = task;
        }
    }
    return earliest;
}

/* Between turns no task is running, so this serves as `due` too. */
static detent_time horizon(const vm *machine) {
    const vm_task *const task = earliest_task(machine, machine->task);
    return task != NULL ? task->wake : DETENT_NEVER;
}

static void dispatch(vm *machine) {
    vm_task *const task = earliest_task(machine, NULL);
    if (task != NULL) {
        vm_grant(machine, task, QUANTUM, SLICE);
    }
}

static void turn_over(vm *machine) {
    machine->task->wake = vm_later(machine->task->wake, vm_now(machine) + SLICE);
}

static detent_activity activity(const vm *machine) {
    return horizon(machine) == DETENT_NEVER ? DETENT_IDLE : DETENT_RUNNING;
}

static bool start(vm *machine, vm_task *task) {
    const uint32_t pc = vm_start_of(machine, task);
    if (pc != VM_NONE) {
        vm_start(machine, task, pc);
    }
    return pc != VM_NONE;
}

static void power_up(vm *machine, detent_time outage) {
    (void)outage;
    for (uint32_t task = 0; task < vm_task_count(machine); task++) {
        start(machine, &machine->tasks[task]);
    }
}

static vm_result stop_on_fault(vm *machine, const vm_fault *fault) {
    if (image_recovery_of(machine->image, machine->task->pc) != VM_NONE) {
        return VM_FAILED; /* the program deals with it */
    }
    vm_report(machine, machine->task, DETENT_EVENT_FAULT, 0, vm_text_of(fault->message));
    vm_stop_for_fault(machine->task);
    return VM_LEAVE;
}

static const char *act(vm *machine, const char *action) {
    const bool starting = words_take(&action, "start");
    if (!starting && !words_take(&action, "stop")) {
        return "the actions are 'start TASK' and 'stop TASK'";
    }
    if (starting && words_ended(action)) {
        return NULL;
    }
    const uint32_t task = words_name_task(machine->image, action);
    if (task == VM_NONE) {
        return "there is no such task";
    }
    if (starting) {
        return start(machine, &machine->tasks[task]) ? NULL : "that task has no routine";
    }
    vm_stop(&machine->tasks[task]);
    return NULL;
}

const detent_family vm_plain_family = {
    .name = "plain",
    .services = services,
    .service_count = VM_COUNT(services),
    .members = members,
    .member_count = VM_COUNT(members),
    .power_up = power_up,
    .due = horizon,
    .dispatch = dispatch,
    .horizon = horizon,
    .turn_over = turn_over,
    .fault = stop_on_fault,
    .activity = activity,
    .act = act,
};

const detent_family *detent_plain_family(void) {
    return &vm_plain_family;
}
