/* The front panel: two pages of messages, and the number that an operator is asked for. */
#include "vm/arithmetic.h"
#include "vm/common/words.h"
#include "vm/multipro/basic/services.h"

/* The bits of INCHK. */
enum { ASKS_LOGIC = 0x10, ASKS_INTEGER = 0x20, ASKS_FLOAT = 0x30, ASKS = 0x30 };
enum { KEY_SHIFT = 0x40, KEY_ENTER = 0x80, KEY_SETPOINT = 0xC0 };
enum { MOST_INTEGER = 9999, MOST_FLOAT = 999999 };

/* Fills `places` places. A point shares the place of the character before it. */
static vm_text show(vm *machine, basic_display which, vm_text message, uint32_t places) {
    display_text *const shown = &basic_of(machine)->displays[which];
    uint32_t at = 0;
    shown->length = 0;
    for (uint32_t place = 0; place < places; place++) {
        const char character = (char)(at < message.length ? message.bytes[at++] : ' ');
        shown->characters[shown->length++] = character;
        if (character != '.' && at < message.length && message.bytes[at] == '.') {
            shown->characters[shown->length++] = message.bytes[at++];
        }
    }
    return (vm_text){shown->characters, shown->length};
}

BASIC_SERVICE(pm0) {
    return give_text(machine, arguments, show(machine, DISPLAY_PAGE0, TEXT(1), DISPLAY_PLACES));
}

BASIC_SERVICE(pm1) {
    return give_text(machine, arguments, show(machine, DISPLAY_PAGE1, TEXT(1), DISPLAY_PLACES));
}

BASIC_SERVICE(pm2) {
    return give_text(machine, arguments, show(machine, DISPLAY_PROMPT, TEXT(1), DISPLAY_PLACES));
}

/* ---- Operator input ---- */

static bool can_show(uint32_t mode, float value) {
    switch (mode) {
    case ASKS_LOGIC:
        return value == 0 || value == 1;
    case ASKS_INTEGER:
        return value >= 0 && value <= MOST_INTEGER && value == vm_floor(value);
    default:
        return fabsf(value) <= MOST_FLOAT;
    }
}

static vm_result ask(vm *machine, uint8_t mode, vm_text message, float value) {
    basic_session *const session = &basic_of(machine)->session;
    if (!can_show(mode, value)) {
        return basic_bad_argument(machine);
    }
    session->entry_state = mode;
    session->entry = value;
    show(machine, DISPLAY_PROMPT, message,
         mode == ASKS_FLOAT ? DISPLAY_PLACES : DISPLAY_PLACES / 2);
    return VM_NEXT;
}

BASIC_SERVICE(inlogic) {
    return ask(machine, ASKS_LOGIC, TEXT(0), REAL(1) != 0 ? 1 : 0);
}

BASIC_SERVICE(inint) {
    return ask(machine, ASKS_INTEGER, TEXT(0), vm_floor(REAL(1)));
}

BASIC_SERVICE(infloat) {
    return ask(machine, ASKS_FLOAT, TEXT(0), REAL(1));
}

BASIC_SERVICE(inquit) {
    (void)arguments;
    basic_of(machine)->session.entry_state = 0;
    basic_of(machine)->displays[DISPLAY_PROMPT].length = 0;
    return VM_NEXT;
}

BASIC_SERVICE(inchk) {
    return give_number(machine, arguments, basic_of(machine)->session.entry_state);
}

BASIC_SERVICE(inget) {
    REAL(0) = basic_of(machine)->session.entry;
    return VM_NEXT;
}

static bool parse_answer(const char *at, float *value) {
    const bool yes = words_take(&at, "yes") || words_take(&at, "y") || words_take(&at, "on");
    *value = yes ? 1 : 0;
    return (yes || words_take(&at, "no") || words_take(&at, "n") || words_take(&at, "off")) &&
           words_ended(at);
}

const char *basic_enter(vm *machine, const char *value) {
    basic_session *const session = &basic_of(machine)->session;
    const uint32_t mode = session->entry_state & ASKS;
    float number = session->entry;
    if (mode == 0) {
        return "the BASIC program is not asking for a value";
    }
    const uint32_t key = words_take(&value, "shift")   ? KEY_SHIFT
                         : words_take(&value, "setpt") ? KEY_SETPOINT
                                                       : KEY_ENTER;
    const bool read = words_ended(value) || basic_parse(vm_text_of(value), &number) ||
                      (mode == ASKS_LOGIC && parse_answer(value, &number));
    if (!read || !can_show(mode, number)) {
        return mode == ASKS_LOGIC     ? "the answer is yes or no"
               : mode == ASKS_INTEGER ? "the value is a whole number from 0 to 9999"
                                      : "the value is a number from -999999 to 999999";
    }
    session->entry = number;
    session->entry_state = (uint8_t)(mode | key);
    return NULL;
}
