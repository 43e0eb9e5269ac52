/* Tells news from events that keep recurring, such as the steps of a recipe that polls. */
#ifndef CLI_RUN_REPEATS_H
#define CLI_RUN_REPEATS_H

#include "detent/detent.h"
#include "support/arena.h"

typedef struct repeats {
    struct sighting *sightings;
} repeats;

void repeats_open(arena *memory, repeats *self);

/* Notes the event, and says whether the same thing happened at the same place a short while ago. */
bool repeats_note(repeats *self, const detent_event *event);

#endif
