/* Parses expressions into trees, and checks their types. */
#include "assembler/multipro/basic/parser.h"
#include "support/literals.h"

#include <string.h>

/* This bounds the recursion here, and in everything that walks a tree. */
enum { MOST_HEIGHT = 200 };

typedef enum level {
    LEVEL_LOGIC,
    LEVEL_RELATION,
    LEVEL_XOR,
    LEVEL_OR,
    LEVEL_AND,
    LEVEL_SUM,
    LEVEL_PRODUCT,
    LEVEL_POWER
} level;

static const struct operation {
    int32_t symbol;
    word_id word;
    level binding;
    node_kind kind;
    vm_opcode opcode;
    ir_relation relation;
} operations[] = {
    {0, WORD_AND, LEVEL_LOGIC, NODE_LOGIC, .opcode = OP_AND},
    {0, WORD_OR, LEVEL_LOGIC, NODE_LOGIC, .opcode = OP_OR},
    {'=', WORD_NONE, LEVEL_RELATION, NODE_RELATION, .relation = IR_EQUAL},
    {SYMBOL_UNEQUAL, WORD_NONE, LEVEL_RELATION, NODE_RELATION, .relation = IR_UNEQUAL},
    {'<', WORD_NONE, LEVEL_RELATION, NODE_RELATION, .relation = IR_LESS},
    {'>', WORD_NONE, LEVEL_RELATION, NODE_RELATION, .relation = IR_GREATER},
    {SYMBOL_AT_MOST, WORD_NONE, LEVEL_RELATION, NODE_RELATION, .relation = IR_AT_MOST},
    {SYMBOL_AT_LEAST, WORD_NONE, LEVEL_RELATION, NODE_RELATION, .relation = IR_AT_LEAST},
    {'%', WORD_NONE, LEVEL_XOR, NODE_BITS, .opcode = OP_XOR},
    {'@', WORD_NONE, LEVEL_OR, NODE_BITS, .opcode = OP_OR},
    {'&', WORD_NONE, LEVEL_AND, NODE_BITS, .opcode = OP_AND},
    {'+', WORD_NONE, LEVEL_SUM, NODE_ARITHMETIC, .opcode = OP_FADDC},
    {'-', WORD_NONE, LEVEL_SUM, NODE_ARITHMETIC, .opcode = OP_FSUBC},
    {'*', WORD_NONE, LEVEL_PRODUCT, NODE_ARITHMETIC, .opcode = OP_FMULN},
    {'/', WORD_NONE, LEVEL_PRODUCT, NODE_ARITHMETIC, .opcode = OP_FDIVN},
    {'^', WORD_NONE, LEVEL_POWER, NODE_SERVICE, .opcode = OP_NOP},
};

static node *parse_from(parser *in, level loosest);

/* ---- Nodes ---- */

static void complain_of_depth(parser *in) {
    basic_complain(in, basic_here(in), "this expression is more than %d deep: split it up",
                   MOST_HEIGHT);
}

static void attach(parser *in, node *parent, node *operand) {
    parent->operands[parent->count++] = operand;
    parent->height = operand->height >= parent->height ? operand->height + 1 : parent->height;
    if (parent->height > MOST_HEIGHT) {
        complain_of_depth(in);
    }
}

node *basic_node(parser *in, node_kind kind, node *first, node *second) {
    node *const made = ARENA_NEW(in->log->memory, node, 1);
    made->kind = kind;
    made->where = first != NULL ? first->where : basic_here(in);
    if (first != NULL) {
        attach(in, made, first);
    }
    if (second != NULL) {
        attach(in, made, second);
    }
    return made;
}

node *basic_number_node(parser *in, float number) {
    node *const made = basic_node(in, NODE_NUMBER, NULL, NULL);
    made->number = number;
    return made;
}

node *basic_text_node(parser *in, const char *text) {
    node *const made = basic_node(in, NODE_TEXT, NULL, NULL);
    made->is_string = true;
    made->text = text;
    return made;
}

node *basic_service_node(parser *in, const char *service, node *first, node *second) {
    node *const made = basic_node(in, NODE_SERVICE, first, second);
    made->service = service;
    return made;
}

static node *typed(parser *in, node *value, bool is_string) {
    if (value->is_string != is_string) {
        basic_complain(in, value->where, "type mismatch: expected %s",
                       is_string ? "a string, not a number" : "a number, not a string");
    }
    return value;
}

/* ---- Operands ---- */

static void parse_numbers(parser *in, node *parent, uint32_t most, const char *too_many) {
    do {
        if (parent->count == most) {
            basic_complain(in, basic_here(in), "%s", too_many);
            return;
        }
        attach(in, parent, basic_typed_expression(in, false));
    } while (basic_accept(in, ','));
    basic_require(in, ')');
}

