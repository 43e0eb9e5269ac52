/* Reads a diagram's lines, and declares its variables, blocks, ports and recipes. */
#include "assembler/umc800/diagram.h"

#include "support/limits.h"
#include "support/literals.h"

#include <string.h>

enum { MOST_PORTS = 8 };

static const form_field *take_needed(diagram *self, form_line *form, const char *key) {
    const form_field *const field = form_take(self->log, form, key);
    if (field == NULL) {
        report_error(self->log, form->where, "%s needs '%s='", form->head, key);
    }
    return field;
}

static bool is_fit_name(const char *name) {
    float value = 0;
    for (const char *at = name; *at != '\0'; at++) {
        if ((uint8_t)*at < ' ' || strchr(".[]!", *at) != NULL) {
            return false;
        }
    }
    return !parse_float(name, &value);
}

/* NULL after an error. */
static const form_field *take_name(diagram *self, form_line *form) {
    const form_field *const name = form_take_at(form, 0);
    if (name == NULL) {
        report_error(self->log, form->where, "%s needs a name first", form->head);
    } else if (name->length > MOST_NAME_BYTES) {
        report_error(self->log, name->where, "a name has at most %d bytes", MOST_NAME_BYTES);
        return NULL;
    } else if (name->quoted || !is_fit_name(name->text)) {
        report_error(
            self->log, name->where,
            "'%s' cannot be a name: it must not be quoted, be a number, or hold . [ ] or !",
            name->text);
        return NULL;
    }
    return name;
}

static const form_field *take_new_name(diagram *self, form_line *form) {
    const form_field *const name = take_name(self, form);
    if (name != NULL && (names_find(&self->block_names, name->text) != NAME_UNKNOWN ||
                         names_find(&self->variable_names, name->text) != NAME_UNKNOWN)) {
        report_error(self->log, name->where, "'%s' is already declared", name->text);
        return NULL;
    }
    return name;
}

/* Takes a number that no other may have. `owners` has a place for each, up to `most`. */
static bool take_address(diagram *self, form_line *form, const char *key, int64_t least,
                         int64_t most, const char **owners, const char *name, uint32_t *number) {
    const form_field *const field = take_needed(self, form, key);
    int64_t value = 0;
    if (field == NULL || !form_integer(self->log, field, least, most, &value)) {
        return false;
    }
    if (owners[value] != NULL) {
        report_error(self->log, field->where, "%s %d is already used by '%s'", key, (int)value,
                     owners[value]);
        return false;
    }
    owners[value] = name;
    *number = (uint32_t)value;
    return true;
}

static void read_constant(diagram *self, const form_field *field, float *value) {
    if (field != NULL && (field->quoted || !umc_parse_constant(field->text, value))) {
        form_reject(self->log, field, "a number, on or off");
    }
}

static void read_variable(diagram *self, form_line *form) {
    const form_field *const name = take_new_name(self, form);
    vm_cell value = {0};
    if (name == NULL) {
        return;
    }
    variable added = {.name = name->text};
    take_address(self, form, "index", 0, UMC_VARIABLE_COUNT - 1, self->indexed, name->text,
                 &added.index);
    read_constant(self, form_take(self->log, form, "value"), &value.real);
    form_finish(self->log, form);
    added.reg = ir_add_register(self->ir, IR_RETAINED, value);
    names_set(self->memory, &self->variable_names, added.name, self->variables.count);
    VECTOR_PUSH(self->memory, self->variables, added);
}

/* ---- Blocks ---- */

static const pin_list *take_type(diagram *self, form_line *form) {
    const form_field *const field = take_needed(self, form, "type");
    const pin_list *const list =
        field != NULL ? umc_find_type(self->memory, &self->catalogue, field->text) : NULL;
    if (field != NULL && list == NULL) {
        report_error(self->log, field->where, "there is no block type '%s'%s", field->text,
                     suggestion_among(self->log, field->text, &self->catalogue.names));
    }
    return list;
}

/* A programmer's registers must follow one another, so all of them are retained. */
static void give_registers(diagram *self, block *each) {
    const pin_list *const list = each->list;
    bool *const kept = ARENA_NEW(self->memory, bool, list->slot_count);
    each->slots = ARENA_NEW(self->memory, slot, list->slot_count);
    FOR_EACH (const pin, own, list->pins) {
        kept[own->slot] |=
            own->row->role >= ROLE_CONTROL || (own->row->flags & (PIN_KEPT | PIN_EDGE)) != 0;
        each->slots[own->slot].edge |= (own->row->flags & PIN_EDGE) != 0;
        each->slots[own->slot].integer =
            own->row->kind == VALUE_SWITCH || own->row->kind == VALUE_COUNT;
    }
    for (uint32_t i = 0; i < list->slot_count; i++) {
        const bool retained = kept[i] || each->type->channels > 0;
        each->slots[i].reg =
            ir_add_register(self->ir, retained ? IR_RETAINED : IR_VISIBLE, (vm_cell){0});
    }
    FOR_EACH (const pin, own, list->pins) {
        umc_set_initial(self, &each->slots[own->slot], own->row->initial);
    }
    each->fault = ir_add_register(self->ir, IR_VISIBLE, (vm_cell){0});
}

