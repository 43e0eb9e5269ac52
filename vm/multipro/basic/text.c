/* Text for the services: numbers to and from it, and the buffers of the ports. */
#include "vm/arithmetic.h"
#include "vm/common/digits.h"
#include "vm/multipro/basic/basic.h"

enum { SIGNIFICANT_DIGITS = 7 };

/* ---- Numbers ---- */

void basic_add_number(phrase *text, float value) {
    decimal number;
    phrase_add_words(text, value < 0 ? "-" : " ");
    if (!vm_is_finite(value)) { /* only a tag can give a variable such a value */
        phrase_add_words(text, "?");
        return;
    }
    decimal_from_float(value, &number);
    decimal_round(&number, SIGNIFICANT_DIGITS);
    number.negative = false;
    const int32_t places = (int32_t)number.count - number.point;
    if (number.point > SIGNIFICANT_DIGITS || (number.point < -1 && places > SIGNIFICANT_DIGITS)) {
        phrase_add_scientific(text, &number, "E", 1);
    } else if (number.point > 0) {
        phrase_add_decimal(text, &number);
    } else { /* no zero comes before the point */
        phrase_add_words(text, ".");
        phrase_repeat(text, '0', (uint32_t)-number.point);
        phrase_add(text, (vm_text){number.digits, number.count});
    }
}

static bool parse_digits(vm_text text, uint32_t radix, uint32_t most_digits, float *value) {
    uint32_t sum = 0;
    for (uint32_t i = 0; i < text.length; i++) {
        const uint32_t digit = (uint32_t)digits_hexadecimal_value(text.bytes[i]);
        if (digit >= radix || i == most_digits) {
            return false;
        }
        sum = sum * radix + digit;
    }
    *value = (float)sum;
    return text.length > 0;
}

bool basic_parse(vm_text text, float *value) {
    text = text_trim(text);
    if (text.length == 0) {
        return false;
    }
    if (text.bytes[0] == 'x' || text.bytes[0] == 'o') {
        const bool hexadecimal = text.bytes[0] == 'x';
        return parse_digits(text_slice(text, 1, text.length), hexadecimal ? 16 : 8,
                            hexadecimal ? 4 : 6, value);
    }
    return decimal_parse(text.bytes, text.length, value) == text.length;
}

/* ---- Buffers ---- */

vm_text basic_buffered(const vm *machine, basic_buffer which) {
    return vm_read_text(machine, program_of(machine)->buffers, which);
}

void basic_append(vm *machine, basic_buffer which, vm_text more) {
    vm_append_text(machine, program_of(machine)->buffers, which, more);
}

void basic_drop(vm *machine, basic_buffer which, uint32_t count) {
    vm_write_text(machine, program_of(machine)->buffers, which, 0,
                  text_slice(basic_buffered(machine, which), count, BASIC_BUFFER_BYTES));
}
