/* The table of the debugger's commands, and the help that it gives. */
#include "cli/debug/debugger.h"

#include "support/names.h"

#include <string.h>

static void command_help(debugger *self);

static void command_quit(debugger *self) {
    self->quitting = take_end(&self->line);
}

static const struct debug_command {
    const char *name;
    const char *brief; /* or "" */
    const char *operands;
    const char *help;
    void (*perform)(debugger *self);
} commands[] = {
    {"break", "b", "PLACE [if TEST]", "stop at a place", command_break},
    {"watch", "", "TAG [OP VALUE]", "stop when the tag changes, or the test turns true",
     command_watch},
    {"breaks", "", "", "list the breakpoints and watchpoints", command_breaks},
    {"delete", "d", "[NUMBER]", "remove one of them, or all", command_delete},
    {"continue", "c", "", "go on to the next stop", command_continue},
    {"step", "s", "[COUNT]", "go to the task's next line", command_step},
    {"next", "n", "[COUNT]", "the same, passing over calls", command_next},
    {"finish", "", "", "go on until this call returns", command_finish},
    {"run", "", "DURATION", "let time pass, up to the next stop", command_run},
    {"reverse-continue", "rc", "", "go back to the last stop", command_reverse_continue},
    {"reverse-step", "back", "[COUNT]", "go back to the task's last line", command_reverse_step},
    {"reverse-next", "rn", "[COUNT]", "the same, passing over calls", command_reverse_next},
    {"rewind", "", "DURATION", "go back in time, as far as the last stop", command_rewind},
    {"why", "", "TAG", "go back to where the tag last changed", command_why},
    {"goto", "", "TIME", "go straight to a time", command_goto},
    {"where", "", "", "show the time and the next line", command_where},
    {"list", "l", "[[FILE:]LINE]", "show the source around a line", command_list},
    {"print", "p", "TAG...", "show values", command_print},
    {"tags", "", "[TEXT]", "show the tags whose names hold the text", command_tags},
    {"tasks", "", "", "show where each task is", command_tasks},
    {"task", "", "NAME", "choose the task to step", command_task},
    {"stack", "bt", "[TASK]", "show the calls that a task is inside", command_stack},
    {"set", "", "TAG VALUE", "write a tag", command_set},
    {"force", "", "TAG VALUE", "pin a tag", command_force},
    {"release", "", "TAG", "let it go", command_release},
    {"do", "", "ACTION...", "act as an operator", command_do},
    {"send", "", "PORT BYTES", "deliver bytes to a port", command_send},
    {"help", "h", "", "show this list", command_help},
    {"quit", "q", "", "leave", command_quit},
};

static const char *form_of(debugger *self, const struct debug_command *row) {
    return arena_format(&self->scratch, "%s%s%s", row->name, row->operands[0] != '\0' ? " " : "",
                        row->operands);
}

static void command_help(debugger *self) {
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        tell(self, "  %-24s %-5s %s", form_of(self, &commands[i]), commands[i].brief,
             commands[i].help);
    }
    tell(self, "A PLACE is [FILE:]LINE, step NUMBER [in PROGRAM], in PROGRAM, state [TASK] NAME,");
    tell(self, "alarm [NUMBER] or fault. A TEST is TAG OP VALUE, as in scripts. A TIME is 3:00:00");
    tell(self, "or 3h from the start, 2026-03-12T03:00:00 by the calendar, start or end.");
}

static void perform(void *context) {
    debugger *const self = context;
    self->line.at = copy_trimmed(&self->scratch, self->line.at, strlen(self->line.at));
    suggestion hint = {0};
    if (*self->line.at == '\0' || *self->line.at == '#' ||
        !take_word(&self->line, "a command", &hint.wanted)) {
        return;
    }
    repeats_open(&self->scratch, &self->seen);
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (names_equal(commands[i].name, hint.wanted) ||
            names_equal(commands[i].brief, hint.wanted)) {
            self->line.form = form_of(self, &commands[i]);
            commands[i].perform(self);
            return;
        }
        suggestion_offer(&hint, commands[i].name);
    }
    words_fail(&self->line, "unknown command '%s'%s", hint.wanted,
               hint.nearest != NULL ? suggestion_text(&self->scratch, &hint) : "; try 'help'");
}

const char *debugger_perform(debugger *self, const char *line) {
    arena_free(&self->scratch);
    self->line = (words){.memory = &self->scratch, .at = line};
    if (!arena_run(&self->scratch, perform, self)) {
        self->quitting = true; /* it may have been anywhere */
        return detent_status_message(DETENT_NO_MEMORY);
    }
    return self->line.problem;
}
