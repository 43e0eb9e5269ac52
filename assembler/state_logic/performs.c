/* Reads a Perform term against its function's form. */
#include "assembler/state_logic/forms.h"
#include "assembler/state_logic/parser.h"
#include "support/literals.h"

#include <stdlib.h>
#include <string.h>

typedef struct argument {
    const token *at; /* NULL if it was left out */
    const node *value;
} argument;

typedef struct call {
    parser *parser;
    const token *name;
    const perform_form *form;
    uint32_t count; /* of the parameters that are not listed */
    argument arguments[MOST_ARGUMENTS + SLG_MOST_LISTED];
} call;

const token *eclips_take_parameter(parser *self) {
    const token *const name = eclips_peek(self);
    if (name->word == NULL || key_of(eclips_peek_beyond(self)) != KEY_EQUAL ||
        !is_letter(*name->text)) {
        return NULL;
    }
    /* The word may also be an undeclared name, which says nothing about this use. */
    self->at = eclips_significant(self, self->at) + 1;
    eclips_take(self);
    return name;
}

static const char *first_spelling(const parser *self, const char *spellings) {
    return next_spelling(self->project->memory, &spellings);
}

static const form_parameter *parameter_at(const call *job, uint32_t index) {
    return &job->form->parameters[index < job->count ? index : job->count];
}

/* The argument's index, or VM_NONE. A listed one has its number after its name. */
static uint32_t find_parameter(const call *job, const char *name) {
    for (uint32_t index = 0; index < job->count; index++) {
        if (eclips_is_spelt(name, parameter_at(job, index)->spellings)) {
            return index;
        }
    }
    const char *const listed = parameter_at(job, job->count)->spellings;
    const size_t stem = strcspn(name, "0123456789");
    int64_t number = 0;
    return listed != NULL && parse_integer(name + stem, &number) && number >= 1 &&
                   number <= SLG_MOST_LISTED &&
                   eclips_is_spelt(arena_copy(job->parser->project->memory, name, stem), listed)
               ? job->count + (uint32_t)number - 1
               : VM_NONE;
}

/* ---- Arguments ---- */

static uint32_t likeliest_kind(const form_parameter *parameter) {
    static const uint8_t kinds[] = {[TYPE_INTEGER] = SLG_INTEGER,
                                    [TYPE_REAL] = SLG_FLOAT,
                                    [TYPE_STRING] = SLG_STRING,
                                    [TYPE_CHARACTER] = SLG_CHARACTER,
                                    [TYPE_DIGITAL] = SLG_INPUT};
    uint32_t type = 0;
    while ((parameter->types >> type & 1) == 0) {
        type++;
    }
    return kinds[type];
}

/* A letter may lack its quotes, and a digital value may be ON, OFF, 1 or 0. */
static const node *take_value(parser *self, const form_parameter *parameter) {
    const token *const next = &self->project->tokens.items[self->at];
    const bool digital = parameter->types == 1 << TYPE_DIGITAL;
    if (parameter->types == 1 << TYPE_CHARACTER && next->word != NULL && is_letter(next->text[0]) &&
        next->text[1] == '\0' &&
        (next->word->symbol == NULL || next->word->symbol->kind != SLG_CHARACTER)) {
        self->at++;
        return eclips_node(self,
                           (node){NODE_CONSTANT, TYPE_CHARACTER, .value.integer = next->text[0]});
    }
    if (digital && (key_of(next) == KEY_ON || key_of(next) == KEY_OFF ||
                    (next->key == KEY_INTEGER && next->value.bits <= 1))) {
        eclips_take(self);
        const bool on = key_of(next) == KEY_ON || next->value.bits == 1;
        return eclips_node(self, (node){NODE_CONSTANT, TYPE_DIGITAL, .value.integer = on});
    }
    self->guess = likeliest_kind(parameter);
    const node *const value = eclips_value(self);
    if ((parameter->types & (parameter->types - 1)) == 0 && !digital) {
        eclips_settle(value->symbol, self->guess);
    }
    self->guess = SLG_INTEGER;
    if (value->kind == NODE_CONSTANT && value->type == TYPE_INTEGER &&
        parameter->types == 1 << TYPE_REAL) {
        return eclips_node(
            self, (node){NODE_CONSTANT, TYPE_REAL, .value.real = (float)value->value.integer});
    }
    return value;
}

