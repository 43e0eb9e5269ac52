/* The table of steps, alarms and faults that a run writes to standard error. */
#ifndef CLI_RUN_TIMELINE_H
#define CLI_RUN_TIMELINE_H

#include "cli/tags.h"

/* The kinds of event up to this one are the timeline's. */
enum { LAST_TIMELINE_KIND = DETENT_EVENT_FAULT };

typedef struct timeline {
    arena *memory;
    const detent_controller *controller;
    tag_list headlines;
    bool coloured;
    bool headed;
    uint64_t left_out[LAST_TIMELINE_KIND + 1]; /* repeats not yet owned up to, by kind */
    buffer text;                               /* of the row being written */
    bool alarm_stands;
    int32_t alarm;
} timeline;

void timeline_open(arena *memory, timeline *self, const detent_controller *controller);

/* Takes note of an event of one of the timeline's kinds, and prints it unless it is a repeat. */
void timeline_add(timeline *self, const detent_event *event, bool repeated);

/* Prints the closing line. */
void timeline_close(timeline *self, const char *why);

#endif
