/* PEDIT, the editor of logic programs. The assembler reads each step, and lists it back. */
#include "cli/basic/terminal.h"
#include "support/literals.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* A step is tried out as the only one of this program. */
enum { TRIAL_PROGRAM = 1, COLUMN_WIDTH = 36 };

const char *pedit_steps(terminal *self) {
    buffer text = {0};
    for (uint32_t number = 1; number <= LOGIC_STEPS; number++) {
        if (self->logic.steps[number] != NULL) {
            buffer_format(self->log.memory, &text, "%u %s\n", number, self->logic.steps[number]);
        }
    }
    return text.count > 0 ? text.items : "";
}

const char *pedit_programs(terminal *self) {
    buffer text = {0};
    for (uint32_t number = 1; number < LOGIC_NUMBERS; number++) {
        if (self->logic.programs[number] != NULL) {
            buffer_format(self->log.memory, &text, "PROGRAM %u\n%s", number,
                          self->logic.programs[number]);
        }
    }
    return text.count > 0 ? text.items : "";
}

/* Copies a program's steps into the buffer, and returns how many there were. */
static uint32_t fetch(terminal *self, const detent_controller *controller, uint32_t program) {
    const detent_value all = machine_ask(controller, "logic");
    uint32_t count = 0;
    for (const char *at = arena_copy(self->log.memory, all.text, all.length); *at != '\0';) {
        const uint32_t owner = take_number(&at);
        const uint32_t step = take_number(&at);
        const size_t length = strcspn(at, "\n");
        if (owner == program) {
            self->logic.steps[step] = arena_copy(self->memory, at, length);
            count++;
        }
        at += length + 1;
    }
    return count;
}

/* ---- Entering a step ---- */

typedef struct trial {
    terminal *self;
    bool has_complained;
} trial;

/* The code is that of the field in which the mistake lies. DS alone has a source and no more. */
static void say_code(void *context, const detent_diagnostic *mistake) {
    static const char *const codes[] = {"SN", "OP", "DE", "SR"};
    trial *const job = context;
    const char *const end = mistake->excerpt + (mistake->column > 0 ? mistake->column - 1 : 0);
    size_t field = 0;
    for (const char *at = mistake->excerpt; at < end && field + 1 < COUNT_OF(codes);) {
        field += field == 1 && strncasecmp(at, "DS", 2) == 0 ? 2 : 1;
        at = skip_blanks(at + strcspn(at, " \t"));
    }
    if (mistake->severity == DETENT_ERROR && !job->has_complained) {
        say_mistake(job->self, codes[field], mistake);
        job->has_complained = true;
    }
}

static void enter_step(terminal *self, const char *line) {
    arena *const memory = self->log.memory;
    trial job = {self, false};
    diagnostics log = {.memory = memory, .report = say_code, .context = &job};
    const char *at = line;
    const uint32_t number = take_number(&at);
    if (number < 1 || number > LOGIC_STEPS) {
        say(self, "SN: steps run from 1 to %d", LOGIC_STEPS);
        return;
    }
    const detent_image *const image = programs_assemble(
        self, &log, "", arena_format(memory, "PROGRAM %d\n%s\n", TRIAL_PROGRAM, line));
    const size_t size = detent_controller_size(image);
    detent_controller *controller = NULL;
    if (image != NULL &&
        detent_create(image, 0, arena_allocate(memory, size, 1), size, &controller) == DETENT_OK) {
        self->logic.steps[number] = NULL;
        fetch(self, controller, TRIAL_PROGRAM);
        self->logic.has_unstored_steps = true;
        self->owes_prompt = false;
    }
}

/* ---- Commands ---- */

static const char *step_line(const terminal *self, uint32_t number) {
    const char *const step = self->logic.steps[number];
    return arena_format(self->log.memory, "%02u %s", number, step != NULL ? step : "NOP");
}

