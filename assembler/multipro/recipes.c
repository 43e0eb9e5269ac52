/* Lowers recipes, and their steps of time, events, flags and flow. */
#include "assembler/multipro/recipe_lowering.h"

#include <string.h>

enum { BY_REFERENCE = 201 };

void recipe_announce(const lowering *at, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *const text = arena_format_list(at->ir->memory, format, arguments);
    va_end(arguments);
    IR_SERVICE(at->ir, "announce", ir_text(at->ir, text, (uint32_t)strlen(text)));
}

static void update(const lowering *at, uint32_t address, vm_opcode opcode, int32_t operand) {
    const uint32_t old = load(at, address);
    ir_emit(at->ir, opcode, old, old, constant(at, operand));
    multipro_commit(at->compiler, address);
}

static void assign_bit(const lowering *at, const char *stem, uint32_t index, uint32_t bit) {
    const int32_t mask = (int16_t)(1U << bit);
    const bool on = at->now->fraction != 0;
    update(at, named(at, arena_format(at->ir->memory, "%s%u", stem, index)), on ? OP_OR : OP_AND,
           on ? mask : ~mask);
}

static const char *position(const lowering *at) {
    return at->now->fraction != 0 ? "on" : "off";
}

/* ---- Time ---- */

static void soak(lowering *at) {
    const uint32_t seconds = constant(at, at->now->value * 60);
    recipe_announce(at, "soak for %s", time_text(at, at->now->value));
    IR_SERVICE(at->ir, "delay", seconds, seconds);
}

static void delay(lowering *at) {
    const uint32_t seconds = constant(at, at->now->value);
    recipe_announce(at, "wait %d seconds", at->now->value);
    IR_SERVICE(at->ir, "delay", seconds, seconds);
}

static void set_timer(lowering *at) {
    recipe_announce(at, "set the master timer to %s", time_text(at, at->now->value));
    IR_SERVICE(at->ir, "set_timer", constant(at, at->now->value * 60));
}

static void ask_timer(lowering *at) {
    recipe_announce(at, "is the master timer above %s?", time_text(at, at->now->value));
    IR_SERVICE(at->ir, "timer_above", at->answer, constant(at, at->now->value * 60));
}

/* ---- Events, flags and the operator ---- */

static void event(lowering *at) {
    const uint32_t number = (uint32_t)at->now->value;
    const uint32_t point = at->compiler->instrument.first_event + number;
    if (at->ir->points.items[point].role == DETENT_OUTPUT) {
        recipe_announce(at, "turn event %u %s", number, position(at));
        assign_bit(at, "EVENTS", number / 16, number % 16);
    } else {
        recipe_announce(at, "wait%s for event %u %s", limit_text(at, ""), number, position(at));
        IR_SERVICE(at->ir, "await_event", point, (uint32_t)at->now->fraction, take_limit(at));
    }
}

static void set_flag(lowering *at) {
    const uint32_t flag = (uint32_t)at->now->value;
    recipe_announce(at, "turn flag %u %s", flag, position(at));
    assign_bit(at, "O", multipro_flag_word(flag), multipro_flag_bit(flag));
}

static void await_flag(lowering *at) {
    recipe_announce(at, "wait%s for flag %d %s", limit_text(at, ""), at->now->value, position(at));
    IR_SERVICE(at->ir, "await_flag", (uint32_t)at->now->value, (uint32_t)at->now->fraction,
               take_limit(at));
}

static void alarm_operator(lowering *at) {
    IR_SERVICE(at->ir, "alarm", (uint32_t)at->now->value);
}

/* ---- The reference number, and going elsewhere ---- */

static void set_reference(lowering *at) {
    recipe_announce(at, "set the reference number to %d", at->now->value);
    assign(at, named(at, "REFN"), at->now->value);
}

static void add_to_reference(lowering *at) {
    recipe_announce(at, "add %d to the reference number", at->now->value);
    update(at, named(at, "REFN"), OP_ADD16, at->now->value);
}

static void ask_reference(lowering *at) {
    recipe_announce(at, "is the reference number above %d?", at->now->value);
    const uint32_t reference = load(at, named(at, "REFN"));
    ir_emit(at->ir, OP_LT, at->answer, constant(at, at->now->value), reference);
}

