/* The vocabulary: keywords and their synonyms, filler words, and the names of things. */
#include "assembler/state_logic/project.h"
#include "support/literals.h"
#include "vm/names.h"

#include <stdio.h>
#include <string.h>

/* The default keyword comes first. */
static const char *const vocabulary[] = {
    [KEY_FILLER] = "a an are be been by has have in of passed than the then to",
    [KEY_IF] = "if when",
    [KEY_UNTIL] = "until",
    [KEY_WAIT] = "wait",
    [KEY_FOR] = "for",
    [KEY_READ] = "read get",
    [KEY_ACTUATE] = "energize start actuate turn run open turn_on",
    [KEY_ADD] = "add",
    [KEY_SUBTRACT] = "subtract",
    [KEY_MULTIPLY] = "multiply",
    [KEY_DIVIDE] = "divide",
    [KEY_GO] = "go",
    [KEY_HALT] = "halt",
    [KEY_MAKE] = "make put place set",
    [KEY_PERFORM] = "perform execute",
    [KEY_SET_COMMPORT] = "set_commport",
    [KEY_START_PID] = "start_pid",
    [KEY_STOP_PID] = "stop_pid",
    [KEY_SET_BIT] = "set_bit",
    [KEY_CLEAR_BIT] = "clear_bit",
    [KEY_SUSPEND] = "suspend_task",
    [KEY_RESUME] = "resume_task",
    [KEY_WRITE] = "write",
    [KEY_SIN] = "sin",
    [KEY_COS] = "cos",
    [KEY_TAN] = "tan",
    [KEY_ARCTAN] = "arctan",
    [KEY_SQRT] = "sqrt",
    [KEY_EXP] = "exp",
    [KEY_LN] = "ln",
    [KEY_RANDOM] = "random",
    [KEY_TEST_BIT] = "test_bit",
    [KEY_POWER] = "^",
    [KEY_MODULUS] = "% modulus",
    [KEY_TIMES] = "* times",
    [KEY_OVER] = "/ divided_by",
    [KEY_PLUS] = "+ plus",
    [KEY_MINUS] = "- minus",
    [KEY_BITWISE_AND] = "bitwise_and",
    [KEY_BITWISE_OR] = "bitwise_or biwise_or" /* as the manual once prints it */,
    [KEY_EQUAL] = "= is equal equals into",
    [KEY_UNEQUAL] = "<> not_equal",
    [KEY_LESS] = "< less under",
    [KEY_AT_MOST] = "<= =<",
    [KEY_GREATER] = "> greater above more past",
    [KEY_AT_LEAST] = ">= =>",
    [KEY_NOT] = "not",
    [KEY_AND] = "and",
    [KEY_OR] = "or",
    [KEY_OPEN] = "(",
    [KEY_CLOSE] = ")",
    [KEY_MONDAY] = "monday",
    [KEY_TUESDAY] = "tuesday",
    [KEY_WEDNESDAY] = "wednesday",
    [KEY_THURSDAY] = "thursday",
    [KEY_FRIDAY] = "friday",
    [KEY_SATURDAY] = "saturday",
    [KEY_SUNDAY] = "sunday",
    [KEY_AM] = "am",
    [KEY_PM] = "pm",
    [KEY_ON] = "on true tripped",
    [KEY_OFF] = "off false not_true not_tripped",
    [KEY_SECONDS] = "seconds",
    [KEY_FROM] = "from",
    [KEY_WITH] = "with",
    [KEY_STATE] = "state",
    [KEY_TASK] = "task",
    [KEY_INACTIVE] = "inactive",
    [KEY_MAX_TIME] = "max_time",
    [KEY_LAST_STATE] = "start_in_last_state",
};

const char *const eclips_kind_names[NAME_KIND_COUNT] = {
    [SLG_INPUT] = "Digital Input",
    [SLG_OUTPUT] = "Digital Output",
    [SLG_GLOBAL] = "Global",
    [SLG_FLAG] = "Flag",
    [SLG_ANALOG_INPUT] = "Analog Input",
    [SLG_ANALOG_OUTPUT] = "Analog Output",
    [SLG_INTEGER] = "Integer",
    [SLG_FLOAT] = "Float",
    [SLG_STRING] = "String",
    [SLG_CHARACTER] = "Character",
    [NAME_PORT] = "Port",
    [NAME_LOOP] = "PID Loop",
    [NAME_TASK] = "Task",
    [NAME_CLOCK] = "clock variable",
};

word *eclips_word(project *self, const char *spelling) {
    const uint32_t number = names_find(&self->word_numbers, spelling);
    if (number != NAME_UNKNOWN) {
        return self->words.items[number];
    }
    word *const added = ARENA_NEW(self->memory, word, 1);
    added->spelling = spelling;
    names_set(self->memory, &self->word_numbers, spelling, self->words.count);
    VECTOR_PUSH(self->memory, self->words, added);
    return added;
}

symbol *eclips_add_symbol(project *self, const char *name, uint32_t kind, location where) {
    symbol *const added = ARENA_NEW(self->memory, symbol, 1);
    *added = (symbol){.name = name, .kind = kind, .where = where};
    VECTOR_PUSH(self->memory, self->symbols, added);
    return added;
}

static symbol *add_reserved(project *self, const char *name, uint32_t kind) {
    symbol *const added = eclips_add_symbol(self, name, kind, (location){0});
    added->hidden = added->reserved = true;
    return added;
}

