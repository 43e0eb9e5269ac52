/* Reads the keys of a block's line: the wires on its inputs, and the values of its parameters. */
#include "assembler/umc800/diagram.h"

#include "support/literals.h"

#include <math.h>
#include <string.h>

block *umc_block_named(diagram *self, const char *name, location where) {
    const uint32_t found = names_find(&self->block_names, name);
    if (found == NAME_UNKNOWN) {
        report_error(self->log, where, "there is no block '%s'%s", name,
                     suggestion_among(self->log, name, &self->block_names));
        return NULL;
    }
    return self->blocks.items[found].list != NULL ? &self->blocks.items[found] : NULL;
}

const variable *umc_variable_named(diagram *self, const char *name, location where) {
    const uint32_t found = names_find(&self->variable_names, name);
    if (found == NAME_UNKNOWN) {
        report_error(self->log, where, "there is no variable '%s'%s", name,
                     names_find(&self->block_names, name) != NAME_UNKNOWN
                         ? arena_format(self->memory, "; a block's pin is written as %s.OUT", name)
                         : suggestion_among(self->log, name, &self->variable_names));
        return NULL;
    }
    return &self->variables.items[found];
}

/* ---- Values ---- */

bool umc_parse_constant(const char *text, float *value) {
    if (names_equal(text, "on") || names_equal(text, "off")) {
        *value = names_equal(text, "on") ? 1 : 0;
        return true;
    }
    return parse_float(text, value);
}

static bool parse_value(const pin_row *row, const char *text, float *value) {
    detent_time duration = 0;
    for (uint32_t i = 0; row->choices != NULL && row->choices[i] != NULL; i++) {
        if (names_equal(row->choices[i], text)) {
            *value = (float)i;
            return true;
        }
    }
    if (row->kind == VALUE_REAL || row->choices != NULL ? parse_float(text, value)
                                                        : umc_parse_constant(text, value)) {
        return true;
    }
    if (row->seconds == 0 || !parse_duration(text, &duration)) {
        return false;
    }
    *value = (float)((double)duration / DETENT_SECOND / row->seconds);
    return true;
}

static const char *expectation(diagram *self, const pin_row *row, float least, float most) {
    const char *const number = row->kind == VALUE_WHOLE ? "a whole number" : "a number";
    if (row->kind == VALUE_SWITCH) {
        return "on or off";
    }
    if (row->least == row->most) {
        return number;
    }
    return arena_format(self->memory, "%s%s from %s to %s",
                        (row->flags & PIN_OR_ZERO) != 0 ? "0, or " : "", number,
                        format_float(least).text, format_float(most).text);
}

bool umc_read_value(diagram *self, const pin_row *row, const form_field *field, float *value) {
    float least = 0;
    float most = 0;
    uint32_t unused = 0;
    umc_range_of(row, &least, &most);
    if (!field->quoted && parse_value(row, field->text, value) &&
        ((*value >= least && *value <= most) || (*value == 0 && (row->flags & PIN_OR_ZERO) != 0)) &&
        (row->kind == VALUE_REAL || *value == floorf(*value))) {
        return true;
    }
    if (row->choices == NULL || form_choice(self->log, field, row->choices, &unused)) {
        form_reject(self->log, field,
                    field->quoted ? "a value without quotes" : expectation(self, row, least, most));
    }
    return false;
}

static void read_parameter(diagram *self, const pin *own, slot *target, const form_field *field) {
    float value = 0;
    if (!umc_read_value(self, own->row, field, &value)) {
        return;
    }
    if (value != 0 && (own->row->flags & (PIN_AUTOTUNE | PIN_FUZZY)) != 0) {
        report_error(self->log, field->key_where,
                     "%s is not supported: its algorithm is undocumented. Turn '%s' off, and "
                     "tune the loop without it",
                     (own->row->flags & PIN_FUZZY) != 0 ? "fuzzy overshoot suppression"
                                                        : "autotune",
                     field->key);
    }
    umc_set_initial(self, target, value);
}

/* ---- Wires ---- */

void umc_connect(slot *input, block *source, const pin *output) {
    slot *const from = &source->slots[output->slot];
    from->feeds = true;
    input->source = (wire){true, from->integer, false, from->reg, source, output};
}

