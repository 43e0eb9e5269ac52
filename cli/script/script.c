/* Splits a script into its statements and embedded files, and runs it. */
#include "cli/script/script.h"

#include "cli/messages.h"
#include "cli/script/statements.h"
#include "cli/tasks.h"
#include "support/files.h"
#include "support/literals.h"
#include "support/text.h"

#include <string.h>

static void print_failure(script *self, const char *message) {
    put_string(self->out, self->path);
    if (self->line != 0) {
        fprintf(self->out, ":%lu", (unsigned long)self->line);
    }
    fputs(": ", self->out);
    put_string(self->out, message);
    fputc('\n', self->out);
    self->failed = true;
}

bool script_fail(script *self, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_failure(self, arena_format_list(self->memory, format, arguments));
    va_end(arguments);
    return false;
}

static void show_tasks(script *self) {
    line_list lines = {0};
    buffer whole = {0};
    describe_tasks(self->memory, self->rig->unit.controller, &lines);
    buffer_format(self->memory, &whole, "%s", self->name);
    FOR_EACH (const char *, line, lines) {
        buffer_format(self->memory, &whole, "\n%s", *line);
    }
    if (self->tasks_shown == NULL || strcmp(self->tasks_shown, whole.items) != 0) {
        FOR_EACH (const char *, line, lines) {
            fputs("    ", self->out);
            put_string(self->out, *line);
            fputc('\n', self->out);
        }
    }
    self->tasks_shown = whole.items;
}

void script_fail_check(script *self, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_failure(self, arena_format_list(self->memory, format, arguments));
    va_end(arguments);
    show_tasks(self);
}

bool script_require(script *self, const char *problem) {
    if (problem != NULL) {
        print_failure(self, problem);
    }
    return problem == NULL;
}

static void report_errors_only(void *context, const detent_diagnostic *diagnostic) {
    script *const self = context;
    if (diagnostic->severity == DETENT_ERROR) {
        print_diagnostic(self->out, diagnostic);
        self->failed = true;
    } else if (diagnostic->file == self->path) {
        print_diagnostic(self->out, diagnostic); /* some of the script itself was not read */
    }
}

static const detent_source *find_embedded(const script *self, const char *name) {
    const uint32_t index = names_find(&self->embedded_names, name);
    return index != NAME_UNKNOWN ? &self->embedded.items[index] : NULL;
}

bool script_file(script *self, const char *name, detent_source *file) {
    const detent_source *const embedded = find_embedded(self, name);
    if (embedded != NULL) {
        *file = *embedded;
    } else if (!source_read(
                   &self->log,
                   path_in_any_case(self->memory, path_beside(self->memory, self->path, name)),
                   file)) {
        return script_fail(self, "'%s' is not embedded, and cannot be read beside the script",
                           name);
    }
    file->language = self->build->language;
    return true;
}

static source_home find_home(void *context, const char *name) {
    const script *const self = context;
    const detent_source *const file = find_embedded(self, name);
    return file != NULL
               ? (source_home){self->path, self->headings.items[file - self->embedded.items]}
               : (source_home){path_tidy(self->memory, name), 0};
}

void script_measure(script *self, detent_controller *controller) {
    if (self->counts != NULL &&
        !coverage_attach(self->counts, self->memory, controller, find_home, self)) {
        print_failure(self, detent_status_message(DETENT_NO_MEMORY));
    }
}

/* The NAME of a line `-- NAME --`, or NULL. */
static const char *embedded_name(arena *memory, const char *line) {
    if (strncmp(line, "--", 2) != 0 || !is_blank(line[2])) {
        return NULL;
    }
    const char *const rest = copy_trimmed(memory, line + 2, strlen(line + 2));
    const size_t length = strlen(rest);
    return length >= strlen("N --") && is_blank(rest[length - 3]) &&
                   strcmp(rest + length - 2, "--") == 0
               ? copy_trimmed(memory, rest, length - 2)
               : NULL;
}

/* Returns how many lines come before the first embedded file. */
static uint32_t collect_embedded(script *self, const text_file *text) {
    uint32_t statements = 0;
    const char *next = text->whole;
    for (self->line = 1; self->line <= text->line_count; self->line++) {
        const char *const line = text->lines[self->line - 1];
        const char *const name = embedded_name(self->memory, line);
        const size_t size = strlen(line) + 1;
        next += size;
        if (name != NULL) {
            if (find_embedded(self, name) != NULL) {
                script_fail(self, "'%s' is embedded twice", name);
            }
            names_set(self->memory, &self->embedded_names, name, self->embedded.count);
            VECTOR_PUSH(self->memory, self->embedded, (detent_source){.name = name, .bytes = next});
            VECTOR_PUSH(self->memory, self->headings, self->line);
        } else if (self->embedded.count > 0) {
            self->embedded.items[self->embedded.count - 1].size += size;
        } else {
            statements++;
        }
    }
    return statements;
}

static void run_lines(void *context) {
    script *const self = context;
    detent_source file;
    text_file text;
    if (!source_read(&self->log, self->path, &file) ||
        !text_decode(&self->log, self->path, file.bytes, file.size, &text)) {
        return;
    }
    const uint32_t statements = collect_embedded(self, &text);
    for (self->line = 1; self->line <= statements; self->line++) {
        const char *const line = skip_blanks(text.lines[self->line - 1]);
        if (line[0] != '\0' && line[0] != '#') {
            self->words = (words){.memory = self->memory,
                                  .at = copy_trimmed(self->memory, line, strlen(line))};
            perform_statement(self);
            script_require(self, self->words.problem);
        }
    }
    self->line = 0;
    if (!self->checked && !self->failed) {
        script_fail(self,
                    "the script checks nothing; add expect, until, always, receive or reject");
    }
}

bool script_run(const char *path, const script_options *options, FILE *out) {
    arena memory = {0};
    script self = {.path = path,
                   .build = &options->build,
                   .counts = options->counts,
                   .out = out,
                   .memory = &memory,
                   .bench.memory = &memory};
    self.log = (diagnostics){.memory = &memory, .report = report_errors_only, .context = &self};
    if (!arena_run(&memory, run_lines, &self)) {
        print_failure(&self, detent_status_message(DETENT_NO_MEMORY));
    }
    bench_clear(&self.bench);
    arena_free(&memory);
    return !self.failed;
}
