/* Lowers recipes. An inquiry leaves its answer in the flags register for B. A LIMIT is folded into
 * the step before it, and is itself a NOP. Each step also says what it does, for the timeline. */
#include "assembler/multipro/compiler.h"
#include "support/literals.h"

#include <stdlib.h>
#include <string.h>

/* How near its setpoint a loop must come for a LIMIT, in counts or degrees. */
enum { CARBON_BAND = 5, FACTOR_BAND = 10, FAHRENHEIT_BAND = 10, CELSIUS_BAND = 5 };
enum { BY_REFERENCE = 201, HANDOVER_FLAG = 11 };

typedef struct lowering {
    multipro_compiler *compiler;
    ir_program *ir;
    const program *code;
    uint32_t number;
    const step *now;
    const step *limit; /* the next step, if it is an L; or NULL */
    bool limit_used;
    uint32_t answer;
} lowering;

/* ---- Words ---- */

static const char *time_text(const lowering *at, int32_t minutes) {
    return arena_format(at->ir->memory, "%d:%02d", minutes / 60, minutes % 60);
}

static const char *name_of(uint32_t variable) {
    static const char *const names[VARIABLE_COUNT] = {"input A", "input B", "temperature", "carbon",
                                                      "dew point"};
    return names[variable];
}

static const char *amount_text(const lowering *at, uint32_t variable, int32_t counts) {
    const int32_t unit = (int32_t)at->compiler->setup.readings[variable].counts;
    const int places = unit >= 1000 ? 3 : unit >= 100 ? 2 : unit >= 10 ? 1 : 0;
    return places == 0 ? arena_format(at->ir->memory, "%d", counts)
                       : arena_format(at->ir->memory, "%s%d.%0*d%s", counts < 0 ? "-" : "",
                                      abs(counts) / unit, places, abs(counts) % unit,
                                      variable == VARIABLE_CARBON ? " %" : "");
}

static const char *limit_text(const lowering *at, const char *lead) {
    return at->limit == NULL
               ? ""
               : arena_format(at->ir->memory, "%s up to %s", lead, time_text(at, at->limit->value));
}

PRINTF_LIKE(2, 3) static void announce(const lowering *at, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *const text = arena_format_list(at->ir->memory, format, arguments);
    va_end(arguments);
    IR_SERVICE(at->ir, "announce", ir_text(at->ir, text, (uint32_t)strlen(text)));
}

/* ---- Pieces ---- */

static uint32_t constant(const lowering *at, int32_t value) {
    return ir_integer(at->ir, value);
}

static uint32_t take_limit(lowering *at) {
    at->limit_used = true;
    return constant(at, at->limit != NULL ? at->limit->value * 60 : 0);
}

static uint32_t named(const lowering *at, const char *name) {
    return multipro_address(at->compiler, name);
}

static uint32_t load(const lowering *at, uint32_t address) {
    return multipro_load(at->compiler, address, at->compiler->temporaries[0]);
}

