/* A strategy as it is read and checked, and the steps that take it from text to records. */
#ifndef ASSEMBLER_CYRANO_STRATEGY_H
#define ASSEMBLER_CYRANO_STRATEGY_H

#include "assembler/cyrano/commands.h"
#include "assembler/form_line.h"
#include "assembler/languages.h"

typedef struct symbol symbol;
typedef VECTOR(symbol *) symbol_list;

/* The lines that declare something. Only an event/reaction has the last two. */
typedef struct declaration {
    form_line form; /* less the name */
    const form_field *initial;
    form_line event;
    form_line reaction;
} declaration;

typedef struct unit_parts {
    symbol *channels[CYRANO_CHANNELS];
    symbol_list loops;
    symbol_list events;
    unit_record record;
} unit_parts;

struct symbol {
    const char *name; /* for a constant, as it is written */
    uint32_t kind;    /* a symbol_kind or a channel_kind */
    location where;
    uint32_t index; /* of its register, store, task or record; a parameter's position */
    bool is_parameter;
    bool is_written;  /* for a parameter: here, or in a subroutine that it is passed on to */
    vm_cell value;    /* of a numeric constant */
    const char *text; /* of a string constant ... */
    uint32_t length;  /* ... or the last index of a table */
    declaration *declared;
    symbol *unit;      /* of a point, loop or event/reaction; NULL after an error */
    unit_parts *parts; /* of a unit */
};

static inline bool is_among(const symbol *self, uint32_t kinds) {
    return cyrano_is_among(self->kind, kinds);
}

typedef enum statement_type {
    STATEMENT_OPERATION,
    STATEMENT_CONDITION,
    STATEMENT_CALL,
    STATEMENT_BLOCK,
    STATEMENT_GOTO, /* END is one too */
    STATEMENT_THEN
} statement_type;

/* Blocks are numbered within their routine. */
#define BLOCK_END UINT32_MAX
#define BLOCK_NEXT (UINT32_MAX - 1)

typedef struct routine routine;

typedef struct statement {
    statement_type type;
    form_line form; /* its head is without the keyword */
    const command *action;
    routine *callee;
    symbol_list arguments;
    const char *exit_names[2]; /* NULL for none */
    uint32_t exits[2];         /* when true, and when false */
} statement;

/* A chart or a subroutine. */
struct routine {
    const char *name;
    location where;
    symbol *chart; /* NULL for a subroutine */
    symbol_list parameters;
    name_table parameter_names;
    VECTOR(statement) statements;
    name_table block_names;
    VECTOR(bool) loops_to;     /* for each block, whether a jump goes back to it */
    VECTOR(routine *) callers; /* one for each call */
    uint32_t open_calls;       /* to subroutines that have not been surveyed */
    uint32_t depth;            /* of the calls that it makes */
    bool visited;
};

/* A chart, or a subroutine with the things that one list of arguments gives its parameters. */
typedef struct instance {
    const char *name;
    const routine *source;
    symbol **bound;
    uint32_t label;
} instance;

typedef struct strategy {
    ir_program *ir;
    arena *memory;
    diagnostics *log;
    catalogue commands;
    catalogue own_services;
    name_table kind_names;

    symbol_list symbols; /* all but charts, which like subroutines have names of their own */
    name_table symbol_names;
    VECTOR(routine *) charts;
    name_table chart_names;
    VECTOR(routine *) subroutines;
    name_table subroutine_names;
    VECTOR(instance) instances;
    name_table instance_names; /* exact, since "a" and "A" are different arguments */
    name_table routine_names;  /* as the image has them */

    form_line controller_form; /* with no head if there is none */
    controller_record controller;
    uint32_t sensors[SENSOR_COUNT]; /* points, or VM_NONE */
    VECTOR(channel_record) channels;
    VECTOR(reaction_record) reactions;
    uint32_t ports_used; /* a bit for each */
    bool communicates;
} strategy;

/* ---- symbols.c ---- */

void cyrano_name_kinds(strategy *self);

/* The kind that a declaration's head or a parameter names, or NAME_UNKNOWN. */
uint32_t cyrano_kind_named(const strategy *self, const char *words, size_t length);

/* "a DIGITAL IN" */
const char *cyrano_describe_kind(const strategy *self, uint32_t kind);
void cyrano_offer_kinds(suggestion *hint);

/* Reports a name that is unfit or is taken, at `earlier`, and returns whether it is good. */
bool cyrano_admit_name(strategy *self, const char *name, location where, const location *earlier);

/* The declared thing of that name, or NULL. */
symbol *cyrano_find_symbol(const strategy *self, const char *name);

/* What a field means inside `scope`, which may be NULL; or NULL after reporting that it is unknown.
 * `kinds` are those that are wanted. */
symbol *cyrano_resolve(strategy *self, const routine *scope, const form_field *field,
                       uint32_t kinds, bool is_unsigned);

/* The same for a key of a declaration, which must be given and of one of the kinds. */
symbol *cyrano_resolve_key(strategy *self, symbol *owner, const char *key, uint32_t kinds,
                           const char *wanted);

/* ---- read.c ---- */

void cyrano_read(strategy *self, const text_file *file);
routine *cyrano_add_routine(strategy *self, const char *name, location where, bool is_chart);

/* Whether a line that began so would be taken for something other than a command. */
bool cyrano_is_reserved(const strategy *self, const char *head);

/* ---- own_services.c ---- */

void cyrano_declare_service(strategy *self, const form_line *form);

/* ---- variables.c, points.c, loops.c and reactions.c ---- */

void cyrano_declare_variables(strategy *self);
void cyrano_declare_units(strategy *self);
void cyrano_declare_loops(strategy *self);
void cyrano_declare_reactions(strategy *self);

/* ---- check.c ---- */

/* What to add to the message for a line that is not understood: a missing colon, or the hint. */
const char *cyrano_advise(const strategy *self, usage used, const form_line *form,
                          const suggestion *hint);

/* The command that a line names, or NULL after reporting it. */
const command *cyrano_look_up(strategy *self, usage used, const form_line *form);

/* Resolves and checks the fields that have no key, and returns whether all are right. */
bool cyrano_bind(strategy *self, const routine *scope, const command *action, form_line *form,
                 symbol_list *arguments);

void cyrano_check_routine(strategy *self, routine *code);

/* ---- calls.c ---- */

/* Refuses recursion and constants that would be written, and finds the depth of the stack. */
void cyrano_survey_calls(strategy *self);

/* Lists the charts, and then a copy of each subroutine for each list of arguments it gets. */
void cyrano_make_instances(strategy *self);
const instance *cyrano_instance_called(strategy *self, const instance *caller,
                                       const statement *call);

static inline symbol *bound_in(const instance *place, symbol *argument) {
    return argument->is_parameter ? place->bound[argument->index] : argument;
}

/* ---- flow.c ---- */

void cyrano_lower(strategy *self);

/* ---- layout.c ---- */

/* The tag is the symbol's name, followed by `suffix`. A clash is reported. */
void cyrano_add_tag(strategy *self, const symbol *owner, const char *suffix, ir_tag tag);
void cyrano_add_member(strategy *self, const symbol *owner, const char *suffix,
                       cyrano_member member);

void cyrano_declare_controller(strategy *self);

/* Writes the records that depend on what the code turned out to use. */
void cyrano_finish_layout(strategy *self);

#endif
