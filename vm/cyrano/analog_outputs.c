/* Analog outputs, with their ramps and time proportioning, and whole analog units as tables. */
#include "vm/cyrano/units.h"

enum {
    KINDS_ACTUATOR = 1U << CHANNEL_ANALOG_OUT,
    RAMP_STEP = 50000,     /* microseconds */
    PERIOD_STEP = 2048000, /* the same */
    MOST_PERIOD_STEPS = 255
};

static float within_range(const channel *self, float value) {
    return clamp_real(value, self->setup->low, self->setup->high);
}

static void put_value(vm *machine, const channel *self, float value) {
    if (machine->points[self->point].value.real != value) {
        vm_drive_point(machine, self->point, (vm_cell){.real = value});
        cyrano_stir(machine, self->setup->unit);
    }
}

static void put_switch(vm *machine, const channel *self, bool on) {
    if (self->setup->switched != VM_NONE) {
        vm_drive_point(machine, self->setup->switched, (vm_cell){.integer = on});
    }
}

void cyrano_set_analog(vm *machine, const channel *self, float value) {
    self->state->due = DETENT_NEVER;
    put_value(machine, self, within_range(self, value));
}

void cyrano_reset_actuator(vm *machine, const channel *self) {
    self->state->actuator = (analog_output){0};
    cyrano_set_analog(machine, self, self->setup->low);
    put_switch(machine, self, false);
}

void cyrano_start_ramp(vm *machine, const channel *self, float to, float rate) {
    analog_output *const ramp = &self->state->actuator;
    ramp->ramp_steps = 0;
    ramp->from = within_range(self, vm_read_point(machine, self->point).real);
    ramp->to = within_range(self, to);
    ramp->rate = fabsf(rate);
    plan(machine, self, &self->state->due, vm_now(machine) + RAMP_STEP);
}

/* Each step is worked out from the start, so that a slow ramp is not lost in rounding. Steps are
 * counted, so that one which comes late is no larger. */
void cyrano_step_ramp(vm *machine, const channel *self) {
    analog_output *const ramp = &self->state->actuator;
    const int64_t steps = ++ramp->ramp_steps;
    const float distance = ramp->rate * (float)steps / ((float)DETENT_SECOND / RAMP_STEP);
    if (distance < fabsf(ramp->to - ramp->from)) {
        put_value(machine, self, ramp->from + (ramp->to > ramp->from ? distance : -distance));
        plan(machine, self, &self->state->due, vm_now(machine) + RAMP_STEP);
    } else {
        put_value(machine, self, ramp->to);
    }
}

void cyrano_switch_analog(vm *machine, const channel *self) {
    analog_output *const output = &self->state->actuator;
    const detent_time now = vm_now(machine);
    detent_time on_time = 0;
    if (now >= output->period_ends) {
        const float value = vm_read_point(machine, self->point).real;
        const float share = clamp_real((value - self->setup->low) / span_of(self), 0, 1);
        output->period_ends = now + output->period;
        on_time = share < 1 ? (int32_t)(share * (float)output->period) : (int32_t)output->period;
    }
    put_switch(machine, self, on_time > 0);
    plan(machine, self, &self->state->slow_due, on_time > 0 ? now + on_time : output->period_ends);
}

/* ---- Services ---- */

static void write_channel(vm *machine, const channel *self, float value, bool reached) {
    const bool output = channel_is(self, KINDS_ACTUATOR);
    self->state->internal.real = output ? within_range(self, value) : value;
    if (output && reached) {
        cyrano_set_analog(machine, self, value);
    }
    if (output) {
        cyrano_note_write(machine, self, reached,
                          machine->points[self->point].value.real != self->state->internal.real);
    }
}

CYRANO_SERVICE(write_analog) {
    const channel self = channel_at(machine, arguments[1]);
    if (isnan(REAL(0))) {
        return cyrano_fail(machine, ERROR_NOT_A_NUMBER);
    }
    const contact outcome = cyrano_contact_channel(machine, &self, KINDS_ACTUATOR);
    write_channel(machine, &self, REAL(0), outcome == CONTACT_MADE);
    return result_of(outcome);
}

CYRANO_SERVICE(ramp) {
    const channel self = channel_at(machine, arguments[2]);
    const contact outcome = cyrano_contact_channel(machine, &self, KINDS_ACTUATOR);
    if (outcome != CONTACT_MADE) {
        return result_of(outcome);
    }
    if (isnan(REAL(0)) || !(fabsf(REAL(1)) > 0)) {
        return refuse_data(machine, &self);
    }
    cyrano_start_ramp(machine, &self, REAL(0), REAL(1));
    return VM_NEXT;
}

/* The first period begins when the chart's turn is over, and so with the value that it leaves. */
CYRANO_SERVICE(switch_analog) {
    const channel self = channel_at(machine, arguments[1]);
    const float steps = REAL(0) / ((float)PERIOD_STEP / DETENT_SECOND);
    const contact outcome = cyrano_contact_channel(machine, &self, KINDS_ACTUATOR);
    if (outcome != CONTACT_MADE) {
        return result_of(outcome);
    }
    if (!(steps > 0 && steps < MOST_PERIOD_STEPS + 0.5F)) {
        return refuse_data(machine, &self);
    }
    self.state->actuator.period = (uint32_t)(steps < 1 ? 1 : vm_round(steps)) * PERIOD_STEP;
    if (self.state->slow_due == DETENT_NEVER) {
        plan(machine, &self, &self.state->slow_due, vm_now(machine));
    }
    return VM_NEXT;
}

/* The 16 elements from `index` on, or NULL. */
static float *find_row(const vm *machine, uint32_t table, int32_t index) {
    return index >= 0 && (uint32_t)index + CYRANO_CHANNELS <= vm_store_count(machine, table)
               ? (float *)vm_table(machine, table) + index
               : NULL;
}

static bool is_reached(const channel *self, contact outcome) {
    return outcome == CONTACT_MADE && (self->unit->disabled & self->bit) == 0;
}

CYRANO_SERVICE(unit_to_table) {
    const unit_record *const setup = unit_setup(machine, arguments[0]);
    float *const row = find_row(machine, arguments[2], INTEGER(1));
    if (row == NULL) {
        return cyrano_fail(machine, ERROR_BAD_INDEX);
    }
    const contact outcome = cyrano_contact(machine, arguments[0]);
    if (outcome == CONTACT_WAITING) {
        return VM_LEAVE;
    }
    for (uint32_t i = 0; i < CYRANO_CHANNELS; i++) {
        row[i] = 0;
    }
    for (uint32_t i = 0; i < setup->channel_count; i++) {
        const channel self = channel_at(machine, setup->first_channel + i);
        if (is_reached(&self, outcome)) {
            self.state->internal = cyrano_measure(machine, &self, READING_PRESENT);
        }
        row[self.setup->number] = self.state->internal.real;
    }
    return VM_NEXT;
}

CYRANO_SERVICE(table_to_unit) {
    const unit_record *const setup = unit_setup(machine, arguments[2]);
    const float *const row = find_row(machine, arguments[1], INTEGER(0));
    if (row == NULL) {
        return cyrano_fail(machine, ERROR_BAD_INDEX);
    }
    const contact outcome = cyrano_contact(machine, arguments[2]);
    for (uint32_t i = 0; i < setup->channel_count && outcome != CONTACT_WAITING; i++) {
        const channel self = channel_at(machine, setup->first_channel + i);
        if (!isnan(row[self.setup->number])) {
            write_channel(machine, &self, row[self.setup->number], is_reached(&self, outcome));
        }
    }
    return result_of(outcome);
}
