/* The real-time host: one libuv loop that paces a plant by the clock and serves its attachments. */
#ifndef IO_BRIDGE_HOST_REALTIME_H
#define IO_BRIDGE_HOST_REALTIME_H

#include "io_bridge/host/plant_state.h"

typedef struct realtime realtime;

/* ---- For the plant ---- */

/* Sets `plant->host`. If it fails it says why, and must still be finished and closed. */
bool realtime_open(detent_plant *plant);
void realtime_run(realtime *self, detent_time limit);
void realtime_interrupt(realtime *self);

/* The first sends the safe values on their way. The second waits for them, and clears
 * `plant->host`. Both allow that to be NULL. */
void realtime_finish(detent_plant *plant);
void realtime_close(detent_plant *plant);

/* ---- For attachments ---- */

struct uv_loop_s *realtime_loop(realtime *self);

/* False while time stands: at the start, and after a long outage. */
bool realtime_is_flowing(const realtime *self);

/* Has every attachment tended soon. Any thread may call this one. */
void realtime_wake(realtime *self);

/* A descriptor that the loop waits on. Zero is a closed one. */
typedef struct watch {
    /* Called with the controller's time brought up to the present. */
    void (*ready)(void *context, bool broken);
    void *context;
    int descriptor;
    struct uv_poll_s *handle;
} watch;

/* Takes the descriptor over, makes it non-blocking, and waits for it to be readable. On failure it
 * closes it. Returns an errno value. */
int watch_open(watch *self, realtime *host, int descriptor,
               void (*ready)(void *context, bool broken), void *context);

/* Chooses whether room to write counts too. */
void watch_writing(watch *self, bool wanted);

void watch_close(watch *self);

static inline bool watch_is_open(const watch *self) {
    return self->handle != NULL;
}

#endif
