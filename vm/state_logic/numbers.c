/* The functions that have no instruction of their own, and numbers as text. */
#include "vm/arithmetic.h"
#include "vm/state_logic/cpu.h"

#include <float.h>

enum { LARGEST_ANGLE = 65535, MOST_DIGITS = 7, MOST_LEADING_ZEROS = 3 };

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

/* ---- As text ---- */

static void format_float(float value, phrase *text) {
    if (!vm_is_finite(value)) {
        phrase_add_words(text, isnan(value) ? "NAN" : value < 0 ? "-INF" : "INF");
        return;
    }
    decimal number;
    decimal_shortest(value, MOST_DIGITS, &number);
    if (number.point <= MOST_DIGITS && number.point >= -MOST_LEADING_ZEROS) {
        phrase_add_decimal(text, &number);
    } else {
        phrase_add_scientific(text, &number, "E+", 2);
    }
}

void slg_format(const vm *machine, uint32_t variable, phrase *text) {
    const vm_cell cell = slg_read(machine, variable);
    if (slg_is_real(machine, variable)) {
        format_float(cell.real, text);
    } else {
        phrase_add_integer(text, cell.integer);
    }
}

bool slg_parse_float(vm_text text, float *value) {
    text = text_trim(text);
    return text.length > 0 && decimal_parse(text.bytes, text.length, value) == text.length &&
           vm_is_finite(*value);
}

bool slg_parse_integer(vm_text text, int32_t *value) {
    text = text_trim(text);
    const bool negative = text.length > 0 && text.bytes[0] == '-';
    const uint32_t first = negative || (text.length > 0 && text.bytes[0] == '+') ? 1 : 0;
    int32_t size = 0;
    for (uint32_t at = first; at < text.length; at++) {
        if (text.bytes[at] < '0' || text.bytes[at] > '9') {
            return false;
        }
        size = size > UINT16_MAX ? size : size * 10 + text.bytes[at] - '0';
    }
    *value = negative ? -size : size;
    return text.length > first;
}
