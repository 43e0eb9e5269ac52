/* Lowers values, conditions and calls to instructions on the variables' own registers.
 *
 * A calculation with any float in it is done wholly in floats. One without is done in 32 bits, and
 * is clipped only when it is assigned.
 */
#include "assembler/state_logic/lowering.h"

#include <string.h>

static uint32_t temporary(lowering *self) {
    return ir_temporary(self->ir, self->temporaries_used++);
}

/* `into` is VM_NONE when any register will do. Those that the operands took are free again. */
static uint32_t result_register(lowering *self, uint32_t into, uint32_t used_before) {
    self->temporaries_used = used_before;
    return into != VM_NONE ? into : temporary(self);
}

static void may_be_abandoned(const lowering *self, ir_instruction *instruction) {
    instruction->recovery = self->abandon;
}

/* ---- Numbers. Each gives the register that has the value, which need not be `into`. ---- */

static uint32_t lower_real(lowering *self, const node *value, uint32_t into);
static uint32_t lower_integer(lowering *self, const node *value, uint32_t into);

static bool is_of_integers(keyword key) {
    return key == KEY_MODULUS || key == KEY_BITWISE_AND || key == KEY_BITWISE_OR;
}

static uint32_t integer_arithmetic(lowering *self, const node *value, uint32_t into, bool narrow) {
    static const vm_opcode opcodes[][2] = {
        [KEY_MODULUS] = {OP_REMC, OP_REMC}, [KEY_TIMES] = {OP_MULC, OP_MUL16C},
        [KEY_OVER] = {OP_DIVC, OP_DIVC},    [KEY_PLUS] = {OP_ADDC, OP_ADD16C},
        [KEY_MINUS] = {OP_SUBC, OP_SUB16C}, [KEY_BITWISE_AND] = {OP_AND, OP_AND},
        [KEY_BITWISE_OR] = {OP_OR, OP_OR}};
    const uint32_t used = self->temporaries_used;
    const uint32_t left = lower_integer(self, value->left, VM_NONE);
    const uint32_t right = lower_integer(self, value->right, VM_NONE);
    const uint32_t result = result_register(self, into, used);
    ir_instruction *const made =
        ir_emit(self->ir, opcodes[value->key][narrow], result, left, right);
    if (value->key == KEY_MODULUS || value->key == KEY_OVER) {
        may_be_abandoned(self, made);
    }
    return result;
}

static uint32_t bit_value(lowering *self, const node *value, uint32_t into) {
    const uint32_t used = self->temporaries_used;
    const node masked = {NODE_ARITHMETIC, TYPE_INTEGER, KEY_BITWISE_AND, .left = value->left,
                         .right = value->right};
    const uint32_t bits = integer_arithmetic(self, &masked, VM_NONE, false);
    const uint32_t result = result_register(self, into, used);
    ir_emit(self->ir, OP_NE, bits, bits, ir_integer(self->ir, 0));
    ir_emit(self->ir, OP_AND, result, bits, ir_integer(self->ir, 1));
    return result;
}

static uint32_t lower_integer(lowering *self, const node *value, uint32_t into) {
    ir_program *const ir = self->ir;
    const uint32_t used = self->temporaries_used;
    if (value->kind == NODE_CONSTANT) {
        return ir_constant(ir, value->value);
    }
    if (value->kind == NODE_ARITHMETIC) {
        return integer_arithmetic(self, value, into, false);
    }
    if (value->kind == NODE_BIT) {
        return bit_value(self, value, into);
    }
    if (value->kind == NODE_NAME && value->symbol->kind > SLG_FLAG &&
        value->symbol->kind != NAME_CLOCK) {
        return value->symbol->home;
    }
    const uint32_t operand = value->kind == NODE_ROUNDED ? lower_real(self, value->left, VM_NONE)
                             : value->kind == NODE_MASK  ? lower_integer(self, value->left, VM_NONE)
                                                         : VM_NONE;
    const uint32_t result = result_register(self, into, used);
    if (value->kind == NODE_ROUNDED) {
        may_be_abandoned(self, ir_emit(ir, OP_ROUND, result, operand, 0));
    } else if (value->kind == NODE_MASK) {
        ir_emit(ir, OP_SHL16, result, ir_integer(ir, 1), operand);
    } else if (value->symbol->kind == NAME_CLOCK) {
        IR_SERVICE(ir, "read_clock", value->symbol->number, result);
    } else {
        ir_emit(ir, OP_AND, result, word_of(self, value->symbol)->seen,
                ir_constant(ir, (vm_cell){.bits = mask_of(value->symbol)}));
    }
    return result;
}

