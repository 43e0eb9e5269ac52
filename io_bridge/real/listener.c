/* Admits clients up to a limit, cuts their bytes into requests, and drops those that idle. */
#include "io_bridge/real/listener.h"

#include "io_bridge/host/system.h"
#include "io_bridge/real/network.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

void listener_allocate(listener *self, arena *memory) {
    self->clients = ARENA_NEW(memory, client, self->most_clients);
    for (uint32_t i = 0; i < self->most_clients; i++) {
        self->clients[i].owner = self;
        self->clients[i].bytes = ARENA_NEW(memory, uint8_t, self->longest_request);
    }
}

void client_reply(client *caller, const void *bytes, size_t count) {
    if (send(caller->link.descriptor, bytes, count, MSG_NOSIGNAL) != (ssize_t)count) {
        client_hang_up(caller);
    }
}

/* One read a turn, so that a client that floods gets no more of the scan's time than any other. */
static void hear(void *context, bool broken) {
    client *const caller = context;
    const listener *const self = caller->owner;
    const ssize_t count = read(caller->link.descriptor, caller->bytes + caller->count,
                               self->longest_request - caller->count);
    if (count <= 0) {
        if (count == 0 || broken || (errno != EAGAIN && errno != EINTR)) {
            client_hang_up(caller);
        }
        return;
    }
    caller->count += (size_t)count;
    for (size_t used = 1; used > 0 && caller->count > 0 && watch_is_open(&caller->link);) {
        used = self->answer(caller);
        caller->count -= used;
        memmove(caller->bytes, caller->bytes + used, caller->count);
        caller->heard_at = used > 0 ? system_monotonic() : caller->heard_at;
    }
    if (caller->count == self->longest_request) {
        client_hang_up(caller);
    }
}

static void admit(void *context, bool broken) {
    listener *const self = context;
    const int descriptor = accept(self->door.descriptor, NULL, NULL);
    (void)broken;
    if (descriptor < 0) {
        return;
    }
    for (client *caller = self->clients; caller < self->clients + self->most_clients; caller++) {
        if (!watch_is_open(&caller->link)) {
            caller->count = 0;
            caller->heard_at = system_monotonic();
            network_tune(descriptor);
            const int error = watch_open(&caller->link, self->part.host, descriptor, hear, caller);
            if (error != 0) {
                attachment_trouble(&self->part, "cannot take a caller: %s", strerror(error));
            } else {
                attachment_untroubled(&self->part);
            }
            return;
        }
    }
    close(descriptor);
}

bool listener_open(listener *self, int descriptor) {
    return network_watch(&self->part, &self->door, descriptor, admit, self);
}

void listener_tend(attachment *part, detent_time clock) {
    const listener *const self = (listener *)part;
    for (client *caller = self->clients; caller < self->clients + self->most_clients; caller++) {
        if (clock - caller->heard_at > self->idle) {
            client_hang_up(caller);
        }
    }
}

void listener_close(attachment *part) {
    listener_tend(part, DETENT_NEVER);
    watch_close(&((listener *)part)->door);
}
