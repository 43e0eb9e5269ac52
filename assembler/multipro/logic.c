/* Lowers programs of Version 4 logic, and the steps that steer them.
 *
 * A program can be started at any step, and a step that control can enter is a wall to the
 * optimiser. So the steps that the program itself never jumps to are lowered twice: once in the
 * main line with no entry, and once before it as a side way in.
 */

#include "assembler/multipro/logic_lowering.h"

enum { LONGEST_DELAY = 250 };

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
    if (at->now->opcode == LOGIC_RB || at->now->opcode == LOGIC_KB) {
        control_basic(at);
    } else if (!lower_control(at) && !lower_network(at)) {
        logic_lower_data_step(at);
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
