/* The driver of the board's pins. It reads the inputs at every tick. */
#ifndef IO_BRIDGE_BOARDS_PINS_H
#define IO_BRIDGE_BOARDS_PINS_H

#include "detent/bridge.h"

/* An output is off from reset until the program runs, and while one stands stopped by a fault. */
typedef struct pin_binding {
    const char *tag;
    detent_role role; /* known without the image, so that outputs are safe even if that is bad */
    uint32_t pin;
    bool active_low;
} pin_binding;

typedef struct pin_table {
    const pin_binding *rows;
    uint32_t count;
} pin_table;

/* Sets every pin's direction, and turns the outputs off. Returns a row whose pin the board does not
 * have, or NULL. */
const pin_binding *pins_make_safe(const pin_table *pins);

/* Its channels are the rows' numbers. The table must outlive it. */
detent_driver pins_driver(const pin_table *pins);

#endif
