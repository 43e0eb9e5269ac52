/* The services behind recipe steps: waits, limits, soaks, ramps, calls and the master timer. */
#include "vm/multipro/services.h"
#include "vm/multipro/waits.h"

#include <math.h>

/* A reading that is exactly on the edge of a band is inside it, whatever floats make of it. */
#define COUNT_SLACK 0.001F

vm_result multipro_wait_as(vm *machine, side_wait wait, phase next, detent_time wake) {
    own_state(machine)->wait = (uint8_t)wait;
    return vm_park(machine, (uint8_t)next, wake);
}

vm_result multipro_call_operator(vm *machine, int32_t alarm) {
    multipro_raise(machine, machine->task, alarm);
    own_state(machine)->alarm = (int16_t)alarm;
    return multipro_wait_as(machine, WAIT_OPERATOR, TIMED_OUT, DETENT_NEVER);
}

acknowledgement multipro_take_answer(const vm *machine) {
    const acknowledgement answer = own_state(machine)->answered;
    own_state(machine)->answered = ACK_NONE;
    return answer;
}

MULTIPRO_SERVICE(announce) {
    vm_report(machine, machine->task, DETENT_EVENT_STEP, 0, TEXT(0));
    return VM_NEXT;
}

MULTIPRO_SERVICE(alarm) {
    return multipro_take_answer(machine) != ACK_NONE
               ? VM_NEXT
               : multipro_call_operator(machine, arguments[0]);
}

/* ---- Waits under a limit ---- */

vm_result multipro_await(vm *machine, bool met, int32_t limit) {
    side_state *const own = own_state(machine);
    if (multipro_take_answer(machine) == ACK_SKIP && !met) {
        return VM_FAILED;
    }
    if (met) {
        return VM_NEXT;
    }
    if (limit <= 0) {
        return multipro_wait_as(machine, WAIT_WATCHING, TIMING, DETENT_NEVER);
    }
    if (machine->task->phase != TIMING) {
        own->deadline = vm_now(machine) + limit * DETENT_SECOND;
    }
    return vm_now(machine) < own->deadline
               ? multipro_wait_as(machine, WAIT_WATCHING, TIMING, own->deadline)
               : multipro_call_operator(machine, ALARM_LIMIT);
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
    return multipro_await(machine, is_within(machine, arguments[0], INTEGER(1)), INTEGER(2));
}

MULTIPRO_SERVICE(await_above) {
    const float value = machine->registers[reading_at(machine, arguments[0])->value].real;
    const bool trusted = !isnan(multipro_reading(machine, arguments[0]));
    return multipro_await(machine, trusted && value > REAL(1), INTEGER(2));
}

MULTIPRO_SERVICE(await_event) {
    const bool on = vm_read_point(machine, arguments[0]).integer != 0;
    return multipro_await(machine, !machine->points[arguments[0]].bad && on == (arguments[1] != 0),
                          INTEGER(2));
}

MULTIPRO_SERVICE(await_flag) {
    const bool on = multipro_flag(machine, arguments[0] % MULTIPRO_FLAGS);
    return multipro_await(machine, on == (arguments[1] != 0), INTEGER(2));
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
               ? multipro_wait_as(machine, WAIT_WATCHING, TIMING, own->deadline)
               : multipro_wait_as(machine, WAIT_WATCHING, STANDING, DETENT_NEVER);
}

/* The task wakes each time that the setpoint moves by one count. */
MULTIPRO_SERVICE(ramp) {
    side_state *const own = own_state(machine);
    const uint32_t setpoint = loop_at(machine, arguments[0])->setpoint;
    const detent_time duration = multipro_ramp_duration(INTEGER(2));
    if (machine->task->phase == STARTING) {
        own->ramp_from = multipro_get(machine, setpoint);
        own->deadline = vm_now(machine) + duration;
    }
    int32_t value = 0;
    const detent_time wake = multipro_ramp_on(machine, (int16_t)INTEGER(1), duration, &value);
    multipro_put(machine, setpoint, value);
    multipro_touched(machine);
    return wake == DETENT_NEVER ? VM_NEXT : vm_park(machine, TIMING, wake);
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
    const image_routine *const present = image_place_of(machine->image, machine->task->pc).routine;
    const uint32_t pc = INTEGER(0) == 0 ? image_find_entry(machine->image, present, 1)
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
