/* Takes the place of the real-time host in a build without libuv, and refuses to open. */
#include "io_bridge/host/realtime.h"

#if !HAVE_LIBUV

bool realtime_open(detent_plant *plant) {
    plant_say(plant, DETENT_ERROR, "real time was not built into this Detent: it needs libuv");
    return false;
}

void realtime_run(realtime *self, detent_time limit) {
    (void)self;
    (void)limit;
}

void realtime_interrupt(realtime *self) {
    (void)self;
}

void realtime_finish(detent_plant *plant) {
    (void)plant;
}

void realtime_close(detent_plant *plant) {
    (void)plant;
}

#endif
