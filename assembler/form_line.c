/* Reads form lines and their values. */
#include "assembler/form_line.h"

#include "support/literals.h"
#include "support/names.h"

#include <float.h>
#include <string.h>

typedef struct cursor {
    form_reader *reader;
    const char *at;
} cursor;

static location here(const cursor *scan) {
    return text_location(scan->reader->file, scan->reader->line, scan->at);
}

static bool at_end(const cursor *scan) {
    const char *const comment = scan->reader->comment;
    return *scan->at == '\0' || strncmp(scan->at, comment, strlen(comment)) == 0;
}

static bool next_line(cursor *scan) {
    while (scan->reader->line < scan->reader->file->line_count) {
        scan->at = skip_blanks(scan->reader->file->lines[scan->reader->line++]);
        if (!at_end(scan)) {
            return true;
        }
    }
    return false;
}

/* Reads up to one of `stops` or the end. */
static const char *read_words(cursor *scan, const char *stops) {
    const char *const start = scan->at;
    while (!at_end(scan) && strchr(stops, *scan->at) == NULL) {
        scan->at++;
    }
    char *const words = ARENA_NEW(scan->reader->log->memory, char, (size_t)(scan->at - start) + 1);
    size_t length = 0;
    for (const char *at = start; at < scan->at; at++) {
        if (!is_blank(*at)) {
            if (length > 0 && is_blank(at[-1])) {
                words[length++] = ' ';
            }
            words[length++] = *at;
        }
    }
    return words;
}

static bool read_value(cursor *scan, form_field *field, const char *stops) {
    diagnostics *const log = scan->reader->log;
    scan->at = skip_blanks(scan->at);
    field->where = here(scan);
    field->quoted = *scan->at == '"';
    if (field->quoted) {
        buffer bytes = {0};
        const char *const problem = parse_quoted(log->memory, &scan->at, &bytes);
        if (problem != NULL) {
            report_error(log, here(scan), "%s", problem);
            return false;
        }
        field->text = bytes.items;
        field->length = bytes.count;
        scan->at = skip_blanks(scan->at);
        return true;
    }
    field->text = read_words(scan, stops);
    field->length = (uint32_t)strlen(field->text);
    if (field->length == 0) {
        report_error(log, field->where, "a value is missing here");
    }
    return field->length > 0;
}

static bool read_field(cursor *scan, form_field *field) {
    if (!read_value(scan, field, ",=\"")) {
        return false;
    }
    if (*scan->at == '=' && !field->quoted) {
        field->key = field->text;
        field->key_where = field->where;
        scan->at++;
        if (!read_value(scan, field, ",\"")) {
            return false;
        }
    }
    if (!at_end(scan) && *scan->at != ',') {
        report_error(scan->reader->log, here(scan), "expected a comma or the end of the line");
        return false;
    }
    return true;
}

static bool read_fields(cursor *scan, form_line *form) {
    for (;;) {
        form_field field = {0};
        if (!read_field(scan, &field)) {
            return false;
        }
        VECTOR_PUSH(scan->reader->log->memory, form->fields, field);
        if (at_end(scan)) {
            return true;
        }
        const location comma = here(scan);
        scan->at = skip_blanks(scan->at + 1);
        if (at_end(scan) && !next_line(scan)) {
            report_error(scan->reader->log, comma, "the file ends after this comma");
            return false;
        }
    }
}

bool form_read(form_reader *reader, form_line *form) {
    cursor scan = {reader, ""};
    if (!next_line(&scan)) {
        return false;
    }
    *form = (form_line){.where = here(&scan)};
    form->head = read_words(&scan, ":");
    form->has_colon = *scan.at == ':';
    if (form->has_colon) {
        scan.at = skip_blanks(scan.at + 1);
        form->broken = !at_end(&scan) && !read_fields(&scan, form);
    }
    return true;
}

