/* Formats messages and hands them to the caller's reporter. */
#include "support/diagnostics.h"

#include "support/limits.h"

#include <stdio.h>

enum { LONGEST_MESSAGE = 600 };

PRINTF_LIKE(4, 0)
static void report(diagnostics *log, detent_severity severity, location where, const char *format,
                   va_list arguments) {
    const uint32_t count = severity == DETENT_ERROR     ? ++log->errors
                           : severity == DETENT_WARNING ? ++log->warnings
                                                        : 0;
    if (log->report == NULL || count > MOST_MESSAGES + 1) {
        return;
    }
    char message[LONGEST_MESSAGE];
    if (count > MOST_MESSAGES) {
        snprintf(message, sizeof message, "too many %s; the rest are not shown",
                 severity == DETENT_ERROR ? "errors" : "warnings");
        where = (location){.file = where.file};
    } else {
        vsnprintf(message, sizeof message, format, arguments);
    }
    const detent_diagnostic diagnostic = {
        .severity = severity,
        .file = where.file != NULL ? where.file : "",
        .line = where.line,
        .column = where.column,
        .message = message,
        .excerpt = where.excerpt != NULL ? where.excerpt : "",
    };
    log->report(log->context, &diagnostic);
}

void report_error(diagnostics *log, location where, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report(log, DETENT_ERROR, where, format, arguments);
    va_end(arguments);
}

void report_error_list(diagnostics *log, location where, const char *format, va_list arguments) {
    report(log, DETENT_ERROR, where, format, arguments);
}

void report_warning(diagnostics *log, location where, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report(log, DETENT_WARNING, where, format, arguments);
    va_end(arguments);
}

void report_note(diagnostics *log, location where, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report(log, DETENT_NOTE, where, format, arguments);
    va_end(arguments);
}

const char *describe_line(arena *memory, location other, location here) {
    return other.file == here.file ? arena_format(memory, "line %u", other.line)
                                   : arena_format(memory, "line %u of %s", other.line, other.file);
}

bool shows_next_error(const diagnostics *log) {
    return log->errors < MOST_MESSAGES;
}

bool report_excess(diagnostics *log, const char *file) {
    const arena *const memory = log->memory;
    const bool exceeded = memory->most != 0 && memory->taken > memory->most;
    if (exceeded) {
        report_error(log, (location){.file = file},
                     "reading it takes more than the limit of %zu MiB of memory",
                     memory->most >> 20);
    }
    return exceeded;
}
