/* Timers and delays, both in whole milliseconds. A timer is only a note of when it was started. */
#include "vm/cyrano/controller.h"

static timer_state *timer_at(const vm *machine, uint32_t timer) {
    return &VM_STATES(machine, RECORD_TIMER, timer_state)[timer];
}

int64_t cyrano_milliseconds(float seconds) {
    if (!(seconds > 0)) {
        return 0;
    }
    const float kept = seconds < CYRANO_LONGEST_TIMER ? seconds : CYRANO_LONGEST_TIMER;
    const int64_t whole = (int64_t)kept;
    return whole * 1000 + vm_round((kept - (float)whole) * 1000);
}

/* Not above zero once it has expired. A retained timer stands still without power. */
static int64_t milliseconds_left(const vm *machine, uint32_t number) {
    const timer_state *const timer = timer_at(machine, number);
    const detent_time now = vm_earlier(vm_now(machine), machine->core->powered_off_at);
    return timer->milliseconds - (now - timer->started) / VM_MILLISECOND;
}

float cyrano_timer_seconds(const vm *machine, uint32_t timer) {
    enum { EXACT_IN_A_FLOAT = 1 << 24 };
    const int64_t left = milliseconds_left(machine, timer);
    if (left < EXACT_IN_A_FLOAT) {
        return left > 0 ? (float)(int32_t)left / 1000 : 0;
    }
    const int64_t whole = left / 1000;
    return (float)whole + (float)(left % 1000) / 1000;
}

bool cyrano_start_timer(vm *machine, uint32_t timer, float seconds) {
    if (!(seconds <= CYRANO_LONGEST_TIMER)) {
        return false;
    }
    const detent_time now = vm_earlier(vm_now(machine), machine->core->powered_off_at);
    *timer_at(machine, timer) = (timer_state){now, cyrano_milliseconds(seconds)};
    return true;
}

void cyrano_power_up_timers(vm *machine, detent_time outage) {
    for (uint32_t i = 0; i < vm_record_count(machine->image, RECORD_TIMER); i++) {
        const timer_record *const setup =
            &VM_RECORDS(machine->image, RECORD_TIMER, timer_record)[i];
        if (outage >= 0 && setup->retained != 0) {
            timer_at(machine, i)->started += outage;
        } else {
            cyrano_start_timer(machine, i, setup->seconds);
        }
    }
}

CYRANO_SERVICE(read_timer) {
    REAL(1) = cyrano_timer_seconds(machine, arguments[0]);
    return VM_NEXT;
}

CYRANO_SERVICE(set_timer) {
    return cyrano_start_timer(machine, arguments[1], REAL(0))
               ? VM_NEXT
               : cyrano_fail(machine, isnan(REAL(0)) ? ERROR_NOT_A_NUMBER : ERROR_OVERFLOW);
}

CYRANO_SERVICE(timer_expired) {
    INTEGER(1) = vm_truth(milliseconds_left(machine, arguments[0]) <= 0);
    return VM_NEXT;
}

/* A chart that was suspended and continued meanwhile comes back early. */
static vm_result go_on_delaying(vm *machine) {
    const detent_time wake = machine->task->wake;
    return vm_now(machine) >= wake ? VM_NEXT : vm_park(machine, PHASE_DELAYING, wake);
}

/* No time at all still gives up the slice. */
static vm_result begin_delay(vm *machine, int64_t milliseconds) {
    const detent_time span =
        vm_earlier(milliseconds, DETENT_LAST_TIME / VM_MILLISECOND) * VM_MILLISECOND;
    return vm_park(machine, PHASE_DELAYING, vm_now(machine) + vm_later(span, SLICE));
}

CYRANO_SERVICE(delay) {
    return machine->task->phase == PHASE_DELAYING ? go_on_delaying(machine)
                                                  : begin_delay(machine, INTEGER(0));
}

CYRANO_SERVICE(delay_seconds) {
    return machine->task->phase == PHASE_DELAYING
               ? go_on_delaying(machine)
               : begin_delay(machine, cyrano_milliseconds(REAL(0)));
}
