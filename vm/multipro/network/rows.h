/* What the two families with a network add to the tables of the instrument that they extend. */
#ifndef VM_MULTIPRO_NETWORK_ROWS_H
#define VM_MULTIPRO_NETWORK_ROWS_H

#include "vm/multipro/network/services.h"
#include "vm/multipro/rows.h"

#define NETWORK_SERVICE_ROW(name, signature, meaning) \
    {"network_" #name, signature, network_do_##name},

static const vm_field network_fields[] = {
    {"slaves", KIND_NUMBER, false, NETWORK_CHANNELS},
    {"address", KIND_NUMBER, false, NETWORK_CHANNELS},
    {"is_slave", KIND_NUMBER, false, 1},
    {"poll", KIND_NUMBER, false, 0},
    {"timeout", KIND_NUMBER, false, 0},
    {"host_may_write", KIND_NUMBER, false, 1},
    {"network_port", KIND_PORT, false, 0},
    {"host_port", KIND_PORT, false, 0},
    {"catalogue", KIND_TEXT, false, 0},
    {"controllers", KIND_NUMBER, false, NETWORK_OWN_CONTROLLERS},
    {"first_controller", KIND_POINT, true, 0},
};

#define NETWORK_RECORD_ROW \
    VM_RECORD_TYPE("network", network_record, network_fields, sizeof(network_state))

/* The members of a detent_family that both have alike, given tables of these names. */
#define NETWORK_FAMILY_MEMBERS                                                               \
    .services = services, .service_count = VM_COUNT(services), .record_types = record_types, \
    .record_type_count = VM_COUNT(record_types), .check = network_check,                     \
    .power_up = network_power_up, .archive = network_archive, .due = network_horizon,        \
    .dispatch = network_dispatch, .horizon = network_horizon, .activity = network_activity,  \
    .point_changed = network_point_changed, .variable_written = multipro_touched,            \
    .deliver = network_deliver, .routine_of = network_routine_of

#endif
