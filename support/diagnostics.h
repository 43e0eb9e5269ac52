/* Errors and warnings about a user's files. */
#ifndef SUPPORT_DIAGNOSTICS_H
#define SUPPORT_DIAGNOSTICS_H

#include "detent/assembler.h"
#include "support/arena.h"

typedef struct diagnostics {
    arena *memory;
    detent_reporter *report; /* may be NULL */
    void *context;
    uint32_t errors;
    uint32_t warnings;
} diagnostics;

/* A spot in a file. Line and column count from 1, and 0 means the whole. */
typedef struct location {
    const char *file;
    const char *excerpt; /* the line's text, or NULL */
    uint32_t line;
    uint32_t column;
} location;

/* For a message at `here`: "line 3", or "line 3 of FILE" if that is another file. */
const char *describe_line(arena *memory, location other, location here);

/* After 100 of either kind, one more message says so and the rest are only counted. */
void report_error(diagnostics *log, location where, const char *format, ...) PRINTF_LIKE(3, 4);
void report_error_list(diagnostics *log, location where, const char *format, va_list arguments)
    PRINTF_LIKE(3, 0);
void report_warning(diagnostics *log, location where, const char *format, ...) PRINTF_LIKE(3, 4);

/* Whether one more error would be shown, and so is worth a search for the name that was meant. */
bool shows_next_error(const diagnostics *log);

/* Advice that follows errors or warnings. Notes are not counted, and have no limit. */
void report_note(diagnostics *log, location where, const char *format, ...) PRINTF_LIKE(3, 4);

/* After the log's arena has given up: reports it and returns true, if that was at its limit. */
bool report_excess(diagnostics *log, const char *file);

#endif
