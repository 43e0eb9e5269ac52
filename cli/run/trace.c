/* Chooses a trace's tags, and notices when they change. */
#include "cli/run/trace.h"

#include "cli/folders.h"
#include "cli/messages.h"

#include <errno.h>
#include <math.h>
#include <string.h>

const trace_format *trace_format_of(const char *path) {
    static const trace_format *const formats[] = {&csv_format, &vcd_format};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (has_extension(path, formats[i]->extension)) {
            return formats[i];
        }
    }
    return NULL;
}

static bool is_other_point(const detent_tag_info *info) {
    return info->role != DETENT_VARIABLE && !info->headline;
}

static bool is_single(const detent_tag_info *info) {
    return info->elements == 0;
}

/* The headline tags and the points; failing those, all that is not an array. */
static tag_list pick_tags(arena *memory, const detent_image *image) {
    tag_list picked = {0};
    tags_select(memory, image, is_headline, &picked);
    tags_select(memory, image, is_other_point, &picked);
    if (picked.count == 0) {
        tags_select(memory, image, is_single, &picked);
    }
    return picked;
}

static bool are_same(const detent_value *first, const detent_value *second) {
    if (is_text_type(first->type)) {
        return first->length == second->length &&
               (first->length == 0 || memcmp(first->text, second->text, first->length) == 0);
    }
    if (first->type == DETENT_FLOAT) {
        return first->real == second->real || (isnan(first->real) && isnan(second->real));
    }
    return first->integer == second->integer;
}

/* Returns whether any column changed. */
static bool read_columns(trace *self) {
    bool any = false;
    FOR_EACH (trace_column, column, self->columns) {
        const detent_value value = tag_read(self->controller, &column->subject);
        column->changed = self->written_at < 0 || !are_same(&value, &column->value);
        if (!column->changed) {
            continue;
        }
        any = true;
        column->value = value;
        if (is_text_type(value.type)) {
            column->text.count = 0;
            buffer_append(self->memory, &column->text, value.text, value.length);
            column->value.text = column->text.items;
        } else {
            column->digits = format_number(&value);
        }
    }
    return any;
}

static void write_record(trace *self) {
    const detent_time now = detent_now(self->controller);
    self->format->write_record(self, now);
    self->written_at = now;
    if (ferror(self->stream)) {
        flush_stream(self->stream, &self->error);
    }
}

static bool report_failure(diagnostics *log, const trace *self) {
    report_error(log, (location){.file = self->path}, "cannot write it: %s", strerror(self->error));
    return false;
}

bool trace_open(diagnostics *log, trace *self, const char *path,
                const detent_controller *controller, tag_list watched) {
    *self = (trace){.format = trace_format_of(path),
                    .path = path,
                    .memory = log->memory,
                    .controller = controller,
                    .written_at = -1};
    if (watched.count == 0) {
        watched = pick_tags(log->memory, detent_image_of(controller));
    }
    FOR_EACH (const named_tag, subject, watched) {
        VECTOR_PUSH(log->memory, self->columns, (trace_column){.subject = *subject});
    }
    read_columns(self);
    self->stream = fopen(path, "w");
    if (self->stream == NULL) {
        self->error = errno;
        return report_failure(log, self);
    }
    self->format->write_heading(self);
    write_record(self);
    return true;
}

void trace_sample(trace *self) {
    if (read_columns(self)) {
        write_record(self);
    }
}

bool trace_close(diagnostics *log, trace *self) {
    if (self->stream == NULL) {
        return true;
    }
    if (read_columns(self) || self->written_at < detent_now(self->controller)) {
        write_record(self);
    }
    flush_stream(self->stream, &self->error);
    if (fclose(self->stream) != 0 && self->error == 0) {
        self->error = errno;
    }
    self->stream = NULL;
    return self->error == 0 || report_failure(log, self);
}
