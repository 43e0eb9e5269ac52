/* The line that shows, on a terminal, how far a long run has come. */
#ifndef CLI_RUN_PROGRESS_H
#define CLI_RUN_PROGRESS_H

#include "detent/detent.h"

/* Zero is one that never shows. */
typedef struct progress {
    bool enabled;
    uint32_t ticks;
    int width; /* of the line on the screen, or 0 */
} progress;

/* Call at each tick. `end` is DETENT_NEVER for a run of no set length. */
void progress_tick(progress *self, detent_time now, detent_time end);

/* Call before anything else is written to the terminal. */
void progress_erase(progress *self);

#endif
