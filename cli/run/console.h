/* Standard input and output as the controller's `console` port. */
#ifndef CLI_RUN_CONSOLE_H
#define CLI_RUN_CONSOLE_H

#include "detent/detent.h"

typedef struct console {
    detent_controller *controller;
    bool present; /* the image has the port */
    uint32_t port;
    detent_time due; /* when console_feed next has work, or DETENT_NEVER */
    bool idle;       /* standard input is open and had nothing when last asked */
    bool patient;    /* it is a pipe whose writer has not been waited for since it last wrote */
    bool line_open;  /* the last byte written was not a newline */
    size_t next;
    size_t count;
    char input[4096];
} console;

void console_open(console *self, detent_controller *controller);

/* Delivers the next piece of standard input, if there is one. Never waits. */
void console_feed(console *self);

/* Has an idle standard input asked again. */
void console_wake(console *self);

/* Gives the writer of an idle pipe a moment, once: a simulation can outrun even `echo`. */
void console_await(console *self);

/* Whether the event is output for the console. */
bool console_takes(const console *self, const detent_event *event);
void console_write(const detent_event *event);

/* Notes where the output leaves the line, whoever writes it. */
void console_note(console *self, const detent_event *event);

/* Makes standard output stand at the start of a line. */
void console_end_line(console *self);

#endif
