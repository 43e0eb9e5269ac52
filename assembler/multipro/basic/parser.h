/* Reading one line of BASIC: its keywords and tokens, and what the parsing files share. After a
 * line's first error the parser sees only its end, so no caller has to check for one. */
#ifndef ASSEMBLER_MULTIPRO_BASIC_PARSER_H
#define ASSEMBLER_MULTIPRO_BASIC_PARSER_H

#include "assembler/multipro/basic/syntax.h"

/* clang-format off */
typedef enum word_id {
    WORD_NONE,
    WORD_COMMAND,  /* a statement that is one service, or does nothing */
    WORD_FUNCTION, /* a service or an instruction */
    WORD_TERMINAL, /* a command that is no statement */
    WORD_AND, WORD_DATA, WORD_DEF, WORD_DIM, WORD_ELSE, WORD_END, WORD_FN, WORD_FOR, WORD_FREE,
    WORD_GOSUB, WORD_GOTO, WORD_IF, WORD_INPUT, WORD_INPUT_LINE, WORD_LET, WORD_NEXT, WORD_NOT,
    WORD_ON, WORD_ONERROR, WORD_OR, WORD_PRINT, WORD_READ, WORD_REC, WORD_REM, WORD_RESTORE,
    WORD_RETURN, WORD_RUN, WORD_STEP, WORD_TAB, WORD_THEN, WORD_TO, WORD_XEQ, WORD_COUNT
} word_id;
/* clang-format on */

typedef enum keyword_trait {
    GIVES_STRING = 1,
    PARKS = 2,
    STANDS_ALONE = 4, /* a function that is also a statement */
    USES_DATABASE = 8,
    STEPS_FOREGROUND = 16
} keyword_trait;

/* `takes` has a letter for each argument: `f` a number, `s` a string, `c` a condition of FIND.
 * The last may instead be a number that can be left out: `0` and `1` are then that, `*` is as many
 * as there are, and `_` is ignored in any case. */
typedef struct keyword {
    const char *name; /* a space stands for any number of them */
    word_id word;
    basic_memory memory;
    const char *service;
    const char *takes;
    uint8_t traits;
    vm_opcode opcode; /* of a function that has no service */
} keyword;

extern const keyword basic_keywords[];
extern const size_t basic_keyword_count;

typedef enum token_kind {
    TOKEN_END,
    TOKEN_NUMBER,
    TOKEN_TEXT,
    TOKEN_NAME,
    TOKEN_KEYWORD,
    TOKEN_SYMBOL
} token_kind;

/* The symbols of two characters. */
enum { SYMBOL_UNEQUAL = 256, SYMBOL_AT_MOST, SYMBOL_AT_LEAST };

typedef struct token {
    token_kind kind;
    const char *start;
    word_id word; /* WORD_NONE unless it is a keyword */
    const keyword *meaning;
    int32_t symbol; /* 0 unless it is one */
    uint32_t name;
    bool is_string;
    float number;
} token;

typedef struct parser {
    diagnostics *log;
    basic_program *code;
    uint32_t line;
    const char *at; /* just past the token */
    token now;
    bool failed;
    bool parks;    /* something in this statement may */
    bool in_print; /* where items may stand side by side */
    uint32_t depth;
    uint32_t parameters[MOST_OPERANDS]; /* the names that a DEF binds */
    uint32_t parameter_count;
} parser;

/* ---- scanner.c ---- */

void basic_advance(parser *in);
location basic_here(const parser *in);
void basic_complain(parser *in, location where, const char *format, ...) PRINTF_LIKE(3, 4);

/* Reports "expected WHAT, not" the token. */
void basic_expected(parser *in, const char *what);

bool basic_accept(parser *in, int32_t symbol);
bool basic_accept_word(parser *in, word_id word);
void basic_require(parser *in, char symbol);

static inline bool basic_ends_statement(const parser *in) {
    return in->now.kind == TOKEN_END || in->now.symbol == ':' || in->now.word == WORD_ELSE;
}

/* ---- expressions.c ---- */

/* Takes up to two operands; the rest are NULL. */
node *basic_node(parser *in, node_kind kind, node *first, node *second);
node *basic_number_node(parser *in, float number);
node *basic_text_node(parser *in, const char *text);
node *basic_service_node(parser *in, const char *service, node *first, node *second);

node *basic_expression(parser *in);
node *basic_typed_expression(parser *in, bool is_string);

/* A variable or an element, which may be given a value. */
node *basic_place(parser *in);

/* The arguments of a statement or a function, whose keyword has been passed. */
node *basic_call(parser *in, const keyword *meaning, location where);

/* ---- statements.c ---- */

statement *basic_add_statement(parser *in, statement_kind kind, location where);
void basic_add_part(parser *in, statement *whole, node *part);
node *basic_assignment(parser *in, node *place, node *value);
void basic_parse_line(diagnostics *log, basic_program *code, uint32_t line);

/* ---- transfers.c: each reads what follows its keyword ---- */

typedef void statement_reader(parser *in, location where);
statement_reader basic_read_print, basic_read_free, basic_read_input, basic_read_input_line,
    basic_read_rec, basic_read_read;

/* This one is called with the keyword still the token. */
void basic_read_data(parser *in);

#endif