/* Data is shown in hexadecimal, and then in decimal. */
static const char *listed_step(const terminal *self, uint32_t number) {
    const char *const line = step_line(self, number);
    const char *const source = strrchr(line, ' ') + 1;
    if (!is_digit(source[source[0] == '-' ? 1 : 0])) {
        return line;
    }
    const long data = strtol(source, NULL, 10);
    return arena_format(self->log.memory, "%.*sx%04X %ld", (int)(source - line), line,
                        (unsigned)(uint16_t)data, data);
}

static void obey_list(terminal *self, const char *operands) {
    (void)operands;
    for (uint32_t number = 1; number <= LOGIC_STEPS / 2; number++) {
        say(self, "%-*s %s", COLUMN_WIDTH, listed_step(self, number),
            listed_step(self, number + LOGIC_STEPS / 2));
    }
}

static void obey_dump(terminal *self, const char *operands) {
    (void)operands;
    for (uint32_t number = 1; number <= LOGIC_STEPS; number++) {
        say(self, "%s", step_line(self, number));
    }
}

static void obey_clr(terminal *self, const char *operands) {
    (void)operands;
    memset((void *)self->logic.steps, 0, sizeof self->logic.steps);
    self->logic.has_unstored_steps = false;
}

static void obey_edit(terminal *self, const char *at) {
    const uint32_t number = take_number(&at);
    if (number < 1 || number > LOGIC_STEPS || *at != '\0') {
        say(self, "SN: steps run from 1 to %d", LOGIC_STEPS);
    } else {
        typing_offer(self, step_line(self, number));
    }
}

/* 0 after saying that it is none. */
static uint32_t program_number(terminal *self, const char *at) {
    const uint32_t number = take_number(&at);
    if (number < 1 || number >= LOGIC_NUMBERS || *at != '\0') {
        say(self, "SYNTAX: programs run from 1 to %d", LOGIC_NUMBERS - 1);
        return 0;
    }
    return number;
}

static void obey_load(terminal *self, const char *operands) {
    const uint32_t number = program_number(self, operands);
    if (number != 0) {
        obey_clr(self, "");
        if (fetch(self, self->unit.controller, number) == 0) {
            say(self, "Program %u is blank", number);
        }
    }
}

static void obey_save(terminal *self, const char *operands) {
    logic_editor *const editor = &self->logic;
    const uint32_t number = program_number(self, operands);
    const char *const old = editor->programs[number];
    if (number == 0) {
        return;
    }
    editor->programs[number] = arena_format(self->memory, "%s", pedit_steps(self));
    if (programs_revise(self, "")) {
        editor->has_unstored_steps = false;
        editor->has_unsaved_programs = true;
    } else {
        editor->programs[number] = old;
    }
}

static void obey_end(terminal *self, const char *operands) {
    (void)operands;
    self->logic.is_open = false;
}

static void obey_help(terminal *self, const char *operands);

static const terminal_command commands[] = {
    {"CLR", "", "make all 24 steps NOPs", obey_clr},
    {"DUMP", "", "list the steps in one column, as they are entered", obey_dump},
    {"EDIT", "nn", "change a step", obey_edit},
    {"END", "", "return to BASIC", obey_end},
    {"HELP", "", "show this list", obey_help},
    {"LIST", "", "list the steps in two columns", obey_list},
    {"LOAD", "nn", "fetch a program from the instrument", obey_load},
    {"SAVE", "nn", "store the steps in the instrument as that program", obey_save},
    {0},
};

static void obey_help(terminal *self, const char *operands) {
    (void)operands;
    say(self, "%-20s %s", "nn OP DE SR", "enter a step; what follows is a comment");
    command_help(self, commands);
    say(self, "Errors: SN step number, OP opcode, DE destination, SR source");
}

void pedit_obey(terminal *self, const char *line) {
    if (is_digit(*line)) {
        enter_step(self, line);
    } else if (*line != '\'' && !command_obey(self, commands, line)) {
        say(self, "SN: expected a step's number or a command; HELP lists them");
    }
}
