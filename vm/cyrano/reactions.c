/* Event/reactions, which a unit scans in order whenever something that they may watch changes. */
#include "vm/cyrano/units.h"

static const reaction_record *reaction_setup(const vm *machine, uint32_t reaction) {
    return &VM_RECORDS(machine->image, RECORD_REACTION, reaction_record)[reaction];
}

void cyrano_reset_reaction(vm *machine, uint32_t reaction) {
    const bool interrupts = reaction_setup(machine, reaction)->interrupts != 0;
    reaction_at(machine, reaction)->flags = EVENT_SCANNED | (interrupts ? EVENT_INTERRUPTS : 0);
    reaction_at(machine, reaction)->held.bits = 0;
}

/* An event that is not scanned is not occurring, so one that is true fires when scanning resumes.
 */
static void change_flags(uint8_t *flags, uint32_t change) {
    const bool set = (change & EVENT_SET) != 0;
    const uint32_t also = !set && (change & EVENT_SCANNED) != 0 ? EVENT_OCCURRING : 0;
    *flags = (uint8_t)with_bits(*flags, change % EVENT_SET | also, set);
}

static void change_at_unit(vm *machine, uint32_t reaction, uint32_t change) {
    change_flags(&reaction_at(machine, reaction)->flags, change);
    cyrano_stir(machine, reaction_setup(machine, reaction)->unit);
}

/* ---- Events ---- */

static bool passes_limit(const vm *machine, const reaction_record *setup) {
    const channel subject = channel_at(machine, setup->subject);
    const vm_cell value = cyrano_measure(machine, &subject, setup->reading);
    const bool at_least = setup->trigger == TRIGGER_AT_LEAST;
    if (cyrano_reads_real(subject.setup->kind, setup->reading)) {
        /* A filter or total that has not been started has no value to compare. */
        const bool idle = setup->reading != READING_PRESENT && value.real == CYRANO_NO_READING;
        return !idle && (at_least ? value.real >= setup->limit : value.real <= setup->limit);
    }
    /* Flipping the top bit orders signed numbers as unsigned ones. */
    const uint32_t flip = subject.setup->kind == CHANNEL_QUADRATURE ? 1U << 31 : 0;
    const uint32_t count = value.bits ^ flip;
    const uint32_t limit = setup->number ^ flip;
    return at_least ? count >= limit : count <= limit;
}

static bool is_occurring(const vm *machine, const reaction_record *setup) {
    const unit_state *const unit = unit_at(machine, setup->unit);
    switch (setup->trigger) {
    case TRIGGER_WATCHDOG:
        return (unit->trouble & TROUBLE_WATCHDOG) != 0;
    case TRIGGER_MATCH:
        return (setup->number & ((uint16_t)~unit->levels | (uint32_t)unit->levels << 16)) == 0;
    default:
        return passes_limit(machine, setup);
    }
}

/* ---- Reactions ---- */

static void respond_on_channel(vm *machine, const reaction_record *setup, reaction_state *state) {
    const channel target = channel_at(machine, setup->target);
    switch (setup->response) {
    case RESPONSE_ON_PULSE:
    case RESPONSE_OFF_PULSE:
        cyrano_start_pulse(machine, &target, setup->response == RESPONSE_ON_PULSE, setup->value);
        break;
    case RESPONSE_START:
        cyrano_order_input(machine, &target, ORDER_START);
        break;
    case RESPONSE_STOP:
        cyrano_order_input(machine, &target, ORDER_STOP);
        break;
    case RESPONSE_CLEAR:
        cyrano_order_input(machine, &target, ORDER_CLEAR);
        break;
    case RESPONSE_HOLD:
        state->held = cyrano_measure(machine, &target, setup->detail);
        break;
    case RESPONSE_SET_ANALOG:
        cyrano_set_analog(machine, &target, setup->value);
        break;
    default:
        cyrano_start_ramp(machine, &target, setup->value, setup->rate);
    }
}

