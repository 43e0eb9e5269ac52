/* All that is made of a run: the timeline, the trace, the report, and the values printed at the
 * end. It needs a controller and its events, and knows nothing of what drives them.
 *
 * The calls, in order: read_options, attach, open, any number of sample, end, and close. Events may
 * come at any time after attach. Whatever fails has been reported.
 *
 * Event, note, sample and end return even if memory runs out, so that control can go on. */
#ifndef CLI_RUN_OUTPUTS_H
#define CLI_RUN_OUTPUTS_H

#include "cli/inputs.h"
#include "cli/report/report.h"
#include "cli/run/repeats.h"
#include "cli/run/timeline.h"
#include "cli/run/trace.h"

#define TAKES_OUTPUT_OPTIONS                                                                  \
    (TAKES(OPTION_PRINT) | TAKES(OPTION_TRACE) | TAKES(OPTION_REPORT) | TAKES(OPTION_WATCH) | \
     TAKES(OPTION_QUIET))

typedef struct run_outputs {
    invocation *call;
    const detent_controller *controller;
    bool quiet;
    bool sampled; /* outputs_sample has to follow each scheduling point and each input */
    /* Called before a line goes to standard error, which is left out if it returns false. The owner
     * may set these two after outputs_read_options. */
    bool (*make_way)(void *context);
    void *context;
    run_setting setting; /* the owner may set it before outputs_close */
    tag_list printed;
    tag_list watched;
    repeats seen;
    timeline table;
    trace recording;
    run_report *report; /* or NULL */
    const char *ending;
    bool starved; /* memory ran out, and nothing has been followed since */
} run_outputs;

/* Judges what can be judged before any file is read. */
exit_status outputs_read_options(invocation *call, run_outputs *self);

/* Finds the tags that the options name. */
exit_status outputs_attach(run_outputs *self, const detent_controller *controller);

/* Creates the files, unless one of them is among `given`, and takes the first sample. */
bool outputs_open(run_outputs *self, const inputs *given);

/* Takes an event of any kind. Returns whether the timeline has lately had the same one. */
bool outputs_event(run_outputs *self, const detent_event *event);

/* Takes a line that is no event, such as a lost device or what an operator did, for the report. */
void outputs_note(run_outputs *self, const char *text);

void outputs_sample(run_outputs *self);

/* Whether one more file may be written there, and be neither an input nor one of the outputs. */
bool outputs_spare(const run_outputs *self, const inputs *given, const char *path);

/* Whether a write has failed, so that there is no use in going on. */
bool outputs_failed(const run_outputs *self);

/* Closes the timeline. `why` is a phrase such as "the time is up", and must last until
 * outputs_close. */
void outputs_end(run_outputs *self, const char *why);

/* Finishes the files, and prints the values that --print asks for. */
bool outputs_close(run_outputs *self);

/* Lets go of any file that is still open, as it stands. */
void outputs_abandon(run_outputs *self);

#endif
