/* The string functions. A result may go to the very string that it is made from. */
#include "vm/common/calendar.h"
#include "vm/multipro/basic/services.h"

#include <string.h>

/* A count or position. Any that is past the longest string is as good as another. */
static int32_t count_of(float value) {
    return value >= BASIC_LONGEST_STRING + 1 ? BASIC_LONGEST_STRING + 1
                                             : basic_whole(value, BASIC_LONGEST_STRING);
}

static vm_result give_phrase(vm *machine, const uint16_t *arguments, const phrase *text) {
    return text->overflowed
               ? basic_fail(machine, ERROR_OUT_OF_MEMORY, "a string holds at most 255 characters")
               : give_text(machine, arguments, phrase_text(text));
}

BASIC_SERVICE(copy) {
    return give_text(machine, arguments, TEXT(1));
}

BASIC_SERVICE(join) {
    char bytes[BASIC_LONGEST_STRING]; /* clearing them would take longer than the work */
    phrase text = {.bytes = bytes, .room = sizeof bytes};
    phrase_add(&text, TEXT(1));
    phrase_add(&text, TEXT(2));
    return give_phrase(machine, arguments, &text);
}

BASIC_SERVICE(compare) {
    const vm_text first = TEXT(1);
    const vm_text second = TEXT(2);
    const uint32_t common = first.length < second.length ? first.length : second.length;
    const int order = common > 0 ? memcmp(first.bytes, second.bytes, common) : 0;
    INTEGER(0) =
        order != 0 ? (order > 0) - (order < 0) : (first.length > common) - (second.length > common);
    return VM_NEXT;
}

/* ---- Parts ---- */

static vm_result give_part(vm *machine, const uint16_t *arguments, int32_t from, int32_t count) {
    return from < 0 || count < 0 ? basic_bad_argument(machine)
                                 : give_text(machine, arguments,
                                             text_slice(TEXT(1), (uint32_t)from, (uint32_t)count));
}

BASIC_SERVICE(left) {
    return give_part(machine, arguments, 0, count_of(REAL(2)));
}

BASIC_SERVICE(mid) {
    return give_part(machine, arguments, count_of(REAL(2)) - 1, count_of(REAL(3)));
}

BASIC_SERVICE(right) {
    const int32_t count = count_of(REAL(2));
    const int32_t length = (int32_t)text_slice(TEXT(1), 0, BASIC_LONGEST_STRING).length;
    return give_part(machine, arguments, length > count ? length - count : 0, count);
}

BASIC_SERVICE(len) {
    return give_number(machine, arguments, (int32_t)TEXT(1).length);
}

BASIC_SERVICE(instr) {
    const int32_t first = count_of(REAL(1));
    const vm_text text = text_slice(TEXT(2), 0, BASIC_LONGEST_STRING);
    const vm_text wanted = TEXT(3);
    if (first < 1) {
        return basic_bad_argument(machine);
    }
    for (uint32_t at = (uint32_t)first - 1; at < text.length && wanted.length <= text.length - at;
         at++) {
        if (wanted.length == 0 || memcmp(text.bytes + at, wanted.bytes, wanted.length) == 0) {
            return give_number(machine, arguments, (int32_t)at + 1);
        }
    }
    return give_number(machine, arguments, 0);
}

/* ---- Characters and numbers ---- */

BASIC_SERVICE(asc) {
    const vm_text text = TEXT(1);
    return give_number(machine, arguments, text.length > 0 ? (uint8_t)text.bytes[0] : 0);
}

static vm_result give_run(vm *machine, const uint16_t *arguments, int32_t count, int32_t code) {
    phrase text = BASIC_PHRASE;
    if (count < 0 || code < 0) {
        return basic_bad_argument(machine);
    }
    phrase_repeat(&text, (char)code, (uint32_t)count);
    return give_phrase(machine, arguments, &text);
}

BASIC_SERVICE(chr) {
    return give_run(machine, arguments, 1, basic_whole(REAL(1), UINT8_MAX));
}

BASIC_SERVICE(space) {
    return give_run(machine, arguments, count_of(REAL(1)), ' ');
}

BASIC_SERVICE(string) {
    return give_run(machine, arguments, count_of(REAL(1)), basic_whole(REAL(2), UINT8_MAX));
}

/* A negative number shows as the 16 bits that a parameter would hold. */
BASIC_SERVICE(hex) {
    const int32_t word = REAL(1) < 0 ? basic_word(REAL(1)) : basic_whole(REAL(1), UINT16_MAX);
    phrase text = BASIC_PHRASE;
    if (word < 0) {
        return basic_bad_argument(machine);
    }
    phrase_add_digits(&text, (uint32_t)word, 16, 1);
    return give_phrase(machine, arguments, &text);
}

BASIC_SERVICE(num) {
    phrase text = BASIC_PHRASE;
    basic_add_number(&text, REAL(1));
    return give_phrase(machine, arguments, &text);
}

BASIC_SERVICE(val) {
    return basic_convert(machine, text_slice(TEXT(1), 0, BASIC_LONGEST_STRING), arguments[0]);
}

/* ---- The calendar ---- */

static void add_field(phrase *text, int32_t value, uint32_t width, const char *after) {
    phrase_add_digits(text, (uint32_t)value, 10, width);
    phrase_add_words(text, after);
}

BASIC_SERVICE(day) {
    const calendar_date date = calendar_now(machine);
    phrase text = BASIC_PHRASE;
    add_field(&text, date.month, 2, "-");
    add_field(&text, date.day, 2, "-");
    add_field(&text, date.year, 4, "");
    return give_phrase(machine, arguments, &text);
}

BASIC_SERVICE(time) {
    const calendar_date date = calendar_now(machine);
    phrase text = BASIC_PHRASE;
    add_field(&text, date.hour, 2, ":");
    add_field(&text, date.minute, 2, ":");
    add_field(&text, date.second, 2, ".");
    add_field(&text, date.microsecond / 100000, 1, "");
    return give_phrase(machine, arguments, &text);
}
