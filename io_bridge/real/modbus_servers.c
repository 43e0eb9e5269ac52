/* The Modbus TCP and RTU servers, and the port by which a controller is a TCP server itself. */
#include "io_bridge/host/system.h"
#include "io_bridge/real/drivers.h"
#include "io_bridge/real/listener.h"
#include "io_bridge/real/modbus_map.h"
#include "io_bridge/real/network.h"
#include "io_bridge/real/serial.h"

#include <string.h>

/* ---- TCP ---- */

enum { MODBUS_PORT = 502 };

typedef struct tcp_server {
    listener server;
    endpoint at;
    const json_value *given_map;
    modbus_map map;
    uint32_t idle_ms;
    client *asker; /* whose request a port is being given */
} tcp_server;

#define TCP_SETTINGS                                                       \
    ENDPOINT_SETTINGS(tcp_server, MODBUS_PORT),                            \
        WHOLE("connections", tcp_server, server.most_clients, 32, 1, 256), \
        WHOLE("idle_ms", tcp_server, idle_ms, 60000, 1, 1e9)

static const setting tcp_keys[] = {TCP_SETTINGS, OBJECT("map", tcp_server, given_map, true), {0}};
static const setting port_keys[] = {TCP_SETTINGS, {0}};

/* The size of the client's first request, or 0 if there is no whole one. */
static size_t whole_request(client *caller) {
    const size_t size = modbus_tcp_size(caller->bytes, caller->count);
    if (size == 0) {
        client_hang_up(caller);
    }
    return size <= caller->count ? size : 0;
}

static size_t answer_tcp(client *caller) {
    const tcp_server *const self = (const tcp_server *)caller->owner;
    const uint8_t *const frame = caller->bytes;
    const size_t size = whole_request(caller);
    if (size == 0) {
        return 0;
    }
    uint8_t reply[LONGEST_TCP_FRAME];
    const size_t length = modbus_map_answer(&self->map, self->server.part.plant->controller,
                                            frame + TCP_HEAD, size - TCP_HEAD, reply + TCP_HEAD);
    client_reply(caller, reply, modbus_frame_tcp_reply(reply, frame, length));
    return size;
}

static bool open_tcp(attachment *part) {
    tcp_server *const self = (tcp_server *)part;
    return listener_open(&self->server, endpoint_open(part, &self->at, SOCK_STREAM));
}

static void attach_tcp(const plant_site *site, const device_plan *device,
                       size_t (*answer)(client *caller)) {
    static const attachment_kind kind = {
        .open = open_tcp, .tend = listener_tend, .close = listener_close};
    tcp_server *const self = device->state;
    endpoint_check(site, &self->at);
    self->server.answer = answer;
    self->server.longest_request = LONGEST_TCP_FRAME;
    self->server.idle = self->idle_ms * MILLISECOND;
    listener_allocate(&self->server, site->lasting);
    site_attach(site, &self->server.part, &kind, device->name);
}

static detent_driver build_tcp(const plant_site *site, const device_plan *device) {
    tcp_server *const self = device->state;
    attach_tcp(site, device, answer_tcp);
    modbus_map_read(site, self->given_map, &self->map);
    return (detent_driver){0};
}

const driver_kind modbus_tcp_server = {
    .state_size = sizeof(tcp_server), .settings = tcp_keys, .build = build_tcp};

/* ---- TCP on a port. It gets whole requests, and answers each while that is delivered. ---- */

static size_t hand_to_port(client *caller) {
    tcp_server *const self = (tcp_server *)caller->owner;
    const size_t size = whole_request(caller);
    self->asker = caller;
    detent_device_deliver(self->server.part.device, 0, caller->bytes, size);
    self->asker = NULL;
    return size;
}

static void pass_reply(void *context, uint32_t channel, const void *bytes, size_t count) {
    const tcp_server *const self = context;
    (void)channel;
    if (self->asker != NULL && watch_is_open(&self->asker->link)) {
        client_reply(self->asker, bytes, count);
    }
}

static detent_driver build_port(const plant_site *site, const device_plan *device) {
    attach_tcp(site, device, hand_to_port);
    return (detent_driver){.size = sizeof(detent_driver),
                           .context = device->state,
                           .poll = attachment_note_device,
                           .transmit = pass_reply};
}

const driver_kind modbus_tcp_port = {
    .state_size = sizeof(tcp_server), .settings = port_keys, .build = build_port};

/* ---- RTU ---- */

typedef struct rtu_server {
    stream link;
    serial_line line;
    uint32_t unit;
    const json_value *given_map;
    modbus_map map;
    detent_time heard_at;
    size_t since_silence; /* of the bytes that were last heard */
    size_t count;
    uint8_t heard[LONGEST_RTU_FRAME];
} rtu_server;

static const setting rtu_keys[] = {
    SERIAL_SETTINGS(rtu_server, 8),
    WHOLE("unit", rtu_server, unit, 1, 1, 247),
    OBJECT("map", rtu_server, given_map, true),
    {0},
};

static void answer_rtu(rtu_server *self, const uint8_t *frame, size_t size) {
    uint8_t reply[LONGEST_RTU_FRAME];
    const size_t length = modbus_map_answer(&self->map, self->link.part.plant->controller,
                                            frame + RTU_HEAD, size - RTU_EXTRA, reply + RTU_HEAD);
    if (frame[0] != RTU_BROADCAST) {
        stream_queue(&self->link, reply, modbus_frame_rtu(reply, frame[0], length));
    }
}

static bool answer_next(rtu_server *self) {
    size_t start = 0;
    const size_t size = modbus_find_rtu_request(
        self->heard, self->count, self->count - self->since_silence, (uint8_t)self->unit, &start);
    if (size > 0) {
        answer_rtu(self, self->heard + start, size);
        self->count -= start + size;
        self->since_silence = self->count;
        memmove(self->heard, self->heard + start + size, self->count);
    }
    return size > 0;
}

static void receive_rtu(stream *link, const uint8_t *bytes, size_t count) {
    rtu_server *const self = (rtu_server *)link;
    const detent_time clock = system_monotonic();
    const size_t kept =
        self->count + count <= LONGEST_RTU_FRAME ? self->count : LONGEST_RTU_FRAME - count;
    memmove(self->heard, self->heard + self->count - kept, kept);
    memcpy(self->heard + kept, bytes, count);
    self->count = kept + count;
    self->since_silence = count + (clock - self->heard_at < RTU_SILENCE ? self->since_silence : 0);
    self->heard_at = clock;
    while (answer_next(self)) {
    }
}

static void tend_rtu(attachment *part, detent_time clock) {
    rtu_server *const self = (rtu_server *)part;
    serial_tend(&self->link, &self->line, clock);
}

static detent_driver build_rtu(const plant_site *site, const device_plan *device) {
    static const attachment_kind kind = {.tend = tend_rtu, .close = stream_close};
    _Static_assert((int)STREAM_PIECE_SIZE <= (int)LONGEST_RTU_FRAME, "a piece fits the buffer");
    rtu_server *const self = device->state;
    serial_check(site, device->entry, &self->line, &self->link.part);
    modbus_map_read(site, self->given_map, &self->map);
    self->link.receive = receive_rtu;
    site_attach(site, &self->link.part, &kind, device->name);
    return (detent_driver){0};
}

const driver_kind modbus_rtu_server = {
    .state_size = sizeof(rtu_server), .settings = rtu_keys, .build = build_rtu};
