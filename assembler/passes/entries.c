/* Gives each entry a first instruction that bears its line and step, so that a task resting there
 * is seen at the same place however the code was optimised. */
#include "assembler/passes/passes.h"

/* Whether a task can be seen at this instruction for the instruction's own sake. */
static bool shows_its_place(const ir_instruction *instruction) {
    return has_trait(instruction, CHECKED) || instruction->opcode == OP_STOP ||
           instruction->opcode == OP_RETURN;
}

void pin_entries(ir_program *ir) {
    ir_code old = ir->code;
    ir->code = (ir_code){0};
    for (uint32_t i = 0; i < old.count; i++) {
        const ir_instruction *const entry = &old.items[i];
        VECTOR_PUSH(ir->memory, ir->code, *entry);
        if (entry->opcode != IR_ENTRY) {
            continue;
        }
        uint32_t next = i + 1;
        while (next < old.count && old.items[next].opcode == IR_LABEL) {
            next++;
        }
        ir_instruction *const first = next < old.count ? &old.items[next] : NULL;
        if (first == NULL || is_mark(first) ||
            (shows_its_place(first) &&
             (first->step != entry->step || first->line != entry->line))) {
            ir_locate(ir, entry->line, entry->step);
            ir_emit(ir, OP_NOP, 0, 0, 0);
        } else {
            first->line = entry->line;
            first->step = entry->step;
        }
    }
}