static void read_argument(call *job, const token *name) {
    parser *const self = job->parser;
    const uint32_t index = find_parameter(job, name->text);
    if (index == VM_NONE) {
        suggestion hint = {.wanted = name->text};
        for (uint32_t i = 0; i < job->count; i++) {
            suggestion_offer(&hint, first_spelling(self, parameter_at(job, i)->spellings));
        }
        eclips_fail(self, name, "invalid parameter name: %s has no '%s'%s", job->name->text,
                    name->text, suggestion_text(self->project->memory, &hint));
        return;
    }
    if (job->arguments[index].at != NULL) {
        eclips_fail(self, name, "too many parameters: '%s' is given twice", name->text);
    }
    const token *const at = &self->project->tokens.items[self->at];
    const node *const value = take_value(self, parameter_at(job, index));
    if ((parameter_at(job, index)->types >> value->type & 1) == 0 &&
        (value->symbol == NULL || !value->symbol->implied)) {
        eclips_fail(self, at, "parameter type mismatch: '%s' cannot be the %s", at->text,
                    name->text);
    }
    job->arguments[index] = (argument){at, value};
}

/* The constant that a parameter (from 1) was given, or NULL. */
static const node *constant_in(const call *job, uint32_t position) {
    const node *const value = position > 0 ? job->arguments[position - 1].value : NULL;
    return value != NULL && value->kind == NODE_CONSTANT ? value : NULL;
}

static bool is_among(const node *letter, const char *letters) {
    return letter->value.integer != '\0' && strchr(letters, letter->value.integer) != NULL;
}

static bool is_changed(const call *job, const form_parameter *parameter, bool surely) {
    const form_change change = parameter->change;
    const node *const letter = constant_in(job, change.selector);
    return change.letters != NULL &&
           (letter != NULL ? is_among(letter, change.letters) : change.selector == 0 || !surely);
}

static const node *constant_as_variable(parser *self, const node *value) {
    static const uint8_t kinds[] = {[TYPE_INTEGER] = SLG_INTEGER,
                                    [TYPE_REAL] = SLG_FLOAT,
                                    [TYPE_STRING] = SLG_STRING,
                                    [TYPE_CHARACTER] = SLG_CHARACTER,
                                    [TYPE_DIGITAL] = SLG_INTEGER};
    symbol *const made = eclips_add_symbol(self->project, NULL, kinds[value->type], (location){0});
    made->hidden = true;
    made->initial = value->value;
    made->initial_text = value;
    return eclips_name(self, made);
}

static void note_run(const call *job, const form_parameter *parameter, symbol *first) {
    const node *const count = constant_in(job, parameter->count);
    const uint32_t each = first->kind <= SLG_FLAG || parameter->count == 0 ? parameter->each : 1;
    const uint32_t reach = parameter->count == 0 && each > 0 ? each
                           : count != NULL                   ? (count->value.bits & 0xFFFF) * each
                                                             : VM_NONE;
    first->reach = reach > first->reach ? reach : first->reach;
    first->reach_assigned |= is_changed(job, parameter, false);
}

/* Where a variable can be of several kinds, the letter before or after it says which. */
static void settle_by_letter(const call *job, const form_parameter *parameter, symbol *name) {
    const node *const letter = constant_in(job, parameter->kinds.selector);
    for (uint32_t kind = 0; letter != NULL && kind < SLG_KIND_COUNT; kind++) {
        const char *const letters = parameter->kinds.letters[kind];
        if (letters != NULL && is_among(letter, letters)) {
            eclips_settle(name, kind);
        }
    }
}

/* Makes the argument one that its service can find by a variable's record. */
static void pass_by_name(const call *job, const form_parameter *parameter, argument *given) {
    parser *const self = job->parser;
    const node *const value = given->value;
    const bool run = (parameter->use & FIRST_OF_RUN) != 0;
    if (value->kind == NODE_CONSTANT && !run && !is_changed(job, parameter, true)) {
        given->value = constant_as_variable(self, value);
        return;
    }
    if (value->kind != NODE_NAME || value->symbol->kind == NAME_CLOCK ||
        (run && parameter->types == 1 << TYPE_INTEGER && value->symbol->kind != SLG_INTEGER)) {
        eclips_fail(self, given->at, "parameter type mismatch: the %s must be a declared variable",
                    first_spelling(self, parameter->spellings));
        return;
    }
    settle_by_letter(job, parameter, value->symbol);
    if (is_changed(job, parameter, false)) {
        if (value->type == TYPE_DIGITAL) {
            eclips_settle(value->symbol, SLG_OUTPUT);
        }
        eclips_note_assigned(self, given->at, value);
    }
    if (run) {
        note_run(job, parameter, value->symbol);
    }
}