static void respond(vm *machine, const reaction_record *setup, reaction_state *state) {
    const unit_record *const unit = unit_setup(machine, setup->unit);
    switch (setup->response) {
    case RESPONSE_NONE:
        break;
    case RESPONSE_ENABLE_SCAN:
        change_at_unit(machine, setup->target, EVENT_SCANNED | EVENT_SET);
        break;
    case RESPONSE_DISABLE_SCAN:
        change_at_unit(machine, setup->target, EVENT_SCANNED);
        break;
    case RESPONSE_DISABLE_ALL:
        for (uint32_t i = 0; i < unit->reaction_count; i++) {
            change_at_unit(machine, unit->first_reaction + i, EVENT_SCANNED);
        }
        break;
    case RESPONSE_SET_OUTPUTS:
        cyrano_set_outputs(machine, setup->unit, setup->detail & UINT16_MAX, setup->detail >> 16);
        break;
    case RESPONSE_ACTIVATE:
    case RESPONSE_DEACTIVATE:
        cyrano_set_loop_active(machine, setup->target, setup->response == RESPONSE_ACTIVATE);
        break;
    case RESPONSE_SETPOINT:
        pid_at(machine, setup->target)->items[PID_SETPOINT] = setup->value;
        break;
    default:
        respond_on_channel(machine, setup, state);
    }
}

/* Returns when time alone could make the event true. */
static detent_time scan_event(vm *machine, const reaction_record *setup, reaction_state *state) {
    const bool was_occurring = (state->flags & EVENT_OCCURRING) != 0;
    const bool occurring = is_occurring(machine, setup);
    state->flags = (uint8_t)with_bits(state->flags, EVENT_OCCURRING, occurring);
    if (occurring && !was_occurring) {
        state->flags |= EVENT_LATCHED;
        if ((state->flags & EVENT_INTERRUPTS) != 0) {
            cyrano_set_interrupt(machine, setup->unit, true);
        }
        respond(machine, setup, state);
    }
    if (occurring || setup->trigger != TRIGGER_AT_LEAST) {
        return DETENT_NEVER;
    }
    const channel subject = channel_at(machine, setup->subject);
    return cyrano_time_of_reading(machine, &subject, setup->limit);
}

/* Commands take no time, so a chart could make an event true again before the next scan had seen
 * that a reaction made it false. */
static void rearm_events(const vm *machine, const unit_record *setup) {
    for (uint32_t i = 0; i < setup->reaction_count; i++) {
        const uint32_t reaction = setup->first_reaction + i;
        reaction_state *const state = reaction_at(machine, reaction);
        if ((state->flags & EVENT_OCCURRING) != 0 &&
            !is_occurring(machine, reaction_setup(machine, reaction))) {
            state->flags &= (uint8_t)~EVENT_OCCURRING;
        }
    }
}

void cyrano_scan_events(vm *machine, uint32_t number) {
    const unit_record *const setup = unit_setup(machine, number);
    unit_state *const unit = unit_at(machine, number);
    detent_time next = DETENT_NEVER;
    unit->scan_due = DETENT_NEVER;
    controller_of(machine)->reacting = true;
    for (uint32_t i = setup->first_reaction; i < setup->first_reaction + setup->reaction_count;
         i++) {
        reaction_state *const state = reaction_at(machine, i);
        if ((state->flags & EVENT_SCANNED) != 0) {
            next = vm_earlier(next, scan_event(machine, reaction_setup(machine, i), state));
        }
    }
    controller_of(machine)->reacting = false;
    if (unit->scan_due != DETENT_NEVER) {
        rearm_events(machine, setup);
    }
    unit->scan_due = vm_earlier(unit->scan_due, next);
    cyrano_wake_unit(machine, unit, unit->scan_due);
}

/* ---- Services ---- */

