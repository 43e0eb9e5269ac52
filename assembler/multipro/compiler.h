/* The Multipro front end: what its files share.
 *
 * The sources are read twice, first for directives, which hold for the whole instrument, and then
 * for programs. The instrument is laid out, and each program is lowered.
 */
#ifndef ASSEMBLER_MULTIPRO_COMPILER_H
#define ASSEMBLER_MULTIPRO_COMPILER_H

#include "assembler/form_line.h"
#include "assembler/languages.h"
#include "vm/multipro/network/records.h"

/* ---- Reading lines: words.c ---- */

typedef struct line_cursor {
    diagnostics *log;
    const text_file *file;
    uint32_t line;
    const char *at;
} line_cursor;

/* `text` is "" at the end of the line, or at a comment. */
typedef struct word {
    const char *text;
    location where;
} word;

word multipro_next_word(line_cursor *cursor);

/* Warns if what follows a step's data may be the rest of it, as in `1 700`. */
void multipro_check_comment(line_cursor *cursor);

/* Whether what follows an `x` makes it a number. */
bool multipro_is_hexadecimal(const char *digits);

/* ---- Programs ---- */

typedef enum condition { WHEN_ALWAYS, WHEN_LESS, WHEN_GREATER, WHEN_ZERO } condition;

typedef struct step {
    location where; /* of the opcode */
    bool present;   /* and not a NOP */
    uint8_t opcode; /* a logic_opcode, or a recipe's letter */
    /* Logic: an address or a condition, and an address or data. */
    uint32_t destination;
    int32_t source;
    bool source_is_parameter;
    /* Recipes: the data as written, which LIMIT reads by what comes before it. Once checked, its
     * value in counts or minutes, or the two sides of its point. */
    word data;
    bool from_sheet;
    int32_t value;
    int32_t fraction;
    int32_t digits; /* as the instrument shows the data, without its point */
} step;

typedef struct program {
    location where;
    step steps[MULTIPRO_END_STEP + 1]; /* from 1; the last is never present */
    uint32_t labels[MULTIPRO_END_STEP + 1];
    bool is_stepped; /* BASIC may hold it before any step, even a NOP */
} program;

enum { ROUTINE_NUMBERS = MULTIPRO_RECIPE_BASE + MULTIPRO_LAST_RECIPE + 1 };

/* ---- The instrument ---- */

typedef struct named_parameter {
    const char *name;
    uint32_t address; /* VM_NONE until it is settled */
    location where;   /* of the `.param` that gave it */
    word alias;       /* the parameter that it is another name for, if any */
} named_parameter;

typedef struct loop_setup {
    uint32_t variable;
    float band, reset, rate, low, high;
} loop_setup;

typedef struct output_setup {
    const form_field *source; /* NULL if the output is not used */
    float offset, range;
    bool scaled; /* the source gave them */
} output_setup;

enum { ANALOG_OUTPUTS = 2 };

typedef struct instrument_setup {
    bool autostart;
    uint32_t celsius;
    uint32_t probe_temperature; /* a multipro_variable, or VM_NONE */
    int64_t probe_factor;
    int64_t input_events[MULTIPRO_EVENTS / 16]; /* a bit for each that is an input */
    reading_record readings[VARIABLE_COUNT];
    loop_setup loops[MULTIPRO_LOOPS];
    output_setup outputs[ANALOG_OUTPUTS];
    bool is_networked; /* it has one of the directives that the next two come from */
    network_record network;
    int16_t redirection; /* the first value of that parameter */
    name_table given;    /* the directives seen so far */
} instrument_setup;

