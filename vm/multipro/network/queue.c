/* The master's queue of requests, and the tasks that wait on it. */
#include "vm/multipro/network/services.h"

#include <string.h>

enum { WAITING_ON_QUEUE = 200 }; /* a phase that no other service uses */

bool network_enqueue(vm *machine, const request *wanted) {
    network_state *const state = network_of(machine);
    const bool is_write = wanted->content.command == COMMAND_WRITE;
    const uint32_t places = is_write ? wanted->content.count : 1;
    if (state->queued + places > QUEUE_SIZE) {
        return false;
    }
    for (uint32_t i = 0; i < places; i++) {
        request *const place = &state->queue[state->queued++];
        *place = *wanted;
        if (is_write) {
            place->content.subject = (uint16_t)(wanted->content.subject + i);
            place->content.words[0] = wanted->content.words[i];
            place->content.count = 1;
        }
    }
    return true;
}

void network_dequeue(vm *machine, bool succeeded) {
    network_state *const state = network_of(machine);
    if (state->queue[0].waiter != 0) {
        state->errands[state->queue[0].waiter - 1].stage = succeeded ? ERRAND_DONE : ERRAND_FAILED;
    }
    memmove(state->queue, state->queue + 1, --state->queued * sizeof(request));
    multipro_wake_watchers(machine);
    for (uint32_t i = SIDE_COUNT; i < vm_task_count(machine); i++) {
        if (machine->tasks[i].status == TASK_WAITING &&
            machine->tasks[i].phase == WAITING_ON_QUEUE) {
            machine->tasks[i].wake = vm_now(machine);
        }
    }
}

bool network_put(vm *machine, uint32_t address, int32_t value) {
    const uint32_t channel = address / MULTIPRO_TABLE_SIZE;
    if (network_has_slave(machine, channel)) {
        return network_enqueue(machine, &(request){.content = {.subject = (uint8_t)address,
                                                               .address = (uint8_t)channel,
                                                               .command = COMMAND_WRITE,
                                                               .count = 1,
                                                               .words = {(uint16_t)value}}});
    }
    multipro_put(machine, address, value);
    multipro_touched(machine);
    return true;
}

int16_t network_intended(const vm *machine, uint32_t address) {
    const network_state *const state = network_of(machine);
    for (uint32_t i = state->queued; i-- > 0;) {
        const message *const content = &state->queue[i].content;
        if (content->command == COMMAND_WRITE &&
            content->address * (uint32_t)MULTIPRO_TABLE_SIZE + content->subject == address) {
            return (int16_t)content->words[0];
        }
    }
    return multipro_get(machine, address);
}

void network_begin_errand(vm *machine, const message *content, bool awaits_outcome) {
    network_state *const state = network_of(machine);
    const uint32_t task = vm_task_number(machine, machine->task);
    state->errands[task].stage = ERRAND_DONE;
    if (content == NULL) {
        return;
    }
    /* A program that was stopped may have left a request whose outcome is not this one's. */
    for (request *place = state->queue; place < state->queue + state->queued; place++) {
        place->waiter = place->waiter == task + 1 ? 0 : place->waiter;
    }
    state->errands[task] =
        (errand){{*content, (uint8_t)(awaits_outcome ? task + 1 : 0)}, ERRAND_UNSENT};
}

/* Only the sending of a program can fail. */
NETWORK_SERVICE(finish) {
    const uint32_t task = vm_task_number(machine, machine->task);
    errand *const own = &network_of(machine)->errands[task];
    (void)arguments;
    if (own->stage == ERRAND_UNSENT && network_enqueue(machine, &own->wanted)) {
        own->stage = own->wanted.waiter != 0 ? ERRAND_QUEUED : ERRAND_DONE;
    }
    if (own->stage == ERRAND_DONE) {
        return VM_NEXT;
    }
    if (own->stage == ERRAND_FAILED) {
        return multipro_abort(machine, ALARM_PROGRAM_VALUE);
    }
    if (task < SIDE_COUNT) {
        own_state(machine)->wait = WAIT_WATCHING;
    }
    return vm_park(machine, WAITING_ON_QUEUE, DETENT_NEVER);
}
