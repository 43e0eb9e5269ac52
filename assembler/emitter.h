/* Turns the intermediate form into an image. Everything is numbered in an order that the image
 * itself shows, so that its disassembly gives the same bytes again. */
#ifndef ASSEMBLER_EMITTER_H
#define ASSEMBLER_EMITTER_H

#include "assembler/ir.h"

/* Returns false after reporting a limit that the program has passed. */
bool emit_image(ir_program *ir, bool strip, buffer *image);

/* ---- Between the emitter's files ---- */

/* Gives IR things their numbers in the image as they are first used. */
typedef struct numbering {
    uint32_t *numbers;      /* by IR number: the image's plus 1, or 0 for none yet */
    VECTOR(uint32_t) order; /* by the image's number: the IR's */
} numbering;

typedef struct emitter {
    ir_program *ir;
    bool strip;
    buffer sections[SECTION_COUNT];
    name_table names;
    numbering registers;
    numbering stores;
    numbering services;
} emitter;

#define EMIT_ROW(out, section, type, ...) \
    buffer_append((out)->ir->memory, &(out)->sections[section], &(type){__VA_ARGS__}, sizeof(type))

uint32_t emit_name(emitter *out, const char *name);

/* The image's number for an IR operand of this kind. */
uint32_t emit_operand(emitter *out, char kind, uint32_t operand);

/* The code, with its arguments, recoveries, routines, entries and lines. */
void emit_code(emitter *out);

#endif
