/* Steps the bridge, hands its events round, and decides when a run is over. */
#include "cli/run/loop.h"

#include "cli/messages.h"
#include "cli/run/signals.h"
#include "support/times.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

/* The most busy time in one step. A loop without end gets through it in milliseconds. */
static const detent_time longest_step = 10 * DETENT_SECOND;

/* How long programs may wait for inputs in a run of no set length. */
static const detent_time longest_wait = DETENT_SECOND * 3600 * 24 * 7;

typedef enum ending {
    NOT_ENDED,
    ENDED_ON_TIME,
    ENDED_IDLE,
    ENDED_STUCK,
    ENDED_GIVING_UP,
    ENDED_BY_SIGNAL,
    ENDED_BY_FAILED_WRITE,
} ending;

static const char *const reasons[] = {
    [ENDED_ON_TIME] = "the time is up",
    [ENDED_IDLE] = "no program can go on",
    [ENDED_STUCK] = "a program waits for an input that nothing will change",
    [ENDED_GIVING_UP] = "gave up after 7 days in which no program moved; --for runs longer",
    [ENDED_BY_SIGNAL] = "interrupted",
    [ENDED_BY_FAILED_WRITE] = "the output cannot be written",
};

bool loop_make_way(run_loop *self) {
    struct pollfd errors = {.fd = STDERR_FILENO, .events = POLLOUT};
    if (self->live && poll(&errors, 1, 0) <= 0) {
        self->dropped++;
        return false;
    }
    progress_erase(&self->meter);
    if (self->shares_screen) {
        console_end_line(&self->terminal);
    }
    flush_output();
    if (self->dropped > 0) {
        fprintf(
            stderr,
            "detent: warning: %llu lines were dropped while standard error was not being read\n",
            (unsigned long long)self->dropped);
        self->dropped = 0;
    }
    return true;
}

static void hear(void *context, const detent_event *event) {
    run_loop *const self = context;
    recorder_event(&self->tape, event);
    if (console_takes(&self->terminal, event)) {
        if (self->shares_screen) {
            progress_erase(&self->meter);
        }
        if (!self->live) {
            console_write(event);
        }
        console_note(&self->terminal, event);
    }
    if ((int)event->kind > LAST_TIMELINE_KIND) {
        return;
    }
    const bool repeated = outputs_event(&self->outputs, event);
    if (!repeated) {
        self->moved_at = event->time;
        self->polling = false;
    } else if (event->kind == DETENT_EVENT_STEP) {
        self->polling = true;
    }
}

static bool make_way(void *context) {
    return loop_make_way(context);
}

void loop_attach(run_loop *self) {
    self->shares_screen = isatty(STDOUT_FILENO) && isatty(STDERR_FILENO);
    self->meter.enabled = !self->outputs.quiet && isatty(STDERR_FILENO);
    console_open(&self->terminal, self->unit.controller);
    self->outputs.make_way = make_way;
    self->outputs.context = self;
    detent_bridge_listen(self->unit.bridge, hear, self);
}

bool loop_check_tape(run_loop *self) {
    const int error = recorder_error(&self->tape);
    if (error != 0 && !self->tape_failed && loop_make_way(self)) {
        char message[200];
        snprintf(message, sizeof message, "the recording has stopped: %s",
                 error == ENOBUFS ? "the disk does not keep up" : strerror(error));
        print_diagnostic(stderr, &(detent_diagnostic){
                                     .file = self->tape_path, .message = message, .excerpt = ""});
        self->tape_failed = true;
    }
    return error == 0;
}

/* A recorded run samples only where its replay can, so that the two give the same trace. */
void loop_look(run_loop *self) {
    if (recorder_look(&self->tape) && self->outputs.sampled) {
        outputs_sample(&self->outputs);
    }
}

