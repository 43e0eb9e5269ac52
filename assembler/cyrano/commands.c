/* The roles that arguments play, and the finding of commands by name. */
#include "assembler/cyrano/commands.h"

#include <string.h>

enum {
    INTEGERS = KIND(INTEGER) | KIND(INTEGER_CONSTANT),
    VARIABLES = KIND(INTEGER) | KIND(FLOAT) | KIND(TIMER),
    NUMBERS = VARIABLES | KIND(INTEGER_CONSTANT) | KIND(FLOAT_CONSTANT),
    FLAGS = VARIABLES | POINT(DIGITAL_OUT)
};

#define ANY_INTEGER "an integer, variable or constant"

/* clang-format off */
#define ROLE(word, kinds, flags, takes) {word, takes, kinds, flags, 0, 0}
#define RANGE(word, flags, least, most) {word, ANY_INTEGER, INTEGERS, flags, least, most}
#define ONLY(word, kinds, takes) ROLE(word, kinds, 0, takes)

const role cyrano_roles[] = {
    ONLY("number",       NUMBERS, "a number: a constant, an integer or float variable, or a timer"),
    ONLY("integer",      INTEGERS, ANY_INTEGER),
    ONLY("value",        NUMBERS | KINDS_POINT, "a number or any I/O point"),
    ONLY("state",        NUMBERS | KINDS_DIGITAL, "a number or a digital point"),
    ROLE("bits",         NUMBERS | KIND(DIGITAL_UNIT), ROLE_UNSIGNED, "a number or a digital unit"),
    ROLE("word",         INTEGERS | KIND(DIGITAL_UNIT), ROLE_UNSIGNED, "an integer or a digital unit"),
    ROLE("mask",         NUMBERS, ROLE_UNSIGNED | ROLE_TRUNCATED, "a number, of which the low 16 bits count"),
    ROLE("anything",     NUMBERS | KINDS_POINT | KIND(DIGITAL_UNIT), ROLE_UNSIGNED, "a number, any I/O point or a digital unit"),
    RANGE("bit",         0, 0, 31),
    RANGE("shift",       0, -32, 32),
    RANGE("port",        ROLE_PORT, 0, CYRANO_PORTS - 1),
    ROLE("variable",     VARIABLES, ROLE_WRITTEN, "an integer or float variable, or a timer"),
    ROLE("flag",         FLAGS, ROLE_WRITTEN, "a numeric variable or a DIGITAL OUT"),
    ROLE("bit-target",   FLAGS | KIND(DIGITAL_UNIT), ROLE_WRITTEN, "a numeric variable, a DIGITAL OUT or a digital unit"),
    ROLE("target",       VARIABLES | KINDS_OUTPUT, ROLE_WRITTEN, "a numeric variable or an output point"),
    ONLY("timer",        KIND(TIMER), "a TIMER"),
    ONLY("text",         KIND(STRING) | KIND(STRING_CONSTANT), "a string, variable or quoted"),
    ROLE("string",       KIND(STRING), ROLE_WRITTEN, "a STRING variable"),
    ROLE("remark",       KIND(STRING_CONSTANT), ROLE_OPTIONAL, "a quoted string, or nothing"),
    ONLY("table",        KIND(INTEGER_TABLE) | KIND(FLOAT_TABLE), "an INTEGER TABLE or a FLOAT TABLE"),
    ONLY("integers",     KIND(INTEGER_TABLE), "an INTEGER TABLE"),
    ONLY("floats",       KIND(FLOAT_TABLE), "a FLOAT TABLE"),
    ONLY("strings",      KIND(STRING_TABLE), "a STRING TABLE"),
    ONLY("chart",        KIND(CHART), "a CHART"),
    ONLY("unit",         KINDS_UNIT, "a DIGITAL UNIT or an ANALOG UNIT"),
    ONLY("digital-unit", KIND(DIGITAL_UNIT), "a DIGITAL UNIT"),
    ONLY("analog-unit",  KIND(ANALOG_UNIT), "an ANALOG UNIT"),
    ONLY("loop",         KIND(LOOP), "a PID LOOP"),
    ONLY("event",        KIND(EVENT), "an EVENT/REACTION"),
    ONLY("digital",      KINDS_DIGITAL, "any digital point"),
    ONLY("output",       KINDS_DIGITAL_OUTPUT, "a DIGITAL OUT or a TIME PROP OUTPUT"),
    ONLY("tpo",          POINT(PROPORTIONED), "a TIME PROP OUTPUT"),
    ONLY("counter",      POINT(COUNTER), "a COUNTER"),
    ONLY("quadrature",   POINT(QUADRATURE), "a QUADRATURE COUNTER"),
    ONLY("any-counter",  KINDS_COUNTING, "a COUNTER or a QUADRATURE COUNTER"),
    ONLY("meter",        KINDS_COUNTING | KINDS_TIMING, "a counter, a totalizer, or a pulse or period measurement"),
    ONLY("frequency",    POINT(FREQUENCY), "a FREQUENCY"),
    ONLY("period",       POINT(PERIOD), "a PERIOD"),
    ONLY("on-latch",     POINT(ON_LATCH), "an ON LATCH"),
    ONLY("off-latch",    POINT(OFF_LATCH), "an OFF LATCH"),
    ONLY("latch",        KINDS_LATCH | KINDS_TOTALIZER | POINT(QUADRATURE), "a latch, a totalizer or a QUADRATURE COUNTER"),
    ONLY("on-pulse",     POINT(ON_PULSE), "an ON PULSE MEAS"),
    ONLY("off-pulse",    POINT(OFF_PULSE), "an OFF PULSE MEAS"),
    ONLY("on-total",     POINT(ON_TOTALIZER), "an ON TIME TOTALIZER"),
    ONLY("off-total",    POINT(OFF_TOTALIZER), "an OFF TIME TOTALIZER"),
    ONLY("analog",       KINDS_ANALOG, "an ANALOG IN or an ANALOG OUT"),
    ONLY("analog-in",    POINT(ANALOG_IN), "an ANALOG IN"),
    ONLY("analog-out",   POINT(ANALOG_OUT), "an ANALOG OUT"),
    ONLY("constant",     KIND(INTEGER_CONSTANT) | KIND(FLOAT_CONSTANT), "a constant number"),
    ROLE("count",        KIND(INTEGER_CONSTANT), ROLE_UNSIGNED, "a constant integer"),
    ROLE("pattern",      KINDS_DIGITAL, ROLE_PATTERN, "digital points, each as POINT=on or POINT=off"),
    ROLE("settings",     KINDS_DIGITAL_OUTPUT, ROLE_PATTERN, "digital outputs, each as POINT=on or POINT=off"),
    {0},
};
/* clang-format on */

