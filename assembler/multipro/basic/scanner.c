/* Splits a line into tokens. Spaces are never needed: a name is one letter and perhaps a digit, so
 * the longest keyword that matches is the one that is meant. */
#include "assembler/multipro/basic/parser.h"
#include "support/literals.h"
#include "vm/common/decimal.h"
#include "vm/names.h"

#include <math.h>
#include <string.h>

const char *basic_spell_name(arena *memory, uint32_t name) {
    const uint32_t digit = name % NAMES_A_LETTER;
    const char spelling[] = {(char)('A' + name / NAMES_A_LETTER), (char)('0' + digit - 1)};
    return arena_copy(memory, spelling, digit > 0 ? 2 : 1);
}

/* ---- Errors ---- */

location basic_here(const parser *in) {
    return text_location(in->code->file, in->code->lines[in->line].file_line, in->now.start);
}

void basic_complain(parser *in, location where, const char *format, ...) {
    if (!in->failed) {
        va_list arguments;
        va_start(arguments, format);
        report_error_list(in->log, where, format, arguments);
        va_end(arguments);
    }
    in->failed = true;
    in->at += strlen(in->at);
    in->now = (token){.kind = TOKEN_END, .start = in->at};
}

/* The token as a reader sees it: the whole of the word that it is part of. */
static const char *spell_token(const parser *in) {
    const char *first = in->now.start;
    const char *end = in->at;
    if (is_letter(*first)) {
        while (first > in->code->lines[in->line].text && is_letter(first[-1])) {
            first--;
        }
        while (is_name_character(*end) || *end == '$') {
            end++;
        }
    }
    return arena_copy(in->log->memory, first, (size_t)(character_end(end) - first));
}

void basic_expected(parser *in, const char *what) {
    if (in->now.kind == TOKEN_END) {
        basic_complain(in, basic_here(in), "expected %s before the end of the line", what);
        return;
    }
    const bool lettered = in->now.kind == TOKEN_NUMBER && is_letter(*in->now.start);
    basic_complain(in, basic_here(in), "expected %s, not '%s'%s", what, spell_token(in),
                   lettered ? " (after a small x or o, digits make a constant)" : "");
}

static void complain_of_word(parser *in) {
    const char *const word = spell_token(in);
    suggestion hint = {.wanted = word};
    for (size_t i = 0; i < basic_keyword_count; i++) {
        if (names_equal(word, basic_keywords[i].name)) {
            basic_complain(in, basic_here(in), "%s needs its arguments in brackets", word);
            return;
        }
        suggestion_offer(&hint, basic_keywords[i].name);
    }
    basic_complain(in, basic_here(in),
                   "'%s' is no keyword, and a variable is a letter or a letter and a digit%s", word,
                   suggestion_text(in->log->memory, &hint));
}

/* ---- Tokens ---- */

/* Where the keyword ends, if it begins at `start`; or else `start`. */
static const char *match(const keyword *candidate, const char *start) {
    const char *at = start;
    for (const char *letter = candidate->name; *letter != '\0'; letter++) {
        if (*letter == ' ') {
            at = skip_blanks(at);
        } else if (vm_fold(*at++) != (uint8_t)*letter) {
            return start;
        }
    }
    /* In IFTANDS there is no TAN. */
    const bool needs_bracket = candidate->word == WORD_TAB ||
                               (candidate->word == WORD_FUNCTION && is_letter(*candidate->takes));
    return !needs_bracket || *skip_blanks(at) == '(' ? at : start;
}

static const keyword *find_keyword(const char *at, const char **end) {
    const keyword *longest = NULL;
    *end = at;
    for (size_t i = 0; i < basic_keyword_count; i++) {
        const char *const candidate_end = match(&basic_keywords[i], at);
        if (candidate_end > *end) {
            longest = &basic_keywords[i];
            *end = candidate_end;
        }
    }
    return longest;
}

static bool begins_keyword(const char *at) {
    const char *end = NULL;
    return is_letter(*at) && find_keyword(at, &end) != NULL;
}

/* AND and ELSE may follow a constant at once, but in xDEF there is no keyword. */
static bool is_numeral(const char *at, int32_t radix) {
    const char *end = NULL;
    const keyword *const next = find_keyword(at, &end);
    return hex_digit(*at) >= 0 && hex_digit(*at) < radix &&
           (next == NULL || (next->word != WORD_AND && next->word != WORD_ELSE));
}

static void scan_lettered_number(parser *in, int32_t radix, uint32_t most_digits) {
    uint32_t digits = 0;
    in->now.kind = TOKEN_NUMBER;
    for (in->at++; is_numeral(in->at, radix) && digits < most_digits; digits++) {
        in->now.number = in->now.number * (float)radix + (float)hex_digit(*in->at++);
    }
    if (is_name_character(*in->at) && !begins_keyword(in->at)) {
        basic_complain(in, basic_here(in), "'%s' is no constant: %s", spell_token(in),
                       radix == 16 ? "x takes up to four hexadecimal digits"
                                   : "o takes up to six octal digits");
    }
}

