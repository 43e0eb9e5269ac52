/* Lowers operations. Each ends by computing into the place for its last argument. */
#include "assembler/cyrano/lowering.h"

static const symbol *last_argument(const lowering *self) {
    return self->arguments[self->action->count - 1];
}

static void yield(lowering *self, vm_opcode opcode, uint32_t b, uint32_t c) {
    const symbol *const target = last_argument(self);
    const quantity result =
        cyrano_place_for(self, target, vm_opcode_infos[opcode].operands[0] == KIND_REAL_OUT);
    cyrano_emit(self, opcode, result.reg, b, c);
    cyrano_store(self, target, result);
}

static void yield_integer(lowering *self, int32_t constant) {
    cyrano_store(self, last_argument(self), (quantity){ir_integer(self->ir, constant), false});
}

/* ---- Moves and tables ---- */

static void lower_move(lowering *self) {
    cyrano_move(self, self->arguments[0], self->arguments[1]);
}

static void lower_setting(lowering *self) {
    yield_integer(self, self->row->inverse ? 0 : -1);
}

static void lower_size(lowering *self) {
    yield_integer(self, (int32_t)self->arguments[0]->length);
}

static void lower_load(lowering *self) {
    const symbol *const table = self->arguments[1];
    yield(self, cyrano_is_real(table) ? OP_FLOAD : OP_LOAD,
          cyrano_load_integer(self, self->arguments[0]), table->index);
}

/* The index and the table are the last two arguments. */
static void store_element(lowering *self, uint32_t element) {
    const symbol *const table = last_argument(self);
    cyrano_emit(self, cyrano_is_real(table) ? OP_FSTORE : OP_STORE, element,
                cyrano_load_integer(self, self->arguments[self->action->count - 2]), table->index);
}

static void lower_store(lowering *self) {
    const bool real = cyrano_is_real(self->arguments[2]);
    store_element(self, cyrano_convert(self, cyrano_load(self, self->arguments[0], real), real));
}

static void lower_copy(lowering *self) {
    const symbol *const table = self->arguments[1];
    store_element(self,
                  cyrano_compute(self, cyrano_is_real(table) ? OP_FLOAD : OP_LOAD,
                                 cyrano_load_integer(self, self->arguments[0]), table->index));
}

/* ---- Arithmetic: in floats if either operand is one, and otherwise in integers ---- */

static vm_opcode opcode_for(arithmetic which, bool is_real) {
    static const vm_opcode opcodes[][2] = {[ADDITION] = {OP_ADDC, OP_FADDC},
                                           [SUBTRACTION] = {OP_SUBC, OP_FSUBC},
                                           [MULTIPLICATION] = {OP_MULC, OP_FMULC},
                                           [DIVISION] = {OP_DIVC, OP_FDIVC}};
    return opcodes[which][is_real];
}

static void lower_arithmetic(lowering *self) {
    uint32_t operands[2];
    const bool real = cyrano_load_pair(self, operands);
    yield(self, opcode_for(self->row->which, real), operands[0], operands[1]);
}

static void lower_step(lowering *self) {
    const quantity number = cyrano_load(self, self->arguments[0], false);
    yield(self, opcode_for(self->row->which, number.is_real), number.reg,
          number.is_real ? ir_real(self->ir, 1) : ir_integer(self->ir, 1));
}

static void lower_negation(lowering *self) {
    const quantity number = cyrano_load(self, self->arguments[0], false);
    yield(self, opcode_for(SUBTRACTION, number.is_real), ir_integer(self->ir, 0), number.reg);
}

static void lower_absolute(lowering *self) {
    const quantity number = cyrano_load(self, self->arguments[0], false);
    yield(self, number.is_real ? OP_FABS : OP_ABSC, number.reg, 0);
}

static void yield_of_integers(lowering *self, vm_opcode opcode) {
    const uint32_t first = cyrano_load_integer(self, self->arguments[0]);
    yield(self, opcode, first, cyrano_load_integer(self, self->arguments[1]));
}

static void lower_remainder(lowering *self) {
    yield_of_integers(self, OP_REMC);
}

/* ---- Logic ---- */

static void lower_comparison(lowering *self) {
    uint32_t operands[2];
    const bool real = cyrano_load_pair(self, operands);
    const ir_condition test = ir_compare(self->row->which, real, operands[0], operands[1]);
    yield(self, ir_truth_opcode(test), test.a, test.b);
}

static void lower_not(lowering *self) {
    const quantity number = cyrano_load(self, self->arguments[0], false);
    yield(self, number.is_real ? OP_FEQ : OP_EQ, number.reg, ir_integer(self->ir, 0));
}

static void lower_logic(lowering *self) {
    const uint32_t first = cyrano_load_truth(self, self->arguments[0]);
    yield(self, self->row->which, first, cyrano_load_truth(self, self->arguments[1]));
}

static void lower_bits(lowering *self) {
    yield_of_integers(self, self->row->which);
}

static void lower_inversion(lowering *self) {
    const uint32_t bits = cyrano_load_integer(self, self->arguments[0]);
    yield(self, OP_XOR, bits, ir_integer(self->ir, -1));
}

