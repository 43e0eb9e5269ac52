/* Assembles the terminal's programs, and puts them into the running instrument. */
#include "cli/basic/terminal.h"
#include "loader/revise.h"

#include <string.h>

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

inputs programs_gather(terminal *self, const char *immediate, const char *logic) {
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

const detent_image *programs_assemble(terminal *self, diagnostics *log, const char *immediate,
                                      const char *logic) {
    const inputs all = programs_gather(self, immediate, logic);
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
    const detent_image *const image = programs_assemble(job->self, &log, job->immediate, "");
    const size_t size = detent_controller_size(image);
    job->status = image == NULL ? DETENT_BAD_SOURCE
                                : vm_revise(job->self->unit.controller, image,
                                            arena_allocate(&job->memory, size, 1), size);
}

bool programs_revise(terminal *self, const char *immediate) {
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
