/* Prints docs/cyrano-commands.md from the table of commands. */
#include "assembler/cyrano/commands.h"

#include <stdio.h>
#include <string.h>

static void put_introduction(void) {
    printf("# Cyrano commands\n\n"
           "Generated from `assembler/cyrano/command_table.c` by `make docs`.\n\n"
           "Every operation, condition, event and reaction. [cyrano.md](cyrano.md) says how a "
           "strategy is\nwritten, and lists the errors and statuses. In a command's name, letter "
           "case, dots, spaces,\nhyphens and question marks do not matter.\n\n"
           "## Kinds of argument\n\n"
           "Below, an argument is shown as *what it is for* (`kind`), or as its `kind` alone.\n\n"
           "| kind | takes |\n| --- | --- |\n");
    for (const role *each = cyrano_roles; each->word != NULL; each++) {
        printf("| `%s` | %s", each->word, each->takes);
        if (each->most != 0) {
            printf(", from %d to %d", each->least, each->most);
        }
        printf(" |\n");
    }
}

static void put_heading(const command_group *group) {
    static const char *const columns[USAGE_COUNT] = {
        "operation | arguments | what it does", "after `IF` | arguments | true when",
        "after `EVENT` | arguments | occurs when", "after `REACTION` | arguments | what it does"};
    printf("\n## %s\n\n| %s |\n| --- | --- | --- |\n", group->title, columns[group->used]);
}

static void put_command(const command *self) {
    printf("| `%s` |", self->name);
    for (uint32_t i = 0; i < self->count; i++) {
        const char *const word = self->roles[i]->word;
        printf("%s ", i > 0 ? "," : "");
        if (strcmp(word, self->labels[i]) == 0) {
            printf("`%s`", word);
        } else {
            printf("*%s* (`%s`)", self->labels[i], word);
        }
    }
    printf(" | %s", self->row->meaning);
    for (const char *bar = strchr(self->row->names, '|'); bar != NULL; bar = strchr(bar + 1, '|')) {
        printf(" Also `%.*s`.", (int)strcspn(bar + 1, "|"), bar + 1);
    }
    printf(" |\n");
}

static void print_page(void *context) {
    arena *const memory = context;
    catalogue all;
    cyrano_open_catalogue(memory, &all);
    put_introduction();
    FOR_EACH (const command, each, all.commands) {
        if (each->row == each->group->rows) {
            put_heading(each->group);
        }
        put_command(each);
    }
}

int main(void) {
    arena memory = {0};
    const bool printed = arena_run(&memory, print_page, &memory);
    arena_free(&memory);
    return printed && fflush(stdout) == 0 ? 0 : 1;
}
