/* Reads conditional expressions. */
#include "assembler/state_logic/parser.h"

static const node *negated_if(parser *self, bool negative, const node *condition) {
    return negative ? eclips_join(self, NODE_NOT, condition, NULL) : condition;
}

/* ---- Relations ---- */

/* As in "is", "is not", "is greater than", "not equal to" or "is less than or equal to". Gives
 * KEY_NONE if none is next. */
static keyword take_relation(parser *self, bool *negative) {
    eclips_skip_strays(self);
    const bool has_is = take_if(self, KEY_EQUAL);
    const keyword beyond = key_of(eclips_peek_beyond(self));
    *negative = (has_is || is_between(beyond, KEY_EQUAL, KEY_AT_LEAST)) && take_if(self, KEY_NOT);
    const keyword key = next_key(self);
    const token *const next = eclips_peek(self);
    /* A name such as More is the value, unless another follows it. */
    const bool is_value = has_is && next->word != NULL && next->word->symbol != NULL &&
                          key_of(eclips_peek_beyond(self)) != KEY_NONE &&
                          !is_between(key_of(eclips_peek_beyond(self)), KEY_INTEGER, KEY_TIME);
    if (!is_between(key, KEY_EQUAL, KEY_AT_LEAST) || is_value) {
        return has_is ? KEY_EQUAL : KEY_NONE;
    }
    eclips_take(self);
    if ((key == KEY_LESS || key == KEY_GREATER) && next_key(self) == KEY_OR &&
        key_of(eclips_peek_beyond(self)) == KEY_EQUAL) {
        eclips_take(self);
        eclips_take(self);
        return key == KEY_LESS ? KEY_AT_MOST : KEY_AT_LEAST;
    }
    return key;
}

/* "is", "is not" or nothing, where only equality has a meaning. Returns whether it denies. */
static bool take_denial(parser *self) {
    const token *const start = eclips_peek(self);
    bool negative = false;
    const keyword relation = take_relation(self, &negative);
    if (relation > KEY_UNEQUAL) {
        eclips_fail(self, start, "invalid comparison: expected '=' or '<>' here");
    }
    return relation == KEY_NONE ? take_if(self, KEY_NOT) : negative != (relation == KEY_UNEQUAL);
}

/* "is on" and the like; of a bit, "is 1" too. Returns whether it asks for off. */
static bool take_polarity(parser *self, bool of_bit) {
    const bool denied = take_denial(self);
    const token *const level = eclips_peek(self);
    const bool digit = of_bit && key_of(level) == KEY_INTEGER && level->value.bits <= 1;
    if (!digit && key_of(level) != KEY_ON && key_of(level) != KEY_OFF) {
        eclips_expected(self, "'on' or 'off'");
    }
    eclips_take(self);
    eclips_skip_strays(self);
    return denied != (digit ? level->value.bits == 0 : key_of(level) == KEY_OFF);
}

/* ---- Lists of digital points, which share one ON or OFF ---- */

static const token *token_from(const parser *self, uint32_t *index) {
    *index = eclips_significant(self, *index);
    return &self->project->tokens.items[(*index)++];
}

static bool is_polarity_at(const parser *self, uint32_t index) {
    keyword key = KEY_EQUAL;
    while (key == KEY_EQUAL || key == KEY_UNEQUAL || key == KEY_NOT) {
        key = key_of(token_from(self, &index));
    }
    return key == KEY_ON || key == KEY_OFF;
}

/* The index of what follows the list that is next, or 0 if there is none. A lone unknown word is
 * taken for a point only if ON or OFF comes after it. */
static uint32_t find_list_end(const parser *self) {
    uint32_t index = self->at;
    uint32_t depth = 0;
    bool declared = false;
    const token *it = NULL;
    do {
        for (it = token_from(self, &index); key_of(it) == KEY_OPEN; it = token_from(self, &index)) {
            depth++;
        }
        const symbol *const name = eclips_named_by(self, it);
        if (name != NULL ? name->kind > SLG_FLAG : !eclips_is_unknown(self, it)) {
            return 0;
        }
        declared |= name != NULL;
        for (it = token_from(self, &index);
             eclips_is_unknown(self, it) || (key_of(it) == KEY_CLOSE && depth > 0);
             it = token_from(self, &index)) {
            depth -= key_of(it) == KEY_CLOSE ? 1 : 0;
        }
    } while (key_of(it) == KEY_AND || key_of(it) == KEY_OR);
    return depth == 0 && (declared || is_polarity_at(self, index - 1)) ? index - 1 : 0;
}

static const node *list_of(parser *self, keyword joint, bool off);

