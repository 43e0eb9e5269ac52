/* Reads values: constants, variables, loops' parameters and calculations. */
#include "assembler/state_logic/parser.h"

#include <math.h>

enum { NOON = 12 * 60, INTEGER_BITS = 16, LARGEST_POWER = 32768 };

/* ---- Variables ---- */

static const struct loop_bit {
    const char *spellings;
    uint32_t bit;
} loop_bits[] = {{"Block_Up|PID_Block_Up", SLG_BLOCK_UP},
                 {"Block_Down|PID_Block_Down", SLG_BLOCK_DOWN},
                 {"Track_Mode", SLG_TRACK},
                 {"Low_Limit_Status", SLG_AT_LOW},
                 {"High_Limit_Status", SLG_AT_HIGH}};

static const struct loop_bit *loop_bit_named(const token *name) {
    for (size_t i = 0; i < COUNT_OF(loop_bits) && name->word != NULL; i++) {
        if (eclips_is_spelt(name->text, loop_bits[i].spellings)) {
            return &loop_bits[i];
        }
    }
    return NULL;
}

bool eclips_at_loop_bit(const parser *self) {
    const token *const first = eclips_peek(self);
    const symbol *const name = eclips_named_by(self, first);
    return (name != NULL ? name->kind == NAME_LOOP : eclips_is_unknown(self, first)) &&
           loop_bit_named(eclips_peek_beyond(self)) != NULL;
}

static bool is_loop_keyword(const token *it) {
    return it->word != NULL && (eclips_loop_parameter(it->text) != VM_NONE ||
                                eclips_is_spelt(it->text, "Status|Loop_Action"));
}

/* Loop_Action is a bit of the status word, and the only bit that can be assigned. */
static const node *loop_parameter(parser *self, const symbol *loop) {
    const token *const name = eclips_peek(self);
    if (loop_bit_named(name) != NULL) {
        return eclips_fail(self, name,
                           "the PID bit %s is no number: test it as on or off, and change it with "
                           "Set_Bit or Clear_Bit",
                           name->text);
    }
    if (!is_loop_keyword(name)) {
        return eclips_expected(self, "the name of a PID loop parameter, such as Setpoint");
    }
    const uint32_t which = eclips_loop_parameter(eclips_take(self)->text);
    const node *const named =
        eclips_name(self, which != VM_NONE ? loop->parameters[which] : loop->status);
    if (!eclips_is_spelt(name->text, "Loop_Action")) {
        return named;
    }
    return eclips_join(self, NODE_BIT, named, eclips_integer(self, 1 << SLG_INVERSE));
}

const node *eclips_variable(parser *self) {
    const token *const name = eclips_peek(self);
    symbol *found = eclips_named_by(self, name);
    if (eclips_is_unknown(self, name)) {
        const token *const beyond = eclips_peek_beyond(self);
        const bool loop = is_loop_keyword(beyond) && eclips_named_by(self, beyond) == NULL &&
                          beyond == name + 1 && beyond->where.line == name->where.line;
        found = eclips_imply(self, name, loop ? NAME_LOOP : self->guess);
    }
    if (found == NULL || found->kind == NAME_TASK || found->kind == NAME_PORT) {
        return eclips_expected(self, "the name of a variable");
    }
    eclips_take(self);
    found->used = true;
    return found->kind == NAME_LOOP ? loop_parameter(self, found) : eclips_name(self, found);
}

static void insist_on_integer(const node *value) {
    eclips_settle(value->symbol, SLG_INTEGER);
}

void eclips_liken(const node *name, const node *value) {
    static const uint8_t kinds[] = {
        [TYPE_REAL] = SLG_FLOAT, [TYPE_STRING] = SLG_STRING, [TYPE_CHARACTER] = SLG_CHARACTER};
    if (value->type > TYPE_INTEGER && value->type < COUNT_OF(kinds) && name->type == TYPE_INTEGER) {
        eclips_settle(name->symbol, kinds[value->type]);
    }
}

static const node *bit_mask(parser *self) {
    const token *const start = eclips_peek(self);
    const node *const number = eclips_number(self);
    insist_on_integer(number);
    if (number->type != TYPE_INTEGER ||
        (number->kind == NODE_CONSTANT && number->value.bits >= INTEGER_BITS)) {
        return eclips_fail(self, start, "invalid bit offset: the valid range is 0 to 15");
    }
    return number->kind == NODE_CONSTANT ? eclips_integer(self, (int16_t)(1U << number->value.bits))
                                         : eclips_join(self, NODE_MASK, number, NULL);
}

