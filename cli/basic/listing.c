/* Splits a BASIC file into the lines that the terminal keeps. */
#include "cli/basic/terminal.h"
#include "support/literals.h"
#include "support/text.h"

#include <string.h>

uint32_t take_number(const char **at) {
    uint32_t number = 0;
    for (; is_digit(**at); ++*at) {
        number = number < LINE_NUMBERS ? number * 10 + (uint32_t)(**at - '0') : number;
    }
    *at = skip_blanks(*at);
    return number < LINE_NUMBERS ? number : LINE_NUMBERS;
}

static void add_notes(arena *memory, const char **notes, buffer *more) {
    if (more->count > 0) {
        *notes = arena_format(memory, "%s%s", *notes != NULL ? *notes : "", more->items);
    }
    *more = (buffer){0};
}

listing *listing_read(terminal *self, const detent_source *file) {
    diagnostics *const log = &self->log;
    detent_source source = *file;
    detent_source image;
    text_file text;
    source.language = "bas";
    if (!inputs_assemble(log, &(inputs){.files = {&source, 1, 1}}, &image) ||
        !text_decode(log, source.name, source.bytes, source.size, &text)) {
        return NULL;
    }
    listing *const program = ARENA_NEW(self->memory, listing, 1);
    buffer notes = {0};
    program->path = arena_format(self->memory, "%s", source.name);
    for (uint32_t i = 0; i < text.line_count; i++) {
        const char *at = skip_blanks(text.lines[i]);
        at = *at == '@' ? skip_blanks(at + 1) : at;
        const char *const rest = at + count_digits(at);
        const uint32_t number = take_number(&at);
        if (number == 0) {
            buffer_format(log->memory, &notes, "%s\n", text.lines[i]);
            continue;
        }
        const bool deletes = *at == '\0' && program->lines[number] != NULL;
        program->lines[number] = deletes ? NULL : arena_format(self->memory, "%s", rest);
        add_notes(self->memory, &program->notes[number], &notes);
    }
    add_notes(self->memory, &program->notes[LINE_NUMBERS], &notes);
    return program;
}
