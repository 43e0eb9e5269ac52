/* Reads `variable = expression`. Operators have no precedence, so only parentheses nest. */
#include "assembler/icon/program.h"
#include "support/literals.h"

#include <string.h>

typedef struct parser {
    program *program;
    const text_file *file;
    const char *at;
    assignment result;
} parser;

PRINTF_LIKE(3, 4) static bool fail(const parser *self, const char *at, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report_error_list(self->program->log, text_location(self->file, self->result.line, at), format,
                      arguments);
    va_end(arguments);
    return false;
}

static bool is_at_end(parser *self) {
    self->at = skip_blanks(self->at);
    return *self->at == '\0' || strncmp(self->at, "//", 2) == 0;
}

static bool accept(parser *self, char mark) {
    const bool found = !is_at_end(self) && *self->at == mark;
    self->at += found ? 1 : 0;
    return found;
}

static bool fail_expecting(parser *self, const char *expected) {
    if (is_at_end(self)) {
        return fail(self, self->at, "expected %s before the end of the line", expected);
    }
    return fail(self, self->at, "expected %s, not '%.*s'", expected, (int)strcspn(self->at, " \t"),
                self->at);
}

static void add(parser *self, term next) {
    VECTOR_PUSH(self->program->memory, self->result.terms, next);
}

static size_t length_of_word(const char *at) {
    size_t length = 0;
    while (is_name_character(at[length]) || at[length] == '.') {
        length++;
    }
    return length;
}

static const operation *find(const parser *self, const operation *list, const char *name,
                             const char *what) {
    suggestion hint = {.wanted = name};
    for (; list->spelling != NULL; list++) {
        if (names_equal(list->spelling, name)) {
            return list;
        }
        suggestion_offer(&hint, list->spelling);
    }
    fail(self, self->at, "unknown %s %s%s", what, name,
         suggestion_text(self->program->memory, &hint));
    return NULL;
}

/* ---- Operands ---- */

static bool begins_number(const char *at) {
    at += *at == '-' ? 1 : 0;
    return is_digit(*at) || (*at == '.' && is_digit(at[1]));
}

static bool read_number(parser *self) {
    const char *const digits = self->at + (*self->at == '-' ? 1 : 0);
    const char *end = digits + length_of_word(digits);
    const bool hexadecimal = digits[1] == 'x' || digits[1] == 'X';
    if (!hexadecimal && (end[-1] == 'e' || end[-1] == 'E') && (*end == '+' || *end == '-')) {
        end += 1 + length_of_word(end + 1);
    }
    const char *const text = arena_copy(self->program->memory, self->at, (size_t)(end - self->at));
    term number = {0};
    if (!parse_float(text, &number.number)) {
        return fail(
            self, self->at,
            "'%s' is not a number that a float can hold, nor a name, which starts with a letter",
            text);
    }
    add(self, number);
    self->at = end;
    return true;
}

static bool read_variable(parser *self, reference *place) {
    const char *const start = self->at;
    const char *const problem = icon_read_reference(self->program, &self->at, place);
    return problem == NULL || fail(self, start, "%s", problem);
}

static bool read_value(parser *self) {
    const char *const start = is_at_end(self) ? "" : self->at;
    term named = {0};
    if (begins_number(start)) {
        return read_number(self);
    }
    if (*start == '-' || *start == '+' || *start == '~') {
        return fail(self, start,
                    "there are no unary operators such as '%c': use neg(), compl() or compb()",
                    *start);
    }
    if (!is_letter(*start) && *start != '#' && *start != '!') {
        return fail_expecting(self, "a number or a variable");
    }
    if (!read_variable(self, &named.place)) {
        return false;
    }
    add(self, named);
    return named.place.variable != 0 || fail(self, start, "Null has no value");
}

static bool begins_call(const char *at) {
    return is_letter(*at) && *skip_blanks(at + length_of_word(at)) == '(';
}

static bool read_call(parser *self) {
    const size_t length = length_of_word(self->at);
    const char *const name = arena_copy(self->program->memory, self->at, length);
    const operation *const function = find(self, icon_functions, name, "function");
    if (function == NULL) {
        return false;
    }
    self->at = skip_blanks(skip_blanks(self->at + length) + 1);
    const bool simple = *self->at != '(' && !begins_call(self->at);
    if (simple && !read_value(self)) {
        return false;
    }
    if (!simple || !accept(self, ')')) {
        return fail(self, self->at, "%s() takes one number or variable, and then ')'", name);
    }
    add(self, (term){.operation = function, .is_function = true});
    return true;
}

/* ---- Operators ---- */

static const operation *read_named_operator(parser *self) {
    const size_t length = 1 + length_of_word(self->at + 1);
    if (self->at[length] != '\'') {
        fail(self, self->at + length, "the operator's closing quote is missing");
        return NULL;
    }
    const char *const quoted = arena_copy(self->program->memory, self->at, length + 1);
    const operation *const found = find(self, icon_operators, quoted, "operator");
    self->at += length + 1;
    return found;
}

static const operation *read_operator(parser *self) {
    if (*self->at == '\'') {
        return read_named_operator(self);
    }
    const operation *longest = NULL;
    size_t length = 0;
    for (const operation *each = icon_operators; each->spelling != NULL; each++) {
        const size_t own = strlen(each->spelling);
        if (own > length && strncmp(self->at, each->spelling, own) == 0) {
            longest = each;
            length = own;
        }
    }
    if (*self->at == '|') {
        fail(self, self->at, "there is no '|': OR is written ':', and logical OR '::'");
    } else if (longest == NULL) {
        fail_expecting(self, "an operator");
    }
    self->at += length;
    return longest;
}

/* At each depth, an operator waits for the operand to its right. */
static bool read_expression(parser *self) {
    const operation *waiting[ICON_MOST_NESTING + 1] = {NULL};
    for (uint32_t depth = 0;;) {
        while (accept(self, '(')) {
            if (depth == ICON_MOST_NESTING) {
                return fail(self, self->at - 1, "parentheses nest more than %d deep",
                            ICON_MOST_NESTING);
            }
            waiting[++depth] = NULL;
        }
        if (!(begins_call(self->at) ? read_call(self) : read_value(self))) {
            return false;
        }
        for (;; depth--) {
            if (waiting[depth] != NULL) {
                add(self, (term){.operation = waiting[depth]});
            }
            if (depth == 0 || !accept(self, ')')) {
                break;
            }
        }
        if (is_at_end(self)) {
            return depth == 0 || fail_expecting(self, "')'");
        }
        if ((waiting[depth] = read_operator(self)) == NULL) {
            return false;
        }
    }
}

static bool read_target(parser *self) {
    if (!read_variable(self, &self->result.target)) {
        return false;
    }
    return (strncmp(skip_blanks(self->at), "==", 2) != 0 && accept(self, '=')) ||
           fail(self, skip_blanks(self->at), "expected '=': the line is 'variable = expression'");
}

void icon_read_assignment(program *self, statement *owner, const text_file *file, uint32_t line,
                          const char *at) {
    parser in = {self, file, at, .result.line = line};
    if (read_target(&in) && read_expression(&in)) {
        VECTOR_PUSH(self->memory, owner->assignments, in.result);
    } else {
        owner->broken = true;
    }
}