static const node *list_item(parser *self, bool off) {
    const token *const start = eclips_take(self);
    if (key_of(start) == KEY_OPEN) {
        if (!eclips_nest(self, start)) {
            return eclips_integer(self, 0);
        }
        const node *const inside = list_of(self, KEY_OR, off);
        self->parentheses--;
        eclips_skip_strays(self);
        take_if(self, KEY_CLOSE);
        return inside;
    }
    symbol *point = eclips_named_by(self, start);
    if (self->failed) {
        return eclips_integer(self, 0);
    }
    point = point != NULL ? point : eclips_imply(self, start, SLG_INPUT);
    point->used = true;
    eclips_skip_strays(self);
    return negated_if(self, off,
                      eclips_node(self, (node){NODE_POINT, TYPE_TRUTH, .symbol = point}));
}

static const node *list_of(parser *self, keyword joint, bool off) {
    const node *list = NULL;
    do {
        const node *const next =
            joint == KEY_OR ? list_of(self, KEY_AND, off) : list_item(self, off);
        list = list != NULL ? eclips_join(self, joint == KEY_OR ? NODE_OR : NODE_AND, list, next)
                            : next;
    } while (take_if(self, joint));
    return list;
}

static const node *digital_list(parser *self, uint32_t end) {
    const uint32_t start = self->at;
    self->at = end;
    const bool off = take_polarity(self, false);
    const uint32_t past = self->at;
    self->at = start;
    const node *const list = list_of(self, KEY_OR, off);
    self->at = past;
    return list;
}

/* ---- The other terms ---- */

static const node *in_state(parser *self, symbol *owner, uint32_t state, bool denied) {
    const node test = {NODE_IN_STATE, TYPE_TRUTH, .value.bits = state, .symbol = owner};
    return negated_if(self, denied, eclips_node(self, test));
}

static const node *state_test(parser *self) {
    symbol *const owner = eclips_take_name(self, NAME_TASK);
    if (owner == NULL) {
        return eclips_integer(self, 0);
    }
    const token *const after = eclips_peek(self);
    const bool names_state = after->word != NULL && key_of(after) == KEY_NONE;
    const bool denied = !names_state && take_denial(self);
    return in_state(self, owner, eclips_take_state(self, owner->task), denied);
}

/* "the Filling State of the Tank Task is on" */
static const node *reversed_state_test(parser *self) {
    const uint32_t start = self->at;
    eclips_take(self);
    take_if(self, KEY_STATE);
    symbol *const owner = eclips_take_name(self, NAME_TASK);
    if (owner == NULL) {
        return eclips_integer(self, 0);
    }
    const bool plain = next_key(self) == KEY_EQUAL && key_of(eclips_peek_beyond(self)) != KEY_ON &&
                       key_of(eclips_peek_beyond(self)) != KEY_OFF &&
                       key_of(eclips_peek_beyond(self)) != KEY_NOT;
    const bool denied = plain ? !take_if(self, KEY_EQUAL) : take_polarity(self, false);
    const uint32_t past = self->at;
    self->at = start;
    const uint32_t state = eclips_take_state(self, owner->task);
    self->at = past;
    return in_state(self, owner, state, denied);
}

static const node *bit_test(parser *self, const node *integer, const node *mask) {
    return negated_if(self, take_polarity(self, true), eclips_join(self, NODE_BITS, integer, mask));
}

/* A constant or a float is seconds, but an Integer is hundredths. SECONDS is next. */
static const node *timer_of(parser *self, const token *start, const node *length) {
    eclips_take(self);
    eclips_skip_strays(self);
    eclips_settle(length->symbol, SLG_INTEGER);
    if (!is_numeric(length)) {
        return eclips_fail(self, start, "expected a number of seconds, not '%s'", start->text);
    }
    if (length->kind == NODE_CONSTANT) {
        const double seconds =
            length->type == TYPE_REAL ? (double)length->value.real : length->value.integer;
        const double ticks = seconds * SLG_TICKS_A_SECOND + 0.5;
        if (ticks < 1 || ticks >= LONGEST_TIMER + 1) {
            return eclips_fail(self, start,
                               "a timer must be from 0.01 seconds to the maximum of 600.00");
        }
        length = eclips_integer(self, (int32_t)ticks);
    } else if (length->type == TYPE_REAL) {
        const node *const scale = eclips_integer(self, SLG_TICKS_A_SECOND);
        length = eclips_join(self, NODE_ROUNDED, eclips_arithmetic(self, KEY_TIMES, length, scale),
                             NULL);
    }
    return eclips_join(self, NODE_TIMER, length, NULL);
}

const node *eclips_timer(parser *self) {
    const token *const start = eclips_peek(self);
    const node *const length = eclips_value(self);
    return next_key(self) == KEY_SECONDS ? timer_of(self, start, length)
                                         : eclips_expected(self, "'seconds'");
}

/* Beside Hour, a time of day is its hour. */
static const node *as_suits(parser *self, const node *value, const node *other) {
    const symbol *const name = other->symbol;
    if (value->kind != NODE_CONSTANT || value->key != KEY_TIME || name == NULL ||
        name->kind != NAME_CLOCK || name->number != SLG_HOUR) {
        return value;
    }
    const float hours = (float)value->value.integer / 60;
    return eclips_node(self, (node){NODE_CONSTANT, TYPE_REAL, .value.real = hours});
}

