/* Run-time errors: the ERROR tag, the event, and whether the CPU goes on. */
#include "vm/state_logic/cpu.h"

/* Whether this place failed in neither this scan nor the last. With more places failing at once
 * than are remembered, the rest are no news either. */
static bool is_news(cpu_state *cpu, uint32_t pc) {
    recent_error *free_slot = NULL;
    for (recent_error *error = cpu->errors; error < cpu->errors + SLG_RECENT_ERRORS; error++) {
        if (error->scan == 0 || cpu->scans - error->scan > 1) {
            free_slot = error;
        } else if (error->pc == pc) {
            error->scan = cpu->scans;
            return false;
        }
    }
    if (free_slot != NULL) {
        *free_slot = (recent_error){pc, cpu->scans};
    }
    return free_slot != NULL;
}

/* The task whose code the scan is in, moved to that very place; or NULL between tasks. */
static vm_task *blame(vm *machine, uint32_t pc) {
    const image_routine *const routine = image_place_of(machine->image, pc).routine;
    const size_t task = routine != NULL ? (size_t)(routine - machine->image->routines) : SIZE_MAX;
    if (task >= count_of(machine, SLG_TASK)) {
        return NULL;
    }
    machine->tasks[task].pc = pc;
    return &machine->tasks[task];
}

static void record(vm *machine, const char *function, const char *problem, bool always) {
    const uint32_t store = cpu_record(machine)->error;
    vm_write_text(machine, store, 0, 0, vm_text_of(function != NULL ? function : ""));
    vm_append_text(machine, store, 0, vm_text_of(function != NULL ? ": " : ""));
    vm_append_text(machine, store, 0, vm_text_of(problem));
    const uint32_t pc = machine->core->running != VM_NONE ? scan_task(machine)->pc : VM_NONE;
    if (is_news(cpu_of(machine), pc) || always) {
        vm_report(machine, blame(machine, pc), DETENT_EVENT_FAULT, 0,
                  vm_read_text(machine, store, 0));
    }
}

vm_result slg_fail_critically(vm *machine, const char *function, const char *problem) {
    record(machine, function, problem, true);
    return slg_halt(machine, true);
}

vm_result slg_fail(vm *machine, const char *function, const char *problem) {
    if (cpu_record(machine)->halts_on_error != 0) {
        return slg_fail_critically(machine, function, problem);
    }
    record(machine, function, problem, false);
    return VM_FAILED;
}

/* An overflow is clipped. After any other fault there is no result, and its term is abandoned. */
vm_result slg_fault(vm *machine, const vm_fault *fault) {
    const vm_opcode opcode = machine->image->code[machine->task->pc].opcode;
    const bool real = vm_opcode_infos[opcode].operands[0] == KIND_REAL_OUT;
    switch (fault->kind) {
    case FAULT_OVERFLOW:
        *fault->destination = fault->clipped;
        return slg_fail(machine, NULL, real ? "Floating Point Overflow" : "Integer Overflow") ==
                       VM_LEAVE
                   ? VM_LEAVE
                   : VM_NEXT;
    case FAULT_DIVIDE_BY_ZERO:
        /* If the term is a Perform, what was listed for it must not reach the next. */
        cpu_of(machine)->list_length = 0;
        return slg_fail(machine, NULL, "Divide by zero");
    case FAULT_NOT_A_NUMBER:
        return slg_fail(machine, NULL, "Not a number");
    default:
        return slg_fail_critically(machine, NULL, "Invalid State Logic CPU Instruction");
    }
}
