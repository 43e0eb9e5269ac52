/* A recipe's step while it is lowered. An inquiry leaves its answer in the flags register for B. A
 * LIMIT is folded into the step before it, and is itself a NOP. */
#ifndef ASSEMBLER_MULTIPRO_RECIPE_LOWERING_H
#define ASSEMBLER_MULTIPRO_RECIPE_LOWERING_H

#include "assembler/multipro/compiler.h"

typedef struct lowering {
    multipro_compiler *compiler;
    ir_program *ir;
    const program *code;
    uint32_t number;
    const step *now;
    const step *limit; /* the next step, if it is an L; or NULL */
    bool limit_used;
    uint32_t answer;
} lowering;

static inline const char *time_text(const lowering *at, int32_t minutes) {
    return arena_format(at->ir->memory, "%d:%02d", minutes / 60, minutes % 60);
}

static inline const char *limit_text(const lowering *at, const char *lead) {
    return at->limit == NULL
               ? ""
               : arena_format(at->ir->memory, "%s up to %s", lead, time_text(at, at->limit->value));
}

static inline uint32_t constant(const lowering *at, int32_t value) {
    return ir_integer(at->ir, value);
}

static inline uint32_t take_limit(lowering *at) {
    at->limit_used = true;
    return constant(at, at->limit != NULL ? at->limit->value * 60 : 0);
}

static inline uint32_t named(const lowering *at, const char *name) {
    return multipro_address(at->compiler, name);
}

static inline uint32_t load(const lowering *at, uint32_t address) {
    return multipro_load(at->compiler, address, at->compiler->temporaries[0]);
}

static inline void assign(const lowering *at, uint32_t address, int32_t value) {
    ir_emit(at->ir, OP_MOVE, multipro_target(at->compiler, address), constant(at, value), 0);
    multipro_commit(at->compiler, address);
}

/* recipes.c: each step says what it does, for the timeline. */
void recipe_announce(const lowering *at, const char *format, ...) PRINTF_LIKE(2, 3);

/* recipe_process.c */
void recipe_lower_process_step(lowering *at);

#endif