const node *eclips_bit(parser *self, const node **mask, bool changing) {
    const token *const start = eclips_peek(self);
    if (eclips_at_loop_bit(self)) {
        symbol *const loop = eclips_take_name(self, NAME_LOOP);
        const token *const name = eclips_take(self);
        const struct loop_bit *const bit = loop_bit_named(name);
        *mask = eclips_integer(self, 1 << bit->bit);
        return changing && bit->bit >= SLG_AT_LOW
                   ? eclips_fail(self, name, "%s is read-only", name->text)
                   : eclips_name(self, loop->status);
    }
    const node *const integer = eclips_variable(self);
    insist_on_integer(integer);
    if (integer->type != TYPE_INTEGER || integer->kind != NODE_NAME) {
        eclips_fail(self, start, "expected an Integer, not '%s'", start->text);
    }
    *mask = bit_mask(self);
    return integer;
}

/* ---- Operands ---- */

/* A time of day is minutes since midnight, with KEY_TIME to say so. */
static const node *constant(parser *self) {
    const token *const number = eclips_take(self);
    const keyword half = next_key(self);
    if (number->key == KEY_REAL) {
        return eclips_node(
            self, (node){NODE_CONSTANT, TYPE_REAL, .value = number->value, .text = number->text});
    }
    int32_t minutes = number->value.integer * (number->key == KEY_TIME ? 1 : 60);
    if (half == KEY_AM || half == KEY_PM) {
        if (minutes < 0 || minutes >= NOON + 60) {
            return eclips_fail(self, number, "the time '%s %s' is out of range", number->text,
                               eclips_peek(self)->text);
        }
        eclips_take(self);
        minutes = minutes % NOON + (half == KEY_PM ? NOON : 0);
    } else if (number->key == KEY_INTEGER) {
        return eclips_integer(self, number->value.integer);
    }
    return eclips_node(self,
                       (node){NODE_CONSTANT, TYPE_INTEGER, KEY_TIME, .value.integer = minutes});
}

static const node *parenthesised(parser *self) {
    const token *const open = eclips_peek(self);
    if (!take_if(self, KEY_OPEN)) {
        return eclips_expected(self, "'('");
    }
    if (!eclips_nest(self, open)) {
        return eclips_integer(self, 0);
    }
    const node *const inside = eclips_expression(self);
    self->parentheses--;
    return take_if(self, KEY_CLOSE) ? inside : eclips_expected(self, "')' to match the '('");
}

static const node *numeric(parser *self, const token *start, const node *value) {
    return is_numeric(value)
               ? value
               : eclips_fail(self, start, "data type mismatch: expected a numeric value, not '%s'",
                             start->text);
}

static const node *bit_value(parser *self) {
    const token *const start = eclips_take(self);
    const bool opened = take_if(self, KEY_OPEN);
    if (!eclips_nest(self, start)) {
        return eclips_integer(self, 0);
    }
    const node *mask = NULL;
    const node *const integer = eclips_bit(self, &mask, false);
    self->parentheses--;
    return !opened || take_if(self, KEY_CLOSE) ? eclips_join(self, NODE_BIT, integer, mask)
                                               : eclips_expected(self, "')' to match the '('");
}

/* The grammar gives it an argument, which can make no difference. */
static const node *random_value(parser *self) {
    eclips_take(self);
    if (next_key(self) == KEY_OPEN && key_of(eclips_peek_beyond(self)) == KEY_CLOSE) {
        eclips_take(self);
        eclips_take(self);
    } else if (next_key(self) == KEY_OPEN) {
        parenthesised(self);
    }
    return eclips_node(self, (node){.kind = NODE_RANDOM, .type = TYPE_REAL});
}

