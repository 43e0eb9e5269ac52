/* The framing of the Modbus TCP and RTU servers. */
#include "io_bridge/host/system.h"
#include "io_bridge/real/drivers.h"
#include "io_bridge/real/listener.h"
#include "io_bridge/real/modbus_map.h"
#include "io_bridge/real/network.h"
#include "io_bridge/real/serial.h"
#include "vm/common/checksums.h"

#include <string.h>

static detent_controller *controller_of(const attachment *part) {
    return realtime_plant(part->host)->controller;
}

/* ---- TCP ---- */

/* A transaction number, a protocol number of 0, the length of what follows, and a unit. */
enum { TCP_HEAD = 7, MODBUS_PORT = 502 };

typedef struct tcp_server {
    listener server;
    endpoint at;
    const json_value *given_map;
    modbus_map map;
    uint32_t idle_ms;
} tcp_server;

static const setting tcp_keys[] = {
    ENDPOINT_SETTINGS(tcp_server, MODBUS_PORT),
    OBJECT("map", tcp_server, given_map, true),
    WHOLE("connections", tcp_server, server.most_clients, 32, 1, 256),
    WHOLE("idle_ms", tcp_server, idle_ms, 60000, 1, 1e9),
    {0},
};

static size_t answer_tcp(client *caller) {
    const tcp_server *const self = (const tcp_server *)caller->owner;
    const uint8_t *const frame = caller->bytes;
    if (caller->count < TCP_HEAD) {
        return 0;
    }
    const size_t length = (size_t)modbus_word(frame + 4) - 1;
    if (modbus_word(frame + 2) != 0 || length == 0 || length > LONGEST_PDU) {
        client_hang_up(caller);
        return 0;
    }
    if (caller->count < TCP_HEAD + length) {
        return 0;
    }
    uint8_t reply[TCP_HEAD + LONGEST_PDU];
    const size_t size = modbus_map_answer(&self->map, controller_of(&self->server.part),
                                          frame + TCP_HEAD, length, reply + TCP_HEAD);
    memcpy(reply, frame, TCP_HEAD);
    reply[5] = (uint8_t)(size + 1);
    client_reply(caller, reply, TCP_HEAD + size);
    return TCP_HEAD + length;
}

static bool open_tcp(attachment *part) {
    tcp_server *const self = (tcp_server *)part;
    return listener_open(&self->server, endpoint_open(part, &self->at, SOCK_STREAM));
}

static detent_driver build_tcp(const plant_site *site, const device_plan *device) {
    static const attachment_kind kind = {
        .open = open_tcp, .tend = listener_tend, .close = listener_close};
    tcp_server *const self = device->state;
    endpoint_check(site, &self->at);
    modbus_map_read(site, self->given_map, &self->map);
    self->server.answer = answer_tcp;
    self->server.longest_request = TCP_HEAD + LONGEST_PDU;
    self->server.idle = self->idle_ms * MILLISECOND;
    listener_allocate(&self->server, site->lasting);
    site_attach(site, &self->server.part, &kind, device->name);
    return (detent_driver){0};
}

const driver_kind modbus_tcp_server = {
    .state_size = sizeof(tcp_server), .settings = tcp_keys, .build = build_tcp};

/* ---- RTU ---- */

/* A unit before the request, and a CRC after it. */
enum { RTU_EXTRA = 3, LONGEST_FRAME = LONGEST_PDU + RTU_EXTRA, BROADCAST = 0 };

/* A computer cannot time the 3.5 characters between frames, so it takes this for a silence. */
static const detent_time silence = 50 * MILLISECOND;

typedef struct rtu_server {
    stream link;
    serial_line line;
    uint32_t unit;
    const json_value *given_map;
    modbus_map map;
    detent_time heard_at;
    size_t since_silence; /* of the bytes that were last heard */
    size_t count;
    uint8_t heard[LONGEST_FRAME];
} rtu_server;

static const setting rtu_keys[] = {
    SERIAL_SETTINGS(rtu_server, 8),
    WHOLE("unit", rtu_server, unit, 1, 1, 247),
    OBJECT("map", rtu_server, given_map, true),
    {0},
};

/* Whether the last `size` bytes are a request for this unit. Other units' traffic and noise may
 * come before it. Only a silence can show where a request of an unknown function starts. */
static bool ends_in_request(const rtu_server *self, size_t size) {
    const uint8_t *const frame = self->heard + self->count - size;
    if ((frame[0] != self->unit && frame[0] != BROADCAST) || frame[1] == 0 || frame[1] >= 0x80) {
        return false;
    }
    const size_t length = modbus_request_length(frame + 1, size - RTU_EXTRA);
    return size == (length != 0 ? length + RTU_EXTRA : self->since_silence) &&
           checksum_crc16(0xFFFF, frame, size) == 0;
}

static void answer_rtu(rtu_server *self, const uint8_t *frame, size_t size) {
    uint8_t reply[LONGEST_FRAME] = {frame[0]};
    const size_t length = 1 + modbus_map_answer(&self->map, controller_of(&self->link.part),
                                                frame + 1, size - RTU_EXTRA, reply + 1);
    const uint16_t crc = checksum_crc16(0xFFFF, reply, length);
    reply[length] = (uint8_t)crc;
    reply[length + 1] = (uint8_t)(crc >> 8);
    if (frame[0] != BROADCAST) {
        stream_queue(&self->link, reply, length + 2);
    }
}

static void receive_rtu(stream *link, const uint8_t *bytes, size_t count) {
    rtu_server *const self = (rtu_server *)link;
    const detent_time clock = system_monotonic();
    const size_t kept = self->count + count <= LONGEST_FRAME ? self->count : LONGEST_FRAME - count;
    memmove(self->heard, self->heard + self->count - kept, kept);
    memcpy(self->heard + kept, bytes, count);
    self->count = kept + count;
    self->since_silence = count + (clock - self->heard_at < silence ? self->since_silence : 0);
    self->heard_at = clock;
    for (size_t size = self->count; size > RTU_EXTRA; size--) {
        if (ends_in_request(self, size)) {
            answer_rtu(self, self->heard + self->count - size, size);
            self->count = 0;
            self->since_silence = 0;
            return;
        }
    }
}

static void tend_rtu(attachment *part, detent_time clock) {
    rtu_server *const self = (rtu_server *)part;
    serial_tend(&self->link, &self->line, clock);
}

static detent_driver build_rtu(const plant_site *site, const device_plan *device) {
    static const attachment_kind kind = {.tend = tend_rtu, .close = stream_close};
    _Static_assert((int)STREAM_PIECE_SIZE <= (int)LONGEST_FRAME, "a piece fits the buffer");
    rtu_server *const self = device->state;
    serial_check(site, device->entry, &self->line, &self->link.part);
    modbus_map_read(site, self->given_map, &self->map);
    self->link.receive = receive_rtu;
    site_attach(site, &self->link.part, &kind, device->name);
    return (detent_driver){0};
}

const driver_kind modbus_rtu_server = {
    .state_size = sizeof(rtu_server), .settings = rtu_keys, .build = build_rtu};
