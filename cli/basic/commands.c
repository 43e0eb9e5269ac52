/* What a line typed at BASIC does. Any that is no command here is the assembler's to understand. */
#include "cli/basic/terminal.h"
#include "cli/messages.h"
#include "cli/run/operator.h"
#include "support/literals.h"

#include <string.h>
#include <strings.h>

/* ---- Tables of commands ---- */

bool command_obey(terminal *self, const terminal_command *table, const char *line) {
    for (const terminal_command *row = table; row->name != NULL; row++) {
        const size_t length = strlen(row->name);
        if (strncasecmp(line, row->name, length) != 0 || is_letter(line[length])) {
            continue;
        }
        const char *const operands = skip_blanks(line + length);
        if (row->operands[0] == '\0' && operands[0] != '\0') {
            say(self, "SYNTAX: %s stands alone on its line", row->name);
        } else {
            row->obey(self, operands);
        }
        return true;
    }
    return false;
}

void command_help(terminal *self, const terminal_command *table) {
    for (const terminal_command *row = table; row->name != NULL; row++) {
        say(self, "%-20s %s", arena_format(self->log.memory, "%s %s", row->name, row->operands),
            row->help);
    }
}

/* ---- Running ---- */

static void run_immediate(terminal *self, const char *line) {
    const char *const refusal =
        programs_revise(self, line) ? instrument_act(&self->unit, "immediate basic") : NULL;
    if (refusal != NULL) {
        say(self, "%s", refusal);
    }
}

static void obey_cont(terminal *self, const char *operands) {
    (void)operands;
    if (instrument_act(&self->unit, "continue basic") != NULL) {
        say(self, "Can't continue");
    }
}

static void obey_do(terminal *self, const char *action) {
    const char *const refusal = operator_act(&self->unit, action);
    if (refusal != NULL) {
        say(self, "Refused: %s", refusal);
    }
}

/* ---- Changing the program ---- */

static bool may_change(terminal *self) {
    const bool locked = machine_is(self, "locked");
    if (locked) {
        say(self, "The program is locked: BUNLOCK lets it be changed");
    }
    return !locked;
}

/* Returns whether the line was taken without a word. */
static bool enter_line(terminal *self, const char *line) {
    const char *const rest = line + count_digits(line);
    const uint32_t number = take_number(&line);
    if (number == 0 || number == LINE_NUMBERS) {
        say(self, "SYNTAX: line numbers run from 1 to %d", LINE_NUMBERS - 1);
        return false;
    }
    const char **const slot = &self->program->lines[number];
    const char *const old = *slot;
    if (*line == '\0' && old == NULL) {
        say(self, "UNDEFINED LINE");
        return false;
    }
    if (!may_change(self)) {
        return false;
    }
    *slot = *line != '\0' ? arena_format(self->memory, "%s", rest) : NULL;
    if (!programs_revise(self, "")) {
        *slot = old;
        return false;
    }
    instrument_act(&self->unit, "reset basic");
    self->program->is_unsaved = true;
    if (*slot == NULL) {
        say(self, "Deleted %u%s", number, old);
    }
    return *slot != NULL;
}

static bool replace_program(terminal *self, listing *program) {
    listing *const old = self->program;
    if (program == NULL || !keep_program(self)) {
        return false;
    }
    self->program = program;
    if (!programs_revise(self, "")) {
        self->program = old;
        return false;
    }
    instrument_act(&self->unit, "reset basic");
    return true;
}

static void obey_new(terminal *self, const char *star) {
    if (star[0] != '\0' && strcmp(star, "*") != 0) {
        say(self, "SYNTAX: expected NEW or NEW*");
    } else if (may_change(self) && replace_program(self, ARENA_NEW(self->memory, listing, 1)) &&
               star[0] == '\0') {
        run_immediate(self, "RUN"); /* of no lines: it only clears */
    }
}

static const char *unquote(const terminal *self, const char *name) {
    const size_t length = strlen(name);
    return length >= 2 && name[0] == '"' && name[length - 1] == '"'
               ? arena_copy(self->log.memory, name + 1, length - 2)
               : name;
}

static void obey_load(terminal *self, const char *name) {
    detent_source file;
    flush_output();
    if (name[0] == '\0') {
        say(self, "SYNTAX: expected LOAD \"NAME.bas\"");
    } else if (may_change(self) && source_read(&self->log, unquote(self, name), &file)) {
        replace_program(self, listing_read(self, &file));
    }
}

static void obey_save(terminal *self, const char *name) {
    keep_in_file(self, unquote(self, name));
}

/* ---- Showing it ---- */

static void obey_list(terminal *self, const char *range) {
    const bool bracketed = *range == '(';
    const char *at = skip_blanks(range + (bracketed ? 1 : 0));
    const bool has_first = is_digit(*at);
    const uint32_t first = take_number(&at);
    uint32_t last = has_first ? first : LINE_NUMBERS;
    if (*at == '-' || *at == ',') {
        at = skip_blanks(at + 1);
        last = is_digit(*at) ? take_number(&at) : LINE_NUMBERS;
    }
    if (strcmp(at, bracketed ? ")" : "") != 0) {
        say(self, "SYNTAX: expected LIST, LIST 55 or LIST 40-80");
        return;
    }
    for (uint32_t number = first; number <= last && number < LINE_NUMBERS; number++) {
        if (self->program->lines[number] != NULL) {
            say(self, "%u%s", number, self->program->lines[number]);
        }
    }
}

static void obey_edit(terminal *self, const char *at) {
    const uint32_t number = take_number(&at);
    if (number == 0 || *at != '\0') {
        say(self, "SYNTAX: expected EDIT and a line number");
    } else if (number == LINE_NUMBERS || self->program->lines[number] == NULL) {
        say(self, "UNDEFINED LINE");
    } else if (may_change(self)) {
        typing_offer(self,
                     arena_format(self->log.memory, "%u%s", number, self->program->lines[number]));
    }
}

/* ---- The rest ---- */

static void obey_pedit(terminal *self, const char *operands) {
    (void)operands;
    self->logic.is_open = true;
}

static void obey_bye(terminal *self, const char *operands) {
    (void)operands;
    self->is_leaving = true;
}

static void obey_help(terminal *self, const char *operands);

static const terminal_command commands[] = {
    {"LIST", "[FROM][-TO]", "show the program", obey_list},
    {"EDIT", "LINE", "change a line; Esc leaves it as it was", obey_edit},
    {"CONT", "", "go on after STOP or Ctrl-C", obey_cont},
    {"NEW", "[*]", "drop the program; with * keep the variables", obey_new},
    {"PEDIT", "", "edit logic programs", obey_pedit},
    {"LOAD", "\"FILE\"", "read a program", obey_load},
    {"SAVE", "[\"FILE\"]", "write the program, or to a .v4 file those of PEDIT", obey_save},
    {"DO", "ACTION", "act as an operator: DO ack, DO start recipe 3", obey_do},
    {"HELP", "", "show this list", obey_help},
    {"BYE", "", "leave, as Ctrl-D does", obey_bye},
    {0},
};

static void obey_help(terminal *self, const char *operands) {
    (void)operands;
    say(self, "A numbered line is stored, and a number alone deletes its line.");
    say(self, "Statements without a number, such as RUN, XEQ and PRINT, are obeyed at once.");
    command_help(self, commands);
}

void basic_obey(terminal *self, const char *line) {
    if (is_digit(*line)) {
        self->owes_prompt = !enter_line(self, line);
    } else if (!command_obey(self, commands, line)) {
        run_immediate(self, line);
    }
}
