/* Moves through a statement's tokens, reports its errors, and makes its nodes and terms. */
#include "assembler/state_logic/parser.h"

#include <string.h>

/* ---- Tokens ---- */

static const token *token_at(const parser *self, uint32_t index) {
    return &self->project->tokens.items[index];
}

uint32_t eclips_significant(const parser *self, uint32_t index) {
    while (key_of(token_at(self, index)) == KEY_FILLER &&
           token_at(self, index)->word->symbol == NULL) {
        index++;
    }
    return index;
}

const token *eclips_peek(const parser *self) {
    static const token stop = {.key = KEY_PERIOD, .text = "."};
    return self->failed ? &stop : token_at(self, eclips_significant(self, self->at));
}

const token *eclips_peek_beyond(const parser *self) {
    return next_key(self) >= KEY_PERIOD
               ? eclips_peek(self)
               : token_at(self, eclips_significant(self, eclips_significant(self, self->at) + 1));
}

const token *eclips_take_any(parser *self) {
    const token *const taken = self->failed ? eclips_peek(self) : token_at(self, self->at);
    self->at += key_of(taken) < KEY_PERIOD ? 1 : 0;
    self->doubtful |= taken->word != NULL && taken->word->unknown;
    return taken;
}

const token *eclips_take(parser *self) {
    self->at = eclips_significant(self, self->at);
    return eclips_take_any(self);
}

symbol *eclips_named_by(const parser *self, const token *it) {
    return it->word != NULL ? eclips_symbol_of(self->project, it->word) : NULL;
}

/* A synonym such as Start may be a name too. It is the verb when what follows could be its object.
 */
bool eclips_is_verb(const parser *self, const token *it) {
    const keyword key = key_of(it);
    if (!is_between(key, KEY_ACTUATE, KEY_WRITE) || it->word->symbol == NULL || key == KEY_HALT) {
        return is_between(key, KEY_ACTUATE, KEY_WRITE);
    }
    uint32_t next = eclips_significant(self, (uint32_t)(it - token_at(self, 0)) + 1);
    if (key_of(token_at(self, next)) == KEY_ON) {
        next = eclips_significant(self, next + 1);
    }
    const token *const object = token_at(self, next);
    return key_of(object) == KEY_NONE || is_between(key_of(object), KEY_INTEGER, KEY_CHARACTER) ||
           (object->word != NULL && object->word == it->word);
}

/* ---- Errors ---- */

const node *eclips_fail(parser *self, const token *at, const char *format, ...) {
    static const node nothing = {.kind = NODE_CONSTANT, .type = TYPE_INTEGER};
    if (!self->failed && !self->doubtful && key_of(at) != KEY_SPOILT) {
        /* What is missing at a statement's end belongs on its line, not on the next head's. */
        const location where = key_of(at) > KEY_PERIOD ? at[-1].where : at->where;
        va_list arguments;
        va_start(arguments, format);
        report_error_list(self->project->log, where, format, arguments);
        va_end(arguments);
    }
    self->failed = true;
    return &nothing;
}

const node *eclips_expected(parser *self, const char *what) {
    const token *const found = eclips_peek(self);
    if (key_of(found) >= KEY_PERIOD) {
        return eclips_fail(self, found, "expected %s before the end of the statement", what);
    }
    const symbol *const name = eclips_named_by(self, found);
    return eclips_fail(self, found, "expected %s, not %s%s%s'%s'", what, name != NULL ? "the " : "",
                       name != NULL ? eclips_kind_names[name->kind] : "", name != NULL ? " " : "",
                       found->text);
}

bool eclips_nest(parser *self, const token *at) {
    if (++self->parentheses > MOST_PARENTHESES) {
        eclips_fail(self, at, "parentheses may be nested only %d deep", MOST_PARENTHESES);
    }
    return self->parentheses <= MOST_PARENTHESES;
}

/* ---- Nodes and terms ---- */

