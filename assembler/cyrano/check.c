/* Looks up what each line of a chart or subroutine names, and checks its arguments. A subroutine is
 * checked once, by the kinds of its parameters, so its copies need no checking. */
#include "assembler/cyrano/strategy.h"

#include <string.h>

/* ---- Commands ---- */

/* The most words at the start of the head that are a command with arguments, or a declaration. */
static const char *words_before_colon(const strategy *self, usage used, const char *head) {
    enum { LONGEST_NAME = 48 };
    const char *found = NULL;
    for (size_t i = 0; i < LONGEST_NAME && head[i] != '\0'; i++) {
        if (head[i] != ' ') {
            continue;
        }
        const char *const words = arena_copy(self->memory, head, i);
        const command *const action =
            cyrano_find_command(self->memory, &self->commands, used, words);
        if ((action != NULL && action->count > 0) ||
            (used == AS_OPERATION && cyrano_kind_named(self, head, i) < SYMBOL_CHART)) {
            found = words;
        }
    }
    return found;
}

const char *cyrano_advise(const strategy *self, usage used, const form_line *form,
                          const suggestion *hint) {
    const char *const words = form->has_colon ? NULL : words_before_colon(self, used, form->head);
    return words != NULL && (hint->nearest == NULL || strlen(hint->nearest) <= strlen(words) + 1)
               ? arena_format(self->memory, "; a colon must follow '%s'", words)
               : suggestion_text(self->memory, hint);
}

static void report_unknown_command(strategy *self, usage used, const form_line *form) {
    static const char *const nouns[] = {"command", "condition", "event", "reaction"};
    const usage other = used == AS_OPERATION ? AS_CONDITION : AS_OPERATION;
    suggestion hint = {.wanted = form->head};
    if (used <= AS_CONDITION &&
        cyrano_find_command(self->memory, &self->commands, other, form->head) != NULL) {
        report_error(self->log, form->where,
                     used == AS_OPERATION ? "'%s' is a condition, so it needs IF before it"
                                          : "'%s' is an operation, and cannot follow IF",
                     form->head);
        return;
    }
    FOR_EACH (const command, known, self->commands.commands) {
        if (known->group->used == used && shows_next_error(self->log)) {
            suggestion_offer(&hint, known->name);
        }
    }
    FOR_EACH (const command, own, self->own_services.commands) {
        if (own->group->used == used && shows_next_error(self->log)) {
            suggestion_offer(&hint, own->name);
        }
    }
    if (used == AS_OPERATION) {
        cyrano_offer_kinds(&hint);
    }
    report_error(self->log, form->where, "there is no %s '%s'%s", nouns[used], form->head,
                 cyrano_advise(self, used, form, &hint));
}

const command *cyrano_look_up(strategy *self, usage used, const form_line *form) {
    const command *const found =
        cyrano_find_command(self->memory, &self->commands, used, form->head);
    if (found == NULL) {
        report_unknown_command(self, used, form);
    }
    return found;
}

static uint32_t count_unkeyed(form_line *form) {
    uint32_t count = 0;
    FOR_EACH (form_field, field, form->fields) {
        field->taken |= field->key == NULL;
        count += field->key == NULL ? 1 : 0;
    }
    return count;
}

static const char *count_text(const strategy *self, uint32_t count) {
    return count == 0 ? "no arguments"
                      : arena_format(self->memory, "%u argument%s", count, count > 1 ? "s" : "");
}

static symbol *bind_one(strategy *self, const routine *scope, const command *action,
                        uint32_t position, const form_field *field) {
    const role *const wanted = action->roles[position];
    symbol *const found =
        cyrano_resolve(self, scope, field, wanted->kinds, (wanted->flags & ROLE_UNSIGNED) != 0);
    if (found == NULL) {
        return NULL;
    }
    if (!is_among(found, wanted->kinds)) {
        const char *const quote = field->quoted ? "" : "'";
        report_error(self->log, field->where, "argument %u of %s (%s) takes %s; %s%s%s is %s",
                     position + 1, action->name, action->labels[position], wanted->takes, quote,
                     field->quoted ? found->name : field->text, quote,
                     cyrano_describe_kind(self, found->kind));
        return NULL;
    }
    if (found->kind == SYMBOL_INTEGER_CONSTANT && wanted->most != 0 &&
        (found->value.integer < wanted->least || found->value.integer > wanted->most)) {
        report_warning(self->log, field->where, "argument %u of %s (%s) should be from %d to %d",
                       position + 1, action->name, action->labels[position], wanted->least,
                       wanted->most);
    }
    found->is_written |= (wanted->flags & ROLE_WRITTEN) != 0;
    return found;
}

bool cyrano_bind(strategy *self, const routine *scope, const command *action, form_line *form,
                 symbol_list *arguments) {
    const uint32_t errors = self->log->errors;
    const uint32_t count = count_unkeyed(form);
    if (form->broken) {
        return false;
    }
    form_finish(self->log, form);
    if (count != action->count && (count > 0 || (action->roles[0]->flags & ROLE_OPTIONAL) == 0)) {
        report_error(self->log, form->where, "%s takes %s, not %u; write '%s'", action->name,
                     count_text(self, action->count), count,
                     cyrano_command_form(self->memory, action));
        return false;
    }
    for (uint32_t i = 0; i < count; i++) {
        symbol *const bound = bind_one(self, scope, action, i, form_take_at(form, i));
        VECTOR_PUSH(self->memory, *arguments, bound);
    }
    return self->log->errors == errors;
}

