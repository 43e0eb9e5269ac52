/* What a digital unit makes of an input's edges: latches, counts, frequencies and times. */
#include "vm/cyrano/units.h"

typedef enum input_phase {
    INPUT_IDLE,
    INPUT_ARMED, /* counting, or waiting for the edge that starts a measurement */
    INPUT_TIMING,
    INPUT_HALFWAY, /* through a period */
    INPUT_COMPLETE
} input_phase;

/* The kinds that watch for the input to be off. */
enum {
    KINDS_INVERTED = 1U << CHANNEL_OFF_LATCH | 1U << CHANNEL_OFF_PULSE | 1U << CHANNEL_OFF_TOTALIZER
};

static bool is_on(const channel *self) {
    return (self->unit->levels & self->bit) != 0;
}

static uint16_t *latches_of(const channel *self) {
    return channel_is(self, KINDS_INVERTED) ? &self->unit->off_latches : &self->unit->on_latches;
}

/* ---- Times ---- */

static bool is_timing(const channel_state *state) {
    return state->phase == INPUT_TIMING || state->phase == INPUT_HALFWAY;
}

static detent_time time_so_far(const vm *machine, const channel_state *state) {
    return state->meter.timed + (is_timing(state) ? vm_now(machine) - state->meter.since : 0);
}

static void enter_phase(const vm *machine, channel_state *state, input_phase phase) {
    state->meter.timed = time_so_far(machine, state);
    state->meter.since = vm_now(machine);
    state->phase = (uint8_t)phase;
}

static void follow_level(const vm *machine, const channel *self) {
    const bool wanted = is_on(self) != channel_is(self, KINDS_INVERTED);
    enter_phase(machine, self->state, wanted ? INPUT_TIMING : INPUT_ARMED);
}

static void time_edge(const vm *machine, const channel *self, bool rising) {
    channel_state *const state = self->state;
    const bool period = self->setup->kind == CHANNEL_PERIOD;
    if (channel_is(self, KINDS_TOTALIZER)) {
        follow_level(machine, self);
    } else if (state->phase == INPUT_ARMED &&
               (period || rising != channel_is(self, KINDS_INVERTED))) {
        enter_phase(machine, state, INPUT_TIMING);
    } else if (is_timing(state)) {
        enter_phase(machine, state,
                    period && state->phase == INPUT_TIMING ? INPUT_HALFWAY : INPUT_COMPLETE);
    }
}

detent_time cyrano_time_of_reading(const vm *machine, const channel *self, float seconds) {
    if (!channel_is(self, KINDS_TIMING) || !is_timing(self->state) ||
        !(seconds > 0 && seconds <= CYRANO_LONGEST_PULSE)) {
        return DETENT_NEVER;
    }
    const detent_time wanted = (detent_time)(seconds * TICKS_A_SECOND) * TICK;
    return vm_now(machine) + vm_later(wanted - time_so_far(machine, self->state), TICK);
}

/* ---- Counts ---- */

void cyrano_close_gate(vm *machine, const channel *self) {
    digital_input *const meter = &self->state->meter;
    meter->count = meter->edges < UINT16_MAX ? meter->edges : UINT16_MAX;
    meter->edges = 0;
    plan(machine, self, &self->state->due,
         meter->count > 0 ? next_beat(machine, self->unit, DETENT_SECOND) : DETENT_NEVER);
    cyrano_stir(machine, self->setup->unit);
}

static void count_frequency(vm *machine, const channel *self) {
    if (self->state->due <= vm_now(machine)) {
        cyrano_close_gate(machine, self);
    }
    self->state->meter.edges++;
    plan(machine, self, &self->state->due, next_beat(machine, self->unit, DETENT_SECOND));
}

/* Going forward, an edge of b makes the two lines differ, and an edge of a makes them agree. */
static void count_quadrature(const vm *machine, const channel *self) {
    const bool on_b = self->setup->kind == CHANNEL_QUADRATURE_B;
    channel_state *const counter = channel_at(machine, self->point - (on_b ? 1 : 0)).state;
    const bool differ = is_on(self) != has_bit(self->unit->levels, self->setup->number ^ 1);
    if (counter->phase == INPUT_ARMED) {
        counter->meter.count += differ == on_b ? 1 : UINT32_MAX;
    }
}

void cyrano_take_edge(vm *machine, const channel *self, bool rising) {
    const channel_kind kind = self->setup->kind;
    *(rising ? &self->unit->on_latches : &self->unit->off_latches) |= self->bit;
    if (channel_is(self, KINDS_TIMING)) {
        time_edge(machine, self, rising);
    } else if (kind == CHANNEL_QUADRATURE || kind == CHANNEL_QUADRATURE_B) {
        count_quadrature(machine, self);
    } else if (rising && kind == CHANNEL_FREQUENCY) {
        count_frequency(machine, self);
    } else if (rising && kind == CHANNEL_COUNTER && self->state->phase == INPUT_ARMED) {
        self->state->meter.count++;
    }
}

/* ---- Orders and readings ---- */

static void restart_timing(const vm *machine, const channel *self) {
    self->state->phase = INPUT_ARMED;
    self->state->meter.timed = 0;
    if (channel_is(self, KINDS_TOTALIZER)) {
        follow_level(machine, self);
    }
}

/* Counters and period measurements wait to be started. */
void cyrano_reset_input(vm *machine, const channel *self) {
    if (channel_is(self, KINDS_TIMING) && self->setup->kind != CHANNEL_PERIOD) {
        restart_timing(machine, self);
    }
}

void cyrano_order_input(vm *machine, const channel *self, channel_order order) {
    if (channel_is(self, KINDS_COUNTING) && order != ORDER_CLEAR) {
        self->state->phase = order == ORDER_START ? INPUT_ARMED : INPUT_IDLE;
    } else if (channel_is(self, KINDS_COUNTING)) {
        self->state->meter.count = 0;
    } else if (channel_is(self, KINDS_TIMING)) {
        restart_timing(machine, self);
    } else if (channel_is(self, KINDS_LATCH)) {
        *latches_of(self) &= (uint16_t)~self->bit;
    }
    cyrano_stir(machine, self->setup->unit);
}

vm_cell cyrano_measure_input(const vm *machine, const channel *self, channel_reading reading) {
    if (reading == READING_COMPLETE) {
        return (vm_cell){.integer = vm_truth(self->state->phase == INPUT_COMPLETE)};
    }
    if (reading == READING_LATCH || channel_is(self, KINDS_LATCH)) {
        return (vm_cell){.integer = vm_truth((*latches_of(self) & self->bit) != 0)};
    }
    if (channel_is(self, KINDS_TIMING)) {
        const detent_time ticks = vm_earlier(time_so_far(machine, self->state) / TICK, UINT32_MAX);
        return (vm_cell){.real = (float)(uint32_t)ticks / TICKS_A_SECOND};
    }
    return channel_is(self, KINDS_COUNTING | 1U << CHANNEL_FREQUENCY)
               ? (vm_cell){.bits = self->state->meter.count}
               : (vm_cell){.integer = vm_truth(is_on(self))};
}
