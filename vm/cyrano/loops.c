/* Opto 22's PID loop, which runs at an analog unit and adds a change to its output at each scan. */
#include "vm/cyrano/units.h"

static const pid_record *loop_setup(const vm *machine, uint32_t loop) {
    return &VM_RECORDS(machine->image, RECORD_PID, pid_record)[loop];
}

static uint32_t unit_of(const vm *machine, uint32_t loop) {
    return channel_at(machine, loop_setup(machine, loop)->output).setup->unit;
}

static float channel_value(const vm *machine, uint32_t index, bool filtered) {
    const channel self = channel_at(machine, index);
    const bool smooth =
        filtered && self.setup->kind == CHANNEL_ANALOG_IN && self.state->sensor.weight > 0;
    return cyrano_measure(machine, &self, smooth ? READING_FILTERED : READING_PRESENT).real;
}

static float input_of(const vm *machine, uint32_t loop) {
    const pid_record *const setup = loop_setup(machine, loop);
    return setup->input != VM_NONE ? channel_value(machine, setup->input, setup->filtered != 0)
                                   : pid_at(machine, loop)->items[PID_INPUT];
}

static bool is_in_range(const pid_record *setup, float input) {
    const float margin = RANGE_MARGIN * (setup->input_high - setup->input_low);
    return input >= setup->input_low - margin && input <= setup->input_high + margin;
}

float cyrano_loop_item(const vm *machine, uint32_t loop, pid_item item) {
    const pid_record *const setup = loop_setup(machine, loop);
    if (item == PID_INPUT) {
        const float input = input_of(machine, loop);
        return is_in_range(setup, input) ? input : CYRANO_NO_READING;
    }
    if (item == PID_OUTPUT) {
        return vm_read_point(machine, setup->output).real;
    }
    return item == PID_SETPOINT && setup->setpoint_source != VM_NONE
               ? channel_value(machine, setup->setpoint_source, false)
               : pid_at(machine, loop)->items[item];
}

/* ---- Scanning ---- */

static int32_t tenths_of(float seconds) {
    return vm_round(clamp_real(seconds, CYRANO_SHORTEST_SCAN, CYRANO_LONGEST_SCAN) * 10);
}

static void plan_scan(vm *machine, uint32_t loop) {
    pid_state *const state = pid_at(machine, loop);
    const detent_time interval = (detent_time)tenths_of(state->items[PID_SCAN]) * TENTH;
    state->due = state->inactive ? DETENT_NEVER : vm_now(machine) + interval;
    cyrano_wake_unit(machine, unit_at(machine, unit_of(machine, loop)), state->due);
}

void cyrano_reset_loop(vm *machine, uint32_t loop) {
    const pid_record *const setup = loop_setup(machine, loop);
    pid_state *const state = pid_at(machine, loop);
    state->items[PID_INPUT] = setup->input_low;
    state->items[PID_SETPOINT] = setup->setpoint;
    state->items[PID_RATE] = setup->rate;
    state->items[PID_GAIN] = setup->gain;
    state->items[PID_INTEGRAL] = setup->integral;
    state->items[PID_DERIVATIVE] = setup->derivative;
    state->items[PID_SCAN] = setup->scan;
    state->manual = setup->manual != 0;
    state->has_history = state->has_input = state->inactive = false;
    plan_scan(machine, loop);
}

void cyrano_set_loop_active(vm *machine, uint32_t loop, bool active) {
    pid_state *const state = pid_at(machine, loop);
    if (state->inactive == active) {
        state->inactive = !active;
        state->has_history = false;
        plan_scan(machine, loop);
    }
}

/* In the input's units. */
static float change_for(pid_state *state, float error) {
    const float minutes = (float)tenths_of(state->items[PID_SCAN]) / 600;
    const float last = state->has_history ? state->last_error : error;
    const float oldest = state->has_history ? state->oldest_error : error;
    state->last_error = error;
    state->oldest_error = last;
    state->has_history = true;
    return state->items[PID_GAIN] *
           (error - last + state->items[PID_INTEGRAL] * minutes * error +
            state->items[PID_DERIVATIVE] / minutes * (error - 2 * last + oldest));
}

static bool is_lost(const vm *machine, uint32_t point) {
    return point != VM_NONE &&
           (machine->points[point].bad || !vm_is_finite(vm_read_point(machine, point).real));
}

static bool has_usable_input(const vm *machine, uint32_t loop) {
    const pid_record *const setup = loop_setup(machine, loop);
    return (setup->input != VM_NONE || pid_at(machine, loop)->has_input) &&
           !is_lost(machine, setup->input) && is_in_range(setup, input_of(machine, loop));
}

