/* Reads the debugger's commands: from a terminal with editing, or else as a script. */
#include "cli/debug/debugger.h"
#include "cli/messages.h"
#include "cli/run/signals.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#if HAVE_LIBEDIT
#include <editline/readline.h>
#endif

#define PROMPT "(detent) "

enum { LONGEST_COMMAND = 4096 };

static volatile sig_atomic_t interrupted;

static void note_interrupt(int number) {
    (void)number;
    interrupted = 1;
}

bool debugger_is_interrupted(void *context) {
    (void)context;
    return interrupted != 0;
}

typedef struct conversation {
    bool typed;
    unsigned long number; /* of the line */
    bool too_long;
    char line[LONGEST_COMMAND + 2];
} conversation;

#if HAVE_LIBEDIT
static bool read_edited(conversation *talk) {
    rl_catch_signals = 0; /* or it passes Ctrl-C on to the whole process group */
    char *const text = readline(PROMPT);
    if (text == NULL) {
        return false;
    }
    talk->too_long = strlen(text) > LONGEST_COMMAND;
    snprintf(talk->line, sizeof talk->line, "%s", text);
    if (text[0] != '\0') {
        add_history(text);
    }
    free(text);
    return true;
}
#endif

static bool read_line(conversation *talk) {
    talk->number++;
#if HAVE_LIBEDIT
    if (talk->typed && isatty(STDOUT_FILENO)) {
        return read_edited(talk);
    }
#endif
    fputs(talk->typed ? PROMPT : "", stdout);
    flush_output();
    size_t length = 0;
    int byte = 0;
    while ((byte = getchar()) != EOF && byte != '\n') {
        if (length <= LONGEST_COMMAND && byte != '\r') {
            talk->line[length++] = (char)byte;
        }
    }
    talk->line[length] = '\0';
    talk->too_long = length > LONGEST_COMMAND;
    return byte != EOF || length > 0;
}

/* A script's commands are shown, so that its output reads as if they had been typed. */
static bool perform(debugger *self, const conversation *talk) {
    const bool marked = strncmp(talk->line, "\xEF\xBB\xBF", 3) == 0;
    const char *const line = talk->line + (marked ? 3 : 0);
    if (!talk->typed && line[0] != '\0') {
        fputs(PROMPT, stdout);
        put_string(stdout, line);
        putchar('\n');
    }
    interrupted = 0;
    const char *const problem = talk->too_long ? "the line is longer than the limit of 4096 bytes"
                                               : debugger_perform(self, line);
    console_end_line(&self->terminal);
    flush_output();
    if (problem != NULL) {
        const detent_diagnostic error = {.file = talk->typed ? "" : "standard input",
                                         .line = talk->typed ? 0 : (uint32_t)talk->number,
                                         .message = problem,
                                         .excerpt = ""};
        print_diagnostic(stderr, &error);
    }
    return problem == NULL || talk->typed;
}

bool debugger_converse(debugger *self) {
    conversation talk = {.typed = isatty(STDIN_FILENO)};
    if (talk.typed) {
        signals_send_to(SIGINT, note_interrupt);
    }
    bool sound = true;
    while (!self->quitting && flush_output() == 0) {
        interrupted = 0;
        if (read_line(&talk)) {
            sound = perform(self, &talk) && sound;
        } else {
            fputs(talk.typed ? "\n" : "", stdout);
            self->quitting = !interrupted;
        }
    }
    return sound;
}
