/* The rows of the Multipro's tables. The instrument with BASIC begins its own tables with them. */
#ifndef VM_MULTIPRO_ROWS_H
#define VM_MULTIPRO_ROWS_H

#include "vm/multipro/services.h"

#define ADDRESS(name) \
    { name, KIND_NUMBER, false, MULTIPRO_PARAMETERS - 1 }

#define MULTIPRO_SERVICE_ROW(name, signature, meaning) {#name, signature, multipro_do_##name},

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

/* clang-format off */
#define MULTIPRO_RECORD_ROWS \
    [RECORD_INSTRUMENT] = VM_RECORD_TYPE("instrument", instrument_record, instrument_fields, 0), \
    [RECORD_ROLE] = VM_RECORD_TYPE("role", role_record, role_fields, 0), \
    [RECORD_READING] = \
        VM_RECORD_TYPE("reading", reading_record, reading_fields, sizeof(reading_state)), \
    [RECORD_LOOP] = VM_RECORD_TYPE("loop", loop_record, loop_fields, sizeof(loop_state)), \
    [RECORD_ANALOG_OUTPUT] = \
        VM_RECORD_TYPE("analog_output", analog_output_record, analog_output_fields, 0)

#define MULTIPRO_MEMBER_ROWS \
    [MEMBER_PARAMETER] = {"parameter", DETENT_INT16, KIND_NUMBER, MULTIPRO_PARAMETERS, \
        multipro_read_parameter, multipro_write_parameter}, \
    [MEMBER_FLAG] = {"flag", DETENT_BOOL, KIND_NUMBER, MULTIPRO_FLAGS, \
        multipro_read_flag, multipro_write_flag}, \
    [MEMBER_STATE] = {"state", DETENT_NAME, KIND_NUMBER, SIDE_COUNT, \
        multipro_read_state, NULL}, \
    [MEMBER_PROGRAM] = {"program", DETENT_INT16, KIND_NUMBER, SIDE_COUNT, \
        multipro_read_program, NULL}, \
    [MEMBER_STEP] = {"step", DETENT_INT16, KIND_NUMBER, SIDE_COUNT, \
        multipro_read_step, NULL}, \
    [MEMBER_SETPOINT] = {"setpoint", DETENT_FLOAT, '0' + RECORD_LOOP, 0, \
        multipro_read_setpoint, multipro_write_setpoint}, \
    [MEMBER_MASTER_TIMER] = {"master_timer", DETENT_INT32, KIND_NUMBER, 1, \
        multipro_read_master_timer, NULL}
/* clang-format on */

extern const detent_family vm_multipro_family;

/* family.c: why the image is no Multipro with that many tasks, or NULL. */
const char *multipro_check(const detent_image *image, uint32_t tasks);

#endif
