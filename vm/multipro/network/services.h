/* The services of a Multipro on a network: X(name, signature, meaning). Each is the function
 * network_do_NAME, and images know it as network_NAME. */
#ifndef VM_MULTIPRO_NETWORK_SERVICES_H
#define VM_MULTIPRO_NETWORK_SERVICES_H

#include "vm/multipro/network/network.h"
#include "vm/multipro/services.h"

/* clang-format off */
#define NETWORK_SERVICES(X) \
/* queue.c */ \
X(finish,       "",    "Wait until this task's request is queued, or done if its outcome matters.") \
/* logic.c */ \
X(write,        "ii",  "Write a value to the parameter at an address, which may be a slave's.") \
X(copy_block,   "ii",  "Copy to a block, which may be in a slave, from another.") \
X(run_slave,    "ii",  "Ask the slave on a channel to start step * 256 + program.") \
X(send_program, "ii",  "Ask the slave on a channel to take number * 256 + program.") \
X(send_sync,    "",    "Ask for a SYNC to be sent.") \
X(set_clocks,   "",    "Ask for the calendar to be sent.") \
X(await_sync,   "",    "Wait for the master's SYNC.") \
/* controllers.c */ \
X(undirected,   "",    "Fail if H is redirected.") \
X(set_heat,     "i",   "Set the temperature controller's setpoint.") \
X(await_heat,   "iii", "Unless H is redirected, wait for it to come within some degrees of a value, within a limit in seconds.") \
X(heat_above,   "Ini", "Test whether a column of the temperature controller is above a value.") \
X(await_above,  "ii",  "Wait for its temperature to pass a value, within a limit.") \
X(ramp,         "ii",  "Ramp its setpoint to a value over some seconds, and wait.")
/* clang-format on */

#define NETWORK_SERVICE(name) vm_result network_do_##name(vm *machine, const uint16_t *arguments)
#define NETWORK_DECLARE_SERVICE(name, signature, meaning) NETWORK_SERVICE(name);
NETWORK_SERVICES(NETWORK_DECLARE_SERVICE)

#endif
