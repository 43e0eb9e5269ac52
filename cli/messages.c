/* Escapes users' text, and lays out diagnostics with their line and caret. */
#include "cli/messages.h"

#include <errno.h>
#include <string.h>

/* Of a longer line, only the part around the caret is shown. */
enum { LONGEST_EXCERPT = 160 };

static bool is_continuation(char byte) {
    return ((uint8_t)byte & 0xC0) == 0x80;
}

size_t printable_length(const char *text, size_t left) {
    /* The lowest for two bytes leaves out the C1 controls. */
    static const uint32_t lowest[] = {0, 0, 0xA0, 0x800, 0x10000};
    const uint8_t lead = (uint8_t)text[0];
    if (lead < 0xC2 || lead > 0xF4) {
        return lead >= ' ' && lead <= '~' ? 1 : 0;
    }
    const size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    uint32_t character = lead & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if (i == left || !is_continuation(text[i])) {
            return 0;
        }
        character = character << 6 | ((uint8_t)text[i] & 0x3FU);
    }
    const bool surrogate = character >= 0xD800 && character <= 0xDFFF;
    return character >= lowest[length] && character <= 0x10FFFF && !surrogate ? length : 0;
}

enum { ESCAPE_ROOM = 8 };

static size_t spell_escape(char escape[ESCAPE_ROOM], uint8_t byte) {
    static const char letters[' '] = {['\r'] = 'r', ['\n'] = 'n', ['\t'] = 't'};
    if (byte < sizeof letters && letters[byte] != '\0') {
        snprintf(escape, ESCAPE_ROOM, "\\%c", letters[byte]);
    } else {
        snprintf(escape, ESCAPE_ROOM, "\\x%02X", byte);
    }
    return strlen(escape);
}

static size_t put_escape(FILE *stream, uint8_t byte) {
    char escape[ESCAPE_ROOM];
    const size_t length = spell_escape(escape, byte);
    if (stream != NULL) {
        fputs(escape, stream);
    }
    return length;
}

size_t put_printable(FILE *stream, const char *text, size_t length) {
    size_t width = 0;
    for (size_t at = 0; at < length;) {
        const size_t count = printable_length(text + at, length - at);
        if (count == 0) {
            width += put_escape(stream, (uint8_t)text[at++]);
            continue;
        }
        if (stream != NULL) {
            fwrite(text + at, 1, count, stream);
        }
        width++;
        at += count;
    }
    return width;
}

size_t put_string(FILE *stream, const char *text) {
    return put_printable(stream, text, strlen(text));
}

void copy_printable(char *target, size_t room, const char *text, size_t length) {
    static const char ellipsis[] = "\xE2\x80\xA6";
    size_t used = 0;
    for (size_t at = 0; at < length;) {
        char escape[ESCAPE_ROOM];
        const size_t count = printable_length(text + at, length - at);
        const size_t size = count > 0 ? count : spell_escape(escape, (uint8_t)text[at]);
        if (used + size + sizeof ellipsis > room) {
            memcpy(target + used, ellipsis, sizeof ellipsis);
            return;
        }
        memcpy(target + used, count > 0 ? text + at : escape, size);
        used += size;
        at += count > 0 ? count : 1;
    }
    target[used] = '\0';
}

void print_error(const char *message) {
    fputs("detent: error: ", stderr);
    put_string(stderr, message);
    fputc('\n', stderr);
}

void put_source(FILE *stream, const char *text, size_t length, bool blank) {
    for (const char *const end = text + length; text < end;) {
        const char *const tab = memchr(text, '\t', (size_t)(end - text));
        const size_t count = (size_t)((tab != NULL ? tab : end) - text);
        const size_t width = put_printable(blank ? NULL : stream, text, count);
        fprintf(stream, "%*s%s", blank ? (int)width : 0, "", tab != NULL ? "\t" : "");
        text += count + (tab != NULL ? 1 : 0);
    }
}

static size_t character_start(const char *text, size_t at) {
    while (at > 0 && is_continuation(text[at])) {
        at--;
    }
    return at;
}

static void print_excerpt(FILE *stream, const char *line, uint32_t column) {
    const size_t length = strlen(line);
    const size_t caret = column == 0 ? 0 : column - 1 < length ? column - 1 : length;
    const size_t start =
        caret > LONGEST_EXCERPT - 20 ? character_start(line, caret - LONGEST_EXCERPT / 2) : 0;
    const size_t end =
        length - start > LONGEST_EXCERPT ? character_start(line, start + LONGEST_EXCERPT) : length;
    fputs(start > 0 ? "... " : "    ", stream);
    put_source(stream, line + start, end - start, false);
    fputs(end < length ? " ...\n" : "\n", stream);
    if (column != 0) {
        fputs("    ", stream);
        put_source(stream, line + start, caret - start, true);
        fputs("^\n", stream);
    }
}

void print_diagnostic(void *stream, const detent_diagnostic *diagnostic) {
    static const char *const severities[] = {
        [DETENT_ERROR] = "error", [DETENT_WARNING] = "warning", [DETENT_NOTE] = "note"};
    put_string(stream, diagnostic->file[0] != '\0' ? diagnostic->file : "detent");
    if (diagnostic->line != 0) {
        fprintf(stream, ":%lu", (unsigned long)diagnostic->line);
        if (diagnostic->column != 0) {
            fprintf(stream, ":%lu", (unsigned long)diagnostic->column);
        }
    }
    fprintf(stream, ": %s: ", severities[diagnostic->severity]);
    put_string(stream, diagnostic->message);
    fputc('\n', stream);
    if (diagnostic->excerpt[0] != '\0') {
        print_excerpt(stream, diagnostic->excerpt, diagnostic->column);
    }
}

int flush_stream(FILE *stream, int *error) {
    if (*error == 0 && (ferror(stream) || fflush(stream) != 0)) {
        *error = errno != 0 ? errno : EIO;
    }
    return *error;
}

int flush_output(void) {
    static int error;
    return flush_stream(stdout, &error);
}