/* So that the return to automatic mode is without a bump. */
static void track_input(const vm *machine, uint32_t loop) {
    pid_state *const state = pid_at(machine, loop);
    if (state->manual && loop_setup(machine, loop)->tracking != 0 &&
        has_usable_input(machine, loop)) {
        state->items[PID_SETPOINT] = input_of(machine, loop);
        state->has_history = false;
    }
}

static bool has_lost_input(const vm *machine, uint32_t loop) {
    const pid_record *const setup = loop_setup(machine, loop);
    return is_lost(machine, setup->input) || is_lost(machine, setup->setpoint_source);
}

/* A ramp overrides the loop. */
static bool drives_output(const vm *machine, uint32_t loop) {
    const pid_state *const state = pid_at(machine, loop);
    return !state->manual && !state->inactive &&
           channel_at(machine, loop_setup(machine, loop)->output).state->due == DETENT_NEVER;
}

void cyrano_guard_loops(vm *machine) {
    for (uint32_t loop = 0; loop < vm_record_count(machine->image, RECORD_PID); loop++) {
        if (has_lost_input(machine, loop) && drives_output(machine, loop)) {
            vm_abandon_point(machine, loop_setup(machine, loop)->output, true);
        }
    }
}

void cyrano_scan_loop(vm *machine, uint32_t loop) {
    const pid_record *const setup = loop_setup(machine, loop);
    pid_state *const state = pid_at(machine, loop);
    const channel output = channel_at(machine, setup->output);
    const bool drives = drives_output(machine, loop);
    const bool lost = has_lost_input(machine, loop);
    plan_scan(machine, loop);
    if (lost && drives) {
        cyrano_set_analog(machine, &output, output.setup->low);
    }
    if (drives) {
        vm_abandon_point(machine, output.point, lost);
    }
    if (lost || !has_usable_input(machine, loop)) {
        state->has_history = false;
        return;
    }
    track_input(machine, loop);
    const float error = cyrano_loop_item(machine, loop, PID_SETPOINT) - input_of(machine, loop);
    const float change =
        change_for(state, error) / (setup->input_high - setup->input_low) * span_of(&output);
    if (drives && !isnan(change)) {
        const float rate = state->items[PID_RATE];
        const float value =
            vm_read_point(machine, setup->output).real + clamp_real(change, -rate, rate);
        cyrano_set_analog(machine, &output, clamp_real(value, setup->low, setup->high));
    }
}

/* ---- Services ---- */

static contact contact_loop(vm *machine, uint32_t loop) {
    return pid_at(machine, loop)->disabled ? CONTACT_NONE
                                           : cyrano_contact(machine, unit_of(machine, loop));
}

CYRANO_SERVICE(get_loop) {
    const pid_item item = arguments[0] % PID_GAIN;
    float *const internal = &pid_at(machine, arguments[1])->internal[item];
    const contact outcome = contact_loop(machine, arguments[1]);
    if (outcome == CONTACT_WAITING) {
        return VM_LEAVE;
    }
    if (outcome == CONTACT_MADE) {
        *internal = cyrano_loop_item(machine, arguments[1], item);
    }
    REAL(2) = *internal;
    return VM_NEXT;
}

static bool is_valid(pid_item item, float value) {
    if (item == PID_SCAN) {
        return value >= CYRANO_SHORTEST_SCAN && value <= CYRANO_LONGEST_SCAN;
    }
    return item == PID_INPUT || (vm_is_finite(value) && (item != PID_RATE || value >= 0));
}

CYRANO_SERVICE(set_loop) {
    const pid_item item = arguments[0] % PID_ITEM_COUNT;
    const uint32_t loop = arguments[2];
    pid_state *const state = pid_at(machine, loop);
    const contact outcome = contact_loop(machine, loop);
    if (outcome == CONTACT_MADE && !is_valid(item, REAL(1))) {
        return cyrano_fail_unit(machine, ERROR_BAD_DATA, unit_of(machine, loop));
    }
    if (item < PID_GAIN) {
        state->internal[item] = REAL(1);
    }
    if (outcome == CONTACT_MADE) {
        const bool retimed =
            item == PID_SCAN && tenths_of(REAL(1)) != tenths_of(state->items[item]);
        state->items[item] = REAL(1);
        state->has_input |= item == PID_INPUT;
        if (retimed) {
            plan_scan(machine, loop);
        }
    }
    return result_of(outcome);
}

CYRANO_SERVICE(set_manual) {
    const contact outcome = contact_loop(machine, arguments[1]);
    if (outcome == CONTACT_MADE) {
        pid_at(machine, arguments[1])->manual = arguments[0] != 0;
        track_input(machine, arguments[1]);
    }
    return result_of(outcome);
}

CYRANO_SERVICE(link_loop) {
    pid_at(machine, arguments[1])->disabled = arguments[0] == 0;
    return VM_NEXT;
}
