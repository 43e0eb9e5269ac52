/* Lowers expressions to the machine's own instructions, and lists the operators and functions. */
#include "assembler/icon/program.h"

#define OVERRIDE_OFF 1e38F

/* The first temporaries last through one operation, and the rest are the stack of values. */
enum { SCRATCH_COUNT = 2, STACK_DEPTH = ICON_MOST_NESTING + 2, SWAPPED = 0x100 };

struct icon_evaluation {
    program *program;
    ir_program *ir;
    uint32_t slot;      /* the left operand's place on the stack, free to be written at any time */
    uint32_t result;    /* that, or the variable itself: only a last instruction may write it */
    uint32_t abandoned; /* the label past the store */
};

#define LOWERING(name) \
    static uint32_t name(evaluation *self, uint32_t variant, uint32_t left, uint32_t right)

/* ---- Pieces ---- */

static uint32_t emit(evaluation *self, vm_opcode opcode, uint32_t a, uint32_t b, uint32_t c) {
    ir_emit(self->ir, opcode, a, b, c);
    return a;
}

static uint32_t scratch(evaluation *self, uint32_t index) {
    return ir_temporary(self->ir, index);
}

static uint32_t real(evaluation *self, float value) {
    return ir_real(self->ir, value);
}

static uint32_t integer_of(evaluation *self, uint32_t index, uint32_t value) {
    return emit(self, OP_CLIP, scratch(self, index), value, ir_integer(self->ir, ICON_LARGEST));
}

/* Applies an opcode and a constant to an integer, in the first scratch register. */
static uint32_t with(evaluation *self, uint32_t value, vm_opcode opcode, int32_t constant) {
    return emit(self, opcode, scratch(self, 0), value, ir_integer(self->ir, constant));
}

static uint32_t as_result(evaluation *self, uint32_t integer) {
    return emit(self, OP_FLOAT, self->result, integer, 0);
}

/* The machine's truth is -1, and ICON's is 1. */
static uint32_t as_truth(evaluation *self, uint32_t truth) {
    return as_result(self, with(self, truth, OP_AND, 1));
}

/* `place` becomes `kept` if the condition holds, and else `other`. The condition may read `place`
 * only if that is `kept`. */
static uint32_t choose(evaluation *self, uint32_t place, ir_condition condition, uint32_t kept,
                       uint32_t other) {
    const uint32_t done = ir_new_label(self->ir);
    if (place != kept) {
        emit(self, OP_FMOVE, place, kept, 0);
    }
    ir_branch(self->ir, condition, done);
    emit(self, OP_FMOVE, place, other, 0);
    ir_place(self->ir, done);
    return place;
}

static uint32_t fuzzy_of(evaluation *self, uint32_t place, uint32_t value) {
    choose(self, place, (ir_condition){OP_FBLT, real(self, 0), value}, value, real(self, 0));
    return choose(self, place, (ir_condition){OP_FBLE, place, real(self, 1)}, place, real(self, 1));
}

/* ---- Operators ---- */

LOWERING(arithmetic) {
    return emit(self, variant, self->result, left, right);
}

LOWERING(integer) {
    const uint32_t first = integer_of(self, 0, left);
    const uint32_t value = emit(self, variant, scratch(self, 0), first, integer_of(self, 1, right));
    return as_result(self, variant == OP_SHL ? with(self, value, OP_AND, ICON_LARGEST) : value);
}

LOWERING(comparison) {
    const bool swapped = (variant & SWAPPED) != 0;
    return as_truth(self, emit(self, variant & ~(uint32_t)SWAPPED, scratch(self, 0),
                               swapped ? right : left, swapped ? left : right));
}

LOWERING(logic) {
    const uint32_t first = emit(self, OP_FNE, scratch(self, 0), left, real(self, 0));
    const uint32_t second = emit(self, OP_FNE, scratch(self, 1), right, real(self, 0));
    return as_truth(self, emit(self, variant, first, first, second));
}

/* The variant is true for the greater. */
LOWERING(extreme) {
    const ir_condition keeps = {OP_FBLE, variant ? right : left, variant ? left : right};
    return choose(self, self->slot, keeps, left, right);
}

