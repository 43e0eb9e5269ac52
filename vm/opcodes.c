/* The operand kinds and traits of each opcode. */
#include "vm/opcodes.h"

#define TRAITS_VALUE COMPUTES
#define TRAITS_TEST BRANCHES
#define TRAITS_OTHER PLAIN
#define INFO(number, name, mnemonic, class, a, b, c, traits, meaning) \
    [number] = {{KIND_##a, KIND_##b, KIND_##c}, (traits) | TRAITS_##class},

/* NOLINTNEXTLINE(misc-redundant-expression): PLAIN | PLAIN */
const vm_opcode_info vm_opcode_infos[OP_COUNT] = {VM_OPCODES(INFO)};

bool vm_jump_distance(const vm_instruction *instruction, int32_t *distance) {
    const char *const kinds = vm_opcode_infos[instruction->opcode].operands;
    *distance = kinds[1] == KIND_FAR    ? (int32_t)vm_wide_operand(instruction)
                : kinds[2] == KIND_NEAR ? (int16_t)instruction->c
                                        : instruction->c;
    return kinds[1] == KIND_FAR || kinds[2] == KIND_NEAR || kinds[2] == KIND_AHEAD;
}
