/* Prints docs/instructions.md from the table of opcodes. */
#include "vm/opcodes.h"

#include <stdio.h>
#include <stdlib.h>

#define ROW(number, name, mnemonic, class, a, b, c, traits, meaning) {mnemonic, meaning},
static const struct {
    const char *mnemonic;
    const char *meaning;
} rows[] = {VM_OPCODES(ROW)};

static const char *const kind_words[128] = {
    [KIND_INTEGER] = "integer",    [KIND_REAL] = "float",       [KIND_INTEGER_OUT] = "→integer",
    [KIND_REAL_OUT] = "→float",    [KIND_COUNTER] = "→integer", [KIND_NUMBER] = "count",
    [KIND_WORK] = "work",          [KIND_AHEAD] = "label",      [KIND_NEAR] = "label",
    [KIND_FAR] = "label",          [KIND_SERVICE] = "service",  [KIND_ARGUMENTS] = "arguments",
    [KIND_POINT] = "point",        [KIND_BYTES] = "u8 table",   [KIND_HALVES] = "i16 table",
    [KIND_INTEGERS] = "i32 table", [KIND_REALS] = "f32 table"};

int main(void) {
    puts(
        "# Instruction set\n\n"
        "Generated from `vm/opcodes.h` by `make docs`. [Assembly](assembly.md) says how to write "
        "these,\nand [the image format](image-format.md) how they are encoded.\n\n"
        "- The operands are a, b and c, in order. An integer or a float is a register or a "
        "constant; →\n  marks a register that is written.\n"
        "- A 16-bit integer lies in its register sign-extended. Floats are IEEE 754 single "
        "precision.\n"
        "- A mnemonic that ends in `!` is checked. When it fails it stores nothing, and its family "
        "decides\n  whether to go on, clip the result or stop the task.\n"
        "- Only an instruction that charges work can jump backward.\n\n"
        "| opcode | mnemonic | operands | meaning |\n| --- | --- | --- | --- |");
    for (uint32_t opcode = 0; opcode < OP_COUNT; opcode++) {
        const char *separator = "";
        printf("| %u | `%s` | ", opcode, rows[opcode].mnemonic);
        for (uint32_t field = 0; field < 3; field++) {
            const char *const word = kind_words[(uint8_t)vm_opcode_infos[opcode].operands[field]];
            if (word != NULL) {
                printf("%s%s", separator, word);
                separator = ", ";
            }
        }
        printf(" | %s |\n", rows[opcode].meaning);
    }
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
