/* Takes words, numbers and strings from a line of assembly. */
#include "assembler/dasm/reader.h"
#include "support/literals.h"

#include <string.h>

location dasm_here(dasm_reader *reader) {
    reader->at = skip_blanks(reader->at);
    return text_location(reader->file, reader->line, reader->at);
}

bool dasm_fail(dasm_reader *reader, location where, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report_error_list(reader->ir->log, where, format, arguments);
    va_end(arguments);
    return false;
}

bool dasm_at_end(dasm_reader *reader) {
    reader->at = skip_blanks(reader->at);
    return *reader->at == '\0' || *reader->at == ';';
}

bool dasm_at_string(dasm_reader *reader) {
    reader->at = skip_blanks(reader->at);
    return *reader->at == '"' || (reader->at[0] == 'x' && reader->at[1] == '"');
}

bool dasm_accept(dasm_reader *reader, char punctuation) {
    reader->at = skip_blanks(reader->at);
    if (*reader->at != punctuation) {
        return false;
    }
    reader->at++;
    return true;
}

const char *dasm_word(dasm_reader *reader) {
    const char *const start = reader->at = skip_blanks(reader->at);
    while (dasm_is_word_character(*reader->at)) {
        reader->at++;
    }
    return arena_copy(reader->ir->memory, start, (size_t)(reader->at - start));
}

bool dasm_accept_word(dasm_reader *reader, const char *word) {
    const char *const start = reader->at;
    if (names_equal(dasm_word(reader), word)) {
        return true;
    }
    reader->at = start;
    return false;
}

bool dasm_string(dasm_reader *reader, buffer *bytes) {
    *bytes = (buffer){0};
    reader->at = skip_blanks(reader->at);
    const char *const problem = parse_quoted(reader->ir->memory, &reader->at, bytes);
    return problem == NULL || dasm_fail(reader, dasm_here(reader), "%s", problem);
}

bool dasm_name(dasm_reader *reader, const char **name) {
    const location where = dasm_here(reader);
    if (*reader->at == '"') {
        buffer bytes;
        const bool sound = dasm_string(reader, &bytes);
        *name = bytes.items;
        return sound;
    }
    *name = dasm_word(reader);
    return dasm_is_name(*name) || dasm_fail(reader, where, "expected a name, not '%s'", *name);
}

bool dasm_number(dasm_reader *reader, int64_t least, int64_t most, uint32_t *number) {
    const location where = dasm_here(reader);
    const char *const word = dasm_word(reader);
    int64_t value = 0;
    if (!parse_integer(word, &value) || value < least || value > most) {
        return dasm_fail(reader, where, "expected a whole number from %lld to %lld, not '%s'",
                         (long long)least, (long long)most, word);
    }
    *number = (uint32_t)value;
    return true;
}

bool dasm_choice(dasm_reader *reader, const char *const *choices, const char *what,
                 uint32_t *index) {
    const location where = dasm_here(reader);
    suggestion hint = {.wanted = dasm_word(reader)};
    for (uint32_t i = 0; choices[i] != NULL; i++) {
        if (names_equal(choices[i], hint.wanted)) {
            *index = i;
            return true;
        }
    }
    for (uint32_t i = 0; choices[i] != NULL; i++) {
        suggestion_offer(&hint, choices[i]);
    }
    return dasm_fail(reader, where, "'%s' is not %s%s", hint.wanted, what,
                     suggestion_text(reader->ir->memory, &hint));
}

bool dasm_cell(dasm_reader *reader, bool real, vm_cell *cell) {
    const location where = dasm_here(reader);
    const char *const start = reader->at;
    const char *const word = dasm_word(reader);
    if (strpbrk(word, "xX") == NULL && (real || strpbrk(word, ".eE") != NULL)) {
        return parse_float(word, &cell->real) ||
               dasm_fail(reader, where, "expected a number, not '%s'", word);
    }
    reader->at = start;
    return dasm_number(reader, INT32_MIN, UINT32_MAX, &cell->bits);
}
