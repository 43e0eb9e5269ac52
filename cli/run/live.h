/* A run's dealings with the plant's host: saved state, and real time. */
#ifndef CLI_RUN_LIVE_H
#define CLI_RUN_LIVE_H

#include "cli/run/loop.h"

/* Starts the plant as the options say. Whatever fails has been reported. */
bool live_start(const invocation *call, run_loop *self);

/* Follows the clock until the run is over, leaves the outputs safe, and says why it is. Returns
 * false if the last save failed. */
bool live_run(run_loop *self);

#endif
