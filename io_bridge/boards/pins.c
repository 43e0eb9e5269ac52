/* Carries digital points to and from pins. */
#include "io_bridge/boards/pins.h"

#include "io_bridge/boards/board.h"

const pin_binding *pins_make_safe(const pin_table *pins) {
    const pin_binding *unknown = NULL;
    for (uint32_t i = 0; i < pins->count; i++) {
        const pin_binding *const row = &pins->rows[i];
        if (!board_open_pin(row->pin, row->role == DETENT_OUTPUT, row->active_low)) {
            unknown = row;
        }
    }
    return unknown;
}

static void output(void *context, uint32_t channel, double raw, detent_time now) {
    const pin_binding *const row = &((const pin_table *)context)->rows[channel];
    (void)now;
    board_write_pin(row->pin, (raw != 0) != row->active_low);
}

static detent_time poll(void *context, detent_device *device, detent_time now) {
    const pin_table *const pins = context;
    detent_time due = DETENT_NEVER;
    for (uint32_t i = 0; i < pins->count; i++) {
        const pin_binding *const row = &pins->rows[i];
        if (row->role == DETENT_INPUT) {
            detent_device_post(device, i, board_read_pin(row->pin) != row->active_low, true);
            due = now + BOARD_TICK;
        }
    }
    return due;
}

detent_driver pins_driver(const pin_table *pins) {
    return (detent_driver){
        .size = sizeof(detent_driver), .context = (void *)pins, .poll = poll, .output = output};
}
