/* The main loop of a firmware: one controller on the board's pins, UART, clock and storage. */
#ifndef IO_BRIDGE_BOARDS_FIRMWARE_H
#define IO_BRIDGE_BOARDS_FIRMWARE_H

#include "io_bridge/boards/pins.h"
#include "io_bridge/boards/storage.h"

/* All but `image` may be 0. It and all that it points to must last for ever. */
typedef struct firmware {
    detent_image_config image;
    pin_table pins;
    const char *port;   /* the one that the UART is */
    const char *action; /* such as "start"; left out when the same program has been restored */
    detent_listener *listener;

    /* Adds drivers of your own, for which the bridge has this much more room. */
    detent_status (*attach)(detent_bridge *bridge, const detent_image *image);
    uint32_t own_devices;
    uint32_t own_bindings;

    storage kept;
    detent_time save_period; /* 0 keeps nothing */
    /* A board cannot tell how long its power was off. When the same program has been restored,
     * time stands and outputs stay off until this is true: let it read a button, or a clock. */
    bool (*may_resume)(void);

    /* Hears of a failed save, a saved value that was lost, or falling behind the clock. */
    void (*warn)(const char *subject, const char *trouble);
} firmware;

_Noreturn void firmware_run(const firmware *setup);

/* Turns the pins off, says why on the UART, and stays so until a reset. Whatever goes wrong in
 * starting ends here, and so does a processor fault. */
_Noreturn void firmware_halt(const char *subject, const char *trouble);

#endif
