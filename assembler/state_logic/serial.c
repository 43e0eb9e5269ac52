/* Reads strings, and the terms that send and receive on serial ports: Write and Read. */
#include "assembler/state_logic/parser.h"
#include "support/literals.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_WRITE = 512, MOST_REPEATS = 255, SCREEN_LINES = 25 };

/* Text between quotes, on its way to bytes. */
typedef struct message {
    parser *parser;
    const token *quoted;
    const char *at;
    buffer bytes;
    const node *port;
    bool ends_line;
} message;

static void put(message *text, const char *bytes, size_t length) {
    buffer_append(text->parser->project->memory, &text->bytes, bytes, length);
}

/* Takes a character, `%%` or `%#1B`. Returns false at any other `%`. */
static bool take_plain(message *text) {
    const char *const at = text->at;
    char coded = 0;
    if (at[0] == '%' && at[1] == '#' && parse_hex_pair(at + 2, &coded)) {
        put(text, &coded, 1);
        text->at += 4;
    } else if (at[0] != '%' || at[1] == '%') {
        put(text, *at == '\n' ? "\r\n" : at, *at == '\n' ? 2 : 1);
        text->at += *at == '%' ? 2 : 1;
    }
    return text->at != at;
}

const node *eclips_string(parser *self, const token *quoted) {
    message text = {self, quoted, quoted->text, {0}, NULL, false};
    put(&text, "", 0);
    while (*text.at != '\0') {
        if (!take_plain(&text)) {
            return eclips_fail(self, quoted,
                               "invalid string constant: '%%' must be followed by '%%', or by '#' "
                               "and two hexadecimal digits");
        }
    }
    return text.bytes.count <= SLG_STRING_WIDTH
               ? eclips_text(self, text.bytes.items, text.bytes.count)
               : eclips_fail(self, quoted, "the string is too long; the maximum is %d characters",
                             SLG_STRING_WIDTH);
}

/* ---- Write ---- */

static void flush(message *text) {
    if (text->bytes.count > 0) {
        ADD_TERM(text->parser, TERM_SERVICE, "write_text", text->port,
                 eclips_text(text->parser, text->bytes.items, text->bytes.count));
    }
    text->bytes = (buffer){0};
}

static const char *take_word(message *text) {
    const char *const start = text->at;
    text->at += name_length(start);
    return arena_copy(text->parser->project->memory, start, (size_t)(text->at - start));
}

/* The number in parentheses that follows a format, or `fallback` if it may be left out. */
static uint32_t take_count(message *text, const char *format, uint32_t fallback) {
    if (*text->at != '(' && fallback != VM_NONE) {
        return fallback;
    }
    const char *const digits = skip_blanks(text->at + (*text->at == '(' ? 1 : 0));
    char *end = NULL;
    const long count = strtol(digits, &end, 10);
    if (*text->at != '(' || !is_digit(*digits) || *skip_blanks(end) != ')' ||
        count > MOST_REPEATS) {
        eclips_fail(text->parser, text->quoted, "%%%s needs a number from 0 to %d in parentheses",
                    format, MOST_REPEATS);
        return 0;
    }
    text->at = skip_blanks(end) + 1;
    return (uint32_t)count;
}

static void repeat(message *text, const char *bytes, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        put(text, bytes, strlen(bytes));
    }
}

static void write_clock(const message *text, symbol *clock) {
    parser *const self = text->parser;
    const node *value = eclips_name(self, clock);
    if (clock->number == SLG_TIME) {
        const node *const hour = eclips_integer(self, 60);
        ADD_TERM(self, TERM_SERVICE, "write_digits", text->port,
                 eclips_arithmetic(self, KEY_OVER, value, hour), eclips_integer(self, 2));
        ADD_TERM(self, TERM_SERVICE, "write_text", text->port, eclips_text(self, ":", 1));
        value = eclips_arithmetic(self, KEY_MODULUS, value, hour);
    }
    ADD_TERM(self, TERM_SERVICE, "write_digits", text->port, value,
             eclips_integer(self, clock->number == SLG_TIME ? 2 : 1));
}

static symbol *take_loop_parameter(message *text, symbol *loop) {
    text->at = skip_blanks(text->at);
    const char *const name = take_word(text);
    const uint32_t which = eclips_loop_parameter(name);
    loop->used = true;
    return which != VM_NONE              ? loop->parameters[which]
           : names_equal(name, "Status") ? loop->status
                                         : loop;
}

