/* The intelligent I/O units: their state, and what the files that model them call in one another.
 *
 * A unit works on plain points. It is on the controller's agenda only while it has something to
 * do. What the manual calls an IVAL, the controller's copy of a value, is here `internal`.
 */
#ifndef VM_CYRANO_UNITS_H
#define VM_CYRANO_UNITS_H

#include "vm/cyrano/controller.h"

enum {
    TICK = 100, /* microseconds: the resolution of a digital unit */
    TICKS_A_SECOND = 10000,
    TENTH = 100000 /* microseconds: the resolution of an analog unit */
};

/* A reading this far outside its span, as a fraction of that, is out of range. */
#define RANGE_MARGIN 0.0125F

/* Anything that keeps a command from simply going through. */
typedef enum unit_trouble {
    TROUBLE_DISABLED = 1,
    TROUBLE_OFFLINE = 2,
    TROUBLE_UNPOWERED = 4,
    TROUBLE_BAD_POINT = 8,
    TROUBLE_BLANK = 16, /* it has lost its configuration, and does nothing */
    TROUBLE_WATCHDOG = 32,
    TROUBLE_RETRYING = 64,
    TROUBLE_LOST = 128, /* it was disabled for a bad point */
    TROUBLE_SILENT = TROUBLE_OFFLINE | TROUBLE_UNPOWERED | TROUBLE_BAD_POINT
} unit_trouble;

/* The 16-bit members have a bit for each channel. */
typedef struct unit_state {
    agenda_entry work;
    detent_time configured_at;
    detent_time heard_at;
    detent_time scan_due; /* of its events */
    detent_time give_up_at;
    uint16_t levels;
    uint16_t internal_levels;
    uint16_t on_latches;
    uint16_t off_latches;
    uint16_t disabled;
    uint16_t bad;
    uint8_t trouble;
    bool interrupting;
    bool internal_interrupting;
} unit_state;

typedef struct digital_input {
    detent_time since; /* while it is timing */
    detent_time timed; /* before that */
    uint32_t count;    /* or the frequency */
    uint32_t edges;    /* in the present gate */
} digital_input;

typedef struct digital_output {
    uint32_t on_ticks;
    uint32_t off_ticks;
    uint32_t pulses; /* left in a train */
    uint32_t period_ticks;
    float percent;
    bool high;
} digital_output;

typedef struct analog_input {
    float offset; /* in counts */
    float gain;
    float lowest;
    float peak;
    float weight; /* 0 with no filter */
    float filtered;
    float total;
    uint16_t tenths; /* between the totalizer's samples */
    bool totalizes;  /* or has done */
} analog_input;

typedef struct analog_output {
    int64_t ramp_steps;
    detent_time period_ends;
    float from;
    float to;
    float rate;
    uint32_t period; /* microseconds */
} analog_output;

typedef struct channel_state {
    detent_time due;      /* its next edge, gate, filter sample or ramp step */
    detent_time slow_due; /* an analog channel's next totalizer sample or switching edge */
    vm_cell internal;     /* of its present reading, unless that is only its level */
    uint8_t phase;        /* of a digital channel's feature; 0 while that is idle */
    union {
        digital_input meter;
        digital_output wave;
        analog_input sensor;
        analog_output actuator;
    };
} channel_state;

typedef struct pid_state {
    detent_time due;
    float items[PID_ITEM_COUNT]; /* but for those that channels hold */
    float internal[PID_GAIN];
    float last_error;
    float oldest_error;
    bool has_history;
    bool has_input; /* from the strategy */
    bool manual;
    bool inactive;
    bool disabled;
} pid_state;

typedef struct reaction_state {
    vm_cell held;
    vm_cell internal_held;
    uint8_t flags; /* EVENT_OCCURRING is as of the last scan */
    uint8_t internal_flags;
    bool disabled;
} reaction_state;

static inline const unit_record *unit_setup(const vm *machine, uint32_t unit) {
    return &VM_RECORDS(machine->image, RECORD_UNIT, unit_record)[unit];
}

