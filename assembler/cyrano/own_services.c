/* The embedder's services. Declaring one adds a command and a condition of its name. */
#include "assembler/cyrano/lowering.h"
#include "vm/names.h"

#include <string.h>

static const struct passing {
    const char *words;
    char letter;
    const char *role;
} passings[] = {
    {"INTEGER", KIND_INTEGER, "value"},
    {"FLOAT", KIND_REAL, "value"},
    {"STRING", KIND_TEXT, "text"},
    {"OUT INTEGER", KIND_INTEGER_OUT, "variable"},
    {"OUT FLOAT", KIND_REAL_OUT, "variable"},
};

/* Adds the parameter to a command's list of arguments, and returns its letter of the signature. */
static char read_parameter(strategy *self, const form_field *field, buffer *arguments) {
    for (size_t i = 0; i < COUNT_OF(passings) && field->key == NULL && !field->quoted; i++) {
        const size_t length = strlen(passings[i].words);
        if (field->length > length && field->text[length] == ' ' &&
            vm_compare_names(passings[i].words, field->text, length) == 0) {
            buffer_format(self->memory, arguments, "%s%s, ", passings[i].role,
                          field->text + length);
            return passings[i].letter;
        }
    }
    report_error(self->log, field->key != NULL ? field->key_where : field->where,
                 "a service's parameter is INTEGER, FLOAT, STRING, OUT INTEGER or OUT FLOAT, and "
                 "then a name");
    buffer_format(self->memory, arguments, "value ?, ");
    return KIND_INTEGER;
}

static bool admit_service_name(strategy *self, const form_field *name) {
    const char *const text = name->text;
    if (name->key != NULL || name->quoted || strchr(text, '|') != NULL) {
        report_error(self->log, name->where, "a service's name is plain words");
    } else if (cyrano_find_command(self->memory, &self->own_services, AS_OPERATION, text) != NULL) {
        report_error(self->log, name->where, "service '%s' is declared twice", text);
    } else if (cyrano_find_command(self->memory, &self->commands, AS_OPERATION, text) != NULL ||
               cyrano_find_command(self->memory, &self->commands, AS_CONDITION, text) != NULL ||
               names_find(&self->ir->service_names, text) != NAME_UNKNOWN ||
               cyrano_is_reserved(self, text)) {
        report_error(self->log, name->where,
                     "'%s' cannot name a service: Cyrano has another use for it", text);
    } else {
        return cyrano_admit_name(self, text, name->where, NULL);
    }
    return false;
}

void cyrano_declare_service(strategy *self, const form_line *form) {
    static const command_group groups[] = {{"", AS_OPERATION, NULL}, {"", AS_CONDITION, NULL}};
    const form_field *const fields = form->fields.items;
    if (form->fields.count == 0) {
        if (!form->broken) {
            report_error(self->log, form->where, "write this as 'SERVICE: NAME, FLOAT X, ...'");
        }
        return;
    }
    if (form->fields.count > 1 + MOST_ARGUMENTS) {
        report_error(self->log, fields[1 + MOST_ARGUMENTS].where,
                     "a service has at most %d parameters", MOST_ARGUMENTS);
        return;
    }
    char *const signature = ARENA_NEW(self->memory, char, form->fields.count);
    buffer arguments = {0};
    buffer_append(self->memory, &arguments, "", 0);
    for (uint32_t i = 1; i < form->fields.count; i++) {
        signature[i - 1] = read_parameter(self, &fields[i], &arguments);
    }
    if (admit_service_name(self, &fields[0])) {
        command_row *const row = ARENA_NEW(self->memory, command_row, 1);
        *row = (command_row){fields[0].text, arguments.items, .how = BY_OWN_SERVICE};
        ir_add_service(self->ir, row->names, signature);
        for (size_t i = 0; i < COUNT_OF(groups); i++) {
            cyrano_add_command(self->memory, &self->own_services, &groups[i], row);
        }
    }
}

void cyrano_call_own_service(lowering *self) {
    const char *const name = self->action->name;
    const char *const kinds = ir_signature(self->ir, name);
    uint32_t passed[MOST_ARGUMENTS] = {0};
    for (uint32_t i = 0; kinds[i] != '\0'; i++) {
        passed[i] = vm_kind_is_result(kinds[i])
                        ? cyrano_place_for(self, self->arguments[i], kinds[i] == KIND_REAL_OUT).reg
                        : cyrano_pass_in(self, kinds[i], i);
    }
    ir_call_service(self->ir, name, passed, strlen(kinds))->recovery = self->bail_out;
    for (uint32_t i = 0; kinds[i] != '\0'; i++) {
        if (vm_kind_is_result(kinds[i])) {
            cyrano_store(self, self->arguments[i],
                         (quantity){passed[i], kinds[i] == KIND_REAL_OUT});
        }
    }
}
