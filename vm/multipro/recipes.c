/* The services behind recipe steps: waits, limits, soaks, ramps, calls and the master timer. */
#include "vm/multipro/services.h"

#include <math.h>

enum { LONGEST_RAMP = 100 * 3600 }; /* seconds; it keeps the products below within 64 bits */

typedef enum phase { STARTING = 0, TIMING, TIMED_OUT, STANDING } phase;

/* A reading that is exactly on the edge of a band is inside it, whatever floats make of it. */
#define COUNT_SLACK 0.001F

static vm_result wait_as(vm *machine, side_wait wait, phase next, detent_time wake) {
    own_state(machine)->wait = (uint8_t)wait;
    return vm_park(machine, (uint8_t)next, wake);
}

static vm_result call_operator(vm *machine, int32_t alarm) {
    multipro_raise(machine, machine->task, alarm);
    own_state(machine)->alarm = (int16_t)alarm;
    return wait_as(machine, WAIT_OPERATOR, TIMED_OUT, DETENT_NEVER);
}

static acknowledgement take_answer(const vm *machine) {
    const acknowledgement answer = own_state(machine)->answered;
    own_state(machine)->answered = ACK_NONE;
    return answer;
}

MULTIPRO_SERVICE(announce) {
    vm_report(machine, machine->task, DETENT_EVENT_STEP, 0, vm_read_text(machine, arguments[0], 0));
    return VM_NEXT;
}

MULTIPRO_SERVICE(alarm) {
    return take_answer(machine) != ACK_NONE ? VM_NEXT : call_operator(machine, arguments[0]);
}

/* ---- Waits under a limit ---- */

/* Goes on once `met`. After the limit only the operator wakes the task, either to wait a whole
 * limit again or to skip, which is a failure. */
static vm_result await(vm *machine, bool met, int32_t limit) {
    side_state *const own = own_state(machine);
    if (take_answer(machine) == ACK_SKIP && !met) {
        return VM_FAILED;
    }
    if (met) {
        return VM_NEXT;
    }
    if (limit <= 0) {
        return wait_as(machine, WAIT_WATCHING, TIMING, DETENT_NEVER);
    }
    if (machine->task->phase != TIMING) {
        own->deadline = vm_now(machine) + limit * DETENT_SECOND;
    }
    return vm_now(machine) < own->deadline ? wait_as(machine, WAIT_WATCHING, TIMING, own->deadline)
                                           : call_operator(machine, ALARM_LIMIT);
}

static bool is_within(const vm *machine, uint32_t index, int32_t counts) {
    const loop_record *const loop = loop_at(machine, index);
    const float miss =
        multipro_reading(machine, loop->reading) - (float)multipro_get(machine, loop->setpoint);
    return fabsf(miss) <= (float)counts + COUNT_SLACK;
}

/* A step that has just set a process factor must judge the reading that it gives. */
MULTIPRO_SERVICE(await_loop) {
    if (machine->task->phase == STARTING) {
        multipro_refresh_readings(machine);
    }
    return await(machine, is_within(machine, arguments[0], INTEGER(1)), INTEGER(2));
}

MULTIPRO_SERVICE(await_above) {
    const float value = machine->registers[reading_at(machine, arguments[0])->value].real;
    const bool trusted = !isnan(multipro_reading(machine, arguments[0]));
    return await(machine, trusted && value > machine->registers[arguments[1]].real, INTEGER(2));
}

MULTIPRO_SERVICE(await_event) {
    const bool on = vm_read_point(machine, arguments[0]).integer != 0;
    return await(machine, !machine->points[arguments[0]].bad && on == (arguments[1] != 0),
                 INTEGER(2));
}

MULTIPRO_SERVICE(await_flag) {
    const bool on = multipro_flag(machine, arguments[0] % MULTIPRO_FLAGS);
    return await(machine, on == (arguments[1] != 0), INTEGER(2));
}

/* ---- Soaks and ramps ---- */

MULTIPRO_SERVICE(soak_within) {
    side_state *const own = own_state(machine);
    if (machine->task->phase == STARTING) {
        own->remaining = INTEGER(2) * DETENT_SECOND;
    } else if (machine->task->phase == TIMING) {
        own->remaining = own->deadline - vm_now(machine);
    }
    if (own->remaining <= 0) {
        return VM_NEXT;
    }
    own->deadline = vm_now(machine) + own->remaining;
    return is_within(machine, arguments[0], INTEGER(1))
               ? wait_as(machine, WAIT_WATCHING, TIMING, own->deadline)
               : wait_as(machine, WAIT_WATCHING, STANDING, DETENT_NEVER);
}

/* The task wakes each time that the setpoint moves by one count. */
MULTIPRO_SERVICE(ramp) {
    side_state *const own = own_state(machine);
    const uint32_t setpoint = loop_at(machine, arguments[0])->setpoint;
    const detent_time duration = vm_earlier(INTEGER(2), LONGEST_RAMP) * DETENT_SECOND;
    if (machine->task->phase == STARTING) {
        own->ramp_from = multipro_get(machine, setpoint);
        own->deadline = vm_now(machine) + duration;
    }
    const detent_time start = own->deadline - duration;
    const int32_t rise = (int16_t)INTEGER(1) - own->ramp_from;
    const int32_t counts = rise < 0 ? -rise : rise;
    const bool finished = vm_now(machine) >= own->deadline || vm_now(machine) < start;
    const int32_t done =
        finished ? counts : (int32_t)(counts * (vm_now(machine) - start) / duration);
    multipro_put(machine, setpoint, own->ramp_from + (rise < 0 ? -done : done));
    multipro_touched(machine);
    if (finished) {
        return VM_NEXT;
    }
    return vm_park(machine, TIMING,
                   counts == 0 ? own->deadline
                               : start + (duration * (done + 1) + counts - 1) / counts);
}

/* ---- Calls ---- */

static uint32_t find_recipe(const vm *machine, int32_t number) {
    return number >= 1 && number <= MULTIPRO_LAST_RECIPE
               ? multipro_find_step(machine, MULTIPRO_RECIPE_BASE + (uint32_t)number, 1)
               : VM_NONE;
}

MULTIPRO_SERVICE(call_recipe) {
    const uint32_t pc = find_recipe(machine, INTEGER(0));
    if (machine->task->depth == 0 && INTEGER(0) == 0) {
        return VM_NEXT; /* the blank program */
    }
    if (machine->task->depth > 0 || pc == VM_NONE || !vm_push_return(machine)) {
        return multipro_abort(machine, ALARM_RECIPE_CALL);
    }
    return vm_go_to(machine, pc);
}

MULTIPRO_SERVICE(jump_recipe) {
    const uint32_t present = image_place_of(machine->image, machine->task->pc).routine->number;
    const uint32_t pc = INTEGER(0) == 0 ? multipro_find_step(machine, present, 1)
                                        : find_recipe(machine, INTEGER(0));
    return pc != VM_NONE ? vm_go_to(machine, pc) : multipro_abort(machine, ALARM_RECIPE_JUMP);
}

/* ---- The master timer ---- */

MULTIPRO_SERVICE(set_timer) {
    instrument_of(machine)->master_timer_end = vm_now(machine) + INTEGER(0) * DETENT_SECOND;
    return VM_NEXT;
}

MULTIPRO_SERVICE(timer_above) {
    INTEGER(0) = multipro_master_timer(machine) > INTEGER(1) * DETENT_SECOND ? -1 : 0;
    return VM_NEXT;
}
