/* Slave temperature controllers: the instrument's own, which are points, and the recipe steps that
 * act on one, here or on a slave's channel. */
#include "vm/multipro/network/services.h"
#include "vm/multipro/waits.h"

/* ---- The instrument's own ---- */

static uint32_t point_of(const vm *machine, uint32_t controller, controller_point which) {
    return network_setup(machine->image)->first_controller + controller * CONTROLLER_POINTS + which;
}

void network_read_controllers(vm *machine) {
    static const uint8_t columns[CONTROLLER_POINTS] = {COLUMN_ACTUAL_SETPOINT, COLUMN_PROCESS,
                                                       COLUMN_OUTPUT};
    for (uint32_t i = 0; i < network_setup(machine->image)->controllers; i++) {
        link_status status = LINK_GOOD;
        for (controller_point which = CONTROLLER_SETPOINT; which < CONTROLLER_POINTS; which++) {
            const uint32_t point = point_of(machine, i, which);
            status = machine->points[point].bad ? LINK_LOST : status;
            multipro_put(machine, network_controller_parameter(i, columns[which]),
                         vm_read_point(machine, point).integer);
        }
        multipro_put(machine, network_controller_parameter(i, COLUMN_STATUS), (int32_t)status);
    }
}

void network_drive_controllers(vm *machine) {
    for (uint32_t i = 0; i < network_setup(machine->image)->controllers; i++) {
        const int16_t setpoint =
            multipro_get(machine, network_controller_parameter(i, COLUMN_SETPOINT));
        vm_drive_point(machine, point_of(machine, i, CONTROLLER_SETPOINT),
                       (vm_cell){.integer = setpoint});
    }
    network_read_controllers(machine);
}

/* ---- The one that H acts on ---- */

static bool is_redirected(const vm *machine) {
    return (multipro_get(machine, NETWORK_REDIRECTION) & REDIRECTED) != 0;
}

/* Channel * 16 + controller. */
static uint32_t selection(const vm *machine) {
    return is_redirected(machine) ? (uint8_t)multipro_get(machine, NETWORK_REDIRECTION) : 0U;
}

static uint32_t address_of(const vm *machine, uint32_t column) {
    return selection(machine) / 16 * MULTIPRO_TABLE_SIZE +
           network_controller_parameter(selection(machine) % 16, column);
}

static int16_t value_of(const vm *machine, uint32_t column) {
    return multipro_get(machine, address_of(machine, column));
}

static link_status status_of(const vm *machine) {
    const uint32_t channel = selection(machine) / 16;
    const link_status link = network_has_slave(machine, channel)
                                 ? network_of(machine)->master.channels[channel].status
                                 : LINK_GOOD;
    return link != LINK_GOOD                                        ? link
           : (uint8_t)value_of(machine, COLUMN_STATUS) == LINK_GOOD ? LINK_GOOD
                                                                    : LINK_LOST;
}

/* Gives VM_NEXT if the step can use the controller, and VM_FAILED if the operator skips the step.
 * Otherwise the recipe waits: for the slave's table to be read, or for the operator. */
static vm_result reach(vm *machine) {
    if (multipro_take_answer(machine) == ACK_SKIP) {
        return VM_FAILED;
    }
    const link_status status = status_of(machine);
    return status == LINK_GOOD   ? VM_NEXT
           : status == LINK_LOST ? multipro_call_operator(machine, ALARM_TEMPERATURE_LINK)
                                 : multipro_wait_as(machine, WAIT_WATCHING, STANDING, DETENT_NEVER);
}

static vm_result send_setpoint(vm *machine, int32_t value) {
    return network_put(machine, address_of(machine, COLUMN_SETPOINT), value)
               ? VM_NEXT
               : multipro_call_operator(machine, ALARM_QUEUE_FULL);
}

NETWORK_SERVICE(undirected) {
    (void)arguments;
    return is_redirected(machine) ? VM_FAILED : VM_NEXT;
}

NETWORK_SERVICE(set_heat) {
    const vm_result reached = reach(machine);
    return reached == VM_NEXT ? send_setpoint(machine, INTEGER(0)) : reached;
}

NETWORK_SERVICE(heat_above) {
    const vm_result reached = reach(machine);
    const uint32_t column = arguments[1] == COLUMN_OUTPUT ? COLUMN_OUTPUT : COLUMN_PROCESS;
    INTEGER(0) = reached == VM_NEXT && value_of(machine, column) > INTEGER(2) ? -1 : 0;
    return reached;
}

/* While the controller does not answer, the condition is not met and the limit runs on. */
NETWORK_SERVICE(await_heat) {
    const int64_t miss = (int64_t)value_of(machine, COLUMN_PROCESS) - INTEGER(1);
    const bool near = status_of(machine) == LINK_GOOD && (miss < 0 ? -miss : miss) <= INTEGER(0);
    return multipro_await(machine, near || is_redirected(machine), INTEGER(2));
}

NETWORK_SERVICE(await_above) {
    return multipro_await(
        machine, status_of(machine) == LINK_GOOD && value_of(machine, COLUMN_PROCESS) > INTEGER(0),
        INTEGER(1));
}

/* The ramp's clock stands while the recipe waits for the controller or the operator. */
NETWORK_SERVICE(ramp) {
    side_state *const own = own_state(machine);
    const detent_time duration = multipro_ramp_duration(INTEGER(1));
    if (machine->task->phase == STARTING) {
        own->remaining = duration;
    } else if (machine->task->phase == TIMING) {
        own->remaining = own->deadline - vm_now(machine);
    }
    vm_result result = reach(machine);
    if (result != VM_NEXT) {
        return result;
    }
    const int16_t present = network_intended(machine, address_of(machine, COLUMN_SETPOINT));
    if (own->remaining == duration) {
        own->ramp_from = present;
    }
    own->deadline = vm_now(machine) + own->remaining;
    int32_t setpoint = 0;
    const detent_time wake = multipro_ramp_on(machine, (int16_t)INTEGER(0), duration, &setpoint);
    result = setpoint != present ? send_setpoint(machine, setpoint) : VM_NEXT;
    return result != VM_NEXT || wake == DETENT_NEVER ? result : vm_park(machine, TIMING, wake);
}
