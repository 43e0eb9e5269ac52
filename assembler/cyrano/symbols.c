/* The kinds of thing that a strategy declares, and what its names and literals stand for. */
#include "assembler/cyrano/strategy.h"
#include "support/limits.h"
#include "support/literals.h"

#include <string.h>

static const char *const kind_words[SYMBOL_KIND_COUNT] = {
    [CHANNEL_DIGITAL_IN] = "DIGITAL IN",
    [CHANNEL_COUNTER] = "COUNTER",
    [CHANNEL_QUADRATURE] = "QUADRATURE COUNTER",
    [CHANNEL_FREQUENCY] = "FREQUENCY",
    [CHANNEL_PERIOD] = "PERIOD",
    [CHANNEL_ON_LATCH] = "ON LATCH",
    [CHANNEL_OFF_LATCH] = "OFF LATCH",
    [CHANNEL_ON_PULSE] = "ON PULSE MEAS",
    [CHANNEL_OFF_PULSE] = "OFF PULSE MEAS",
    [CHANNEL_ON_TOTALIZER] = "ON TIME TOTALIZER",
    [CHANNEL_OFF_TOTALIZER] = "OFF TIME TOTALIZER",
    [CHANNEL_DIGITAL_OUT] = "DIGITAL OUT",
    [CHANNEL_PROPORTIONED] = "TIME PROP OUTPUT",
    [CHANNEL_ANALOG_IN] = "ANALOG IN",
    [CHANNEL_ANALOG_OUT] = "ANALOG OUT",
    [SYMBOL_INTEGER] = "INTEGER",
    [SYMBOL_FLOAT] = "FLOAT",
    [SYMBOL_TIMER] = "TIMER",
    [SYMBOL_STRING] = "STRING",
    [SYMBOL_INTEGER_TABLE] = "INTEGER TABLE",
    [SYMBOL_FLOAT_TABLE] = "FLOAT TABLE",
    [SYMBOL_STRING_TABLE] = "STRING TABLE",
    [SYMBOL_DIGITAL_UNIT] = "DIGITAL UNIT",
    [SYMBOL_ANALOG_UNIT] = "ANALOG UNIT",
    [SYMBOL_LOOP] = "PID LOOP",
    [SYMBOL_EVENT] = "EVENT/REACTION",
    [SYMBOL_CHART] = "CHART",
    [SYMBOL_INTEGER_CONSTANT] = "integer constant",
    [SYMBOL_FLOAT_CONSTANT] = "float constant",
    [SYMBOL_STRING_CONSTANT] = "string constant",
};

void cyrano_name_kinds(strategy *self) {
    for (uint32_t kind = 0; kind <= SYMBOL_CHART; kind++) {
        const char *const words = kind_words[kind];
        if (words != NULL) {
            names_set(self->memory, &self->kind_names,
                      cyrano_key_of(self->memory, words, strlen(words)), kind);
        }
    }
}

uint32_t cyrano_kind_named(const strategy *self, const char *words, size_t length) {
    return names_find(&self->kind_names, cyrano_key_of(self->memory, words, length));
}

const char *cyrano_describe_kind(const strategy *self, uint32_t kind) {
    const char *const words = kind_words[kind];
    return arena_format(self->memory, "%s %s", strchr("AEIOi", words[0]) != NULL ? "an" : "a",
                        words);
}

void cyrano_offer_kinds(suggestion *hint) {
    for (uint32_t kind = 0; kind < SYMBOL_CHART; kind++) {
        if (kind_words[kind] != NULL) {
            suggestion_offer(hint, kind_words[kind]);
        }
    }
}

bool cyrano_admit_name(strategy *self, const char *name, location where, const location *earlier) {
    double number = 0;
    if (name[0] == '\0') {
        report_error(self->log, where, "a name is missing here");
    } else if (strlen(name) > MOST_NAME_BYTES) {
        report_error(self->log, where, "this name is longer than the limit of %d bytes",
                     MOST_NAME_BYTES);
    } else if (parse_double(name, &number) || strpbrk(name, "[\",=:") != NULL) {
        report_error(self->log, where,
                     "'%s' cannot be a name: it must not be a number, or hold [ \" , = or :", name);
    } else if (earlier != NULL) {
        report_error(self->log, where, "'%s' is declared twice; the first is on %s", name,
                     describe_line(self->memory, *earlier, where));
    } else {
        return true;
    }
    return false;
}

