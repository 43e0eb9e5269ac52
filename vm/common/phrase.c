/* Adds words and numbers to a phrase. */
#include "vm/common/phrase.h"

#include "vm/common/digits.h"

#include <string.h>

/* How many of `count` more bytes fit. */
static uint32_t admit(phrase *text, uint32_t count) {
    const uint32_t room = text->room - text->length;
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

/* ---- Numbers ---- */

static void put(phrase *text, char character) {
    if (admit(text, 1) > 0) {
        text->bytes[text->length++] = character;
    }
}

void phrase_add_digits(phrase *text, uint32_t value, uint32_t radix, uint32_t width) {
    uint32_t unit = 1;
    uint32_t count = 1;
    for (; value / unit >= radix; count++) {
        unit *= radix;
    }
    phrase_repeat(text, '0', width > count ? width - count : 0);
    for (; unit > 0; unit /= radix) {
        put(text, "0123456789ABCDEF"[value / unit % radix]);
    }
}

void phrase_add_integer(phrase *text, int32_t value) {
    char digits[DIGITS_MOST];
    phrase_add(text, (vm_text){digits, digits_decimal(value, digits)});
}

/* The sign, and the digits before `end`, with the point after `point` of them. */
static void lay_out(phrase *text, const decimal *number, int32_t point, int32_t end) {
    if (number->negative && number->count > 0) {
        put(text, '-');
    }
    for (int32_t at = point > 0 ? 0 : point - 1; at < point || at < end; at++) {
        if (at == point) {
            put(text, '.');
        }
        put(text, decimal_digit(number, at));
    }
}

void phrase_add_fixed(phrase *text, const decimal *number, int32_t places) {
    lay_out(text, number, number->point, number->point + places);
}

void phrase_add_decimal(phrase *text, const decimal *number) {
    lay_out(text, number, number->point, (int32_t)number->count);
}

void phrase_add_scientific(phrase *text, const decimal *number, const char *mark, uint32_t width) {
    const int32_t exponent = number->point - 1;
    lay_out(text, number, 1, (int32_t)number->count);
    put(text, mark[0]);
    phrase_add_words(text, exponent < 0 ? "-" : mark + 1);
    phrase_add_digits(text, (uint32_t)(exponent < 0 ? -exponent : exponent), 10, width);
}
