/* The instrument behind the terminal: its clock, what it prints, and changing its programs. */
#include "cli/basic/terminal.h"
#include "cli/messages.h"
#include "io_bridge/host/system.h"
#include "loader/revise.h"

#include <string.h>

enum { LONGEST_WAIT_MS = 100, LIVE_SLICE_US = 5000 };

/* ---- Output ---- */

static void end_line(terminal *self) {
    fputs(self->line_is_open ? "\r\n" : "", stdout);
    self->line_is_open = false;
}

static void say_line(terminal *self, const char *lead, const char *text) {
    if (machine_is(self, "asleep")) {
        return;
    }
    end_line(self);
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
static void hear(void *context, const detent_event *event) {
    terminal *const self = context;
    if (event->kind == DETENT_EVENT_TRANSMIT && (uint32_t)event->code == self->console) {
        fwrite(event->text, 1, event->length, stdout);
        self->line_is_open = event->length > 0 && event->text[event->length - 1] != '\n';
        self->has_news = true;
    } else if (event->kind == DETENT_EVENT_ALARM && event->code != self->last_alarm) {
        end_line(self);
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

/* ---- Tags ---- */

static detent_value read_tag(const detent_controller *controller, const char *name) {
    detent_tag tag;
    detent_value value = {.text = ""};
    if (detent_find_tag(detent_image_of(controller), name, &tag) == DETENT_OK) {
        detent_read(controller, tag, &value);
    }
    return value;
}

detent_value machine_ask(const detent_controller *controller, const char *name) {
    char whole[48];
    snprintf(whole, sizeof whole, "BASIC.terminal.%s", name);
    return read_tag(controller, whole);
}

bool machine_is(const terminal *self, const char *flag) {
    return machine_ask(self->unit.controller, flag).integer != 0;
}

bool machine_runs_basic(const terminal *self) {
    static const char running[] = "running";
    const detent_value state = read_tag(self->unit.controller, "BASIC.state");
    return state.length == strlen(running) && memcmp(state.text, running, state.length) == 0;
}

/* ---- Time ---- */

void machine_catch_up(terminal *self) {
    if (self->is_live) {
        detent_plant_run(self->unit.plant, detent_now(self->unit.controller) + LIVE_SLICE_US);
        return;
    }
    const detent_time now = system_monotonic() - self->clock_start;
    if (now - detent_now(self->unit.controller) > DETENT_SECOND) { /* never in a burst */
        detent_skip_until(self->unit.controller, now - 1);
    }
    detent_bridge_run_until(self->unit.bridge, now);
}

void machine_wait(terminal *self) {
    const detent_time left =
        detent_bridge_next_due(self->unit.bridge) - detent_now(self->unit.controller);
    const detent_time milliseconds = (left > 0 ? left : 0) / 1000 + 1;
    const int patience = milliseconds < LONGEST_WAIT_MS ? (int)milliseconds : LONGEST_WAIT_MS;
    keyboard_wait(&self->keys, self->is_live ? 0 : patience);
    machine_catch_up(self);
}

/* ---- Programs ---- */

/* Each line stands on the line of its number, so that messages name it. */
static const char *program_text(const terminal *self, const char *immediate) {
    arena *const memory = self->log.memory;
    buffer text = {0};
    for (uint32_t number = 1; number < LINE_NUMBERS; number++) {
        if (self->program->lines[number] != NULL) {
            buffer_format(memory, &text, "%u%s", number, self->program->lines[number]);
        }
        buffer_append(memory, &text, "\n", 1);
    }
    buffer_format(memory, &text, "%s\n", immediate);
    return text.items;
}

static inputs gather(terminal *self, const char *immediate, const char *logic) {
    arena *const memory = self->log.memory;
    const char *const stored = arena_format(memory, "%s%s", pedit_programs(self), logic);
    const char *const program = program_text(self, immediate);
    inputs all = {.build = {.terminal = true}, .bindings = self->others.bindings};
    FOR_EACH (const detent_source, file, self->others.files) {
        VECTOR_PUSH(memory, all.files, *file);
    }
    if (stored[0] != '\0') {
        VECTOR_PUSH(memory, all.files, (detent_source){"PEDIT", stored, strlen(stored), "v4"});
    }
    VECTOR_PUSH(memory, all.files, (detent_source){"program", program, strlen(program), "bas"});
    return all;
}

const detent_image *machine_assemble(terminal *self, diagnostics *log, const char *immediate,
                                     const char *logic) {
    const inputs all = gather(self, immediate, logic);
    return inputs_open(log, &all);
}

/* A warning here is mostly of a line that has yet to be typed. */
static void say_error(void *context, const detent_diagnostic *mistake) {
    static const char mismatch[] = "type mismatch: ";
    detent_diagnostic shown = *mistake;
    const bool is_mismatch = strncmp(shown.message, mismatch, strlen(mismatch)) == 0;
    shown.message += is_mismatch ? strlen(mismatch) : 0;
    if (shown.severity == DETENT_ERROR) {
        say_mistake(context, is_mismatch ? "TYPE MISMATCH" : "SYNTAX", &shown);
    }
}

typedef struct revising {
    terminal *self;
    const char *immediate;
    arena memory;
    detent_status status;
} revising;

static void revise(void *context) {
    revising *const job = context;
    diagnostics log = {.memory = &job->memory, .report = say_error, .context = job->self};
    const detent_image *const image = machine_assemble(job->self, &log, job->immediate, "");
    const size_t size = detent_controller_size(image);
    job->status = image == NULL ? DETENT_BAD_SOURCE
                                : vm_revise(job->self->unit.controller, image,
                                            arena_allocate(&job->memory, size, 1), size);
}

bool machine_revise(terminal *self, const char *immediate) {
    revising job = {self, immediate, .status = DETENT_NO_MEMORY};
    arena_run(&job.memory, revise, &job);
    arena_free(job.status == DETENT_OK ? &self->revision : &job.memory);
    if (job.status == DETENT_OK) {
        self->revision = job.memory;
        self->unit.image = detent_image_of(self->unit.controller);
    } else if (job.status == DETENT_REFUSED) {
        say(self, "A running program would lose its place: stop it first");
    } else if (job.status != DETENT_BAD_SOURCE) {
        say(self, "OUT OF MEMORY");
    }
    return job.status == DETENT_OK;
}

bool machine_open(terminal *self) {
    const inputs all = gather(self, "", "");
    if (!instrument_open(&self->log, &all, &self->unit)) {
        return false;
    }
    detent_find_port(self->unit.image, "console", &self->console);
    detent_bridge_listen(self->unit.bridge, hear, self);
    detent_set_calendar(self->unit.controller, system_calendar());
    self->clock_start = system_monotonic();
    self->is_live = instrument_describe(&self->unit).realtime;
    const detent_host_options host = {
        .size = sizeof host, .realtime = true, .report = print_diagnostic, .context = stderr};
    return !self->is_live || detent_plant_start(self->unit.plant, &host) == DETENT_OK;
}

void machine_close(terminal *self) {
    end_line(self);
    instrument_close(&self->unit); /* which leaves real outputs safe */
    arena_free(&self->revision);
}
