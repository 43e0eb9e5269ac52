/* The user's end of the terminal: its modes, the keys that wait to be taken, and signals. */
#ifndef CLI_BASIC_KEYBOARD_H
#define CLI_BASIC_KEYBOARD_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <termios.h>

#define CONTROL(letter) ((letter)&0x1F)

enum { KEY_ESCAPE = 27, KEY_RUB_OUT = 127, KEYBOARD_BYTES = 8192 };

typedef struct keyboard {
    bool is_terminal;
    bool ended;        /* no more will come than is in `bytes` */
    bool after_return; /* the last key taken was CR, so an LF is part of it */
    FILE *echo;        /* the screen, apart from standard output's buffer; or NULL */
    struct termios usual;
    uint32_t count;
    uint8_t bytes[KEYBOARD_BYTES];
} keyboard;

void keyboard_open(keyboard *self);
void keyboard_close(keyboard *self);

/* Makes every key, Ctrl-C too, arrive at once and unechoed. */
void keyboard_make_raw(const keyboard *self);

/* Waits for more keys, or a signal, for at most that long. */
void keyboard_wait(keyboard *self, int milliseconds);

void keyboard_drop(keyboard *self, uint32_t count);

/* The next key, with any line ending as CR; or -1 if there is none yet. */
int keyboard_take(keyboard *self);

/* Whether SIGINT has come since this was last asked. */
bool keyboard_was_interrupted(void);

/* Whether the process has been told to end, or has lost its terminal. */
bool keyboard_is_dismissed(void);

#endif
