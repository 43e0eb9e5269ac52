/* What the interpreter calls out for: services, outputs and failed instructions. */
#include "vm/arithmetic.h"
#include "vm/internal.h"

#include <float.h>

/* Brings the task's place and the time up to date, for whatever is about to look at them. */
static void step_out(vm *machine, const vm_instruction *instruction) {
    machine->task->pc = (uint32_t)(instruction - machine->image->code);
    if (machine->lent_slices > 0) {
        vm_settle(machine);
    }
}

const vm_instruction *vm_go_on(vm *machine, const vm_instruction *instruction, vm_result result) {
    if (result == VM_LEAVE) {
        machine->task->credit--; /* so that even a loop made of services alone gives way */
        return NULL;
    }
    machine->task->phase = 0;
    const vm_instruction *const code = machine->image->code;
    const uint32_t recovery =
        result == VM_FAILED ? image_recovery_of(machine->image, (uint32_t)(instruction - code))
                            : VM_NONE;
    return recovery != VM_NONE ? code + recovery : instruction + 1;
}

vm_result vm_call_own_service(vm *machine, const uint16_t *arguments) {
    const detent_image *const image = machine->image;
    const detent_service *const service = image->links[image->code[machine->task->pc].a].own;
    detent_value values[VM_MOST_OWN_ARGUMENTS];
    const char *const kinds = service->signature;
    for (uint32_t i = 0; kinds[i] != '\0'; i++) {
        if (kinds[i] == KIND_TEXT) {
            const vm_text text = vm_read_text(machine, arguments[i], 0);
            values[i] =
                (detent_value){.type = DETENT_TEXT, .text = text.bytes, .length = text.length};
        } else {
            const bool real = kinds[i] == KIND_REAL || kinds[i] == KIND_REAL_OUT;
            const vm_cell cell =
                vm_kind_is_read(kinds[i]) ? machine->registers[arguments[i]] : (vm_cell){0};
            values[i] = vm_value_of(real ? DETENT_FLOAT : DETENT_INT32, cell);
        }
    }
    if (!service->call(service->context, values)) {
        return VM_FAILED;
    }
    for (uint32_t i = 0; kinds[i] != '\0'; i++) {
        if (kinds[i] == KIND_INTEGER_OUT) {
            machine->registers[arguments[i]].integer = values[i].integer;
        } else if (kinds[i] == KIND_REAL_OUT) {
            machine->registers[arguments[i]].real = values[i].real;
        }
    }
    return VM_NEXT;
}

const vm_instruction *vm_output(vm *machine, const vm_instruction *instruction) {
    step_out(machine, instruction);
    vm_drive_point(machine, instruction->b, machine->registers[instruction->a]);
    return instruction + 1;
}

/* The result as floats give it, which is enough to tell its sign, or that it is no number. */
static float rough_result(vm_opcode opcode, float b, float c) {
    switch (opcode) {
    case OP_ADDC:
    case OP_ADD16C:
    case OP_FADDC:
        return b + c;
    case OP_SUBC:
    case OP_SUB16C:
    case OP_FSUBC:
        return b - c;
    case OP_MULC:
    case OP_MUL16C:
    case OP_FMULC:
    case OP_FMULN:
        return b * c;
    case OP_DIVC:
    case OP_DIV16:
    case OP_FDIVC:
    case OP_FDIVN:
        return b / c;
    case OP_ABSC:
        return fabsf(b);
    case OP_REMC:
        return 0;
    default:
        return b;
    }
}

static float input_as_float(const vm *machine, char kind, uint16_t operand) {
    if (kind == KIND_NONE) {
        return 0;
    }
    const vm_cell cell = machine->registers[operand];
    return kind == KIND_REAL ? cell.real : (float)cell.integer;
}

/* The handlers only notice that something went wrong. Finding out what is left until here. */
static void diagnose_arithmetic(const vm *machine, const vm_instruction *failed, vm_fault *fault) {
    const vm_opcode opcode = failed->opcode;
    const char *const kinds = vm_opcode_infos[opcode].operands;
    const float c = input_as_float(machine, kinds[2], failed->c);
    const float result = rough_result(opcode, input_as_float(machine, kinds[1], failed->b), c);
    const bool divides = opcode == OP_DIVC || opcode == OP_DIV16 || opcode == OP_REMC ||
                         opcode == OP_FDIVC || opcode == OP_FDIVN;
    const bool narrow = opcode == OP_DIV16 || (opcode >= OP_ADD16C && opcode <= OP_MUL16C);
    const int32_t most = narrow ? INT16_MAX : INT32_MAX;
    fault->kind = divides && c == 0 ? FAULT_DIVIDE_BY_ZERO
                  : isnan(result)   ? FAULT_NOT_A_NUMBER
                                    : FAULT_OVERFLOW;
    if (kinds[0] == KIND_REAL_OUT && vm_is_finite(result)) {
        fault->kind = FAULT_UNDERFLOW;
    } else if (kinds[0] == KIND_REAL_OUT) {
        fault->clipped.real = result > 0 ? FLT_MAX : result < 0 ? -FLT_MAX : 0;
    } else {
        fault->clipped.integer = result > 0 ? most : result < 0 ? -most - 1 : 0;
    }
}

const vm_instruction *vm_fail(vm *machine, const vm_instruction *instruction) {
    static const char *const messages[] = {
        [FAULT_OVERFLOW] = "overflow",
        [FAULT_DIVIDE_BY_ZERO] = "division by zero",
        [FAULT_NOT_A_NUMBER] = "not a number",
        [FAULT_BAD_INDEX] = "index out of range",
        [FAULT_CALL_DEPTH] = "calls nested too deep",
        [FAULT_UNDERFLOW] = "underflow",
    };
    vm_fault fault = {.kind = instruction->opcode == OP_CALL ? FAULT_CALL_DEPTH : FAULT_BAD_INDEX};
    if (vm_has_trait(instruction->opcode, COMPUTES) && instruction->opcode != OP_INDEX) {
        diagnose_arithmetic(machine, instruction, &fault);
    }
    if (vm_kind_is_result(vm_opcode_infos[instruction->opcode].operands[0])) {
        fault.destination = &machine->registers[instruction->a];
    }
    fault.message = messages[fault.kind];
    step_out(machine, instruction);
    return vm_go_on(machine, instruction, machine->family->fault(machine, &fault));
}
