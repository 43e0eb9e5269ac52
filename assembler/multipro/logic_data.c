/* Lowers the steps of logic that compute and move data. */
#include "assembler/multipro/logic_lowering.h"

/* ---- Operands ---- */

static uint32_t scratch(const lowering *at, vm_opcode opcode, uint32_t b, uint32_t c) {
    ir_emit(at->ir, opcode, at->compiler->temporaries[2], b, c);
    return at->compiler->temporaries[2];
}

static uint32_t factor(const lowering *at) {
    return multipro_load(at->compiler, multipro_address(at->compiler, "FX"),
                         at->compiler->temporaries[2]);
}

static void commit_with_flags(const lowering *at) {
    ir_emit(at->ir, OP_MOVE, at->flags, target(at), 0);
    commit(at);
}

/* ---- Arithmetic ---- */

static void compute(const lowering *at, vm_opcode opcode, uint32_t operand) {
    const uint32_t failure = vm_has_trait(opcode, CHECKED) ? at->past : VM_NONE;
    ir_emit(at->ir, opcode, target(at), destination(at), operand)->recovery = failure;
    commit_with_flags(at);
}

static void change_bit(const lowering *at, bool set) {
    const uint32_t bit = scratch(at, OP_SHL16, constant(at, 1), source(at));
    const uint32_t mask = set ? bit : scratch(at, OP_XOR, bit, constant(at, -1));
    ir_emit(at->ir, set ? OP_OR : OP_AND, target(at), destination(at), mask);
    commit(at);
}

/* The mask is positive even for bit 15, so a set bit always reads as greater. */
static void test_bit(const lowering *at) {
    const uint32_t bit = scratch(at, OP_SHL16, constant(at, 1), source(at));
    const uint32_t mask = scratch(at, OP_AND, bit, constant(at, UINT16_MAX));
    ir_emit(at->ir, OP_AND, at->flags, destination(at), mask);
}

static void scale(const lowering *at) {
    const uint32_t multiplicand = destination(at);
    const uint32_t product = scratch(at, OP_MUL, multiplicand, factor(at));
    ir_emit(at->ir, OP_DIV16, target(at), product, source(at))->recovery = at->past;
    commit_with_flags(at);
}

static void exchange(const lowering *at) {
    const uint32_t old = scratch(at, OP_MOVE, destination(at), 0);
    ir_emit(at->ir, OP_MOVE, target(at), source(at), 0);
    commit(at);
    if (at->now->source_is_parameter) {
        const uint32_t address = (uint32_t)at->now->source;
        ir_emit(at->ir, OP_MOVE, multipro_target(at->compiler, address), old, 0);
        multipro_commit(at->compiler, address);
    }
}

static bool lower_arithmetic(const lowering *at) {
    static const uint8_t with_source[LOGIC_COUNT] = {
        [LOGIC_AD] = OP_ADD16, [LOGIC_SU] = OP_SUB16, [LOGIC_ML] = OP_MUL16, [LOGIC_DV] = OP_DIV16,
        [LOGIC_AN] = OP_AND,   [LOGIC_OR] = OP_OR,    [LOGIC_XR] = OP_XOR,   [LOGIC_SL] = OP_SHL16,
        [LOGIC_SR] = OP_SHR16, [LOGIC_RL] = OP_ROL16};
    static const struct {
        uint8_t opcode;
        int8_t operand;
    } without[LOGIC_COUNT] = {[LOGIC_IN] = {OP_ADD16, 1},
                              [LOGIC_DE] = {OP_SUB16, 1},
                              [LOGIC_NG] = {OP_MUL16, -1},
                              [LOGIC_CO] = {OP_XOR, -1},
                              [LOGIC_AV] = {OP_ABS16, 0}};
    const uint8_t opcode = at->now->opcode;
    if (with_source[opcode] != OP_NOP) {
        compute(at, with_source[opcode], source(at));
    } else if (without[opcode].opcode != OP_NOP) {
        compute(at, without[opcode].opcode, constant(at, without[opcode].operand));
    } else if (opcode == LOGIC_RR) {
        compute(at, OP_ROL16, scratch(at, OP_SUB, constant(at, 0), source(at)));
    } else if (opcode == LOGIC_SE || opcode == LOGIC_RE) {
        change_bit(at, opcode == LOGIC_SE);
    } else {
        return false;
    }
    return true;
}

/* ---- Moves ---- */

static void fetch(const lowering *at, const char *service, uint32_t argument, bool sets_flags) {
    IR_SERVICE(at->ir, service, target(at), argument);
    (sets_flags ? commit_with_flags : commit)(at);
}

static uint32_t indexed(const lowering *at, int32_t address) {
    return scratch(at, OP_ADD16, factor(at), constant(at, address));
}

static bool lower_transfer_of_data(const lowering *at) {
    switch (at->now->opcode) {
    case LOGIC_ST:
        ir_emit(at->ir, OP_MOVE, target(at), source(at), 0);
        commit(at);
        break;
    case LOGIC_EX:
        exchange(at);
        break;
    case LOGIC_RD:
        fetch(at, "read", source(at), false);
        break;
    case LOGIC_IR:
        fetch(at, "read", indexed(at, at->now->source), false);
        break;
    case LOGIC_CK:
        fetch(at, "clock", source(at), true);
        break;
    case LOGIC_AI:
        fetch(at, "external", source(at), true);
        break;
    case LOGIC_PD:
        IR_SERVICE(at->ir, "pull", target(at));
        commit(at);
        break;
    case LOGIC_SD:
        IR_SERVICE(at->ir, "push", destination(at));
        break;
    case LOGIC_DS:
        IR_SERVICE(at->ir, "push", source(at));
        break;
    case LOGIC_BS:
        IR_SERVICE(at->ir, "bank", source(at));
        break;
    default:
        return false;
    }
    return true;
}

/* The operands are lowered one by one, as C does not say in what order arguments are. */
static void lower_with_both_operands(const lowering *at) {
    const uint8_t opcode = at->now->opcode;
    const int32_t address = (int32_t)at->now->destination;
    const uint32_t first = opcode == LOGIC_IW   ? indexed(at, address)
                           : opcode == LOGIC_RP ? constant(at, address)
                                                : destination(at);
    const uint32_t second = source(at);
    if (opcode == LOGIC_CP) {
        ir_emit(at->ir, OP_ORDER, at->flags, first, second);
    } else if (opcode == LOGIC_DM) {
        IR_SERVICE(at->ir, "database", target(at), first, second);
        commit_with_flags(at);
    } else if (multipro_is_master(at->compiler) && (opcode == LOGIC_CB || opcode == LOGIC_WR)) {
        IR_SERVICE(at->ir, opcode == LOGIC_CB ? "network_copy_block" : "network_write", first,
                   second);
    } else {
        IR_SERVICE(at->ir,
                   opcode == LOGIC_CB   ? "copy_block"
                   : opcode == LOGIC_RP ? "start_ramp"
                                        : "write",
                   first, second);
    }
}

void logic_lower_data_step(const lowering *at) {
    if (at->now->opcode == LOGIC_BI) {
        test_bit(at);
    } else if (at->now->opcode == LOGIC_MD) {
        scale(at);
    } else if (!lower_arithmetic(at) && !lower_transfer_of_data(at)) {
        lower_with_both_operands(at);
    }
}
