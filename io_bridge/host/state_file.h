/* The files of a state folder: two copies, written in turn, each a header and then what
 * detent_save wrote. docs/deploying.md describes them. */
#ifndef IO_BRIDGE_HOST_STATE_FILE_H
#define IO_BRIDGE_HOST_STATE_FILE_H

#include "detent/detent.h"

enum { STATE_COPIES = 2, BOOT_NAME_SIZE = 36 };

/* A moment, by which the length of an outage is judged. */
typedef struct state_moment {
    int64_t universal;         /* microseconds since 1970 */
    int64_t uptime;            /* microseconds since the computer started */
    char boot[BOOT_NAME_SIZE]; /* differs each time that it starts; zeros if unknown */
    uint32_t unacknowledged;   /* 1 while an earlier outage waits for the operator */
} state_moment;

/* It begins as an image's does, so that one checksum serves both. */
typedef struct state_file_header {
    char magic[4];
    uint32_t version;
    uint32_t size;
    uint32_t checksum;
    uint64_t sequence;
    state_moment saved;
} state_file_header;

/* A file's bytes, on the heap. Zero is an empty one. */
typedef struct state_file {
    state_file_header *header;
    size_t size;
    size_t capacity;
} state_file;

extern const char *const state_file_names[STATE_COPIES];

bool state_file_reserve(state_file *file, size_t capacity);

/* Returns NULL or what is wrong. A file that is not there is left empty, and is no fault. */
const char *state_file_read(int folder, const char *name, state_file *file);

/* Completes the header, and replaces the named file for good or not at all. Returns an errno
 * value. */
int state_file_write(int folder, const char *name, const state_file *file);

/* The first call on a zeroed moment also finds the name of the boot. */
void state_moment_update(state_moment *moment);

/* The time between two moments, or DETENT_NEVER if the clock cannot be believed. */
detent_time state_outage(const state_moment *then, const state_moment *now);

#endif
