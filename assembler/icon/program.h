/* An ICON program as it has been read, and what the files of its front end call in one another. */
#ifndef ASSEMBLER_ICON_PROGRAM_H
#define ASSEMBLER_ICON_PROGRAM_H

#include "assembler/form_line.h"
#include "assembler/icon/instructions.h"
#include "assembler/ir.h"
#include "vm/icon/records.h"

enum {
    ICON_MOST_NESTING = 64, /* of parentheses */
    ICON_FILES = 4,         /* of each kind */
    ICON_LONGEST_TITLE = 64 /* of a module, a point or a column, in bytes */
};

/* ---- Variables and expressions ---- */

typedef struct variable {
    const char *tag;
    uint32_t size;
    bool is_array; /* it lies in a table, and not in a register */
    bool headline;
    bool is_error; /* of a Pid */
    uint32_t home;
} variable;

/* Zero is Null. */
typedef struct reference {
    uint32_t variable; /* counted from 1 */
    uint32_t element;
} reference;

/* An expression is these in postfix order. One with no operation is a variable, or else a number.
 */
typedef struct term {
    const operation *operation;
    bool is_function;
    reference place;
    float number;
} term;

typedef struct assignment {
    uint32_t line;
    reference target;
    VECTOR(term) terms;
} assignment;

/* ---- Instructions ---- */

/* What a parameter or a cell was given. A choice is its number in the list. */
typedef struct setting {
    reference place;
    float number;
    const char *text; /* as it was written; NULL if it was left out */
} setting;

struct icon_statement {
    const instruction_kind *kind;
    location where;
    uint32_t loop;
    setting *settings; /* one for each parameter */
    VECTOR(setting) cells;
    uint32_t row_count;
    VECTOR(assignment) assignments;
    bool broken; /* an error has been reported */
    bool disabled;
    /* Of an If or an Elseif, by their places in the loop: the next Elseif or Endif, and the Endif.
     */
    uint32_t alternative;
    uint32_t end;
};

typedef struct loop {
    location where; /* its line is 0 if there is no such loop */
    detent_time interval;
    VECTOR(statement) instructions;
} loop;

/* ---- The world outside ---- */

typedef struct port_use {
    location claimed; /* its line is 0 if the port is free */
    icon_line_role role;
    uint32_t unit;
    uint32_t line;      /* these two are counted from 1, and 0 until they are needed */
    uint32_t registers; /* a slave's */
} port_use;

typedef struct history_file {
    location where; /* of its declaration, if it has one */
    detent_time interval;
    uint32_t columns; /* 0 for all of the array */
    VECTOR(const char *) titles;
    bool opened; /* and then it has these */
    uint32_t port;
    uint32_t heading;
    uint32_t heading_columns;
    uint32_t heading_sent;
} history_file;

struct icon_program {
    ir_program *ir;
    arena *memory;
    diagnostics *log;
    loop loops[ICON_LOOPS];
    VECTOR(variable) variables; /* the first is !System */
    name_table variable_names;
    port_use serial[ICON_SERIAL_PORTS];
    port_use ethernet;
    name_table peers; /* from a Modbus TCP device's address to its line */
    history_file event_files[ICON_FILES];
    history_file periodic_files[ICON_FILES];
    uint8_t *taken_bits[2]; /* of the I/O port space, by inputs and by outputs */
    uint32_t headlines;

    /* While reading. */
    uint32_t loop;
    const char *module;
    VECTOR(location) modules;
    name_table module_names;

    /* While lowering. */
    uint32_t task;
    uint32_t steps;
    uint32_t alarms;          /* that have been given a code */
    VECTOR(uint32_t) keepers; /* temporaries that outlast a wait, or that a service may leave */
};

/* ---- read.c ---- */

void icon_read(program *self, const text_file *file);

/* ---- declarations.c ---- */

void icon_declare_port(program *self, form_line *form);
void icon_declare_input(program *self, form_line *form);
void icon_declare_output(program *self, form_line *form);

/* Returns the file to which any rows belong, or NULL after an error. */
history_file *icon_declare_file(program *self, form_line *form);
void icon_add_title(program *self, history_file *file, form_line *form);

/* Reports a field that is missing, or unfit to name `what`, and then returns NULL. */
const char *icon_read_title(program *self, const form_line *form, const form_field *field,
                            const char *what);

/* ---- settings.c ---- */

void icon_read_settings(program *self, statement *filled, form_line *form);
void icon_read_row(program *self, statement *filled, form_line *form);

/* A duration, or DD:HH:MM:SS. As with form_integer, NULL is no error. */
bool icon_read_interval(program *self, const form_field *field, detent_time *interval);

/* Sizes its arrays, finds whether it is disabled, and calls its own check. */
void icon_check(program *self, statement *checked);

