/* Builds the calls of services from instructions' settings. */
#include "assembler/icon/program.h"

uint32_t icon_add_table(program *self, uint32_t count, const void *initial) {
    return ir_add_store(
        self->ir,
        (ir_store){.type = STORE_REALS,
                   .count = count > 0 ? count : 1,
                   .initial = initial,
                   .initial_size = initial != NULL ? count * (uint32_t)sizeof(float) : 0});
}

uint32_t icon_add_rows(program *self, const statement *owner) {
    VECTOR(float) numbers = {0};
    const parameter *const columns = owner->kind->columns;
    for (uint32_t row = 0; row < owner->row_count; row++) {
        for (uint32_t column = 0; columns[column].key != NULL && columns[column].kind != TAKES_TEXT;
             column++) {
            VECTOR_PUSH(self->memory, numbers, icon_cell(owner, row, column)->number);
        }
    }
    return icon_add_table(self, numbers.count, numbers.items);
}

call icon_begin_call(program *self, const statement *owner, const char *service) {
    return (call){self, owner, service, .signature = ir_signature(self->ir, service)};
}

void icon_pass(call *self, uint32_t argument) {
    self->arguments[self->count++] = argument;
}

void icon_pass_whole(call *self, uint32_t number) {
    icon_pass(self, ir_integer(self->program->ir, (int32_t)number));
}

void icon_pass_table(call *self, uint32_t table, uint32_t first) {
    icon_pass(self, table);
    icon_pass(self, first);
}

void icon_pass_period(call *self, detent_time period) {
    const icon_period record = icon_period_of(period);
    icon_pass(self, ir_add_record(self->program->ir, ICON_BEAT, &record));
}

static void pass_memory(call *self) {
    icon_pass(self, ir_add_register(self->program->ir, IR_VISIBLE, (vm_cell){0}));
}

/* An element that is named twice gets one register, so that it acts as a single variable does. */
static uint32_t stage(call *self, reference place, bool written) {
    staged *entry = self->staged;
    while (entry < self->staged + self->staged_count &&
           (entry->place.variable != place.variable || entry->place.element != place.element)) {
        entry++;
    }
    if (entry == self->staged + self->staged_count) {
        const uint32_t spare = icon_keeper(self->program, self->staged_count++);
        *entry = (staged){place, icon_load(self->program, place, spare), false};
    }
    entry->written = entry->written || written;
    return entry->reg;
}

static void pass_variable(call *self, const parameter *wanted, reference place) {
    const bool written = self->signature[self->count] == KIND_REAL_OUT;
    if (place.variable == 0 && written) {
        pass_memory(self);
    } else if (place.variable == 0) {
        icon_pass(self, ir_real(self->program->ir, wanted->absent));
    } else {
        const variable *const named = icon_variable(self->program, place);
        icon_pass(self, named->is_array ? stage(self, place, written) : named->home);
    }
}

/* An array that is Null gets a table that nothing else sees. */
static void pass_parameter(call *self, const parameter *wanted) {
    const setting *const given = icon_setting(self->owner, wanted->key);
    const char kind = self->signature[self->count];
    if (wanted->kind == TAKES_VARIABLE) {
        pass_variable(self, wanted, given->place);
    } else if (wanted->kind == TAKES_ARRAY) {
        icon_pass_table(self,
                        given->place.variable != 0
                            ? icon_variable(self->program, given->place)->home
                            : icon_add_table(self->program, wanted->least, NULL),
                        given->place.element);
    } else if (wanted->kind == TAKES_NUMBER) {
        icon_pass(self, ir_real(self->program->ir, given->number));
    } else if (wanted->kind == TAKES_SECONDS && kind == '0' + ICON_BEAT) {
        icon_pass_period(self, (detent_time)given->number * DETENT_SECOND);
    } else if (wanted->kind != TAKES_TEXT) {
        icon_pass_whole(self, (uint32_t)given->number);
    }
}

void icon_pass_settings(call *self, const char *first, const char *last) {
    const statement *const owner = self->owner;
    for (const setting *given = icon_setting(owner, first); given <= icon_setting(owner, last);
         given++) {
        pass_parameter(self, &owner->kind->parameters[given - owner->settings]);
    }
}

void icon_pass_setting(call *self, const char *key) {
    icon_pass_settings(self, key, key);
}

void icon_pass_rows(call *self) {
    icon_pass_table(self, icon_add_rows(self->program, self->owner), 0);
    icon_pass_whole(self, self->owner->row_count);
}

void icon_end_call(call *self) {
    while (self->signature[self->count] == KIND_COUNTER ||
           self->signature[self->count] == KIND_REAL_OUT) {
        pass_memory(self);
    }
    ir_call_service(self->program->ir, self->service, self->arguments, self->count);
    for (const staged *entry = self->staged; entry < self->staged + self->staged_count; entry++) {
        if (entry->written) {
            icon_store(self->program, entry->place, entry->reg);
        }
    }
}

void icon_lower_service(program *self, const statement *lowered) {
    call made = icon_begin_call(self, lowered, lowered->kind->service);
    for (const parameter *each = lowered->kind->parameters; each->key != NULL; each++) {
        pass_parameter(&made, each);
    }
    if (lowered->kind->columns != NULL) {
        icon_pass_rows(&made);
    }
    icon_end_call(&made);
}