static uint32_t real_operation(lowering *self, const node *value, uint32_t into) {
    static const vm_opcode opcodes[] = {[KEY_TIMES] = OP_FMULC,
                                        [KEY_OVER] = OP_FDIVC,
                                        [KEY_PLUS] = OP_FADDC,
                                        [KEY_MINUS] = OP_FSUBC};
    ir_program *const ir = self->ir;
    const uint32_t used = self->temporaries_used;
    const uint32_t left = value->left != NULL ? lower_real(self, value->left, VM_NONE) : VM_NONE;
    const uint32_t right = value->right != NULL ? lower_real(self, value->right, VM_NONE) : VM_NONE;
    const uint32_t result = result_register(self, into, used);
    if (value->kind == NODE_RANDOM) {
        IR_SERVICE(ir, "random", result);
    } else if (value->kind == NODE_FUNCTION) {
        may_be_abandoned(self, IR_SERVICE(ir, "function", value->key - KEY_SIN, left, result));
    } else if (value->key == KEY_POWER) {
        may_be_abandoned(self, IR_SERVICE(ir, "power", left, right, result));
    } else {
        may_be_abandoned(self, ir_emit(ir, opcodes[value->key], result, left, right));
    }
    return result;
}

static uint32_t lower_real(lowering *self, const node *value, uint32_t into) {
    if (value->kind == NODE_CONSTANT) {
        return value->type == TYPE_REAL ? ir_constant(self->ir, value->value)
                                        : ir_real(self->ir, (float)value->value.integer);
    }
    if (value->kind == NODE_NAME && value->type == TYPE_REAL) {
        return value->symbol->home;
    }
    if (value->type == TYPE_REAL ||
        (value->kind == NODE_ARITHMETIC && !is_of_integers(value->key))) {
        return real_operation(self, value, into);
    }
    const uint32_t used = self->temporaries_used;
    const uint32_t whole = lower_integer(self, value, VM_NONE);
    const uint32_t result = result_register(self, into, used);
    ir_emit(self->ir, OP_FLOAT, result, whole, 0);
    return result;
}

/* A whole calculation as a float. It is done in integers if it has nothing else. */
static uint32_t finished_real(lowering *self, const node *value, uint32_t into) {
    if (value->type == TYPE_REAL || value->kind != NODE_ARITHMETIC) {
        return lower_real(self, value, into);
    }
    const uint32_t whole = lower_integer(self, value, VM_NONE);
    const uint32_t result = into != VM_NONE ? into : whole;
    ir_emit(self->ir, OP_FLOAT, result, whole, 0);
    return result;
}

static bool fits_16_bits(const node *value) {
    if (value->kind == NODE_CONSTANT) {
        return value->value.integer == (int16_t)value->value.bits;
    }
    return value->kind != NODE_ROUNDED &&
           (value->kind != NODE_ARITHMETIC ||
            (is_of_integers(value->key) && fits_16_bits(value->left) &&
             fits_16_bits(value->right)));
}

/* As an Integer variable would hold it. */
static uint32_t finished_integer(lowering *self, const node *value, uint32_t into) {
    const node rounded = {NODE_ROUNDED, TYPE_INTEGER, .left = value};
    const node *const whole = value->type == TYPE_REAL ? &rounded : value;
    if (fits_16_bits(whole)) {
        return lower_integer(self, whole, into);
    }
    if (whole->kind == NODE_ARITHMETIC && !is_of_integers(whole->key) && whole->key != KEY_OVER) {
        return integer_arithmetic(self, whole, into, true);
    }
    const uint32_t used = self->temporaries_used;
    const uint32_t wide = lower_integer(self, whole, VM_NONE);
    const uint32_t result = result_register(self, into, used);
    ir_emit(self->ir, OP_ADD16C, result, wide, ir_integer(self->ir, 0));
    return result;
}

void eclips_lower_assignment(lowering *self, const node *target, const node *value) {
    const symbol *const name = target->symbol;
    if (name->kind == NAME_CLOCK) {
        IR_SERVICE(self->ir, "set_clock", name->number, finished_integer(self, value, VM_NONE));
        return;
    }
    const bool real = target->type == TYPE_REAL;
    const uint32_t result = (real ? finished_real : finished_integer)(self, value, name->home);
    if (result != name->home) {
        ir_emit(self->ir, real ? OP_FMOVE : OP_MOVE, name->home, result, 0);
    }
    if (name->kind <= SLG_ANALOG_OUTPUT) {
        IR_SERVICE(self->ir, "assigned_analog", name->number);
    }
}

/* ---- Calls ---- */

static uint32_t lower_text(const lowering *self, const node *value) {
    return value->kind == NODE_NAME ? value->symbol->home
                                    : ir_text(self->ir, value->text, value->length);
}

