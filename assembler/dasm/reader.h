/* The state of the assembly reader, and its scanner. A function that returns false has reported an
 * error, and the rest of the line is passed over. */
#ifndef ASSEMBLER_DASM_READER_H
#define ASSEMBLER_DASM_READER_H

#include "assembler/dasm/spelling.h"
#include "assembler/languages.h"

typedef struct dasm_label {
    const char *name;
    location first_use;
    bool placed;
} dasm_label;

typedef struct dasm_reader {
    ir_program *ir;
    const text_file *file;
    uint32_t line;
    const char *at;
    name_table registers, stores, points, ports, tasks, routines, label_names;
    VECTOR(dasm_label) labels; /* by the IR's number */
    bool located;              /* `.at` gives the lines, instead of this file */
    bool falls_through;        /* off the end of the routine, as it stands so far */
    location routine_start;
} dasm_reader;

/* scanner.c */
location dasm_here(dasm_reader *reader);
bool dasm_fail(dasm_reader *reader, location where, const char *format, ...) PRINTF_LIKE(3, 4);
bool dasm_at_end(dasm_reader *reader);
bool dasm_at_string(dasm_reader *reader);
bool dasm_accept(dasm_reader *reader, char punctuation);
bool dasm_accept_word(dasm_reader *reader, const char *word);
const char *dasm_word(dasm_reader *reader); /* "" if there is none */
bool dasm_string(dasm_reader *reader, buffer *bytes);
bool dasm_name(dasm_reader *reader, const char **name); /* a word, or a string */
bool dasm_number(dasm_reader *reader, int64_t least, int64_t most, uint32_t *number);
bool dasm_choice(dasm_reader *reader, const char *const *choices, const char *what,
                 uint32_t *index);

/* A literal. One with a point or an exponent, or any decimal where `real`, is a float. */
bool dasm_cell(dasm_reader *reader, bool real, vm_cell *cell);

/* operands.c: anything but a label, of a vm_kind. */
bool dasm_operand(dasm_reader *reader, char kind, uint32_t *operand);
bool dasm_known(dasm_reader *reader, const name_table *table, const char *what, uint32_t *number);

/* declarations.c: the directive named `word`, if it is one. Returns whether it is. */
bool dasm_declaration(dasm_reader *reader, const char *word, bool *sound);

#endif
