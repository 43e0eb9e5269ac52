/* The Multipro family, as the machine and the loader see it. */
#include "vm/multipro/services.h"

#define ADDRESS(name) \
    { name, KIND_NUMBER, false, MULTIPRO_PARAMETERS - 1 }

#define SERVICE_ROW(name, signature, meaning) {#name, signature, multipro_do_##name},
static const vm_service services[] = {MULTIPRO_SERVICES(SERVICE_ROW)};

static const vm_field instrument_fields[] = {
    {"tables", KIND_HALVES, false, 0},        {"files", KIND_HALVES, true, 0},
    {"flags", KIND_COUNTER, false, 0},        {"first_event", KIND_POINT, false, 0},
    {"first_external", KIND_POINT, false, 0}, {"autostart", KIND_NUMBER, false, 1},
    {"celsius", KIND_NUMBER, false, 1},       {"probe_temperature", '0' + RECORD_READING, true, 0},
};

static const vm_field role_fields[] = {ADDRESS("parameter")};

static const vm_field reading_fields[] = {
    {"point", KIND_POINT, true, 0},
    {"value", KIND_REAL_OUT, false, 0},
    ADDRESS("parameter"),
    {"offset", KIND_FLOAT, false, 0},
    {"span", KIND_FLOAT, false, 0},
    {"divisor", KIND_FLOAT, false, 0},
    {"counts", KIND_FLOAT, false, 0},
};

static const vm_field loop_fields[] = {
    {"reading", '0' + RECORD_READING, false, 0},
    ADDRESS("setpoint"),
    {"output", KIND_POINT, false, 0},
    ADDRESS("output_parameter"),
    {"band", KIND_REAL, false, 0},
    {"reset", KIND_REAL, false, 0},
    {"rate", KIND_REAL, false, 0},
    {"low", KIND_FLOAT, false, 0},
    {"high", KIND_FLOAT, false, 0},
};

static const vm_field analog_output_fields[] = {
    {"point", KIND_POINT, false, 0},
    ADDRESS("parameter"),
    {"offset", KIND_FLOAT, false, 0},
    {"range", KIND_FLOAT, false, 0},
};

static const vm_record_type record_types[] = {
    [RECORD_INSTRUMENT] = VM_RECORD_TYPE("instrument", instrument_record, instrument_fields, 0),
    [RECORD_ROLE] = VM_RECORD_TYPE("role", role_record, role_fields, 0),
    [RECORD_READING] =
        VM_RECORD_TYPE("reading", reading_record, reading_fields, sizeof(reading_state)),
    [RECORD_LOOP] = VM_RECORD_TYPE("loop", loop_record, loop_fields, sizeof(loop_state)),
    [RECORD_ANALOG_OUTPUT] =
        VM_RECORD_TYPE("analog_output", analog_output_record, analog_output_fields, 0),
};

static const char *check(const detent_image *image) {
    if (vm_record_count(image, RECORD_INSTRUMENT) != 1 ||
        vm_record_count(image, RECORD_ROLE) != ROLE_COUNT ||
        vm_record_count(image, RECORD_READING) != VARIABLE_COUNT ||
        vm_record_count(image, RECORD_LOOP) != MULTIPRO_LOOPS ||
        image->counts[SECTION_TASKS] != SIDE_COUNT) {
        return "it lacks part of a Multipro";
    }
    const instrument_record *const setup = vm_record(image, RECORD_INSTRUMENT, 0);
    const uint32_t points = image->counts[SECTION_POINTS];
    if (image->summary->retained_registers < MULTIPRO_TABLE_SIZE ||
        image->stores[setup->tables].count < MULTIPRO_PARAMETERS - MULTIPRO_TABLE_SIZE ||
        (setup->files != VM_NONE && image->stores[setup->files].count < MULTIPRO_FILE_WORDS) ||
        points - setup->first_event < MULTIPRO_EVENTS ||
        points - setup->first_external < MULTIPRO_EXTERNALS) {
        return "it has too few of a Multipro's parameters or points";
    }
    return NULL;
}

const detent_family vm_multipro_family = {
    .name = "multipro",
    .services = services,
    .service_count = VM_COUNT(services),
    .record_types = record_types,
    .record_type_count = VM_COUNT(record_types),
    .members = multipro_members,
    .member_count = VM_COUNT(multipro_members),
    .state_size = sizeof(instrument),
    .check = check,
    .power_up = multipro_power_up,
    .due = multipro_horizon, /* between turns, no task is left out of it */
    .dispatch = multipro_dispatch,
    .horizon = multipro_horizon,
    .turn_over = multipro_turn_over,
    .swap = multipro_swap,
    .fault = multipro_fault,
    .activity = multipro_activity,
    .act = multipro_act,
    .point_changed = multipro_point_changed,
    .variable_written = multipro_touched,
};

const detent_family *detent_multipro_family(void) {
    return &vm_multipro_family;
}
