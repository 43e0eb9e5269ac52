/* Decodes a file as it was saved into lines of UTF-8. */
#include "support/text.h"

#include <string.h>

enum { CONTROL_Z = 0x1A, BYTE_ORDER_MARK = 0xFEFF, REPLACEMENT = 0xFFFD };

typedef enum encoding { EIGHT_BIT, UTF16_LITTLE, UTF16_BIG } encoding;

typedef struct decoder {
    const uint8_t *at;
    const uint8_t *end;
    encoding coding;
} decoder;

/* Without a mark, UTF-16 shows by the zero half of its first character, which is ASCII. */
static encoding detect_encoding(const uint8_t *bytes, size_t size) {
    if (size < 2 || size % 2 != 0) {
        return EIGHT_BIT;
    }
    if ((bytes[0] == 0xFF && bytes[1] == 0xFE) || (bytes[0] != 0 && bytes[1] == 0)) {
        return UTF16_LITTLE;
    }
    if ((bytes[0] == 0xFE && bytes[1] == 0xFF) || (bytes[0] == 0 && bytes[1] != 0)) {
        return UTF16_BIG;
    }
    return EIGHT_BIT;
}

static uint32_t peek_unit(const decoder *input) {
    const uint32_t first = input->at[0];
    const uint32_t second = input->at[1];
    return input->coding == UTF16_LITTLE ? first | second << 8 : first << 8 | second;
}

static uint32_t next_utf16(decoder *input) {
    const uint32_t unit = peek_unit(input);
    input->at += 2;
    if ((unit & 0xF800) != 0xD800) {
        return unit;
    }
    if (unit >= 0xDC00 || input->at == input->end || (peek_unit(input) & 0xFC00) != 0xDC00) {
        return REPLACEMENT;
    }
    const uint32_t low = peek_unit(input);
    input->at += 2;
    return 0x10000 + ((unit & 0x3FF) << 10 | (low & 0x3FF));
}

static uint32_t from_windows_1252(uint8_t byte) {
    static const uint16_t row_80[32] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    return byte >= 0x80 && byte < 0xA0 ? row_80[byte - 0x80] : byte;
}

static uint32_t next_eight_bit(decoder *input) {
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    const uint8_t lead = *input->at++;
    if (lead < 0xC2 || lead > 0xF4) {
        return from_windows_1252(lead);
    }
    const size_t more = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
    uint32_t character = lead & (0x3FU >> more);
    for (size_t i = 0; i < more; i++) {
        if (input->at + i == input->end || (input->at[i] & 0xC0) != 0x80) {
            return from_windows_1252(lead);
        }
        character = character << 6 | (input->at[i] & 0x3FU);
    }
    if (character < least[more] || character > 0x10FFFF || (character & ~0x7FFU) == 0xD800) {
        return from_windows_1252(lead);
    }
    input->at += more;
    return character;
}

static char *put_utf8(char *out, uint32_t character) {
    if (character < 0x80) {
        *out++ = (char)character;
        return out;
    }
    uint32_t more = character >= 0x10000 ? 3 : character >= 0x800 ? 2 : 1;
    *out++ = (char)(0xFF80U >> more | character >> (6 * more));
    while (more-- > 0) {
        *out++ = (char)(0x80 | (character >> (6 * more) & 0x3F));
    }
    return out;
}

static bool is_odd_space(uint32_t character) {
    return character == '\f' || character == '\v' || character == 0xA0 || character == 0x202F ||
           character == 0x2007;
}

static void split_lines(arena *memory, text_file *file) {
    char *at = arena_copy(memory, file->whole, file->size);
    file->lines = ARENA_NEW(memory, const char *, file->line_count);
    for (uint32_t line = 0; line < file->line_count; line++) {
        file->lines[line] = at;
        at += strcspn(at, "\n");
        *at++ = '\0';
    }
}

bool text_decode(diagnostics *log, const char *name, const void *bytes, size_t size,
                 text_file *file) {
    *file = (text_file){.name = name, .whole = ""};
    if (size > TEXT_MOST_BYTES) {
        report_error(log, (location){.file = name}, "the file is larger than the limit of %d MiB",
                     TEXT_MOST_BYTES >> 20);
        return false;
    }
    if (size == 0) {
        return true;
    }
    decoder input = {bytes, (const uint8_t *)bytes + size, detect_encoding(bytes, size)};
    char *const whole = arena_allocate(log->memory, size + 1, 3);
    char *out = whole;
    uint32_t lines = 0;
    for (uint32_t previous = 0; input.at < input.end;) {
        const uint32_t character =
            input.coding == EIGHT_BIT ? next_eight_bit(&input) : next_utf16(&input);
        if (character == 0) {
            report_error(log, (location){.file = name, .line = lines + 1},
                         "this is not a text file: it holds a zero byte");
            return false;
        }
        if (character == '\r' || (character == '\n' && previous != '\r')) {
            *out++ = '\n';
            lines++;
        } else if (character != '\n' && character != BYTE_ORDER_MARK && character != CONTROL_Z) {
            out = put_utf8(out, is_odd_space(character) ? ' ' : character);
        }
        previous = character;
    }
    if (out > whole && out[-1] != '\n') {
        *out++ = '\n';
        lines++;
    }
    file->whole = whole;
    file->size = (size_t)(out - whole);
    file->line_count = lines;
    split_lines(log->memory, file);
    return true;
}

location text_location(const text_file *file, uint32_t line, const char *at) {
    location where = {.file = file->name, .line = line};
    if (line >= 1 && line <= file->line_count) {
        where.excerpt = file->lines[line - 1];
        where.column = at != NULL ? (uint32_t)(at - where.excerpt) + 1 : 0;
    }
    return where;
}
