/* A queue for each direction. Each count has one writer, so neither needs a lock. */
#include "io_bridge/boards/serial.h"

#include "io_bridge/boards/board.h"

#include <string.h>

/* Powers of two, so that the counts may wrap. */
enum { OUTGOING = 256, INCOMING = 64 };

static volatile uint8_t outgoing[OUTGOING], incoming[INCOMING];
static volatile uint32_t queued, sent, received, delivered;

void serial_tick(void) {
    while (sent != queued && board_send(outgoing[sent % OUTGOING])) {
        sent++;
    }
    for (uint8_t byte = 0; received - delivered < INCOMING && board_receive(&byte); received++) {
        incoming[received % INCOMING] = byte;
    }
}

void serial_write(const void *bytes, size_t count) {
    for (size_t i = 0; i < count && queued - sent < OUTGOING; i++, queued++) {
        outgoing[queued % OUTGOING] = ((const uint8_t *)bytes)[i];
    }
}

void serial_print(const char *text) {
    serial_write(text, strlen(text));
}

static void transmit(void *context, uint32_t channel, const void *bytes, size_t count) {
    (void)context, (void)channel;
    serial_write(bytes, count);
}

static detent_time poll(void *context, detent_device *device, detent_time now) {
    (void)context;
    for (const uint32_t end = received; delivered != end; delivered++) {
        const uint8_t byte = incoming[delivered % INCOMING];
        detent_device_deliver(device, 0, &byte, 1);
    }
    return now + BOARD_TICK;
}

detent_driver serial_driver(void) {
    return (detent_driver){.size = sizeof(detent_driver), .poll = poll, .transmit = transmit};
}
