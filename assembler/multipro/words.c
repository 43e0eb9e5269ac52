/* Takes the words of a line of logic, of a recipe or of a `.param`. */
#include "assembler/multipro/compiler.h"
#include "support/literals.h"

#include <string.h>

word multipro_next_word(line_cursor *cursor) {
    const char *const start = cursor->at = skip_blanks(cursor->at);
    while (*cursor->at != '\0' && *cursor->at != '\'' && !is_blank(*cursor->at)) {
        cursor->at++;
    }
    return (word){arena_copy(cursor->log->memory, start, (size_t)(cursor->at - start)),
                  text_location(cursor->file, cursor->line, start)};
}

void multipro_check_comment(line_cursor *cursor) {
    const word first = multipro_next_word(cursor);
    const bool fraction = first.text[0] == '.' || first.text[0] == ',';
    const char *const digits = first.text + (fraction ? 1 : 0);
    const size_t count = count_digits(digits);
    if (digits[count] == '\0' && count >= (fraction ? 1U : 2U)) {
        report_warning(cursor->log, first.where,
                       "'%s' is taken as a comment, not as part of the data", first.text);
    }
}

bool multipro_is_hexadecimal(const char *digits) {
    return digits[0] != '\0' && digits[strspn(digits, "0123456789abcdefABCDEF")] == '\0';
}
