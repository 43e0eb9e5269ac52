/* Lowers the recipe steps that set a loop, ask about a reading or wait on one. */
#include "assembler/multipro/recipe_lowering.h"

#include <stdlib.h>
#include <string.h>

/* How near its setpoint a loop must come for a LIMIT, in counts or degrees. */
enum { CARBON_BAND = 5, FACTOR_BAND = 10, FAHRENHEIT_BAND = 10, CELSIUS_BAND = 5 };
enum { HANDOVER_FLAG = 11 };

/* ---- Loops and readings ---- */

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
    recipe_announce(at, "set %s to %s%s", name_of(variable),
                    amount_text(at, variable, at->now->value), limit_text(at, " and wait"));
    assign(at, at->compiler->loops[loop].setpoint, at->now->value);
    await_loop(at, loop, band);
}

static uint32_t threshold(const lowering *at, uint32_t variable) {
    return ir_real(at->ir, (float)at->now->value / at->compiler->setup.readings[variable].counts);
}

static void ask_reading(const lowering *at, uint32_t variable) {
    recipe_announce(at, "is %s above %s?", name_of(variable),
                    amount_text(at, variable, at->now->value));
    ir_emit(at->ir, OP_FLT, at->answer, threshold(at, variable),
            at->compiler->setup.readings[variable].value);
}

static void ask_output(const lowering *at, uint32_t loop) {
    const uint32_t output = at->compiler->temporaries[0];
    recipe_announce(at, "is the %s output above %d %%?", name_of(variable_of(at, loop)),
                    at->now->value);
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
    recipe_announce(at, "set the process factor to %d%s", at->now->value,
                    limit_text(at, " and wait"));
    assign(at, named(at, variable_of(at, loop) == VARIABLE_DEW_POINT ? "PF2" : "PF1"),
           at->now->value);
    await_loop(at, loop, FACTOR_BAND);
}

static void soak_within(lowering *at) {
    const uint32_t seconds = constant(at, at->now->value * 60);
    const uint32_t loop = at->compiler->carbon_loop;
    recipe_announce(at, "soak for %s with %s within %s", time_text(at, at->now->value),
                    name_of(variable_of(at, loop)),
                    amount_text(at, variable_of(at, loop), at->limit->value));
    IR_SERVICE(at->ir, "soak_within", loop, constant(at, at->limit->value), seconds);
    at->limit_used = true;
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
    recipe_announce(at, "wait%s for %s above %s", limit_text(at, ""), name_of(variable),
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
    recipe_announce(at, "ramp %s to %s over %s", name_of(variable_of(at, loop)),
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
    recipe_announce(at, "set loop 2 to %s", amount_text(at, variable_of(at, 1), at->now->value));
    assign(at, at->compiler->loops[1].setpoint, at->now->value);
    ir_jump(at->ir, done);
    ir_place(at->ir, handed_over);
    recipe_announce(at, "pass %d to the background", at->now->value);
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
    recipe_announce(at, "set the temperature controller to %d", at->now->value);
    IR_SERVICE(at->ir, "network_set_heat", value)->recovery = past;
    if (at->limit != NULL) {
        const uint32_t band = constant(at, temperature_band(at));
        IR_SERVICE(at->ir, "network_await_heat", band, value, take_limit(at));
    }
}

static void ask_controller(lowering *at, uint32_t past) {
    const bool of_output = at->now->opcode == 'U';
    const uint32_t value = constant(at, at->now->value);
    recipe_announce(at, "is the temperature controller%s above %d?%s", of_output ? "'s output" : "",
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
    recipe_announce(at, "ramp the temperature controller to %d over %s", at->now[1].value,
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

/* ---- Steps ---- */

void recipe_lower_process_step(lowering *at) {
    static void (*const lowerings[128])(lowering * at) = {
        ['C'] = set_carbon,        ['c'] = ask_carbon,
        ['H'] = set_temperature,   ['h'] = ask_temperature,
        ['m'] = ask_input,         ['o'] = ask_input,
        ['P'] = set_factor,        ['r'] = ramp,
        ['S'] = soak_within,       ['U'] = ask_temperature_output,
        ['u'] = ask_carbon_output, ['Y'] = ask_input,
        ['Z'] = set_second_loop,
    };
    const uint8_t opcode = at->now->opcode;
    const bool of_temperature = strchr("HhrU", opcode) != NULL;
    if (of_temperature && at->compiler->setup.is_networked) {
        lower_redirectable(at, lowerings[opcode]);
    } else if (of_temperature && at->compiler->temperature_loop == VM_NONE) {
        report_warning(at->ir->log, at->now->where,
                       "neither loop controls temperature, so this step raises alarm %d",
                       ALARM_TEMPERATURE_LINK);
        IR_SERVICE(at->ir, "abort", ALARM_TEMPERATURE_LINK);
        at->limit_used = true;
    } else {
        lowerings[opcode](at);
    }
}
