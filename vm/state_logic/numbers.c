/* The functions that have no instruction of their own. */
#include "vm/arithmetic.h"
#include "vm/state_logic/cpu.h"

#include <float.h>

enum { LARGEST_ANGLE = 65535 };

static vm_result yield(vm *machine, uint32_t result, float value) {
    if (isnan(value)) {
        return slg_fail(machine, NULL, "Not a number");
    }
    if (vm_is_finite(value)) {
        machine->registers[result].real = value;
        return VM_NEXT;
    }
    machine->registers[result].real = value < 0 ? -FLT_MAX : FLT_MAX;
    return slg_fail(machine, NULL, "Floating Point Overflow") == VM_LEAVE ? VM_LEAVE : VM_NEXT;
}

SLG_SERVICE(function) {
    static const struct {
        const char *name;
        float (*compute)(float);
        float least;
        float most;
    } functions[] = {[SLG_SIN] = {"SIN", sinf, -LARGEST_ANGLE, LARGEST_ANGLE},
                     [SLG_COS] = {"COS", cosf, -LARGEST_ANGLE, LARGEST_ANGLE},
                     [SLG_TAN] = {"TAN", tanf, -LARGEST_ANGLE, LARGEST_ANGLE},
                     [SLG_ARCTAN] = {"ARCTAN", atanf, -LARGEST_ANGLE, LARGEST_ANGLE},
                     [SLG_SQRT] = {"SQRT", sqrtf, 0, FLT_MAX},
                     [SLG_EXP] = {"EXP", expf, -FLT_MAX, FLT_MAX},
                     [SLG_LN] = {"LN", logf, FLT_TRUE_MIN, FLT_MAX}};
    const size_t function = arguments[0] % VM_COUNT(functions);
    if (REAL(1) >= functions[function].least && REAL(1) <= functions[function].most) {
        return yield(machine, arguments[2], functions[function].compute(REAL(1)));
    }
    return slg_fail(machine, functions[function].name, "its argument is out of range");
}

SLG_SERVICE(power) {
    return REAL(0) == 0 && REAL(1) < 0 ? slg_fail(machine, NULL, "Divide by zero")
                                       : yield(machine, arguments[2], powf(REAL(0), REAL(1)));
}

/* A Weyl sequence through a mixer, so that a state of 0 is as good as any. */
SLG_SERVICE(random) {
    cpu_state *const cpu = cpu_of(machine);
    cpu->random += 0x9E3779B9U;
    cpu->stirred = true;
    uint32_t bits = (cpu->random ^ cpu->random >> 16) * 0x85EBCA6BU;
    bits = (bits ^ bits >> 13) * 0xC2B2AE35U;
    REAL(0) = (float)((bits ^ bits >> 16) >> 8) / 16777216.0F;
    return VM_NEXT;
}
