/* Numbers to text and back. */
#include "vm/arithmetic.h"
#include "vm/state_logic/cpu.h"

enum { MOST_DIGITS = 7, MOST_LEADING_ZEROS = 3 };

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