/* ---- Calls ---- */

/* A constant takes on the type of its parameter. */
static bool fit_to_parameter(symbol *argument, const symbol *parameter) {
    if (parameter->kind == SYMBOL_FLOAT && argument->kind == SYMBOL_INTEGER_CONSTANT) {
        argument->kind = SYMBOL_FLOAT_CONSTANT;
        argument->value.real = (float)argument->value.integer;
    }
    return argument->kind == parameter->kind ||
           (parameter->kind == SYMBOL_INTEGER && argument->kind == SYMBOL_INTEGER_CONSTANT) ||
           (parameter->kind == SYMBOL_FLOAT && argument->kind == SYMBOL_FLOAT_CONSTANT) ||
           (parameter->kind == SYMBOL_STRING && argument->kind == SYMBOL_STRING_CONSTANT);
}

static void bind_call(strategy *self, const routine *scope, statement *call) {
    const routine *const callee = call->callee;
    for (uint32_t i = 0; i < callee->parameters.count; i++) {
        const symbol *const parameter = callee->parameters.items[i];
        const form_field *const field = &call->form.fields.items[i];
        symbol *const found = cyrano_resolve(self, scope, field, 1U << parameter->kind, false);
        if (found != NULL && !fit_to_parameter(found, parameter)) {
            report_error(self->log, field->where, "argument %u of %s (%s) takes %s; '%s' is %s",
                         i + 1, callee->name, parameter->name,
                         cyrano_describe_kind(self, parameter->kind), field->text,
                         cyrano_describe_kind(self, found->kind));
        }
        VECTOR_PUSH(self->memory, call->arguments, found);
    }
}

static void check_call(strategy *self, routine *scope, statement *call) {
    form_line *const form = &call->form;
    const uint32_t index = names_find(&self->subroutine_names, form->head);
    if (index == NAME_UNKNOWN) {
        report_error(self->log, form->where, "there is no subroutine '%s'%s", form->head,
                     names_find(&self->chart_names, form->head) != NAME_UNKNOWN
                         ? "; that is a chart, which START CHART runs"
                         : suggestion_among(self->log, form->head, &self->subroutine_names));
        return;
    }
    routine *const callee = call->callee = self->subroutines.items[index];
    const uint32_t count = count_unkeyed(form);
    VECTOR_PUSH(self->memory, callee->callers, scope);
    scope->open_calls++;
    if (form->broken) {
        return;
    }
    if (count < form->fields.count) {
        form_finish(self->log, form);
    } else if (count != callee->parameters.count) {
        report_error(self->log, form->where, "%s takes %s, not %u", callee->name,
                     count_text(self, callee->parameters.count), count);
    } else {
        bind_call(self, scope, call);
    }
}

/* ---- Exits ---- */

/* `blocks` have begun before the exit. */
static uint32_t find_exit(strategy *self, routine *code, const statement *exit, const char *name,
                          uint32_t blocks) {
    if (name == NULL || names_equal(name, "END")) {
        return name == NULL ? BLOCK_NEXT : BLOCK_END;
    }
    const uint32_t block = names_find(&code->block_names, name);
    if (name[0] == '\0') {
        report_error(self->log, exit->form.where, "the name of a block, or END, is missing here");
        return BLOCK_END;
    }
    if (block == NAME_UNKNOWN) {
        report_error(self->log, exit->form.where, "there is no block '%s' in '%s'%s", name,
                     code->name, suggestion_among(self->log, name, &code->block_names));
        return BLOCK_END;
    }
    code->loops_to.items[block] |= block < blocks;
    return block;
}

void cyrano_check_routine(strategy *self, routine *code) {
    uint32_t blocks = 0;
    FOR_EACH (statement, line, code->statements) {
        const usage used = line->type == STATEMENT_CONDITION ? AS_CONDITION : AS_OPERATION;
        if (line->action == NULL && line->type <= STATEMENT_CONDITION) {
            /* A service may be declared after its use, so it could not be found sooner. */
            line->action =
                cyrano_find_command(self->memory, &self->own_services, used, line->form.head);
        }
        if (line->type == STATEMENT_BLOCK) {
            blocks++;
        } else if (line->type == STATEMENT_CALL) {
            check_call(self, code, line);
        } else if (line->type == STATEMENT_GOTO || line->type == STATEMENT_THEN) {
            line->exits[0] = find_exit(self, code, line, line->exit_names[0], blocks);
            line->exits[1] = find_exit(self, code, line, line->exit_names[1], blocks);
        } else if (line->action == NULL) {
            report_unknown_command(self, used, &line->form);
        } else {
            cyrano_bind(self, code, line->action, &line->form, &line->arguments);
        }
    }
}
