/* Parses a line into statements. IF and ELSE become jumps over the statements after them. */
#include "assembler/multipro/basic/parser.h"
#include "support/literals.h"

#include <string.h>

/* The pointer holds until the next is added. */
statement *basic_add_statement(parser *in, statement_kind kind, location where) {
    basic_program *const code = in->code;
    const statement made = {kind, where, in->line, basic_new_step(code, in->line),
                            .other = VM_NONE};
    VECTOR_PUSH(in->log->memory, code->statements, made);
    return &code->statements.items[code->statements.count - 1];
}

void basic_add_part(parser *in, statement *whole, node *part) {
    VECTOR_PUSH(in->log->memory, whole->parts, part);
    whole->parks |= in->parks;
}

node *basic_assignment(parser *in, node *place, node *value) {
    return basic_node(in, NODE_ASSIGNMENT, place, value);
}

/* ---- Jumps ---- */

static void add_target(parser *in, statement *jump) {
    const float number = in->now.number;
    if (in->now.kind != TOKEN_NUMBER || number < 1 || number >= BASIC_LINES ||
        number != (float)(uint32_t)number) {
        basic_expected(in, "a line number from 1 to 9999");
        return;
    }
    VECTOR_PUSH(in->log->memory, jump->targets,
                (line_reference){(uint32_t)number, basic_here(in), VM_NONE});
    basic_advance(in);
}

static void read_goto(parser *in, location where) {
    add_target(in, basic_add_statement(in, STATEMENT_GOTO, where));
}

static void read_gosub(parser *in, location where) {
    add_target(in, basic_add_statement(in, STATEMENT_GOSUB, where));
}

static void read_on(parser *in, location where) {
    statement *const jump = basic_add_statement(in, STATEMENT_GOTO, where);
    basic_add_part(in, jump, basic_typed_expression(in, false));
    if (basic_accept_word(in, WORD_GOSUB)) {
        jump->kind = STATEMENT_GOSUB;
    } else if (!basic_accept_word(in, WORD_GOTO)) {
        basic_expected(in, "GOTO or GOSUB");
    }
    do {
        add_target(in, jump);
    } while (basic_accept(in, ','));
}

static void read_onerror(parser *in, location where) {
    statement *const trap = basic_add_statement(in, STATEMENT_ONERROR, where);
    const bool with_goto = basic_accept_word(in, WORD_GOTO);
    if (in->now.kind == TOKEN_NUMBER && in->now.number == 0) {
        basic_advance(in);
    } else if (with_goto || !basic_ends_statement(in)) {
        add_target(in, trap);
    }
}

static void read_restore(parser *in, location where) {
    statement *const restore = basic_add_statement(in, STATEMENT_RESTORE, where);
    if (!basic_ends_statement(in)) {
        add_target(in, restore);
    }
}

static void read_restart(parser *in, location where, bool keeps_variables) {
    node *const reset = basic_service_node(in, "rerun", NULL, NULL);
    reset->name = keeps_variables;
    basic_add_part(in, basic_add_statement(in, STATEMENT_DO, where), reset);
    statement *const jump = basic_add_statement(in, STATEMENT_GOTO, where);
    if (basic_ends_statement(in)) {
        VECTOR_PUSH(in->log->memory, jump->targets, (line_reference){0, where, VM_NONE});
    } else {
        add_target(in, jump);
    }
}

static void read_run(parser *in, location where) {
    read_restart(in, where, false);
}

static void read_xeq(parser *in, location where) {
    read_restart(in, where, true);
}

static void read_return(parser *in, location where) {
    basic_add_statement(in, STATEMENT_RETURN, where);
}

static void read_end(parser *in, location where) {
    basic_add_statement(in, STATEMENT_END, where);
}

/* ---- Loops ---- */

static node *read_counter(parser *in) {
    node *const counter = basic_place(in);
    if (counter->kind != NODE_VARIABLE || counter->is_string) {
        basic_complain(in, counter->where, "a loop counts in a plain numeric variable");
    }
    return counter;
}

