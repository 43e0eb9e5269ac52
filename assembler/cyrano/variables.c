/* Declares variables, timers, strings and tables. */
#include "assembler/cyrano/strategy.h"

#include <float.h>
#include <string.h>

enum { MANUAL_WIDTH = 127, LARGEST_SIZE = 65535 };

static void declare_number(strategy *self, symbol *variable, bool retained) {
    const form_field *const initial = variable->declared->initial;
    const bool real = variable->kind == SYMBOL_FLOAT;
    vm_cell value = {0};
    if (real) {
        form_real(self->log, initial, -FLT_MAX, FLT_MAX, &value.real);
    } else {
        const bool is_bits = initial != NULL && strpbrk(initial->text, "xX") != NULL;
        int64_t whole = 0;
        form_integer(self->log, initial, INT32_MIN, is_bits ? (int64_t)UINT32_MAX : INT32_MAX,
                     &whole);
        value.bits = (uint32_t)whole;
    }
    variable->index = ir_add_register(self->ir, retained ? IR_RETAINED : IR_VISIBLE, value);
    cyrano_add_tag(self, variable, "",
                   (ir_tag){.home = TAG_REGISTER,
                            .type = real ? DETENT_FLOAT : DETENT_INT32,
                            .target = variable->index});
}

static void declare_timer(strategy *self, symbol *timer, bool retained) {
    timer_record record = {.retained = retained};
    form_real(self->log, timer->declared->initial, 0, CYRANO_LONGEST_TIMER, &record.seconds);
    timer->index = ir_add_record(self->ir, RECORD_TIMER, &record);
    ir_tag tag = ir_member_tag(self->ir, "", MEMBER_TIMER, timer->index);
    tag.flags |= retained ? TAG_RETAINED : 0;
    cyrano_add_tag(self, timer, "", tag);
}

static uint16_t take_width(strategy *self, const symbol *variable) {
    const form_field *const field = form_take(self->log, &variable->declared->form, "width");
    int64_t width = MANUAL_WIDTH;
    form_integer(self->log, field, 1, CYRANO_WIDEST_TEXT, &width);
    if (width > MANUAL_WIDTH) {
        report_warning(self->log, field->where, "a Mistic controller's strings are at most %d wide",
                       MANUAL_WIDTH);
    }
    return (uint16_t)width;
}

static void declare_string(strategy *self, symbol *string, bool retained) {
    const form_field *const initial = string->declared->initial;
    const ir_store store = {.count = 1, .width = take_width(self, string), .retained = retained};
    if (initial != NULL && !initial->quoted) {
        report_error(self->log, initial->where, "the value of string '%s' must be in quotes",
                     string->name);
    } else if (initial != NULL && initial->length > store.width) {
        report_error(self->log, initial->where, "'%s' is %u wide, and this value has %u characters",
                     string->name, store.width, initial->length);
    }
    string->index = ir_add_string(self->ir, store, initial != NULL ? initial->text : "",
                                  initial != NULL ? initial->length : 0);
    cyrano_add_tag(self, string, "",
                   (ir_tag){.home = TAG_STORE, .type = DETENT_TEXT, .target = string->index});
}

static void declare_table(strategy *self, symbol *table, bool retained) {
    const form_field *const field = form_take(self->log, &table->declared->form, "size");
    const bool texts = table->kind == SYMBOL_STRING_TABLE;
    const bool reals = table->kind == SYMBOL_FLOAT_TABLE;
    int64_t size = 0;
    if (field == NULL) {
        report_error(self->log, table->where, "'%s' needs size=, its last index", table->name);
    }
    form_integer(self->log, field, 0, LARGEST_SIZE, &size);
    table->length = (uint32_t)size;
    table->index = ir_add_store(self->ir, (ir_store){.type = texts   ? STORE_TEXTS
                                                             : reals ? STORE_REALS
                                                                     : STORE_INTEGERS,
                                                     .count = table->length + 1,
                                                     .width = texts ? take_width(self, table) : 0,
                                                     .retained = retained});
    cyrano_add_tag(self, table, "",
                   (ir_tag){.home = TAG_STORE,
                            .type = texts   ? DETENT_TEXT
                                    : reals ? DETENT_FLOAT
                                            : DETENT_INT32,
                            .target = table->index,
                            .elements = table->length + 1});
}

void cyrano_declare_variables(strategy *self) {
    static void (*const declarers[SYMBOL_KIND_COUNT])(strategy *, symbol *, bool) = {
        [SYMBOL_INTEGER] = declare_number,      [SYMBOL_FLOAT] = declare_number,
        [SYMBOL_TIMER] = declare_timer,         [SYMBOL_STRING] = declare_string,
        [SYMBOL_INTEGER_TABLE] = declare_table, [SYMBOL_FLOAT_TABLE] = declare_table,
        [SYMBOL_STRING_TABLE] = declare_table};
    FOR_EACH (symbol *, each, self->symbols) {
        symbol *const variable = *each;
        declaration *const lines = variable->declared;
        bool retained = false;
        if (lines->initial != NULL &&
            !is_among(variable, KIND(INTEGER) | KIND(FLOAT) | KIND(TIMER) | KIND(STRING))) {
            report_error(self->log, variable->where, "%s starts with its name, and takes no value",
                         cyrano_describe_kind(self, variable->kind));
        }
        if (declarers[variable->kind] != NULL) {
            form_switch(self->log, form_take(self->log, &lines->form, "retain"), &retained);
            declarers[variable->kind](self, variable, retained);
        }
    }
}
