/* The driver of the board's UART. The tick moves its bytes, so nothing waits for the wire. */
#ifndef IO_BRIDGE_BOARDS_SERIAL_H
#define IO_BRIDGE_BOARDS_SERIAL_H

#include "detent/bridge.h"

/* Its one channel is 0. */
detent_driver serial_driver(void);

/* Queues bytes. Those beyond the 256 that can wait are lost. */
void serial_write(const void *bytes, size_t count);
void serial_print(const char *text);

/* Called from the tick's interrupt. */
void serial_tick(void);

#endif