static inline unit_state *unit_at(const vm *machine, uint32_t unit) {
    return &VM_STATES(machine, RECORD_UNIT, unit_state)[unit];
}

static inline pid_state *pid_at(const vm *machine, uint32_t loop) {
    return &VM_STATES(machine, RECORD_PID, pid_state)[loop];
}

static inline reaction_state *reaction_at(const vm *machine, uint32_t reaction) {
    return &VM_STATES(machine, RECORD_REACTION, reaction_state)[reaction];
}

/* A channel with all that goes with it. */
typedef struct channel {
    uint32_t point;
    uint16_t bit;
    const channel_record *setup;
    channel_state *state;
    unit_state *unit;
} channel;

static inline channel channel_at(const vm *machine, uint32_t index) {
    const channel_record *const setup =
        &VM_RECORDS(machine->image, RECORD_CHANNEL, channel_record)[index];
    return (channel){index, (uint16_t)(1U << setup->number), setup,
                     &VM_STATES(machine, RECORD_CHANNEL, channel_state)[index],
                     unit_at(machine, setup->unit)};
}

static inline bool channel_is(const channel *self, uint32_t kinds) {
    return cyrano_is_among(self->setup->kind, kinds);
}

static inline float span_of(const channel *self) {
    return self->setup->high - self->setup->low;
}

/* The next multiple of `interval` on the unit's own clock. */
static inline detent_time next_beat(const vm *machine, const unit_state *unit,
                                    detent_time interval) {
    return vm_now(machine) + interval - (vm_now(machine) - unit->configured_at) % interval;
}

static inline void set_trouble(unit_state *unit, unit_trouble trouble, bool present) {
    unit->trouble = (uint8_t)with_bits(unit->trouble, trouble, present);
}

static inline detent_time watchdog_due(const unit_record *setup, const unit_state *unit) {
    return setup->watchdog == 0 || (unit->trouble & TROUBLE_WATCHDOG) != 0
               ? DETENT_NEVER
               : unit->heard_at + setup->watchdog * VM_MILLISECOND;
}

/* ---- links.c ---- */

typedef enum contact {
    CONTACT_MADE,
    CONTACT_NONE,   /* the command works on internal values */
    CONTACT_WAITING /* the chart has been parked */
} contact;

contact cyrano_contact_with_trouble(vm *machine, uint32_t unit);

/* For a service: tries to talk to a unit. */
static inline contact cyrano_contact(vm *machine, uint32_t number) {
    unit_state *const unit = unit_at(machine, number);
    if (unit->trouble != 0 || unit->scan_due <= vm_now(machine)) {
        return cyrano_contact_with_trouble(machine, number);
    }
    unit->heard_at = vm_now(machine);
    return CONTACT_MADE;
}

/* The same for a channel, which must be of one of the kinds for contact to be made. */
static inline contact cyrano_contact_channel(vm *machine, const channel *self, uint32_t kinds) {
    if (!channel_is(self, kinds)) {
        cyrano_fail_unit(machine, ERROR_WRONG_CHANNEL, self->setup->unit);
        return CONTACT_NONE;
    }
    return (self->unit->disabled & self->bit) != 0 ? CONTACT_NONE
                                                   : cyrano_contact(machine, self->setup->unit);
}

static inline vm_result result_of(contact outcome) {
    return outcome == CONTACT_WAITING ? VM_LEAVE : VM_NEXT;
}

/* For a chart's write to an output. One that cannot reach a lost unit, and would have changed the
 * output, gives that up: when the device returns, it must not get what the chart has taken back. */
static inline void cyrano_note_write(vm *machine, const channel *self, bool reached, bool differs) {
    if (reached && machine->points[self->point].abandoned) {
        vm_abandon_point(machine, self->point, false);
    } else if (!reached && (self->unit->trouble & TROUBLE_LOST) != 0 &&
               (differs || self->state->due != DETENT_NEVER)) {
        self->state->phase = 0;
        self->state->due = DETENT_NEVER;
        vm_abandon_point(machine, self->point, true);
    }
}

