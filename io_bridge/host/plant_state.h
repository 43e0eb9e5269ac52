/* The inside of a plant, shared by the parts that open it, keep its state and run it. */
#ifndef IO_BRIDGE_HOST_PLANT_STATE_H
#define IO_BRIDGE_HOST_PLANT_STATE_H

#include "detent/plant.h"
#include "io_bridge/host/attachment.h"

struct detent_plant {
    arena memory;
    detent_controller *controller;
    detent_bridge *bridge;
    attachment_list attached;
    detent_time resume_within;
    bool real;
    bool guards_outages;
    bool console_bound;

    detent_host_options options; /* its strings last only through detent_plant_start */
    struct keeper *keeper;       /* or NULL */
    struct realtime *host;       /* or NULL */
    bool started;
    bool resumed;
    bool unacknowledged; /* there was a long outage */
    bool left_unsafe;    /* at the stop, some device did not take its safe values */
    uint64_t overruns;
    detent_time skipped;
};

static inline bool plant_awaits_operator(const detent_plant *plant) {
    return plant->unacknowledged && plant->guards_outages && plant->host != NULL;
}

/* Has the plant wait for an operator, and says so, if the outage was too long or is DETENT_NEVER.
 */
void plant_judge_outage(detent_plant *plant, detent_time outage);

/* Leaves outputs safe and ends every thread. Returns whether the last save is on the disk. */
bool plant_wind_down(detent_plant *plant);

/* Tells the operator. Unlike messages about files, these have no limit and use no heap. */
void plant_say(const detent_plant *plant, detent_severity severity, const char *format, ...)
    PRINTF_LIKE(3, 4);

#endif