/* Returns how many are listed. */
static uint32_t complete_arguments(call *job) {
    parser *const self = job->parser;
    const bool has_list = parameter_at(job, job->count)->spellings != NULL;
    uint32_t listed = SLG_MOST_LISTED;
    while (listed > (has_list ? 1 : 0) && job->arguments[job->count + listed - 1].at == NULL) {
        listed--;
    }
    for (uint32_t index = 0; index < job->count + listed && !self->failed; index++) {
        const form_parameter *const parameter = parameter_at(job, index);
        argument *const given = &job->arguments[index];
        if (given->at == NULL && (parameter->use & OPTIONAL) != 0) {
            given->value = eclips_integer(self, SLG_ABSENT);
        } else if (given->at == NULL) {
            eclips_fail(self, job->name, "missing parameter: %s needs %s%s", job->name->text,
                        first_spelling(self, parameter->spellings),
                        index < job->count
                            ? ""
                            : arena_format(self->project->memory, "_%u", index - job->count + 1));
        } else if ((parameter->use & BY_NAME) != 0) {
            pass_by_name(job, parameter, given);
        }
    }
    return listed;
}

/* ---- The call ---- */

/* Rack and slot come first. One that is not a constant may be any. */
static void note_modules(const call *job) {
    const node *const rack = constant_in(job, 1);
    const node *const slot = constant_in(job, 2);
    if (rack != NULL && rack->value.bits >= SLG_RACKS) {
        eclips_fail(job->parser, job->arguments[0].at, "a rack is from 0 to %d", SLG_RACKS - 1);
    } else if (slot != NULL && slot->value.bits - 1 >= SLG_SLOTS) {
        eclips_fail(job->parser, job->arguments[1].at, "a slot is from 1 to %d", SLG_SLOTS);
    }
    for (uint32_t place = 0; place < SLG_RACKS * SLG_SLOTS; place++) {
        job->parser->project->modules[place / SLG_SLOTS][place % SLG_SLOTS] |=
            (rack == NULL || rack->value.bits == place / SLG_SLOTS) &&
            (slot == NULL || slot->value.bits == place % SLG_SLOTS + 1);
    }
}

static void add_terms(const call *job, uint32_t listed) {
    parser *const self = job->parser;
    const char *const service = job->form->service;
    for (uint32_t i = 0; i < listed; i++) {
        const node *const value = job->arguments[job->count + i].value;
        if ((parameter_at(job, job->count)->use & BY_NAME) != 0) {
            ADD_TERM(self, TERM_SERVICE, "list_variable", value);
        } else {
            ADD_TERM(self, TERM_SERVICE,
                     job->form->table_type == SLG_FLOAT_TABLE ? "list_float" : "list_integer",
                     value);
        }
    }
    const node *arguments[MOST_ARGUMENTS];
    uint32_t count = 0;
    if (job->form->table_type != SLG_NO_TABLE) {
        arguments[count++] = eclips_integer(self, (int32_t)job->form->table_type);
    }
    if (strstr(service, "table") != NULL) {
        self->project->uses_tables = true;
        arguments[count++] = eclips_integer(self, 0); /* the one record of table memory */
    }
    for (uint32_t index = 0; index < job->count; index++) {
        arguments[count++] = job->arguments[index].value;
    }
    eclips_add_term(self, TERM_SERVICE, service, arguments, count);
}

static const perform_form *find_form(parser *self, const token *name) {
    suggestion hint = {.wanted = name->text};
    for (const perform_form *form = eclips_forms; form->spellings != NULL; form++) {
        if (eclips_is_spelt(name->text, form->spellings)) {
            return form;
        }
    }
    for (const perform_form *form = eclips_forms; form->spellings != NULL; form++) {
        suggestion_offer(&hint, first_spelling(self, form->spellings));
    }
    eclips_fail(self, name, "invalid Perform name '%s'%s", name->text,
                suggestion_text(self->project->memory, &hint));
    return NULL;
}

void eclips_perform(parser *self) {
    call job = {.parser = self, .name = eclips_take(self)};
    if (eclips_dialog(self, job.name) || (job.form = find_form(self, job.name)) == NULL) {
        return;
    }
    while (job.form->parameters[job.count].spellings != NULL &&
           (job.form->parameters[job.count].use & LISTED) == 0) {
        job.count++;
    }
    if (!take_if(self, KEY_WITH)) {
        eclips_expected(self, "'with'");
    }
    for (const token *name = eclips_take_parameter(self); name != NULL;
         name = eclips_take_parameter(self)) {
        read_argument(&job, name);
    }
    const uint32_t listed = complete_arguments(&job);
    if (!self->failed && eclips_is_spelt("Rack", job.form->parameters[0].spellings)) {
        note_modules(&job);
    }
    if (!self->failed) {
        add_terms(&job, listed);
    }
}
