/* Reads channels of every kind for a chart, keeping the controller's copies up to date. */
#include "vm/cyrano/units.h"

enum { ANY_KIND = KINDS_DIGITAL | KINDS_ANALOG };

vm_cell cyrano_measure(const vm *machine, const channel *self, channel_reading reading) {
    switch (self->setup->kind) {
    case CHANNEL_ANALOG_IN:
        return (vm_cell){.real = cyrano_measure_sensor(machine, self, reading)};
    case CHANNEL_ANALOG_OUT:
        return vm_read_point(machine, self->point);
    case CHANNEL_PROPORTIONED:
        return (vm_cell){.real = self->state->wave.percent};
    case CHANNEL_DIGITAL_OUT:
        return (vm_cell){.integer = vm_truth((self->unit->levels & self->bit) != 0)};
    default:
        return cyrano_measure_input(machine, self, reading);
    }
}

float cyrano_as_real(const channel *self, channel_reading reading, vm_cell value) {
    if (cyrano_reads_real(self->setup->kind, reading)) {
        return value.real;
    }
    return self->setup->kind == CHANNEL_COUNTER ? (float)value.bits : (float)value.integer;
}

static void clear(vm *machine, const channel *self, channel_reading reading) {
    if (self->setup->kind == CHANNEL_ANALOG_IN) {
        cyrano_clear_sensor(machine, self, reading);
    } else {
        cyrano_order_input(machine, self, ORDER_CLEAR);
    }
}

/* Cut off from the unit, every reading of an analog input is its one internal value. Returns false
 * if the chart has to wait. */
static bool take_reading(vm *machine, const channel *self, uint32_t choice, vm_cell *value) {
    const channel_reading reading = choice % READING_AND_CLEAR;
    const bool clearing = choice >= READING_AND_CLEAR;
    const contact outcome = cyrano_contact_channel(machine, self, ANY_KIND);
    vm_cell *const internal = &self->state->internal;
    if (outcome == CONTACT_MADE) {
        *value = cyrano_measure(machine, self, reading);
        if (reading == READING_PRESENT) {
            *internal = *value;
        }
        if (clearing) {
            clear(machine, self, reading);
        }
    } else if (outcome == CONTACT_NONE) {
        const bool copied = reading == READING_PRESENT || channel_is(self, KINDS_ANALOG);
        *value = copied ? *internal : (vm_cell){0};
        if (clearing && channel_is(self, KINDS_DIGITAL_INPUT)) {
            internal->bits = 0;
        }
    }
    return outcome != CONTACT_WAITING;
}

CYRANO_SERVICE(read) {
    const channel self = channel_at(machine, arguments[1]);
    return take_reading(machine, &self, arguments[0], &machine->registers[arguments[2]]) ? VM_NEXT
                                                                                         : VM_LEAVE;
}

CYRANO_SERVICE(read_real) {
    const channel self = channel_at(machine, arguments[1]);
    vm_cell value = {0};
    if (!take_reading(machine, &self, arguments[0], &value)) {
        return VM_LEAVE;
    }
    REAL(2) = cyrano_as_real(&self, arguments[0] % READING_AND_CLEAR, value);
    return VM_NEXT;
}

CYRANO_SERVICE(level) {
    const channel self = channel_at(machine, arguments[0]);
    unit_state *const unit = self.unit;
    const contact outcome = cyrano_contact_channel(machine, &self, KINDS_DIGITAL);
    if (outcome == CONTACT_WAITING) {
        return VM_LEAVE;
    }
    if (outcome == CONTACT_MADE) {
        unit->internal_levels ^= (unit->internal_levels ^ unit->levels) & self.bit;
    }
    INTEGER(1) = vm_truth((unit->internal_levels & self.bit) != 0);
    return VM_NEXT;
}

CYRANO_SERVICE(reach) {
    const channel self = channel_at(machine, arguments[0]);
    const bool silent = (self.unit->trouble & TROUBLE_SILENT) != 0;
    return silent ? result_of(cyrano_contact_channel(machine, &self, ANY_KIND)) : VM_NEXT;
}

CYRANO_SERVICE(order) {
    const channel self = channel_at(machine, arguments[1]);
    const contact outcome = cyrano_contact_channel(machine, &self, KINDS_DIGITAL_INPUT);
    if (outcome == CONTACT_MADE) {
        cyrano_order_input(machine, &self, arguments[0]);
    }
    if (outcome != CONTACT_WAITING && arguments[0] == ORDER_CLEAR) {
        self.state->internal.bits = 0;
    }
    return result_of(outcome);
}

CYRANO_SERVICE(link_channel) {
    const channel self = channel_at(machine, arguments[1]);
    const uint32_t bits = self.setup->kind == CHANNEL_QUADRATURE ? self.bit * 3U : self.bit;
    self.unit->disabled = (uint16_t)with_bits(self.unit->disabled, bits, arguments[0] == 0);
    return VM_NEXT;
}
