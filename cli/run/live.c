/* Starts the plant's host, and runs it in real time. */
#include "cli/run/live.h"

#include "cli/messages.h"
#include "cli/options.h"
#include "cli/run/signals.h"
#include "cli/sockets.h"

#include <stdlib.h>
#include <unistd.h>

static void report(void *context, const detent_diagnostic *diagnostic) {
    run_loop *const self = context;
    const char *trouble = NULL;
    for (size_t i = 0; detent_plant_part(self->unit.plant, i, &trouble) != NULL; i++) {
        self->part_failed = self->part_failed || *trouble != '\0';
    }
    recorder_note(&self->tape, diagnostic->severity, diagnostic->message);
    outputs_note(&self->outputs, diagnostic->message);
    if (loop_make_way(self)) {
        print_diagnostic(stderr, diagnostic);
    }
}

static const char *answer(void *context, const char *line) {
    run_loop *const self = context;
    bool acted = false;
    const char *const reply = operator_answer(&self->desk, line, &acted);
    if (acted) {
        char note[256];
        snprintf(note, sizeof note, "operator: %s", line);
        recorder_note(&self->tape, DETENT_NOTE, note);
        outputs_note(&self->outputs, note);
        detent_plant_save(self->unit.plant);
    }
    if (acted && !self->outputs.quiet && loop_make_way(self)) {
        fputs("detent: note: operator: ", stderr);
        put_string(stderr, line);
        fputc('\n', stderr);
    }
    return reply;
}

static void observe(void *context) {
    loop_look(context);
    loop_check_tape(context);
}

static const char *choose_socket(const invocation *call) {
    if (socket_given(call) != NULL) {
        return socket_given(call);
    }
    const char *const folder = socket_folder(call->memory);
    if (folder == NULL) {
        fputs("detent: warning: there is no private folder for the socket of 'detent ctl'; give "
              "--socket\n",
              stderr);
        return NULL;
    }
    return arena_format(call->memory, "%s/%ld.socket", folder, (long)getpid());
}

bool live_start(const invocation *call, run_loop *self) {
    self->live =
        option_value(call, OPTION_REALTIME) != NULL || instrument_describe(&self->unit).realtime;
    self->desk.unit = &self->unit;
    self->outputs.setting =
        (run_setting){.realtime = self->live, .real = instrument_describe(&self->unit).real};
    const detent_host_options options = {
        .size = sizeof options,
        .realtime = self->live,
        .console = true,
        .state_folder = option_value(call, OPTION_STATE),
        .notify_socket = getenv("NOTIFY_SOCKET"),
        .control_socket = self->live ? choose_socket(call) : NULL,
        .command = answer,
        .observe = self->outputs.sampled || self->tape_path != NULL ? observe : NULL,
        .report = report,
        .context = self,
    };
    return detent_plant_start(self->unit.plant, &options) == DETENT_OK;
}

bool live_run(run_loop *self) {
    signals_interrupt(self->unit.plant);
    if (!signal_stop) {
        detent_plant_run(self->unit.plant, self->end);
    }
    signals_interrupt(NULL);
    observe(self);
    const bool stopped_well = detent_plant_stop(self->unit.plant) == DETENT_OK;
    const detent_plant_info info = instrument_describe(&self->unit);
    const char *const why = signal_stop ? "interrupted" : "the time is up";
    recorder_end(&self->tape, why);
    outputs_end(&self->outputs, why);
    if (info.overruns > 0 && !self->outputs.quiet && loop_make_way(self)) {
        fprintf(stderr, "Overruns: %llu, which skipped %s s.\n", (unsigned long long)info.overruns,
                format_seconds(info.skipped).text);
    }
    return stopped_well;
}
