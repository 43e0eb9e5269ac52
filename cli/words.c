/* Parses operands. */
#include "cli/words.h"

#include "support/literals.h"
#include "support/names.h"
#include "vm/common/calendar.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

const char *copy_trimmed(arena *memory, const char *text, size_t length) {
    while (length > 0 && is_blank(text[length - 1])) {
        length--;
    }
    return skip_blanks(arena_copy(memory, text, length));
}

bool words_fail(words *self, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    self->problem = arena_format_list(self->memory, format, arguments);
    va_end(arguments);
    return false;
}

bool words_require(words *self, const char *problem) {
    return problem == NULL || words_fail(self, "%s", problem);
}

static size_t word_length(const words *self) {
    return strcspn(self->at, " \t");
}

static bool fail_missing(words *self, const char *what) {
    if (*self->at == '\0') {
        return words_fail(self, "missing %s; the form is '%s'", what, self->form);
    }
    return words_fail(self, "'%.*s' is not %s; the form is '%s'", (int)word_length(self), self->at,
                      what, self->form);
}

const char *peek_word(const words *self) {
    return arena_copy(self->memory, self->at, word_length(self));
}

bool take_as(words *self, const char *what, bool understood) {
    if (!understood) {
        return fail_missing(self, what);
    }
    self->at = skip_blanks(self->at + word_length(self));
    return true;
}

bool take_word(words *self, const char *what, const char **word) {
    *word = peek_word(self);
    return take_as(self, what, **word != '\0');
}

bool take_if(words *self, const char *keyword) {
    return names_equal(peek_word(self), keyword) && take_as(self, keyword, true);
}

bool take_keyword(words *self, const char *keyword) {
    return take_if(self, keyword) ||
           fail_missing(self, arena_format(self->memory, "'%s'", keyword));
}

static bool at_quote(const words *self) {
    return self->at[0] == '"' || strncasecmp(self->at, "x\"", 2) == 0;
}

bool take_bytes(words *self, buffer *bytes) {
    *bytes = (buffer){0};
    if (!at_quote(self)) {
        return fail_missing(self, "a string in double quotes");
    }
    const char *const problem = parse_quoted(self->memory, &self->at, bytes);
    self->at = skip_blanks(self->at);
    return words_require(self, problem);
}

bool take_name(words *self, const char *what, const char **name) {
    buffer quoted = {0};
    if (!at_quote(self)) {
        return take_word(self, what, name);
    }
    const bool taken = take_bytes(self, &quoted);
    *name = quoted.items != NULL ? quoted.items : "";
    return taken;
}

bool take_tag(words *self, const detent_image *image, named_tag *subject) {
    const char *name = NULL;
    return take_word(self, "a tag", &name) &&
           words_require(self, tag_find(self->memory, image, name, subject));
}

bool find_port(words *self, const detent_image *image, const char *name, uint32_t *port) {
    suggestion hint = {.wanted = name};
    if (detent_find_port(image, name, port) == DETENT_OK) {
        return true;
    }
    for (uint32_t i = 0; detent_port_name(image, i) != NULL; i++) {
        suggestion_offer(&hint, detent_port_name(image, i));
    }
    return words_fail(self, "unknown port '%s'%s", name, suggestion_text(self->memory, &hint));
}

bool take_port(words *self, const detent_image *image, uint32_t *port) {
    const char *name = NULL;
    return take_word(self, "a port", &name) && find_port(self, image, name, port);
}

bool take_value(words *self, literal *value) {
    if (!at_quote(self)) {
        return take_as(self, "a value (a number, on, off or \"text\")",
                       literal_parse_number(peek_word(self), value));
    }
    buffer text;
    const bool taken = take_bytes(self, &text);
    *value = (literal){.text = text.items, .length = text.count};
    return taken;
}

bool take_deadline(words *self, detent_time now, detent_time *deadline) {
    detent_time duration = 0;
    if (!take_as(self, "a duration (such as 250ms, 1.5s or 1h30m)",
                 parse_duration(peek_word(self), &duration))) {
        return false;
    }
    *deadline = now + duration;
    return *deadline <= DETENT_LAST_TIME || words_fail(self, "the clock does not run that far");
}

static bool parse_date(const char *text, int64_t *microseconds) {
    enum { YEAR, MONTH, DAY, HOUR, MINUTE, SECOND, FIELD_COUNT };
    static const char ends[FIELD_COUNT] = "--T::";
    int32_t fields[FIELD_COUNT];
    for (size_t i = 0; i < FIELD_COUNT; i++) {
        const size_t digits = count_digits(text);
        if (digits != (i == YEAR ? 4 : 2) || toupper((uint8_t)text[digits]) != ends[i]) {
            return false;
        }
        fields[i] = (int32_t)strtol(text, NULL, 10);
        text += digits + 1;
    }
    const calendar_date date = {fields[YEAR], fields[MONTH],  fields[DAY],
                                fields[HOUR], fields[MINUTE], .second = fields[SECOND]};
    return calendar_count(&date, microseconds);
}

bool take_date(words *self, int64_t *microseconds) {
    return take_as(self, "a date and time from 1970 on", parse_date(peek_word(self), microseconds));
}

bool take_end(words *self) {
    if (*self->at == '#') {
        return words_fail(self, "a comment needs a line of its own");
    }
    return *self->at == '\0' ||
           words_fail(self, "unexpected '%s'; the form is '%s'", self->at, self->form);
}