static void assign(const lowering *at, uint32_t address, int32_t value) {
    ir_emit(at->ir, OP_MOVE, multipro_target(at->compiler, address), constant(at, value), 0);
    multipro_commit(at->compiler, address);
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

static uint32_t variable_of(const lowering *at, uint32_t loop) {
    return at->compiler->loops[loop].reading;
}

static void await_loop(lowering *at, uint32_t loop, int32_t band) {
    if (at->limit != NULL) {
        const uint32_t within = constant(at, band);
        IR_SERVICE(at->ir, "await_loop", loop, within, take_limit(at));
    }
}

static void set_loop(lowering *at, uint32_t loop, int32_t band) {
    const uint32_t variable = variable_of(at, loop);
    announce(at, "set %s to %s%s", name_of(variable), amount_text(at, variable, at->now->value),
             limit_text(at, " and wait"));
    assign(at, at->compiler->loops[loop].setpoint, at->now->value);
    await_loop(at, loop, band);
}

static uint32_t threshold(const lowering *at, uint32_t variable) {
    return ir_real(at->ir, (float)at->now->value / at->compiler->setup.readings[variable].counts);
}

static void ask_reading(const lowering *at, uint32_t variable) {
    announce(at, "is %s above %s?", name_of(variable), amount_text(at, variable, at->now->value));
    ir_emit(at->ir, OP_FLT, at->answer, threshold(at, variable),
            at->compiler->setup.readings[variable].value);
}

static void ask_output(const lowering *at, uint32_t loop) {
    const uint32_t output = at->compiler->temporaries[0];
    announce(at, "is the %s output above %d %%?", name_of(variable_of(at, loop)), at->now->value);
    ir_emit(at->ir, OP_FINPUT, output, at->compiler->loops[loop].output, 0);
    ir_emit(at->ir, OP_FLT, at->answer, ir_real(at->ir, (float)at->now->value), output);
}

/* ---- The atmosphere ---- */

static void set_carbon(lowering *at) {
    const uint32_t loop = at->compiler->carbon_loop;
    if (variable_of(at, loop) == VARIABLE_CARBON && at->now->value != 0 &&
        strlen(at->now->data.text) == 1) {
        report_warning(at->ir->log, at->now->data.where, "this is 0.0%d %% carbon, not %d.00 %%",
                       at->now->value, at->now->value);
    }
    set_loop(at, loop, CARBON_BAND);
}

static void ask_carbon(lowering *at) {
    ask_reading(at, variable_of(at, at->compiler->carbon_loop));
}

static void ask_carbon_output(lowering *at) {
    ask_output(at, at->compiler->carbon_loop);
}

static void set_factor(lowering *at) {
    const uint32_t loop = at->compiler->carbon_loop;
    announce(at, "set the process factor to %d%s", at->now->value, limit_text(at, " and wait"));
    assign(at, named(at, variable_of(at, loop) == VARIABLE_DEW_POINT ? "PF2" : "PF1"),
           at->now->value);
    await_loop(at, loop, FACTOR_BAND);
}

/* ---- Temperature ---- */

static int32_t temperature_band(const lowering *at) {
    return at->compiler->setup.celsius != 0 ? CELSIUS_BAND : FAHRENHEIT_BAND;
}

static void set_temperature(lowering *at) {
    const uint32_t loop = at->compiler->temperature_loop;
    set_loop(at, loop,
             temperature_band(at) *
                 (int32_t)at->compiler->setup.readings[variable_of(at, loop)].counts);
}

/* Under a limit the answer is yes, unless the operator skips the wait. */
static void ask_temperature(lowering *at) {
    const uint32_t variable = variable_of(at, at->compiler->temperature_loop);
    if (at->limit == NULL) {
        ask_reading(at, variable);
        return;
    }
    const uint32_t skipped = ir_new_label(at->ir);
    const uint32_t above = threshold(at, variable);
    announce(at, "wait%s for %s above %s", limit_text(at, ""), name_of(variable),
             amount_text(at, variable, at->now->value));
    ir_emit(at->ir, OP_MOVE, at->answer, constant(at, 0), 0);
    IR_SERVICE(at->ir, "await_above", variable, above, take_limit(at))->recovery = skipped;
    ir_emit(at->ir, OP_MOVE, at->answer, constant(at, -1), 0);
    ir_place(at->ir, skipped);
}

static void ask_temperature_output(lowering *at) {
    ask_output(at, at->compiler->temperature_loop);
}

static void ramp(lowering *at) {
    const uint32_t loop = at->compiler->temperature_loop;
    const uint32_t end = constant(at, at->now[1].value);
    announce(at, "ramp %s to %s over %s", name_of(variable_of(at, loop)),
             amount_text(at, variable_of(at, loop), at->now[1].value),
             time_text(at, at->now->value));
    IR_SERVICE(at->ir, "ramp", loop, end, constant(at, at->now->value * 60));
}

static void set_second_loop(lowering *at) {
    const uint32_t handed_over = ir_new_label(at->ir);
    const uint32_t done = ir_new_label(at->ir);
    const uint32_t flags = load(at, named(at, "O0"));
    const uint32_t mask = constant(at, 1 << multipro_flag_bit(HANDOVER_FLAG));
    ir_branch(at->ir, (ir_condition){OP_BANY, flags, mask}, handed_over);
    announce(at, "set loop 2 to %s", amount_text(at, variable_of(at, 1), at->now->value));
    assign(at, at->compiler->loops[1].setpoint, at->now->value);
    ir_jump(at->ir, done);
    ir_place(at->ir, handed_over);
    announce(at, "pass %d to the background", at->now->value);
    assign(at, named(at, "Z1"), at->now->value);
    ir_place(at->ir, done);
}

static void ask_input(lowering *at) {
    ask_reading(at, at->now->opcode == 'm'   ? VARIABLE_IN_A
                    : at->now->opcode == 'o' ? VARIABLE_IN_B
                                             : VARIABLE_IN_C);
}

/* ---- A slave temperature controller. A service fails if the operator skips it. ---- */

static void set_controller(lowering *at, uint32_t past) {
    const uint32_t value = constant(at, at->now->value);
    announce(at, "set the temperature controller to %d", at->now->value);
    IR_SERVICE(at->ir, "network_set_heat", value)->recovery = past;
    if (at->limit != NULL) {
        const uint32_t band = constant(at, temperature_band(at));
        IR_SERVICE(at->ir, "network_await_heat", band, value, take_limit(at));
    }
}

static void ask_controller(lowering *at, uint32_t past) {
    const bool of_output = at->now->opcode == 'U';
    const uint32_t value = constant(at, at->now->value);
    announce(at, "is the temperature controller%s above %d?%s", of_output ? "'s output" : "",
             at->now->value, of_output ? "" : limit_text(at, " wait"));
    IR_SERVICE(at->ir, "network_heat_above", at->answer, of_output ? COLUMN_OUTPUT : COLUMN_PROCESS,
               value)
        ->recovery = past;
    if (at->limit != NULL && !of_output) {
        ir_emit(at->ir, OP_MOVE, at->answer, constant(at, 0), 0);
        IR_SERVICE(at->ir, "network_await_above", value, take_limit(at))->recovery = past;
        ir_emit(at->ir, OP_MOVE, at->answer, constant(at, -1), 0);
    }
}

static void ramp_controller(const lowering *at) {
    const uint32_t end = constant(at, at->now[1].value);
    announce(at, "ramp the temperature controller to %d over %s", at->now[1].value,
             time_text(at, at->now->value));
    IR_SERVICE(at->ir, "network_ramp", end, constant(at, at->now->value * 60));
}

/* A program may redirect H at any time, so the step is lowered for the loop too, if there is one.
 */
static void lower_redirectable(lowering *at, void (*for_loop)(lowering *at)) {
    const uint32_t past = ir_new_label(at->ir);
    if (at->compiler->temperature_loop != VM_NONE) {
        const uint32_t redirected = ir_new_label(at->ir);
        ir_call_service(at->ir, "network_undirected", NULL, 0)->recovery = redirected;
        for_loop(at);
        ir_jump(at->ir, past);
        ir_place(at->ir, redirected);
    }
    if (at->now->opcode == 'H') {
        set_controller(at, past);
    } else if (at->now->opcode == 'r') {
        ramp_controller(at);
    } else {
        ask_controller(at, past);
    }
    ir_place(at->ir, past);
}

/* ---- Time ---- */

static void soak(lowering *at) {
    const uint32_t seconds = constant(at, at->now->value * 60);
    const uint32_t loop = at->compiler->carbon_loop;
    if (at->limit == NULL) {
        announce(at, "soak for %s", time_text(at, at->now->value));
        IR_SERVICE(at->ir, "delay", seconds, seconds);
        return;
    }
    announce(at, "soak for %s with %s within %s", time_text(at, at->now->value),
             name_of(variable_of(at, loop)),
             amount_text(at, variable_of(at, loop), at->limit->value));
    IR_SERVICE(at->ir, "soak_within", loop, constant(at, at->limit->value), seconds);
    at->limit_used = true;
}

static void delay(lowering *at) {
    const uint32_t seconds = constant(at, at->now->value);
    announce(at, "wait %d seconds", at->now->value);
    IR_SERVICE(at->ir, "delay", seconds, seconds);
}

static void set_timer(lowering *at) {
    announce(at, "set the master timer to %s", time_text(at, at->now->value));
    IR_SERVICE(at->ir, "set_timer", constant(at, at->now->value * 60));
}

static void ask_timer(lowering *at) {
    announce(at, "is the master timer above %s?", time_text(at, at->now->value));
    IR_SERVICE(at->ir, "timer_above", at->answer, constant(at, at->now->value * 60));
}

/* ---- Events, flags and the operator ---- */

static void event(lowering *at) {
    const uint32_t number = (uint32_t)at->now->value;
    const uint32_t point = at->compiler->instrument.first_event + number;
    if (at->ir->points.items[point].role == DETENT_OUTPUT) {
        announce(at, "turn event %u %s", number, position(at));
        assign_bit(at, "EVENTS", number / 16, number % 16);
    } else {
        announce(at, "wait%s for event %u %s", limit_text(at, ""), number, position(at));
        IR_SERVICE(at->ir, "await_event", point, (uint32_t)at->now->fraction, take_limit(at));
    }
}

static void set_flag(lowering *at) {
    const uint32_t flag = (uint32_t)at->now->value;
    announce(at, "turn flag %u %s", flag, position(at));
    assign_bit(at, "O", multipro_flag_word(flag), multipro_flag_bit(flag));
}

static void await_flag(lowering *at) {
    announce(at, "wait%s for flag %d %s", limit_text(at, ""), at->now->value, position(at));
    IR_SERVICE(at->ir, "await_flag", (uint32_t)at->now->value, (uint32_t)at->now->fraction,
               take_limit(at));
}

static void alarm_operator(lowering *at) {
    IR_SERVICE(at->ir, "alarm", (uint32_t)at->now->value);
}

/* ---- The reference number, and going elsewhere ---- */

static void set_reference(lowering *at) {
    announce(at, "set the reference number to %d", at->now->value);
    assign(at, named(at, "REFN"), at->now->value);
}

static void add_to_reference(lowering *at) {
    announce(at, "add %d to the reference number", at->now->value);
    update(at, named(at, "REFN"), OP_ADD16, at->now->value);
}

static void ask_reference(lowering *at) {
    announce(at, "is the reference number above %d?", at->now->value);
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
        announce(at, "go to %s", step_text(at, if_yes));
    } else {
        const uint32_t no = ir_new_label(at->ir);
        ir_branch(at->ir, (ir_condition){OP_BEQ, at->answer, constant(at, 0)}, no);
        announce(at, "yes: go to %s", step_text(at, if_yes));
        go_to(at, (uint32_t)if_yes);
        ir_place(at->ir, no);
        announce(at, "no: go to %s", step_text(at, if_no));
    }
    go_to(at, (uint32_t)if_no);
}