LOWERING(fuzzy_extreme) {
    const uint32_t first = fuzzy_of(self, self->slot, left);
    return extreme(self, variant, first, fuzzy_of(self, scratch(self, 0), right));
}

LOWERING(fuzzy_difference) {
    const uint32_t first = fuzzy_of(self, self->slot, left);
    const uint32_t second = fuzzy_of(self, scratch(self, 0), right);
    return emit(self, OP_FABS, self->result, emit(self, variant, second, first, second), 0);
}

LOWERING(condition) {
    ir_branch(self->ir, (ir_condition){variant, right, real(self, 0)}, self->abandoned);
    return left;
}

LOWERING(override) {
    return choose(self, self->slot, (ir_condition){variant, real(self, OVERRIDE_OFF), right}, left,
                  right);
}

LOWERING(fuzzy_override) {
    const uint32_t clamped = fuzzy_of(self, scratch(self, 0), right);
    return choose(self, self->slot, (ir_condition){variant, clamped, right}, left, right);
}

LOWERING(formula) {
    IR_SERVICE(self->ir, "formula", variant, left, right, self->result);
    return self->result;
}

LOWERING(port_out) {
    IR_SERVICE(self->ir, "port_out", variant, left, right, self->result);
    return self->result;
}

LOWERING(port_wait) {
    ir_locate(self->ir, self->ir->line, ++self->program->steps);
    ir_entry(self->ir);
    IR_SERVICE(self->ir, "port_wait", variant, left, right, self->result);
    return self->result;
}

/* clang-format off */
const operation icon_operators[] = {
    {"+",  arithmetic, OP_FADD, "Sum."},
    {"-",  arithmetic, OP_FSUB, "Difference."},
    {"*",  arithmetic, OP_FMUL, "Product."},
    {"/",  arithmetic, OP_FDIV, "Quotient. Dividing by 0 gives an infinity, or NaN."},
    {"%",  integer, OP_REMC, "Remainder of integers. `% 0` gives 0, and is logged."},
    {":",  integer, OP_OR,   "OR of integers, bit by bit."},
    {"&",  integer, OP_AND,  "AND, likewise."},
    {"^",  integer, OP_XOR,  "Exclusive OR, likewise."},
    {">>", integer, OP_SHR,  "The left integer shifted right."},
    {"<<", integer, OP_SHL,  "The left integer shifted left. Bits beyond 24 are lost."},
    {":>", fuzzy_extreme, true,  "Fuzzy OR: the greater, once each is brought within 0 to 1."},
    {"&>", fuzzy_extreme, false, "Fuzzy AND: the lesser, likewise."},
    {"^>", fuzzy_difference, OP_FSUB, "Fuzzy exclusive OR: the distance between them, likewise."},
    {"::", logic, OP_OR,  "1 unless both are 0, and else 0."},
    {"&&", logic, OP_AND, "1 unless either is 0, and else 0."},
    {"==", comparison, OP_FEQ, "1 if they are equal, and else 0."},
    {"!=", comparison, OP_FNE, "1 if they differ."},
    {"<",  comparison, OP_FLT, "1 if the left is less."},
    {"<=", comparison, OP_FLE, "1 if the left is less, or equal."},
    {">",  comparison, OP_FLT | SWAPPED, "1 if the left is greater."},
    {">=", comparison, OP_FLE | SWAPPED, "1 if the left is greater, or equal."},
    {"'if'",     condition, OP_FBEQ, "The left. If the right is 0, the line ends there and stores nothing."},
    {"'orider'", override, OP_FBLE, "The right, or the left if the right is 1E38 or more."},
    {"'oridel'", fuzzy_override, OP_FBNE, "The right if it is from 0 to 1, and else the left."},
    {"'min'",    extreme, false, "The lesser."},
    {"'max'",    extreme, true,  "The greater."},
    {"'pow'",    formula, FORMULA_POWER, "The left to the power of the right."},
    {"'atn2'",   formula, FORMULA_ANGLE, "The angle of the point whose y is the left and whose x is the right."},
    {"'vpd'",    formula, FORMULA_DEFICIT, "Vapour pressure deficit in inches of water, from °C and percent humidity."},
    {"'dp'",     formula, FORMULA_DEW_POINT, "Dew point in °C, from the same."},
    {"'outb'",   port_out, false, "Writes the right's low byte to the I/O port on the left. Gives 0, or 3E38 if no output is there."},
    {"'out2b'",  port_out, true,  "The same for two bytes, the low one first."},
    {"'loopz'",  port_wait, false, "Waits while the port on the left has none of the right's bits set. Gives 0, or 3E38 after 10 ms or if no point is there."},
    {"'loopnz'", port_wait, true,  "The same, while it has any of them set."},
    {0},
};
/* clang-format on */

