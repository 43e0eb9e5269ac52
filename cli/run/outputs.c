/* Hands a run's events and samples to the outputs that the options ask for. */
#include "cli/run/outputs.h"

#include "cli/messages.h"
#include "cli/options.h"
#include "cli/recordings.h"
#include "support/files.h"
#include "support/text.h"

#include <string.h>
#include <unistd.h>

exit_status outputs_read_options(invocation *call, run_outputs *self) {
    *self = (run_outputs){.call = call, .quiet = option_value(call, OPTION_QUIET) != NULL};
    const char *const trace_path = option_value(call, OPTION_TRACE);
    const char *const report_path = option_value(call, OPTION_REPORT);
    self->sampled = trace_path != NULL || report_path != NULL;
    if (trace_path != NULL && trace_format_of(trace_path) == NULL) {
        return usage_error(call, "--trace %s: the name must end in .csv or .vcd", trace_path);
    }
    if (report_path != NULL && !is_report_name(report_path)) {
        return usage_error(call, "--report %s: the name must end in .html", report_path);
    }
    if (!self->sampled && option_value(call, OPTION_WATCH) != NULL) {
        return usage_error(call, "--watch chooses the tags of a trace or a report; add --trace "
                                 "FILE.csv or --report FILE.html");
    }
    return STATUS_OK;
}

exit_status outputs_attach(run_outputs *self, const detent_controller *controller) {
    arena *const memory = self->call->memory;
    tag_list *const lists[OPTION_COUNT] = {
        [OPTION_PRINT] = &self->printed, [OPTION_WATCH] = &self->watched};
    FOR_EACH (const given_option, given, self->call->options) {
        if (lists[given->id] == NULL) {
            continue;
        }
        named_tag subject;
        const char *const problem =
            tag_find(memory, detent_image_of(controller), given->value, &subject);
        if (problem != NULL) {
            print_error(
                arena_format(memory, "%s %s: %s", option_name(given->id), given->value, problem));
            return STATUS_USAGE;
        }
        VECTOR_PUSH(memory, *lists[given->id], subject);
    }
    self->controller = controller;
    repeats_open(memory, &self->seen);
    if (!self->quiet) {
        timeline_open(memory, &self->table, controller);
    }
    if (option_value(self->call, OPTION_REPORT) != NULL) {
        self->report = report_create(self->call, controller, self->watched);
    }
    return STATUS_OK;
}

/* Bindings can play a CSV file, which an output must not replace. Any string may be its name. */
static bool spares_played_files(diagnostics *log, const inputs *given, const char *output) {
    const detent_source *bindings = NULL;
    text_file text;
    if (!inputs_read_bindings(log, given, &bindings) || bindings == NULL ||
        !text_decode_as(log, TEXT_JSON, bindings->name, bindings->bytes, bindings->size, &text)) {
        return log->errors == 0;
    }
    for (const char *at = strchr(text.whole, '"'); at != NULL; at = strchr(at + 1, '"')) {
        const char *const name = arena_copy(log->memory, at + 1, strcspn(at + 1, "\""));
        if (is_same_file(
                path_in_any_case(log->memory, path_beside(log->memory, bindings->name, name)),
                output)) {
            report_error(log, (location){.file = output}, "%s names it, so it is not overwritten",
                         bindings->name);
            return false;
        }
    }
    return true;
}

/* `--record *.rcp`, with the recording's name forgotten, would destroy the first recipe. */
static bool spares_sources(diagnostics *log, const char *output) {
    const bool is_source = access(output, F_OK) == 0 && is_source_file(log->memory, output) &&
                           !file_is_recording(output);
    if (is_source) {
        report_error(log, (location){.file = output}, "it is a source, so it is not overwritten");
    }
    return !is_source;
}

static bool spares_all(diagnostics *log, const inputs *given, const char *output) {
    return inputs_spare(log, given, output) && spares_played_files(log, given, output) &&
           spares_sources(log, output);
}

