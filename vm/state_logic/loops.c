/* PID loops. They work in percent of each value's scale, at the end of a scan. */
#include "vm/arithmetic.h"
#include "vm/common/bits.h"
#include "vm/common/limits.h"
#include "vm/state_logic/cpu.h"

enum { LONGEST_UPDATE = 65535 }; /* seconds */

typedef struct loop {
    vm *machine;
    const slg_loop *record;
    loop_state *state;
} loop;

/* What one update works from. */
typedef struct readings {
    float error;
    float output; /* as it stands */
    float bias;
    float low;
    float high;
} readings;

static const slg_loop *record_at(const vm *machine, uint32_t index) {
    return &VM_RECORDS(machine->image, SLG_LOOP, slg_loop)[index];
}

static loop loop_at(vm *machine, uint32_t index) {
    return (loop){machine, record_at(machine, index),
                  &VM_STATES(machine, SLG_LOOP, loop_state)[index]};
}

static float parameter(const loop *self, uint32_t which) {
    return slg_read_number(self->machine, self->record->parameters[which]);
}

static bool has_status(const loop *self, uint32_t bit) {
    return has_bit(self->machine->registers[self->record->status].bits, bit);
}

static int32_t period_of(const vm *machine, const slg_loop *record) {
    const float seconds = slg_read_number(machine, record->parameters[SLG_LOOP_UPDATE]);
    return vm_round(clamp_real(seconds, 1, LONGEST_UPDATE) * SLG_TICKS_A_SECOND);
}

/* `scaled` is the parameter whose scale applies. */
static float percent(const loop *self, float value, uint32_t scaled) {
    const float least = parameter(self, scaled + 1);
    const float span = parameter(self, scaled + 2) - least;
    return span != 0 ? (value - least) * (100 / span) : NAN;
}

static float in_percent(const loop *self, uint32_t which) {
    return percent(self, parameter(self, which), which);
}

static readings take_readings(const loop *self) {
    const float error = in_percent(self, SLG_LOOP_SETPOINT) - in_percent(self, SLG_LOOP_PROCESS);
    return (readings){.error = has_status(self, SLG_INVERSE) ? -error : error,
                      .output = in_percent(self, SLG_LOOP_CONTROL),
                      .bias = percent(self, parameter(self, SLG_LOOP_BIAS), SLG_LOOP_CONTROL),
                      .low = in_percent(self, SLG_LOOP_LOW),
                      .high = in_percent(self, SLG_LOOP_HIGH)};
}

static float least_of(float first, float second) {
    return second < first ? second : first;
}

static float most_of(float first, float second) {
    return second > first ? second : first;
}

/* The sum stops where it alone, on top of the bias, would hold the output at a limit. */
static float integrate(const loop *self, const readings *now, float sum, float step) {
    if (step > 0) {
        return has_status(self, SLG_BLOCK_UP)
                   ? sum
                   : least_of(sum + step, most_of(sum, now->high - now->bias));
    }
    return has_status(self, SLG_BLOCK_DOWN)
               ? sum
               : most_of(sum + step, least_of(sum, now->low - now->bias));
}

/* Gives the output in percent, and the next state. */
static float calculate(const loop *self, const readings *now, loop_state *next) {
    const float seconds = (float)period_of(self->machine, self->record) / SLG_TICKS_A_SECOND;
    const float proportional = parameter(self, SLG_LOOP_GAIN) * now->error;
    const float reset = parameter(self, SLG_LOOP_RESET);
    const float change = next->fresh || next->tracked ? 0 : now->error - next->error;
    if (next->tracked) {
        next->integral = now->output - now->bias - proportional;
    }
    if (reset != 0) {
        next->integral = integrate(self, now, next->integral, proportional * seconds / reset);
    }
    float output = now->bias + proportional + next->integral +
                   parameter(self, SLG_LOOP_RATE) * change / seconds;
    output = has_status(self, SLG_BLOCK_UP) ? least_of(output, now->output) : output;
    output = has_status(self, SLG_BLOCK_DOWN) ? most_of(output, now->output) : output;
    next->at_high = output >= now->high;
    next->at_low = output <= now->low;
    next->error = now->error;
    next->fresh = false;
    next->tracked = false;
    return most_of(least_of(output, now->high), now->low);
}

static bool is_trusted(const loop *self, uint32_t which) {
    const uint32_t variable = self->record->parameters[which];
    return variable >= self->machine->image->counts[SECTION_POINTS] ||
           !self->machine->points[variable].bad;
}

static bool has_good_inputs(const loop *self) {
    return is_trusted(self, SLG_LOOP_PROCESS) && is_trusted(self, SLG_LOOP_SETPOINT);
}

