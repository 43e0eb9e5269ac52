/* Numbers to text and back. */
#include "vm/common/decimal.h"
#include "vm/common/digits.h"
#include "vm/cyrano/controller.h"

#include <string.h>

enum { SIGNIFICANT_DIGITS = 6 };

/* ---- To text ---- */

static void put(short_text *text, char character) {
    text->bytes[text->length++] = character;
}

static uint32_t field_length(int32_t length) {
    return (uint32_t)clamp_integer(length, 0, CYRANO_WIDEST_TEXT);
}

static void fill(short_text *text, char character, uint32_t length) {
    memset(text->bytes, character, length);
    text->length = length;
}

static void format_exponential(float value, short_text *text) {
    decimal number;
    decimal_from_float(value, &number);
    decimal_round(&number, SIGNIFICANT_DIGITS);
    if (number.negative && number.count > 0) {
        put(text, '-');
    }
    put(text, decimal_digit(&number, 0));
    for (uint32_t i = 1; i < number.count; i++) {
        if (i == 1) {
            put(text, '.');
        }
        put(text, number.digits[i]);
    }
    const int32_t exponent = number.point - 1;
    const int32_t size = exponent < 0 ? -exponent : exponent;
    if (exponent != 0) {
        put(text, 'e');
        put(text, exponent < 0 ? '-' : '+');
        put(text, (char)('0' + size / 10));
        put(text, (char)('0' + size % 10));
    }
}

void cyrano_format_field(typed_number number, int32_t length, short_text *text) {
    text->length = 0;
    if (!number.is_real) {
        text->length = digits_decimal(number.cell.integer, text->bytes);
    } else if (vm_is_finite(number.cell.real)) {
        format_exponential(number.cell.real, text);
    } else {
        put(text, '*');
    }
    if (field_length(length) > text->length) {
        const uint32_t padding = field_length(length) - text->length;
        memmove(text->bytes + padding, text->bytes, text->length);
        memset(text->bytes, ' ', padding);
        text->length += padding;
    }
}

static void decimal_from_integer(int32_t value, decimal *number) {
    char digits[DIGITS_MOST];
    const uint32_t sign = value < 0 ? 1U : 0U;
    number->negative = value < 0;
    number->count = digits_decimal(value, digits) - sign;
    number->point = (int32_t)number->count;
    memcpy(number->digits, digits + sign, number->count);
}

void cyrano_format_fixed(typed_number number, int32_t length, int32_t decimals, short_text *text) {
    const int32_t places = (int32_t)field_length(decimals);
    const uint32_t room = field_length(length);
    decimal value;
    fill(text, '*', room);
    if (!number.is_real) {
        decimal_from_integer(number.cell.integer, &value);
    } else if (vm_is_finite(number.cell.real)) {
        decimal_from_float(number.cell.real, &value);
        decimal_round(&value, value.point + places);
    } else {
        return;
    }
    const bool minus = value.negative && value.count > 0;
    const int32_t whole = value.point > 1 ? value.point : 1;
    const uint32_t needed = (uint32_t)((minus ? 1 : 0) + whole + (places > 0 ? 1 + places : 0));
    if (needed > room) {
        return;
    }
    fill(text, ' ', room - needed);
    if (minus) {
        put(text, '-');
    }
    for (int32_t place = -whole; place < places; place++) {
        if (place == 0) {
            put(text, '.');
        }
        put(text, decimal_digit(&value, value.point + place));
    }
}

static vm_result yield_text(vm *machine, uint32_t store, const short_text *text) {
    vm_write_text(machine, store, 0, 0, text_in(text));
    return VM_NEXT;
}

static vm_result yield_hexadecimal(vm *machine, uint32_t store, uint32_t bits, uint32_t length) {
    short_text text;
    text.length = length;
    digits_hexadecimal(bits, length, text.bytes);
    return yield_text(machine, store, &text);
}

CYRANO_SERVICE(number_text) {
    short_text text;
    cyrano_format_field(NUMBER(0), 0, &text);
    return yield_text(machine, arguments[2], &text);
}

