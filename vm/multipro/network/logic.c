/* The services behind the Version 4 opcodes that use the network. */
#include "vm/multipro/network/services.h"

enum { SENDS_RECIPE = 1 << 15, AWAITING_SYNC = 1 };

NETWORK_SERVICE(write) {
    const uint16_t address = (uint16_t)INTEGER(0);
    return address < MULTIPRO_PARAMETERS && network_put(machine, address, INTEGER(1))
               ? VM_NEXT
               : multipro_abort(machine, ALARM_WRITE);
}

NETWORK_SERVICE(copy_block) {
    const uint16_t destination = (uint16_t)INTEGER(0);
    const uint32_t channel = destination >> 12;
    const uint32_t to = multipro_block_address(destination & 0x0FFFU);
    const uint32_t from = multipro_block_address((uint16_t)INTEGER(1));
    if (to == VM_NONE || from == VM_NONE || !network_has_slave(machine, channel)) {
        return multipro_do_copy_block(machine, arguments);
    }
    request wanted = {.content = {.subject = (uint16_t)to,
                                  .address = (uint8_t)channel,
                                  .command = COMMAND_WRITE_BLOCK,
                                  .count = MULTIPRO_BLOCK}};
    for (uint32_t i = 0; i < MULTIPRO_BLOCK; i++) {
        wanted.content.words[i] = (uint16_t)multipro_get(machine, from + i);
    }
    return network_enqueue(machine, &wanted) ? VM_NEXT : multipro_abort(machine, ALARM_SEND_BLOCK);
}

static vm_result ask(vm *machine, message content, bool awaits_outcome) {
    network_begin_errand(machine, &content, awaits_outcome);
    return VM_NEXT;
}

static vm_result refuse(vm *machine, const char *reason) {
    multipro_complain(machine, reason);
    return multipro_abort(machine, ALARM_PROGRAM_VALUE);
}

NETWORK_SERVICE(run_slave) {
    if (!network_has_slave(machine, (uint32_t)INTEGER(0))) {
        return refuse(machine, "there is no slave on that channel");
    }
    return ask(machine,
               (message){.subject = (uint16_t)INTEGER(1),
                         .address = (uint8_t)INTEGER(0),
                         .command = COMMAND_RUN},
               false);
}

/* The program waits for the slave to take it: or its next step might start the wrong one. */
NETWORK_SERVICE(send_program) {
    const bool is_recipe = (INTEGER(0) & SENDS_RECIPE) != 0;
    const uint32_t channel = (uint32_t)INTEGER(0) % SENDS_RECIPE;
    const uint32_t slot = (uint8_t)((uint32_t)INTEGER(1) >> 8);
    const uint32_t digest =
        network_digest_of(machine, (uint8_t)INTEGER(1) + (is_recipe ? MULTIPRO_RECIPE_BASE : 0U));
    if (!network_has_slave(machine, channel)) {
        return refuse(machine, "there is no slave on that channel");
    }
    if (digest == 0) {
        return refuse(machine, "there is no such program to send");
    }
    if (slot - 1 >= NETWORK_LAST_SLOT) {
        return refuse(machine, "a program is saved under a number from 1 to 200");
    }
    return ask(machine,
               (message){.subject = (uint16_t)(slot + (is_recipe ? AS_RECIPE : 0)),
                         .address = (uint8_t)channel,
                         .command = COMMAND_PROGRAM,
                         .count = 2,
                         .words = {(uint16_t)(digest >> 16), (uint16_t)digest}},
               true);
}

NETWORK_SERVICE(send_sync) {
    (void)arguments;
    return ask(machine, (message){.address = TO_EVERY_SLAVE, .command = COMMAND_SYNC}, true);
}

/* The time is read when the message leaves. */
NETWORK_SERVICE(set_clocks) {
    (void)arguments;
    return ask(machine, (message){.address = TO_EVERY_SLAVE, .command = COMMAND_CLOCK}, false);
}

/* A SYNC that came before the program did is not the one that it waits for. */
NETWORK_SERVICE(await_sync) {
    bool *const synced = &network_of(machine)->synced[running_side(machine)];
    (void)arguments;
    if (machine->task->phase == AWAITING_SYNC && *synced) {
        return VM_NEXT;
    }
    *synced = false;
    own_state(machine)->wait = WAIT_WATCHING;
    return vm_park(machine, AWAITING_SYNC, DETENT_NEVER);
}
