/* A BASIC program once it has been read: one flat list of statements, whose parts are trees. */
#ifndef ASSEMBLER_MULTIPRO_BASIC_SYNTAX_H
#define ASSEMBLER_MULTIPRO_BASIC_SYNTAX_H

#include "assembler/ir.h"
#include "support/text.h"
#include "vm/multipro/basic/records.h"

/* A name is a letter, alone or with a digit: letter * 11, plus 1 + digit. */
enum { NAMES_A_LETTER = 11, BASIC_NAMES = 26 * NAMES_A_LETTER, MOST_OPERANDS = 6 };

/* A store that only some programs need. A service that works on one takes it last. */
typedef enum basic_memory {
    MEMORY_NONE,
    MEMORY_TABLES,
    MEMORY_PROTECTED,
    MEMORY_SCRATCH,
    MEMORY_DATA,
    MEMORY_RECIPES,
    MEMORY_COUNT
} basic_memory;

typedef enum node_kind {
    NODE_NUMBER,
    NODE_TEXT,
    NODE_VARIABLE,
    NODE_ELEMENT,   /* of the array `name`, by one or two subscripts */
    NODE_PARAMETER, /* of the DEF that it is in; `name` counts from 0 */
    NODE_FUNCTION,  /* FN and `name` */
    NODE_ARITHMETIC,
    NODE_BITS,
    NODE_RELATION, /* of numbers or of strings */
    NODE_LOGIC,    /* AND or OR */
    NODE_SERVICE,
    NODE_ASSIGNMENT,
    NODE_DIMENSION
} node_kind;

typedef struct node {
    node_kind kind;
    location where;
    bool is_string;
    bool grouped;    /* it stands in brackets */
    bool parks;      /* the service may make the task wait */
    uint32_t height; /* of the tree */
    vm_opcode opcode;
    ir_relation relation;
    const char *service; /* without "basic_" */
    basic_memory memory;
    uint32_t name; /* for a service, its argument of the kind `n` */
    float number;
    const char *text;
    uint32_t count;
    struct node *operands[MOST_OPERANDS];
} node;

typedef enum statement_kind {
    STATEMENT_NOTHING, /* stands for a line that has no other */
    STATEMENT_DO,      /* its parts are assignments and services */
    STATEMENT_IF,      /* goes to `other` unless its part holds */
    STATEMENT_ELSE,    /* goes to `other` */
    STATEMENT_GOTO,    /* these two have a part if they begin with ON */
    STATEMENT_GOSUB,
    STATEMENT_RETURN,
    STATEMENT_FOR,  /* variable, start, limit and step; `other` is the NEXT that ends it */
    STATEMENT_NEXT, /* a variable, or no part; `other` is the FOR that it looks to belong to */
    STATEMENT_END,
    STATEMENT_ONERROR,
    STATEMENT_RESTORE
} statement_kind;

typedef struct line_reference {
    uint32_t number; /* 0 is the first line, whatever its number */
    location where;
    uint32_t statement; /* VM_NONE if there is no such line */
} line_reference;

typedef struct statement {
    statement_kind kind;
    location where;
    uint32_t line;
    uint32_t step;
    VECTOR(node *) parts;
    VECTOR(line_reference) targets;
    uint32_t other; /* a statement, or VM_NONE */
    bool parks;
    bool is_entry;
} statement;

typedef struct numbered_line {
    const char *text; /* after the number; NULL if there is no such line */
    uint32_t file_line;
    uint32_t first_statement;
    uint32_t data_offset; /* of the first DATA from here on */
    uint32_t steps;       /* how many it has given out */
} numbered_line;

typedef struct user_function {
    const node *body;
    uint32_t parameters;
} user_function;

/* Each use and each DIM of one array. */
typedef VECTOR(const node *) mention_list;

typedef struct basic_program {
    const text_file *file;
    numbered_line lines[BASIC_LINES];
    VECTOR(statement) statements; /* the last is an END */
    uint32_t immediate;           /* the terminal's line begins here; or VM_NONE */
    buffer data;
    bool uses_number[BASIC_NAMES];
    bool uses_string[BASIC_NAMES];
    mention_list arrays[BASIC_NAMES];
    user_function functions[BASIC_NAMES];
    bool functions_park;
    bool uses_database;
    bool steps_foreground;
} basic_program;

/* listing.c */
basic_program *basic_read(diagnostics *log, const text_file *file, bool terminal);

/* flow.c: finds where jumps go, which NEXT belongs to which FOR, and where the task can rest. */
void basic_trace_flow(diagnostics *log, basic_program *code, bool starts_anywhere);

/* The first statement from `index` on that does something. */
uint32_t basic_real_statement(const basic_program *code, uint32_t index);

/* A step in that line which nothing has had yet. */
static inline uint32_t basic_new_step(basic_program *code, uint32_t line) {
    return line + BASIC_LINES * code->lines[line].steps++;
}

/* scanner.c: "A" or "A1". */
const char *basic_spell_name(arena *memory, uint32_t name);

#endif