static node *parse_variable(parser *in) {
    node *const made = basic_node(in, NODE_VARIABLE, NULL, NULL);
    const bool touching = *in->at == '(';
    made->name = in->now.name;
    made->is_string = in->now.is_string;
    basic_advance(in);
    if (made->is_string && in->now.symbol == '(' && (touching || !in->in_print)) {
        basic_complain(in, made->where, "this BASIC has no arrays of strings");
    } else if (!made->is_string && basic_accept(in, '(')) {
        made->kind = NODE_ELEMENT;
        parse_numbers(in, made, 2, "an array has one or two subscripts");
        VECTOR_PUSH(in->log->memory, in->code->arrays[made->name], made);
        return made;
    }
    for (uint32_t i = 0; i < in->parameter_count && !made->is_string; i++) {
        if (in->parameters[i] == made->name) {
            made->kind = NODE_PARAMETER;
            made->name = i;
            return made;
        }
    }
    (made->is_string ? in->code->uses_string : in->code->uses_number)[made->name] = true;
    return made;
}

node *basic_place(parser *in) {
    if (in->now.kind != TOKEN_NAME) {
        basic_expected(in, "a variable");
        return basic_number_node(in, 0);
    }
    return parse_variable(in);
}

static node *parse_user_function(parser *in) {
    node *const made = basic_node(in, NODE_FUNCTION, NULL, NULL);
    basic_advance(in);
    if (in->now.kind != TOKEN_NAME || in->now.is_string) {
        basic_expected(in, "the name of a numeric function");
    }
    made->name = in->now.name;
    basic_advance(in);
    if (basic_accept(in, '(')) {
        parse_numbers(in, made, MOST_OPERANDS, "a function has at most six arguments");
    }
    return made;
}

static node *parse_condition(parser *in) {
    const bool unequal =
        in->now.symbol == SYMBOL_UNEQUAL || (in->now.kind == TOKEN_NAME && !in->now.is_string &&
                                             in->now.name == ('N' - 'A') * NAMES_A_LETTER);
    const int32_t code = in->now.symbol == '='   ? FIND_EQUAL
                         : in->now.symbol == '>' ? FIND_GREATER
                         : in->now.symbol == '<' ? FIND_LESS
                                                 : FIND_UNEQUAL;
    if (code == FIND_UNEQUAL && !unequal) {
        basic_expected(in, "a condition (=, <, > or n)");
    }
    basic_advance(in);
    return basic_number_node(in, (float)code);
}

static void parse_argument(parser *in, node *call, char kind, bool first, bool absent) {
    const bool optional = !is_letter(kind);
    if (optional && (absent || (!first && in->now.symbol != ','))) {
        if (kind != '_') {
            const int32_t value = kind == '*' ? BASIC_LONGEST_STRING : kind - '0';
            attach(in, call, basic_number_node(in, (float)value));
        }
        return;
    }
    if (!first) {
        basic_require(in, ',');
    }
    node *const argument =
        kind == 'c' ? parse_condition(in) : basic_typed_expression(in, kind == 's');
    if (kind != '_') {
        attach(in, call, argument);
    }
}

node *basic_call(parser *in, const keyword *meaning, location where) {
    node *const call = basic_service_node(in, meaning->service, NULL, NULL);
    const bool is_function = meaning->word == WORD_FUNCTION;
    const bool bracketed = is_function && basic_accept(in, '(');
    const bool absent =
        is_function ? !bracketed || in->now.symbol == ')' : basic_ends_statement(in);
    call->kind = meaning->opcode != OP_NOP ? NODE_ARITHMETIC : NODE_SERVICE;
    call->opcode = meaning->opcode;
    call->where = where;
    call->memory = meaning->memory;
    call->is_string = (meaning->traits & GIVES_STRING) != 0;
    call->parks = (meaning->traits & PARKS) != 0;
    for (const char *kind = meaning->takes; *kind != '\0'; kind++) {
        parse_argument(in, call, *kind, kind == meaning->takes, absent);
    }
    if (bracketed) {
        basic_require(in, ')');
    }
    in->parks |= call->parks;
    in->code->uses_database |= (meaning->traits & USES_DATABASE) != 0;
    in->code->steps_foreground |= (meaning->traits & STEPS_FOREGROUND) != 0;
    return call;
}

/* POS is both a statement and a function. */
static const keyword *function_named(const char *name) {
    for (size_t i = 0; i < basic_keyword_count; i++) {
        if (basic_keywords[i].word == WORD_FUNCTION && strcmp(basic_keywords[i].name, name) == 0) {
            return &basic_keywords[i];
        }
    }
    return NULL;
}