static contact contact_event(vm *machine, uint32_t reaction) {
    return reaction_at(machine, reaction)->disabled
               ? CONTACT_NONE
               : cyrano_contact(machine, reaction_setup(machine, reaction)->unit);
}

CYRANO_SERVICE(test_event) {
    reaction_state *const state = reaction_at(machine, arguments[1]);
    const contact outcome = contact_event(machine, arguments[1]);
    if (outcome == CONTACT_WAITING) {
        return VM_LEAVE;
    }
    if (outcome == CONTACT_MADE) {
        const bool occurring = is_occurring(machine, reaction_setup(machine, arguments[1]));
        state->internal_flags = (uint8_t)with_bits(state->flags, EVENT_OCCURRING, occurring);
    }
    INTEGER(2) = vm_truth((state->internal_flags & arguments[0]) != 0);
    return VM_NEXT;
}

static void change_for_chart(vm *machine, uint32_t reaction, uint32_t change, contact outcome) {
    change_flags(&reaction_at(machine, reaction)->internal_flags, change);
    if (outcome == CONTACT_MADE) {
        change_at_unit(machine, reaction, change);
    }
}

CYRANO_SERVICE(change_event) {
    const contact outcome = contact_event(machine, arguments[1]);
    change_for_chart(machine, arguments[1], arguments[0], outcome);
    return result_of(outcome);
}

CYRANO_SERVICE(change_events) {
    const unit_record *const setup = unit_setup(machine, arguments[1]);
    const contact outcome = cyrano_contact(machine, arguments[1]);
    for (uint32_t i = 0; i < setup->reaction_count; i++) {
        change_for_chart(machine, setup->first_reaction + i, arguments[0], outcome);
    }
    return result_of(outcome);
}

CYRANO_SERVICE(link_event) {
    reaction_at(machine, arguments[1])->disabled = arguments[0] == 0;
    return VM_NEXT;
}

static vm_result fetch_held(vm *machine, uint32_t reaction) {
    const reaction_record *const setup = reaction_setup(machine, reaction);
    reaction_state *const state = reaction_at(machine, reaction);
    if (setup->response != RESPONSE_HOLD) {
        return cyrano_fail_unit(machine, ERROR_NO_HOLD, setup->unit);
    }
    const contact outcome = contact_event(machine, reaction);
    if (outcome == CONTACT_MADE) {
        state->internal_held = state->held;
    }
    return result_of(outcome);
}

CYRANO_SERVICE(read_hold) {
    const vm_result result = fetch_held(machine, arguments[0]);
    if (result == VM_NEXT) {
        INTEGER(1) = reaction_at(machine, arguments[0])->internal_held.integer;
    }
    return result;
}

CYRANO_SERVICE(read_hold_real) {
    const reaction_record *const setup = reaction_setup(machine, arguments[0]);
    const vm_result result = fetch_held(machine, arguments[0]);
    if (result == VM_NEXT) {
        const channel source = channel_at(machine, setup->target);
        REAL(1) = cyrano_as_real(&source, setup->detail,
                                 reaction_at(machine, arguments[0])->internal_held);
    }
    return result;
}

CYRANO_SERVICE(interrupting) {
    unit_state *const unit = unit_at(machine, arguments[0]);
    const contact outcome = cyrano_contact(machine, arguments[0]);
    if (outcome == CONTACT_WAITING) {
        return VM_LEAVE;
    }
    if (outcome == CONTACT_MADE) {
        unit->internal_interrupting = unit->interrupting;
    }
    INTEGER(1) = vm_truth(unit->internal_interrupting);
    return VM_NEXT;
}

CYRANO_SERVICE(clear_interrupt) {
    const contact outcome = cyrano_contact(machine, arguments[0]);
    unit_at(machine, arguments[0])->internal_interrupting = false;
    if (outcome == CONTACT_MADE) {
        cyrano_set_interrupt(machine, arguments[0], false);
    }
    return result_of(outcome);
}
