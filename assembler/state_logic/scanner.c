/* Splits the program's text into words, signs and literals. */
#include "assembler/state_logic/project.h"
#include "support/literals.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#define SMALLEST_FLOAT 1.1E-38

enum { MOST_SIGNIFICANT_DIGITS = 7 };

typedef struct scanner {
    project *project;
    const text_file *file;
    uint32_t line;
    const char *at;
    token made;
} scanner;

PRINTF_LIKE(2, 3)
static void spoil(scanner *scan, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report_error_list(scan->project->log, scan->made.where, format, arguments);
    va_end(arguments);
    scan->made.key = KEY_SPOILT;
}

static void take_text(scanner *scan, const char *end) {
    scan->made.text = arena_copy(scan->project->memory, scan->at, (size_t)(end - scan->at));
    scan->at = end;
}

static const char *past_digits(const char *at) {
    return at + count_digits(at);
}

/* ---- Words ---- */

static bool is_in_word(const char *at) {
    /* One Perform function is spelt Display_Date_&_Time. */
    return is_name_character(*at) || (*at == '&' && at[-1] == '_');
}

static void scan_word(scanner *scan) {
    const char *end = scan->at + 1;
    while (is_in_word(end)) {
        end++;
    }
    take_text(scan, end);
    scan->made.word = eclips_word(scan->project, scan->made.text);
    const keyword key = scan->made.word->key;
    if ((key == KEY_TASK || key == KEY_STATE) && *skip_blanks(end) == ':') {
        if (*end != ':') {
            report_error(scan->project->log, scan->made.where,
                         "expected a colon straight after '%s', with no blank", scan->made.text);
        }
        scan->made.word = NULL;
        scan->made.key = key == KEY_TASK ? KEY_TASK_HEAD : KEY_STATE_HEAD;
        scan->at = skip_blanks(end) + 1;
    }
}

/* ---- Numbers ---- */

static void scan_hexadecimal(scanner *scan) {
    const char *end = scan->at + 1;
    int32_t value = 0;
    for (; hex_digit(*end) >= 0; end++) {
        value = value > UINT16_MAX ? value : value * 16 + hex_digit(*end);
    }
    const bool empty = end == scan->at + 1;
    take_text(scan, end);
    scan->made.key = KEY_INTEGER;
    scan->made.value.integer = (int16_t)value;
    if (empty || value > UINT16_MAX) {
        spoil(scan, "number out of range: '%s' is not from #0 to #FFFF", scan->made.text);
    }
}

static void scan_time(scanner *scan, const char *colon) {
    const char *const end = past_digits(colon + 1);
    const bool has_seconds = *end == ':' && is_digit(end[1]);
    const long hours = strtol(scan->at, NULL, 10);
    const long minutes = strtol(colon + 1, NULL, 10);
    take_text(scan, has_seconds ? past_digits(end + 1) : end);
    if (has_seconds) {
        spoil(scan, "the time '%s' may have only hours and minutes", scan->made.text);
    } else if (hours > 23 || minutes > 59) {
        spoil(scan, "the time '%s' is out of range: it must be from 0:00 to 23:59",
              scan->made.text);
    } else {
        scan->made.key = KEY_TIME;
        scan->made.value.integer = (int32_t)(hours * 60 + minutes);
    }
}

static uint32_t significant_digits(const char *text) {
    uint32_t count = 0;
    uint32_t seen = 0;
    for (text += strspn(text, "0."); is_digit(*text) || *text == '.'; text++) {
        seen += *text != '.' ? 1 : 0;
        count = *text > '0' ? seen : count;
    }
    return count;
}

/* A whole number beyond an Integer's range is a float, but its sign is not yet known. */
static void scan_number(scanner *scan) {
    const char *const point = past_digits(scan->at);
    if (*point == ':' && is_digit(point[1])) {
        scan_time(scan, point);
        return;
    }
    const char *end = *point == '.' && is_digit(point[1]) ? past_digits(point + 1) : point;
    if (*end == 'E' || *end == 'e') {
        const char *const digits = end + (end[1] == '+' || end[1] == '-' ? 2 : 1);
        end = is_digit(*digits) ? past_digits(digits) : end;
    }
    take_text(scan, end);
    const char *const text = scan->made.text;
    scan->made.key = KEY_REAL;
    if (!parse_float(text, &scan->made.value.real) ||
        (significant_digits(text) > 0 && (double)scan->made.value.real < SMALLEST_FLOAT)) {
        spoil(scan, "number out of range: '%s' is not from 1.1E-38 to 3.4E+38", text);
    } else if (end == point && scan->made.value.real <= INT16_MAX) {
        scan->made.key = KEY_INTEGER;
        scan->made.value.integer = (int32_t)scan->made.value.real;
    } else if (end != point && significant_digits(text) > MOST_SIGNIFICANT_DIGITS) {
        report_warning(scan->project->log, scan->made.where,
                       "'%s' has more than the %d significant digits that ECLiPS accepts", text,
                       MOST_SIGNIFICANT_DIGITS);
    }
}

