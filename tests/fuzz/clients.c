/* The target for the drivers that poll a device: Modbus TCP, Modbus RTU and the UMC800. The first
 * byte picks one, and the rest is what its device answers:
 *
 *     flags, bytes..., FE FD      a reply, which is framed if the flags are odd
 *     FE FC                       the device hangs up, and the driver calls again
 *
 * The replies wait in a socket pair, and the driver's exchanges are made without its thread. */
#include "io_bridge/host/plant_state.h"
#include "io_bridge/real/field.h"
#include "io_bridge/real/serial.h"
#include "tests/faults/wrapping.h"
#include "tests/fuzz/fuzz.h"
#include "vm/umc800/frames.h"

#include <errno.h>
#include <modbus.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum { OVER_TCP, OVER_RTU, OF_UMC800, DRIVER_COUNT };
enum { UNIT = 1, MOST_EXCHANGES = 4, MOST_REPLIES = 32 };

static const char program[] = "DIGITAL UNIT: RACK, address=0\n"
                              "DIGITAL OUT: A, unit=RACK, channel=0\n"
                              "DIGITAL OUT: B, unit=RACK, channel=1\n"
                              "DIGITAL IN: C, unit=RACK, channel=2\n"
                              "DIGITAL IN: D, unit=RACK, channel=3\n"
                              "DIGITAL IN: E, unit=RACK, channel=4\n"
                              "ANALOG UNIT: BRICK, address=1\n"
                              "ANALOG OUT: F, unit=BRICK, channel=0\n"
                              "ANALOG OUT: G, unit=BRICK, channel=1\n"
                              "ANALOG IN: H, unit=BRICK, channel=2\n"
                              "ANALOG IN: I, unit=BRICK, channel=3\n"
                              "ANALOG IN: J, unit=BRICK, channel=4\n"
                              "ANALOG IN: K, unit=BRICK, channel=5\n"
                              "CHART POWERUP\nTURN ON: A\n";

/* Single quotes stand for double ones. */
#define POINT(name, address, more) "'" name "': {'device': 'it', 'address': '" address "'" more "}"
#define OUTPUT ", 'safe': 0"

static const char *const modbus_points[] = {
    POINT("A", "coil:0", OUTPUT),
    POINT("B", "coil:1", OUTPUT),
    POINT("C", "coil:8", ""),
    POINT("D", "discrete:0", ""),
    POINT("E", "discrete:2", ""),
    POINT("F", "holding:0", OUTPUT),
    POINT("G", "holding:1", OUTPUT ", 'type': 'f32'"),
    POINT("H", "holding:8", ", 'type': 'i32', 'order': 'cdab'"),
    POINT("I", "holding:10", ", 'type': 'u16'"),
    POINT("J", "input:0", ", 'type': 'f32'"),
    POINT("K", "input:3", ", 'type': 'u32', 'order': 'dcba'"),
    NULL,
};

static const char *const umc800_points[] = {
    POINT("A", "variable:0", OUTPUT),
    POINT("F", "variable:1", OUTPUT),
    POINT("G", "static:1:0", OUTPUT),
    POINT("C", "dynamic:2:1", ""),
    POINT("H", "dynamic:1:1", ""),
    POINT("I", "static:1:2", ""),
    NULL,
};

static const struct {
    const char *device;
    const char *const *points;
} drivers[DRIVER_COUNT] = {
    [OVER_TCP] = {"'driver': 'modbus-tcp', 'host': '127.0.0.1', 'gap': 4", modbus_points},
    [OVER_RTU] = {"'driver': 'modbus-rtu', 'path': 'line', 'gap': 4", modbus_points},
    [OF_UMC800] = {"'driver': 'umc800', 'path': 'line'", umc800_points},
};

/* ---- The device ---- */

static struct peer {
    arena *memory;
    uint32_t driver;
    byte_span rest;
    int descriptor; /* its end of the present call, or -1 */
    uint8_t sequence;
} peer;

static void hang_up(void) {
    if (peer.descriptor >= 0) {
        close(peer.descriptor);
        peer.descriptor = -1;
    }
}

