/* A block diagram while it is assembled. */
#ifndef ASSEMBLER_UMC800_DIAGRAM_H
#define ASSEMBLER_UMC800_DIAGRAM_H

#include "assembler/form_line.h"
#include "assembler/languages.h"
#include "assembler/umc800/types.h"

typedef struct wire {
    bool present;
    bool integer; /* what `from` holds */
    bool inverted;
    uint32_t from;       /* a register */
    struct block *block; /* whose pin that is, or NULL */
    const pin *pin;
} wire;

/* One value of a block. */
typedef struct slot {
    uint32_t reg;
    bool integer;
    bool edge;               /* an input that acts as it changes */
    bool feeds;              /* some input is wired from it */
    const form_field *given; /* or NULL */
    wire source;
} slot;

/* One step of an expression, in postfix order. */
typedef struct term {
    const struct operation *operation; /* NULL for a value */
    uint32_t reg;
} term;

typedef VECTOR(uint32_t) register_list;

typedef enum failure_kind { FAILED_SENSOR, FAILED_LOOP, FAILURE_KINDS } failure_kind;

enum { MOST_SWITCHED = 8 };

/* How a switch passes on one kind of failure. */
typedef struct failure_relay {
    register_list *behind; /* for each input, the flags of what can fail there */
    uint32_t flag;         /* a register, if it `fails` */
    bool fails;
    bool heard; /* by some block */
} failure_relay;

typedef struct block {
    const char *name;
    const pin_list *list; /* NULL if its line is wrong */
    const block_type *type;
    uint32_t number;
    bool fast;
    bool lags; /* it depends on a later block, as is known once it is lowered */
    uint32_t file;
    form_line form;
    const form_field *key; /* the type's own key, or NULL */
    slot *slots;
    uint32_t fault;        /* a register */
    uint32_t record;       /* its place among the blocks */
    uint32_t programmer;   /* its record as one */
    uint32_t target;       /* the register of the variable that it writes, or VM_NONE */
    struct block *partner; /* the loop that it tunes or the programmer that it follows, or NULL */
    VECTOR(term) expression;
    register_list failures; /* that make up its BAD input */
    failure_relay relays[FAILURE_KINDS];
} block;

typedef struct variable {
    const char *name;
    uint32_t index;
    uint32_t reg;
} variable;

/* The profiles, or the schedules. */
typedef struct library {
    const char *word;
    const char *type;
    VECTOR(float) values;
    location places[MOST_PROGRAMS + 1]; /* of each; line 0 if it is not declared */
    uint32_t declared;                  /* its stores, once a block needs them */
    uint32_t saved;
    bool has_stores;
} library;

typedef struct program_reading {
    library *into; /* NULL unless segments may follow */
    bool wrong;    /* its first line is, so its segments are passed over */
    location where;
    location last_ramp;
    uint32_t segments;
    uint32_t width; /* how many setpoints its first segment has */
} program_reading;

enum { MOST_NESTING = 32, SCRATCH_COUNT = MOST_NESTING + 3 };

typedef struct diagram {
    ir_program *ir;
    arena *memory;
    diagnostics *log;
    type_catalogue catalogue;
    VECTOR(block) blocks;
    VECTOR(variable) variables;
    VECTOR(form_line) recipes;
    name_table block_names;
    name_table variable_names;
    const char *numbered[UMC_LAST_BLOCK + 1]; /* the name that has each number, or NULL */
    const char *indexed[UMC_VARIABLE_COUNT];
    library libraries[2];
    program_reading program;
    bool config_declared;
    uint32_t scratch[SCRATCH_COUNT]; /* registers, each 0 until it is needed */
} diagram;

/* ---- The steps, in order ---- */

void umc_read_file(diagram *self, const source_file *files, uint32_t file); /* read.c */
void umc_read_recipes(diagram *self);
void umc_read_keys(diagram *self, block *each);          /* keys.c */
void umc_trace_failures(diagram *self);                  /* failures.c */
void umc_lay_out(diagram *self);                         /* layout.c */
void umc_lower(diagram *self, const source_file *files); /* lower.c */

/* ---- programs.c ---- */

void umc_begin_program(diagram *self, form_line *form, library *into);
void umc_read_segment(diagram *self, form_line *form, bool ramp);
void umc_end_program(diagram *self);

/* A programmer's setting, once it has loaded the program that its line names. */
float umc_setting_at_start(diagram *self, const block *each, uint32_t place);

static inline library *umc_library_of(diagram *self, const block_type *type) {
    return &self->libraries[type->channels > 1 ? 1 : 0];
}

/* ---- keys.c ---- */

/* Reads a value for a pin that is no input, or reports it and returns false. */
bool umc_read_value(diagram *self, const pin_row *row, const form_field *field, float *value);

/* A number, or `on` or `off`. */
bool umc_parse_constant(const char *text, float *value);

/* Each reports a name that it does not find, and returns NULL. */
block *umc_block_named(diagram *self, const char *name, location where);
const variable *umc_variable_named(diagram *self, const char *name, location where);

void umc_connect(slot *input, block *source, const pin *output);

/* ---- A block's values ---- */

/* The type must have that pin. The pins of one row have slots that follow one another. */
static inline slot *umc_slot(const block *each, const char *name) {
    return &each->slots[umc_find_pin(each->list, name)->slot];
}

static inline uint32_t umc_register(const block *each, const char *name) {
    return umc_slot(each, name)->reg;
}

static inline float umc_initial(const diagram *self, const slot *value) {
    const vm_cell cell = self->ir->registers.items[value->reg].initial;
    return value->integer ? (float)cell.integer : cell.real;
}

static inline void umc_set_initial(const diagram *self, const slot *value, float number) {
    self->ir->registers.items[value->reg].initial =
        value->integer ? (vm_cell){.integer = number != 0} : (vm_cell){.real = number};
}

/* ---- lower.c, for the blocks' own lowering ---- */

uint32_t umc_scratch(diagram *self, uint32_t which);

/* Turns `result` on or off as a comparison holds. */
void umc_emit_test(diagram *self, vm_opcode comparison, uint32_t result, uint32_t b, uint32_t c);

/* Emits an instruction that is passed over if the condition holds. */
void umc_emit_unless(diagram *self, ir_condition condition, vm_opcode opcode, uint32_t a,
                     uint32_t b, uint32_t c);

/* Ends a block that may fail: the code so far clears its status, and a jump to `failed` sets it to
 * the integer in the register `status` and, if `zeroing`, sets OUT to 0. */
void umc_emit_outcome(diagram *self, const block *each, uint32_t failed, uint32_t status,
                      bool zeroing);

/* result = a FUNCTION_ of one or two values, or a jump to `failed` if that is not real. */
void umc_emit_function(diagram *self, const block *each, uint32_t which, const uint32_t values[3],
                       uint32_t failed);

void umc_emit_service(diagram *self, const block *each, const char *name, uint32_t slots);

/* result = an RSW's position, from 1; or a jump to `none`. In lower_analog.c. */
void umc_emit_position(diagram *self, const block *each, uint32_t result, uint32_t none);

/* Sets a switch's flag. In failures.c. */
void umc_lower_relay(diagram *self, const block *each, const failure_relay *relay);

#endif
