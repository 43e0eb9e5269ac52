/* The passes over the intermediate form, and what they share. None changes anything that a program
 * or a script can see: visible registers, services, faults, work and resting places all stay. */
#ifndef ASSEMBLER_PASSES_PASSES_H
#define ASSEMBLER_PASSES_PASSES_H

#include "assembler/ir.h"

/* Readies a front end's code for the emitter. */
void run_passes(ir_program *ir, bool optimise);

/* Always run. */
void charge_work(ir_program *ir);
void pin_entries(ir_program *ir);

/* The optimiser. */
void tidy_jumps(ir_program *ir);
void duplicate_tails(ir_program *ir);
void propagate_values(ir_program *ir);
void remove_dead_values(ir_program *ir);
void normalise(ir_program *ir);

/* ---- Shared ---- */

static inline bool is_mark(const ir_instruction *instruction) {
    return instruction->opcode >= OP_COUNT;
}

static inline bool has_trait(const ir_instruction *instruction, vm_trait trait) {
    return !is_mark(instruction) && vm_has_trait(instruction->opcode, trait);
}

/* The vm_kind of operand 0, 1 or 2. */
static inline char kind_of(const ir_instruction *instruction, uint32_t field) {
    return (char)(is_mark(instruction) ? KIND_NONE
                                       : vm_opcode_infos[instruction->opcode].operands[field]);
}

static inline bool falls_through(const ir_instruction *instruction) {
    return !has_trait(instruction, ENDS) || instruction->in_table;
}

static inline bool spends(const ir_instruction *instruction) {
    return kind_of(instruction, 0) == KIND_WORK || kind_of(instruction, 1) == KIND_WORK;
}

static inline bool has_target(const ir_instruction *instruction) {
    return !is_mark(instruction) && instruction->target != VM_NONE;
}

/* It does nothing but give operand 0 a value. */
static inline bool is_pure(const ir_instruction *instruction) {
    return has_trait(instruction, COMPUTES) && !has_trait(instruction, CHECKED);
}

static inline bool is_private(const ir_program *ir, uint32_t reg) {
    const ir_storage storage = ir->registers.items[reg].storage;
    return storage == IR_TEMPORARY || storage == IR_CARRIED;
}

static inline ir_condition condition_of(const ir_instruction *branch) {
    return (ir_condition){branch->opcode, branch->operands[0], branch->operands[1]};
}

static inline void set_condition(ir_instruction *branch, ir_condition condition) {
    branch->opcode = (uint8_t)condition.opcode;
    branch->operands[0] = condition.a;
    branch->operands[1] = condition.b;
}

/* For each label, the index of its mark in the code. */
uint32_t *find_labels(const ir_program *ir);

/* Closes the gaps left by IR_DELETED. */
void compact(ir_program *ir);

#endif
