/* Records the values of some tags in a file, as they change. */
#ifndef CLI_RUN_TRACE_H
#define CLI_RUN_TRACE_H

#include "cli/tags.h"
#include "support/diagnostics.h"

#include <stdio.h>

typedef struct trace_column {
    named_tag subject;
    detent_value value; /* as last sampled; its text lies in `text` */
    buffer text;
    short_text digits; /* of a number, kept because most columns seldom change */
    bool changed;      /* by the last sample */
} trace_column;

/* Zero is a run with no trace. */
typedef struct trace {
    const struct trace_format *format;
    const char *path;
    FILE *stream;
    int error; /* of the first failed write */
    arena *memory;
    const detent_controller *controller;
    VECTOR(trace_column) columns;
    detent_time written_at; /* the time of the last record, or -1 */
} trace;

typedef struct trace_format {
    const char *extension;
    void (*write_heading)(const trace *self);
    void (*write_record)(const trace *self, detent_time now);
} trace_format;

extern const trace_format csv_format;
extern const trace_format vcd_format;

/* By the path's extension; or NULL. */
const trace_format *trace_format_of(const char *path);

/* Creates the file and records the first values. With no tags given, it picks some itself. */
bool trace_open(diagnostics *log, trace *self, const char *path,
                const detent_controller *controller, tag_list watched);

/* Writes a record if a value has changed. */
void trace_sample(trace *self);

/* Records the time at which the run ended, and reports a failed write. */
bool trace_close(diagnostics *log, trace *self);

#endif
