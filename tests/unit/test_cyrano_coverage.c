/* Every Cyrano command must be in a strategy that some script loads and runs. The assembler's own
 * reader finds the commands, so comments, hidden lines and rejected sources count for nothing. */
#include "assembler/cyrano/strategy.h"
#include "support/files.h"
#include "tests/unit/harness.h"

#include <glob.h>

#define FOLDER "tests/scripts/cyrano/"

typedef struct coverage {
    catalogue all;
    bool *exercised; /* for each of its commands */
} coverage;

static coverage open_coverage(void) {
    coverage self;
    cyrano_open_catalogue(test_memory(), &self.all);
    self.exercised = ARENA_NEW(test_memory(), bool, self.all.commands.count);
    return self;
}

static const command *find(const coverage *self, usage used, const char *name) {
    return name != NULL ? cyrano_find_command(test_memory(), &self->all, used, name) : NULL;
}

static void note(const coverage *self, const command *action) {
    if (action != NULL) {
        self->exercised[action - self->all.commands.items] = true;
    }
}

/* ---- Strategies ---- */

/* The reader leaves no trace of the comment commands themselves. */
static void note_comments(const coverage *self, const text_file *file) {
    form_reader lines = {test_log(), file, "//", 0};
    form_line form;
    while (form_read(&lines, &form)) {
        const command *const action = strncmp(form.head, "IF ", 3) == 0
                                          ? find(self, AS_CONDITION, form.head + 3)
                                          : find(self, AS_OPERATION, form.head);
        if (action != NULL && (action->row->how == BY_COMMENT || action->row->how == BY_HIDING)) {
            note(self, action);
        }
    }
}

/* A subroutine counts only if a chart calls it. */
static void note_strategy(const coverage *self, const strategy *whole) {
    VECTOR(routine *) reached = {0};
    FOR_EACH (routine *, chart, whole->charts) {
        VECTOR_PUSH(test_memory(), reached, *chart);
    }
    while (reached.count > 0) {
        const routine *const code = reached.items[--reached.count];
        FOR_EACH (const statement, line, code->statements) {
            const uint32_t callee = names_find(&whole->subroutine_names, line->form.head);
            note(self, line->action);
            if (line->type == STATEMENT_CALL && callee != NAME_UNKNOWN &&
                !whole->subroutines.items[callee]->visited) {
                whole->subroutines.items[callee]->visited = true;
                VECTOR_PUSH(test_memory(), reached, whole->subroutines.items[callee]);
            }
        }
    }
    FOR_EACH (symbol *, each, whole->symbols) {
        note(self, find(self, AS_EVENT, (*each)->declared->event.head));
        note(self, find(self, AS_REACTION, (*each)->declared->reaction.head));
    }
}

/* ---- Scripts ---- */

static const char *read_file(const char *path) {
    buffer bytes = {0};
    ck_assert_msg(file_read(test_log(), path, &bytes), "cannot read %s", path);
    return arena_copy(test_memory(), bytes.items, bytes.count);
}

static const text_file *decode(const char *name, const char *text, size_t size) {
    text_file *const file = ARENA_NEW(test_memory(), text_file, 1);
    ck_assert(text_decode(test_log(), name, text, size, file));
    return file;
}

/* The file that is embedded in the script, or else the one beside it. */
static const text_file *source_named(const char *script, const char *name) {
    const char *const heading = arena_format(test_memory(), "\n-- %s --\n", name);
    const char *const embedded = strstr(script, heading);
    const char *const text = embedded != NULL
                                 ? embedded + strlen(heading)
                                 : read_file(arena_format(test_memory(), FOLDER "%s", name));
    const char *const end = strstr(text, "\n-- ");
    return decode(name, text, end != NULL ? (size_t)(end - text) : strlen(text));
}

static void note_load(const coverage *self, const char *script, const char *names) {
    strategy whole = {.memory = test_memory(), .log = test_log(), .commands = self->all};
    cyrano_name_kinds(&whole);
    while (*names != '\0') {
        const size_t length = strcspn(names, " ");
        const text_file *const file =
            source_named(script, arena_copy(test_memory(), names, length));
        cyrano_read(&whole, file);
        note_comments(self, file);
        names += length + strspn(names + length, " ");
    }
    note_strategy(self, &whole);
}

static bool begins(const char *line, const char *word) {
    return strncmp(line, word, strlen(word)) == 0;
}

/* What is loaded counts once time has passed. */
static void note_script(const coverage *self, const char *script) {
    const text_file *const text = decode("script", script, strlen(script));
    const char *loaded = "";
    for (uint32_t i = 0; i < text->line_count && !begins(text->lines[i], "-- "); i++) {
        const char *const line = text->lines[i];
        if (begins(line, "load ")) {
            loaded = line + strlen("load ");
        } else if (begins(line, "run ") || begins(line, "until ") || begins(line, "always ")) {
            note_load(self, script, loaded);
            loaded = "";
        }
    }
}

static const char *list_commands(const coverage *self, bool exercised) {
    buffer list = {0};
    buffer_append(test_memory(), &list, "", 0);
    for (uint32_t i = 0; i < self->all.commands.count; i++) {
        const command *const each = &self->all.commands.items[i];
        if (self->exercised[i] == exercised) {
            buffer_format(test_memory(), &list, "%s (%s)\n", each->name, each->group->title);
        }
    }
    return list.items;
}

START_TEST(every_command_is_exercised_by_a_script) {
    const coverage self = open_coverage();
    glob_t scripts;
    ck_assert_int_eq(glob(FOLDER "*.dtest", 0, NULL, &scripts), 0);
    for (size_t i = 0; i < scripts.gl_pathc; i++) {
        note_script(&self, read_file(scripts.gl_pathv[i]));
    }
    globfree(&scripts);
    const char *const missing = list_commands(&self, false);
    ck_assert_msg(missing[0] == '\0', "no script runs:\n%.3000s", missing);
}
END_TEST

START_TEST(merely_naming_a_command_does_not_count) {
    const coverage self = open_coverage();
    note_script(&self, "# GET DAY: N\nload idle.cyr\nload main.cyr\nrun 1s\nreject bad.cyr 2\n"
                       "-- idle.cyr --\nCHART POWERUP\nGET HOURS: N\n"
                       "-- main.cyr --\nCHART POWERUP\n// GET MONTH: N\nCALL USED\n"
                       "\\\\ COMMENT\nGET MINUTES: N\n"
                       "SUBROUTINE USED\nGET YEAR: N\nSUBROUTINE UNUSED\nGET SECONDS: N\n"
                       "-- bad.cyr --\nCHART POWERUP\nSET DAY: 1, 2\n");
    ck_assert_str_eq(list_commands(&self, true),
                     "\\\\ COMMENT (General purpose)\nGET YEAR (Time and date)\n");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, every_command_is_exercised_by_a_script);
    tcase_add_test(tests, merely_naming_a_command_does_not_count);
}
