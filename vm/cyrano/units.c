/* A unit by itself: the work that it does, what it sees of the field, and its power. */
#include "vm/cyrano/units.h"

/* ---- Its own work ---- */

void cyrano_wake_unit(vm *machine, unit_state *unit, detent_time due) {
    if (due < unit->work.due) {
        agenda_put(machine, &controller_of(machine)->units, &unit->work, due);
    }
}

static void put_to_sleep(const vm *machine, unit_state *unit) {
    agenda_remove(machine, &unit->work);
    unit->work.due = DETENT_NEVER;
}

/* What a reaction changes is seen by the next scan, so events that undo one another take time. */
void cyrano_stir(vm *machine, uint32_t number) {
    unit_state *const unit = unit_at(machine, number);
    if (unit_setup(machine, number)->reaction_count > 0 && (unit->trouble & TROUBLE_BLANK) == 0) {
        const detent_time pause = controller_of(machine)->reacting ? SLICE : 0;
        unit->scan_due = vm_earlier(unit->scan_due, vm_now(machine) + pause);
        cyrano_wake_unit(machine, unit, unit->scan_due);
    }
}

static void run_channel(vm *machine, const channel *self) {
    const bool sensor = self->setup->kind == CHANNEL_ANALOG_IN;
    if (self->state->due <= vm_now(machine)) {
        self->state->due = DETENT_NEVER;
        if (channel_is(self, KINDS_ANALOG)) {
            (sensor ? cyrano_sample_filter : cyrano_step_ramp)(machine, self);
        } else {
            (channel_is(self, KINDS_OUTPUT) ? cyrano_advance_wave : cyrano_close_gate)(machine,
                                                                                       self);
        }
    }
    if (self->state->slow_due <= vm_now(machine)) {
        (sensor ? cyrano_sample_total : cyrano_switch_analog)(machine, self);
    }
}

/* Whatever this changes about the unit's plans wakes it again by itself. */
void cyrano_run_unit(vm *machine, uint32_t number) {
    const unit_record *const setup = unit_setup(machine, number);
    unit_state *const unit = unit_at(machine, number);
    const detent_time now = vm_now(machine);
    detent_time next = DETENT_NEVER;
    for (uint32_t i = setup->first_channel; i < setup->first_channel + setup->channel_count; i++) {
        const channel_state *const state = &VM_STATES(machine, RECORD_CHANNEL, channel_state)[i];
        if (state->due <= now || state->slow_due <= now) {
            const channel self = channel_at(machine, i);
            run_channel(machine, &self);
        }
        next = vm_earlier(next, vm_earlier(state->due, state->slow_due));
    }
    for (uint32_t i = setup->first_loop; i < setup->first_loop + setup->loop_count; i++) {
        if (pid_at(machine, i)->due <= now) {
            cyrano_scan_loop(machine, i);
        }
        next = vm_earlier(next, pid_at(machine, i)->due);
    }
    if (watchdog_due(setup, unit) <= now) {
        set_trouble(unit, TROUBLE_WATCHDOG, true);
        cyrano_stir(machine, number);
    }
    put_to_sleep(machine, unit);
    if (unit->scan_due <= now) {
        cyrano_scan_events(machine, number);
    }
    next = vm_earlier(next, vm_earlier(unit->scan_due, watchdog_due(setup, unit)));
    cyrano_wake_unit(machine, unit, next);
}

void cyrano_set_interrupt(vm *machine, uint32_t number, bool on) {
    unit_state *const unit = unit_at(machine, number);
    controller *const state = controller_of(machine);
    state->interrupting_units = (uint16_t)(state->interrupting_units + on - unit->interrupting);
    unit->interrupting = on;
    if (on) {
        cyrano_interrupt(machine);
    }
}

/* ---- The field ---- */

static void note_quality(const vm *machine, const channel *self) {
    unit_state *const unit = self->unit;
    unit->bad = (uint16_t)with_bits(unit->bad, self->bit, machine->points[self->point].bad);
    set_trouble(unit, TROUBLE_BAD_POINT, unit->bad != 0);
}

/* Returns whether the level has changed. */
static bool note_level(const vm *machine, const channel *self) {
    const uint16_t before = self->unit->levels;
    const bool on = vm_read_point(machine, self->point).integer != 0;
    self->unit->levels = (uint16_t)with_bits(before, self->bit, on);
    return self->unit->levels != before;
}

