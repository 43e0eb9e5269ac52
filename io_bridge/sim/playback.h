/* Plays a list of timed readings into inputs. */
#ifndef IO_BRIDGE_SIM_PLAYBACK_H
#define IO_BRIDGE_SIM_PLAYBACK_H

#include "detent/bridge.h"

typedef struct playback_sample {
    detent_time time; /* from the start */
    double value;
    uint32_t channel;
    bool good;
} playback_sample;

/* The caller sets the samples, in order of time, and leaves the rest zero. */
typedef struct playback {
    const playback_sample *samples;
    uint32_t count;

    uint32_t next;
    detent_time start;
} playback;

detent_driver playback_start(playback *model, detent_time now);

#endif