symbol *cyrano_find_symbol(const strategy *self, const char *name) {
    const uint32_t index = names_find(&self->symbol_names, name);
    return index != NAME_UNKNOWN ? self->symbols.items[index] : NULL;
}

/* A whole number too large for an integer is a float, unless it is plainly 32 bits. */
static bool read_number(const char *text, bool is_unsigned, symbol *constant) {
    int64_t whole = 0;
    const bool is_bits = is_unsigned || strpbrk(text, "xX") != NULL;
    if (parse_integer(text, &whole) && whole >= INT32_MIN &&
        whole <= (is_bits ? (int64_t)UINT32_MAX : INT32_MAX)) {
        constant->kind = SYMBOL_INTEGER_CONSTANT;
        constant->value.bits = (uint32_t)whole;
        return true;
    }
    constant->kind = SYMBOL_FLOAT_CONSTANT;
    return parse_float(text, &constant->value.real);
}

static symbol *read_constant(strategy *self, const form_field *field, bool is_unsigned) {
    symbol constant = {.name = field->text, .where = field->where};
    if (field->quoted) {
        buffer spelling = {0};
        append_quoted(self->memory, &spelling, field->text, field->length);
        constant.name = spelling.items;
        constant.kind = SYMBOL_STRING_CONSTANT;
        constant.text = field->text;
        constant.length = field->length;
    } else if (!read_number(field->text, is_unsigned, &constant)) {
        return NULL;
    }
    symbol *const kept = ARENA_NEW(self->memory, symbol, 1);
    *kept = constant;
    return kept;
}

static symbol *find_in_scope(const strategy *self, const routine *scope, const char *name,
                             bool wants_chart) {
    const uint32_t position =
        scope != NULL ? names_find(&scope->parameter_names, name) : NAME_UNKNOWN;
    const uint32_t chart = names_find(&self->chart_names, name);
    symbol *const declared = position != NAME_UNKNOWN ? scope->parameters.items[position]
                                                      : cyrano_find_symbol(self, name);
    if (chart != NAME_UNKNOWN &&
        (declared == NULL || (wants_chart && declared->kind != SYMBOL_CHART))) {
        return self->charts.items[chart]->chart;
    }
    return declared;
}

static void report_unknown(strategy *self, const routine *scope, const form_field *field,
                           bool wants_chart) {
    suggestion hint = {.wanted = field->text};
    double number = 0;
    if (parse_double(field->text, &number)) {
        report_error(self->log, field->where, "%s is too large for a float", field->text);
        return;
    }
    if (shows_next_error(self->log)) {
        suggestion_offer_table(&hint, wants_chart ? &self->chart_names : &self->symbol_names);
        if (scope != NULL) {
            suggestion_offer_table(&hint, &scope->parameter_names);
        }
    }
    report_error(self->log, field->where,
                 wants_chart ? "there is no chart '%s'%s" : "'%s' is not declared%s", field->text,
                 suggestion_text(self->memory, &hint));
}

symbol *cyrano_resolve(strategy *self, const routine *scope, const form_field *field,
                       uint32_t kinds, bool is_unsigned) {
    const bool wants_chart = kinds == KIND(CHART);
    symbol *found = field->quoted ? NULL : find_in_scope(self, scope, field->text, wants_chart);
    found = found != NULL ? found : read_constant(self, field, is_unsigned);
    if (found == NULL) {
        report_unknown(self, scope, field, wants_chart);
    }
    return found;
}

symbol *cyrano_resolve_key(strategy *self, symbol *owner, const char *key, uint32_t kinds,
                           const char *wanted) {
    const form_field *const field = form_take(self->log, &owner->declared->form, key);
    if (field == NULL) {
        report_error(self->log, owner->where, "'%s' needs %s=, naming %s", owner->name, key,
                     wanted);
        return NULL;
    }
    symbol *const found = cyrano_resolve(self, NULL, field, kinds, false);
    if (found != NULL && !is_among(found, kinds)) {
        report_error(self->log, field->where, "the %s of '%s' must be %s, and '%s' is %s", key,
                     owner->name, wanted, found->name, cyrano_describe_kind(self, found->kind));
        return NULL;
    }
    return found;
}