bool outputs_open(run_outputs *self, const inputs *given) {
    diagnostics *const log = &self->call->log;
    const char *const page = option_value(self->call, OPTION_REPORT);
    if (page != NULL && !(spares_all(log, given, page) && report_open(self->report, page, given))) {
        return false;
    }
    const char *const path = option_value(self->call, OPTION_TRACE);
    return path == NULL ||
           (spares_all(log, given, path) &&
            trace_open(log, &self->recording, path, self->controller, self->watched));
}

bool outputs_spare(const run_outputs *self, const inputs *given, const char *path) {
    diagnostics *const log = &self->call->log;
    FOR_EACH (const given_option, option, self->call->options) {
        if ((TAKES(option->id) & TAKES_OUTPUT_OPTIONS) != 0 && is_same_file(option->value, path)) {
            report_error(log, (location){.file = path}, "%s names it too", option_name(option->id));
            return false;
        }
    }
    return spares_all(log, given, path);
}

static bool make_way(const run_outputs *self) {
    return self->make_way == NULL || self->make_way(self->context);
}

/* Something for the outputs to take. */
typedef struct news {
    run_outputs *outputs;
    const detent_event *event;
    const char *text;
    bool repeated;
} news;

/* This is called from inside the controller and the host, which must not be left half way. */
static void follow(void (*take)(void *context), news *latest) {
    run_outputs *const self = latest->outputs;
    if (self->starved || arena_run(self->call->memory, take, latest)) {
        return;
    }
    self->starved = true;
    if (make_way(self)) {
        print_error("not enough memory: the timeline and any trace stop here, with no report");
    }
}

static void take_event(void *context) {
    news *const latest = context;
    run_outputs *const self = latest->outputs;
    latest->repeated = repeats_note(&self->seen, latest->event);
    if (!self->quiet) {
        timeline_add(&self->table, latest->event, latest->repeated || !make_way(self));
    }
    if (self->report != NULL) {
        report_hear(self->report, latest->event, latest->repeated);
    }
}

bool outputs_event(run_outputs *self, const detent_event *event) {
    news latest = {self, .event = event};
    if ((int)event->kind <= LAST_TIMELINE_KIND) {
        follow(take_event, &latest);
    }
    return latest.repeated;
}

static void take_note(void *context) {
    const news *const latest = context;
    report_take_note(latest->outputs->report, latest->text);
}

void outputs_note(run_outputs *self, const char *text) {
    if (self->report != NULL) {
        follow(take_note, &(news){self, .text = text});
    }
}

static void take_sample(void *context) {
    run_outputs *const self = ((news *)context)->outputs;
    if (self->recording.stream != NULL) {
        trace_sample(&self->recording);
    }
    if (self->report != NULL) {
        report_sample(self->report);
    }
}

void outputs_sample(run_outputs *self) {
    follow(take_sample, &(news){.outputs = self});
}

bool outputs_failed(const run_outputs *self) {
    return self->recording.error != 0 || self->starved;
}

static void take_ending(void *context) {
    run_outputs *const self = ((news *)context)->outputs;
    timeline_close(&self->table, self->ending);
}

void outputs_end(run_outputs *self, const char *why) {
    self->ending = why;
    if (!self->quiet && make_way(self)) {
        follow(take_ending, &(news){.outputs = self});
    }
}

void outputs_abandon(run_outputs *self) {
    if (self->recording.stream != NULL) {
        fclose(self->recording.stream);
        self->recording.stream = NULL;
    }
}

bool outputs_close(run_outputs *self) {
    const bool traced = !self->starved && trace_close(&self->call->log, &self->recording);
    const bool reported =
        !self->starved &&
        (self->report == NULL || report_close(self->report, self->setting, self->ending));
    FOR_EACH (const named_tag, subject, self->printed) {
        const detent_value value = tag_read(self->controller, subject);
        if (is_text_type(value.type)) {
            put_printable(stdout, value.text, value.length);
        } else {
            fputs(format_number(&value).text, stdout);
        }
        putchar('\n');
    }
    return traced && reported;
}