static void read_block(diagram *self, form_line *form, uint32_t file) {
    const form_field *const name = take_new_name(self, form);
    if (name == NULL) {
        return;
    }
    block added = {
        .name = name->text, .file = file, .record = self->blocks.count, .target = VM_NONE};
    if (!form->broken) {
        const pin_list *const list = take_type(self, form);
        form_switch(self->log, form_take(self->log, form, "fast"), &added.fast);
        if (take_address(self, form, "number", 1, UMC_LAST_BLOCK, self->numbered, name->text,
                         &added.number) &&
            list != NULL) {
            added.list = list;
            added.type = list->type;
            give_registers(self, &added);
        }
    }
    added.form = *form;
    names_set(self->memory, &self->block_names, added.name, self->blocks.count);
    VECTOR_PUSH(self->memory, self->blocks, added);
}

/* ---- Ports ---- */

static void read_port(diagram *self, form_line *form) {
    ir_program *const ir = self->ir;
    const form_field *const name = take_name(self, form);
    int64_t address = UMC_CONTROLLER;
    bool writable = true;
    if (name == NULL) {
        return;
    }
    form_integer(self->log, form_take(self->log, form, "address"), 1, UMC_HOST - 1, &address);
    form_switch(self->log, form_take(self->log, form, "write"), &writable);
    form_finish(self->log, form);
    const umc_port_record record = {(uint32_t)address, writable};
    uint32_t port = 0;
    while (port < ir->ports.count && !names_equal(ir->ports.items[port], name->text)) {
        port++;
    }
    if (port == 0 && !self->config_declared) {
        self->config_declared = true;
        memcpy(ir->records[UMC_RECORD_PORT].items, &record, sizeof record);
    } else if (port < ir->ports.count) {
        report_error(self->log, name->where, "port '%s' is already declared", name->text);
    } else if (port == MOST_PORTS) {
        report_error(self->log, name->where, "a controller has at most %d ports", MOST_PORTS);
    } else {
        ir_add_port(ir, name->text);
        ir_add_record(ir, UMC_RECORD_PORT, &record);
    }
}

/* ---- Recipes, which wait until every variable is known ---- */

static void read_ingredients(diagram *self, form_line *form, uint32_t number) {
    bool seen[UMC_VARIABLE_COUNT] = {0};
    FOR_EACH (form_field, field, form->fields) {
        field->taken |= field->key != NULL;
        const variable *const target =
            field->key != NULL ? umc_variable_named(self, field->key, field->key_where) : NULL;
        if (target != NULL && seen[target->index]) {
            report_error(self->log, field->key_where, "'%s' is given twice", field->key);
        } else if (target != NULL) {
            umc_ingredient_record record = {number, target->reg, 0};
            seen[target->index] = true;
            read_constant(self, field, &record.value);
            ir_add_record(self->ir, UMC_RECORD_INGREDIENT, &record);
        }
    }
    form_finish(self->log, form);
}

void umc_read_recipes(diagram *self) {
    bool declared[MOST_PROGRAMS + 1] = {0};
    FOR_EACH (form_line, form, self->recipes) {
        const form_field *const field = form_take_at(form, 0);
        int64_t number = 0;
        if (field == NULL || form->fields.count < 2) {
            report_error(self->log, form->where, "Recipe needs a number, and then VARIABLE=VALUE");
        } else if (form_integer(self->log, field, 1, MOST_PROGRAMS, &number)) {
            if (declared[number]) {
                report_error(self->log, field->where, "recipe %d is already declared", (int)number);
            }
            declared[number] = true;
            read_ingredients(self, form, (uint32_t)number);
        }
    }
}

/* ---- Lines ---- */

typedef enum line_kind {
    LINE_BLOCK,
    LINE_VARIABLE,
    LINE_PORT,
    LINE_RECIPE,
    LINE_PROFILE,
    LINE_SCHEDULE,
    LINE_RAMP,
    LINE_SOAK,
    LINE_UNKNOWN
} line_kind;

static line_kind kind_of_line(diagram *self, const form_line *form) {
    static const char *const heads[LINE_UNKNOWN] = {"Block",   "Variable", "Port", "Recipe",
                                                    "Profile", "Schedule", "Ramp", "Soak"};
    suggestion hint = {.wanted = form->head};
    for (uint32_t kind = 0; kind < LINE_UNKNOWN; kind++) {
        if (names_equal(heads[kind], form->head)) {
            return (line_kind)kind;
        }
        suggestion_offer(&hint, heads[kind]);
    }
    report_error(self->log, form->where, "'%s' begins no line of a diagram%s", form->head,
                 hint.nearest != NULL ? suggestion_text(self->memory, &hint)
                                      : "; a line begins with Block, Variable, Port, Recipe, "
                                        "Profile, Schedule, Ramp or Soak, and a colon");
    return LINE_UNKNOWN;
}

void umc_read_file(diagram *self, const source_file *files, uint32_t file) {
    form_reader reader = {self->log, &files[file].text, "//", 0};
    for (form_line form; form_read(&reader, &form);) {
        const line_kind kind = kind_of_line(self, &form);
        if (kind < LINE_RAMP) {
            umc_end_program(self);
        }
        if (kind == LINE_BLOCK) {
            read_block(self, &form, file);
        } else if (form.broken || kind == LINE_UNKNOWN) {
            self->program.wrong = true;
        } else if (kind == LINE_VARIABLE) {
            read_variable(self, &form);
        } else if (kind == LINE_PORT) {
            read_port(self, &form);
        } else if (kind == LINE_RECIPE) {
            VECTOR_PUSH(self->memory, self->recipes, form);
        } else if (kind < LINE_RAMP) {
            umc_begin_program(self, &form, &self->libraries[kind - LINE_PROFILE]);
        } else {
            umc_read_segment(self, &form, kind == LINE_RAMP);
        }
    }
    umc_end_program(self);
}
