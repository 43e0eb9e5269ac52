/* What BASIC sends to its terminal, and the column that the cursor is then in, counted from 0. */
#include "vm/multipro/basic/services.h"

enum { ZONE_WIDTH = 14, OWN_ADDRESS = 1 };

static void transmit(vm *machine, vm_text text) {
    if (!basic_of(machine)->asleep && text.length > 0) {
        vm_transmit(machine, PORT_CONSOLE, text);
    }
}

static void move_to(const vm *machine, int32_t column) {
    if (!basic_of(machine)->asleep) {
        basic_of(machine)->column = (uint16_t)(column > 0 ? column : 0);
    }
}

void basic_print(vm *machine, vm_text text) {
    uint16_t column = basic_of(machine)->column;
    for (uint32_t i = 0; i < text.length; i++) {
        const uint8_t character = (uint8_t)text.bytes[i];
        if (character == '\r') {
            column = 0;
        } else if (character == '\b' && column > 0) {
            column--;
        } else if (character >= ' ') {
            column++;
        }
    }
    move_to(machine, column);
    transmit(machine, text);
}

void basic_print_place(vm *machine, const char *what, uint32_t line) {
    phrase text = BASIC_PHRASE;
    phrase_add_words(&text, basic_of(machine)->column > 0 ? "\r\n" : "");
    phrase_add_words(&text, what);
    if (line > 0) {
        phrase_add_words(&text, " at Line ");
        phrase_add_digits(&text, line, 10, 1);
    }
    phrase_add_words(&text, "\r\n");
    basic_print(machine, phrase_text(&text));
}

/* ---- PRINT ---- */

static vm_result print_spaces(vm *machine, uint32_t count) {
    phrase text = BASIC_PHRASE;
    phrase_repeat(&text, ' ', count);
    basic_print(machine, phrase_text(&text));
    return VM_NEXT;
}

BASIC_SERVICE(print_text) {
    basic_print(machine, TEXT(0));
    return VM_NEXT;
}

BASIC_SERVICE(print_number) {
    phrase text = BASIC_PHRASE;
    basic_add_number(&text, REAL(0));
    basic_print(machine, phrase_text(&text));
    return VM_NEXT;
}

BASIC_SERVICE(print_zone) {
    (void)arguments;
    return print_spaces(machine, ZONE_WIDTH - basic_of(machine)->column % (uint32_t)ZONE_WIDTH);
}

/* As in Minimal BASIC: columns count from 1, and one that is passed is taken on a new line. */
BASIC_SERVICE(tab) {
    const int32_t column = REAL(0) < 1 ? 0 : basic_whole(REAL(0) + 0.5F, UINT8_MAX) - 1;
    if (column < 0) {
        return basic_bad_argument(machine);
    }
    const bool passed = basic_of(machine)->column > column;
    basic_print(machine, vm_text_of(passed ? "\r\n" : ""));
    return print_spaces(machine, (uint32_t)(column - (passed ? 0 : basic_of(machine)->column)));
}

BASIC_SERVICE(column) {
    return give_number(machine, arguments, basic_of(machine)->column);
}

/* ---- ANSI sequences ---- */

/* Sends the sequence that has the first `count` arguments, and leaves the cursor in `column`. */
static vm_result escape(vm *machine, const uint16_t *arguments, uint32_t count, const char *ending,
                        int32_t column) {
    phrase text = BASIC_PHRASE;
    phrase_add_words(&text, "\033[");
    for (uint32_t i = 0; i < count; i++) {
        const int32_t value = basic_whole(REAL(i), UINT8_MAX);
        if (value < 0) {
            return basic_bad_argument(machine);
        }
        phrase_add_words(&text, i > 0 ? ";" : "");
        phrase_add_digits(&text, (uint32_t)value, 10, 1);
    }
    phrase_add_words(&text, ending);
    transmit(machine, phrase_text(&text));
    move_to(machine, column);
    return VM_NEXT;
}

#define HERE (basic_of(machine)->column)
#define ESCAPE(name, count, ending, column)                             \
    BASIC_SERVICE(name) {                                               \
        return escape(machine, arguments, (count), (ending), (column)); \
    }

/* clang-format off */
ESCAPE(cls, 0, "2J", 0)
ESCAPE(cln, 0, "K", HERE)
ESCAPE(cup, 1, "A", HERE)
ESCAPE(cdw, 1, "B", HERE)
ESCAPE(crt, 1, "C", HERE + basic_whole(REAL(0), UINT8_MAX))
ESCAPE(clf, 1, "D", HERE - basic_whole(REAL(0), UINT8_MAX))
ESCAPE(pos, 2, "H", basic_whole(REAL(1), UINT8_MAX) - 1)
ESCAPE(col, 3, "m", HERE)
/* clang-format on */

/* ---- Who may use the terminal ---- */

BASIC_SERVICE(sleep) {
    (void)arguments;
    basic_of(machine)->asleep = true;
    return VM_NEXT;
}

BASIC_SERVICE(awake) {
    basic_of(machine)->asleep &= REAL(0) != OWN_ADDRESS;
    return VM_NEXT;
}

BASIC_SERVICE(block) {
    (void)arguments;
    basic_of(machine)->locked = true;
    return VM_NEXT;
}

BASIC_SERVICE(bunlock) {
    (void)arguments;
    basic_of(machine)->locked = false;
    return VM_NEXT;
}

BASIC_SERVICE(slstat) {
    return give_number(machine, arguments, basic_of(machine)->asleep);
}
