/* Parses the operands of script statements. The line's rest never starts with a blank. */
#include "cli/script/words.h"

#include "support/literals.h"
#include "support/names.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static size_t word_length(const script *self) {
    return strcspn(self->at, " \t");
}

static bool fail_missing(script *self, const char *what) {
    if (*self->at == '\0') {
        return script_fail(self, "missing %s; the form is '%s'", what, self->form);
    }
    return script_fail(self, "'%.*s' is not %s; the form is '%s'", (int)word_length(self), self->at,
                       what, self->form);
}

static const char *peek_word(const script *self) {
    return arena_copy(self->memory, self->at, word_length(self));
}

/* Moves past the next word if it was understood. */
static bool take_as(script *self, const char *what, bool understood) {
    if (!understood) {
        return fail_missing(self, what);
    }
    self->at = skip_blanks(self->at + word_length(self));
    return true;
}

bool take_word(script *self, const char *what, const char **word) {
    *word = peek_word(self);
    return take_as(self, what, **word != '\0');
}

bool take_if(script *self, const char *keyword) {
    return names_equal(peek_word(self), keyword) && take_as(self, keyword, true);
}

bool take_keyword(script *self, const char *keyword) {
    return take_if(self, keyword) ||
           fail_missing(self, arena_format(self->memory, "'%s'", keyword));
}

static bool at_quote(const script *self) {
    return self->at[0] == '"' || strncasecmp(self->at, "x\"", 2) == 0;
}

bool take_bytes(script *self, buffer *bytes) {
    *bytes = (buffer){0};
    if (!at_quote(self)) {
        return fail_missing(self, "a string in double quotes");
    }
    const char *const problem = parse_quoted(self->memory, &self->at, bytes);
    self->at = skip_blanks(self->at);
    return script_require(self, problem);
}

bool take_file(script *self, detent_source *file) {
    if (at_quote(self)) {
        buffer quoted;
        return take_bytes(self, &quoted) && script_file(self, quoted.items, file);
    }
    const char *name = NULL;
    return take_word(self, "a file", &name) && script_file(self, name, file);
}

bool take_tag(script *self, named_tag *subject) {
    const char *name = NULL;
    return take_word(self, "a tag", &name) &&
           script_require(self, tag_find(self->memory, self->rig->unit.image, name, subject));
}

static bool find_port(script *self, const test_rig *rig, const char *name, uint32_t *port) {
    suggestion hint = {.wanted = name};
    if (detent_find_port(rig->unit.image, name, port) == DETENT_OK) {
        return true;
    }
    for (uint32_t i = 0; i < rig->port_count; i++) {
        suggestion_offer(&hint, detent_port_name(rig->unit.image, i));
    }
    return script_fail(self, "unknown port '%s'%s", name, suggestion_text(self->memory, &hint));
}

bool take_port(script *self, uint32_t *port) {
    const char *name = NULL;
    return take_word(self, "a port", &name) && find_port(self, self->rig, name, port);
}

test_rig *find_rig(script *self, const char *name) {
    test_rig *const rig = bench_find(&self->bench, name);
    if (rig == NULL) {
        suggestion hint = {.wanted = name};
        for (uint32_t i = 0; i < self->bench.rigs.count; i++) {
            suggestion_offer(&hint, self->bench.rigs.items[i]->name);
        }
        script_fail(self, "no instrument has been loaded as '%s'%s", name,
                    suggestion_text(self->memory, &hint));
    }
    return rig;
}

rig_port *take_named_port(script *self) {
    const char *const word = peek_word(self);
    const char *const dot = strchr(word, '.');
    if (!take_as(self, "a NAME.PORT", dot != NULL && dot != word)) {
        return NULL;
    }
    const test_rig *const rig =
        find_rig(self, arena_copy(self->memory, word, (size_t)(dot - word)));
    uint32_t port = 0;
    return rig != NULL && find_port(self, rig, dot + 1, &port) ? &rig->ports[port] : NULL;
}

const char *take_name(script *self) {
    size_t length = 0;
    while (is_letter(self->at[length]) || is_digit(self->at[length]) || self->at[length] == '_' ||
           self->at[length] == '-') {
        length++;
    }
    if (length == 0 || self->at[length] != ':') {
        return "";
    }
    const char *const name = arena_copy(self->memory, self->at, length);
    self->at = skip_blanks(self->at + length + 1);
    return name;
}

bool take_value(script *self, literal *value) {
    if (!at_quote(self)) {
        return take_as(self, "a value (a number, on, off or \"text\")",
                       literal_parse_number(peek_word(self), value));
    }
    buffer text;
    const bool taken = take_bytes(self, &text);
    *value = (literal){.text = text.items, .length = text.count};
    return taken;
}

bool take_deadline(script *self, detent_time *deadline) {
    detent_time duration = 0;
    if (!take_as(self, "a duration (such as 250ms, 1.5s or 1h30m)",
                 parse_duration(peek_word(self), &duration))) {
        return false;
    }
    *deadline = bench_now(&self->bench) + duration;
    return *deadline <= DETENT_LAST_TIME || script_fail(self, "the clock does not run that far");
}

static int64_t days_in_month(int64_t year, int64_t month) {
    static const uint8_t days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    const bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return days[month - 1] + (month == 2 && leap ? 1 : 0);
}

static bool parse_date(const char *text, int64_t *microseconds) {
    enum { YEAR, MONTH, DAY, HOUR, MINUTE, SECOND, FIELD_COUNT };
    static const struct {
        uint8_t digits;
        char then;
        int16_t lowest;
        int16_t highest;
    } forms[FIELD_COUNT] = {{4, '-', 1970, 9999}, {2, '-', 1, 12}, {2, 'T', 1, 31},
                            {2, ':', 0, 23},      {2, ':', 0, 59}, {2, '\0', 0, 59}};
    int64_t fields[FIELD_COUNT];
    for (size_t i = 0; i < FIELD_COUNT; i++) {
        const size_t digits = strspn(text, "0123456789");
        fields[i] = strtol(text, NULL, 10);
        if (digits != forms[i].digits || text[digits] != forms[i].then ||
            fields[i] < forms[i].lowest || fields[i] > forms[i].highest) {
            return false;
        }
        text += digits + 1;
    }
    int64_t days = fields[DAY] - 1;
    for (int64_t month = (int64_t)1970 * 12; month < fields[YEAR] * 12 + fields[MONTH] - 1;
         month++) {
        days += days_in_month(month / 12, month % 12 + 1);
    }
    *microseconds =
        (((days * 24 + fields[HOUR]) * 60 + fields[MINUTE]) * 60 + fields[SECOND]) * DETENT_SECOND;
    return fields[DAY] <= days_in_month(fields[YEAR], fields[MONTH]);
}

bool take_date(script *self, int64_t *microseconds) {
    return take_as(self, "a date and time from 1970 on", parse_date(peek_word(self), microseconds));
}

bool take_end(script *self) {
    if (*self->at == '#') {
        return script_fail(self, "a comment needs a line of its own");
    }
    return *self->at == '\0' ||
           script_fail(self, "unexpected '%s'; the form is '%s'", self->at, self->form);
}
