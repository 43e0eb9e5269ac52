/* A running controller's answers to `detent ctl`. */
#ifndef CLI_RUN_OPERATOR_H
#define CLI_RUN_OPERATOR_H

#include "cli/instrument.h"
#include "cli/tags.h"

enum { MOST_LISTED_FORCES = 256 };

/* Zero the rest, after setting `unit`. */
typedef struct operator_desk {
    const instrument *unit;
    arena scratch; /* holds the last reply */
    uint32_t force_count;
    detent_tag forces[MOST_LISTED_FORCES];
} operator_desk;

/* Returns the reply, which lasts until the next call. `*acted` says whether anything changed. */
const char *operator_answer(operator_desk *self, const char *line, bool *acted);

/* As instrument_act, but one `ack` answers both an outage and the alarm that was raised for it. */
const char *operator_act(const instrument *unit, const char *action);

void operator_leave(operator_desk *self);

#endif
