/* Lowers conditions. Each works out the branch that would be taken if it were true. */
#include "assembler/cyrano/lowering.h"

static void require(const lowering *self, ir_condition test) {
    ir_branch(self->ir, ir_negate(test), self->bail_out);
}

static ir_condition nonzero_integer(lowering *self, uint32_t reg) {
    return cyrano_nonzero(self, (quantity){reg, false});
}

static ir_condition test_comparison(lowering *self) {
    uint32_t operands[2];
    const bool real = cyrano_load_pair(self, operands);
    return ir_compare(self->row->which, real, operands[0], operands[1]);
}

static ir_condition test_table(lowering *self) {
    const symbol *const table = self->arguments[2];
    const bool of_reals = cyrano_is_real(table);
    const bool real = of_reals || cyrano_is_real(self->arguments[0]);
    const uint32_t given = cyrano_convert(self, cyrano_load(self, self->arguments[0], real), real);
    const uint32_t element =
        cyrano_compute(self, of_reals ? OP_FLOAD : OP_LOAD,
                       cyrano_load_integer(self, self->arguments[1]), table->index);
    return ir_compare(self->row->which, real, given,
                      cyrano_convert(self, (quantity){element, of_reals}, real));
}

static ir_condition test_limits(lowering *self) {
    uint32_t operands[3];
    bool real = false;
    for (size_t i = 0; i < COUNT_OF(operands); i++) {
        real |= cyrano_is_real(self->arguments[i]);
    }
    for (size_t i = 0; i < COUNT_OF(operands); i++) {
        operands[i] = cyrano_convert(self, cyrano_load(self, self->arguments[i], real), real);
    }
    require(self, ir_compare(IR_AT_LEAST, real, operands[0], operands[1]));
    return ir_compare(IR_AT_MOST, real, operands[0], operands[2]);
}

static ir_condition test_truth(lowering *self) {
    return cyrano_nonzero(self, cyrano_load(self, self->arguments[0], false));
}

static ir_condition test_logic(lowering *self) {
    if (self->row->which == OP_XOR) {
        const uint32_t first = cyrano_load_truth(self, self->arguments[0]);
        return (ir_condition){OP_BNE, first, cyrano_load_truth(self, self->arguments[1])};
    }
    quantity first = cyrano_load(self, self->arguments[0], false);
    quantity second = cyrano_load(self, self->arguments[1], false);
    if (self->row->which == OP_AND) {
        require(self, cyrano_nonzero(self, first));
        return cyrano_nonzero(self, second);
    }
    first.reg = first.is_real ? cyrano_truth(self, first) : first.reg;
    second.reg = second.is_real ? cyrano_truth(self, second) : second.reg;
    return nonzero_integer(self, cyrano_compute(self, OP_OR, first.reg, second.reg));
}

static ir_condition test_bits(lowering *self) {
    const uint32_t first = cyrano_load_integer(self, self->arguments[0]);
    const uint32_t second = cyrano_load_integer(self, self->arguments[1]);
    if (self->row->which == OP_OR) {
        return nonzero_integer(self, cyrano_compute(self, OP_OR, first, second));
    }
    return (ir_condition){self->row->which == OP_AND ? OP_BANY : OP_BNE, first, second};
}

static ir_condition test_bit(lowering *self) {
    const uint32_t bits = cyrano_load_integer(self, self->arguments[0]);
    return (ir_condition){OP_BANY, bits, cyrano_bit_mask(self, self->arguments[1])};
}

static ir_condition test_any_clear(lowering *self) {
    const int32_t full = self->arguments[0]->kind == SYMBOL_DIGITAL_UNIT ? UINT16_MAX : -1;
    const uint32_t bits = cyrano_load_integer(self, self->arguments[0]);
    return (ir_condition){OP_BNE, bits, ir_integer(self->ir, full)};
}

static ir_condition test_level(lowering *self) {
    const uint32_t level = cyrano_temporary(self);
    cyrano_call(self, SERVICE_level, (uint32_t[]){self->arguments[0]->index, level});
    return nonzero_integer(self, level);
}

/* A latch's own reading is the one that has an internal value. */
static ir_condition test_latch(lowering *self) {
    const symbol *const point = self->arguments[0];
    const quantity set = {cyrano_temporary(self), false};
    cyrano_read_point(self, point, is_among(point, KINDS_LATCH) ? READING_PRESENT : READING_LATCH,
                      set);
    return cyrano_nonzero(self, set);
}

static ir_condition test_service(lowering *self) {
    return nonzero_integer(self, cyrano_call_for_command(self));
}

static ir_condition test_sensor(lowering *self) {
    const uint32_t point = self->whole->sensors[self->row->which];
    return nonzero_integer(self, point != VM_NONE ? cyrano_compute(self, OP_INPUT, point, 0)
                                                  : ir_integer(self->ir, 0));
}

void cyrano_lower_condition(lowering *self) {
    static ir_condition (*const testers[METHOD_COUNT])(lowering *) = {
        [BY_SERVICE] = test_service,
        [BY_READING] = test_latch,
        [BY_SENSOR] = test_sensor,
        [BY_COMPARING] = test_comparison,
        [BY_COMPARING_TABLE] = test_table,
        [BY_LIMITS] = test_limits,
        [BY_TRUTH] = test_truth,
        [BY_LEVEL] = test_level,
        [BY_LOGIC] = test_logic,
        [BY_BITS] = test_bits,
        [BY_BIT] = test_bit,
        [BY_INVERTING] = test_any_clear,
    };
    if (self->row->how == BY_OWN_SERVICE) {
        cyrano_call_own_service(self);
        return;
    }
    const ir_condition test = testers[self->row->how](self);
    require(self, self->row->inverse ? ir_negate(test) : test);
}