/* ---- Functions. Their `right` is the constant 0. ---- */

LOWERING(threshold) {
    (void)right;
    return comparison(self, variant, left, real(self, 0.5F));
}

LOWERING(fuzzy) {
    (void)variant, (void)right;
    return fuzzy_of(self, self->slot, left);
}

LOWERING(complement) {
    (void)right;
    return as_result(self, with(self, integer_of(self, 0, left), variant, ICON_LARGEST));
}

LOWERING(from_one) {
    (void)right;
    return emit(self, variant, self->result, real(self, 1), left);
}

LOWERING(from_zero) {
    return emit(self, variant, self->result, right, left);
}

LOWERING(unary) {
    (void)right;
    return emit(self, variant, self->result, left, 0);
}

LOWERING(ceiling) {
    const uint32_t opposite = emit(self, OP_FSUB, scratch(self, 0), right, left);
    return emit(self, OP_FSUB, self->result, right, emit(self, variant, opposite, opposite, 0));
}

/* The variant is the day of the week on which 2000 began. */
LOWERING(weekday) {
    const uint32_t days = with(self, integer_of(self, 0, left), OP_ADD, (int32_t)variant);
    (void)right;
    return as_result(self, with(self, days, OP_REMC, 7));
}

/* The variant is the part's length in seconds. */
LOWERING(part_of_time) {
    const uint32_t parts = with(self, integer_of(self, 0, left), OP_DIVC, (int32_t)variant);
    (void)right;
    return as_result(self, with(self, parts, OP_REMC, variant == 3600 ? 24 : 60));
}

LOWERING(function) {
    (void)right;
    IR_SERVICE(self->ir, "function", variant, left, self->result);
    return self->result;
}

LOWERING(port_in) {
    (void)right;
    IR_SERVICE(self->ir, "port_in", variant, left, self->result);
    return self->result;
}

/* clang-format off */
const operation icon_functions[] = {
    {"logical", comparison, OP_FNE, "0 for 0, and else 1."},
    {"bool",  threshold, OP_FLE | SWAPPED, "1 from 0.5 up, and else 0."},
    {"fuzzy", fuzzy, 0, "X brought within 0 to 1."},
    {"compl", comparison, OP_FEQ, "1 for 0, and else 0."},
    {"compb", complement, OP_XOR, "The integer with its 24 bits inverted."},
    {"compf", from_one, OP_FSUB, "1 - X."},
    {"abs",   unary, OP_FABS, "The size of X."},
    {"neg",   from_zero, OP_FSUB, "0 - X."},
    {"inv",   from_one, OP_FDIV, "1 / X."},
    {"ceil",  ceiling, OP_FLOOR, "X rounded up."},
    {"floor", unary, OP_FLOOR, "X rounded down."},
    {"sqrt",  function, FUNCTION_SQRT, "Square root."},
    {"exp",   function, FUNCTION_EXP, "e to the power X."},
    {"log",   function, FUNCTION_LOG, "Natural logarithm."},
    {"log10", function, FUNCTION_LOG10, "Logarithm to base 10."},
    {"sin",   function, FUNCTION_SIN, "Sine. All angles are in radians."},
    {"cos",   function, FUNCTION_COS, "Cosine."},
    {"tan",   function, FUNCTION_TAN, "Tangent."},
    {"asin",  function, FUNCTION_ASIN, "Inverse sine."},
    {"acos",  function, FUNCTION_ACOS, "Inverse cosine."},
    {"atan",  function, FUNCTION_ATAN, "Inverse tangent."},
    {"year",  function, FUNCTION_YEAR, "The year, in four digits, of a date: a count of days from 2000-01-01."},
    {"month", function, FUNCTION_MONTH, "Its month, from 1."},
    {"day",   function, FUNCTION_DAY, "Its day of the month, from 1."},
    {"dow",   weekday, 5, "Its day of the week, Monday being 0."},
    {"hour",  part_of_time, 3600, "The hour, 0 to 23, of a time in seconds."},
    {"min",   part_of_time, 60, "Its minute."},
    {"sec",   part_of_time, 1, "Its second."},
    {"hbit",  function, FUNCTION_HIGH_BIT, "The place of an integer's highest set bit, the lowest place being 1; or 0."},
    {"lbit",  function, FUNCTION_LOW_BIT, "The place of its lowest set bit; or 0."},
    {"inb",   port_in, false, "The byte at that I/O port, or 3E38 if no point is there."},
    {"in2b",  port_in, true, "The same for two bytes, the low one first."},
    {0},
};
/* clang-format on */

