/* The order of the passes, and their shared helpers. */
#include "assembler/passes/passes.h"

void run_passes(ir_program *ir, bool optimise) {
    charge_work(ir);
    if (optimise) {
        tidy_jumps(ir);
        propagate_values(ir);
        remove_dead_values(ir);
        tidy_jumps(ir);
        duplicate_tails(ir);
        tidy_jumps(ir);
        normalise(ir);
    }
    pin_entries(ir);
}

uint32_t *find_labels(const ir_program *ir) {
    uint32_t *const positions = ARENA_NEW(ir->memory, uint32_t, ir->label_count);
    for (uint32_t i = 0; i < ir->code.count; i++) {
        if (ir->code.items[i].opcode == IR_LABEL) {
            positions[ir->code.items[i].target] = i;
        }
    }
    return positions;
}

void compact(ir_program *ir) {
    uint32_t kept = 0;
    FOR_EACH (ir_instruction, instruction, ir->code) {
        if (instruction->opcode != IR_DELETED) {
            ir->code.items[kept++] = *instruction;
        }
    }
    ir->code.count = kept;
}