static void connect_pin(diagram *self, slot *input, const char *name, location where) {
    const char *const dot = strchr(name, '.');
    block *const source =
        umc_block_named(self, arena_copy(self->memory, name, (size_t)(dot - name)), where);
    const pin *const output = source != NULL ? umc_find_pin(source->list, dot + 1) : NULL;
    if (output != NULL && output->row->role != ROLE_MEMORY) {
        umc_connect(input, source, output);
    } else if (source != NULL) {
        report_error(self->log, where, "'%s' cannot be wired: %s has no pin '%s'%s", name,
                     source->list->name, dot + 1,
                     output == NULL ? suggestion_among(self->log, dot + 1, &source->list->names)
                                    : "");
    }
}

static void read_wire(diagram *self, slot *input, const form_field *field) {
    const bool inverted = field->text[0] == '!';
    const char *const name = skip_blanks(field->text + (inverted ? 1 : 0));
    float value = 0;
    if (field->quoted || (inverted && !input->integer)) {
        report_error(self->log, field->where, "%s: %s", field->key,
                     field->quoted ? "expected a pin, a variable or a number, without quotes"
                                   : "only a digital input can be inverted");
    } else if (names_find(&self->variable_names, name) == NAME_UNKNOWN &&
               umc_parse_constant(name, &value)) {
        input->source = (wire){.present = true,
                               .integer = input->integer,
                               .from = input->integer ? ir_integer(self->ir, value != 0)
                                                      : ir_real(self->ir, value)};
    } else if (strchr(name, '.') != NULL) {
        connect_pin(self, input, name, field->where);
    } else {
        const variable *const source = umc_variable_named(self, name, field->where);
        input->source = (wire){.present = true, .from = source != NULL ? source->reg : 0};
    }
    input->source.inverted = inverted;
    umc_set_initial(self, input, 0);
}

/* ---- Keys ---- */

static const pin *pin_for_key(const block *each, const char *key) {
    static const char *const others[][2] = {{"al1sp1", "al_sp[0]"},
                                            {"al1sp2", "al_sp[1]"},
                                            {"al2sp1", "al_sp[2]"},
                                            {"al2sp2", "al_sp[3]"},
                                            {"PV", "PVI"}};
    const pin *found = umc_find_pin(each->list, key);
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        if (names_equal(others[i][0], key) && umc_find_pin(each->list, others[i][1]) != NULL) {
            found = umc_find_pin(each->list, others[i][1]);
        }
    }
    return found;
}

static bool is_key(const pin_row *row) {
    return row->role != ROLE_OUTPUT && row->role != ROLE_MEMORY && (row->flags & PIN_NO_KEY) == 0;
}

static void report_unknown_key(diagram *self, const block *each, const form_field *field) {
    suggestion hint = {.wanted = field->key};
    FOR_EACH (const char *, asked, each->form.keys_asked) {
        if (names_equal(*asked, field->key)) {
            report_error(self->log, field->key_where, "'%s' is given twice", field->key);
            return;
        }
        suggestion_offer(&hint, *asked);
    }
    FOR_EACH (const pin, own, each->list->pins) {
        if (is_key(own->row) && shows_next_error(self->log)) {
            suggestion_offer(&hint, own->names.items[0]);
        }
    }
    report_error(self->log, field->key_where, "%s has no input or parameter '%s'%s",
                 each->list->name, field->key, suggestion_text(self->memory, &hint));
}

static void read_key(diagram *self, block *each, const form_field *field) {
    const pin *const own = pin_for_key(each, field->key);
    if (own == NULL) {
        report_unknown_key(self, each, field);
        return;
    }
    slot *const target = &each->slots[own->slot];
    if (!is_key(own->row)) {
        report_error(self->log, field->key_where, "'%s' cannot be given: %s", field->key,
                     own->row->role == ROLE_CONTROL ? "it is for a host to write"
                                                    : "it is an output of the block");
    } else if (target->given != NULL) {
        report_error(self->log, field->key_where, "'%s' is given twice", field->key);
    } else if (own->row->role == ROLE_INPUT) {
        read_wire(self, target, field);
    } else {
        read_parameter(self, own, target, field);
    }
    target->given = field;
}

void umc_read_keys(diagram *self, block *each) {
    if (each->type->key != NULL) {
        each->key = form_take(self->log, &each->form, each->type->key);
    }
    FOR_EACH (form_field, field, each->form.fields) {
        if (!field->taken && field->key != NULL) {
            field->taken = true;
            read_key(self, each, field);
        }
    }
    form_finish(self->log, &each->form);
    FOR_EACH (const pin, own, each->list->pins) {
        if ((own->row->flags & PIN_NEEDED) != 0 && each->slots[own->slot].given == NULL) {
            report_warning(self->log, each->form.where, "%s.%s has no wire, so it is always 0",
                           each->name, own->names.items[0]);
            break;
        }
    }
}