/* The unit's answer to a value that it cannot take. */
static inline vm_result refuse_data(vm *machine, const channel *self) {
    return cyrano_fail_unit(machine, ERROR_BAD_DATA, self->setup->unit);
}

/* ---- units.c ---- */

/* Makes sure that the unit runs no later than `due`. */
void cyrano_wake_unit(vm *machine, unit_state *unit, detent_time due);

static inline void plan(vm *machine, const channel *self, detent_time *slot, detent_time due) {
    *slot = due;
    cyrano_wake_unit(machine, self->unit, due);
}

/* Something has changed that an event may be watching. */
void cyrano_stir(vm *machine, uint32_t number);

void cyrano_run_unit(vm *machine, uint32_t number);

/* Leaves the unit freshly configured, or else blank. The controller's copies stay as they are. */
void cyrano_reset_unit(vm *machine, uint32_t number, bool configured);

void cyrano_power_up_units(vm *machine);
void cyrano_set_unit_power(vm *machine, uint32_t unit, bool on);
void cyrano_set_interrupt(vm *machine, uint32_t number, bool on);
void cyrano_point_changed(vm *machine, uint32_t point);

/* ---- channels.c ---- */

/* A reading at the unit, of the type that cyrano_reads_real says. */
vm_cell cyrano_measure(const vm *machine, const channel *self, channel_reading reading);
float cyrano_as_real(const channel *self, channel_reading reading, vm_cell value);

/* ---- digital_inputs.c ---- */

void cyrano_reset_input(vm *machine, const channel *self);
void cyrano_take_edge(vm *machine, const channel *self, bool rising);
void cyrano_close_gate(vm *machine, const channel *self);
void cyrano_order_input(vm *machine, const channel *self, channel_order order);
vm_cell cyrano_measure_input(const vm *machine, const channel *self, channel_reading reading);

/* When a reading that is below so many seconds will reach them, if the input stays as it is. */
detent_time cyrano_time_of_reading(const vm *machine, const channel *self, float seconds);

/* ---- digital_outputs.c ---- */

/* Each ends whatever the output was doing. */
void cyrano_set_output(vm *machine, const channel *self, bool on);
void cyrano_set_outputs(vm *machine, uint32_t unit, uint32_t on, uint32_t off);
void cyrano_start_pulse(vm *machine, const channel *self, bool level, float seconds);

void cyrano_advance_wave(vm *machine, const channel *self);

/* ---- analog_inputs.c ---- */

void cyrano_reset_sensor(vm *machine, const channel *self);
void cyrano_sensor_changed(vm *machine, const channel *self);
void cyrano_sample_filter(vm *machine, const channel *self);
void cyrano_sample_total(vm *machine, const channel *self);
void cyrano_clear_sensor(vm *machine, const channel *self, channel_reading reading);
float cyrano_measure_sensor(const vm *machine, const channel *self, channel_reading reading);

/* ---- analog_outputs.c ---- */

/* Limits the value to the channel's range, and ends a ramp. */
void cyrano_set_analog(vm *machine, const channel *self, float value);
void cyrano_reset_actuator(vm *machine, const channel *self);
void cyrano_start_ramp(vm *machine, const channel *self, float to, float rate);
void cyrano_step_ramp(vm *machine, const channel *self);
void cyrano_switch_analog(vm *machine, const channel *self);

/* ---- loops.c ---- */

void cyrano_reset_loop(vm *machine, uint32_t loop);
void cyrano_set_loop_active(vm *machine, uint32_t loop, bool active);
void cyrano_scan_loop(vm *machine, uint32_t loop);

/* Gives up the output of each loop that has lost its input. Its next scan may be hours away. */
void cyrano_guard_loops(vm *machine);

float cyrano_loop_item(const vm *machine, uint32_t loop, pid_item item);

/* ---- reactions.c ---- */

void cyrano_reset_reaction(vm *machine, uint32_t reaction);
void cyrano_scan_events(vm *machine, uint32_t number);

#endif
