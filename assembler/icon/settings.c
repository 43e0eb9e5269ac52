/* Reads an instruction's parameters and rows by its table, and checks what the table can tell. */
#include "assembler/icon/program.h"
#include "support/literals.h"
#include "vm/common/calendar.h"

#include <string.h>

enum { SHORTEST_INTERVAL = 1000 }; /* microseconds */

void icon_refuse(program *self, const statement *owner, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *const message = arena_format_list(self->memory, format, arguments);
    va_end(arguments);
    report_error(self->log, owner->where, "%s: %s", owner->kind->name, message);
}

static uint32_t count_of(const parameter *list) {
    uint32_t count = 0;
    while (list[count].key != NULL) {
        count++;
    }
    return count;
}

const setting *icon_setting(const statement *owner, const char *key) {
    const parameter *each = owner->kind->parameters;
    while (strcmp(each->key, key) != 0) {
        each++;
    }
    return &owner->settings[each - owner->kind->parameters];
}

const setting *icon_cell(const statement *owner, uint32_t row, uint32_t column) {
    return &owner->cells.items[row * count_of(owner->kind->columns) + column];
}

/* ---- Numbers ---- */

/* Reads `count` numbers of one or two digits, with `mark` between them. */
static bool parse_parts(const char *text, char mark, int32_t *parts, size_t count) {
    for (size_t i = 0; i < count; i++, text++) {
        if (!is_digit(*text)) {
            return false;
        }
        parts[i] = *text++ - '0';
        parts[i] = is_digit(*text) ? parts[i] * 10 + (*text++ - '0') : parts[i];
        if (*text != (i + 1 < count ? mark : '\0')) {
            return false;
        }
    }
    return true;
}

/* DD:HH:MM:SS, as seconds. */
static bool parse_time(const char *text, double *seconds) {
    int32_t parts[4];
    if (!parse_parts(text, ':', parts, COUNT_OF(parts)) || parts[1] > 23 || parts[2] > 59 ||
        parts[3] > 59) {
        return false;
    }
    *seconds = ((parts[0] * 24 + parts[1]) * 60 + parts[2]) * 60 + parts[3];
    return true;
}

/* YY/MM/DD, as days since 2000. */
static bool parse_date(const char *text, double *days) {
    int32_t parts[3];
    int64_t count = 0;
    if (!parse_parts(text, '/', parts, COUNT_OF(parts)) ||
        !calendar_count(
            &(calendar_date){.year = 2000 + parts[0], .month = parts[1], .day = parts[2]},
            &count)) {
        return false;
    }
    *days = (double)(count - ICON_EPOCH) / (double)ICON_DAY;
    return true;
}

static bool parse_seconds(const char *text, double *seconds) {
    detent_time duration = 0;
    const bool known = parse_duration(text, &duration);
    *seconds = (double)duration / DETENT_SECOND;
    return known;
}

bool icon_read_interval(program *self, const form_field *field, detent_time *interval) {
    double seconds = 0;
    detent_time length = 0;
    if (field == NULL) {
        return true;
    }
    bool known = parse_duration(field->text, &length);
    if (!known) {
        known = parse_time(field->text, &seconds) || strcmp(field->text, "0") == 0;
        length = (detent_time)seconds * DETENT_SECOND;
    }
    if (!known || (length != 0 && length < SHORTEST_INTERVAL) || length >= 100 * ICON_DAY) {
        return form_reject(self->log, field, "a time from 1ms to 99:23:59:59, such as 250ms or 1s");
    }
    *interval = length;
    return true;
}

static bool read_whole(const program *self, const parameter *wanted, const form_field *field,
                       float *result) {
    const bool timed = wanted->kind == TAKES_SECONDS;
    double number = 0;
    if (!(parse_double(field->text, &number) || parse_time(field->text, &number) ||
          (timed && parse_seconds(field->text, &number))) ||
        number < wanted->least || number > wanted->most || number != (uint32_t)number) {
        return form_reject(self->log, field,
                           arena_format(self->memory, "a whole number%s from %u to %u",
                                        timed ? " of seconds" : "", wanted->least, wanted->most));
    }
    *result = (float)number;
    return true;
}

static bool read_number(const program *self, const parameter *wanted, const form_field *field,
                        float *result) {
    const bool any_form = wanted->kind == TAKES_CONSTANT;
    double number = 0;
    if (any_form && (parse_time(field->text, &number) || parse_date(field->text, &number))) {
        *result = (float)number;
        return true;
    }
    return parse_float(field->text, result) ||
           form_reject(self->log, field,
                       any_form ? "a number, a time as DD:HH:MM:SS or a date as YY/MM/DD"
                                : "a number");
}

/* ---- Fields ---- */

static bool read_choice(const program *self, const parameter *wanted, const form_field *field,
                        float *result) {
    VECTOR(const char *) labels = {0};
    for (const char *const *choice = wanted->choices; *choice != NULL; choice++) {
        const char *rest = *choice;
        const char *label = next_spelling(self->memory, &rest);
        VECTOR_PUSH(self->memory, labels, label);
        for (; label != NULL; label = next_spelling(self->memory, &rest)) {
            if (names_equal(label, field->text)) {
                *result = (float)(choice - wanted->choices);
                return true;
            }
        }
    }
    VECTOR_PUSH(self->memory, labels, NULL);
    return form_choice(self->log, field, labels.items, &(uint32_t){0});
}

