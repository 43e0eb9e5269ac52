/* Writes a recording's blocks on a thread of its own, so that no disk holds up a scan. What it is
 * given is in the file within a tenth of a second, and on the disk within a few seconds. */
#ifndef INSPECT_SPOOL_H
#define INSPECT_SPOOL_H

#include "io_bridge/host/system.h"

#include <stdatomic.h>

typedef struct spool_block {
    uint8_t *bytes; /* room for its header, then its entries */
    size_t size;
    size_t capacity;
} spool_block;

/* Zero is one that holds what it is given, until it is started. */
typedef struct spool {
    worker writer;
    bool started;
    bool patient; /* if the disk falls far behind, wait for it; otherwise fail */
    int descriptor;
    spool_block filling; /* under the lock */
    atomic_int error;    /* of the first failure, after which nothing more is written */
} spool;

/* Adds one entry, in two parts. */
void spool_add(spool *self, const void *head, size_t head_size, const void *text, size_t length);

/* Takes the descriptor of an empty file, and writes the header and all that is held. */
void spool_start(spool *self, int descriptor, bool patient);

/* Writes the rest, and frees all. */
void spool_finish(spool *self);

#endif
