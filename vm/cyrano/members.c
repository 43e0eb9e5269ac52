/* The tags that are neither variables nor points. */
#include "vm/cyrano/ports.h"
#include "vm/cyrano/units.h"

#define READER(name) static void read_##name(const vm *machine, uint32_t item, detent_value *value)
#define WRITER(name) \
    static detent_status write_##name(vm *machine, uint32_t item, const detent_value *value)

/* ---- Charts, timers and errors ---- */

READER(chart_state) {
    static const char *const names[] = {
        [CHART_STOPPED] = "stopped", [CHART_RUNNING] = "running", [CHART_SUSPENDED] = "suspended"};
    vm_set_text(value, names[chart_at(machine, item)->condition]);
}

READER(timer) {
    value->real = cyrano_timer_seconds(machine, item);
}

WRITER(timer) {
    return cyrano_start_timer(machine, item, value->real) ? DETENT_OK : DETENT_OUT_OF_RANGE;
}

READER(error_code) {
    (void)item;
    value->integer = cyrano_top_error(machine).code;
}

READER(error_count) {
    (void)item;
    value->integer = controller_of(machine)->error_count;
}

/* ---- Channels ---- */

READER(internal_level) {
    const channel self = channel_at(machine, item);
    value->integer = channel_is(&self, KINDS_LATCH) ? self.state->internal.integer != 0
                                                    : (self.unit->internal_levels & self.bit) != 0;
}

WRITER(internal_level) {
    const channel self = channel_at(machine, item);
    const bool on = value->integer != 0;
    self.unit->internal_levels = (uint16_t)with_bits(self.unit->internal_levels, self.bit, on);
    if (channel_is(&self, KINDS_LATCH)) {
        self.state->internal.integer = vm_truth(on);
    }
    return DETENT_OK;
}

READER(internal_count) {
    value->integer = channel_at(machine, item).state->internal.integer;
}

WRITER(internal_count) {
    channel_at(machine, item).state->internal.integer = value->integer;
    return DETENT_OK;
}

READER(internal_value) {
    value->real = channel_at(machine, item).state->internal.real;
}

WRITER(internal_value) {
    channel_at(machine, item).state->internal.real = value->real;
    return DETENT_OK;
}

READER(count) {
    const channel self = channel_at(machine, item);
    value->integer = cyrano_measure(machine, &self, READING_PRESENT).integer;
}

/* ---- Units, loops and events ---- */

READER(enabled) {
    value->integer = (unit_at(machine, item)->trouble & TROUBLE_DISABLED) == 0;
}

READER(online) {
    value->integer = (unit_at(machine, item)->trouble & TROUBLE_OFFLINE) == 0;
}

WRITER(online) {
    unit_state *const unit = unit_at(machine, item);
    unit->trouble = (uint8_t)with_bits(unit->trouble, TROUBLE_OFFLINE, value->integer == 0);
    return DETENT_OK;
}

READER(powered) {
    value->integer = (unit_at(machine, item)->trouble & TROUBLE_UNPOWERED) == 0;
}

WRITER(powered) {
    cyrano_set_unit_power(machine, item, value->integer != 0);
    return DETENT_OK;
}

READER(setpoint) {
    value->real = cyrano_loop_item(machine, item, PID_SETPOINT);
}

WRITER(setpoint) {
    if (!vm_is_finite(value->real)) {
        return DETENT_OUT_OF_RANGE;
    }
    pid_at(machine, item)->items[PID_SETPOINT] = value->real;
    return DETENT_OK;
}

READER(mode) {
    const pid_state *const loop = pid_at(machine, item);
    vm_set_text(value, loop->inactive ? "inactive" : loop->manual ? "manual" : "auto");
}

READER(latch) {
    value->integer = (reaction_at(machine, item)->flags & EVENT_LATCHED) != 0;
}

/* ---- Ports ---- */

READER(rts) {
    value->integer = vm_is_powered(machine) && has_bit(controller_of(machine)->requesting, item);
}