static node *parse_signed(parser *in) {
    const bool negative = in->now.symbol == '-';
    node *const zero = basic_number_node(in, 0);
    basic_advance(in);
    node *const operand = typed(in, parse_from(in, LEVEL_POWER), false);
    if (negative && operand->kind == NODE_NUMBER) {
        operand->number = 0 - operand->number;
    } else if (negative) {
        node *const difference = basic_node(in, NODE_ARITHMETIC, zero, operand);
        difference->opcode = OP_FSUB;
        return difference;
    }
    return operand;
}

/* NOT takes a whole comparison, and is one itself: with 0. */
static node *parse_denial(parser *in) {
    basic_advance(in);
    node *const operand = typed(in, parse_from(in, LEVEL_RELATION), false);
    node *const denial = basic_node(in, NODE_RELATION, operand, basic_number_node(in, 0));
    denial->relation = IR_EQUAL;
    return denial;
}

static node *parse_operand(parser *in) {
    const location where = basic_here(in);
    const keyword *const function =
        in->now.kind == TOKEN_KEYWORD ? function_named(in->now.meaning->name) : NULL;
    if (in->now.kind == TOKEN_NAME) {
        return parse_variable(in);
    }
    if (in->now.word == WORD_FN) {
        return parse_user_function(in);
    }
    if (in->now.word == WORD_NOT) {
        return parse_denial(in);
    }
    if (in->now.symbol == '-' || in->now.symbol == '+') {
        return parse_signed(in);
    }
    if (function != NULL) {
        basic_advance(in);
        return basic_call(in, function, where);
    }
    if (basic_accept(in, '(')) {
        node *const inner = basic_expression(in);
        inner->grouped = true;
        basic_require(in, ')');
        return inner;
    }
    node *const constant =
        in->now.kind == TOKEN_TEXT
            ? basic_text_node(in, arena_copy(in->log->memory, in->now.start + 1,
                                             (size_t)(in->at - in->now.start) - 2))
            : basic_number_node(in, in->now.number);
    if (in->now.kind != TOKEN_TEXT && in->now.kind != TOKEN_NUMBER) {
        basic_expected(in, "a value");
    }
    basic_advance(in);
    return constant;
}

/* ---- Operators ---- */

static const struct operation *operation_at(const parser *in) {
    for (size_t i = 0; i < COUNT_OF(operations); i++) {
        if (operations[i].symbol == in->now.symbol && operations[i].word == in->now.word) {
            return &operations[i];
        }
    }
    return NULL;
}

/* These would mean something else on the instrument than they seem to. */
static void check_grouping(parser *in, const node *made, location where) {
    const node *const left = made->operands[0];
    const node *const right = made->operands[1];
    if (made->kind == NODE_RELATION && left->kind == NODE_RELATION && !left->grouped) {
        basic_complain(in, where, "one comparison cannot follow another: join them with AND or OR");
    }
    for (const node *inner = right; made->kind == NODE_LOGIC && inner->kind == NODE_LOGIC;
         inner = inner->operands[0]) {
        if (inner->opcode != made->opcode) {
            basic_complain(in, right->where,
                           "AND and OR go from left to right, and brackets cannot change that: put "
                           "this part first");
        }
    }
}

static node *combine(parser *in, const struct operation *operation, node *left) {
    const location where = basic_here(in);
    const bool joins = left->is_string && operation->symbol == '+';
    const bool of_strings = joins || (left->is_string && operation->kind == NODE_RELATION);
    typed(in, left, of_strings);
    basic_advance(in);
    node *const right = typed(in, parse_from(in, (level)(operation->binding + 1)), of_strings);
    node *const made = basic_node(in, joins ? NODE_SERVICE : operation->kind, left, right);
    made->is_string = joins;
    made->service = joins ? "join" : "power";
    made->opcode = operation->opcode;
    made->relation = operation->relation;
    check_grouping(in, made, where);
    return made;
}

static node *parse_from(parser *in, level loosest) {
    if (in->depth == MOST_HEIGHT) {
        complain_of_depth(in);
        return basic_number_node(in, 0);
    }
    in->depth++;
    node *left = parse_operand(in);
    for (const struct operation *next = operation_at(in); next != NULL && next->binding >= loosest;
         next = operation_at(in)) {
        if (in->in_print && left->is_string && next->symbol == '-') {
            break; /* the sign of the next item */
        }
        left = combine(in, next, left);
    }
    in->depth--;
    return left;
}

node *basic_expression(parser *in) {
    return parse_from(in, LEVEL_LOGIC);
}

node *basic_typed_expression(parser *in, bool is_string) {
    return typed(in, basic_expression(in), is_string);
}