/* The chores that go by wall time. Returns false if some output has failed. */
static bool tick(run_loop *self) {
    signal_tick = 0;
    console_wake(&self->terminal);
    if (++self->ticks % TICKS_A_SECOND == 0) {
        detent_plant_save(self->unit.plant);
    }
    const bool written = flush_output() == 0 && !ferror(stderr) &&
                         !outputs_failed(&self->outputs) && loop_check_tape(self);
    if (!self->shares_screen || !self->terminal.line_open) {
        progress_tick(&self->meter, detent_now(self->unit.controller), self->end);
    }
    return written;
}

static void serve_console(run_loop *self, detent_time now) {
    console *const terminal = &self->terminal;
    if (now >= terminal->due) {
        console_feed(terminal);
    }
    if (terminal->idle && terminal->patient &&
        detent_activity_of(self->unit.controller) == DETENT_WATCHING) {
        console_await(terminal);
    }
}

/* Whether a run of no set length is over. If it is not, `*limit` may be brought forward. */
static ending judge_activity(run_loop *self, detent_time now, detent_time due, detent_time *limit) {
    const detent_activity activity = detent_activity_of(self->unit.controller);
    if (activity == DETENT_IDLE) {
        /* Devices may yet have to answer the last outputs. */
        return due > now ? ENDED_IDLE : NOT_ENDED;
    }
    if (due == DETENT_NEVER) {
        return ENDED_STUCK;
    }
    if (activity == DETENT_RUNNING && !self->polling) {
        self->moved_at = later(due, now);
        return NOT_ENDED;
    }
    *limit = earlier(*limit, self->moved_at + longest_wait);
    return now >= self->moved_at + longest_wait ? ENDED_GIVING_UP : NOT_ENDED;
}

static ending step(run_loop *self) {
    const detent_time now = detent_now(self->unit.controller);
    const detent_time end = earlier(self->end, DETENT_LAST_TIME);
    serve_console(self, now);
    const detent_time due = earlier(detent_bridge_next_due(self->unit.bridge), self->terminal.due);
    detent_time limit = earlier(end, self->terminal.due);
    if (due < limit) {
        limit = earlier(limit, later(due, now) + longest_step);
    }
    if (self->end == DETENT_NEVER) {
        const ending verdict = judge_activity(self, now, due, &limit);
        if (verdict != NOT_ENDED) {
            return verdict;
        }
    }
    const bool sampled = self->outputs.sampled;
    const bool watched = sampled || self->tape_path != NULL;
    if (watched && self->terminal.due != DETENT_NEVER) {
        loop_look(self); /* what a delivery changed, at the time that it did */
    }
    const bool worked =
        detent_bridge_step(self->unit.bridge, limit, sampled ? DETENT_BY_POINT : DETENT_BY_TURN);
    if (watched) {
        loop_look(self);
    }
    return !worked && limit == end ? ENDED_ON_TIME : NOT_ENDED;
}

bool loop_run(run_loop *self) {
    ending outcome = NOT_ENDED;
    while (outcome == NOT_ENDED) {
        if (signal_stop) {
            outcome = ENDED_BY_SIGNAL;
        } else if (signal_tick && !tick(self)) {
            outcome = ENDED_BY_FAILED_WRITE;
        } else {
            outcome = step(self);
        }
    }
    /* A recording cannot end in the middle of an instant's work. */
    const detent_time now = detent_now(self->unit.controller);
    while (outcome >= ENDED_BY_SIGNAL && detent_next_due(self->unit.controller) <= now &&
           detent_bridge_step(self->unit.bridge, now + 1, DETENT_BY_POINT)) {
        loop_look(self);
    }
    recorder_end(&self->tape, reasons[outcome]);
    outputs_end(&self->outputs, reasons[outcome]);
    if (self->outputs.quiet && outcome == ENDED_GIVING_UP) {
        fprintf(stderr, "detent: warning: %s\n", reasons[outcome]);
    }
    return detent_plant_stop(self->unit.plant) == DETENT_OK && !self->part_failed;
}
