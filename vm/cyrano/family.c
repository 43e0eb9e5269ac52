/* The Cyrano family, as the machine and the loader see it. */
#include "vm/cyrano/ports.h"
#include "vm/cyrano/units.h"
#include "vm/fields.h"

#define SERVICE_ROW(name, signature, ...) {#name, signature, cyrano_do_##name},
static const vm_service services[] = {CYRANO_SERVICES(SERVICE_ROW)};

/* ---- Records ---- */

enum { UNIT = '0' + RECORD_UNIT, CHANNEL = '0' + RECORD_CHANNEL };

static const vm_field controller_fields[] = {
    UP_TO("address", CYRANO_NODES - 1), UP_TO("host_port", CYRANO_ARCNET_PORT),
    OPTIONAL("powerup", KIND_TASK),     OPTIONAL("interrupt", KIND_TASK),
    UP_TO("source_crc", UINT16_MAX),    SWITCH("guarded"),
};

static const vm_field chart_fields[] = {UP_TO("priority", UINT8_MAX)};
static const vm_field timer_fields[] = {FLOAT("seconds"), SWITCH("retained")};

static const vm_field unit_fields[] = {
    UP_TO("port", CYRANO_PORTS - 1),
    UP_TO("address", UINT8_MAX),
    ANY_NUMBER("watchdog"),
    ANY_NUMBER("first_channel"),
    UP_TO("channel_count", CYRANO_CHANNELS),
    ANY_NUMBER("first_loop"),
    UP_TO("loop_count", UINT16_MAX),
    ANY_NUMBER("first_reaction"),
    UP_TO("reaction_count", UINT16_MAX),
};

static const vm_field channel_fields[] = {
    ONE("unit", UNIT),
    UP_TO("number", CYRANO_CHANNELS - 1),
    UP_TO("kind", CHANNEL_KIND_COUNT - 1),
    FLOAT("low"),
    FLOAT("high"),
    OPTIONAL("switched", KIND_POINT),
};

static const vm_field pid_fields[] = {
    OPTIONAL("input", CHANNEL),
    ONE("output", CHANNEL),
    OPTIONAL("setpoint_source", CHANNEL),
    FLOAT("input_low"),
    FLOAT("input_high"),
    FLOAT("low"),
    FLOAT("high"),
    FLOAT("setpoint"),
    FLOAT("rate"),
    FLOAT("gain"),
    FLOAT("integral"),
    FLOAT("derivative"),
    FLOAT("scan"),
    SWITCH("manual"),
    SWITCH("tracking"),
    SWITCH("filtered"),
};

static const vm_field reaction_fields[] = {
    ONE("unit", UNIT),
    SWITCH("interrupts"),
    UP_TO("trigger", TRIGGER_KIND_COUNT - 1),
    OPTIONAL("subject", CHANNEL),
    UP_TO("reading", READING_FILTERED_ROOT),
    FLOAT("limit"),
    ANY_NUMBER("number"),
    UP_TO("response", RESPONSE_KIND_COUNT - 1),
    ANY_NUMBER("target"),
    ANY_NUMBER("detail"),
    FLOAT("value"),
    FLOAT("rate"),
};

static const vm_field port_fields[] = {
    UP_TO("number", CYRANO_PORTS - 1),
    ONE("received", KIND_TEXT_OUT),
    OPTIONAL("unsent", KIND_TEXT_OUT),
};

#define RECORD_TYPE(name) VM_RECORD_TYPE(#name, name##_record, name##_fields, sizeof(name##_state))

static const vm_record_type record_types[] = {
    [RECORD_CONTROLLER] = VM_RECORD_TYPE("controller", controller_record, controller_fields, 0),
    [RECORD_CHART] = RECORD_TYPE(chart),
    [RECORD_TIMER] = RECORD_TYPE(timer),
    [RECORD_UNIT] = RECORD_TYPE(unit),
    [RECORD_CHANNEL] = RECORD_TYPE(channel),
    [RECORD_PID] = RECORD_TYPE(pid),
    [RECORD_REACTION] = RECORD_TYPE(reaction),
    [RECORD_PORT] = RECORD_TYPE(port),
};

/* ---- Hooks ---- */

/* Only retained variables outlast the power: the units are configured afresh, and POWERUP runs. */
static void power_up(vm *machine, detent_time outage) {
    controller *const state = controller_of(machine);
    const surroundings outside = state->outside;
    *state = (controller){.outside = outside};
    if (setup_of(machine)->guarded != 0) {
        state->code_crc = cyrano_code_crc(machine->image);
    }
    cyrano_power_up_timers(machine, outage);
    cyrano_power_up_ports(machine);
    cyrano_power_up_charts(machine);
    cyrano_power_up_units(machine);
}

const detent_family vm_cyrano_family = {
    .name = "cyrano",
    .services = services,
    .service_count = VM_COUNT(services),
    .record_types = record_types,
    .record_type_count = VM_COUNT(record_types),
    .members = cyrano_members,
    .member_count = VM_COUNT(cyrano_members),
    .state_size = sizeof(controller),
    .check = cyrano_check_image,
    .power_up = power_up,
    .due = cyrano_due,
    .dispatch = cyrano_dispatch,
    .horizon = cyrano_horizon,
    .turn_over = cyrano_turn_over,
    .fault = cyrano_fault,
    .activity = cyrano_activity,
    .act = cyrano_act,
    .point_changed = cyrano_point_changed,
    .deliver = cyrano_deliver,
};

const detent_family *detent_cyrano_family(void) {
    return &vm_cyrano_family;
}
