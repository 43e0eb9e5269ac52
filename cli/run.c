/* `detent run`: sets a controller up as the options say, runs it, and prints the results. */
#include "cli/messages.h"
#include "cli/options.h"
#include "cli/recordings.h"
#include "cli/run/live.h"
#include "cli/run/signals.h"
#include "cli/start.h"

typedef struct run_job {
    invocation *call;
    inputs given;
    run_loop loop;
} run_job;

/* A recording starts from the bare controller, before any device has spoken. */
static bool open_instrument(run_job *job) {
    diagnostics *const log = &job->call->log;
    run_loop *const loop = &job->loop;
    detent_source image;
    if (!inputs_build(log, &job->given, &image) ||
        !instrument_power_up(log, &image, false, &loop->unit)) {
        return false;
    }
    if (loop->tape_path != NULL) {
        recorder_attach(&loop->tape, loop->unit.controller, &image);
    }
    FOR_EACH (const detent_source, file, job->given.files) {
        if (file->bytes != image.bytes && !job->given.build.strip) {
            recorder_source(&loop->tape, file);
        }
    }
    return instrument_connect(log, &job->given, &loop->unit);
}

static bool begin_recording(run_job *job) {
    run_loop *const loop = &job->loop;
    if (loop->tape_path == NULL) {
        return true;
    }
    const int descriptor = outputs_spare(&loop->outputs, &job->given, loop->tape_path)
                               ? recording_create(&job->call->log, loop->tape_path)
                               : -1;
    if (descriptor >= 0) {
        recorder_begin(&loop->tape, descriptor, loop->live);
    }
    return descriptor >= 0 && loop_check_tape(loop);
}

static exit_status run_instrument(run_job *job) {
    run_outputs *const outputs = &job->loop.outputs;
    if (outputs_attach(outputs, job->loop.unit.controller) != STATUS_OK) {
        return STATUS_USAGE;
    }
    loop_attach(&job->loop);
    if (!live_start(job->call, &job->loop)) {
        return STATUS_FAILED;
    }
    if (!job->loop.live && option_value(job->call, OPTION_SOCKET) != NULL) {
        return usage_error(job->call, "--socket is for a run in real time; add --realtime");
    }
    const exit_status status = start_controller(job->call, &job->loop.unit);
    if (status != STATUS_OK) {
        return status;
    }
    signals_catch(job->loop.live);
    if (!outputs_open(outputs, &job->given) || !begin_recording(job)) {
        return STATUS_FAILED;
    }
    const bool ran = job->loop.live ? live_run(&job->loop) : loop_run(&job->loop);
    recorder_close(&job->loop.tape);
    const bool recorded = loop_check_tape(&job->loop);
    if (outputs->printed.count > 0) {
        console_end_line(&job->loop.terminal);
    }
    return outputs_close(outputs) && ran && recorded ? STATUS_OK : STATUS_FAILED;
}

static exit_status open_and_run(void *context) {
    return open_instrument(context) ? run_instrument(context) : STATUS_FAILED;
}

static exit_status run(invocation *call) {
    run_job job = {.call = call, .loop.tape_path = option_value(call, OPTION_RECORD)};
    exit_status status = read_length(call, &job.loop.end);
    if (status == STATUS_OK) {
        status = outputs_read_options(call, &job.loop.outputs);
    }
    if (status == STATUS_OK) {
        status = inputs_gather(call, &job.given);
    }
    if (status == STATUS_OK) {
        status = command_attempt(call, open_and_run, &job);
    }
    signals_end_ticks();
    recorder_close(&job.loop.tape);
    instrument_close(&job.loop.unit);
    outputs_abandon(&job.loop.outputs);
    operator_leave(&job.loop.desk);
    return status;
}

const command run_command = {
    .name = "run",
    .operands = "INPUT...",
    .summary = "run a controller",
    .details =
        "Runs sources, an image or a folder in simulated time, until no program can go on. With\n"
        "no --do, it starts the image's main program. The timeline goes to standard error, and\n"
        "standard input and output are the console port. With --realtime, a real driver or a\n"
        "server, it follows the clock until it is stopped, and takes 'detent ctl'.",
    .options = TAKES(OPTION_FOR) | TAKES(OPTION_SET) | TAKES(OPTION_DO) | TAKES(OPTION_IO) |
               TAKES(OPTION_REALTIME) | TAKES(OPTION_STATE) | TAKES(OPTION_SOCKET) |
               TAKES(OPTION_RECORD) | TAKES_OUTPUT_OPTIONS | TAKES_ASSEMBLER_OPTIONS,
    .perform = run,
};