static bool read_variable(program *self, const form_field *field, reference *place) {
    const char *at = field->text;
    const char *const problem = icon_read_reference(self, &at, place);
    if (problem != NULL && at != field->text) {
        report_error(self->log, field->where, "%s: %s", field->key, problem);
        return false;
    }
    return (problem == NULL && at == field->text + field->length) ||
           form_reject(self->log, field, "a variable's name, which starts with a letter, or Null");
}

static bool read_field(program *self, const parameter *wanted, const form_field *given,
                       setting *result) {
    form_field field = *given;
    field.key = wanted->key; /* for messages, since a row's cells have none */
    result->text = field.text;
    switch (wanted->kind) {
    case TAKES_VARIABLE:
    case TAKES_ARRAY:
        return read_variable(self, &field, &result->place);
    case TAKES_NUMBER:
    case TAKES_CONSTANT:
        return read_number(self, wanted, &field, &result->number);
    case TAKES_WHOLE:
    case TAKES_SECONDS:
        return read_whole(self, wanted, &field, &result->number);
    case TAKES_CHOICE:
        return read_choice(self, wanted, &field, &result->number);
    default:
        return true;
    }
}

void icon_read_settings(program *self, statement *filled, form_line *form) {
    const parameter *const parameters = filled->kind->parameters;
    const uint32_t errors = self->log->errors;
    /* What is wrong with an instruction is reported on its first line. */
    FOR_EACH (form_field, field, form->fields) {
        field->where = field->where.line == form->where.line ? field->where : form->where;
        field->key_where =
            field->key_where.line == form->where.line ? field->key_where : form->where;
    }
    filled->settings = ARENA_NEW(self->memory, setting, count_of(parameters));
    for (const parameter *wanted = parameters; wanted->key != NULL; wanted++) {
        const form_field *const field = form_take(self->log, form, wanted->key);
        if (field != NULL) {
            read_field(self, wanted, field, &filled->settings[wanted - parameters]);
        }
    }
    form_finish(self->log, form);
    filled->broken = form->broken || self->log->errors > errors;
}

void icon_read_row(program *self, statement *filled, form_line *form) {
    const parameter *const columns = filled->kind->columns;
    const char *misfit = NULL;
    const uint32_t errors = self->log->errors;
    for (const parameter *wanted = columns; wanted->key != NULL; wanted++) {
        const form_field *const field = form_take_at(form, (uint32_t)(wanted - columns));
        setting cell = {0};
        if (field != NULL && !read_field(self, wanted, field, &cell)) {
            misfit = field->text;
        } else if (field == NULL && wanted->kind != TAKES_TEXT && !form->broken &&
                   self->log->errors == errors) {
            report_error(self->log, form->where, "this row of %s lacks its %s", filled->kind->name,
                         wanted->key);
        }
        VECTOR_PUSH(self->memory, filled->cells, cell);
    }
    form_finish(self->log, form);
    if (misfit != NULL && !filled->broken) {
        icon_refuse(self, filled, "its row on line %u cannot hold '%s'", form->where.line, misfit);
    }
    filled->row_count++;
    filled->broken = filled->broken || form->broken || self->log->errors > errors;
}

/* ---- Checks ---- */

static const parameter *first_lacking(const statement *checked) {
    for (const parameter *each = checked->kind->parameters; each->key != NULL; each++) {
        const setting *const given = icon_setting(checked, each->key);
        if (each->needed && given->place.variable == 0 && given->number == 0) {
            return each;
        }
    }
    return NULL;
}

void icon_check(program *self, statement *checked) {
    const instruction_kind *const kind = checked->kind;
    const parameter *const lacking = first_lacking(checked);
    if (checked->broken) {
        return;
    }
    checked->disabled =
        lacking != NULL || (kind->has_expressions && checked->assignments.count == 0);
    if (checked->disabled && kind->flow != FLOW_ON) {
        icon_refuse(self, checked, "it needs a line 'variable = expression' under it");
    } else if (lacking != NULL) {
        report_warning(self->log, checked->where, "this %s does nothing, since %s is %s",
                       kind->name, lacking->key, lacking->kind == TAKES_WHOLE ? "0" : "Null");
    }
    if (checked->row_count > kind->most_rows ||
        (checked->row_count < kind->fewest_rows && !checked->disabled)) {
        icon_refuse(self, checked, "it takes %u to %u rows, not %u", kind->fewest_rows,
                    kind->most_rows, checked->row_count);
        return;
    }
    for (const parameter *each = kind->parameters; each->key != NULL; each++) {
        if (each->kind == TAKES_ARRAY) {
            icon_size_array(self, checked, each->key,
                            each->least + (uint64_t)each->most * checked->row_count);
        }
    }
    if (kind->check != NULL) {
        kind->check(self, checked);
    }
}
