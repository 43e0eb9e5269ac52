/* Records every input of a controller, with checks by which a replay can tell that it is exact.
 *
 * The calls, in order: attach, any number of source, begin, end, and close. An input must come
 * before all of the controller's work of an instant or after it, as a bridge's do. */
#ifndef INSPECT_RECORDER_H
#define INSPECT_RECORDER_H

#include "inspect/journal.h"
#include "inspect/spool.h"

/* Zero is one that records nothing, and that every call but the first accepts. */
typedef struct recorder {
    vm_tap tap;
    detent_controller *controller;
    spool file;
    bool live;
    bool begun;
    detent_time last_time; /* of an entry */
    bool unseen;           /* there have been inputs since the last look or step */
    uint32_t input_steps;  /* the controller's count of steps at the last input ... */
    uint32_t look_steps;   /* ... look ... */
    uint32_t check_steps;  /* ... and check */
    detent_time checked_at;
    detent_tag next_checked;
    uint32_t events; /* their digest */
} recorder;

/* The controller must be just as it was created, from these bytes. */
void recorder_attach(recorder *self, detent_controller *controller, const detent_source *image);

/* Keeps a source with the recording, for the debugger. */
void recorder_source(recorder *self, const detent_source *source);

/* Takes the descriptor of an empty file. In real time, a slow disk fails the recording rather than
 * holding up the controller. */
void recorder_begin(recorder *self, int descriptor, bool live);

void recorder_event(recorder *self, const detent_event *event);
void recorder_note(recorder *self, detent_severity severity, const char *message);

/* Call it after each step and each batch of inputs. Returns whether a replay will also stop to look
 * at this moment, as it does when anything has happened. */
bool recorder_look(recorder *self);

void recorder_end(recorder *self, const char *why);

/* The errno value of the first failure, after which nothing more is recorded; or 0. */
int recorder_error(const recorder *self);

/* Finishes the file, which may fail too. */
void recorder_close(recorder *self);

#endif
