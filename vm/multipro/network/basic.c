/* The Multipro with both a network and a BASIC program, which reaches slaves by their channels. */
#include "vm/multipro/basic/rows.h"
#include "vm/multipro/network/rows.h"

/* Returns whether the address is a slave's, which makes writing the words the task's errand. */
static bool send_words(vm *machine, float number, uint32_t bits, uint8_t count) {
    const int32_t address = basic_whole(number, UINT16_MAX);
    const uint32_t channel = (uint32_t)address / MULTIPRO_TABLE_SIZE;
    const message content = {.subject = (uint8_t)address,
                             .address = (uint8_t)channel,
                             .command = COMMAND_WRITE,
                             .count = count,
                             .words = {(uint16_t)(count > 1 ? bits >> 16 : bits), (uint16_t)bits}};
    const bool remote = network_has_slave(machine, channel);
    network_begin_errand(machine, remote ? &content : NULL, false);
    return remote;
}

static vm_result setpar(vm *machine, const uint16_t *arguments) {
    const int32_t word = basic_word(REAL(1));
    return word >= 0 && send_words(machine, REAL(0), (uint32_t)word, 1)
               ? VM_NEXT
               : basic_do_setpar(machine, arguments);
}

static vm_result fset(vm *machine, const uint16_t *arguments) {
    return send_words(machine, REAL(0), WHOLE(1), 2) ? VM_NEXT : basic_do_fset(machine, arguments);
}

static const vm_service services[] = {{"network_basic_setpar", "ffh", setpar},
                                      {"network_basic_fset", "ffh", fset},
                                      MULTIPRO_SERVICES(MULTIPRO_SERVICE_ROW)
                                          BASIC_SERVICES(BASIC_SERVICE_ROW)
                                              NETWORK_SERVICES(NETWORK_SERVICE_ROW)};
static const vm_record_type record_types[] = {BASIC_RECORD_ROWS, NETWORK_RECORD_ROW};

const network_family vm_multipro_basic_network_family = {
    .own = {.name = "multipro_basic_network",
            NETWORK_FAMILY_MEMBERS,
            .members = basic_members,
            .member_count = BASIC_MEMBER_COUNT,
            .state_size = sizeof(basic_state),
            .turn_over = basic_turn_over,
            .swap = basic_swap,
            .fault = basic_fault,
            .act = basic_act},
    .base = &vm_multipro_basic_family,
};

const detent_family *detent_multipro_basic_network_family(void) {
    return &vm_multipro_basic_network_family.own;
}