/* ---- Quotes ---- */

static void scan_string(scanner *scan) {
    buffer text = {0};
    for (scan->at++;; scan->at = scan->file->lines[scan->line++]) {
        const size_t length = strcspn(scan->at, "\"");
        buffer_append(scan->project->memory, &text, scan->at, length);
        scan->at += length;
        if (*scan->at == '"' || scan->line == scan->file->line_count) {
            break;
        }
        buffer_append(scan->project->memory, &text, "\n", 1);
    }
    scan->made.text = text.items;
    scan->made.key = KEY_STRING;
    if (*scan->at == '"') {
        scan->at++;
    } else {
        spoil(scan, "this string has no closing quote");
    }
}

static void scan_character(scanner *scan) {
    const char *const inside = scan->at + 1;
    char character = *inside;
    const bool coded = strncmp(inside, "%#", 2) == 0 && parse_hex_pair(inside + 2, &character);
    const char *const close = inside + (coded                           ? 4
                                        : strncmp(inside, "%%", 2) == 0 ? 2
                                        : *inside != '\0'               ? 1
                                                                        : 0);
    if (*close != '\'') {
        const char *const other = strchr(inside, '\'');
        take_text(scan, other != NULL ? other + 1 : inside);
        spoil(scan, "invalid character constant %s: write one character in single quotes",
              scan->made.text);
        return;
    }
    scan->made.key = KEY_CHARACTER;
    scan->made.value.integer = (uint8_t)character;
    take_text(scan, close + 1);
}

/* ---- Signs ---- */

static void scan_sign(scanner *scan) {
    static const char *const pairs[] = {"<=", "=<", ">=", "=>", "<>"};
    const char *end = scan->at + 1;
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        end += strncmp(scan->at, pairs[i], 2) == 0 ? 1 : 0;
    }
    const bool known = strchr("^%*/+-=<>()", *scan->at) != NULL;
    take_text(scan, character_end(end));
    if (known) {
        scan->made.word = eclips_word(scan->project, scan->made.text);
    } else {
        spoil(scan, "undefined character '%s'%s", scan->made.text,
              *scan->made.text == ':' ? "; declarations go before the first Task" : "");
    }
}

static void scan_token(scanner *scan) {
    const char first = *scan->at;
    if (is_letter(first)) {
        scan_word(scan);
    } else if (is_digit(first)) {
        scan_number(scan);
    } else if (first == '.' && is_digit(scan->at[1])) {
        take_text(scan, past_digits(scan->at + 1));
        spoil(scan, "the floating point value '%s' needs a leading zero", scan->made.text);
    } else if (first == '.') {
        take_text(scan, scan->at + 1);
        scan->made.key = KEY_PERIOD;
    } else if (first == '#') {
        scan_hexadecimal(scan);
    } else if (first == '"') {
        scan_string(scan);
    } else if (first == '\'') {
        scan_character(scan);
    } else {
        scan_sign(scan);
    }
}

void eclips_scan(project *self, const text_file *file, uint32_t first_line) {
    scanner scan = {.project = self, .file = file, .line = first_line - 1, .at = ""};
    for (;;) {
        const size_t gap = strspn(scan.at, " \t,;");
        scan.made.after_comma |= memchr(scan.at, ',', gap) != NULL;
        scan.at += gap;
        if (*scan.at != '\0' && *scan.at != '!' && strncmp(scan.at, "//", 2) != 0) {
            scan.made.where = text_location(file, scan.line, scan.at);
            scan_token(&scan);
            VECTOR_PUSH(self->memory, self->tokens, scan.made);
            scan.made = (token){0};
        } else if (scan.line < file->line_count) {
            scan.at = file->lines[scan.line++];
        } else {
            break;
        }
    }
    VECTOR_PUSH(self->memory, self->tokens,
                (token){.key = KEY_END, .text = "", .where = {.file = file->name}});
}
