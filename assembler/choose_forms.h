/* Picks each instruction's form. The choice depends on the final code alone, so the disassembler
 * can tell where an image differs from it. */
#ifndef ASSEMBLER_CHOOSE_FORMS_H
#define ASSEMBLER_CHOOSE_FORMS_H

#include "support/arena.h"
#include "vm/image.h"

typedef struct code_view {
    const vm_instruction *code;
    uint32_t length;
    const image_entry *entries;
    uint32_t entry_count;
    const image_recovery *recoveries;
    uint32_t recovery_count;
} code_view;

/* A form for each instruction. The forms in the code make no difference. */
const uint16_t *choose_forms(arena *memory, const code_view *view);

#endif