void eclips_learn_keywords(project *self) {
    for (uint32_t key = KEY_FILLER; key < COUNT_OF(vocabulary); key++) {
        for (const char *at = vocabulary[key]; *at != '\0'; at = skip_blanks(at)) {
            const size_t length = strcspn(at, " ");
            word *const known = eclips_word(self, arena_copy(self->memory, at, length));
            known->key = key;
            known->is_default =
                at == vocabulary[key] && key != KEY_FILLER && key != KEY_WAIT && key != KEY_FOR;
            at += length;
        }
    }
    self->console = add_reserved(self, "console", NAME_PORT);
    self->any_fault = add_reserved(self, "Any_IO_In_Fault", SLG_INTEGER);
    eclips_word(self, self->console->name)->symbol = self->console;
    eclips_word(self, self->any_fault->name)->symbol = self->any_fault;
}

/* ---- Reserved variables ---- */

static const char *const clock_names[] = {
    [SLG_SECOND] = "Second", [SLG_MINUTE] = "Minute",       [SLG_HOUR] = "Hour", [SLG_DAY] = "Day",
    [SLG_MONTH] = "Month",   [SLG_WEEKDAY] = "Day_of_week", [SLG_TIME] = "Time"};

symbol *eclips_slot_fault(project *self, uint32_t rack, uint32_t slot) {
    word *const name =
        eclips_word(self, arena_format(self->memory, "Rack_%u_Slot_%u_Fault", rack, slot));
    if (name->symbol == NULL || !name->symbol->reserved) {
        name->symbol = add_reserved(self, name->spelling, SLG_INTEGER);
    }
    return name->symbol;
}

/* The small CPUs, which have one rack, leave it out of the name. */
static symbol *find_slot_fault(project *self, const char *name) {
    const size_t length = strlen(name);
    if (length < strlen("_Fault") || !names_equal(name + length - strlen("_Fault"), "_Fault")) {
        return NULL;
    }
    for (uint32_t place = 0; place < SLG_RACKS * SLG_SLOTS; place++) {
        const uint32_t rack = place / SLG_SLOTS;
        const uint32_t slot = place % SLG_SLOTS + 1;
        char full[40];
        snprintf(full, sizeof full, "Rack_%u_Slot_%u_Fault", rack, slot);
        if (names_equal(name, full) || (rack == 0 && names_equal(name, full + strlen("Rack_0_")))) {
            return eclips_slot_fault(self, rack, slot);
        }
    }
    return NULL;
}

symbol *eclips_symbol_of(project *self, word *name) {
    if (name->symbol != NULL || name->key != KEY_NONE) {
        return name->symbol;
    }
    for (uint32_t field = 0; field < COUNT_OF(clock_names); field++) {
        if (names_equal(name->spelling, clock_names[field])) {
            name->symbol = add_reserved(self, clock_names[field], NAME_CLOCK);
            name->symbol->number = field;
            return name->symbol;
        }
    }
    name->symbol = names_equal(name->spelling, "Battery_Low")
                       ? add_reserved(self, "Battery_Low", SLG_INTEGER)
                       : find_slot_fault(self, name->spelling);
    return name->symbol;
}

/* ---- Declared names ---- */

bool eclips_check_name(project *self, const char *name, location where) {
    const size_t length = name_length(name);
    if (!is_letter(name[0]) || name[length] != '\0') {
        report_error(self->log, where,
                     "'%s' is not a name: a name is a letter, then letters, digits and '_'", name);
        return false;
    }
    if (length > LONGEST_NAME) {
        report_error(self->log, where, "the name '%s' is too long; the limit is %d characters",
                     name, LONGEST_NAME);
    }
    return true;
}

symbol *eclips_declare(project *self, const char *name, uint32_t kind, location where) {
    if (!eclips_check_name(self, name, where)) {
        return NULL;
    }
    word *const spelt = eclips_word(self, name);
    /* Time is reserved only by the way, and the programming port may be declared. */
    const bool may_be_reserved = kind == NAME_TASK || names_equal(name, "Time") ||
                                 (kind == NAME_PORT && spelt->symbol == self->console);
    const symbol *const earlier = may_be_reserved ? spelt->symbol : eclips_symbol_of(self, spelt);
    if (earlier != NULL && earlier->reserved && !may_be_reserved) {
        report_error(self->log, where, "'%s' is a reserved name", name);
        return NULL;
    }
    if (spelt->is_default && kind != NAME_TASK) {
        report_error(self->log, where, "'%s' is a keyword, and cannot be a name", name);
        return NULL;
    }
    if (earlier != NULL && !earlier->reserved) {
        report_error(self->log, where, "duplicate name: '%s' is already the %s on line %u of %s",
                     name, eclips_kind_names[earlier->kind], earlier->where.line,
                     earlier->where.file);
        return NULL;
    }
    spelt->symbol = eclips_add_symbol(self, name, kind, where);
    return spelt->symbol;
}

value_type eclips_type_of(const symbol *name) {
    switch (name->kind) {
    case SLG_ANALOG_INPUT:
    case SLG_ANALOG_OUTPUT:
        return name->raw ? TYPE_INTEGER : TYPE_REAL;
    case SLG_INTEGER:
    case NAME_CLOCK:
        return TYPE_INTEGER;
    case SLG_FLOAT:
        return TYPE_REAL;
    case SLG_STRING:
        return TYPE_STRING;
    case SLG_CHARACTER:
        return TYPE_CHARACTER;
    default:
        return name->kind <= SLG_FLAG ? TYPE_DIGITAL : TYPE_OTHER;
    }
}

bool eclips_is_spelt(const char *name, const char *spellings) {
    for (const char *other = spellings; *other != '\0'; other += *other == '|' ? 1 : 0) {
        const char *own = name;
        for (;; own++, other++) {
            own += strspn(own, "_");
            other += strspn(other, "_");
            if (*own == '\0' || vm_fold(*own) != vm_fold(*other)) {
                break;
            }
        }
        if (*own == '\0' && (*other == '\0' || *other == '|')) {
            return true;
        }
        other += strcspn(other, "|");
    }
    return false;
}