static void transfer(lowering *at) {
    const bool calling = at->now->opcode == 'G';
    const int32_t number = at->now->value;
    if (number == BY_REFERENCE) {
        announce(at, "%s the recipe of the reference number", calling ? "call" : "go to");
    } else if (number == 0 && !calling) {
        announce(at, "start this recipe again");
    } else {
        announce(at, "%s recipe %d", calling ? "call" : "go to", number);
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
    static void (*const lowerings[128])(lowering * at) = {['A'] = alarm_operator,
                                                          ['B'] = branch,
                                                          ['C'] = set_carbon,
                                                          ['c'] = ask_carbon,
                                                          ['d'] = add_to_reference,
                                                          ['E'] = event,
                                                          ['F'] = set_flag,
                                                          ['G'] = transfer,
                                                          ['H'] = set_temperature,
                                                          ['h'] = ask_temperature,
                                                          ['I'] = delay,
                                                          ['J'] = transfer,
                                                          ['m'] = ask_input,
                                                          ['n'] = set_reference,
                                                          ['o'] = ask_input,
                                                          ['P'] = set_factor,
                                                          ['q'] = ask_reference,
                                                          ['r'] = ramp,
                                                          ['S'] = soak,
                                                          ['T'] = set_timer,
                                                          ['t'] = ask_timer,
                                                          ['U'] = ask_temperature_output,
                                                          ['u'] = ask_carbon_output,
                                                          ['W'] = await_flag,
                                                          ['Y'] = ask_input,
                                                          ['Z'] = set_second_loop};
    const uint8_t opcode = at->now->opcode;
    const bool after_its_step = at->limit_used;
    at->limit_used = false;
    if (opcode == 'L') {
        if (!after_its_step) {
            report_warning(at->ir->log, at->now->where,
                           "this LIMIT does nothing: it works only straight after C, H, h, P, S, W "
                           "or an input's E");
        }
    } else if (strchr("HhrU", opcode) != NULL && at->compiler->setup.is_networked) {
        lower_redirectable(at, lowerings[opcode]);
    } else if (strchr("HhrU", opcode) != NULL && at->compiler->temperature_loop == VM_NONE) {
        report_warning(at->ir->log, at->now->where,
                       "neither loop controls temperature, so this step raises alarm %d",
                       ALARM_TEMPERATURE_LINK);
        IR_SERVICE(at->ir, "abort", ALARM_TEMPERATURE_LINK);
        at->limit_used = true;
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
