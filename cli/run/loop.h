/* A run in simulated time: the instrument, and all that watches it. */
#ifndef CLI_RUN_LOOP_H
#define CLI_RUN_LOOP_H

#include "cli/instrument.h"
#include "cli/run/console.h"
#include "cli/run/progress.h"
#include "cli/run/repeats.h"
#include "cli/run/timeline.h"
#include "cli/run/trace.h"

typedef struct run_loop {
    instrument unit;
    detent_time end; /* DETENT_NEVER runs until no program can go on */
    bool quiet;
    bool shares_screen;   /* standard output is a terminal */
    detent_time moved_at; /* when a program last got anywhere */
    bool polling;         /* since then, steps have only been repeated */
    console terminal;
    progress meter;
    repeats seen;
    timeline table;
    trace recording;
} run_loop;

/* Starts listening to the instrument. Set `unit`, `end` and `quiet` first. */
void loop_attach(arena *memory, run_loop *self);

/* Lets time pass until the run is over, and says why it is. */
void loop_run(run_loop *self);

#endif