const char *cyrano_key_of(arena *memory, const char *name, size_t length) {
    char *const key = ARENA_NEW(memory, char, length + 1);
    for (size_t i = 0, kept = 0; i < length; i++) {
        if (strchr(". _-?", name[i]) == NULL) {
            key[kept++] = name[i];
        }
    }
    return key;
}

static const role *role_named(const char *word, size_t length) {
    const role *found = cyrano_roles;
    while (found->word != NULL &&
           (strlen(found->word) != length || memcmp(found->word, word, length) != 0)) {
        found++;
    }
    return found;
}

static void take_arguments_apart(arena *memory, command *self) {
    for (const char *at = self->row->arguments; *at != '\0' && self->count < MOST_ARGUMENTS;) {
        const size_t length = strcspn(at, ",");
        const size_t word = strcspn(at, " ,");
        const size_t label = word < length ? word + 1 : 0;
        self->roles[self->count] = role_named(at, word);
        self->labels[self->count++] = arena_copy(memory, at + label, length - label);
        at += length + strspn(at + length, ", ");
    }
}

void cyrano_add_command(arena *memory, catalogue *all, const command_group *group,
                        const command_row *row) {
    const char *rest = row->names;
    command added = {.row = row, .group = group, .name = next_spelling(memory, &rest)};
    take_arguments_apart(memory, &added);
    for (const char *name = added.name; name != NULL; name = next_spelling(memory, &rest)) {
        names_set(memory, &all->keys[group->used], cyrano_key_of(memory, name, strlen(name)),
                  all->commands.count);
    }
    VECTOR_PUSH(memory, all->commands, added);
}

void cyrano_open_catalogue(arena *memory, catalogue *all) {
    *all = (catalogue){0};
    for (const command_group *group = cyrano_command_groups; group->title != NULL; group++) {
        for (const command_row *row = group->rows; row->names != NULL; row++) {
            cyrano_add_command(memory, all, group, row);
        }
    }
}

const command *cyrano_find_command(arena *memory, const catalogue *all, usage used,
                                   const char *name) {
    const uint32_t index = names_find(&all->keys[used], cyrano_key_of(memory, name, strlen(name)));
    return index != NAME_UNKNOWN ? &all->commands.items[index] : NULL;
}

const char *cyrano_command_form(arena *memory, const command *self) {
    buffer form = {0};
    buffer_format(memory, &form, "%s", self->name);
    for (uint32_t i = 0; i < self->count; i++) {
        buffer_format(memory, &form, "%s %s", i == 0 ? ":" : ",", self->labels[i]);
    }
    return form.items;
}
