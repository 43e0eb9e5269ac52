/* A socket that answers the requests of a few clients, none of which can make it wait. */
#ifndef IO_BRIDGE_REAL_LISTENER_H
#define IO_BRIDGE_REAL_LISTENER_H

#include "io_bridge/host/realtime.h"

typedef struct client {
    struct listener *owner;
    watch link;
    detent_time heard_at; /* its arrival, or its last whole request */
    size_t count;
    uint8_t *bytes;
} client;

/* The first member of a server's state. */
typedef struct listener {
    attachment part;
    /* Answers the request that the client's bytes begin with, and returns its length; or 0 if it
     * is not whole yet. It may hang up. */
    size_t (*answer)(client *caller);
    size_t longest_request;
    detent_time idle;
    uint32_t most_clients;
    client *clients;
    watch door;
} listener;

/* Call once `answer`, `longest_request`, `idle` and `most_clients` are set. */
void listener_allocate(listener *self, arena *memory);

/* Takes over a socket that listens, or -1. */
bool listener_open(listener *self, int descriptor);

void listener_tend(attachment *part, detent_time clock);
void listener_close(attachment *part);

/* Hangs up on a client that has left too many replies unread. */
void client_reply(client *caller, const void *bytes, size_t count);

static inline void client_hang_up(client *caller) {
    watch_close(&caller->link);
}

#endif