typedef struct multipro_compiler {
    ir_program *ir;
    VECTOR(named_parameter) parameters;
    name_table parameter_names;
    instrument_setup setup;
    program *programs[ROUTINE_NUMBERS];
    bool uses_database;
    struct basic_program *basic; /* or NULL */
    bool is_stepped;             /* BASIC has an SPB or an SSP */
    bool starts_basic;           /* a logic program has an RB */

    /* From the layout. */
    instrument_record instrument;
    loop_record loops[MULTIPRO_LOOPS];
    role_record roles[ROLE_COUNT];
    analog_output_record outputs[ANALOG_OUTPUTS];
    uint32_t output_count;
    uint32_t carbon_loop;      /* the one that C acts on */
    uint32_t temperature_loop; /* the one that H acts on, or VM_NONE for a slave controller */
    bool is_live[MULTIPRO_PARAMETERS]; /* the instrument must hear when it is written */
    uint32_t temporaries[3];
} multipro_compiler;

/* parameters.c */
void multipro_name_built_ins(multipro_compiler *compiler);
void multipro_read_param(multipro_compiler *compiler, line_cursor *cursor);

/* Gives a parameter one more built-in name, unless a `.param` has taken that name. */
void multipro_offer_name(multipro_compiler *compiler, const char *name, uint32_t address);
void multipro_settle_parameters(multipro_compiler *compiler);

/* The address of a built-in name; and of any name, or VM_NONE after reporting it. */
uint32_t multipro_address(const multipro_compiler *compiler, const char *name);
uint32_t multipro_find_parameter(const multipro_compiler *compiler, word name);

/* A register that holds the parameter: its own, or `temporary` once it has been loaded. */
uint32_t multipro_load(multipro_compiler *compiler, uint32_t address, uint32_t temporary);

/* The register to compute the parameter in; then what makes that its value. */
uint32_t multipro_target(const multipro_compiler *compiler, uint32_t address);
void multipro_commit(multipro_compiler *compiler, uint32_t address);

/* setup.c */
void multipro_default_setup(instrument_setup *setup);
void multipro_read_setup(multipro_compiler *compiler, form_line *form);

/* layout.c */
void multipro_lay_out(multipro_compiler *compiler);

/* network.c. These do nothing unless the instrument is networked. */
void multipro_name_network(multipro_compiler *compiler);
void multipro_lay_out_network(multipro_compiler *compiler);

static inline bool multipro_is_master(const multipro_compiler *compiler) {
    return compiler->setup.network.slaves > 0;
}

/* On a slave, a program's number may come to stand for another that the master has sent. */
static inline bool multipro_is_slave(const multipro_compiler *compiler) {
    return compiler->setup.network.is_slave != 0;
}

/* usage.c */
void multipro_mark_spare_points(const multipro_compiler *compiler);

/* programs.c */
void multipro_read_programs(multipro_compiler *compiler, const source_file *source);
const char *multipro_program_name(arena *memory, uint32_t routine);

/* The first step from `number` on that has code, or the end, which is also what 0 means. */
uint32_t multipro_real_step(const program *code, uint32_t number);

/* Places the step's label and entry, in the routine that was begun last. */
void multipro_begin_step(ir_program *ir, const program *code, uint32_t number);

/* Checks the recipe, and that its number is free. */
void multipro_add_recipe(multipro_compiler *compiler, uint32_t number, program *code);

/* read_logic.c, read_recipe.c and read_sheet.c. A step is what follows its number. */
void multipro_read_logic_step(multipro_compiler *compiler, line_cursor *cursor, step *result);
void multipro_read_recipe_step(multipro_compiler *compiler, line_cursor *cursor, step *result);
void multipro_read_recipe_cells(diagnostics *log, word letter, word mnemonic, word data,
                                step *result);
void multipro_check_recipe(multipro_compiler *compiler, program *code);
void multipro_read_sheet(multipro_compiler *compiler, const text_file *file);

/* logic.c and recipes.c */
void multipro_lower_logic(multipro_compiler *compiler, const program *code);
void multipro_lower_recipe(multipro_compiler *compiler, const program *code);

/* Whether logic goes to a step that only a service can find: of its own, or of any program. */
bool multipro_has_hidden_paths(const program *code, bool between_programs);

/* basic/lower.c. BASIC is lowered last, as it is the last routine. */
void multipro_read_basic(multipro_compiler *compiler, const source_file *source);
void multipro_lower_basic(multipro_compiler *compiler);

#endif
