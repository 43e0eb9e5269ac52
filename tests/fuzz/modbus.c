/* The target for Modbus. The input is taken as an RTU line, as a TCP stream, as a bare request to a
 * server's map, and as the reply to a request. */
#include "vm/common/modbus.h"
#include "io_bridge/real/modbus_map.h"
#include "tests/fuzz/fuzz.h"

#include <string.h>

static const char program[] = "INTEGER: WHOLE\nFLOAT: REAL\n"
                              "DIGITAL UNIT: RACK, address=0\n"
                              "DIGITAL IN: SWITCH, unit=RACK, channel=0\n"
                              "DIGITAL OUT: LAMP, unit=RACK, channel=1\n"
                              "CHART POWERUP\nTURN ON: LAMP\n";

typedef struct server {
    trial *attempt;
    detent_controller *controller;
    modbus_map map;
} server;

/* In each table, every type in every order and for each kind of tag, with one gap. */
static void map_tags(server *self) {
    static const char *const names[] = {"WHOLE", "REAL", "SWITCH", "LAMP"};
    static const double scales[] = {1, 0.1, -1e30};
    const detent_image *const image = detent_image_of(self->controller);
    for (uint32_t table = TABLE_COIL; table <= TABLE_INPUT; table++) {
        for (uint32_t i = 0, address = 0; i < 32; i++) {
            const uint32_t type = modbus_holds_bits(table) ? TYPE_BOOL : i % (TYPE_BCD + 1);
            mapped_tag mapped = {{.table = table, .address = address, .type = type, .order = i / 8},
                                 .scale = scales[i % COUNT_OF(scales)],
                                 .writable = modbus_is_writable(table) && i != 30};
            detent_tag_info info = {.size = sizeof info};
            REQUIRE(detent_find_tag(image, names[(i + i / 8) % 4], &mapped.tag) == DETENT_OK);
            REQUIRE(detent_describe_tag(image, mapped.tag, &info) == DETENT_OK);
            mapped.tag_type = info.type;
            VECTOR_PUSH(self->attempt->log.memory, self->map, mapped);
            address += modbus_width(type) + (i == 28 ? 3 : 0);
        }
    }
}

static void open_server(server *self) {
    static kept_image image = {.source = {"served.cyr", program, sizeof program - 1, NULL}};
    power_up_kept(self->attempt, &image);
    self->controller = self->attempt->unit.controller;
    map_tags(self);
}

/* The master's half of the codec must take whatever the slave's half answers. */
static void serve(const server *self, byte_span asked) {
    if (asked.size == 0 || asked.size > LONGEST_PDU) {
        return;
    }
    const uint8_t *const request = exact_copy(self->attempt, asked);
    uint8_t reply[LONGEST_PDU];
    uint16_t items[MOST_READ_BITS];
    modbus_span span;
    const bool sound = modbus_decode_request(request, asked.size, &span) == MODBUS_SERVED;
#if HAVE_LIBUV
    const size_t size = modbus_map_answer(&self->map, self->controller, request, asked.size, reply);
#else
    const size_t size =
        modbus_encode_reply(request, sound ? MODBUS_SERVED : MODBUS_ILLEGAL_VALUE, reply);
#endif
    REQUIRE(size >= 2 && size <= LONGEST_PDU);
    REQUIRE(sound ? modbus_decode_reply(request, reply, size, items) != MODBUS_MISMATCHED
                  : (reply[0] & 0x80) != 0);
}

static void hear_tcp(const server *self, byte_span rest) {
    for (size_t size = 0; rest.size > 0; rest = (byte_span){rest.at + size, rest.size - size}) {
        size = modbus_tcp_size(rest.at, rest.size);
        if (size == 0 || size > rest.size) {
            return;
        }
        REQUIRE(size > TCP_HEAD && size <= LONGEST_TCP_FRAME);
        serve(self, (byte_span){rest.at + TCP_HEAD, size - TCP_HEAD});
    }
}

static void hear_rtu(const server *self, byte_span line, size_t fresh) {
    const uint8_t *const heard = exact_copy(self->attempt, line);
    size_t start = 0;
    const size_t size = modbus_find_rtu_request(heard, line.size, fresh, 1, &start);
    if (size > 0) {
        REQUIRE(size > RTU_EXTRA && start + size <= line.size);
        REQUIRE(modbus_rtu_is_whole(heard + start, size));
        serve(self, (byte_span){heard + start + RTU_HEAD, size - RTU_EXTRA});
    }
}

/* The first five bytes say what was asked. */
static void hear_reply(trial *self, byte_span input) {
    enum { HEAD = 5 };
    if (input.size <= HEAD || modbus_function_of(input.at[0]).most == 0) {
        return;
    }
    const modbus_span span = {input.at[0], modbus_word(input.at + 1),
                              1 + (modbus_word(input.at + 3) + UINT16_MAX) % 0x10000U %
                                      modbus_function_of(input.at[0]).most};
    uint16_t *const items = ARENA_NEW(self->log.memory, uint16_t, span.count);
    uint8_t request[LONGEST_PDU];
    const size_t length = modbus_encode_request(&span, items, request);
    REQUIRE(length == modbus_request_length(request, length));
    const byte_span reply = {input.at + HEAD, input.size - HEAD};
    const size_t expected = modbus_reply_length(reply.at, reply.size);
    if (modbus_decode_reply(request, reply.at, reply.size, items) == MODBUS_ANSWERED) {
        REQUIRE(expected == reply.size);
    }
}

void try_modbus(trial *self) {
    server slave = {.attempt = self};
    const byte_span input = {exact_copy(self, self->input), self->input.size};
    open_server(&slave);
    serve(&slave, input);
    hear_tcp(&slave, input);
    hear_reply(self, input);
    if (input.size > 1 && input.size <= LONGEST_PDU) {
        /* As it is; and with its CRC, after noise whose length the last byte gives. */
        uint8_t line[LONGEST_RTU_FRAME];
        const size_t noise = input.at[input.size - 1] % (input.size - 1);
        memcpy(line, input.at, input.size);
        hear_rtu(&slave, input, noise);
        const size_t size = modbus_frame_rtu(line + noise, line[noise], input.size - noise - 1);
        hear_rtu(&slave, (byte_span){line, noise + size}, 0);
    }
}
