/* Form lines, `WORDS: value, value, key=value`: the text form of whatever a controller's own tools
 * had drawn or filled in. Words, keys and names may hold spaces. */
#ifndef ASSEMBLER_FORM_LINE_H
#define ASSEMBLER_FORM_LINE_H

#include "support/text.h"

/* Words have their runs of blanks made single. A quoted value is its bytes, with a terminator. */
typedef struct form_field {
    const char *key; /* NULL if it has none */
    const char *text;
    uint32_t length;
    bool quoted;
    bool taken; /* set by form_take */
    location where;
    location key_where;
} form_field;

typedef struct form_line {
    const char *head; /* the words before the colon, or the whole line if it has none */
    bool has_colon;
    bool broken; /* an error has been reported, and the fields are incomplete */
    location where;
    VECTOR(form_field) fields;
    VECTOR(const char *) keys_asked;
} form_line;

typedef struct form_reader {
    diagnostics *log;
    const text_file *file;
    const char *comment; /* what starts one, such as "//" */
    uint32_t line;       /* the last one read; 0 at first */
} form_reader;

/* Reads the next line that is not empty, and those that it continues on by ending in a comma.
 * Returns false at the end of the file. */
bool form_read(form_reader *reader, form_line *form);

/* The field with this key, or NULL. Keys compare as tags do. */
const form_field *form_take(diagnostics *log, form_line *form, const char *key);

/* The field with no key in this position among such fields, or NULL. */
const form_field *form_take_at(form_line *form, uint32_t position);

/* Reports each field that was not taken. */
void form_finish(diagnostics *log, const form_line *form);

/* Reports "KEY: expected EXPECTED, not 'TEXT'", and returns false. */
bool form_reject(diagnostics *log, const form_field *field, const char *expected);

/* Each reads a field's value, or reports it and returns false. A field that is NULL leaves the
 * result as it is, and is no error. */
bool form_integer(diagnostics *log, const form_field *field, int64_t least, int64_t most,
                  int64_t *result);
bool form_real(diagnostics *log, const form_field *field, float least, float most, float *result);
bool form_switch(diagnostics *log, const form_field *field, bool *result);

/* `choices` ends in NULL. */
bool form_choice(diagnostics *log, const form_field *field, const char *const *choices,
                 uint32_t *result);

#endif
