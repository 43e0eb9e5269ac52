/* Reads a listing as the instrument would take it from a terminal: lines go in by their numbers,
 * in any order, and a later one replaces an earlier. */
#include "assembler/multipro/basic/parser.h"
#include "support/literals.h"

#include <string.h>

enum { LONGEST_LINE = 4096 };

/* A file for downloading may have the terminal's commands around the program. */
static bool is_harmless(arena *memory, const char *text, bool has_lines) {
    static const char *const words[] = {"REM", "RUN", "LIST", "BLOCK", "BUNLOCK", "OK"};
    size_t length = 0;
    while (is_letter(text[length])) {
        length++;
    }
    const char *const word = arena_copy(memory, text, length);
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (names_equal(word, words[i]) && (i == 0 || *skip_blanks(text + length) == '\0')) {
            return true;
        }
    }
    return *text == '\0' || *text == '\'' || (names_equal(word, "NEW") && !has_lines);
}

static void enter_line(diagnostics *log, basic_program *code, uint32_t file_line, const char *at) {
    const location where = text_location(code->file, file_line, at);
    const int digits = (int)count_digits(at);
    uint32_t number = 0;
    for (int i = 0; i < digits && number < BASIC_LINES; i++) {
        number = number * 10 + (uint32_t)(at[i] - '0');
    }
    if (number < 1 || number >= BASIC_LINES) {
        report_error(log, where, "line numbers run from 1 to %d; there is no line %.*s",
                     BASIC_LINES - 1, digits, at);
        return;
    }
    if (strlen(at) > LONGEST_LINE) {
        report_error(log, where, "a line holds at most %d characters", LONGEST_LINE);
        return;
    }
    numbered_line *const line = &code->lines[number];
    const bool bare = *skip_blanks(at + digits) == '\0';
    if (line->text != NULL) {
        report_warning(log, where, "this %s the line %u at %s:%u", bare ? "deletes" : "replaces",
                       number, where.file, line->file_line);
    }
    *line = (numbered_line){.text = bare && line->text != NULL ? NULL : at + digits,
                            .file_line = file_line};
}

/* The terminal's unnumbered line becomes line 0, between two ENDs after the program. */
static void add_immediate(diagnostics *log, basic_program *code, numbered_line typed) {
    const location where = {.file = code->file->name, .line = typed.file_line};
    parser end = {.log = log, .code = code};
    code->lines[0] = typed;
    code->lines[0].steps = BASIC_IMMEDIATE_END / BASIC_LINES;
    basic_add_statement(&end, STATEMENT_END, where)->is_entry = true;
    code->immediate = code->statements.count;
    basic_parse_line(log, code, 0);
    code->statements.items[code->immediate].is_entry = true;
    basic_add_statement(&end, STATEMENT_END, where);
    code->lines[0].first_statement = 0; /* for RUN, line 0 is the program's first */
}

basic_program *basic_read(diagnostics *log, const text_file *file, bool terminal) {
    basic_program *const code = ARENA_NEW(log->memory, basic_program, 1);
    bool has_lines = false;
    numbered_line typed = {.text = "END", .file_line = 1};
    code->file = file;
    code->immediate = VM_NONE;
    for (uint32_t file_line = 1; file_line <= file->line_count; file_line++) {
        const char *at = skip_blanks(file->lines[file_line - 1]);
        at = *at == '@' ? skip_blanks(at + 1) : at; /* for every instrument on the line */
        if (is_digit(*at)) {
            enter_line(log, code, file_line, at);
            has_lines = true;
        } else if (terminal && *at != '\0') {
            typed = (numbered_line){.text = at, .file_line = file_line};
        } else if (!is_harmless(log->memory, at, has_lines)) {
            report_error(log, text_location(file, file_line, at),
                         "a line of BASIC begins with its number");
        }
    }
    uint32_t last = 0;
    for (uint32_t line = 1; line < BASIC_LINES; line++) {
        if (code->lines[line].text != NULL) {
            basic_parse_line(log, code, line);
            last = line;
        }
    }
    if (last == 0 && log->errors == 0 && !terminal) {
        report_warning(log, (location){.file = file->name}, "this BASIC program has no lines");
    }
    parser end = {.log = log, .code = code, .line = last};
    basic_add_statement(&end, STATEMENT_END,
                        (location){.file = file->name, .line = code->lines[last].file_line});
    if (terminal) {
        add_immediate(log, code, typed);
    }
    return code;
}
