/* How a recipe's step waits: for a condition, for the operator, or for its ramp to move. */
#ifndef VM_MULTIPRO_WAITS_H
#define VM_MULTIPRO_WAITS_H

#include "vm/multipro/instrument.h"

typedef enum phase { STARTING = 0, TIMING, TIMED_OUT, STANDING } phase;

vm_result multipro_wait_as(vm *machine, side_wait wait, phase next, detent_time wake);
vm_result multipro_call_operator(vm *machine, int32_t alarm);
acknowledgement multipro_take_answer(const vm *machine);

/* Goes on once `met`. After the limit only the operator wakes the task, either to wait a whole
 * limit again or to skip, which is a failure. */
vm_result multipro_await(vm *machine, bool met, int32_t limit);

/* The most keeps a ramp's products within 64 bits. */
static inline detent_time multipro_ramp_duration(int32_t seconds) {
    enum { LONGEST_RAMP = 100 * 3600 };
    return vm_earlier(seconds, LONGEST_RAMP) * DETENT_SECOND;
}

/* Gives the setpoint of a ramp that goes from the side's `ramp_from` and ends at its `deadline`.
 * Returns when that next moves by a count, or DETENT_NEVER once the ramp is over. */
static inline detent_time multipro_ramp_on(const vm *machine, int16_t to, detent_time duration,
                                           int32_t *setpoint) {
    const side_state *const own = own_state(machine);
    const detent_time start = own->deadline - duration;
    const int32_t rise = to - own->ramp_from;
    const int32_t counts = rise < 0 ? -rise : rise;
    const bool finished = vm_now(machine) >= own->deadline || vm_now(machine) < start;
    const int32_t done =
        finished ? counts : (int32_t)(counts * (vm_now(machine) - start) / duration);
    *setpoint = own->ramp_from + (rise < 0 ? -done : done);
    return finished      ? DETENT_NEVER
           : counts == 0 ? own->deadline
                         : start + (duration * (done + 1) + counts - 1) / counts;
}

#endif
