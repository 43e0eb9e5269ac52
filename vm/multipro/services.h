/* The Multipro's services: X(name, signature, meaning). Each is the function multipro_do_NAME.
 * Those that move control take the flags, only so that the optimiser keeps them up to date. */
#ifndef VM_MULTIPRO_SERVICES_H
#define VM_MULTIPRO_SERVICES_H

#include "vm/arguments.h"
#include "vm/multipro/instrument.h"

/* clang-format off */
#define MULTIPRO_SERVICES(X) \
/* logic.c */ \
X(touched,       "",     "Act on parameters that the instrument itself uses.") \
X(read,          "Ii",   "Read the parameter at an address.") \
X(write,         "ii",   "Write a value to the parameter at an address.") \
X(copy_block,    "ii",   "Copy to one block of parameters from another.") \
X(branch,        "ii",   "Go to a step of this program.") \
X(jump,          "ii",   "Go to step * 256 + program.") \
X(gosub,         "ii",   "Call step * 256 + program.") \
X(run,           "i",    "Start step * 256 + program on the other side.") \
X(kill,          "",     "Stop the other side.") \
X(hold,          "i",    "Hold or release the other side, by bit 0.") \
X(drop_return,   "",     "Forget the last call.") \
X(push,          "i",    "Push on this side's data stack.") \
X(pull,          "I",    "Pull from this side's data stack.") \
X(bank,          "i",    "Select this side's bank of Z8 to ZF.") \
X(clock,         "Ii",   "Read a field of the calendar.") \
X(external,      "Ii",   "Read an external analog input.") \
X(delay,         "ii",   "Wait some seconds, up to a most.") \
X(start_ramp,    "ii",   "Ramp the parameter at an address to a value, over Z0 minutes.") \
X(await_sync,    "",     "Wait for a network master's SYNC.") \
X(abort,         "n",    "Raise an alarm and stop this program.") \
/* recipes.c */ \
X(announce,      "s",    "Report what this step does.") \
X(alarm,         "n",    "Raise an alarm and wait for the operator.") \
X(await_loop,    "3ii",  "Wait for a loop to come within some counts of its setpoint, within a limit in seconds.") \
X(await_above,   "2fi",  "Wait for a reading to pass a value, within a limit.") \
X(await_event,   "pni",  "Wait for an input event to be off or on, within a limit unless that is 0.") \
X(await_flag,    "nni",  "Wait for a flag to be off or on, within a limit unless that is 0.") \
X(soak_within,   "3ii",  "Soak while a loop is within some counts of its setpoint, for some seconds in all.") \
X(ramp,          "3ii",  "Ramp a loop's setpoint to a value over some seconds, and wait.") \
X(call_recipe,   "ii",   "Call a recipe.") \
X(jump_recipe,   "ii",   "Go to a recipe; 0 is this one.") \
X(set_timer,     "i",    "Set the master timer, in seconds.") \
X(timer_above,   "Ii",   "Test whether the master timer has more than some seconds left.") \
/* database.c */ \
X(database,      "Iii",  "Give the result of a database function, from DM's destination and source.")
/* clang-format on */

#define MULTIPRO_SERVICE(name) vm_result multipro_do_##name(vm *machine, const uint16_t *arguments)
#define MULTIPRO_DECLARE_SERVICE(name, signature, meaning) MULTIPRO_SERVICE(name);
MULTIPRO_SERVICES(MULTIPRO_DECLARE_SERVICE)

#endif
