/* Subroutine calls. Arguments are references, so a subroutine is copied for each list of them that
 * it is called with; its commands then work on the variables themselves. */
#include "assembler/cyrano/strategy.h"

enum { DEEPEST_CALL = 255, MOST_COPIES = 60000, MOST_COPIED_LINES = 1000000 };

/* ---- The graph of calls ---- */

/* All that it calls has been surveyed. */
static void survey(strategy *self, routine *code) {
    FOR_EACH (const statement, call, code->statements) {
        if (call->type != STATEMENT_CALL) {
            continue;
        }
        if (call->callee->depth == DEEPEST_CALL) {
            report_error(self->log, call->form.where,
                         "calls are nested more than %d deep from here", DEEPEST_CALL);
        }
        code->depth = call->callee->depth < code->depth ? code->depth : call->callee->depth + 1;
        for (uint32_t i = 0; i < call->arguments.count; i++) {
            symbol *const argument = call->arguments.items[i];
            const symbol *const parameter = call->callee->parameters.items[i];
            argument->is_written |= parameter->is_written;
            if (parameter->is_written && is_among(argument, KINDS_CONSTANT)) {
                report_error(self->log, argument->where,
                             "%s changes its parameter '%s', so it cannot be given the constant %s",
                             call->callee->name, parameter->name, argument->name);
            }
        }
    }
}

/* Whatever could not be surveyed calls something else that could not, so this comes round. */
static void report_recursion(strategy *self, routine *code) {
    const statement *call = NULL;
    do {
        code->visited = true;
        call = code->statements.items;
        while (call->type != STATEMENT_CALL || call->callee->open_calls == 0) {
            call++;
        }
        code = call->callee;
    } while (!code->visited);
    report_error(self->log, call->form.where,
                 "this call is recursive: '%s' would be called from inside itself", code->name);
}

void cyrano_survey_calls(strategy *self) {
    VECTOR(routine *) ready = {0};
    FOR_EACH (routine *, code, self->subroutines) {
        if ((*code)->open_calls == 0) {
            VECTOR_PUSH(self->memory, ready, *code);
        }
    }
    while (ready.count > 0) {
        routine *const code = ready.items[--ready.count];
        survey(self, code);
        if (code->chart != NULL && code->depth > self->ir->stack_depth) {
            self->ir->stack_depth = (uint16_t)code->depth;
        }
        FOR_EACH (routine *, caller, code->callers) {
            if (--(*caller)->open_calls == 0) {
                VECTOR_PUSH(self->memory, ready, *caller);
            }
        }
    }
    FOR_EACH (routine *, code, self->subroutines) {
        if ((*code)->open_calls > 0) {
            report_recursion(self, *code);
            return;
        }
    }
}

/* ---- Copies ---- */

static uint32_t add_instance(strategy *self, const char *name, const routine *source,
                             symbol **bound) {
    /* Routines' names must differ in more than letter case, and strings among arguments need not.
     */
    while (names_find(&self->routine_names, name) != NAME_UNKNOWN) {
        name = arena_format(self->memory, "%s #%u", name, self->instances.count);
    }
    names_set(self->memory, &self->routine_names, name, self->instances.count);
    const instance added = {name, source, bound, ir_new_label(self->ir)};
    VECTOR_PUSH(self->memory, self->instances, added);
    return self->instances.count - 1;
}

/* The copy is named for its arguments, as in `REPORT(PART COUNT, 5)`. */
const instance *cyrano_instance_called(strategy *self, const instance *caller,
                                       const statement *call) {
    symbol **const bound = ARENA_NEW(self->memory, symbol *, call->arguments.count);
    buffer name = {0};
    buffer_format(self->memory, &name, "%s(", call->callee->name);
    for (uint32_t i = 0; i < call->arguments.count; i++) {
        bound[i] = bound_in(caller, call->arguments.items[i]);
        buffer_format(self->memory, &name, "%s%s", i > 0 ? ", " : "", bound[i]->name);
    }
    buffer_format(self->memory, &name, ")");
    uint32_t index = names_find(&self->instance_names, name.items);
    if (index == NAME_UNKNOWN) {
        index = add_instance(self, name.items, call->callee, bound);
        names_set(self->memory, &self->instance_names, name.items, index);
    }
    return &self->instances.items[index];
}

void cyrano_make_instances(strategy *self) {
    uint64_t lines = 0;
    self->instance_names.exact = true;
    FOR_EACH (routine *, chart, self->charts) {
        add_instance(self, (*chart)->name, *chart, NULL);
    }
    for (uint32_t i = 0; i < self->instances.count; i++) {
        const instance caller = self->instances.items[i];
        FOR_EACH (const statement, call, caller.source->statements) {
            const uint32_t known = self->instances.count;
            if (call->type != STATEMENT_CALL) {
                continue;
            }
            cyrano_instance_called(self, &caller, call);
            lines += call->arguments.count;
            lines += self->instances.count > known ? call->callee->statements.count : 0;
            if (lines > MOST_COPIED_LINES || self->instances.count > MOST_COPIES) {
                report_error(self->log, call->form.where,
                             "subroutines such as '%s' are called with too many different lists of "
                             "arguments: each takes a copy, up to %d copies and %d lines",
                             call->callee->name, MOST_COPIES, MOST_COPIED_LINES);
                return;
            }
        }
    }
}
