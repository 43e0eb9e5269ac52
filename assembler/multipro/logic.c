/* Lowers Version 4 logic. The flags are the sign of one register, which the optimiser removes
 * wherever nothing reads it.
 *
 * A program can be started at any step, and a step that control can enter is a wall to the
 * optimiser. So the steps that the program itself never jumps to are lowered twice: once in the
 * main line with no entry, and once before it as a side way in.
 */
#include "assembler/multipro/logic.h"

#include "assembler/multipro/compiler.h"

enum { LONGEST_DELAY = 250 };

typedef struct lowering {
    multipro_compiler *compiler;
    ir_program *ir;
    const program *code;
    uint32_t number;
    const step *now;
    uint32_t flags;
    uint32_t past; /* the label after this step */
    bool warns;    /* only one of a step's two copies does */
} lowering;

/* ---- Operands ---- */

static uint32_t constant(const lowering *at, int32_t value) {
    return ir_integer(at->ir, value);
}

static uint32_t destination(const lowering *at) {
    return multipro_load(at->compiler, at->now->destination, at->compiler->temporaries[0]);
}

static uint32_t source(const lowering *at) {
    return at->now->source_is_parameter ? multipro_load(at->compiler, (uint32_t)at->now->source,
                                                        at->compiler->temporaries[1])
                                        : constant(at, at->now->source);
}

static uint32_t target(const lowering *at) {
    return multipro_target(at->compiler, at->now->destination);
}

static uint32_t scratch(const lowering *at, vm_opcode opcode, uint32_t b, uint32_t c) {
    ir_emit(at->ir, opcode, at->compiler->temporaries[2], b, c);
    return at->compiler->temporaries[2];
}

static uint32_t factor(const lowering *at) {
    return multipro_load(at->compiler, multipro_address(at->compiler, "FX"),
                         at->compiler->temporaries[2]);
}

