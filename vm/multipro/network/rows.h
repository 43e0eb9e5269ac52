/* What the two families with a network add to the tables of the instrument that they extend. */
#ifndef VM_MULTIPRO_NETWORK_ROWS_H
#define VM_MULTIPRO_NETWORK_ROWS_H

#include "vm/fields.h"
#include "vm/multipro/network/services.h"
#include "vm/multipro/rows.h"

#define NETWORK_SERVICE_ROW(name, signature, meaning) \
    {"network_" #name, signature, network_do_##name},

static const vm_field network_fields[] = {
    UP_TO("slaves", NETWORK_CHANNELS),
    UP_TO("address", NETWORK_CHANNELS),
    SWITCH("is_slave"),
    ANY_NUMBER("poll"),
    ANY_NUMBER("timeout"),
    SWITCH("host_may_write"),
    ONE("network_port", KIND_PORT),
    ONE("host_port", KIND_PORT),
    ONE("catalogue", KIND_TEXT),
    UP_TO("controllers", NETWORK_OWN_CONTROLLERS),
    OPTIONAL("first_controller", KIND_POINT),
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