/* The key must be one of the instruction's. */
const setting *icon_setting(const statement *owner, const char *key);
const setting *icon_cell(const statement *owner, uint32_t row, uint32_t column);

static inline uint32_t icon_whole(const statement *owner, const char *key) {
    return (uint32_t)icon_setting(owner, key)->number;
}

static inline bool icon_is_null(const statement *owner, const char *key) {
    return icon_setting(owner, key)->place.variable == 0;
}

/* Reports an error on the instruction's first line, after its name. */
void icon_refuse(program *self, const statement *owner, const char *format, ...) PRINTF_LIKE(3, 4);

/* ---- variables.c ---- */

void icon_begin_variables(program *self);

/* Reads a name and its subscript, or Null, and moves `*at` past them. Returns NULL, or what is
 * wrong. */
const char *icon_read_reference(program *self, const char **at, reference *place);

static inline variable *icon_variable(const program *self, reference place) {
    return &self->variables.items[place.variable - 1];
}

/* Gives the array that a parameter names so many elements from there on, unless it is Null. */
void icon_size_array(program *self, const statement *owner, const char *key, uint64_t count);

/* The first few that are offered become headlines. */
bool icon_admit_headline(program *self);

/* Gives each its register or table, and its tag. */
void icon_house_variables(program *self);

/* The register that holds a variable: its own, or `spare` once an element is loaded there. */
uint32_t icon_load(program *self, reference place, uint32_t spare);
void icon_store(program *self, reference place, uint32_t value);

uint32_t icon_keeper(program *self, uint32_t index);

/* ---- controls.c ---- */

/* Where a Pid's error is `a - b`, adds the tags that name its measurement and its setpoint. */
void icon_name_controls(program *self);

/* ---- expressions.c and operations.c ---- */

/* Reads `variable = expression` from `at`, which points into that line of the file. */
void icon_read_assignment(program *self, statement *owner, const text_file *file, uint32_t line,
                          const char *at);

void icon_lower_expressions(program *self, const statement *lowered);

/* Lowers them too, and goes to `label` if the last gives 0. */
void icon_lower_condition(program *self, const statement *lowered, uint32_t label);

/* ---- calls.c ---- */

enum { MOST_ARGUMENTS = 20 };

typedef struct staged {
    reference place;
    uint32_t reg;
    bool written;
} staged;

/* A call of a service, whose arguments are added in order. */
typedef struct call {
    program *program;
    const statement *owner;
    const char *service;
    const char *signature;
    uint32_t count;
    uint32_t arguments[MOST_ARGUMENTS];
    uint32_t staged_count;
    staged staged[MOST_ARGUMENTS]; /* elements of arrays, which pass through registers */
} call;

call icon_begin_call(program *self, const statement *owner, const char *service);
void icon_pass(call *self, uint32_t argument);
void icon_pass_whole(call *self, uint32_t number);
void icon_pass_table(call *self, uint32_t table, uint32_t first);
void icon_pass_period(call *self, detent_time period);

/* One parameter, or those from `first` to `last`, in the form that the signature asks for. */
void icon_pass_setting(call *self, const char *key);
void icon_pass_settings(call *self, const char *first, const char *last);

/* Their table, and their count. */
void icon_pass_rows(call *self);

/* Emits it. Registers that the signature still asks for are the instruction's own memory. */
void icon_end_call(call *self);

/* For an instruction that names a service. */
void icon_lower_service(program *self, const statement *lowered);

/* A table of floats with no tag. `initial` is not copied, and may be NULL. */
uint32_t icon_add_table(program *self, uint32_t count, const void *initial);

/* The numbers in an instruction's rows, one row after another. */
uint32_t icon_add_rows(program *self, const statement *owner);

static inline icon_period icon_period_of(detent_time length) {
    return (icon_period){(uint32_t)(length / DETENT_SECOND), (uint32_t)(length % DETENT_SECOND)};
}

/* ---- The instructions' own parts: blocks.c, constants.c, history.c and links.c ---- */

typedef void instruction_check(program *self, statement *checked);
typedef void instruction_lowering(program *self, const statement *lowered);

instruction_check icon_check_alarm, icon_check_circbuf, icon_check_constant, icon_check_convert,
    icon_check_counter, icon_check_fan, icon_check_histevt, icon_check_histper,
    icon_check_modmaster, icon_check_modslave, icon_check_pid, icon_check_timer, icon_check_x10;

instruction_lowering icon_lower_alarm, icon_lower_circbuf, icon_lower_constant, icon_lower_convert,
    icon_lower_correct, icon_lower_counter, icon_lower_fan, icon_lower_histevt, icon_lower_histper,
    icon_lower_limit, icon_lower_map, icon_lower_modmaster, icon_lower_modslave,
    icon_lower_owconfig, icon_lower_statistics, icon_lower_x10;

/* Adds the serial ports, and what they speak. */
void icon_add_serial_ports(program *self);

#endif
