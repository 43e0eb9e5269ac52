/* What the readers of statements share: a place among the tokens, and ways to make nodes and terms.
 *
 * Filler words are passed over. After a statement's first error every token reads as a period, so
 * the readers return without looking for errors themselves; none returns a NULL node.
 */
#ifndef ASSEMBLER_STATE_LOGIC_PARSER_H
#define ASSEMBLER_STATE_LOGIC_PARSER_H

#include "assembler/state_logic/project.h"

enum {
    MOST_PARENTHESES = 18,
    DEEPEST_EXPRESSION = 250, /* operators, each applied to the result of the last */
    LONGEST_TIMER = 60000     /* ticks */
};

typedef struct parser {
    project *project;
    task *task;
    named_state *state;
    uint32_t at; /* the next token, which may be a filler */
    /* Of the statement being read: */
    statement made;
    uint32_t parentheses;
    uint32_t powers;
    uint32_t guess; /* the kind that an undeclared name would most likely have here */
    bool failed;
    bool doubtful;     /* it has an unknown word, so further errors may be no errors */
    bool name_follows; /* the value being read, so an unknown word there is no filler */
    bool halts;
} parser;

/* ---- parser.c ---- */

/* The index of the first token from `index` on that is not a filler. */
uint32_t eclips_significant(const parser *self, uint32_t index);
const token *eclips_peek(const parser *self);

/* The one after that. */
const token *eclips_peek_beyond(const parser *self);

/* What ends a statement is never taken. */
const token *eclips_take(parser *self);

/* The very next token, even if it is a filler. */
const token *eclips_take_any(parser *self);

static inline keyword next_key(const parser *self) {
    return key_of(eclips_peek(self));
}

static inline bool take_if(parser *self, keyword key) {
    return next_key(self) == key && eclips_take(self) != NULL;
}

static inline bool is_equals_sign(const token *it) {
    return it->word != NULL && it->text[0] == '=' && it->text[1] == '\0';
}

/* Whether the next token, or the one beyond, begins a functional term. */
bool eclips_is_verb(const parser *self, const token *it);
symbol *eclips_named_by(const parser *self, const token *it);

/* Returns a node that stands in for what could not be read. */
const node *eclips_fail(parser *self, const token *at, const char *format, ...) PRINTF_LIKE(3, 4);

/* "expected WHAT, not 'the next token'". */
const node *eclips_expected(parser *self, const char *what);

/* Counts a parenthesis that opens at `at`. Fails, and returns false, if it is too deep. */
bool eclips_nest(parser *self, const token *at);

const node *eclips_node(parser *self, node made);
const node *eclips_integer(parser *self, int32_t value);
const node *eclips_name(parser *self, symbol *name);
const node *eclips_text(parser *self, const char *bytes, uint32_t length);
const node *eclips_join(parser *self, node_kind kind, const node *left, const node *right);
const node *eclips_arithmetic(parser *self, keyword key, const node *left, const node *right);

/* ADD_TERM(parser, kind, service, argument, ...) */
#define ADD_TERM(self, kind, service, ...)                                    \
    eclips_add_term((self), (kind), (service), (const node *[]){__VA_ARGS__}, \
                    sizeof((const node *[]){__VA_ARGS__}) / sizeof(const node *))
void eclips_add_term(parser *self, term_kind kind, const char *service, const node **arguments,
                     size_t count);

/* A name of that kind, from NAME_PORT on; or NULL after an error. */
symbol *eclips_take_name(parser *self, uint32_t kind);

/* The number of a state of the task, with the word State on either side of it if that is there. */
uint32_t eclips_take_state(parser *self, const task *owner);

/* ---- implied.c ---- */

/* Whether it is a word that means nothing yet. */
bool eclips_is_unknown(const parser *self, const token *it);

/* Reports the unknown word, and declares it as that kind. */
symbol *eclips_imply(parser *self, const token *it, uint32_t kind);

/* A use that shows the kind of a name, if that was a guess. */
void eclips_settle(symbol *name, uint32_t kind);

/* Reports and passes over unknown words that stand where only a filler could. */
void eclips_skip_strays(parser *self);

/* ---- values.c ---- */

/* A calculation, a string or a character; or, in parentheses, a condition. */
const node *eclips_value(parser *self);
const node *eclips_number(parser *self);

/* A variable, a point or a loop's parameter. */
const node *eclips_variable(parser *self);

/* An Integer and a bit's number, or a loop and a bit's name. Gives the Integer and the mask. */
const node *eclips_bit(parser *self, const node **mask, bool changing);

/* Whether a loop's name is next, and then the name of one of its bits. */
bool eclips_at_loop_bit(const parser *self);

/* Makes the guess at the kind of an undeclared name suit the value that it is used with. */
void eclips_liken(const node *name, const node *value);

static inline bool is_numeric(const node *value) {
    return value->type == TYPE_INTEGER || value->type == TYPE_REAL;
}

/* ---- conditions.c ---- */

/* Either a condition or a value, as between parentheses. */
const node *eclips_expression(parser *self);
const node *eclips_condition(parser *self);
const node *eclips_timer(parser *self);

/* ---- terms.c ---- */

/* Reads a functional term, if one is next. `after_make` allows it to leave out its own Make. */
bool eclips_term(parser *self, bool after_make);
void eclips_go(parser *self, uint32_t state);
void eclips_note_assigned(parser *self, const token *at, const node *target);

/* ---- serial.c and commport.c ---- */

const node *eclips_string(parser *self, const token *quoted);
void eclips_write(parser *self);
const node *eclips_read(parser *self);
void eclips_set_commport(parser *self);

/* The port that is named next; after an error, the console. */
const node *eclips_take_port(parser *self);

/* Opens a Write, and returns what closes it once its terms have been added. */
uint32_t eclips_begin_write(parser *self, const token *at);
void eclips_end_write(parser *self, uint32_t opened);
void eclips_add_message(parser *self, const token *quoted, const node *port);

/* ---- performs.c and dialogs.c ---- */

void eclips_perform(parser *self);

/* The name of a `name=value`, with its sign taken; or NULL if none is next. */
const token *eclips_take_parameter(parser *self);

/* Reads the rest of a specialised Perform, if that is what the name is. */
bool eclips_dialog(parser *self, const token *name);

/* ---- statements.c ---- */

/* Adds the statement that has been made, and begins another on the same line. */
void eclips_end_statement(parser *self);

#endif
