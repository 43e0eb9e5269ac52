/* Writes the terminal's own lines, and what the instrument prints. */
#include "cli/basic/terminal.h"
#include "cli/messages.h"

#include <string.h>

void screen_end_line(terminal *self) {
    fputs(self->line_is_open ? "\r\n" : "", stdout);
    self->line_is_open = false;
}

static void say_line(terminal *self, const char *lead, const char *text) {
    if (machine_is(self, "asleep")) {
        return;
    }
    screen_end_line(self);
    fputs(lead, stdout);
    put_source(stdout, text, strlen(text), false);
    fputs("\r\n", stdout);
}

void say(terminal *self, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *const text = arena_format_list(self->log.memory, format, arguments);
    va_end(arguments);
    say_line(self, "", text);
}

/* The assembler calls this, and must not be left half way, so it takes no memory. */
void say_mistake(terminal *self, const char *code, const detent_diagnostic *mistake) {
    char lead[32];
    snprintf(lead, sizeof lead, "%s: ", code);
    say_line(self, lead, mistake->message);
    if (mistake->column > 0 && !machine_is(self, "asleep")) {
        say_line(self, "    ", mistake->excerpt);
        printf("    %*s^\r\n", (int)put_printable(NULL, mistake->excerpt, mistake->column - 1), "");
    }
}

/* BASIC prints its own errors. Those of the other programs have no front panel to go to. */
void screen_hear(void *context, const detent_event *event) {
    terminal *const self = context;
    if (event->kind == DETENT_EVENT_TRANSMIT && (uint32_t)event->code == self->console) {
        fwrite(event->text, 1, event->length, stdout);
        self->line_is_open = event->length > 0 && event->text[event->length - 1] != '\n';
        self->has_news = true;
    } else if (event->kind == DETENT_EVENT_ALARM && event->code != self->last_alarm) {
        screen_end_line(self);
        printf("*** ALARM %d: ", (int)event->code);
        put_printable(stdout, event->text, event->length);
        fputs("\r\n", stdout);
        self->has_news = true;
    }
    if (event->kind == DETENT_EVENT_ALARM ||
        (event->kind == DETENT_EVENT_STATE && event->code != 0)) {
        self->last_alarm = event->kind == DETENT_EVENT_ALARM ? event->code : 0;
    }
}