static void read_for(parser *in, location where) {
    statement *const loop = basic_add_statement(in, STATEMENT_FOR, where);
    basic_add_part(in, loop, read_counter(in));
    basic_require(in, '=');
    basic_add_part(in, loop, basic_typed_expression(in, false));
    if (!basic_accept_word(in, WORD_TO)) {
        basic_expected(in, "TO");
    }
    basic_add_part(in, loop, basic_typed_expression(in, false));
    basic_add_part(in, loop,
                   basic_accept_word(in, WORD_STEP) ? basic_typed_expression(in, false)
                                                    : basic_number_node(in, 1));
}

static void read_next(parser *in, location where) {
    if (basic_ends_statement(in)) {
        basic_add_statement(in, STATEMENT_NEXT, where);
        return;
    }
    do {
        basic_add_part(in, basic_add_statement(in, STATEMENT_NEXT, where), read_counter(in));
    } while (basic_accept(in, ','));
}

/* ---- Variables and functions ---- */

static void read_let(parser *in, location where) {
    node *const place = basic_place(in);
    basic_require(in, '=');
    node *const value = basic_typed_expression(in, place->is_string);
    basic_add_part(in, basic_add_statement(in, STATEMENT_DO, where),
                   basic_assignment(in, place, value));
}

static void read_dim(parser *in, location where) {
    statement *const whole = basic_add_statement(in, STATEMENT_DO, where);
    do {
        node *const array = basic_place(in);
        if (array->kind != NODE_ELEMENT) {
            basic_expected(in, "the array's size in brackets");
        }
        array->kind = NODE_DIMENSION;
        basic_add_part(in, whole, array);
    } while (basic_accept(in, ','));
}

static uint32_t read_numeric_name(parser *in) {
    const uint32_t name = in->now.name;
    if (in->now.kind != TOKEN_NAME || in->now.is_string) {
        basic_expected(in, "a numeric name");
    }
    basic_advance(in);
    return name;
}

static void read_def(parser *in, location where) {
    if (!basic_accept_word(in, WORD_FN)) {
        basic_expected(in, "FN");
    }
    const uint32_t name = read_numeric_name(in);
    user_function *const function = &in->code->functions[name];
    if (function->body != NULL) {
        basic_complain(in, where, "FN%s is already defined, at %s:%u",
                       basic_spell_name(in->log->memory, name), function->body->where.file,
                       function->body->where.line);
    }
    if (basic_accept(in, '(')) {
        do {
            in->parameters[in->parameter_count++] = read_numeric_name(in);
        } while (in->parameter_count < MOST_OPERANDS && basic_accept(in, ','));
        basic_require(in, ')');
    }
    basic_require(in, '=');
    const node *const body = basic_typed_expression(in, false);
    if (!in->failed) {
        *function = (user_function){body, in->parameter_count};
    }
    in->code->functions_park |= in->parks;
    in->parameter_count = 0;
}

/* ---- Statements and lines ---- */

static void read_command(parser *in, const keyword *meaning, location where) {
    node *const call = basic_call(in, meaning, where);
    if (meaning->service != NULL) {
        basic_add_part(in, basic_add_statement(in, STATEMENT_DO, where), call);
    }
}

