/* Parses and writes literals. */
#include "support/literals.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_DIGITS = 400 };

int32_t hex_digit(char character) {
    if (is_digit(character)) {
        return character - '0';
    }
    const int32_t lower = character | 0x20;
    return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

bool parse_hex_pair(const char *text, char *byte) {
    if (hex_digit(text[0]) < 0 || hex_digit(text[1]) < 0) {
        return false;
    }
    *byte = (char)(hex_digit(text[0]) * 16 + hex_digit(text[1]));
    return true;
}

size_t name_length(const char *text) {
    size_t length = 0;
    while (is_name_character(text[length])) {
        length++;
    }
    return length;
}

const char *character_end(const char *at) {
    while (((uint8_t)*at & 0xC0) == 0x80) {
        at++;
    }
    return at;
}

bool parse_integer(const char *text, int64_t *value) {
    const bool negative = *text == '-';
    text += *text == '-' || *text == '+' ? 1 : 0;
    const bool hexadecimal = text[0] == '0' && (text[1] == 'x' || text[1] == 'X');
    const int32_t base = hexadecimal ? 16 : 10;
    text += hexadecimal ? 2 : 0;
    int64_t sum = 0;
    do {
        const int32_t digit = hex_digit(*text);
        if (digit < 0 || digit >= base || sum > (INT64_MAX / 2) / base) {
            return false;
        }
        sum = sum * base + digit;
    } while (*++text != '\0');
    *value = negative ? -sum : sum;
    return true;
}

/* Rewrites a decimal without its point ("1.25e1" as "125e-1"), which strtod reads in any locale. */
static bool without_point(const char *text, char plain[static MOST_DIGITS + 32]) {
    size_t length = 0;
    int64_t exponent = 0;
    bool digits = false;
    if (*text == '-' || *text == '+') {
        plain[length++] = *text++;
    }
    for (bool fraction = false; is_digit(*text) || (*text == '.' && !fraction); text++) {
        if (*text == '.') {
            fraction = true;
        } else if (length < MOST_DIGITS) {
            plain[length++] = *text;
            exponent -= fraction ? 1 : 0;
            digits = true;
        } else {
            return false;
        }
    }
    int64_t written = 0;
    if (*text == 'e' || *text == 'E') {
        if (strpbrk(text, "xX") != NULL || !parse_integer(text + 1, &written)) {
            return false;
        }
    } else if (*text != '\0') {
        return false;
    }
    snprintf(plain + length, 32, "e%lld", (long long)exponent + written);
    return digits;
}

/* The same for any number, hexadecimal integers too. */
static bool as_plain_decimal(const char *text, char plain[static MOST_DIGITS + 32]) {
    int64_t whole = 0;
    return without_point(text, plain) ||
           (parse_integer(text, &whole) && snprintf(plain, 32, "%lld", (long long)whole) > 0);
}

bool parse_double(const char *text, double *value) {
    char plain[MOST_DIGITS + 32];
    return as_plain_decimal(text, plain) && isfinite(*value = strtod(plain, NULL));
}

bool parse_float(const char *text, float *value) {
    char plain[MOST_DIGITS + 32];
    return as_plain_decimal(text, plain) && isfinite(*value = strtof(plain, NULL));
}

static float_text format_digits(float value, int digits) {
    char local[40];
    float_text result = {{0}};
    snprintf(local, sizeof local, "%.*g", digits, (double)value);
    size_t length = 0;
    for (const char *at = local; *at != '\0'; at++) {
        if (is_digit(*at) || is_letter(*at) || *at == '-' || *at == '+') {
            result.text[length++] = *at;
        } else if (length > 0 && result.text[length - 1] != '.') {
            result.text[length++] = '.'; /* whatever the locale spells it with */
        }
    }
    return result;
}

float_text format_float(float value) {
    /* Starting with every whole digit keeps 1750 from becoming 1.75e+03. */
    int digits = 1;
    for (uint32_t bound = 10; digits < 9 && fabsf(value) >= (float)bound; bound *= 10) {
        digits++;
    }
    for (digits = fabsf(value) >= 1e9F ? 1 : digits;; digits++) {
        const float_text result = format_digits(value, digits);
        float back = 0;
        if (digits == 9 || (parse_float(result.text, &back) && back == value)) {
            return result;
        }
    }
}

/* Reads a unit of time, or returns 0. */
static detent_time parse_unit(const char **at) {
    static const struct {
        char name[3];
        detent_time size;
    } units[] = {{"us", 1},
                 {"ms", 1000},
                 {"s", DETENT_SECOND},
                 {"m", 60 * DETENT_SECOND},
                 {"h", 3600 * DETENT_SECOND},
                 {"d", 86400 * DETENT_SECOND}};
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        const char *const name = units[i].name;
        if (((*at)[0] | 0x20) == name[0] && (name[1] == '\0' || ((*at)[1] | 0x20) == name[1])) {
            *at += strlen(name);
            return units[i].size;
        }
    }
    return 0;
}