/* ---- Lines ---- */

static bool waits(const assignment *line) {
    bool found = false;
    FOR_EACH (const term, each, line->terms) {
        found = found || (each->operation != NULL && each->operation->lower == port_wait);
    }
    return found;
}

/* Returns the register that holds the value. The last operation may leave it in `home`. */
static uint32_t evaluate(evaluation *self, const assignment *line, uint32_t home) {
    const bool keeps = waits(line);
    uint32_t stack[STACK_DEPTH] = {0};
    uint32_t depth = 0;
    for (uint32_t i = 0; i < line->terms.count; i++) {
        const term *const each = &line->terms.items[i];
        const bool binary = each->operation != NULL && !each->is_function;
        depth = each->operation == NULL ? depth + 1 : binary ? depth - 1 : depth;
        self->slot = keeps ? icon_keeper(self->program, depth - 1)
                           : ir_temporary(self->ir, SCRATCH_COUNT + depth - 1);
        self->result = i + 1 == line->terms.count && home != VM_NONE ? home : self->slot;
        if (each->operation != NULL) {
            stack[depth - 1] =
                each->operation->lower(self, each->operation->variant, stack[depth - 1],
                                       binary ? stack[depth] : real(self, 0));
        } else {
            stack[depth - 1] = each->place.variable == 0
                                   ? real(self, each->number)
                                   : icon_load(self->program, each->place, self->result);
        }
    }
    return stack[0];
}

/* Returns the register that holds the value, unless the line was abandoned. */
static uint32_t lower_line(program *self, const assignment *line, uint32_t abandoned) {
    evaluation state = {self, self->ir, .abandoned = abandoned};
    const variable *const target =
        line->target.variable != 0 ? icon_variable(self, line->target) : NULL;
    const uint32_t home = target != NULL && !target->is_array ? target->home : VM_NONE;
    ir_locate(self->ir, line->line, self->steps);
    const uint32_t value = evaluate(&state, line, home);
    if (target != NULL && value != home) {
        icon_store(self, line->target, value);
    }
    return value;
}

static void lower_lines(program *self, const assignment *lines, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t next = ir_new_label(self->ir);
        lower_line(self, &lines[i], next);
        ir_place(self->ir, next);
        ir_command(self->ir);
    }
}

void icon_lower_expressions(program *self, const statement *lowered) {
    lower_lines(self, lowered->assignments.items, lowered->assignments.count);
}

/* A last line that is abandoned gives what its variable holds, or 0 if it has none. */
void icon_lower_condition(program *self, const statement *lowered, uint32_t label) {
    const assignment *const last = &lowered->assignments.items[lowered->assignments.count - 1];
    uint32_t value = 0;
    if (last->target.variable != 0) {
        icon_lower_expressions(self, lowered);
        value = icon_load(self, last->target, ir_temporary(self->ir, 0));
    } else {
        lower_lines(self, lowered->assignments.items, lowered->assignments.count - 1);
        value = lower_line(self, last, label);
        ir_command(self->ir);
    }
    ir_branch(self->ir, (ir_condition){OP_FBEQ, value, ir_real(self->ir, 0)}, label);
}
