/* Removes computations whose private result nothing reads: most of Version 4's flags, for one. */
#include "assembler/passes/passes.h"

/* Sets of private registers. Any past the 64th are left alone. */
typedef uint64_t register_set;

typedef struct liveness {
    ir_program *ir;
    register_set *bits;      /* for each register, its own bit or none */
    register_set *at_labels; /* what is live on arriving */
    register_set carried;
} liveness;

static register_set reads_of(const liveness *live, const ir_instruction *instruction) {
    register_set reads = 0;
    for (uint32_t field = 0; field < 3; field++) {
        if (vm_kind_is_read(kind_of(instruction, field))) {
            reads |= live->bits[instruction->operands[field]];
        }
    }
    if (instruction->opcode == OP_SERVICE) {
        const char *const signature = live->ir->services.items[instruction->operands[0]].signature;
        for (uint32_t i = 0; signature[i] != '\0'; i++) {
            reads |= vm_kind_is_read(signature[i]) ? live->bits[instruction->arguments[i]] : 0;
        }
    }
    if (instruction->opcode == OP_CALL || instruction->opcode == OP_RETURN) {
        reads |= live->carried;
    }
    return reads;
}

static bool is_dead(const liveness *live, const ir_instruction *instruction, register_set after) {
    const register_set result = is_pure(instruction) ? live->bits[instruction->operands[0]] : 0;
    return result != 0 && (after & result) == 0;
}

static register_set live_before(const liveness *live, const ir_instruction *instruction,
                                register_set after) {
    register_set before = falls_through(instruction) ? after : 0;
    /* One that may fail and go straight on might leave the old value. */
    if (vm_kind_is_result(kind_of(instruction, 0)) &&
        (!has_trait(instruction, CHECKED) || instruction->recovery != VM_NONE)) {
        before &= ~live->bits[instruction->operands[0]];
    }
    if (has_target(instruction)) {
        before |= live->at_labels[instruction->target];
    }
    if (instruction->recovery != VM_NONE) {
        before |= live->at_labels[instruction->recovery];
    }
    return before | reads_of(live, instruction);
}

/* One pass from the end to the start. Returns whether any label's set grew. */
static bool sweep(const liveness *live, bool deleting) {
    bool grew = false;
    register_set set = 0;
    for (uint32_t i = live->ir->code.count; i-- > 0;) {
        ir_instruction *const instruction = &live->ir->code.items[i];
        if (instruction->opcode == IR_LABEL) {
            grew |= (set & ~live->at_labels[instruction->target]) != 0;
            live->at_labels[instruction->target] |= set;
        } else if (!is_dead(live, instruction, set)) {
            set = live_before(live, instruction, set);
        } else if (deleting) {
            instruction->opcode = IR_DELETED;
        }
    }
    return grew;
}

void remove_dead_values(ir_program *ir) {
    /* A chain of backward jumps can need a sweep for each link. Past this, nothing is removed. */
    enum { MOST_SWEEPS = 64 };
    liveness live = {ir, ARENA_NEW(ir->memory, register_set, ir->registers.count),
                     ARENA_NEW(ir->memory, register_set, ir->label_count), 0};
    register_set next_bit = 1;
    for (uint32_t reg = 0; reg < ir->registers.count; reg++) {
        if (is_private(ir, reg)) {
            live.bits[reg] = next_bit;
            live.carried |= ir->registers.items[reg].storage == IR_CARRIED ? next_bit : 0;
            next_bit <<= 1;
        }
    }
    for (uint32_t sweeps = 0; sweeps < MOST_SWEEPS; sweeps++) {
        if (!sweep(&live, false)) {
            sweep(&live, true);
            compact(ir);
            return;
        }
    }
}
