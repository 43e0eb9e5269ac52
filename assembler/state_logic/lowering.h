/* What the stages that turn a sound project into instructions share. */
#ifndef ASSEMBLER_STATE_LOGIC_LOWERING_H
#define ASSEMBLER_STATE_LOGIC_LOWERING_H

#include "assembler/state_logic/project.h"

typedef struct lowering {
    project *project;
    ir_program *ir;
    slg_cpu cpu;
    VECTOR(slg_word) words;
    uint32_t temporaries_used; /* by the term being lowered */
    uint32_t abandon;          /* the label to go on at if a calculation has no result */
    const task *task;
    slg_state state;
    uint32_t timer_count; /* of all the states so far */
} lowering;

static inline uint32_t new_register(const lowering *self, bool retained, uint32_t initial) {
    return ir_add_register(self->ir, retained ? IR_RETAINED : IR_VISIBLE,
                           (vm_cell){.bits = initial});
}

static inline uint32_t mask_of(const symbol *point) {
    return 1U << point->number % SLG_WORD_BITS;
}

static inline const slg_word *word_of(const lowering *self, const symbol *point) {
    return &self->words.items[point->number / SLG_WORD_BITS];
}

/* layout.c: gives every name its home, record and tag; and then, once the code has made its own
 * registers, adds what describes the whole. */
void eclips_lay_out(lowering *self);
void eclips_finish_layout(lowering *self);

/* expressions.c */
void eclips_lower_assignment(lowering *self, const node *target, const node *value);
void eclips_lower_call(lowering *self, const char *service, const node *const *arguments);

/* Jumps to the label if the condition's truth is `sense`. */
void eclips_lower_branch(lowering *self, const node *condition, bool sense, uint32_t label);

#endif