static uint32_t lower_argument(lowering *self, char kind, const node *value) {
    switch (kind) {
    case KIND_INTEGER:
        return value->kind == NODE_CONSTANT ? lower_integer(self, value, VM_NONE)
                                            : finished_integer(self, value, VM_NONE);
    case KIND_REAL:
        return finished_real(self, value, VM_NONE);
    case KIND_TEXT:
        return lower_text(self, value);
    default:
        return value->kind == NODE_NAME ? value->symbol->number : value->value.bits;
    }
}

void eclips_lower_call(lowering *self, const char *service, const node *const *arguments) {
    ir_program *const ir = self->ir;
    const char *const signature = ir_signature(ir, service);
    uint32_t operands[MOST_ARGUMENTS];
    for (size_t i = 0; signature[i] != '\0'; i++) {
        operands[i] = lower_argument(self, signature[i], arguments[i]);
    }
    ir_call_service(ir, service, operands, strlen(signature));
}

/* ---- Conditions ---- */

static ir_condition is_nonzero(const lowering *self, uint32_t reg) {
    return (ir_condition){OP_BNE, reg, ir_integer(self->ir, 0)};
}

static ir_condition comparison(lowering *self, const node *test) {
    if (test->left->type == TYPE_STRING) {
        const uint32_t same = temporary(self);
        const uint32_t first = lower_text(self, test->left);
        IR_SERVICE(self->ir, "compare_texts", first, lower_text(self, test->right), same);
        return test->key == KEY_EQUAL ? is_nonzero(self, same) : ir_negate(is_nonzero(self, same));
    }
    const bool real = test->left->type == TYPE_REAL || test->right->type == TYPE_REAL;
    const uint32_t left = (real ? finished_real : lower_integer)(self, test->left, VM_NONE);
    const uint32_t right = (real ? finished_real : lower_integer)(self, test->right, VM_NONE);
    return ir_compare((ir_relation)(test->key - KEY_EQUAL), real, left, right);
}

/* The family wakes the scan for each timer, so one that varies leaves its length where that can
 * see it. */
static ir_condition timer(lowering *self, const node *length) {
    ir_program *const ir = self->ir;
    const uint32_t own = length->kind == NODE_CONSTANT ? VM_NONE : new_register(self, false, 0);
    uint32_t ticks = lower_integer(self, length, own);
    if (own != VM_NONE && ticks != own) {
        ir_emit(ir, OP_MOVE, own, ticks, 0);
        ticks = own;
    }
    ir_add_record(ir, SLG_TIMER, &(slg_timer){ticks});
    self->state.timer_count++;
    self->timer_count++;
    ir_emit(ir, OP_SUBC, self->cpu.age, self->cpu.now, self->task->record.entered);
    return (ir_condition){OP_BLE, ticks, self->cpu.age};
}

static ir_condition simple_condition(lowering *self, const node *test) {
    ir_program *const ir = self->ir;
    switch (test->kind) {
    case NODE_POINT:
        return (ir_condition){OP_BANY, word_of(self, test->symbol)->seen,
                              ir_constant(ir, (vm_cell){.bits = mask_of(test->symbol)})};
    case NODE_BITS: {
        const uint32_t bits = lower_integer(self, test->left, VM_NONE);
        return (ir_condition){OP_BANY, bits, lower_integer(self, test->right, VM_NONE)};
    }
    case NODE_TIMER:
        return timer(self, test->left);
    case NODE_IN_STATE:
        return (ir_condition){OP_BEQ, test->symbol->task->record.state,
                              ir_constant(ir, test->value)};
    case NODE_READ: {
        const uint32_t done = temporary(self);
        IR_SERVICE(ir, "read", test->left->symbol->number, test->right->symbol->number, done);
        return is_nonzero(self, done);
    }
    default:
        return comparison(self, test);
    }
}

void eclips_lower_branch(lowering *self, const node *condition, bool sense, uint32_t label) {
    if (condition->kind == NODE_NOT) {
        eclips_lower_branch(self, condition->left, !sense, label);
    } else if (condition->kind == NODE_AND || condition->kind == NODE_OR) {
        /* The first operand settles an AND if it is false, and an OR if it is true. */
        const bool settles = condition->kind == NODE_OR;
        const uint32_t past = ir_new_label(self->ir);
        eclips_lower_branch(self, condition->left, settles, settles == sense ? label : past);
        eclips_lower_branch(self, condition->right, sense, label);
        ir_place(self->ir, past);
    } else {
        self->temporaries_used = 0;
        const ir_condition test = simple_condition(self, condition);
        ir_branch(self->ir, sense ? test : ir_negate(test), label);
    }
}
