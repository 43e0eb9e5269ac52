/* Reads standard input without ever blocking the instrument, and keeps the terminal's modes. */
#include "cli/basic/keyboard.h"

#include "cli/run/signals.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

static volatile sig_atomic_t interrupted;
static volatile sig_atomic_t dismissed;

static void note_signal(int number) {
    if (number == SIGINT) {
        interrupted = 1;
    } else {
        dismissed = 1;
    }
}

bool keyboard_was_interrupted(void) {
    const bool was = interrupted != 0;
    if (was) {
        interrupted = 0;
    }
    return was;
}

bool keyboard_is_dismissed(void) {
    return dismissed != 0;
}

void keyboard_make_raw(const keyboard *self) {
    struct termios raw = self->usual;
    raw.c_iflag &= ~(tcflag_t)(ICRNL | INLCR | IXON);
    raw.c_lflag &= ~(tcflag_t)(ICANON | ECHO | ISIG | IEXTEN);
    raw.c_cc[VMIN] = 1;
    raw.c_cc[VTIME] = 0;
    if (self->is_terminal) {
        tcsetattr(STDIN_FILENO, TCSANOW, &raw);
    }
}

void keyboard_open(keyboard *self) {
    signals_send_to(SIGINT, note_signal);
    signals_send_to(SIGTERM, note_signal);
    signals_send_to(SIGHUP, note_signal);
    signals_send_to(SIGALRM, note_signal);
    signals_send_rare_to(note_signal);
    self->is_terminal = tcgetattr(STDIN_FILENO, &self->usual) == 0;
    if (self->is_terminal) {
        self->echo = fdopen(dup(isatty(STDOUT_FILENO) ? STDOUT_FILENO : STDERR_FILENO), "w");
    }
    keyboard_make_raw(self);
}

void keyboard_close(keyboard *self) {
    if (self->echo != NULL) {
        fclose(self->echo);
    }
    if (self->is_terminal) {
        tcsetattr(STDIN_FILENO, TCSANOW, &self->usual);
    }
}

void keyboard_wait(keyboard *self, int milliseconds) {
    const size_t room = sizeof self->bytes - self->count;
    struct pollfd input = {.fd = self->ended || room == 0 ? -1 : STDIN_FILENO, .events = POLLIN};
    if (poll(&input, 1, milliseconds) <= 0) {
        return;
    }
    const ssize_t count = read(STDIN_FILENO, self->bytes + self->count, room);
    if (count > 0) {
        self->count += (uint32_t)count;
    } else if (count == 0 || (errno != EAGAIN && errno != EINTR)) {
        self->ended = true;
        dismissed |= self->is_terminal; /* a raw terminal ends only by hanging up */
    }
}

void keyboard_drop(keyboard *self, uint32_t count) {
    self->count -= count;
    memmove(self->bytes, self->bytes + count, self->count);
}

int keyboard_take(keyboard *self) {
    while (self->count > 0) {
        const int key = self->bytes[0];
        const bool is_second_half = key == '\n' && self->after_return;
        keyboard_drop(self, 1);
        self->after_return = key == '\r';
        if (!is_second_half) {
            return key == '\n' ? '\r' : key;
        }
    }
    return -1;
}
