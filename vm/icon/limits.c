/* The instructions that judge a value against limits: Alarm, Bounds, Fuzin and Limit. */
#include "vm/common/filters.h"
#include "vm/common/phrase.h"
#include "vm/icon/controller.h"

/* Limit starts in the first. */
typedef enum zone { ZONE_WINDOW, ZONE_HIGH, ZONE_LOW } zone;

/* The end of an alarm belongs to no task. */
static void announce(const vm *machine, vm_text array, uint32_t element, uint32_t code, bool on) {
    phrase text = PHRASE(128);
    phrase_add(&text, array);
    phrase_add_words(&text, "[");
    phrase_add_digits(&text, element, 10, 1);
    phrase_add_words(&text, on ? "] is on" : "] has cleared");
    vm_report(machine, on ? machine->task : NULL, on ? DETENT_EVENT_ALARM : DETENT_EVENT_STATE,
              (int32_t)(code & INT32_MAX), phrase_text(&text));
}

/* Master, Alarm, Number of alarms, the alarms as they last were, the array's name, the first
 * alarm's code. */
ICON_SERVICE(alarm) {
    const uint32_t count = WHOLE(3);
    const float *const alarms = ARRAY(1, count);
    float *const before = ARRAY(4, count);
    if (alarms == NULL || before == NULL) {
        return VM_FAILED;
    }
    bool any = false;
    bool risen = false;
    for (uint32_t i = 0; i < count; i++) {
        const bool on = alarms[i] != 0;
        if (on != (before[i] != 0)) {
            before[i] = alarms[i];
            risen = risen || on;
            announce(machine, TEXT(6), arguments[2] + i, WHOLE(7) + i, on);
        }
        any = any || on;
    }
    REAL(0) = risen ? 1 : any ? REAL(0) : 0;
    return VM_NEXT;
}

/* Input, Result, Alarm, High alarm, Low alarm, High bound alarm, High bound, Low bound, Low bound
 * alarm. */
ICON_SERVICE(bounds) {
    const float input = REAL(0);
    REAL(1) = clamp_real(input, REAL(7), REAL(6));
    REAL(2) = input > REAL(5) ? REAL(3) : input >= REAL(8) ? 0 : REAL(4);
    return VM_NEXT;
}

/* Input, Result, Activate, Full activation, De-activate, Full de-activation. */
ICON_SERVICE(fuzin) {
    const float input = REAL(0);
    REAL(1) = input < REAL(2)    ? 0
              : input < REAL(3)  ? filter_interpolate(input, REAL(2), 0, REAL(3), 1)
              : input <= REAL(4) ? 1
              : input < REAL(5)  ? filter_interpolate(input, REAL(4), 1, REAL(5), 0)
                                 : 0;
    return VM_NEXT;
}

/* The limits are the high one, where it clears, where the low one clears, and the low one. */
static zone zone_of(float input, const float *limits, uint32_t was) {
    if (limit_is_high(was == ZONE_HIGH && !(input < limits[3]), input, limits[0], limits[1])) {
        return ZONE_HIGH;
    }
    return limit_is_low(was == ZONE_LOW, input, limits[3], limits[2]) ? ZONE_LOW : ZONE_WINDOW;
}

/* Input, Result, Limit, six results from High to Went low, four limits, whether the array has the
 * limits instead; the zone that it was in. */
ICON_SERVICE(limit) {
    static const uint8_t results[] = {[ZONE_HIGH] = 4, [ZONE_WINDOW] = 6, [ZONE_LOW] = 8};
    const float own[] = {REAL(10), REAL(11), REAL(12), REAL(13)};
    const float *const limits = WHOLE(14) != 0 ? ARRAY(2, VM_COUNT(own)) : own;
    if (limits == NULL) {
        return VM_FAILED;
    }
    const zone present = zone_of(REAL(0), limits, WHOLE(15));
    REAL(1) = REAL(results[present] + (present != WHOLE(15) ? 1 : 0));
    WHOLE(15) = present;
    return VM_NEXT;
}
