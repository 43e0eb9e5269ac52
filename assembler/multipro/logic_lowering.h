/* A step of logic while it is lowered, and its operands. The flags are the sign of one register,
 * which the optimiser removes wherever nothing reads it. */
#ifndef ASSEMBLER_MULTIPRO_LOGIC_LOWERING_H
#define ASSEMBLER_MULTIPRO_LOGIC_LOWERING_H

#include "assembler/multipro/compiler.h"
#include "assembler/multipro/logic.h"

typedef struct lowering {
    multipro_compiler *compiler;
    ir_program *ir;
    const program *code;
    uint32_t number;
    const step *now;
    uint32_t flags;
    uint32_t past; /* the label after this step */
    bool warns;    /* only one of a step's two copies does */
} lowering;

static inline uint32_t constant(const lowering *at, int32_t value) {
    return ir_integer(at->ir, value);
}

static inline uint32_t destination(const lowering *at) {
    return multipro_load(at->compiler, at->now->destination, at->compiler->temporaries[0]);
}

static inline uint32_t source(const lowering *at) {
    return at->now->source_is_parameter ? multipro_load(at->compiler, (uint32_t)at->now->source,
                                                        at->compiler->temporaries[1])
                                        : constant(at, at->now->source);
}

static inline uint32_t target(const lowering *at) {
    return multipro_target(at->compiler, at->now->destination);
}

static inline void commit(const lowering *at) {
    multipro_commit(at->compiler, at->now->destination);
}

/* logic_data.c */
void logic_lower_data_step(const lowering *at);

#endif