const form_field *form_take(diagnostics *log, form_line *form, const char *key) {
    bool asked = false;
    FOR_EACH (const char *, earlier, form->keys_asked) {
        asked |= names_equal(*earlier, key);
    }
    if (!asked) {
        VECTOR_PUSH(log->memory, form->keys_asked, key);
    }
    FOR_EACH (form_field, field, form->fields) {
        if (field->key != NULL && names_equal(field->key, key)) {
            field->taken = true;
            return field;
        }
    }
    return NULL;
}

const form_field *form_take_at(form_line *form, uint32_t position) {
    FOR_EACH (form_field, field, form->fields) {
        if (field->key == NULL && position-- == 0) {
            field->taken = true;
            return field;
        }
    }
    return NULL;
}

static const char *join(arena *memory, const char *const *words, uint32_t count) {
    buffer list = {0};
    buffer_append(memory, &list, "", 0);
    for (uint32_t i = 0; i < count; i++) {
        buffer_format(memory, &list, "%s%s", i == 0 ? "" : i + 1 < count ? ", " : " or ", words[i]);
    }
    return list.items;
}

static void report_key(diagnostics *log, const form_line *form, const form_field *field) {
    suggestion hint = {.wanted = field->key};
    FOR_EACH (const char *, key, form->keys_asked) {
        if (names_equal(*key, field->key)) {
            report_error(log, field->key_where, "'%s' is given twice", field->key);
            return;
        }
        suggestion_offer(&hint, *key);
    }
    const char *advice = suggestion_text(log->memory, &hint);
    if (hint.nearest == NULL && form->keys_asked.count > 0) {
        advice = arena_format(log->memory, "; it takes %s",
                              join(log->memory, form->keys_asked.items, form->keys_asked.count));
    }
    report_error(log, field->key_where, "%s has no key '%s'%s", form->head, field->key, advice);
}

void form_finish(diagnostics *log, const form_line *form) {
    FOR_EACH (const form_field, field, form->fields) {
        if (!field->taken && field->key != NULL) {
            report_key(log, form, field);
        } else if (!field->taken) {
            report_error(log, field->where, "%s takes no value '%s' here", form->head, field->text);
        }
    }
}

bool form_reject(diagnostics *log, const form_field *field, const char *expected) {
    report_error(log, field->where, "%s%sexpected %s, not '%s'",
                 field->key != NULL ? field->key : "", field->key != NULL ? ": " : "", expected,
                 field->text);
    return false;
}

bool form_integer(diagnostics *log, const form_field *field, int64_t least, int64_t most,
                  int64_t *result) {
    int64_t value = 0;
    if (field == NULL) {
        return true;
    }
    if (field->quoted || !parse_integer(field->text, &value) || value < least || value > most) {
        return form_reject(log, field,
                           arena_format(log->memory, "a whole number from %lld to %lld",
                                        (long long)least, (long long)most));
    }
    *result = value;
    return true;
}

bool form_real(diagnostics *log, const form_field *field, float least, float most, float *result) {
    float value = 0;
    if (field == NULL) {
        return true;
    }
    if (field->quoted || !parse_float(field->text, &value)) {
        return form_reject(log, field, "a number");
    }
    if (value < least || value > most) {
        const float_text low = format_float(least);
        const float_text high = format_float(most);
        return form_reject(
            log, field,
            most == FLT_MAX
                ? arena_format(log->memory, "a number of at least %s", low.text)
                : arena_format(log->memory, "a number from %s to %s", low.text, high.text));
    }
    *result = value;
    return true;
}

bool form_choice(diagnostics *log, const form_field *field, const char *const *choices,
                 uint32_t *result) {
    if (field == NULL) {
        return true;
    }
    uint32_t count = 0;
    for (; choices[count] != NULL; count++) {
        if (names_equal(choices[count], field->text)) {
            *result = count;
            return true;
        }
    }
    return form_reject(log, field, join(log->memory, choices, count));
}

bool form_switch(diagnostics *log, const form_field *field, bool *result) {
    static const char *const positions[] = {"off", "on", NULL};
    uint32_t position = *result ? 1 : 0;
    const bool known = form_choice(log, field, positions, &position);
    *result = position == 1;
    return known;
}
