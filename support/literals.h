/* The numbers, strings and durations that sources, scripts and bindings spell alike. None of it
 * depends on the locale. */
#ifndef SUPPORT_LITERALS_H
#define SUPPORT_LITERALS_H

#include "detent/detent.h"
#include "support/arena.h"

#include <string.h>

/* `12`, `-3` or `0x1F`, and nothing after it. Fails beyond 62 bits. */
bool parse_integer(const char *text, int64_t *value);

/* An integer as above, or `1.5`, `.5`, `2e-3`; correctly rounded. Fails if it is not finite. */
bool parse_double(const char *text, double *value);
bool parse_float(const char *text, float *value);

/* The fewest digits that parse_float reads back as the same value: `0.8`, `1750`, `1e-07`. */
typedef struct float_text {
    char text[24];
} float_text;
float_text format_float(float value);

/* `250us`, `10ms`, `1.5s`, `20m`, `2h`, `3d`, or a chain such as `1h30m`. */
bool parse_duration(const char *text, detent_time *duration);

/* Reads `"text"` with the escapes \r \n \t \\ \" \xHH, or `x"10 02 ff"`, from `*at`, and appends
 * its bytes. Returns NULL with `*at` past the closing quote, or what is wrong with `*at` on it. */
const char *parse_quoted(arena *memory, const char **at, buffer *bytes);

/* Appends `"text"` as parse_quoted reads it, in printable ASCII. */
void append_quoted(arena *memory, buffer *target, const char *bytes, size_t length);

/* 0 to 15, or -1. */
int32_t hex_digit(char character);

/* Reads two hexadecimal digits, whatever follows them. */
bool parse_hex_pair(const char *text, char *byte);

static inline bool is_digit(char character) {
    return character >= '0' && character <= '9';
}

static inline bool is_letter(char character) {
    return (character >= 'A' && character <= 'Z') || (character >= 'a' && character <= 'z');
}

static inline bool is_blank(char character) {
    return character == ' ' || character == '\t';
}

static inline bool is_name_character(char character) {
    return is_letter(character) || is_digit(character) || character == '_';
}

/* The length of the run of such characters that the text begins with. */
size_t name_length(const char *text);

static inline size_t count_digits(const char *text) {
    return strspn(text, "0123456789");
}

/* The first place from `at` on that is not in the middle of a UTF-8 character. */
const char *character_end(const char *at);

static inline const char *skip_blanks(const char *text) {
    while (is_blank(*text)) {
        text++;
    }
    return text;
}

/* Quotes do not stop a spreadsheet from taking such text for a formula; an apostrophe does. */
static inline bool looks_like_formula(const char *text) {
    const char first = *skip_blanks(text);
    return first == '=' || first == '+' || first == '-' || first == '@';
}

/* In a quoted cell of CSV, the mark that must follow the character at `at`, or 0. Where the decimal
 * mark is a comma, a spreadsheet starts a new cell at a semicolon. */
char csv_mark_after(const char *at);

#endif
