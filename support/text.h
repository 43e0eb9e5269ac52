/* The one reader of users' text files: sources, scripts, bindings and CSV. */
#ifndef SUPPORT_TEXT_H
#define SUPPORT_TEXT_H

#include "support/diagnostics.h"

enum { TEXT_MOST_BYTES = 64 * 1024 * 1024 };

typedef struct text_file {
    const char *name;
    const char *whole; /* terminated UTF-8 in which every line ends in \n */
    size_t size;
    const char **lines; /* the same text, a terminated string for each line */
    uint32_t line_count;
} text_file;

/* Decodes UTF-8 or UTF-16, with or without a byte-order mark; any other byte above 127 is read as
 * Windows-1252. Lines may end in LF, CR LF or CR. Ctrl-Z is dropped, and form feeds and
 * non-breaking spaces become spaces. Reports an error and returns false if it is not text. */
bool text_decode(diagnostics *log, const char *name, const void *bytes, size_t size,
                 text_file *file);

/* The place of `at`, which points into the line numbered `line` (from 1), or is NULL. */
location text_location(const text_file *file, uint32_t line, const char *at);

#endif
