/* The numeric functions, and the whole numbers that services take from floats. */
#include "vm/arithmetic.h"
#include "vm/multipro/basic/services.h"

int32_t basic_whole(float value, int32_t most) {
    return value >= 0 && vm_fits_32(value) && (int32_t)value <= most ? (int32_t)value : -1;
}

int32_t basic_word(float value) {
    return value > INT16_MIN - 0.5F && value < UINT16_MAX + 0.5F ? (uint16_t)vm_round(value) : -1;
}

vm_result basic_convert(vm *machine, vm_text text, uint16_t destination) {
    float value = 0;
    if (!basic_parse(text, &value)) {
        return basic_fail(machine, ERROR_CONVERSION, "the text is not a number");
    }
    if (!vm_is_finite(value)) {
        return basic_fail(machine, ERROR_OVERFLOW, "");
    }
    machine->registers[destination].real = value;
    return VM_NEXT;
}

/* `exact` says that a result of 0, or near it, is no underflow. */
static vm_result give_real(vm *machine, const uint16_t *arguments, float value, bool exact) {
    if (isnan(value)) {
        return basic_bad_argument(machine);
    }
    if (!vm_is_finite(value) || (!exact && !vm_is_normal(value))) {
        return basic_fail(machine, vm_is_finite(value) ? ERROR_UNDERFLOW : ERROR_OVERFLOW, "");
    }
    REAL(0) = value;
    return VM_NEXT;
}

BASIC_SERVICE(power) {
    if (REAL(1) == 0 && REAL(2) < 0) {
        return basic_fail(machine, ERROR_MATH, "division by zero");
    }
    return give_real(machine, arguments, powf(REAL(1), REAL(2)), REAL(1) == 0);
}

BASIC_SERVICE(exp) {
    static const float least_too_large = 88.02969F;
    return give_real(machine, arguments, REAL(1) >= least_too_large ? INFINITY : expf(REAL(1)),
                     false);
}

#define FUNCTION(name, result)                                \
    BASIC_SERVICE(name) {                                     \
        const float x = REAL(1);                              \
        return give_real(machine, arguments, (result), true); \
    }

/* clang-format off */
FUNCTION(atn, atanf(x))
FUNCTION(cos, cosf(x))
FUNCTION(ln,  x > 0 ? logf(x) : NAN)
FUNCTION(log, x > 0 ? log10f(x) : NAN)
FUNCTION(sgn, (float)((x > 0) - (x < 0)))
FUNCTION(sin, sinf(x))
FUNCTION(sqr, x >= 0 ? sqrtf(x) : NAN)
FUNCTION(tan, tanf(x))
/* clang-format on */

/* Steele, Lea and Flood's SplitMix64. */
static uint64_t next_random(uint64_t *state) {
    uint64_t bits = *state += UINT64_C(0x9E3779B97F4A7C15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94D049BB133111EB);
    return bits ^ bits >> 31;
}

BASIC_SERVICE(rnd) {
    const uint32_t bits = (uint32_t)(next_random(&basic_of(machine)->session.random) >> 40);
    return give_real(machine, arguments, (float)bits * 0x1p-24F * REAL(1), true);
}

BASIC_SERVICE(randomize) {
    uint64_t *const state = &basic_of(machine)->session.random;
    const int64_t calendar = vm_now(machine) + machine->core->calendar_offset;
    *state = REAL(0) != 0 ? (uint32_t)INTEGER(0) : next_random(state) ^ (uint64_t)calendar;
    return VM_NEXT;
}