static void lower_bit_test(lowering *self) {
    const uint32_t bits = cyrano_load_integer(self, self->arguments[0]);
    const uint32_t mask = cyrano_bit_mask(self, self->arguments[1]);
    const uint32_t masked = cyrano_compute(self, OP_AND, bits, mask);
    yield(self, OP_NE, masked, ir_integer(self->ir, 0));
}

static void lower_bit_change(lowering *self) {
    ir_program *const ir = self->ir;
    const uint32_t bits = cyrano_load_integer(self, self->arguments[0]);
    const uint32_t mask = cyrano_bit_mask(self, self->arguments[1]);
    if (!self->row->inverse) {
        yield(self, OP_OR, bits, mask);
    } else if (ir_is_constant(ir, mask)) {
        yield(self, OP_AND, bits, ir_integer(ir, ~ir->registers.items[mask].initial.integer));
    } else {
        yield(self, OP_AND, bits, cyrano_compute(self, OP_XOR, mask, ir_integer(ir, -1)));
    }
}

/* A shift by a negative count gives 0, so of the two directions only the right one counts. */
static void lower_shift(lowering *self) {
    const symbol *const count = self->arguments[1];
    const uint32_t bits = cyrano_load_integer(self, self->arguments[0]);
    if (count->kind == SYMBOL_INTEGER_CONSTANT) {
        const bool left = count->value.integer >= 0;
        const vm_cell places = {.bits = left ? count->value.bits : 0 - count->value.bits};
        yield(self, left ? OP_SHL : OP_SHR, bits, ir_constant(self->ir, places));
        return;
    }
    const uint32_t back = cyrano_compute(self, OP_SUB, ir_integer(self->ir, 0), count->index);
    const uint32_t right = cyrano_compute(self, OP_SHR, bits, back);
    yield(self, OP_OR, cyrano_compute(self, OP_SHL, bits, count->index), right);
}

static void lower_rotation(lowering *self) {
    yield_of_integers(self, OP_ROL);
}

/* ---- What is asked of units and the controller ---- */

/* Waiting for the target's unit runs the command again, so that has to come before its effects. */
static void reach_target(lowering *self) {
    if (is_among(last_argument(self), KINDS_POINT)) {
        cyrano_call(self, SERVICE_reach, &last_argument(self)->index);
    }
}

static void lower_service(lowering *self) {
    /* Only a square root both queues an error and gives a result. */
    if (self->row->which == SERVICE_function && self->row->choice == MATH_SQRT) {
        reach_target(self);
    }
    cyrano_call_for_command(self);
}

static void lower_reading(lowering *self) {
    const symbol *const point = self->arguments[0];
    const symbol *const target = self->arguments[1];
    const bool real = cyrano_is_real(target) ||
                      cyrano_reads_real(point->kind, self->row->which % READING_AND_CLEAR);
    reach_target(self);
    const quantity result = cyrano_place_for(self, target, real);
    cyrano_read_point(self, point, self->row->which, result);
    cyrano_store(self, target, result);
}

static void lower_hold(lowering *self) {
    const strategy *const whole = self->whole;
    const uint32_t event = self->arguments[0]->index;
    const reaction_record *const record = &whole->reactions.items[event];
    const symbol *const target = self->arguments[1];
    const bool real =
        cyrano_is_real(target) ||
        (record->response == RESPONSE_HOLD &&
         cyrano_reads_real(whole->channels.items[record->target].kind, record->detail));
    const quantity result = cyrano_place_for(self, target, real);
    cyrano_call(self, real ? SERVICE_read_hold_real : SERVICE_read_hold,
                (uint32_t[]){event, result.reg});
    cyrano_store(self, target, result);
}

static void lower_sensor(lowering *self) {
    const uint32_t point = self->whole->sensors[self->row->which];
    if (point != VM_NONE) {
        yield(self, OP_FINPUT, point, 0);
    } else {
        yield_integer(self, CYRANO_NO_READING);
    }
}

void cyrano_lower_operation(lowering *self) {
    static void (*const lowerers[METHOD_COUNT])(lowering *) = {
        [BY_SERVICE] = lower_service,
        [BY_OWN_SERVICE] = cyrano_call_own_service,
        [BY_READING] = lower_reading,
        [BY_SENSOR] = lower_sensor,
        [BY_COMPARING] = lower_comparison,
        [BY_TRUTH] = lower_not,
        [BY_LOGIC] = lower_logic,
        [BY_BITS] = lower_bits,
        [BY_BIT] = lower_bit_test,
        [BY_INVERTING] = lower_inversion,
        [BY_SETTING_BIT] = lower_bit_change,
        [BY_SHIFTING] = lower_shift,
        [BY_ROTATING] = lower_rotation,
        [BY_MOVING] = lower_move,
        [BY_SETTING] = lower_setting,
        [BY_ARITHMETIC] = lower_arithmetic,
        [BY_STEPPING] = lower_step,
        [BY_REMAINDER] = lower_remainder,
        [BY_NEGATING] = lower_negation,
        [BY_ABSOLUTE] = lower_absolute,
        [BY_LOADING] = lower_load,
        [BY_STORING] = lower_store,
        [BY_COPYING] = lower_copy,
        [BY_SIZE] = lower_size,
        [BY_HOLD] = lower_hold,
    };
    lowerers[self->row->how](self);
}