static void commit(const lowering *at) {
    multipro_commit(at->compiler, at->now->destination);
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

/* ---- Control ---- */

/* Whether the step has a condition that can be false, and the branch taken when it holds. */
static bool is_conditional(const lowering *at, ir_condition *holds) {
    const logic_destination kind = logic_shapes[at->now->opcode].destination;
    if ((kind != TO_CONDITION && kind != TO_OPPOSITE) || at->now->destination == WHEN_ALWAYS) {
        return false;
    }
    const uint32_t zero = constant(at, 0);
    *holds = at->now->destination == WHEN_ZERO   ? (ir_condition){OP_BEQ, at->flags, zero}
             : at->now->destination == WHEN_LESS ? (ir_condition){OP_BLT, at->flags, zero}
                                                 : (ir_condition){OP_BLT, zero, at->flags};
    *holds = kind == TO_OPPOSITE ? ir_negate(*holds) : *holds;
    return true;
}

static void branch(const lowering *at) {
    if (at->now->source_is_parameter) {
        IR_SERVICE(at->ir, "branch", source(at), at->flags);
    } else {
        const uint32_t to = multipro_real_step(at->code, (uint32_t)at->now->source);
        (to <= at->number ? ir_spend : ir_jump)(at->ir, at->code->labels[to]);
    }
}

static void count_down(const lowering *at) {
    const uint32_t counter = at->now->destination;
    const uint32_t to = at->now->source_is_parameter
                            ? MULTIPRO_END_STEP
                            : multipro_real_step(at->code, (uint32_t)at->now->source);
    if (to <= at->number && counter < MULTIPRO_TABLE_SIZE && !at->compiler->is_live[counter]) {
        ir_loop(at->ir, counter, at->code->labels[to]);
        return;
    }
    const uint32_t done = ir_new_label(at->ir);
    ir_emit(at->ir, OP_SUB16, target(at), destination(at), constant(at, 1));
    commit(at);
    ir_branch(at->ir, (ir_condition){OP_BEQ, target(at), constant(at, 0)}, done);
    branch(at);
    ir_place(at->ir, done);
}

/* The label of the program that the step names as data, if it goes to its start. */
static uint32_t known_start(const lowering *at) {
    const uint32_t number = (uint32_t)at->now->source & 0xFF;
    const uint32_t first = (uint32_t)at->now->source >> 8 & 0xFF;
    if (at->now->source_is_parameter || multipro_is_slave(at->compiler)) {
        return VM_NONE;
    }
    const program *const callee = at->compiler->programs[number];
    if (at->warns && callee == NULL && number != 0) {
        report_warning(at->ir->log, at->now->data.where,
                       "there is no logic program %u, so this step raises an alarm", number);
    } else if (at->warns && first > MULTIPRO_STEPS) {
        report_warning(at->ir->log, at->now->data.where,
                       "there is no step %u, so this step raises an alarm", first);
    }
    return callee != NULL && first <= 1 ? callee->labels[multipro_real_step(callee, 1)] : VM_NONE;
}

static void transfer(const lowering *at, bool calling) {
    const uint32_t start = known_start(at);
    if (start != VM_NONE) {
        (calling ? ir_call : ir_spend)(at->ir, start);
        return;
    }
    ir_instruction *const call =
        IR_SERVICE(at->ir, calling ? "gosub" : "jump", source(at), at->flags);
    call->recovery = calling ? VM_NONE : at->code->labels[MULTIPRO_END_STEP];
}

static void serve(const lowering *at, const char *service) {
    ir_call_service(at->ir, service, NULL, 0);
}

static bool lower_control(const lowering *at) {
    switch (at->now->opcode) {
    case LOGIC_BR:
    case LOGIC_BN:
        branch(at);
        break;
    case LOGIC_DB:
        count_down(at);
        break;
    case LOGIC_JP:
    case LOGIC_JN:
        transfer(at, false);
        break;
    case LOGIC_GS:
    case LOGIC_GN:
        transfer(at, true);
        break;
    case LOGIC_PS:
        serve(at, "drop_return");
        break;
    case LOGIC_RU:
        known_start(at);
        IR_SERVICE(at->ir, "run", source(at));
        break;
    case LOGIC_KI:
        serve(at, "kill");
        break;
    case LOGIC_HP:
        IR_SERVICE(at->ir, "hold", source(at));
        break;
    case LOGIC_DL:
        IR_SERVICE(at->ir, "delay", source(at), constant(at, LONGEST_DELAY));
        break;
    default:
        return false;
    }
    return true;
}

static void control_basic(const lowering *at) {
    if (at->compiler->basic != NULL && at->now->opcode == LOGIC_RB) {
        IR_SERVICE(at->ir, "basic_run", source(at));
        at->compiler->starts_basic = true;
    } else if (at->compiler->basic != NULL) {
        serve(at, "basic_kill");
    } else if (at->warns) {
        report_warning(at->ir->log, at->now->where,
                       "there is no BASIC program, so this step does nothing");
    }
}

/* ---- The network ---- */

/* Only a master does these. Elsewhere they raise their alarms, and SC does nothing. */
static const struct request {
    const char *service;
    uint8_t alarm;
} requests[LOGIC_COUNT] = {[LOGIC_SS] = {"network_send_sync", ALARM_SEND_SYNC},
                           [LOGIC_SP] = {"network_send_program", ALARM_SEND_PROGRAM},
                           [LOGIC_RS] = {"network_run_slave", ALARM_RUN_SLAVE},
                           [LOGIC_SC] = {"network_set_clocks", 0}};

static void make_request(const lowering *at, const char *service) {
    if (logic_shapes[at->now->opcode].destination == TO_PARAMETER) {
        const uint32_t channel = destination(at);
        IR_SERVICE(at->ir, service, channel, source(at));
    } else {
        serve(at, service);
    }
    serve(at, "network_finish");
}

static bool lower_network(const lowering *at) {
    const struct request *const request = &requests[at->now->opcode];
    if (at->now->opcode == LOGIC_SY) {
        serve(at, multipro_is_slave(at->compiler) ? "network_await_sync" : "await_sync");
    } else if (request->service != NULL && multipro_is_master(at->compiler)) {
        make_request(at, request->service);
    } else if (request->alarm != 0) {
        IR_SERVICE(at->ir, "abort", request->alarm);
    }
    return at->now->opcode == LOGIC_SY || request->service != NULL;
}

/* ---- Data ---- */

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

/* ---- Steps and programs ---- */

static void lower_step(lowering *at, uint32_t number) {
    ir_condition holds;
    at->past = ir_new_label(at->ir);
    at->number = number;
    at->now = &at->code->steps[number];
    ir_command(at->ir);
    if (is_conditional(at, &holds)) {
        ir_branch(at->ir, ir_negate(holds), at->past);
    }
    if (at->now->opcode == LOGIC_BI) {
        test_bit(at);
    } else if (at->now->opcode == LOGIC_MD) {
        scale(at);
    } else if (at->now->opcode == LOGIC_RB || at->now->opcode == LOGIC_KB) {
        control_basic(at);
    } else if (!lower_arithmetic(at) && !lower_control(at) && !lower_network(at) &&
               !lower_transfer_of_data(at)) {
        lower_with_both_operands(at);
    }
    ir_place(at->ir, at->past);
}

/* The steps that a task can come to, or rest at, without being started there. */
static void find_stops(const program *code, bool is_master, bool *is_stop) {
    is_stop[multipro_real_step(code, 1)] = is_stop[MULTIPRO_END_STEP] = true;
    for (uint32_t number = 1; number <= MULTIPRO_STEPS; number++) {
        const step *const now = &code->steps[number];
        is_stop[number] |= code->is_stepped;
        if (!now->present) {
            continue;
        }
        const bool calls = now->opcode == LOGIC_GS || now->opcode == LOGIC_GN;
        is_stop[number] |= calls || now->opcode == LOGIC_DL || now->opcode == LOGIC_SY;
        is_stop[number] |= is_master && requests[now->opcode].service != NULL;
        is_stop[multipro_real_step(code, number + 1)] |= calls;
        if (logic_shapes[now->opcode].source == FROM_STEP && !now->source_is_parameter) {
            is_stop[multipro_real_step(code, (uint32_t)now->source)] = true;
        }
    }
}

void multipro_lower_logic(multipro_compiler *compiler, const program *code) {
    ir_program *const ir = compiler->ir;
    lowering at = {
        .compiler = compiler, .ir = ir, .code = code, .flags = compiler->instrument.flags};
    bool is_stop[MULTIPRO_END_STEP + 1] = {false};
    find_stops(code, multipro_is_master(compiler), is_stop);
    for (uint32_t number = 1; number <= MULTIPRO_STEPS; number++) {
        if (code->steps[number].present && !is_stop[number]) {
            const uint32_t next = multipro_real_step(code, number + 1);
            ir_locate(ir, code->steps[number].where.line, number);
            ir_entry(ir);
            lower_step(&at, number);
            if (is_stop[next]) {
                ir_jump(ir, code->labels[next]);
            }
        }
    }
    at.warns = true;
    for (uint32_t number = 1; number <= MULTIPRO_STEPS; number++) {
        if (is_stop[number]) {
            multipro_begin_step(ir, code, number);
        }
        if (code->steps[number].present) {
            ir_locate(ir, code->steps[number].where.line, number);
            lower_step(&at, number);
        }
    }
}

bool multipro_has_hidden_paths(const program *code, bool between_programs) {
    for (const step *now = code->steps + 1; now <= code->steps + MULTIPRO_STEPS; now++) {
        const bool transfers = now->opcode == LOGIC_JP || now->opcode == LOGIC_JN ||
                               now->opcode == LOGIC_GS || now->opcode == LOGIC_GN;
        if (now->present &&
            (between_programs
                 ? transfers && (now->source_is_parameter || (now->source & 0xFE00) != 0)
                 : logic_shapes[now->opcode].source == FROM_STEP && now->source_is_parameter)) {
            return true;
        }
    }
    return false;
}
