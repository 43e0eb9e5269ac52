/* Prints docs/cyrano-commands.md from the table of commands. Given that page's path, it checks
 * instead that the page is up to date. */
#include "assembler/cyrano/commands.h"
#include "support/files.h"

#include <stdio.h>
#include <string.h>

typedef struct job {
    arena memory;
    const char *committed; /* or NULL */
    bool succeeded;
} job;

static void put_introduction(arena *memory, buffer *page) {
    buffer_format(
        memory, page, "%s",
        "<!-- Generated from assembler/cyrano/command_table.c. To renew it:\n"
        "     build/cyrano-reference > docs/cyrano-commands.md -->\n"
        "# Cyrano commands\n\n"
        "Every operation, condition, event and reaction. [cyrano.md](cyrano.md) says how a "
        "strategy is\nwritten, and lists the errors and statuses. In a command's name, letter "
        "case, dots, spaces,\nhyphens and question marks do not matter.\n\n"
        "## Kinds of argument\n\n"
        "Below, an argument is shown as *what it is for* (`kind`), or as its `kind` alone.\n\n"
        "| kind | takes |\n| --- | --- |\n");
    for (const role *each = cyrano_roles; each->word != NULL; each++) {
        buffer_format(memory, page, "| `%s` | %s", each->word, each->takes);
        if (each->most != 0) {
            buffer_format(memory, page, ", from %d to %d", each->least, each->most);
        }
        buffer_format(memory, page, " |\n");
    }
}

static void put_heading(arena *memory, buffer *page, const command_group *group) {
    static const char *const columns[USAGE_COUNT] = {
        "operation | arguments | what it does", "after `IF` | arguments | true when",
        "after `EVENT` | arguments | occurs when", "after `REACTION` | arguments | what it does"};
    buffer_format(memory, page, "\n## %s\n\n| %s |\n| --- | --- | --- |\n", group->title,
                  columns[group->used]);
}

static void put_command(arena *memory, buffer *page, const command *self) {
    buffer_format(memory, page, "| `%s` |", self->name);
    for (uint32_t i = 0; i < self->count; i++) {
        const char *const word = self->roles[i]->word;
        buffer_format(memory, page, "%s ", i > 0 ? "," : "");
        if (strcmp(word, self->labels[i]) == 0) {
            buffer_format(memory, page, "`%s`", word);
        } else {
            buffer_format(memory, page, "*%s* (`%s`)", self->labels[i], word);
        }
    }
    buffer_format(memory, page, " | %s", self->row->meaning);
    for (const char *bar = strchr(self->row->names, '|'); bar != NULL; bar = strchr(bar + 1, '|')) {
        buffer_format(memory, page, " Also `%.*s`.", (int)strcspn(bar + 1, "|"), bar + 1);
    }
    buffer_format(memory, page, " |\n");
}

static void work(void *context) {
    job *const self = context;
    diagnostics log = {.memory = &self->memory};
    catalogue all;
    buffer page = {0};
    buffer old = {0};
    cyrano_open_catalogue(&self->memory, &all);
    put_introduction(&self->memory, &page);
    FOR_EACH (const command, each, all.commands) {
        if (each->row == each->group->rows) {
            put_heading(&self->memory, &page, each->group);
        }
        put_command(&self->memory, &page, each);
    }
    if (self->committed == NULL) {
        self->succeeded = fputs(page.items, stdout) != EOF && fflush(stdout) == 0;
    } else if (file_read(&log, self->committed, &old) && old.count == page.count &&
               memcmp(old.items, page.items, page.count) == 0) {
        self->succeeded = true;
    } else {
        fprintf(stderr, "%s is out of date; its first lines say how to renew it\n",
                self->committed);
    }
}

int main(int count, char **arguments) {
    job self = {.committed = count > 1 ? arguments[1] : NULL};
    arena_run(&self.memory, work, &self);
    arena_free(&self.memory);
    return self.succeeded ? 0 : 1;
}
