/* Writes programs to files: when asked, and before work that was never saved is dropped. */
#include "cli/basic/terminal.h"
#include "cli/folders.h"
#include "cli/messages.h"
#include "support/files.h"
#include "support/literals.h"

#include <string.h>
#include <strings.h>
#include <sys/stat.h>

/* A file may begin with NEW, but a line that is now before it would make it an error. */
static bool has_new(const char *notes) {
    for (const char *at = notes; *at != '\0'; at += strcspn(at, "\n") + 1) {
        if (strncasecmp(at + strspn(at, " \t@"), "NEW", 3) == 0) {
            return true;
        }
    }
    return false;
}

static const char *file_text(const terminal *self) {
    arena *const memory = self->log.memory;
    const listing *const program = self->program;
    buffer head = {0};
    buffer text = {0};
    buffer_append(memory, &head, "", 0);
    buffer_append(memory, &text, "", 0);
    for (uint32_t number = 1; number <= LINE_NUMBERS; number++) {
        const char *const notes = program->notes[number];
        if (notes != NULL) {
            buffer_format(memory, has_new(notes) ? &head : &text, "%s", notes);
        }
        if (number < LINE_NUMBERS && program->lines[number] != NULL) {
            buffer_format(memory, &text, "%u%s\n", number, program->lines[number]);
        }
    }
    return arena_format(memory, "%s%s", head.items, text.items);
}

static bool exists(const char *path) {
    struct stat facts;
    return lstat(path, &facts) == 0;
}

static bool write_file(terminal *self, const char *path, const char *text) {
    flush_output();
    return file_replace(&self->log, path, text, strlen(text));
}

void keep_in_file(terminal *self, const char *path) {
    const bool is_logic = has_extension(path, ".v4");
    const char **const own = is_logic ? &self->logic.path : &self->program->path;
    const char *const text = is_logic ? pedit_programs(self) : file_text(self);
    path = path[0] != '\0' ? path : *own;
    if (path == NULL) {
        say(self, "The program has no file yet: SAVE \"NAME.bas\"");
    } else if (exists(path) && (*own == NULL || !is_same_file(path, *own))) {
        say(self, "%s holds something else, so it is not overwritten", path);
    } else if (text[0] == '\0') {
        say(self, is_logic ? "PEDIT has saved no program" : "There is no program to save");
    } else if (write_file(self, path, text)) {
        *own = arena_format(self->memory, "%s", path);
        *(is_logic ? &self->logic.has_unsaved_programs : &self->program->is_unsaved) = false;
        say(self, "Saved in %s", path);
    }
}

/* The name is no source's, so that a folder still assembles. What came through a pipe is still
 * wherever it came from. */
static bool rescue(terminal *self, const char *what, const char *extension, const char *text) {
    const char *path = NULL;
    flush_output();
    if (text[0] == '\0' || !self->keys.is_terminal) {
        if (text[0] != '\0') {
            fprintf(stderr, "detent: warning: the changes to the %s were not saved\n", what);
        }
        return true;
    }
    for (uint32_t number = 1; path == NULL || exists(path); number++) {
        path = arena_format(self->log.memory, "unsaved-%u.%s.bak", number, extension);
    }
    if (write_file(self, path, text)) {
        fprintf(stderr, "The unsaved %s is kept in %s\n", what, path);
        return true;
    }
    fprintf(stderr, "The unsaved %s is:\n%s", what, text);
    return false;
}

bool keep_program(terminal *self) {
    return !self->program->is_unsaved || rescue(self, "program", "bas", file_text(self));
}

bool keep_logic(terminal *self) {
    const logic_editor *const editor = &self->logic;
    const char *const steps = editor->has_unstored_steps ? pedit_steps(self) : "";
    return rescue(self, "logic", "v4",
                  arena_format(self->log.memory, "%s%s%s",
                               editor->has_unsaved_programs ? pedit_programs(self) : "",
                               steps[0] != '\0' ? "CLR\n" : "", steps));
}
