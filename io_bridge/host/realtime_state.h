/* The inside of the real-time host, shared by its life (realtime.c), its clock (pacing.c) and the
 * descriptors that it watches (watch.c). */
#ifndef IO_BRIDGE_HOST_REALTIME_STATE_H
#define IO_BRIDGE_HOST_REALTIME_STATE_H

#include "io_bridge/host/realtime.h"
#include "io_bridge/host/system.h"

#include <stdatomic.h>
#include <uv.h>

struct realtime {
    detent_plant *plant;
    uv_loop_t loop; /* its data is this host */
    uv_async_t woken;
    uv_timer_t chores;
    uv_prepare_t before_waiting;
    watch alarm;    /* a timerfd, since libuv's timers count whole milliseconds */
    int supervisor; /* systemd's socket, or -1 */
    atomic_bool interrupted;
    bool begun;
    bool flowing;      /* controller time follows the clock */
    detent_time limit; /* in controller time */

    /* By the monotonic clock. */
    detent_time epoch; /* when controller time was 0, had it always flowed */
    detent_time alarm_set_for;
    detent_time alarm_rang_for;
    detent_time save_at;
    detent_time reassure_at;
    detent_time overrun_told_at;

    detent_time awake_at;  /* the uptime at the last catching up */
    int64_t calendar_lead; /* over controller time, when the calendar was last set */
};

/* Runs the controller up to the present. */
void pacing_catch_up(realtime *self);

/* Lets time flow or stand as it now should, catches up, and sets the alarm for the next work. */
void pacing_prepare(realtime *self);

/* Returns an errno value. */
int pacing_open(realtime *self);

#endif
