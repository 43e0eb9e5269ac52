/* A descriptor that carries bytes both ways and never blocks: a serial line or a connection. */
#ifndef IO_BRIDGE_REAL_STREAM_H
#define IO_BRIDGE_REAL_STREAM_H

#include "io_bridge/host/realtime.h"

enum { STREAM_QUEUE_SIZE = 64 * 1024, STREAM_PIECE_SIZE = 256 };

/* The first member of a driver's state. */
typedef struct stream {
    attachment part;
    /* Gets up to a piece at a time. NULL delivers to the port. */
    void (*receive)(struct stream *self, const uint8_t *bytes, size_t count);
    const char *peer; /* in messages */
    watch link;
    bool is_socket;
    bool connecting;
    bool ends_quietly; /* the other end may come and go as it likes */
    detent_time retry_at;
    detent_time back_off;
    size_t queued;
    uint8_t queue[STREAM_QUEUE_SIZE];
} stream;

/* What a port sends is queued, and flushed at the end of the instant. */
detent_driver stream_driver(stream *self);

/* Bytes that find no room are lost, and the operator is told. */
void stream_queue(stream *self, const void *bytes, size_t count);
void stream_dequeue(stream *self, size_t count);

/* Writes what can be written now, and the rest later. With no link, it is lost, as on a wire. */
void stream_flush(stream *self);

/* Takes a descriptor over. If it is -1, errno says why, and the stream is lost. */
bool stream_adopt(stream *self, int descriptor, const char *peer);

void stream_is_up(stream *self);
void stream_is_lost(stream *self, const char *why);

static inline bool stream_wants_retry(const stream *self, detent_time clock) {
    return !watch_is_open(&self->link) && clock >= self->retry_at;
}

void stream_close(attachment *part);

#endif