static const node *bare_operand(parser *self) {
    const token *const start = eclips_peek(self);
    const keyword key = key_of(start);
    const symbol *const name = eclips_named_by(self, start);
    if (key == KEY_NONE || (name != NULL && name->kind != NAME_TASK)) {
        return eclips_variable(self);
    }
    if (is_between(key, KEY_INTEGER, KEY_TIME)) {
        return constant(self);
    }
    if (is_between(key, KEY_SIN, KEY_LN)) {
        eclips_take(self);
        const token *const inside = eclips_peek_beyond(self);
        const node *const argument = numeric(self, inside, parenthesised(self));
        return eclips_node(self, (node){NODE_FUNCTION, TYPE_REAL, key, .left = argument});
    }
    if (is_between(key, KEY_MONDAY, KEY_SUNDAY)) {
        eclips_take(self);
        return eclips_integer(self, (int32_t)key - KEY_MONDAY + 1);
    }
    switch (key) {
    case KEY_OPEN:
        return parenthesised(self);
    case KEY_RANDOM:
        return random_value(self);
    case KEY_TEST_BIT:
        return bit_value(self);
    case KEY_STRING:
        return eclips_string(self, eclips_take(self));
    case KEY_CHARACTER:
        return eclips_node(
            self, (node){NODE_CONSTANT, TYPE_CHARACTER, .value = eclips_take(self)->value});
    default:
        return is_between(key, KEY_POWER, KEY_BITWISE_OR)
                   ? eclips_fail(self, start, "expected a value, not the operator '%s'",
                                 start->text)
                   : eclips_expected(self, "a value");
    }
}

static const node *operand(parser *self) {
    const node *const value = bare_operand(self);
    if (!self->name_follows) {
        eclips_skip_strays(self);
    }
    return value;
}

/* ---- Calculations ---- */

static const node *negated(parser *self, const node *value) {
    if (value->kind != NODE_CONSTANT) {
        return eclips_arithmetic(self, KEY_MINUS, eclips_integer(self, 0), value);
    }
    if (value->type == TYPE_INTEGER) {
        return eclips_integer(self, -value->value.integer);
    }
    /* The lowest Integer is the only one whose digits alone are a float. */
    if (value->text != NULL && names_equal(value->text, "32768")) {
        return eclips_integer(self, INT16_MIN);
    }
    return eclips_node(self, (node){NODE_CONSTANT, TYPE_REAL, .value.real = -value->value.real});
}

static const node *with_sign(parser *self, const node *(*read)(parser *self)) {
    const bool negative = take_if(self, KEY_MINUS);
    const bool is_signed = negative || take_if(self, KEY_PLUS);
    const token *const start = eclips_peek(self);
    const node *const value = is_signed ? numeric(self, start, read(self)) : read(self);
    return negative ? negated(self, value) : value;
}

static const node *power(parser *self) {
    const token *const start = eclips_peek(self);
    const node *base = operand(self);
    while (next_key(self) == KEY_POWER) {
        const token *const sign = eclips_take(self);
        if (++self->powers > 1) {
            return eclips_fail(self, sign, "a statement may have only one exponent operator");
        }
        const token *const after = eclips_peek(self);
        const node *const exponent = numeric(self, after, with_sign(self, operand));
        if (exponent->kind == NODE_CONSTANT && exponent->type == TYPE_REAL &&
            fabsf(exponent->value.real) > LARGEST_POWER) {
            return eclips_fail(self, after, "power out of range: it must be from -32767 to 32768");
        }
        base = eclips_arithmetic(self, KEY_POWER, numeric(self, start, base), exponent);
    }
    return base;
}

static const node *factor(parser *self) {
    return with_sign(self, power);
}

/* Operands joined, from left to right, by the operators from `first` to `last`. */
static const node *chain(parser *self, keyword first, keyword last,
                         const node *(*read)(parser *self)) {
    const token *const start = eclips_peek(self);
    const node *left = read(self);
    while (is_between(next_key(self), first, last)) {
        const token *const sign = eclips_take(self);
        const token *const after = eclips_peek(self);
        const node *const right = numeric(self, after, read(self));
        const keyword key = key_of(sign);
        if (key == KEY_MODULUS || key >= KEY_BITWISE_AND) {
            insist_on_integer(left);
            insist_on_integer(right);
            if (left->type == TYPE_REAL || right->type == TYPE_REAL) {
                return eclips_fail(self, sign, "'%s' takes only integer operands", sign->text);
            }
        }
        left = eclips_arithmetic(self, key, numeric(self, start, left), right);
    }
    return left;
}

static const node *product(parser *self) {
    return chain(self, KEY_MODULUS, KEY_OVER, factor);
}

const node *eclips_value(parser *self) {
    return chain(self, KEY_PLUS, KEY_BITWISE_OR, product);
}

const node *eclips_number(parser *self) {
    const token *const start = eclips_peek(self);
    return numeric(self, start, eclips_value(self));
}
