/* Moves a stream's bytes when its descriptor is ready, and backs off when it is lost. */
#include "io_bridge/real/stream.h"

#include "io_bridge/host/system.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

static const detent_time longest_back_off = 2 * DETENT_SECOND;

void stream_is_up(stream *self) {
    self->connecting = false;
    self->part.awaited = false;
    self->back_off = 0;
    attachment_untroubled(&self->part);
}

void stream_is_lost(stream *self, const char *why) {
    watch_close(&self->link);
    self->queued = 0;
    self->connecting = false;
    self->part.awaited = false;
    self->back_off = system_back_off(self->back_off, longest_back_off);
    self->retry_at = system_monotonic() + self->back_off;
    if (!self->ends_quietly) {
        attachment_trouble(&self->part, "%s: %s", self->peer, why);
    }
}

void stream_queue(stream *self, const void *bytes, size_t count) {
    if (count <= sizeof self->queue - self->queued) {
        memcpy(self->queue + self->queued, bytes, count);
        self->queued += count;
    } else if (self->part.host != NULL) {
        attachment_trouble(&self->part, "bytes were lost: the other end does not keep up");
    }
}

void stream_dequeue(stream *self, size_t count) {
    self->queued -= count;
    memmove(self->queue, self->queue + count, self->queued);
    if (self->queued == 0) {
        attachment_untroubled(&self->part);
    }
}

void stream_flush(stream *self) {
    if (!watch_is_open(&self->link) || self->connecting) {
        self->queued = 0;
        return;
    }
    if (self->queued > 0) {
        const int descriptor = self->link.descriptor;
        const ssize_t count = self->is_socket
                                  ? send(descriptor, self->queue, self->queued, MSG_NOSIGNAL)
                                  : write(descriptor, self->queue, self->queued);
        if (count < 0 && errno != EAGAIN && errno != EINTR) {
            stream_is_lost(self, strerror(errno));
            return;
        }
        stream_dequeue(self, count > 0 ? (size_t)count : 0);
    }
    watch_writing(&self->link, self->queued > 0);
}

static void serve(void *context, bool broken) {
    stream *const self = context;
    uint8_t bytes[STREAM_PIECE_SIZE];
    const ssize_t count = read(self->link.descriptor, bytes, sizeof bytes);
    if (count == 0 || (count < 0 && (broken || (errno != EAGAIN && errno != EINTR)))) {
        stream_is_lost(self, count == 0 ? "the other end has closed it" : strerror(errno));
        return;
    }
    if (self->connecting) {
        stream_is_up(self);
    }
    if (count > 0 && self->receive != NULL) {
        self->receive(self, bytes, (size_t)count);
    } else if (count > 0) {
        detent_device_deliver(self->part.device, 0, bytes, (size_t)count);
    }
    stream_flush(self);
}

bool stream_adopt(stream *self, int descriptor, const char *peer) {
    const int error =
        descriptor < 0 ? errno : watch_open(&self->link, self->part.host, descriptor, serve, self);
    self->peer = peer;
    if (error != 0) {
        stream_is_lost(self, strerror(error));
    }
    return error == 0;
}

void stream_close(attachment *part) {
    stream *const self = (stream *)part;
    stream_flush(self);
    watch_close(&self->link);
}

static void transmit(void *context, uint32_t channel, const void *bytes, size_t count) {
    (void)channel;
    stream_queue(context, bytes, count);
}

static detent_time poll_stream(void *context, detent_device *device, detent_time now) {
    stream *const self = context;
    (void)now;
    self->part.device = device;
    stream_flush(self);
    return DETENT_NEVER;
}

detent_driver stream_driver(stream *self) {
    self->part.awaited = true;
    return (detent_driver){
        .size = sizeof(detent_driver), .context = self, .poll = poll_stream, .transmit = transmit};
}