static void write_variable(message *text, const char *name) {
    parser *const self = text->parser;
    const token named = {eclips_word(self->project, name), .text = name,
                         .where = text->quoted->where};
    symbol *variable = eclips_is_unknown(self, &named) ? eclips_imply(self, &named, SLG_INTEGER)
                                                       : eclips_named_by(self, &named);
    self->doubtful |= named.word->unknown;
    if (variable != NULL && variable->kind == NAME_LOOP) {
        variable = take_loop_parameter(text, variable);
    }
    flush(text);
    if (variable == NULL || eclips_type_of(variable) == TYPE_OTHER) {
        eclips_fail(self, text->quoted, "'%s' is not a variable that a Write can send", name);
    } else if (variable->kind <= SLG_FLAG) {
        eclips_fail(self, text->quoted,
                    "digital I/O and flags such as '%s' are not allowed in a Write", name);
    } else if (variable->kind == NAME_CLOCK) {
        write_clock(text, variable);
    } else {
        ADD_TERM(self, TERM_SERVICE, "write_variable", text->port, eclips_name(self, variable));
    }
}

/* What follows a `%`. */
static void take_format(message *text) {
    text->at++;
    const char *const name = take_word(text);
    if (names_equal(name, "NOCRLF")) {
        text->ends_line = false;
    } else if (names_equal(name, "CRLF")) {
        repeat(text, "\r\n", take_count(text, name, 1));
    } else if (names_equal(name, "CLS")) {
        repeat(text, "\r\n", SCREEN_LINES);
    } else if (names_equal(name, "SPACE") &&
               (*text->at == '(' || eclips_word(text->parser->project, name)->symbol == NULL)) {
        repeat(text, " ", take_count(text, name, 1));
    } else if (names_equal(name, "CHR")) {
        put(text, &(char){(char)take_count(text, name, VM_NONE)}, 1);
    } else if (is_letter(*name)) {
        write_variable(text, name);
    } else {
        eclips_fail(text->parser, text->quoted,
                    "'%%' must be followed by a variable or a format; '%%%%' sends a percent sign");
    }
}

void eclips_add_message(parser *self, const token *quoted, const node *port) {
    message text = {self, quoted, quoted->text, {0}, port, true};
    if (strlen(quoted->text) > LONGEST_WRITE) {
        eclips_fail(self, quoted,
                    "the string constant is too long; a Write's maximum is %d characters",
                    LONGEST_WRITE);
    }
    while (*text.at != '\0' && !self->failed) {
        if (*text.at == '|') {
            text.at++;
        } else if (!take_plain(&text)) {
            take_format(&text);
        }
    }
    repeat(&text, "\r\n", text.ends_line ? 1 : 0);
    flush(&text);
}

uint32_t eclips_begin_write(parser *self, const token *at) {
    if (++self->state->writes == MOST_WRITES + 1) {
        self->doubtful = false;
        eclips_fail(self, at, "too many Write terms; the maximum in a state is %d", MOST_WRITES);
    }
    eclips_add_term(self, TERM_ONCE, NULL, NULL, 0);
    return self->made.terms.count;
}

void eclips_end_write(parser *self, uint32_t opened) {
    self->made.terms.items[opened - 1].count = self->made.terms.count - opened;
}

const node *eclips_take_port(parser *self) {
    symbol *const port = eclips_take_name(self, NAME_PORT);
    return eclips_name(self, port != NULL ? port : self->project->console);
}

void eclips_write(parser *self) {
    const token *const verb = &self->project->tokens.items[self->at - 1];
    if (next_key(self) != KEY_STRING) {
        eclips_expected(self, "a quoted string");
        return;
    }
    const token *const quoted = eclips_take(self);
    const token *const next = eclips_peek(self);
    const symbol *const name = eclips_named_by(self, next);
    const bool has_port = (name != NULL && name->kind == NAME_PORT) ||
                          (key_of(next) == KEY_NONE && !is_equals_sign(eclips_peek_beyond(self)) &&
                           key_of(eclips_peek_beyond(self)) != KEY_SECONDS);
    const node *const port =
        has_port ? eclips_take_port(self) : eclips_name(self, self->project->console);
    const uint32_t opened = eclips_begin_write(self, verb);
    eclips_add_message(self, quoted, port);
    eclips_end_write(self, opened);
}

/* ---- Read ---- */

const node *eclips_read(parser *self) {
    const token *const at = eclips_peek(self);
    if (++self->state->reads > 1) {
        return eclips_fail(self, at, "only one Read is allowed in a state");
    }
    const node *const variable = eclips_variable(self);
    if (variable->type == TYPE_DIGITAL ||
        (variable->kind == NODE_NAME && variable->symbol->kind == NAME_CLOCK)) {
        return eclips_fail(
            self, at, "a Read needs an Integer, Float, String or Character, not '%s'", at->text);
    }
    eclips_note_assigned(self, at, variable);
    const symbol *const next = eclips_named_by(self, eclips_peek(self));
    if (next != NULL && next->kind == NAME_PORT) {
        return eclips_expected(self, "'from'");
    }
    const node *const port = take_if(self, KEY_FROM) ? eclips_take_port(self)
                                                     : eclips_name(self, self->project->console);
    return eclips_join(self, NODE_READ, port, variable);
}
