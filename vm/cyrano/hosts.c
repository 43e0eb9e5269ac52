/* Host tasks, which hold a port and a place in the task queue, and the other nodes on ARCNET. */
#include "vm/cyrano/ports.h"

static bool is_default(const vm *machine, int32_t number) {
    return (uint32_t)number == setup_of(machine)->host_port;
}

/* The default host task keeps its place while it is suspended. */
static bool start(vm *machine, int32_t number) {
    controller *const state = controller_of(machine);
    const uint8_t slots = is_default(machine, number) ? 0 : 1;
    if (cyrano_is_port_busy(machine, number) || state->slots_taken + slots > QUEUE_SLOTS ||
        chart_at(machine, running_chart(machine))->open_port == number) {
        return false;
    }
    state->slots_taken += slots;
    state->hosts |= (uint8_t)(1U << number);
    return true;
}

static bool stop(vm *machine, int32_t number) {
    controller *const state = controller_of(machine);
    if (!is_port_among(number, state->hosts)) {
        return false;
    }
    if (!is_default(machine, number)) {
        state->slots_taken--;
    }
    state->hosts &= (uint8_t) ~(1U << number);
    cyrano_port_changed(machine, number);
    return true;
}

/* Queues an error unless a host task can use the port. */
static bool admit(vm *machine, int32_t number, uint32_t ports) {
    if (!is_port_among(number, ports)) {
        cyrano_fail(machine, ERROR_BAD_PORT);
    }
    return is_port_among(number, ports);
}

CYRANO_SERVICE(start_host) {
    INTEGER(1) = vm_truth(admit(machine, INTEGER(0), PORTS_HOST) && start(machine, INTEGER(0)));
    return VM_NEXT;
}

CYRANO_SERVICE(stop_host) {
    if (admit(machine, INTEGER(0), PORTS_HOST)) {
        stop(machine, INTEGER(0));
    }
    return VM_NEXT;
}

CYRANO_SERVICE(resume_host) {
    INTEGER(0) = vm_truth(start(machine, (int32_t)setup_of(machine)->host_port));
    return VM_NEXT;
}

CYRANO_SERVICE(suspend_host) {
    INTEGER(0) = vm_truth(stop(machine, (int32_t)setup_of(machine)->host_port));
    return VM_NEXT;
}

/* Port 5 stands for the ISA bus here. */
CYRANO_SERVICE(host_priority) {
    admit(machine, INTEGER(1), PORTS_HOST | 1U << CYRANO_KEYPAD_PORT);
    return VM_NEXT;
}

CYRANO_SERVICE(host_heard) {
    controller *const state = controller_of(machine);
    const int32_t number = INTEGER(0);
    if (!admit(machine, number, PORTS_HOST)) {
        return VM_FAILED;
    }
    INTEGER(1) = vm_truth(is_port_among(number, state->heard));
    state->heard &= (uint8_t) ~(1U << number);
    return VM_NEXT;
}

/* ---- ARCNET ---- */

bool cyrano_has_node(const vm *machine, int32_t node) {
    return node >= 0 && node < CYRANO_NODES &&
           has_bit(controller_of(machine)->outside.nodes[node / 8], (uint32_t)node % 8);
}

CYRANO_SERVICE(get_destination) {
    INTEGER(1) = *destination_of(machine, arguments[0]);
    return VM_NEXT;
}

CYRANO_SERVICE(set_destination) {
    if (INTEGER(1) < 0 || INTEGER(1) >= CYRANO_NODES) {
        return cyrano_fail(machine, ERROR_OVERFLOW);
    }
    *destination_of(machine, arguments[0]) = (uint8_t)INTEGER(1);
    return VM_NEXT;
}

CYRANO_SERVICE(any_node) {
    const surroundings *const outside = &controller_of(machine)->outside;
    uint32_t nodes = 0;
    for (size_t i = 0; i < sizeof outside->nodes; i++) {
        nodes |= outside->nodes[i];
    }
    INTEGER(0) = vm_truth(nodes != 0);
    return VM_NEXT;
}

CYRANO_SERVICE(node_present) {
    INTEGER(1) = vm_truth(cyrano_has_node(machine, INTEGER(0)));
    return VM_NEXT;
}

CYRANO_SERVICE(came_from) {
    INTEGER(1) = vm_truth(controller_of(machine)->last_source == INTEGER(0));
    return VM_NEXT;
}
