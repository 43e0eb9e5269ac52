/* All that a board supplies. docs/porting.md says how to add one. */
#ifndef IO_BRIDGE_BOARDS_BOARD_H
#define IO_BRIDGE_BOARDS_BOARD_H

#include "io_bridge/boards/storage.h"

enum {
    BOARD_TICK = 1000, /* microseconds */
    BOARD_BAUD = 9600  /* under a byte a tick, so a UART needs no FIFO and no interrupt */
};

/* ---- Of the chip: BOARD/board.c ---- */

/* Starts the clocks and the UART, at 8N1. Returns the processor's frequency in hertz. */
uint32_t board_start(void);

/* Pins are numbered as the board likes. This sets one's direction, and an output's first level. It
 * returns false if there is no such pin. */
bool board_open_pin(uint32_t pin, bool output, bool high);
bool board_read_pin(uint32_t pin);
void board_write_pin(uint32_t pin, bool high);

/* Neither waits: false means that no byte has come, or that there is no room for one. */
bool board_receive(uint8_t *byte);
bool board_send(uint8_t byte);

/* For the examples: an input, and an output that can be seen. */
extern const uint32_t board_button, board_lamp;

/* ---- Of the processor: cortex_m/ ---- */

/* From now on serial_tick is called every BOARD_TICK. */
void board_start_ticking(uint32_t hertz);

/* The time since then. */
detent_time board_now(void);

/* Returns by the next tick. */
void board_sleep(void);

/* The RAM that nothing else uses, aligned to 8. */
uint8_t *board_free_memory(size_t *size);

/* Two slots in RAM that start-up leaves alone. They outlast a reset, and with a battery a cut. */
storage board_kept_memory(void);

#endif
