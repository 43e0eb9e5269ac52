/* Of several instructions with exactly the same effect, faults included, picks the one that forms
 * are made for. */
#include "assembler/passes/passes.h"

static vm_cell value_of(const ir_program *ir, uint32_t constant) {
    return ir->registers.items[constant].initial;
}

static void rewrite(ir_program *ir, ir_instruction *instruction, vm_opcode opcode, uint32_t field,
                    uint32_t bits) {
    instruction->opcode = (uint8_t)opcode;
    instruction->operands[field] = ir_constant(ir, (vm_cell){.bits = bits});
}

/* Taking a constant away is adding its opposite, and halving is multiplying by a half. */
static void normalise_arithmetic(ir_program *ir, ir_instruction *instruction) {
    static const uint8_t sums[OP_COUNT] = {
        [OP_SUB] = OP_ADD,       [OP_SUBC] = OP_ADDC, [OP_SUB16] = OP_ADD16,
        [OP_SUB16C] = OP_ADD16C, [OP_FSUB] = OP_FADD, [OP_FSUBC] = OP_FADDC};
    static const uint8_t products[OP_COUNT] = {[OP_FDIV] = OP_FMUL, [OP_FDIVC] = OP_FMULC};
    const uint8_t opcode = instruction->opcode;
    const uint32_t bits = value_of(ir, instruction->operands[2]).bits;
    const uint32_t sign = 0x80000000U;
    const uint32_t exponent = bits >> 23 & 0xFF;
    if (sums[opcode] != OP_NOP && kind_of(instruction, 2) == KIND_REAL && exponent != 0xFF) {
        rewrite(ir, instruction, sums[opcode], 2, bits ^ sign);
    } else if (sums[opcode] != OP_NOP && kind_of(instruction, 2) == KIND_INTEGER && bits != sign) {
        rewrite(ir, instruction, sums[opcode], 2, 0 - bits);
    } else if (products[opcode] != OP_NOP && (bits & 0x7FFFFF) == 0 && exponent - 1 < 253) {
        rewrite(ir, instruction, products[opcode], 2, (bits & sign) | (254 - exponent) << 23);
    }
}

/* a <= 9 is a < 10. */
static void normalise_bound(ir_program *ir, ir_instruction *branch) {
    for (uint32_t field = 0; field < 2 && branch->opcode == OP_BLE; field++) {
        const vm_cell bound = value_of(ir, branch->operands[field]);
        if (ir_is_constant(ir, branch->operands[field]) &&
            bound.integer != (field == 0 ? INT32_MIN : INT32_MAX)) {
            rewrite(ir, branch, OP_BLT, field, field == 0 ? bound.bits - 1 : bound.bits + 1);
        }
    }
}

void normalise(ir_program *ir) {
    uint32_t last = VM_NONE;
    FOR_EACH (ir_instruction, instruction, ir->code) {
        if (has_trait(instruction, COMPUTES) && kind_of(instruction, 2) != KIND_NONE &&
            ir_is_constant(ir, instruction->operands[2])) {
            normalise_arithmetic(ir, instruction);
        }
        normalise_bound(ir, instruction);
        /* The last result goes first where the order is free. */
        uint32_t *const inputs = instruction->operands + (has_trait(instruction, BRANCHES) ? 0 : 1);
        if (has_trait(instruction, COMMUTES) && inputs[1] == last) {
            inputs[1] = inputs[0];
            inputs[0] = last;
        }
        if (!has_trait(instruction, BRANCHES) && !is_mark(instruction)) {
            last = vm_kind_is_result(kind_of(instruction, 0)) ? instruction->operands[0] : VM_NONE;
        }
    }
}