void cyrano_point_changed(vm *machine, uint32_t point) {
    if (point >= vm_record_count(machine->image, RECORD_CHANNEL)) {
        return;
    }
    const channel self = channel_at(machine, point);
    note_quality(machine, &self);
    if (machine->points[point].bad) {
        cyrano_guard_loops(machine);
    }
    if ((self.unit->trouble & TROUBLE_BLANK) != 0) {
        return;
    }
    if (self.setup->kind == CHANNEL_ANALOG_IN) {
        cyrano_sensor_changed(machine, &self);
    } else if (channel_is(&self, KINDS_DIGITAL) && note_level(machine, &self) &&
               channel_is(&self, KINDS_DIGITAL_INPUT)) {
        if (machine->presetting) {
            cyrano_reset_input(machine, &self);
        } else {
            cyrano_take_edge(machine, &self, (self.unit->levels & self.bit) != 0);
        }
    }
    cyrano_stir(machine, self.setup->unit);
}

/* ---- Power ---- */

static void reset_channel(vm *machine, const channel *self) {
    const vm_cell internal = self->state->internal;
    *self->state =
        (channel_state){.due = DETENT_NEVER, .slow_due = DETENT_NEVER, .internal = internal};
    note_quality(machine, self);
    if (self->setup->kind == CHANNEL_ANALOG_IN) {
        cyrano_reset_sensor(machine, self);
    } else if (self->setup->kind == CHANNEL_ANALOG_OUT) {
        cyrano_reset_actuator(machine, self);
    } else if (channel_is(self, KINDS_OUTPUT)) {
        self->state->wave = (digital_output){0};
        cyrano_set_output(machine, self, false);
        note_level(machine, self);
    } else {
        note_level(machine, self);
        cyrano_reset_input(machine, self);
    }
}

void cyrano_reset_unit(vm *machine, uint32_t number, bool configured) {
    const unit_record *const setup = unit_setup(machine, number);
    unit_state *const unit = unit_at(machine, number);
    unit->configured_at = unit->heard_at = vm_now(machine);
    unit->scan_due = DETENT_NEVER;
    unit->on_latches = unit->off_latches = 0;
    set_trouble(unit, TROUBLE_WATCHDOG, false);
    set_trouble(unit, TROUBLE_BLANK, !configured);
    cyrano_set_interrupt(machine, number, false);
    for (uint32_t i = 0; i < setup->channel_count; i++) {
        const channel self = channel_at(machine, setup->first_channel + i);
        reset_channel(machine, &self);
    }
    for (uint32_t i = 0; i < setup->loop_count; i++) {
        cyrano_reset_loop(machine, setup->first_loop + i);
    }
    for (uint32_t i = 0; i < setup->reaction_count; i++) {
        cyrano_reset_reaction(machine, setup->first_reaction + i);
    }
    put_to_sleep(machine, unit);
    if (configured) {
        cyrano_stir(machine, number);
        cyrano_wake_unit(machine, unit, vm_now(machine));
    }
}

void cyrano_set_unit_power(vm *machine, uint32_t unit, bool on) {
    set_trouble(unit_at(machine, unit), TROUBLE_UNPOWERED, !on);
    if (!on && vm_is_powered(machine)) {
        cyrano_reset_unit(machine, unit, false);
    }
}

void cyrano_power_up_units(vm *machine) {
    const detent_image *const image = machine->image;
    agenda_begin(machine, &controller_of(machine)->units);
    for (uint32_t i = 0; i < vm_record_count(image, RECORD_UNIT); i++) {
        unit_state *const unit = unit_at(machine, i);
        *unit = (unit_state){.work.due = DETENT_NEVER,
                             .trouble = unit->trouble & (TROUBLE_OFFLINE | TROUBLE_UNPOWERED)};
    }
    for (uint32_t i = 0; i < vm_record_count(image, RECORD_CHANNEL); i++) {
        const channel self = channel_at(machine, i);
        self.state->internal.real = channel_is(&self, KINDS_ANALOG) ? self.setup->low : 0;
    }
    for (uint32_t i = 0; i < vm_record_count(image, RECORD_UNIT); i++) {
        cyrano_reset_unit(machine, i, (unit_at(machine, i)->trouble & TROUBLE_UNPOWERED) == 0);
    }
    for (uint32_t i = 0; i < vm_record_count(image, RECORD_PID); i++) {
        pid_state *const loop = pid_at(machine, i);
        loop->disabled = false;
        for (pid_item item = 0; item < PID_GAIN; item++) {
            loop->internal[item] = cyrano_loop_item(machine, i, item);
        }
    }
    for (uint32_t i = 0; i < vm_record_count(image, RECORD_REACTION); i++) {
        reaction_state *const reaction = reaction_at(machine, i);
        *reaction = (reaction_state){.flags = reaction->flags, .internal_flags = reaction->flags};
    }
}