static void scan_number(parser *in) {
    in->now.kind = TOKEN_NUMBER;
    in->at += decimal_parse(in->at, (uint32_t)strlen(in->at), &in->now.number);
    if (isinf(in->now.number)) {
        basic_complain(in, basic_here(in), "%s is too large: numbers run to 3.4E38",
                       spell_token(in));
    } else if (*in->at == '.') {
        basic_complain(in, basic_here(in), "this number has a point too many");
    } else if (in->now.number == 0 &&
               strcspn(in->now.start, "123456789") < strspn(in->now.start, "0123456789.")) {
        report_warning(in->log, basic_here(in), "%s is too small, and counts as 0",
                       spell_token(in));
    }
}

static void scan_text(parser *in) {
    const char *const end = strchr(in->at + 1, '"');
    if (end == NULL) {
        basic_complain(in, basic_here(in), "this string has no closing quotation mark");
    } else if (end - in->at - 1 > BASIC_LONGEST_STRING) {
        basic_complain(in, basic_here(in), "a string holds at most %d characters",
                       BASIC_LONGEST_STRING);
    } else {
        in->now.kind = TOKEN_TEXT;
        in->at = end + 1;
    }
}

static void scan_name(parser *in) {
    in->now.kind = TOKEN_NAME;
    in->now.name = (uint32_t)(vm_fold(*in->at++) - 'A') * NAMES_A_LETTER;
    if (is_digit(*in->at)) {
        in->now.name += 1 + (uint32_t)(*in->at++ - '0');
    }
    if (*in->at == '$') {
        in->now.is_string = true;
        in->at++;
    } else if (is_name_character(*in->at) && !begins_keyword(in->at)) {
        complain_of_word(in);
    }
}

/* In capitals, it is a number only if it can be no variable: `X1F` is, and `X1` is not. */
static bool is_lettered_number(const char *at, char letter, int32_t base) {
    if (vm_fold(at[0]) != vm_fold(letter) || at[1] == '\0' || at[2] == '$' ||
        !is_numeral(at + 1, base)) {
        return false;
    }
    const size_t digits = strspn(at + 1, base == 16 ? "0123456789ABCDEFabcdef" : "01234567");
    return at[0] == letter ||
           (!is_name_character(at[1 + digits]) && (digits > 1 || !is_digit(at[1])));
}

static void scan_word(parser *in) {
    const char *end = NULL;
    const keyword *const meaning = find_keyword(in->at, &end);
    if (meaning != NULL) {
        in->now = (token){TOKEN_KEYWORD, in->at, meaning->word, .meaning = meaning};
        in->at = end;
    } else if (is_lettered_number(in->at, 'x', 16)) {
        scan_lettered_number(in, 16, 4);
    } else if (is_lettered_number(in->at, 'o', 8)) {
        scan_lettered_number(in, 8, 6);
    } else {
        scan_name(in);
    }
}

static void scan_symbol(parser *in) {
    static const struct {
        char spelling[3];
        int32_t symbol;
    } pairs[] = {{"<>", SYMBOL_UNEQUAL}, {"><", SYMBOL_UNEQUAL},  {"<=", SYMBOL_AT_MOST},
                 {"=<", SYMBOL_AT_MOST}, {">=", SYMBOL_AT_LEAST}, {"=>", SYMBOL_AT_LEAST}};
    const char first = *in->at++;
    const char *const second = skip_blanks(in->at);
    in->now.kind = TOKEN_SYMBOL;
    in->now.symbol = (uint8_t)first;
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        if (pairs[i].spelling[0] == first && pairs[i].spelling[1] == *second) {
            in->now.symbol = pairs[i].symbol;
            in->at = second + 1;
        }
    }
}

void basic_advance(parser *in) {
    in->at = skip_blanks(in->at);
    in->now = (token){.kind = TOKEN_END, .start = in->at};
    if (is_digit(*in->at) || (*in->at == '.' && is_digit(in->at[1]))) {
        scan_number(in);
    } else if (*in->at == '"') {
        scan_text(in);
    } else if (is_letter(*in->at)) {
        scan_word(in);
    } else if (*in->at != '\0' && *in->at != '\'') {
        scan_symbol(in);
    }
    if (in->now.word == WORD_REM) {
        in->at += strlen(in->at);
        in->now = (token){.kind = TOKEN_END, .start = in->now.start};
    }
}

bool basic_accept(parser *in, int32_t symbol) {
    const bool found = in->now.symbol == symbol;
    if (found) {
        basic_advance(in);
    }
    return found;
}

bool basic_accept_word(parser *in, word_id word) {
    const bool found = in->now.word == word;
    if (found) {
        basic_advance(in);
    }
    return found;
}

void basic_require(parser *in, char symbol) {
    if (!basic_accept(in, symbol)) {
        basic_expected(in, arena_format(in->log->memory, "'%c'", symbol));
    }
}