/* `number` counts the replies of one call, from 1. */
static buffer frame_reply(byte_span message, uint16_t number) {
    const uint8_t heads[DRIVER_COUNT][TCP_HEAD] = {
        [OVER_RTU] = {UNIT}, [OF_UMC800] = {UMC_HOST, UNIT, ++peer.sequence}};
    static const size_t head_sizes[DRIVER_COUNT] = {TCP_HEAD, RTU_HEAD, 3};
    buffer frame = {0};
    buffer_append(peer.memory, &frame, heads[peer.driver], head_sizes[peer.driver]);
    buffer_append(peer.memory, &frame, message.at, message.size);
    if (peer.driver == OVER_TCP) {
        modbus_frame_tcp((uint8_t *)frame.items, number, UNIT, message.size);
    } else {
        (peer.driver == OVER_RTU ? seal_rtu : seal_umc800)(peer.memory, &frame);
    }
    return frame;
}

/* Returns the driver's end, or -1 once the input is used up. After the replies it reads the end of
 * the file, so it never waits. */
static int take_call(int type) {
    int ends[2];
    if (peer.rest.size == 0) {
        errno = ECONNREFUSED;
        return -1;
    }
    hang_up();
    REQUIRE(socketpair(AF_UNIX, type | SOCK_NONBLOCK, 0, ends) == 0);
    peer.descriptor = ends[1];
    byte_span call = take_until(&peer.rest, "\xFE\xFC");
    for (uint16_t number = 1; number <= MOST_REPLIES && call.size > 0; number++) {
        const byte_span whole = take_until(&call, "\xFE\xFD");
        byte_span reply = whole.size > 0 ? (byte_span){whole.at + 1, whole.size - 1} : whole;
        if (whole.size > 0 && whole.at[0] % 2 == 1) {
            const buffer frame = frame_reply(reply, number);
            reply = (byte_span){(const uint8_t *)frame.items, frame.count};
        }
        REQUIRE(write(ends[1], reply.at, reply.size) == (ssize_t)reply.size);
    }
    REQUIRE(shutdown(ends[1], SHUT_WR) == 0);
    return ends[0];
}

WRAP(int, modbus_connect, modbus_t *link) {
    const int descriptor = take_call(SOCK_STREAM);
    return descriptor >= 0 ? modbus_set_socket(link, descriptor) : -1;
}

/* It would drop the replies that wait. */
WRAP(int, modbus_flush, modbus_t *link) {
    (void)link;
    return 0;
}

/* The line needs no rest between requests. */
WRAP(struct timespec, system_timespec, detent_time time) {
    (void)time;
    return (struct timespec){0};
}

/* One read takes one reply, as it would on a line. */
WRAP(int, serial_open, const serial_line *line) {
    (void)line;
    return take_call(SOCK_SEQPACKET);
}

/* ---- The driver ---- */

static field_device *open_driver(trial *self) {
    static kept_image image = {.source = {"polled.cyr", program, sizeof program - 1, NULL}};
    arena *const memory = self->log.memory;
    buffer text = {0};
    buffer_format(memory, &text, "{'unbound': 'simulate', 'devices': {'it': {%s}}, 'points': {",
                  drivers[peer.driver].device);
    for (const char *const *point = drivers[peer.driver].points; *point != NULL; point++) {
        buffer_format(memory, &text, "%s%s", *point, point[1] != NULL ? "," : "}}");
    }
    FOR_EACH (char, letter, text) {
        *letter = (char)(*letter == '\'' ? '"' : *letter);
    }
    power_up_kept(self, &image);
    REQUIRE(instrument_bind(&self->log, &self->unit,
                            &(detent_source){"io.json", text.items, text.count, NULL},
                            (source_list){0}));
    return field_of(self->unit.plant->attached.items[0]);
}

/* Either every point is served, or the operator is told why not. */
static void exchange(field_device *device, bool writing) {
    FOR_EACH (field_channel, channel, device->channels) {
        channel->work = (field_sample){.value = 1, .pending = channel->output && writing};
    }
    device->trouble[0] = '\0';
    const bool reached = device->method->exchange(device, true);
    bool served = reached;
    FOR_EACH (const field_channel, channel, device->channels) {
        served = served && (channel->output ? !channel->work.pending : channel->work.good);
    }
    REQUIRE(served == (device->trouble[0] == '\0'));
}

void try_clients(trial *self) {
    if (self->input.size == 0) {
        return;
    }
    peer = (struct peer){self->log.memory, self->input.at[0] % DRIVER_COUNT,
                         (byte_span){self->input.at + 1, self->input.size - 1}, -1, 0};
    field_device *const device = open_driver(self);
    for (uint32_t round = 0; round < MOST_EXCHANGES; round++) {
        exchange(device, round % 2 == 0);
    }
    device->method->disconnect(device);
    hang_up();
}