CYRANO_SERVICE(number_field) {
    short_text text;
    cyrano_format_field(NUMBER(0), INTEGER(2), &text);
    return yield_text(machine, arguments[3], &text);
}

CYRANO_SERVICE(number_fixed) {
    short_text text;
    cyrano_format_fixed(NUMBER(0), INTEGER(2), INTEGER(3), &text);
    return yield_text(machine, arguments[4], &text);
}

CYRANO_SERVICE(number_hex) {
    const uint32_t bits = (uint32_t)INTEGER(0);
    uint32_t length = 1;
    while (length < 8 && bits >> 4 * length != 0) {
        length++;
    }
    return yield_hexadecimal(machine, arguments[1], bits, length);
}

CYRANO_SERVICE(number_hex_field) {
    return yield_hexadecimal(machine, arguments[3], NUMBER(0).cell.bits, field_length(INTEGER(2)));
}

/* ---- From text ---- */

static vm_text skip_spaces(vm_text text) {
    while (text.length > 0 && text.bytes[0] == ' ') {
        text = (vm_text){text.bytes + 1, text.length - 1};
    }
    return text;
}

/* Reads the first run of characters between spaces, and returns it. Unless the whole run is a
 * number, the value is 0 and the run is empty. */
static vm_text parse_first_block(vm_text text, float *value) {
    vm_text block = skip_spaces(text);
    const char *const space = memchr(block.bytes, ' ', block.length);
    block.length = space != NULL ? (uint32_t)(space - block.bytes) : block.length;
    if (block.length == 0 || decimal_parse(block.bytes, block.length, value) != block.length) {
        *value = 0;
        block.length = 0;
    }
    return block;
}

CYRANO_SERVICE(text_real) {
    float value = 0;
    parse_first_block(TEXT(0), &value);
    return cyrano_yield_real(machine, arguments[1], value);
}

/* The size of a number with no exponent, rounded; or something past 32 bits. A float would lose
 * the digits after the seventh. */
static int64_t whole_size(vm_text number) {
    int64_t size = 0;
    for (uint32_t i = 0; i < number.length && size <= UINT32_MAX; i++) {
        const char character = number.bytes[i];
        if (character == '.') {
            return size + (i + 1 < number.length && number.bytes[i + 1] >= '5' ? 1 : 0);
        }
        size = character >= '0' ? size * 10 + (character - '0') : size;
    }
    return size;
}

CYRANO_SERVICE(text_integer) {
    float value = 0;
    const vm_text number = parse_first_block(TEXT(0), &value);
    int32_t result = 0;
    bool fits = false;
    if (memchr(number.bytes, 'e', number.length) != NULL ||
        memchr(number.bytes, 'E', number.length) != NULL) {
        fits = compute_ROUND(value, 0, &result);
    } else {
        const int64_t size = whole_size(number);
        fits = vm_narrow(value < 0 ? -size : size, INT32_MIN, INT32_MAX, &result);
    }
    if (!fits) {
        return cyrano_fail(machine, ERROR_OVERFLOW);
    }
    INTEGER(1) = result;
    return VM_NEXT;
}

/* Returns false if there are more than 32 bits. */
static bool parse_hexadecimal(vm_text text, vm_cell *cell) {
    text = skip_spaces(text);
    cell->bits = 0;
    for (uint32_t i = 0; i < text.length && digits_hexadecimal_value(text.bytes[i]) >= 0; i++) {
        if (cell->bits >> 28 != 0) {
            return false;
        }
        cell->bits = cell->bits << 4 | (uint32_t)digits_hexadecimal_value(text.bytes[i]);
    }
    return true;
}

CYRANO_SERVICE(hex_integer) {
    vm_cell cell;
    if (!parse_hexadecimal(TEXT(0), &cell)) {
        return cyrano_fail(machine, ERROR_OVERFLOW);
    }
    INTEGER(1) = cell.integer;
    return VM_NEXT;
}

CYRANO_SERVICE(hex_real) {
    vm_cell cell;
    return parse_hexadecimal(TEXT(0), &cell) ? cyrano_yield_real(machine, arguments[1], cell.real)
                                             : cyrano_fail(machine, ERROR_OVERFLOW);
}