static void abandon(const loop *self, bool abandoned) {
    const uint32_t control = self->record->parameters[SLG_LOOP_CONTROL];
    if (control < self->machine->image->counts[SECTION_POINTS]) {
        vm_abandon_point(self->machine, control, abandoned);
    }
}

static void update(const loop *self) {
    const readings now = take_readings(self);
    loop_state next = *self->state;
    const float output = calculate(self, &now, &next);
    const float least = parameter(self, SLG_LOOP_CV_MIN);
    const float value = least + output * ((parameter(self, SLG_LOOP_CV_MAX) - least) / 100);
    const bool trusted = has_good_inputs(self);
    const bool sound = vm_is_finite(value + now.error + next.integral + now.low + now.high);
    if (trusted && sound) {
        *self->state = next;
        slg_write_number(self->machine, self->record->parameters[SLG_LOOP_CONTROL], value);
    } else {
        self->state->fresh = true;
    }
    abandon(self, !trusted || !sound);
    if (trusted && !sound) {
        slg_fail(self->machine, "PID loop", "a value is not a number, or a scale is empty");
    }
}

/* The next update may be hours away, and the output cannot wait for it to be made safe. */
static void watch_inputs(const loop *self) {
    if (!has_good_inputs(self) || !vm_is_finite(parameter(self, SLG_LOOP_PROCESS)) ||
        !vm_is_finite(parameter(self, SLG_LOOP_SETPOINT))) {
        abandon(self, true);
    }
}

static void show_limits(const loop *self) {
    vm_cell *const status = &self->machine->registers[self->record->status];
    const bool high = self->state->at_high || has_status(self, SLG_BLOCK_UP);
    const bool low = self->state->at_low || has_status(self, SLG_BLOCK_DOWN);
    status->bits = with_bits(status->bits, 1U << SLG_AT_HIGH, high);
    status->bits = with_bits(status->bits, 1U << SLG_AT_LOW, low);
}

void slg_age_loops(vm *machine, int32_t ticks) {
    for (uint32_t index = 0; index < count_of(machine, SLG_LOOP); index++) {
        loop_state *const state = loop_at(machine, index).state;
        state->since = (int32_t)vm_earlier(state->since + ticks, SLG_OLDEST);
    }
}

void slg_update_loops(vm *machine) {
    for (uint32_t index = 0; index < count_of(machine, SLG_LOOP); index++) {
        const loop self = loop_at(machine, index);
        loop_state *const state = self.state;
        const bool tracking = has_status(&self, SLG_TRACK);
        if (state->running && tracking) {
            state->tracked = true;
            abandon(&self, false);
        } else if (state->running) {
            watch_inputs(&self);
        }
        if (state->running && state->since >= SLG_TICKS_A_SECOND &&
            state->since >= period_of(machine, self.record) && !cpu_of(machine)->halted) {
            state->since = 0;
            cpu_of(machine)->stirred = true; /* the next scan, with no update, may end otherwise */
            if (!tracking) {
                update(&self);
            }
        }
        show_limits(&self);
    }
}

int32_t slg_loops_rest(const vm *machine) {
    const loop_state *const states = VM_STATES(machine, SLG_LOOP, loop_state);
    int32_t rest = SLG_NO_END;
    for (uint32_t index = 0; index < count_of(machine, SLG_LOOP); index++) {
        const int32_t left = period_of(machine, record_at(machine, index)) - states[index].since;
        rest = states[index].running && left < rest ? left : rest;
    }
    return rest;
}

/* The loop begins with its declared values, and has its first update when this scan ends. */
SLG_SERVICE(start_loop) {
    const loop self = loop_at(machine, arguments[0]);
    const vm_cell *const declared = machine->image->registers;
    for (uint32_t which = 0; which < SLG_LOOP_PARAMETER_COUNT; which++) {
        const slg_variable *const variable = variable_at(machine, self.record->parameters[which]);
        if (variable->hidden != 0 && variable->cell != VM_NONE) {
            machine->registers[variable->cell] = declared[variable->cell];
        }
    }
    vm_cell *const status = &machine->registers[self.record->status];
    const bool inverse = has_bit(declared[self.record->status].bits, SLG_INVERSE);
    status->bits = with_bits(status->bits, 1U << SLG_INVERSE, inverse);
    *self.state = (loop_state){.since = SLG_OLDEST, .running = true, .fresh = true};
    cpu_of(machine)->stirred = true;
    return VM_NEXT;
}

SLG_SERVICE(stop_loop) {
    const loop self = loop_at(machine, arguments[0]);
    *self.state = (loop_state){0};
    abandon(&self, false);
    return VM_NEXT;
}
