/* Text for the services: building it, numbers to and from it, and the buffers of the ports. */
#include "vm/arithmetic.h"
#include "vm/common/decimal.h"
#include "vm/common/digits.h"
#include "vm/multipro/basic/basic.h"

#include <string.h>

enum { SIGNIFICANT_DIGITS = 7 };

vm_text basic_slice(vm_text text, uint32_t from, uint32_t count) {
    const uint32_t start = from < text.length ? from : text.length;
    const uint32_t left = text.length - start;
    return (vm_text){text.bytes + start, count < left ? count : left};
}

uint32_t basic_find_byte(vm_text text, uint8_t byte) {
    uint32_t offset = 0;
    while (offset < text.length && (uint8_t)text.bytes[offset] != byte) {
        offset++;
    }
    return offset;
}

/* ---- Phrases ---- */

/* How many of `count` more bytes fit. */
static uint32_t admit(phrase *text, uint32_t count) {
    const uint32_t room = BASIC_LONGEST_STRING - text->length;
    text->overflowed |= count > room;
    return count < room ? count : room;
}

void phrase_add(phrase *text, vm_text more) {
    const uint32_t count = admit(text, more.length);
    if (count > 0) {
        memcpy(text->bytes + text->length, more.bytes, count);
        text->length += count;
    }
}

void phrase_add_words(phrase *text, const char *words) {
    phrase_add(text, vm_text_of(words));
}

void phrase_repeat(phrase *text, char character, uint32_t count) {
    const uint32_t admitted = admit(text, count);
    memset(text->bytes + text->length, character, admitted);
    text->length += admitted;
}

void phrase_add_digits(phrase *text, uint32_t value, uint32_t radix, uint32_t width) {
    uint32_t unit = 1;
    for (uint32_t digits = 1; digits < width || value / unit >= radix; digits++) {
        unit *= radix;
    }
    for (; unit > 0; unit /= radix) {
        phrase_repeat(text, "0123456789ABCDEF"[value / unit % radix], 1);
    }
}

/* ---- Numbers ---- */

/* Writes the digits with the point after `point` of them, and no point at the end. */
static void add_with_point(phrase *text, const decimal *number, int32_t point) {
    for (int32_t i = point < 0 ? point : 0; i < point || i < (int32_t)number->count; i++) {
        phrase_add_words(text, i == point ? "." : "");
        phrase_repeat(text, decimal_digit(number, i), 1);
    }
}

void phrase_add_number(phrase *text, float value) {
    decimal number;
    phrase_add_words(text, value < 0 ? "-" : " ");
    if (!vm_is_finite(value)) { /* only a tag can give a variable such a value */
        phrase_add_words(text, "?");
        return;
    }
    decimal_from_float(value, &number);
    decimal_round(&number, SIGNIFICANT_DIGITS);
    const int32_t places = (int32_t)number.count - number.point;
    if (number.point <= SIGNIFICANT_DIGITS &&
        (number.point >= -1 || places <= SIGNIFICANT_DIGITS)) {
        add_with_point(text, &number, number.point);
        return;
    }
    const int32_t exponent = number.point - 1;
    add_with_point(text, &number, 1);
    phrase_add_words(text, exponent < 0 ? "E-" : "E");
    phrase_add_digits(text, (uint32_t)(exponent < 0 ? -exponent : exponent), 10, 1);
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

static bool is_space(char character) {
    return character == ' ' || character == '\t' || character == '\r' || character == '\n';
}

bool basic_parse(vm_text text, float *value) {
    while (text.length > 0 && is_space(text.bytes[0])) {
        text = basic_slice(text, 1, text.length);
    }
    while (text.length > 0 && is_space(text.bytes[text.length - 1])) {
        text.length--;
    }
    if (text.length == 0) {
        return false;
    }
    if (text.bytes[0] == 'x' || text.bytes[0] == 'o') {
        const bool hexadecimal = text.bytes[0] == 'x';
        return parse_digits(basic_slice(text, 1, text.length), hexadecimal ? 16 : 8,
                            hexadecimal ? 4 : 6, value);
    }
    return decimal_parse(text.bytes, text.length, value) == text.length;
}

/* ---- Buffers ---- */

vm_text basic_buffered(const vm *machine, basic_buffer which) {
    return vm_read_text(machine, program_of(machine)->buffers, which);
}

void basic_append(vm *machine, basic_buffer which, vm_text more) {
    vm_write_text(machine, program_of(machine)->buffers, which,
                  basic_buffered(machine, which).length, more);
}

void basic_drop(vm *machine, basic_buffer which, uint32_t count) {
    vm_write_text(machine, program_of(machine)->buffers, which, 0,
                  basic_slice(basic_buffered(machine, which), count, BASIC_BUFFER_BYTES));
}
