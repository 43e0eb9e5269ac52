/* Where keys go: into a command, or to a running program. A key waits until one of them wants it,
 * so that what is typed ahead, or piped in, is not lost. */
#include "cli/basic/terminal.h"
#include "cli/messages.h"

#include <string.h>

/* The rest of an arrow key's sequence follows its Esc within this time. */
enum { SEQUENCE_MS = 50 };

static void echo(const terminal *self, const char *text, size_t length) {
    if (self->keys.echo != NULL) {
        fwrite(text, 1, length, self->keys.echo);
        fflush(self->keys.echo);
    }
}

/* ---- Plain lines ---- */

static void rub_out(const terminal *self, typed_line *line) {
    if (line->length > 0) {
        while (--line->length > 0 && ((uint8_t)line->text[line->length] & 0xC0) == 0x80) {
        }
        echo(self, "\b \b", 3);
    }
}

/* Passes over the rest of a sequence, such as an arrow key's. */
static void skip_sequence(keyboard *keys) {
    uint32_t length = 0;
    if (keys->count > 0 && (keys->bytes[0] == '[' || keys->bytes[0] == 'O')) {
        for (length = 1; length < keys->count && keys->bytes[length++] < '@';) {
        }
    }
    keyboard_drop(keys, length);
}

/* Returns whether the key ends the line. */
static bool add_key(terminal *self, typed_line *line, int key) {
    if (key == '\r') {
        echo(self, "\r\n", 2);
    } else if (key == '\b' || key == KEY_RUB_OUT) {
        rub_out(self, line);
    } else if (key == CONTROL('U')) {
        while (line->length > 0) {
            rub_out(self, line);
        }
    } else if (key == KEY_ESCAPE) {
        skip_sequence(&self->keys);
    } else if (line->length == LONGEST_TYPED_LINE) {
        line->overflowed = true;
    } else if (key >= ' ' || key == '\t') {
        line->text[line->length] = (char)key;
        echo(self, line->text + line->length++, 1);
    }
    line->text[line->length] = '\0';
    return key == '\r';
}

static typing read_plainly(terminal *self) {
    typed_line *const line = &self->draft;
    echo(self, line->text, line->length);
    for (int key = 0;;) {
        const typing outcome = typing_next_key(self, &key);
        if (outcome != TYPING_GOES_ON) {
            echo(self, "\r\n", line->length > 0 ? 2 : 0);
            const bool lacks_ending = outcome == TYPING_ENDED && line->length > 0;
            return lacks_ending && !keyboard_is_dismissed() ? TYPING_DONE : outcome;
        }
        if (key == CONTROL('D') && line->length == 0) {
            return TYPING_ENDED;
        }
        if (add_key(self, line, key)) {
            return TYPING_DONE;
        }
    }
}

/* ---- Commands ---- */

static bool is_lone_escape(keyboard *keys, int key) {
    if (key == KEY_ESCAPE && keys->count == 0) {
        keyboard_wait(keys, SEQUENCE_MS);
    }
    return key == KEY_ESCAPE && (keys->count == 0 || keys->bytes[0] == KEY_ESCAPE);
}

typing typing_next_key(terminal *self, int *key) {
    for (;; machine_wait(self)) {
        if (keyboard_is_dismissed() || keyboard_was_interrupted()) {
            self->is_leaving = true;
            self->draft.length = 0;
            return TYPING_ENDED;
        }
        if (self->has_news || machine_runs_basic(self)) {
            return TYPING_DISTURBED;
        }
        *key = keyboard_take(&self->keys);
        if (*key == CONTROL('C') || is_lone_escape(&self->keys, *key)) {
            return TYPING_CANCELLED;
        }
        if (*key >= 0 || self->keys.ended) {
            return *key >= 0 ? TYPING_GOES_ON : TYPING_ENDED;
        }
    }
}

typing typing_read(terminal *self) {
    self->has_news = false;
    return self->editor != NULL ? editor_read(self) : read_plainly(self);
}

void typing_offer(terminal *self, const char *text) {
    if (self->keys.is_terminal) {
        snprintf(self->draft.text, sizeof self->draft.text, "%s", text);
        self->draft.length = (uint32_t)strlen(self->draft.text);
    } else {
        say(self, "%s", text);
    }
}

/* ---- A running program ---- */

/* How many of the waiting keys there are up to and including a break; 0 if there is none. */
static uint32_t count_to_break(const terminal *self) {
    const keyboard *const keys = &self->keys;
    const bool break_on = !machine_is(self, "break_off");
    for (uint32_t i = 0; i < keys->count; i++) {
        if ((keys->bytes[i] == CONTROL('C') && break_on) ||
            (keys->bytes[i] == CONTROL('\\') && keys->is_terminal)) {
            return i + 1;
        }
    }
    return 0;
}

static void deliver(const terminal *self, const void *bytes, size_t count) {
    detent_deliver(self->unit.controller, self->console, bytes, count);
}

static void serve_input(terminal *self) {
    typed_line *const line = &self->answer;
    bool whole = false;
    for (int key = 0; !whole && (key = keyboard_take(&self->keys)) >= 0;) {
        whole = add_key(self, line, key);
    }
    if (whole || (self->keys.ended && line->length > 0)) {
        deliver(self, line->text, line->length < UINT8_MAX ? line->length : UINT8_MAX);
        deliver(self, "\r", 1);
        line->length = 0;
        self->line_is_open &= self->keys.echo == NULL;
    } else if (self->keys.ended) {
        instrument_act(&self->unit, "stop basic");
    }
}

/* Bytes go as they are, since they may be a packet. */
static void serve_key(terminal *self) {
    keyboard *const keys = &self->keys;
    if (keys->count > 0 && !(keys->after_return && keys->bytes[0] == '\n')) {
        deliver(self, keys->bytes, 1);
    }
    keys->after_return &= keys->count == 0;
    keyboard_drop(keys, keys->count > 0 ? 1 : 0);
}

void typing_serve_program(terminal *self) {
    self->answer.length = 0;
    for (; machine_runs_basic(self); machine_wait(self)) {
        const uint32_t to_break = count_to_break(self);
        self->is_leaving |= keyboard_is_dismissed() || flush_output() != 0;
        if (self->is_leaving || to_break > 0 || keyboard_was_interrupted()) {
            keyboard_drop(&self->keys, to_break);
            instrument_act(&self->unit, "stop basic");
            return;
        }
        if (machine_is(self, "wants_line")) {
            serve_input(self);
        } else if (machine_is(self, "wants_key")) {
            serve_key(self);
        } else if (self->keys.is_terminal && self->keys.count == KEYBOARD_BYTES) {
            keyboard_drop(&self->keys, KEYBOARD_BYTES); /* or no break could get in */
        }
    }
}
