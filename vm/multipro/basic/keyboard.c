/* What is typed at BASIC's terminal: Ctrl-C, INPUT and INKEY$. Nothing is echoed. */
#include "vm/multipro/basic/services.h"

enum { CONTROL_C = 3, DELETE = 127 };

/* A program that calls INKEY$ at least this often is watching the keys, in microseconds. */
enum { WATCHFUL_INTERVAL = 100000 };

void basic_hear_keys(vm *machine, vm_text keys) {
    basic_state *const state = basic_of(machine);
    if (state->mode != MODE_RUNNING) {
        return;
    }
    state->wants_line = state->wants_key = false;
    if (!state->session.break_off && text_find(keys, CONTROL_C) < keys.length) {
        basic_drop(machine, BUFFER_KEYS, BASIC_BUFFER_BYTES);
        basic_interrupt(machine);
    } else {
        basic_append(machine, BUFFER_KEYS, keys);
    }
}

BASIC_SERVICE(bon) {
    (void)arguments;
    basic_of(machine)->session.break_off = false;
    return VM_NEXT;
}

BASIC_SERVICE(boff) {
    (void)arguments;
    basic_of(machine)->session.break_off = true;
    return VM_NEXT;
}

/* It gives the last key pressed. But keys that are delivered together came one by one on the wire,
 * so a program that was watching sees each. */
BASIC_SERVICE(inkey) {
    basic_state *const state = basic_of(machine);
    const vm_text keys = basic_buffered(machine, BUFFER_KEYS);
    const bool watching = vm_now(machine) - state->polled_at <= WATCHFUL_INTERVAL;
    const uint32_t missed = watching || keys.length == 0 ? 0 : keys.length - 1;
    state->polled_at = vm_now(machine);
    state->wants_key = keys.length == 0;
    state->after_return = keys.length > 0 ? keys.bytes[missed] == '\r' : state->after_return;
    give_text(machine, arguments, text_slice(keys, missed, 1));
    basic_drop(machine, BUFFER_KEYS, missed + 1);
    return VM_NEXT;
}

/* ---- INPUT ---- */

static void edit_line(vm *machine, char key) {
    basic_state *const state = basic_of(machine);
    const uint32_t length = basic_buffered(machine, BUFFER_LINE).length;
    if (key == '\r' || key == '\n') {
        state->line_is_whole = key == '\r' || !state->after_return;
    } else if (key == '\b' || key == DELETE) {
        vm_write_text(machine, program_of(machine)->buffers, BUFFER_LINE,
                      length > 0 ? length - 1 : 0, vm_text_of(""));
    } else if (length < BASIC_LONGEST_STRING && key != CONTROL_C) {
        basic_append(machine, BUFFER_LINE, (vm_text){&key, 1});
    }
    state->after_return = key == '\r';
}

/* Whether there is a line to take items from. The first item's prompt has been printed. */
static bool gather_line(vm *machine, uint32_t position) {
    basic_state *const state = basic_of(machine);
    const vm_text keys = basic_buffered(machine, BUFFER_KEYS);
    uint32_t used = 0;
    if (state->line_is_whole) {
        return true;
    }
    if ((position & INPUT_IS_FIRST) == 0 && machine->task->phase == 0) {
        basic_print(machine, vm_text_of("? "));
    }
    while (used < keys.length && !state->line_is_whole) {
        edit_line(machine, keys.bytes[used++]);
    }
    basic_drop(machine, BUFFER_KEYS, used);
    state->column = state->line_is_whole ? 0 : state->column; /* by the terminal's own echo */
    state->wants_line = !state->line_is_whole;
    return state->line_is_whole;
}

static void finish_line(vm *machine) {
    basic_of(machine)->line_is_whole = false;
    basic_drop(machine, BUFFER_LINE, BASIC_BUFFER_BYTES);
}

/* Takes what comes before a comma or a space that is not in quotation marks, and drops the marks.
 * Returns whether that leaves something for which the statement has no variable. */
static bool take_item(vm *machine, uint32_t position, phrase *item) {
    const vm_text line = basic_buffered(machine, BUFFER_LINE);
    uint32_t at = text_skip_spaces(line, 0);
    for (bool quoted = false; at < line.length; at++) {
        const char character = line.bytes[at];
        if (!quoted && (character == ',' || character == ' ')) {
            break;
        }
        quoted ^= character == '"';
        phrase_repeat(item, character, character != '"' ? 1 : 0);
    }
    at = text_skip_spaces(line, at);
    const bool last = (position & INPUT_IS_LAST) != 0;
    if (last || at == line.length) {
        finish_line(machine);
    } else {
        basic_drop(machine, BUFFER_LINE, line.bytes[at] == ',' ? at + 1 : at);
    }
    return last && at < line.length;
}

BASIC_SERVICE(input_number) {
    phrase item = BASIC_PHRASE;
    if (!gather_line(machine, arguments[1])) {
        return vm_park(machine, PHASE_WAITED, DETENT_NEVER);
    }
    /* "1,700" must not be taken for 1. */
    const vm_result result = take_item(machine, arguments[1], &item)
                                 ? basic_fail(machine, ERROR_CONVERSION, "more follows the number")
                                 : basic_convert(machine, phrase_text(&item), arguments[0]);
    if (result != VM_NEXT) {
        finish_line(machine);
    }
    return result;
}

BASIC_SERVICE(input_text) {
    phrase item = BASIC_PHRASE;
    if (!gather_line(machine, arguments[1])) {
        return vm_park(machine, PHASE_WAITED, DETENT_NEVER);
    }
    take_item(machine, arguments[1], &item);
    return give_text(machine, arguments, phrase_text(&item));
}

BASIC_SERVICE(input_line) {
    if (!gather_line(machine, INPUT_IS_FIRST)) {
        return vm_park(machine, PHASE_WAITED, DETENT_NEVER);
    }
    give_text(machine, arguments, basic_buffered(machine, BUFFER_LINE));
    finish_line(machine);
    return VM_NEXT;
}
