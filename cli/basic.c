/* `detent basic`: sets the instrument up, and then takes lines until the user leaves. */
#include "cli/basic/terminal.h"
#include "cli/messages.h"
#include "cli/options.h"
#include "cli/run/signals.h"
#include "cli/words.h"
#include "support/literals.h"

#include <string.h>

static bool is_in(const detent_source *file, const char *language) {
    return source_language(file) != NULL && strcmp(source_language(file), language) == 0;
}

/* They are first checked as `run` would, since the terminal lets one program replace another. */
static bool take_inputs(terminal *self, invocation *call, const inputs *given) {
    detent_source image;
    if (given->files.count > 0 && !inputs_assemble(&call->log, given, &image)) {
        return false;
    }
    self->others.bindings = given->bindings;
    self->program = ARENA_NEW(call->memory, listing, 1);
    FOR_EACH (const detent_source, file, given->files) {
        if (!is_in(file, "bas") && !is_in(file, "v4") && !is_in(file, "rcp")) {
            report_error(&call->log, (location){.file = file->name},
                         "the terminal takes a Multipro's sources: .bas, .v4 and .rcp");
            return false;
        }
        if (is_in(file, "bas")) {
            self->program = listing_read(self, file);
        } else {
            VECTOR_PUSH(call->memory, self->others.files, *file);
        }
    }
    return self->program != NULL;
}

static exit_status do_actions(const terminal *self, const invocation *call) {
    FOR_EACH (const given_option, given, call->options) {
        const char *const refusal =
            given->id == OPTION_DO ? instrument_act(&self->unit, given->value) : NULL;
        if (refusal != NULL) {
            print_error(arena_format(call->memory, "--do %s: %s", given->value, refusal));
            return STATUS_USAGE;
        }
    }
    return STATUS_OK;
}

static void obey(terminal *self, const typed_line *typed) {
    const char *line = copy_trimmed(self->log.memory, typed->text, typed->length);
    const bool is_for_all = *line == '@';
    line = skip_blanks(line + (is_for_all ? 1 : 0));
    if (*line == '\0') {
        return;
    }
    if (!is_for_all && machine_is(self, "asleep")) {
        fputs("The instrument is asleep: @AWAKE 1 wakes it\n", stderr);
        return;
    }
    self->owes_prompt = true;
    if (typed->overflowed) {
        say(self, "SYNTAX: a line holds at most %d characters", LONGEST_TYPED_LINE);
    } else {
        (self->logic.is_open ? pedit_obey : basic_obey)(self, line);
    }
}

static void take_turn(void *context) {
    terminal *const self = context;
    if (machine_runs_basic(self)) {
        typing_serve_program(self);
        self->owes_prompt = true;
        return;
    }
    if ((self->owes_prompt || self->line_is_open) && self->draft.length == 0) {
        say(self, self->logic.is_open ? "PEDIT" : "Ok");
    }
    self->owes_prompt = false;
    const typing outcome = flush_output() == 0 ? typing_read(self) : TYPING_ENDED;
    if (outcome == TYPING_DISTURBED) {
        return;
    }
    const typed_line typed = self->draft;
    self->draft = (typed_line){0};
    self->is_leaving |= outcome == TYPING_ENDED;
    self->owes_prompt = outcome == TYPING_CANCELLED;
    if (outcome == TYPING_DONE) {
        obey(self, &typed);
        machine_catch_up(self);
        self->owes_prompt &= self->draft.length == 0;
    }
}

static void keep_all(void *context) {
    terminal *const self = context;
    self->has_failed |= !keep_program(self);
    self->has_failed |= !keep_logic(self);
}

typedef struct chore {
    terminal *self;
    void (*work)(void *context);
    bool finished;
} chore;

static void do_chore(void *context) {
    chore *const job = context;
    job->finished = arena_run(job->self->log.memory, job->work, job->self);
}

/* The work may also use the lasting arena, so it runs under both. */
static void run_in_scratch(terminal *self, void (*work)(void *context)) {
    arena scratch = {0};
    chore job = {self, work, false};
    self->log = (diagnostics){.memory = &scratch, .report = print_diagnostic, .context = stderr};
    if (!arena_run(self->memory, do_chore, &job) || !job.finished) {
        report_no_memory(&self->log);
        self->is_leaving = self->has_failed = true;
    }
    arena_free(&scratch);
    self->log.memory = NULL;
}

static exit_status converse(void *context) {
    terminal *const self = context;
    editor_open(self);
    if (self->keys.is_terminal) {
        fputs("Multipro BASIC on Detent " DETENT_VERSION ". HELP lists the commands.\r\n", stdout);
    }
    self->owes_prompt = true;
    while (!self->is_leaving) {
        run_in_scratch(self, take_turn);
    }
    return STATUS_OK;
}

typedef struct opening {
    terminal *self;
    invocation *call;
} opening;

static exit_status open_terminal(void *context) {
    const opening *const job = context;
    inputs given;
    const exit_status status = inputs_gather(job->call, &given);
    if (status != STATUS_OK) {
        return status;
    }
    return take_inputs(job->self, job->call, &given) && machine_open(job->self)
               ? do_actions(job->self, job->call)
               : STATUS_FAILED;
}

static void print_error_only(void *stream, const detent_diagnostic *diagnostic) {
    if (diagnostic->severity == DETENT_ERROR) {
        print_diagnostic(stream, diagnostic);
    }
}

static exit_status basic(invocation *call) {
    static char output[1 << 16]; /* what the instrument prints waits here while a line is edited */
    terminal *const self = ARENA_NEW(call->memory, terminal, 1);
    setvbuf(stdout, output, _IOFBF, sizeof output);
    self->memory = call->memory;
    self->log =
        (diagnostics){.memory = call->memory, .report = print_error_only, .context = stderr};
    exit_status status = command_attempt(call, open_terminal, &(opening){self, call});
    if (status == STATUS_OK) {
        keyboard_open(&self->keys);
        if (self->is_live) {
            signals_refuse_suspension();
        }
        status = command_attempt(call, converse, self);
        editor_close(self);
        keyboard_close(&self->keys);
        run_in_scratch(self, keep_all);
    }
    machine_close(self);
    return self->has_failed ? STATUS_FAILED : status;
}

const command basic_command = {
    .name = "basic",
    .operands = "[INPUT...]",
    .summary = "open a Multipro's BASIC terminal",
    .details =
        "Takes numbered lines, statements and commands, such as LIST, RUN and PEDIT. Logic\n"
        "programs and recipes among the inputs are in the same instrument, which follows the\n"
        "wall clock. Nothing starts by itself. Ctrl-D leaves.",
    .options = TAKES(OPTION_DO) | TAKES(OPTION_IO) | TAKES(OPTION_LANG),
    .perform = basic,
};