/* Every step takes a turn, so that the background can see what each one does. */
static void go_to(const lowering *at, uint32_t number) {
    ir_spend(at->ir, at->code->labels[multipro_real_step(at->code, number)]);
}

static const char *step_text(const lowering *at, int32_t number) {
    return number == 0 ? "the end" : arena_format(at->ir->memory, "step %d", number);
}

static void branch(lowering *at) {
    const int32_t if_yes = at->now->value;
    const int32_t if_no = at->now->fraction;
    if (if_yes == if_no) {
        recipe_announce(at, "go to %s", step_text(at, if_yes));
    } else {
        const uint32_t no = ir_new_label(at->ir);
        ir_branch(at->ir, (ir_condition){OP_BEQ, at->answer, constant(at, 0)}, no);
        recipe_announce(at, "yes: go to %s", step_text(at, if_yes));
        go_to(at, (uint32_t)if_yes);
        ir_place(at->ir, no);
        recipe_announce(at, "no: go to %s", step_text(at, if_no));
    }
    go_to(at, (uint32_t)if_no);
}

static void transfer(lowering *at) {
    const bool calling = at->now->opcode == 'G';
    const int32_t number = at->now->value;
    if (number == BY_REFERENCE) {
        recipe_announce(at, "%s the recipe of the reference number", calling ? "call" : "go to");
    } else if (number == 0 && !calling) {
        recipe_announce(at, "start this recipe again");
    } else {
        recipe_announce(at, "%s recipe %d", calling ? "call" : "go to", number);
    }
    if (number != 0 && number != BY_REFERENCE && !multipro_is_slave(at->compiler) &&
        at->compiler->programs[MULTIPRO_RECIPE_BASE + number] == NULL) {
        report_warning(at->ir->log, at->now->data.where,
                       "there is no recipe %d, so this step raises alarm %d", number,
                       calling ? ALARM_RECIPE_CALL : ALARM_RECIPE_JUMP);
    }
    IR_SERVICE(at->ir, calling ? "call_recipe" : "jump_recipe",
               number == BY_REFERENCE ? load(at, named(at, "REFN")) : constant(at, number),
               at->answer);
}

/* ---- Steps ---- */

static void lower_step(lowering *at) {
    static void (*const lowerings[128])(lowering * at) = {
        ['A'] = alarm_operator, ['B'] = branch,     ['d'] = add_to_reference,
        ['E'] = event,          ['F'] = set_flag,   ['G'] = transfer,
        ['I'] = delay,          ['J'] = transfer,   ['n'] = set_reference,
        ['q'] = ask_reference,  ['S'] = soak,       ['T'] = set_timer,
        ['t'] = ask_timer,      ['W'] = await_flag,
    };
    const uint8_t opcode = at->now->opcode;
    const bool after_its_step = at->limit_used;
    at->limit_used = false;
    if (opcode == 'L') {
        if (!after_its_step) {
            report_warning(at->ir->log, at->now->where,
                           "this LIMIT does nothing: it works only straight after C, H, h, P, S, W "
                           "or an input's E");
        }
    } else if (lowerings[opcode] == NULL || (opcode == 'S' && at->limit != NULL)) {
        recipe_lower_process_step(at);
    } else {
        lowerings[opcode](at);
    }
}

void multipro_lower_recipe(multipro_compiler *compiler, const program *code) {
    ir_program *const ir = compiler->ir;
    lowering at = {
        .compiler = compiler, .ir = ir, .code = code, .answer = compiler->instrument.flags};
    for (at.number = 1; at.number <= MULTIPRO_STEPS; at.number++) {
        at.now = &code->steps[at.number];
        if (multipro_real_step(code, at.number) == at.number) {
            multipro_begin_step(ir, code, at.number);
        }
        if (!at.now->present) {
            at.limit_used = false;
            continue;
        }
        at.limit = at.now[1].present && at.now[1].opcode == 'L' ? &at.now[1] : NULL;
        ir_command(ir);
        lower_step(&at);
        if (strchr("BGJ", at.now->opcode) == NULL) {
            go_to(&at, at.number + 1);
        }
    }
}
