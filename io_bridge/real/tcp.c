/* The `tcp` port driver: it calls a terminal server, or waits for one caller at a time. */
#include "io_bridge/host/system.h"
#include "io_bridge/real/drivers.h"
#include "io_bridge/real/network.h"
#include "io_bridge/real/stream.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <uv.h>

static const detent_time longest_call = 5 * DETENT_SECOND;

typedef struct tcp_port {
    stream link;
    endpoint at;
    bool listens;
    watch door;
    const char *host;
    const char *peer;
    uv_getaddrinfo_t search;
    bool searching;
    uint32_t calls;
    detent_time give_up_at;
} tcp_port;

static const setting keys[] = {
    ENDPOINT_SETTINGS(tcp_port, 0), FLAG("listen", tcp_port, listens), {0}};

/* ---- Calling ---- */

static void call(tcp_port *self, const struct addrinfo *addresses) {
    /* A name may have several addresses, and each call tries the next. */
    const struct addrinfo *chosen = addresses;
    for (uint32_t i = 0; i < self->calls; i++) {
        chosen = chosen->ai_next != NULL ? chosen->ai_next : addresses;
    }
    self->calls = chosen->ai_next != NULL ? self->calls + 1 : 0;
    if (!stream_adopt(&self->link, socket(chosen->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0),
                      self->peer)) {
        return;
    }
    const int descriptor = self->link.link.descriptor;
    network_tune(descriptor);
    if (connect(descriptor, chosen->ai_addr, chosen->ai_addrlen) != 0 && errno != EINPROGRESS) {
        stream_is_lost(&self->link, strerror(errno));
        return;
    }
    self->link.connecting = true;
    self->give_up_at = system_monotonic() + longest_call;
    watch_writing(&self->link.link, true);
}

static void found(uv_getaddrinfo_t *search, int status, struct addrinfo *addresses) {
    tcp_port *const self = search->data;
    self->searching = false;
    if (self->link.part.host != NULL && status == 0) {
        call(self, addresses);
    } else if (self->link.part.host != NULL) {
        stream_is_lost(&self->link, uv_strerror(status));
    }
    uv_freeaddrinfo(addresses);
}

static void tend_caller(attachment *part, detent_time clock) {
    tcp_port *const self = (tcp_port *)part;
    if (self->link.connecting && clock >= self->give_up_at) {
        stream_is_lost(&self->link, strerror(ETIMEDOUT));
    }
    if (!self->searching && stream_wants_retry(&self->link, clock)) {
        const struct addrinfo hints = {.ai_socktype = SOCK_STREAM};
        char service[16];
        snprintf(service, sizeof service, "%u", self->at.port);
        self->search.data = self;
        const int status = uv_getaddrinfo(realtime_loop(part->host), &self->search, found,
                                          self->host, service, &hints);
        self->searching = status == 0;
        if (status != 0) {
            stream_is_lost(&self->link, uv_strerror(status));
        }
    }
}

/* ---- Listening ---- */

static void answer(void *context, bool broken) {
    tcp_port *const self = context;
    const int descriptor = accept(self->door.descriptor, NULL, NULL);
    (void)broken;
    if (descriptor >= 0 && watch_is_open(&self->link.link)) {
        close(descriptor);
    } else if (descriptor >= 0 && stream_adopt(&self->link, descriptor, self->peer)) {
        network_tune(descriptor);
        stream_is_up(&self->link);
    }
}

static bool open_door(attachment *part) {
    tcp_port *const self = (tcp_port *)part;
    part->awaited = false;
    return network_watch(part, &self->door, endpoint_open(part, &self->at, SOCK_STREAM), answer,
                         self);
}

static void close_port(attachment *part) {
    watch_close(&((tcp_port *)part)->door);
    stream_close(part);
}

static detent_driver build(const plant_site *site, const device_plan *device) {
    static const attachment_kind caller = {.tend = tend_caller, .close = close_port};
    static const attachment_kind listener = {.open = open_door, .close = close_port};
    tcp_port *const self = device->state;
    if (self->listens) {
        endpoint_check(site, &self->at);
    } else if (self->at.given_host == NULL) {
        report_error(site->log, device->entry->place,
                     "%s needs the key 'host', or \"listen\": true", device->name);
    }
    self->host = site_keep(site, self->at.given_host, LOOPBACK);
    self->peer = arena_format(site->lasting, "%s, port %u", self->host, self->at.port);
    self->link.peer = self->peer;
    self->link.is_socket = true;
    self->link.ends_quietly = self->listens;
    site_attach(site, &self->link.part, self->listens ? &listener : &caller, device->name);
    return stream_driver(&self->link);
}

const driver_kind tcp_driver = {.state_size = sizeof(tcp_port), .settings = keys, .build = build};