static void read_statement(parser *in) {
    /* clang-format off */
    static statement_reader *const readers[WORD_COUNT] = {
        [WORD_DEF] = read_def,          [WORD_DIM] = read_dim,
        [WORD_END] = read_end,          [WORD_FOR] = read_for,
        [WORD_FREE] = basic_read_free,  [WORD_GOSUB] = read_gosub,
        [WORD_GOTO] = read_goto,        [WORD_INPUT] = basic_read_input,
        [WORD_LET] = read_let,          [WORD_INPUT_LINE] = basic_read_input_line,
        [WORD_NEXT] = read_next,        [WORD_ON] = read_on,
        [WORD_ONERROR] = read_onerror,  [WORD_PRINT] = basic_read_print,
        [WORD_READ] = basic_read_read,  [WORD_REC] = basic_read_rec,
        [WORD_RESTORE] = read_restore,  [WORD_RETURN] = read_return,
        [WORD_RUN] = read_run,          [WORD_XEQ] = read_xeq};
    /* clang-format on */
    const token first = in->now;
    const location where = basic_here(in);
    statement_reader *const reader = first.symbol == '?' ? basic_read_print : readers[first.word];
    if (first.kind == TOKEN_NAME) {
        read_let(in, where);
    } else if (in->line == 0 && (first.word == WORD_DATA || first.word == WORD_DEF)) {
        basic_complain(in, where, "%s needs a line number", first.meaning->name);
    } else if (first.word == WORD_DATA) {
        basic_read_data(in);
    } else if (reader != NULL) {
        basic_advance(in);
        reader(in, where);
    } else if (first.word == WORD_COMMAND ||
               (first.word == WORD_FUNCTION && (first.meaning->traits & STANDS_ALONE) != 0)) {
        basic_advance(in);
        read_command(in, first.meaning, where);
    } else if (first.word == WORD_TERMINAL && !is_letter(*in->at)) {
        basic_complain(in, where, "%s is a command of the terminal, and stands alone on its line",
                       first.meaning->name);
    } else {
        basic_expected(in, "a statement");
    }
    if (!basic_ends_statement(in)) {
        basic_expected(in, "the end of the statement");
    }
}

/* A bare line number after THEN or ELSE is a GOTO. */
static void read_bare_jump(parser *in) {
    if (in->now.kind == TOKEN_NUMBER && is_digit(*in->now.start)) {
        read_goto(in, basic_here(in));
        if (!basic_ends_statement(in)) {
            basic_expected(in, "the end of the statement");
        }
    } else if (in->now.kind == TOKEN_END && *in->now.start == '\0') {
        basic_expected(in, "a statement or a line number");
    }
}

static void read_if(parser *in) {
    statement *const test = basic_add_statement(in, STATEMENT_IF, basic_here(in));
    basic_advance(in);
    basic_add_part(in, test, basic_typed_expression(in, false));
    basic_accept(in, ',');
    basic_accept_word(in, WORD_THEN);
    read_bare_jump(in);
}

/* It belongs to the line's latest IF that has none yet. */
static void read_else(parser *in) {
    basic_program *const code = in->code;
    basic_add_statement(in, STATEMENT_ELSE, basic_here(in));
    for (uint32_t i = code->statements.count; i-- > code->lines[in->line].first_statement;) {
        statement *const test = &code->statements.items[i];
        if (test->kind == STATEMENT_IF && test->other == VM_NONE) {
            test->other = code->statements.count;
            basic_advance(in);
            read_bare_jump(in);
            return;
        }
    }
    basic_complain(in, basic_here(in), "this ELSE has no IF before it on the line");
}

void basic_parse_line(diagnostics *log, basic_program *code, uint32_t line) {
    numbered_line *const own = &code->lines[line];
    parser in = {.log = log, .code = code, .line = line, .at = own->text};
    own->first_statement = code->statements.count;
    own->data_offset = code->data.count;
    basic_advance(&in);
    const location start = basic_here(&in);
    while (in.now.kind != TOKEN_END) {
        in.parks = false;
        if (in.now.word == WORD_IF) {
            read_if(&in);
        } else if (in.now.word == WORD_ELSE) {
            read_else(&in);
        } else if (!basic_accept(&in, ':') && !basic_accept(&in, '@')) {
            read_statement(&in);
        }
    }
    if (code->statements.count == own->first_statement) {
        basic_add_statement(&in, STATEMENT_NOTHING, start);
    }
    for (uint32_t i = own->first_statement; i < code->statements.count; i++) {
        statement *const jump = &code->statements.items[i];
        if ((jump->kind == STATEMENT_IF || jump->kind == STATEMENT_ELSE) &&
            jump->other == VM_NONE) {
            jump->other = code->statements.count;
        }
    }
}
