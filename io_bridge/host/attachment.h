/* Something of the world outside that a plant looks after: a device, port or server. */
#ifndef IO_BRIDGE_HOST_ATTACHMENT_H
#define IO_BRIDGE_HOST_ATTACHMENT_H

#include "detent/bridge.h"
#include "support/arena.h"

typedef struct attachment attachment;

/* All are called on the scan's thread, in this order, and only `open` and `close` may block. Any
 * may be NULL. */
typedef struct attachment_kind {
    /* Claims what another process may have, and touches no output. On failure it says why, holds
     * nothing, and the start is refused. */
    bool (*open)(attachment *self);
    void (*begin)(attachment *self);
    /* Called some 20 times a second, and after realtime_wake, with the monotonic clock. */
    void (*tend)(attachment *self, detent_time clock);
    /* The outputs are safe. All are asked to finish before any is closed, so that they can do so
     * side by side. */
    void (*finish)(attachment *self);
    void (*close)(attachment *self);
    /* It needs no clock, so a simulation may have it too. That calls only `open` and `close`, the
     * second perhaps more than once, or without the first. */
    bool timeless;
} attachment_kind;

enum { TROUBLE_SIZE = 200 };

/* The first member of a driver's state. */
struct attachment {
    const attachment_kind *kind;
    const char *name;
    const char *sole_use;       /* what no other may have, such as a serial line; or NULL */
    struct detent_plant *plant; /* set before it is opened */
    struct realtime *host;      /* NULL unless it is open in real time */
    detent_device *device;      /* NULL for a server */
    bool awaited;               /* time does not start until this is cleared */
    char trouble[TROUBLE_SIZE]; /* "" while all is well */
};

typedef attachment *attachment_pointer;
typedef VECTOR(attachment_pointer) attachment_list;

/* These note what is wrong, and tell the operator when it goes wrong and when it comes right. */
void attachment_trouble(attachment *part, const char *format, ...) PRINTF_LIKE(2, 3);
void attachment_untroubled(attachment *part);

/* The `poll` of a driver that only needs to learn its device. Its context is the attachment. */
detent_time attachment_note_device(void *context, detent_device *device, detent_time now);

#endif
