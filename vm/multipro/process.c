/* The instrument's own work: its readings, and the scan that runs the ramp generator, the two PID
 * loops and the analog outputs. The scan comes once a second, and only while something moves. */
#include "vm/arithmetic.h"
#include "vm/common/limits.h"
#include "vm/common/probe.h"
#include "vm/common/temperature.h"
#include "vm/multipro/instrument.h"

#define SCANS_A_MINUTE 60.0F

static void put_rounded(vm *machine, uint32_t address, float value) {
    if (vm_is_finite(value)) {
        multipro_put(machine, address, vm_round(clamp_real(value, INT16_MIN, INT16_MAX)));
    }
}

/* ---- Readings ---- */

static reading_state *state_of_reading(const vm *machine, uint32_t variable) {
    return vm_record_state(machine, RECORD_READING, variable);
}

static float value_of_reading(const vm *machine, uint32_t variable) {
    return state_of_reading(machine, variable)->bad
               ? NAN
               : machine->registers[reading_at(machine, variable)->value].real;
}

float multipro_reading(const vm *machine, uint32_t variable) {
    return value_of_reading(machine, variable) * reading_at(machine, variable)->counts;
}

static float from_probe(const vm *machine, uint32_t variable) {
    const instrument_record *const setup = setup_of(machine);
    if (setup->probe_temperature == VM_NONE) {
        return NAN;
    }
    const bool carbon = variable == VARIABLE_CARBON;
    const float degrees = value_of_reading(machine, setup->probe_temperature);
    const float fahrenheit = setup->celsius != 0 ? fahrenheit_of(degrees) : degrees;
    const float millivolts = value_of_reading(machine, VARIABLE_IN_B);
    const float factor =
        multipro_get(machine, role_address(machine, carbon ? ROLE_CARBON_FACTOR : ROLE_DEW_FACTOR));
    if (carbon) {
        return probe_carbon(millivolts, fahrenheit, factor);
    }
    const float dew_point = probe_dew_point(millivolts, fahrenheit, factor);
    return setup->celsius != 0 ? celsius_of(dew_point) : dew_point;
}

/* The probe's two come last, after the inputs that they are made from. */
void multipro_refresh_readings(vm *machine) {
    for (uint32_t variable = 0; variable < VARIABLE_COUNT; variable++) {
        const reading_record *const reading = reading_at(machine, variable);
        const bool measured = reading->point != VM_NONE;
        const float value = measured
                                ? (vm_read_point(machine, reading->point).real - reading->offset) *
                                      reading->span / reading->divisor
                                : from_probe(machine, variable);
        state_of_reading(machine, variable)->bad =
            !vm_is_finite(value) || (measured && machine->points[reading->point].bad);
        if (vm_is_finite(value)) {
            machine->registers[reading->value].real = value;
            put_rounded(machine, reading->parameter, value * reading->counts);
        }
    }
}

/* ---- The loops ---- */

/* The derivative acts on the reading, so that a new setpoint gives no kick. The integral stands
 * while it would only push the output further past a limit. */
static float control(const vm *machine, const loop_record *loop, loop_state *state) {
    const float reading = value_of_reading(machine, loop->reading);
    const int16_t setpoint = multipro_get(machine, loop->setpoint);
    const float band = machine->registers[loop->band].real;
    if (isnan(reading) || !(band > 0) || (loop->reading == VARIABLE_CARBON && setpoint <= 0)) {
        *state = (loop_state){0};
        return 0;
    }
    /* Enriching gas lowers the dew point. */
    const float gain = (loop->reading == VARIABLE_DEW_POINT ? -100.0F : 100.0F) / band;
    const float reset = machine->registers[loop->reset].real;
    const float error = (float)setpoint / reading_at(machine, loop->reading)->counts - reading;
    const float slope = state->primed ? (reading - state->last_reading) * SCANS_A_MINUTE : 0;
    const float immediate = gain * (error - machine->registers[loop->rate].real * slope);
    const float growth = gain * error * reset / SCANS_A_MINUTE;
    const float wanted = immediate + state->integral;
    if (!(reset > 0)) {
        state->integral = 0;
    } else if (growth > 0 ? wanted < loop->high : wanted > loop->low) {
        state->integral = clamp_real(state->integral + growth, -100, 100);
    }
    state->last_reading = reading;
    state->primed = true;
    const float output = immediate + state->integral;
    return isnan(output) ? 0 : clamp_real(output, loop->low, loop->high);
}

/* Returns whether the next scan might differ from this one. */
static bool scan_loop(vm *machine, uint32_t index) {
    const loop_record *const loop = loop_at(machine, index);
    loop_state *const state = vm_record_state(machine, RECORD_LOOP, index);
    const loop_state before = *state;
    vm_drive_point(machine, loop->output, (vm_cell){.real = control(machine, loop, state)});
    vm_abandon_point(machine, loop->output, isnan(value_of_reading(machine, loop->reading)));
    put_rounded(machine, loop->output_parameter, vm_read_point(machine, loop->output).real);
    return state->integral != before.integral || state->last_reading != before.last_reading;
}

static void scan_analog_outputs(vm *machine) {
    for (uint32_t i = 0; i < vm_record_count(machine->image, RECORD_ANALOG_OUTPUT); i++) {
        const analog_output_record *const output =
            vm_record(machine->image, RECORD_ANALOG_OUTPUT, i);
        const float percent = ((float)multipro_get(machine, output->parameter) - output->offset) *
                              100 / output->range;
        vm_drive_point(machine, output->point, (vm_cell){.real = clamp_real(percent, 0, 100)});
    }
}

/* ---- The ramp generator ---- */

/* Returns whether it is still going. */
static bool scan_ramp(vm *machine) {
    instrument *const state = instrument_of(machine);
    ramp_state *const ramp = &state->ramp;
    if (ramp->minutes == 0 || state->sides[ramp->side].held) {
        return false;
    }
    const detent_time duration = (detent_time)ramp->minutes * 60 * DETENT_SECOND;
    const detent_time elapsed = vm_later(vm_earlier(vm_now(machine) - ramp->start, duration), 0);
    multipro_select_bank(machine, ramp->bank);
    multipro_put(machine, ramp->parameter,
                 ramp->from + (int32_t)((ramp->to - ramp->from) * elapsed / duration));
    multipro_select_bank(machine, state->sides[FOREGROUND].bank);
    multipro_touched(machine);
    ramp->minutes = elapsed < duration ? ramp->minutes : 0;
    return ramp->minutes > 0;
}

/* ---- The scan ---- */

void multipro_want_scan(vm *machine) {
    instrument *const state = instrument_of(machine);
    const detent_time late = vm_now(machine) - state->next_scan;
    if (late > 0) {
        state->next_scan += (late + DETENT_SECOND - 1) / DETENT_SECOND * DETENT_SECOND;
    }
    state->scan_wanted = true;
}

/* A changed process factor shows in the probe's readings from the next scan on. */
static void scan_probe(vm *machine) {
    if (setup_of(machine)->probe_temperature != VM_NONE) {
        multipro_refresh_readings(machine);
        multipro_wake_watchers(machine);
    }
}

void multipro_scan(vm *machine) {
    instrument *const state = instrument_of(machine);
    bool moving = scan_ramp(machine);
    scan_probe(machine);
    for (uint32_t loop = 0; loop < MULTIPRO_LOOPS; loop++) {
        moving |= scan_loop(machine, loop);
    }
    scan_analog_outputs(machine);
    state->scan_wanted = moving;
    state->next_scan = vm_now(machine) + DETENT_SECOND;
}
