/* Turning a BASIC program into instructions: what the files that do it share. */
#ifndef ASSEMBLER_MULTIPRO_BASIC_LOWERING_H
#define ASSEMBLER_MULTIPRO_BASIC_LOWERING_H

#include "assembler/multipro/basic/syntax.h"
#include "assembler/multipro/compiler.h"

enum { IMPLICIT_EXTENT = 11 };

/* The registers that code reads an array's shape from are constants if the source settles it. */
typedef struct array_layout {
    uint32_t record;
    bool is_fixed;
    array_record operands;
    /* For the terminal, which fixes no array: the shape that would have been, or 0 rows. */
    uint32_t usual_rows;
    uint32_t usual_columns;
} array_layout;

/* Registers or stores for the parts of one statement, taken and given back like a stack. */
typedef VECTOR(uint32_t) scratch_pool;

typedef struct basic_lowering {
    multipro_compiler *compiler;
    ir_program *ir;
    basic_program *code;

    /* From the layout. */
    basic_record program;
    uint32_t numbers[BASIC_NAMES]; /* registers */
    uint32_t number_records[BASIC_NAMES];
    uint32_t strings[BASIC_NAMES]; /* stores */
    array_layout arrays[BASIC_NAMES];
    uint32_t memories[MEMORY_COUNT]; /* VM_NONE until one is needed */

    const statement *now;
    scratch_pool lasting; /* registers for a statement that may wait, even through a power cut */
    scratch_pool texts;
    uint32_t lasting_made;
    uint32_t texts_made;
    uint32_t registers_taken;
    uint32_t texts_taken;

    /* FN is written out where it is used. */
    const uint32_t *parameters;
    bool expanding[BASIC_NAMES];
    uint32_t depth;
    uint32_t nodes; /* lowered so far, within functions */
    bool gave_up;
} basic_lowering;

/* layout.c */
void basic_lay_out(basic_lowering *at);
uint32_t basic_add_string(basic_lowering *at);

/* Gives a retained register or store that is no variable a tag, since state is saved by name. */
void basic_keep(const basic_lowering *at, const char *name, tag_home home, uint32_t target);
uint32_t basic_memory_store(basic_lowering *at, basic_memory which);

/* terminal.c */
void basic_use_everything(multipro_compiler *compiler);
void basic_lay_out_terminal(basic_lowering *at);
void basic_begin_immediate(basic_lowering *at);

/* values.c */
void basic_add_lasting_register(basic_lowering *at);
void basic_add_working_text(basic_lowering *at);

/* The register or store that holds the value; a scratch one is taken until the statement ends. */
uint32_t basic_lower_value(basic_lowering *at, const node *value);
void basic_lower_action(basic_lowering *at, const node *action);
uint32_t basic_take_register(basic_lowering *at);

/* Jumps forward if the condition is `when`. */
void basic_lower_branch(basic_lowering *at, const node *test, bool when, uint32_t label);

/* Makes this a place within the statement where the task can rest. */
void basic_add_entry(basic_lowering *at);

#endif
