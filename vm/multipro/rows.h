/* The rows of the Multipro's tables. The instrument with BASIC begins its own tables with them. */
#ifndef VM_MULTIPRO_ROWS_H
#define VM_MULTIPRO_ROWS_H

#include "vm/fields.h"
#include "vm/multipro/services.h"

#define ADDRESS(name) UP_TO(name, MULTIPRO_PARAMETERS - 1)
#define MULTIPRO_SERVICE_ROW(name, signature, meaning) {#name, signature, multipro_do_##name},

static const vm_field instrument_fields[] = {
    ONE("tables", KIND_HALVES),
    OPTIONAL("files", KIND_HALVES),
    ONE("flags", KIND_COUNTER),
    ONE("first_event", KIND_POINT),
    ONE("first_external", KIND_POINT),
    SWITCH("autostart"),
    SWITCH("celsius"),
    OPTIONAL("probe_temperature", '0' + RECORD_READING),
};

static const vm_field role_fields[] = {ADDRESS("parameter")};

static const vm_field reading_fields[] = {
    OPTIONAL("point", KIND_POINT),
    ONE("value", KIND_REAL_OUT),
    ADDRESS("parameter"),
    FLOAT("offset"),
    FLOAT("span"),
    FLOAT("divisor"),
    FLOAT("counts"),
};

static const vm_field loop_fields[] = {
    ONE("reading", '0' + RECORD_READING),
    ADDRESS("setpoint"),
    ONE("output", KIND_POINT),
    ADDRESS("output_parameter"),
    ONE("band", KIND_REAL),
    ONE("reset", KIND_REAL),
    ONE("rate", KIND_REAL),
    FLOAT("low"),
    FLOAT("high"),
};

static const vm_field analog_output_fields[] = {
    ONE("point", KIND_POINT),
    ADDRESS("parameter"),
    FLOAT("offset"),
    FLOAT("range"),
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