const node *eclips_node(parser *self, node made) {
    const uint32_t left = made.left != NULL ? made.left->depth : 0;
    const uint32_t right = made.right != NULL ? made.right->depth : 0;
    made.depth = 1 + (left > right ? left : right);
    if (made.depth > DEEPEST_EXPRESSION) {
        return eclips_fail(self, eclips_peek(self),
                           "the expression is too long: the limit is %d operators deep; split it",
                           DEEPEST_EXPRESSION);
    }
    node *const kept = ARENA_NEW(self->project->memory, node, 1);
    *kept = made;
    return kept;
}

const node *eclips_integer(parser *self, int32_t value) {
    return eclips_node(self, (node){NODE_CONSTANT, TYPE_INTEGER, .value.integer = value});
}

const node *eclips_name(parser *self, symbol *name) {
    name->used = true;
    return eclips_node(self, (node){NODE_NAME, eclips_type_of(name), .symbol = name});
}

const node *eclips_text(parser *self, const char *bytes, uint32_t length) {
    return eclips_node(self, (node){NODE_CONSTANT, TYPE_STRING, .text = bytes, .length = length});
}

const node *eclips_join(parser *self, node_kind kind, const node *left, const node *right) {
    const value_type type = kind >= NODE_COMPARISON ? TYPE_TRUTH : TYPE_INTEGER;
    return eclips_node(self, (node){kind, type, .left = left, .right = right});
}

const node *eclips_arithmetic(parser *self, keyword key, const node *left, const node *right) {
    const bool real = key == KEY_POWER || left->type == TYPE_REAL || right->type == TYPE_REAL;
    return eclips_node(self, (node){NODE_ARITHMETIC, real ? TYPE_REAL : TYPE_INTEGER, key,
                                    .left = left, .right = right});
}

void eclips_add_term(parser *self, term_kind kind, const char *service, const node **arguments,
                     size_t count) {
    const node **const kept = ARENA_NEW(self->project->memory, const node *, count);
    for (size_t i = 0; i < count; i++) {
        kept[i] = arguments[i];
    }
    VECTOR_PUSH(self->project->memory, self->made.terms, (term){kind, 0, service, kept});
}

/* ---- Names of things that are not values ---- */

symbol *eclips_take_name(parser *self, uint32_t kind) {
    if (kind == NAME_TASK) {
        take_if(self, KEY_TASK);
    }
    const token *const name = eclips_peek(self);
    symbol *found = eclips_named_by(self, name);
    if (found == NULL && eclips_is_unknown(self, name) && kind != NAME_TASK) {
        found = eclips_imply(self, name, kind);
    }
    if (found == NULL || found->kind != kind) {
        eclips_expected(
            self, arena_format(self->project->memory, "the name of a %s", eclips_kind_names[kind]));
        return NULL;
    }
    eclips_take(self);
    if (kind == NAME_TASK) {
        take_if(self, KEY_TASK);
    }
    found->used = true;
    return found;
}

static uint32_t state_named(const task *owner, const token *name) {
    return name->word == NULL                ? NAME_UNKNOWN
           : name->word->key == KEY_INACTIVE ? SLG_INACTIVE
                                             : names_find(&owner->state_numbers, name->text);
}

/* Any word can name a state, so a filler or a keyword is one if nothing better follows. */
uint32_t eclips_take_state(parser *self, const task *owner) {
    const uint32_t start = self->at;
    take_if(self, KEY_STATE);
    const token *const name = eclips_peek(self);
    for (uint32_t index = eclips_significant(self, self->at); !self->failed && index >= start;
         index--) {
        const uint32_t number = state_named(owner, token_at(self, index));
        if (number != NAME_UNKNOWN) {
            self->at = index + 1;
            take_if(self, KEY_STATE);
            return number;
        }
    }
    if (name->word == NULL) {
        eclips_expected(self, "the name of a state");
        return SLG_INACTIVE;
    }
    self->doubtful = false;
    eclips_fail(self, name, "task '%s' has no state '%s'%s", owner->symbol->name, name->text,
                suggestion_among(self->project->log, name->text, &owner->state_numbers));
    return SLG_INACTIVE;
}