READER(cts) {
    value->integer = !has_bit(controller_of(machine)->outside.not_clear, item);
}

WRITER(cts) {
    cyrano_set_cts(machine, item, value->integer != 0);
    return DETENT_OK;
}

READER(node) {
    value->integer = cyrano_has_node(machine, (int32_t)item);
}

WRITER(node) {
    uint8_t *const nodes = &controller_of(machine)->outside.nodes[item / 8];
    *nodes = (uint8_t)with_bits(*nodes, 1U << item % 8, value->integer != 0);
    cyrano_port_changed(machine, CYRANO_ARCNET_PORT);
    cyrano_port_changed(machine, CYRANO_PEER_PORT);
    return DETENT_OK;
}

READER(source) {
    (void)item;
    value->integer = controller_of(machine)->outside.source;
}

WRITER(source) {
    (void)item;
    if (value->integer < 0 || value->integer >= CYRANO_NODES) {
        return DETENT_OUT_OF_RANGE;
    }
    controller_of(machine)->outside.source = (uint8_t)value->integer;
    return DETENT_OK;
}

READER(destination) {
    value->integer = *destination_of(machine, item);
}

#define FIXED(name, type, kind, items) \
    { #name, type, kind, items, read_##name, NULL }
#define WRITABLE(name, type, kind, items) \
    { #name, type, kind, items, read_##name, write_##name }

const vm_member cyrano_members[] = {
    [MEMBER_CHART_STATE] = FIXED(chart_state, DETENT_NAME, KIND_TASK, 0),
    [MEMBER_TIMER] = WRITABLE(timer, DETENT_FLOAT, '0' + RECORD_TIMER, 0),
    [MEMBER_INTERNAL_LEVEL] = WRITABLE(internal_level, DETENT_BOOL, '0' + RECORD_CHANNEL, 0),
    [MEMBER_INTERNAL_COUNT] = WRITABLE(internal_count, DETENT_INT32, '0' + RECORD_CHANNEL, 0),
    [MEMBER_INTERNAL_VALUE] = WRITABLE(internal_value, DETENT_FLOAT, '0' + RECORD_CHANNEL, 0),
    [MEMBER_COUNT] = FIXED(count, DETENT_INT32, '0' + RECORD_CHANNEL, 0),
    [MEMBER_UNIT_ENABLED] = FIXED(enabled, DETENT_BOOL, '0' + RECORD_UNIT, 0),
    [MEMBER_UNIT_ONLINE] = WRITABLE(online, DETENT_BOOL, '0' + RECORD_UNIT, 0),
    [MEMBER_UNIT_POWERED] = WRITABLE(powered, DETENT_BOOL, '0' + RECORD_UNIT, 0),
    [MEMBER_PID_SETPOINT] = WRITABLE(setpoint, DETENT_FLOAT, '0' + RECORD_PID, 0),
    [MEMBER_PID_MODE] = FIXED(mode, DETENT_NAME, '0' + RECORD_PID, 0),
    [MEMBER_EVENT_LATCH] = FIXED(latch, DETENT_BOOL, '0' + RECORD_REACTION, 0),
    [MEMBER_RTS] = FIXED(rts, DETENT_BOOL, KIND_NUMBER, CYRANO_SERIAL_PORTS),
    [MEMBER_CTS] = WRITABLE(cts, DETENT_BOOL, KIND_NUMBER, CYRANO_SERIAL_PORTS),
    [MEMBER_NODE] = WRITABLE(node, DETENT_BOOL, KIND_NUMBER, CYRANO_NODES),
    [MEMBER_SOURCE] = WRITABLE(source, DETENT_INT32, KIND_NUMBER, 1),
    [MEMBER_ERROR_CODE] = FIXED(error_code, DETENT_INT32, KIND_NUMBER, 1),
    [MEMBER_ERROR_COUNT] = FIXED(error_count, DETENT_INT32, KIND_NUMBER, 1),
    [MEMBER_DESTINATION] = FIXED(destination, DETENT_INT32, KIND_NUMBER, CYRANO_PEER_PORT + 1),
};
