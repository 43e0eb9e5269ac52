/* Tells a spreadsheet's headers, titles and steps by their look. */
#include "assembler/multipro/sheet_columns.h"

#include "support/literals.h"
#include "support/names.h"

#include <string.h>
#include <strings.h>

static const columns no_columns = {{NO_CELL, NO_CELL, NO_CELL, NO_CELL, NO_CELL, NO_CELL}};

int32_t sheet_whole_number(const char *text) {
    int32_t number = 0;
    const size_t digits = count_digits(text);
    for (size_t i = 0; i < digits && i < 6; i++) {
        number = number * 10 + (text[i] - '0');
    }
    const char *const rest = text + digits;
    const bool ends = *rest == '\0' || ((*rest == '.' || *rest == ',') && strlen(rest) < 4 &&
                                        rest[1 + strspn(rest + 1, "0")] == '\0');
    return digits > 0 && digits <= 6 && ends ? number : -1;
}

bool sheet_is_opcode(const char *text) {
    return names_equal(text, "NOP") || (is_letter(text[0]) && (text[1] == '\0' || text[1] == ' '));
}

bool sheet_is_data(const char *text) {
    return text[0] != '\0' && strchr("0123456789+-.,='", text[0]) != NULL;
}

/* ---- Headers and titles ---- */

/* By its first word, so that `Step no.` and `Data (HH.MM)` count. */
static column column_named(const char *text) {
    static const char *const names[COLUMN_COUNT] = {
        [PROGRAM] = " program recipe prog ",
        [STEP] = " step line no nr # ",
        [OPCODE] = " opcode op code command instruction operation ",
        [MNEMONIC] = " mnemonic ",
        [DATA] = " data value operand parameter argument ",
        [COMMENT] = " comment comments note notes remark remarks description ",
    };
    const size_t length = strcspn(text, " ._-(:");
    for (column kind = 0; kind < COLUMN_COUNT; kind++) {
        for (const char *name = names[kind] + 1; *name != '\0'; name += strcspn(name, " ") + 1) {
            if (length > 0 && strncasecmp(name, text, length) == 0 && name[length] == ' ') {
                return kind;
            }
        }
    }
    return COLUMN_COUNT;
}

bool sheet_is_header(const csv_reader *row, columns *header) {
    columns found = no_columns;
    for (uint32_t cell = 0; cell < row->cells.count; cell++) {
        const column kind = column_named(cell_text(row, cell));
        const bool describes = kind <= STEP && strpbrk(cell_text(row, cell), " _") != NULL &&
                               strncasecmp(strpbrk(cell_text(row, cell), " _") + 1, "n", 1) != 0 &&
                               strchr(cell_text(row, cell), '#') == NULL;
        if (kind != COLUMN_COUNT && found.of[kind] == NO_CELL && !describes) {
            found.of[kind] = cell;
        }
    }
    const bool is_header = found.of[OPCODE] != NO_CELL && found.of[DATA] != NO_CELL;
    if (is_header) {
        *header = found;
    }
    return is_header;
}

int32_t sheet_titled_number(const char *text) {
    for (const char *at = text; *at != '\0'; at++) {
        const size_t length = strncasecmp(at, "recipe", 6) == 0    ? 6
                              : strncasecmp(at, "program", 7) == 0 ? 7
                                                                   : 0;
        if (length == 0) {
            continue;
        }
        const char *rest = at + length + strspn(at + length, " :#_-");
        rest += strncasecmp(rest, "number", 6) == 0                                  ? 6
                : strncasecmp(rest, "no", 2) == 0 || strncasecmp(rest, "nr", 2) == 0 ? 2
                                                                                     : 0;
        rest += strspn(rest, " .:");
        const size_t digits = count_digits(rest);
        char number[8] = {0};
        if (digits > 0 && digits < 4) {
            return sheet_whole_number(memcpy(number, rest, digits));
        }
    }
    return -1;
}

/* ---- Steps ---- */

columns sheet_columns_by_shape(const csv_reader *row) {
    columns found = no_columns;
    uint32_t cell = 0;
    for (; cell < row->cells.count &&
           (cell_text(row, cell)[0] == '\0' || sheet_whole_number(cell_text(row, cell)) >= 0);
         cell++) {
        if (cell_text(row, cell)[0] != '\0') {
            found.of[PROGRAM] = found.of[STEP];
            found.of[STEP] = cell;
        }
    }
    found.of[OPCODE] = cell;
    const bool has_mnemonic =
        !sheet_is_data(cell_text(row, cell + 1)) && sheet_is_data(cell_text(row, cell + 2));
    found.of[MNEMONIC] = has_mnemonic ? cell + 1 : NO_CELL;
    found.of[DATA] = cell + (has_mnemonic ? 2 : 1);
    found.of[COMMENT] = found.of[DATA] + 1;
    return found;
}

/* ---- What would be lost ---- */

uint32_t sheet_second_header(const csv_reader *row, const columns *at) {
    const uint32_t last = at->of[OPCODE] > at->of[DATA] ? at->of[OPCODE] : at->of[DATA];
    for (uint32_t cell = last + 1; cell < row->cells.count; cell++) {
        if (names_equal(cell_text(row, cell), cell_text(row, at->of[OPCODE]))) {
            return cell;
        }
    }
    return NO_CELL;
}

uint32_t sheet_second_step(const csv_reader *row, const columns *at) {
    const uint32_t to_data = at->of[DATA] > at->of[OPCODE] ? at->of[DATA] - at->of[OPCODE] : 1;
    for (uint32_t cell = at->of[DATA] + 2; cell < row->cells.count; cell++) {
        const int32_t number = sheet_whole_number(cell_text(row, cell - 1));
        if (cell != at->of[OPCODE] && number > 0 && number < 100 &&
            is_letter(cell_text(row, cell)[0]) && cell_text(row, cell)[1] == '\0' &&
            sheet_is_data(cell_text(row, cell + to_data))) {
            return cell;
        }
    }
    return NO_CELL;
}

bool sheet_swallows_step(const csv_reader *row) {
    const char before[] = {
        row->separator, ' ', '0', '1', '2', '3', '4', '5', '6', '7', '8', '9', 0};
    for (uint32_t line = row->cells.items[0].place.line + 1; line < row->line; line++) {
        const char *const text = row->file->lines[line - 1];
        const char *const opcode = text + strspn(text, before);
        if (is_letter(opcode[0]) && opcode[1] == row->separator &&
            (opcode > text || is_digit(opcode[2]))) {
            return true;
        }
    }
    return false;
}
