/* X10. Commands leave and arrive on port 1 as lines of text, such as `A1 ON`. */
#include "vm/common/phrase.h"
#include "vm/common/words.h"
#include "vm/icon/controller.h"

#include <string.h>

enum { X10_PORT = 0, X10_OFF = 0, X10_ON = 1, X10_ALL_OFF = 6, REPEAT = 1, ALWAYS = 2 };

static const char *const commands[] = {
    "OFF", "ON", "DIM", "BRIGHT", "ALL_LIGHTS_OFF", "ALL_LIGHTS_ON", "ALL_UNITS_OFF"};

/* Which units are lights is not known, so the commands for those change no state. */
static void note(const vm *machine, uint32_t house, uint32_t unit, uint32_t command) {
    float *const states = icon_system(machine) + SYSTEM_X10 + (size_t)house * ICON_UNITS;
    if (command == X10_OFF || command == X10_ON) {
        states[unit] = (float)command;
    } else if (command == X10_ALL_OFF) {
        memset(states, 0, ICON_UNITS * sizeof *states);
    }
}

/* Enable, Command, the house from 0, the unit from 1, Repeat time. */
ICON_SERVICE(x10) {
    const uint32_t command = REAL(1) >= 0 ? icon_integer(REAL(1)) : UINT32_MAX;
    const uint32_t house = WHOLE(2) % ICON_HOUSES;
    const uint32_t unit = (WHOLE(3) - 1) % ICON_UNITS;
    if (REAL(0) != REPEAT) {
        ((icon_beat_state *)vm_record_state(machine, ICON_BEAT, arguments[4]))->begun = false;
    }
    if (command >= VM_COUNT(commands) ||
        !(REAL(0) == ALWAYS || (REAL(0) == REPEAT && icon_take_beat(machine, arguments[4])))) {
        return VM_NEXT;
    }
    phrase text = PHRASE(24);
    phrase_add(&text, (vm_text){&"ABCDEFGHIJKLMNOP"[house], 1});
    phrase_add_digits(&text, unit + 1, 10, 1);
    phrase_add_words(&text, " ");
    phrase_add_words(&text, commands[command]);
    phrase_add_words(&text, "\r\n");
    note(machine, house, unit, command);
    vm_transmit(machine, X10_PORT, phrase_text(&text));
    return VM_NEXT;
}

static void obey(const vm *machine, const char *line) {
    const uint32_t house = (uint32_t)((*line | ('a' - 'A')) - 'a');
    uint32_t unit = 0;
    line++;
    if (house >= ICON_HOUSES || !words_take_number(&line, &unit) || unit - 1 >= ICON_UNITS) {
        return;
    }
    for (uint32_t command = 0; command < VM_COUNT(commands); command++) {
        const char *rest = line;
        if (words_take(&rest, commands[command]) && words_ended(rest)) {
            note(machine, house, unit - 1, command);
        }
    }
}

void icon_x10_hear(vm *machine, const icon_line *line) {
    char *const text = (char *)line->state->heard;
    size_t start = 0;
    for (size_t at = 0; at < line->state->count; at++) {
        if (text[at] == '\r' || text[at] == '\n') {
            text[at] = '\0';
            obey(machine, text + start);
            start = at + 1;
        }
    }
    icon_drop_heard(line, start);
}
