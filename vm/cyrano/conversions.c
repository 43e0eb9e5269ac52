/* Numbers to text and back. */
#include "vm/common/digits.h"
#include "vm/cyrano/controller.h"

#include <string.h>

enum { SIGNIFICANT_DIGITS = 6 };

/* ---- To text ---- */

static uint32_t field_length(int32_t length) {
    return (uint32_t)clamp_integer(length, 0, CYRANO_WIDEST_TEXT);
}

static void format_exponential(float value, phrase *text) {
    decimal number;
    decimal_from_float(value, &number);
    decimal_round(&number, SIGNIFICANT_DIGITS);
    if (number.point == 1) {
        phrase_add_decimal(text, &number);
    } else {
        phrase_add_scientific(text, &number, "e+", 2);
    }
}

static void align_right(phrase *text, uint32_t length) {
    if (length > text->length) {
        const uint32_t padding = length - text->length;
        memmove(text->bytes + padding, text->bytes, text->length);
        memset(text->bytes, ' ', padding);
        text->length = length;
    }
}

void cyrano_format_field(typed_number number, int32_t length, phrase *text) {
    if (!number.is_real) {
        phrase_add_integer(text, number.cell.integer);
    } else if (vm_is_finite(number.cell.real)) {
        format_exponential(number.cell.real, text);
    } else {
        phrase_add_words(text, "*");
    }
    align_right(text, field_length(length));
}

/* Returns false if it is not finite. */
static bool add_with_places(typed_number number, uint32_t places, phrase *text) {
    if (!number.is_real) {
        phrase_add_integer(text, number.cell.integer);
        phrase_add_words(text, places > 0 ? "." : "");
        phrase_repeat(text, '0', places);
        return true;
    }
    if (!vm_is_finite(number.cell.real)) {
        return false;
    }
    decimal value;
    decimal_from_float(number.cell.real, &value);
    decimal_round(&value, value.point + (int32_t)places);
    phrase_add_fixed(text, &value, (int32_t)places);
    return true;
}

void cyrano_format_fixed(typed_number number, int32_t length, int32_t decimals, phrase *text) {
    const uint32_t room = field_length(length);
    if (!add_with_places(number, field_length(decimals), text) || text->overflowed ||
        text->length > room) {
        text->length = 0;
        phrase_repeat(text, '*', room);
    }
    align_right(text, room);
}

static vm_result yield_text(vm *machine, uint32_t store, const phrase *text) {
    vm_write_text(machine, store, 0, 0, phrase_text(text));
    return VM_NEXT;
}

static vm_result yield_hexadecimal(vm *machine, uint32_t store, uint32_t bits, uint32_t length) {
    phrase text = CYRANO_PHRASE;
    text.length = length;
    digits_hexadecimal(bits, length, text.bytes);
    return yield_text(machine, store, &text);
}

CYRANO_SERVICE(number_text) {
    phrase text = CYRANO_PHRASE;
    cyrano_format_field(NUMBER(0), 0, &text);
    return yield_text(machine, arguments[2], &text);
}

CYRANO_SERVICE(number_field) {
    phrase text = CYRANO_PHRASE;
    cyrano_format_field(NUMBER(0), INTEGER(2), &text);
    return yield_text(machine, arguments[3], &text);
}

CYRANO_SERVICE(number_fixed) {
    phrase text = CYRANO_PHRASE;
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
    return text_slice(text, text_skip_spaces(text, 0), text.length);
}

/* Reads the first run of characters between spaces, and returns it. Unless the whole run is a
 * number, the value is 0 and the run is empty. */
static vm_text parse_first_block(vm_text text, float *value) {
    vm_text block = skip_spaces(text);
    block.length = text_find(block, ' ');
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
