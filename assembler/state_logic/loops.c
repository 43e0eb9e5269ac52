/* Gives a PID loop its parameters: those on its line, and the rest as they are by default. */
#include "assembler/state_logic/project.h"
#include "support/literals.h"

#include <float.h>

#define PARAMETER_ROW(name, keyword, initial) {keyword, initial},
static const struct {
    const char *keyword;
    float initial;
} parameters[] = {SLG_LOOP_PARAMETERS(PARAMETER_ROW)};

uint32_t eclips_loop_parameter(const char *name) {
    for (uint32_t which = 0; which < COUNT_OF(parameters); which++) {
        if (names_equal(name, parameters[which].keyword)) {
            return which;
        }
    }
    return VM_NONE;
}

static symbol *add_member(project *self, const symbol *loop, const char *member, uint32_t kind) {
    const char *const name = arena_format(self->memory, "%s.%s", loop->name, member);
    symbol *const added = eclips_add_symbol(self, name, kind, loop->where);
    added->hidden = true;
    return added;
}

void eclips_complete_loop(project *self, symbol *loop) {
    if (loop->parameters == NULL) {
        loop->parameters = ARENA_NEW(self->memory, symbol_pointer, COUNT_OF(parameters));
    }
    for (uint32_t which = 0; which < COUNT_OF(parameters); which++) {
        if (loop->parameters[which] == NULL) {
            loop->parameters[which] = add_member(self, loop, parameters[which].keyword, SLG_FLOAT);
            loop->parameters[which]->initial.real = parameters[which].initial;
        }
    }
    loop->status = add_member(self, loop, "Status", SLG_INTEGER);
}

static symbol *find_variable(project *self, const form_field *field) {
    symbol *const found = eclips_word(self, field->text)->symbol;
    if (found == NULL) {
        report_error(self->log, field->where, "%s: '%s' is not declared", field->key, field->text);
    } else if (found->reserved ||
               (eclips_type_of(found) != TYPE_REAL && found->kind != SLG_INTEGER)) {
        report_error(self->log, field->where,
                     "invalid PID loop parameter: '%s' is not a numeric variable or a scaled "
                     "analog point",
                     field->text);
    } else {
        found->used = true;
        return found;
    }
    return NULL;
}

static void read_parameter(project *self, symbol *loop, form_line *form, uint32_t which) {
    const form_field *const field = form_take(self->log, form, parameters[which].keyword);
    const bool must_be_name = which == SLG_LOOP_PROCESS || which == SLG_LOOP_CONTROL;
    const bool may_be_name =
        which == SLG_LOOP_SETPOINT || which == SLG_LOOP_LOW || which == SLG_LOOP_HIGH;
    symbol **const parameter = &loop->parameters[which];
    if (field == NULL && must_be_name) {
        report_error(self->log, form->where, "a PID loop needs the key '%s'",
                     which == SLG_LOOP_PROCESS ? "process_var" : "control_var");
    } else if (field != NULL && (must_be_name || (may_be_name && is_letter(field->text[0])))) {
        *parameter = find_variable(self, field);
    } else if (field != NULL) {
        const bool update = which == SLG_LOOP_UPDATE;
        *parameter = add_member(self, loop, parameters[which].keyword, SLG_FLOAT);
        form_real(self->log, field, update ? 1 : -FLT_MAX, update ? UINT16_MAX : FLT_MAX,
                  &(*parameter)->initial.real);
    }
}

static void check_loop(project *self, const symbol *loop, const form_line *form) {
    static const uint8_t scaled[] = {SLG_LOOP_SETPOINT, SLG_LOOP_PROCESS, SLG_LOOP_CONTROL,
                                     SLG_LOOP_LOW, SLG_LOOP_HIGH};
    symbol *const *const given = loop->parameters;
    for (size_t i = 0; i < COUNT_OF(scaled); i++) {
        if (given[scaled[i] + 1]->initial.real == given[scaled[i] + 2]->initial.real) {
            report_error(self->log, form->where, "%s and %s must differ",
                         parameters[scaled[i] + 1].keyword, parameters[scaled[i] + 2].keyword);
        }
    }
    if (given[SLG_LOOP_CONTROL]->kind == SLG_ANALOG_INPUT) {
        report_error(self->log, form->where, "control_var: '%s' is an input",
                     given[SLG_LOOP_CONTROL]->name);
    }
}

void eclips_read_loop(project *self, symbol *loop, form_line *form, bool headline) {
    static const char *const actions[] = {"direct", "inverse", "D", "I", "0", "1", NULL};
    uint32_t action = 0;
    form_choice(self->log, form_take(self->log, form, "action"), actions, &action);
    form_choice(self->log, form_take(self->log, form, "loop_action"), actions, &action);
    loop->parameters = ARENA_NEW(self->memory, symbol_pointer, COUNT_OF(parameters));
    for (uint32_t which = 0; which < COUNT_OF(parameters); which++) {
        read_parameter(self, loop, form, which);
    }
    form_finish(self->log, form);
    eclips_complete_loop(self, loop);
    check_loop(self, loop, form);
    loop->status->initial.bits = action % 2 << SLG_INVERSE;
    loop->parameters[SLG_LOOP_PROCESS]->headline |= headline;
    loop->parameters[SLG_LOOP_SETPOINT]->headline |= headline;
}
