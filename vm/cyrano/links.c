/* The controller's link to each unit, and the commands that are for a unit as a whole. */
#include "vm/cyrano/units.h"

/* Asks again after each time-out, until the retries are used up. */
static contact await_answer(vm *machine, uint32_t number) {
    const controller *const state = controller_of(machine);
    unit_state *const unit = unit_at(machine, number);
    const detent_time now = vm_now(machine);
    const detent_time timeout = state->timeouts[unit_setup(machine, number)->port] * VM_MILLISECOND;
    if ((unit->trouble & TROUBLE_RETRYING) == 0) {
        set_trouble(unit, TROUBLE_RETRYING, true);
        unit->give_up_at = now + timeout * (state->retries + 1);
    }
    if (now < unit->give_up_at) {
        cyrano_retry_at(machine, vm_earlier(now + timeout, unit->give_up_at));
        return CONTACT_WAITING;
    }
    set_trouble(unit, TROUBLE_RETRYING, false);
    set_trouble(unit, TROUBLE_DISABLED, true);
    set_trouble(unit, TROUBLE_LOST, unit->bad != 0);
    cyrano_fail_unit(machine, ERROR_SILENT_UNIT, number);
    return CONTACT_NONE;
}

/* Talks to the unit, whether or not it is disabled. */
static contact call_unit(vm *machine, uint32_t number) {
    unit_state *const unit = unit_at(machine, number);
    if ((unit->trouble & TROUBLE_SILENT) != 0) {
        return await_answer(machine, number);
    }
    set_trouble(unit, TROUBLE_RETRYING | TROUBLE_DISABLED | TROUBLE_LOST, false);
    if ((unit->trouble & TROUBLE_BLANK) != 0) {
        cyrano_reset_unit(machine, number, true);
        cyrano_fail_unit(machine, ERROR_POWERED_UP, number);
    }
    if (unit->scan_due <= vm_now(machine)) {
        cyrano_scan_events(machine, number);
    }
    unit->heard_at = vm_now(machine);
    if ((unit->trouble & TROUBLE_WATCHDOG) == 0) {
        return CONTACT_MADE;
    }
    set_trouble(unit, TROUBLE_WATCHDOG, false);
    cyrano_wake_unit(machine, unit, watchdog_due(unit_setup(machine, number), unit));
    cyrano_stir(machine, number);
    cyrano_fail_unit(machine, ERROR_WATCHDOG, number);
    return CONTACT_NONE;
}

contact cyrano_contact_with_trouble(vm *machine, uint32_t unit) {
    return (unit_at(machine, unit)->trouble & TROUBLE_DISABLED) != 0 ? CONTACT_NONE
                                                                     : call_unit(machine, unit);
}

/* ---- Services ---- */

CYRANO_SERVICE(read_unit) {
    unit_state *const unit = unit_at(machine, arguments[0]);
    const contact outcome = cyrano_contact(machine, arguments[0]);
    if (outcome == CONTACT_WAITING) {
        return VM_LEAVE;
    }
    if (outcome == CONTACT_MADE) {
        unit->internal_levels =
            (uint16_t)((unit->internal_levels & unit->disabled) | (unit->levels & ~unit->disabled));
    }
    INTEGER(1) = unit->internal_levels;
    return VM_NEXT;
}

CYRANO_SERVICE(clear_latches) {
    const unit_record *const setup = unit_setup(machine, arguments[0]);
    unit_state *const unit = unit_at(machine, arguments[0]);
    const contact outcome = cyrano_contact(machine, arguments[0]);
    if (outcome == CONTACT_MADE) {
        unit->on_latches = unit->off_latches = 0;
    }
    for (uint32_t i = 0; i < setup->channel_count && outcome != CONTACT_WAITING; i++) {
        const channel self = channel_at(machine, setup->first_channel + i);
        if (channel_is(&self, KINDS_LATCH)) {
            self.state->internal.integer = 0;
        }
    }
    return result_of(outcome);
}

CYRANO_SERVICE(enable_unit) {
    return result_of(call_unit(machine, arguments[0]));
}

static vm_result disable(vm *machine, uint32_t number) {
    set_trouble(unit_at(machine, number), TROUBLE_DISABLED, true);
    return VM_NEXT;
}

CYRANO_SERVICE(disable_unit) {
    return disable(machine, arguments[0]);
}

CYRANO_SERVICE(enable_culprit) {
    const queued_error top = cyrano_top_error(machine);
    (void)arguments;
    return top.code == ERROR_SILENT_UNIT ? result_of(call_unit(machine, top.unit)) : VM_NEXT;
}

CYRANO_SERVICE(disable_culprit) {
    const queued_error top = cyrano_top_error(machine);
    (void)arguments;
    const bool of_the_link =
        top.code == ERROR_POWERED_UP || top.code == ERROR_WATCHDOG || top.code == ERROR_SILENT_UNIT;
    return of_the_link ? disable(machine, top.unit) : VM_NEXT;
}
