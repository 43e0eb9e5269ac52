/* The targets for protocols that a controller speaks itself. An input is a row of messages:
 *
 *     route, pause, bytes..., FE FD
 *
 * The route holds a port and two flags. The pause follows the bytes, and is so many eighths of a
 * doubling of one microsecond. */
#include "tests/fuzz/fuzz.h"
#include "vm/common/checksums.h"
#include "vm/common/digits.h"
#include "vm/common/modbus.h"
#include "vm/umc800/frames.h"

enum { ROUTE_PORT = 0x0F, ROUTE_SEALED = 0x10, ROUTE_ACTION = 0x20 };
enum { MOST_MESSAGES = 40, INSTANTS_IN_A_PAUSE = 24, INSTANTS_IN_ALL = 240 };

static void pause_for(detent_controller *controller, uint8_t code, uint32_t *instants) {
    const detent_time end = detent_now(controller) + (((detent_time)8 + code % 8) << code / 8) / 8;
    *instants -= run_instants(
        controller, *instants < INSTANTS_IN_A_PAUSE ? *instants : INSTANTS_IN_A_PAUSE, end);
    detent_skip_until(controller, end);
}

static void converse(trial *self, sealer *seal) {
    detent_controller *const controller = self->unit.controller;
    uint32_t instants = INSTANTS_IN_ALL;
    byte_span rest = self->input;
    watch_events(controller);
    for (uint32_t count = 0; count < MOST_MESSAGES && rest.size > 0; count++) {
        const byte_span whole = take_until(&rest, "\xFE\xFD");
        if (whole.size < 2) {
            continue;
        }
        const uint8_t route = whole.at[0];
        buffer frame = {0};
        buffer_append(self->log.memory, &frame, whole.at + 2, whole.size - 2);
        if ((route & ROUTE_ACTION) != 0) {
            detent_act(controller, frame.items, NULL);
        } else {
            if ((route & ROUTE_SEALED) != 0) {
                seal(self->log.memory, &frame);
            }
            const byte_span bytes = {(const uint8_t *)frame.items, frame.count};
            detent_deliver(controller, route & ROUTE_PORT, exact_copy(self, bytes), bytes.size);
        }
        pause_for(controller, whole.at[1], &instants);
    }
    carry_on(controller);
}

/* A block of words gets its sum as well. */
static void seal_marathon(arena *memory, buffer *frame) {
    enum { BLOCK_DIGITS = 24 * 4, FRAME_END = 0x04 };
    if (frame->count > BLOCK_DIGITS && frame->items[frame->count - BLOCK_DIGITS - 1] == '$') {
        char sum[2];
        digits_hexadecimal(checksum_sum8(frame->items + frame->count - BLOCK_DIGITS, BLOCK_DIGITS),
                           sizeof sum, sum);
        buffer_append(memory, frame, sum, sizeof sum);
    }
    uint8_t parity = 0;
    FOR_EACH (const char, byte, *frame) {
        parity ^= (uint8_t)*byte;
    }
    const uint8_t delimiter = parity == FRAME_END ? 0x08 : 0;
    buffer_append(memory, frame, (uint8_t[]){delimiter, parity ^ delimiter, FRAME_END}, 3);
}

void try_marathon(trial *self) {
    converse(self, seal_marathon);
}

void seal_umc800(arena *memory, buffer *frame) {
    enum { HEAD = 3 };
    const uint8_t *const body = (const uint8_t *)frame->items;
    if (frame->count >= HEAD) {
        const umc_packet packet = {body[0], body[1], body[2], body + HEAD, frame->count - HEAD};
        uint8_t *const framed = ARENA_NEW(memory, uint8_t, 2 * (size_t)frame->count + 8);
        const uint32_t size = umc_frame(&packet, framed);
        *frame = (buffer){(char *)framed, size, size};
    }
}

void try_umc800_link(trial *self) {
    converse(self, seal_umc800);
}

void seal_rtu(arena *memory, buffer *frame) {
    if (frame->count >= RTU_HEAD) {
        buffer_append(memory, frame, (uint8_t[RTU_EXTRA - RTU_HEAD]){0}, RTU_EXTRA - RTU_HEAD);
        uint8_t *const bytes = (uint8_t *)frame->items;
        modbus_frame_rtu(bytes, bytes[0], frame->count - RTU_EXTRA);
    }
}

/* Modbus TCP and X10 need no seal. */
void try_icon_lines(trial *self) {
    converse(self, seal_rtu);
}

/* The sum leaves out the first byte, which is a reply's `A`. */
static void seal_optomux(arena *memory, buffer *frame) {
    char end[3] = {'0', '0', '\r'};
    if (frame->count > 0) {
        digits_hexadecimal(checksum_sum8(frame->items + 1, frame->count - 1), 2, end);
    }
    buffer_append(memory, frame, end, sizeof end);
}

void try_ports(trial *self) {
    converse(self, seal_optomux);
}