static const node *comparison(parser *self, const token *start, const node *left, keyword key) {
    const node *const right = eclips_value(self);
    eclips_liken(left, right);
    eclips_liken(right, left);
    if (is_between(next_key(self), KEY_EQUAL, KEY_AT_LEAST)) {
        return eclips_fail(self, eclips_peek(self),
                           "invalid multiple comparison: join whole comparisons with 'and'");
    }
    const bool textual = left->type == TYPE_STRING || left->type == TYPE_CHARACTER;
    const bool alike = textual ? left->type == right->type : is_numeric(left) && is_numeric(right);
    if (!alike && !self->doubtful) {
        return eclips_fail(self, start, "invalid comparison: the two sides' data types mismatch");
    }
    if (textual && key > KEY_UNEQUAL) {
        return eclips_fail(self, start, "strings and characters compare only with '=' or '<>'");
    }
    return eclips_node(self,
                       (node){NODE_COMPARISON, TYPE_TRUTH, key, .left = as_suits(self, left, right),
                              .right = as_suits(self, right, left)});
}

/* A value with nothing after it is left for the caller to judge. */
static const node *term_of_condition(parser *self) {
    const token *const start = eclips_peek(self);
    const symbol *const name = eclips_named_by(self, start);
    const keyword key = name != NULL ? KEY_NONE : key_of(start);
    const keyword beyond = key_of(eclips_peek_beyond(self));
    if (eclips_at_loop_bit(self)) {
        const node *mask = NULL;
        const node *const status = eclips_bit(self, &mask, false);
        return bit_test(self, status, mask);
    }
    if (beyond == KEY_STATE && start->word != NULL && start->word->names_state) {
        return reversed_state_test(self);
    }
    if (key == KEY_TASK || (beyond == KEY_TASK && key != KEY_OPEN) ||
        (name != NULL && name->kind == NAME_TASK && beyond != KEY_OPEN)) {
        return state_test(self);
    }
    if (key == KEY_FOR) {
        eclips_take(self);
        return eclips_timer(self);
    }
    const uint32_t list_end = self->failed ? 0 : find_list_end(self);
    if (list_end != 0) {
        return digital_list(self, list_end);
    }
    const node *const left = eclips_value(self);
    if (next_key(self) == KEY_SECONDS) {
        return timer_of(self, start, left);
    }
    if (left->kind == NODE_BIT && !self->failed && is_polarity_at(self, self->at)) {
        return bit_test(self, left->left, left->right);
    }
    bool negative = false;
    const keyword relation = left->type == TYPE_TRUTH ? KEY_NONE : take_relation(self, &negative);
    return relation == KEY_NONE
               ? left
               : negated_if(self, negative, comparison(self, start, left, relation));
}

/* ---- NOT, AND and OR ---- */

static const node *as_condition(parser *self, const node *value) {
    return value->type == TYPE_TRUTH ? value
           : value->type == TYPE_DIGITAL
               ? eclips_expected(self, "'on' or 'off'")
               : eclips_expected(self, "a comparison operator or 'seconds'");
}

static const node *negation(parser *self) {
    uint32_t count = 0;
    while (take_if(self, KEY_NOT)) {
        count++;
    }
    const node *const value = term_of_condition(self);
    return count > 0 ? negated_if(self, count % 2 == 1, as_condition(self, value)) : value;
}

/* AND also leads on to a statement's functional terms, and IF may be said again after it. */
static bool take_joint(parser *self, keyword joint) {
    const token *const beyond = eclips_peek_beyond(self);
    const bool leads_on =
        joint == KEY_AND &&
        (eclips_is_verb(self, beyond) || key_of(beyond) == KEY_WAIT || key_of(beyond) == KEY_READ);
    if (next_key(self) != joint || leads_on) {
        return false;
    }
    eclips_take(self);
    if (key_of(beyond) == joint) {
        eclips_fail(self, beyond, "two consecutive '%s's in a row", beyond->text);
    }
    take_if(self, KEY_IF);
    return true;
}

static const node *joined(parser *self, keyword joint) {
    const node *left = joint == KEY_OR ? joined(self, KEY_AND) : negation(self);
    while (next_key(self) == joint) {
        left = as_condition(self, left);
        if (!take_joint(self, joint)) {
            break;
        }
        const node *const right = joint == KEY_OR ? joined(self, KEY_AND) : negation(self);
        left = eclips_join(self, joint == KEY_OR ? NODE_OR : NODE_AND, left,
                           as_condition(self, right));
    }
    return left;
}

const node *eclips_expression(parser *self) {
    return joined(self, KEY_OR);
}

const node *eclips_condition(parser *self) {
    return as_condition(self, eclips_expression(self));
}