bool parse_duration(const char *text, detent_time *duration) {
    detent_time total = 0;
    do {
        char number[32] = {0};
        const size_t length = strspn(text, "0123456789.");
        double amount = 0;
        if (length >= sizeof number || !parse_double(memcpy(number, text, length), &amount)) {
            return false;
        }
        text += length;
        const detent_time unit = parse_unit(&text);
        const double part = round(amount * (double)unit);
        if (unit == 0 || part > (double)((DETENT_LAST_TIME >> 1) - total)) {
            return false;
        }
        total += (detent_time)part;
    } while (*text != '\0');
    *duration = total;
    return true;
}

/* Returns the length of the escape at `text`, or 0. */
static size_t parse_escape(const char *text, char *byte) {
    static const char letters[] = "rnt\\\"";
    static const char meanings[] = "\r\n\t\\\"";
    const char *const known = text[1] != '\0' ? strchr(letters, text[1]) : NULL;
    if (known != NULL) {
        *byte = meanings[known - letters];
        return 2;
    }
    return text[1] == 'x' && parse_hex_pair(text + 2, byte) ? 4 : 0;
}

const char *parse_quoted(arena *memory, const char **at, buffer *bytes) {
    const bool hexadecimal = (**at == 'x' || **at == 'X') && (*at)[1] == '"';
    if (!hexadecimal && **at != '"') {
        return "expected a string in double quotes";
    }
    const char *const opening = *at;
    buffer_append(memory, bytes, "", 0);
    for (*at += hexadecimal ? 2 : 1; **at != '"';) {
        char byte = **at;
        size_t length = 1;
        if (byte == '\0') {
            *at = opening;
            return "this string has no closing quote";
        }
        if (hexadecimal && is_blank(byte)) {
            ++*at;
            continue;
        }
        if (hexadecimal) {
            length = 2;
            if (!parse_hex_pair(*at, &byte)) {
                return "expected two hexadecimal digits";
            }
        } else if (byte == '\\') {
            length = parse_escape(*at, &byte);
            if (length == 0) {
                return "unknown escape; use \\r \\n \\t \\\\ \\\" or \\xHH";
            }
        }
        buffer_append(memory, bytes, &byte, 1);
        *at += length;
    }
    ++*at;
    return NULL;
}

void append_quoted(arena *memory, buffer *target, const char *bytes, size_t length) {
    static const char special[] = "\r\n\t\\\"";
    static const char letters[] = "rnt\\\"";
    buffer_append(memory, target, "\"", 1);
    for (size_t i = 0; i < length; i++) {
        const uint8_t byte = (uint8_t)bytes[i];
        const char *const known = byte != 0 ? strchr(special, byte) : NULL;
        if (known != NULL) {
            buffer_format(memory, target, "\\%c", letters[known - special]);
        } else if (byte < ' ' || byte > '~') {
            buffer_format(memory, target, "\\x%02X", byte);
        } else {
            buffer_append(memory, target, &bytes[i], 1);
        }
    }
    buffer_append(memory, target, "\"", 1);
}

char csv_mark_after(const char *at) {
    if (*at == ';' && looks_like_formula(at + 1 + strspn(at + 1, "\""))) {
        return '\'';
    }
    return *at == '"' ? '"' : '\0';
}
