/* The Multipro on a network. It is a family of its own so that a firmware without it links none of
 * this folder. */
#include "vm/multipro/network/rows.h"

static const vm_service services[] = {MULTIPRO_SERVICES(MULTIPRO_SERVICE_ROW)
                                          NETWORK_SERVICES(NETWORK_SERVICE_ROW)};
static const vm_record_type record_types[] = {MULTIPRO_RECORD_ROWS, NETWORK_RECORD_ROW};
static const vm_member members[] = {MULTIPRO_MEMBER_ROWS};

const network_family vm_multipro_network_family = {
    .own = {.name = "multipro_network",
            NETWORK_FAMILY_MEMBERS,
            .members = members,
            .member_count = VM_COUNT(members),
            .state_size = sizeof(instrument),
            .turn_over = multipro_turn_over,
            .swap = multipro_swap,
            .fault = multipro_fault,
            .act = multipro_act},
    .base = &vm_multipro_family,
};

const detent_family *detent_multipro_network_family(void) {
    return &vm_multipro_network_family.own;
}
