/* The Stellaris LM3S6965 evaluation board: a Cortex-M3 with an 8 MHz crystal. Pin 8n + k is bit k
 * of the nth port, from A to G. */
#include "io_bridge/boards/board.h"

#define RAW_INTERRUPTS (*(volatile uint32_t *)0x400FE050)
#define CLOCKS (*(volatile uint32_t *)0x400FE060)
#define UART_GATES (*(volatile uint32_t *)0x400FE104)
#define PORT_GATES (*(volatile uint32_t *)0x400FE108)
#define UART ((volatile uint32_t *)0x4000C000)

/* Registers, in words. A port's data register is at the mask of the bits that are meant. */
enum { DIRECTION = 0x400 / 4, ALTERNATE = 0x420 / 4, PULL_DOWN = 0x514 / 4, DIGITAL = 0x51C / 4 };
enum { DATA = 0, FLAGS = 0x18 / 4, DIVISOR = 0x24 / 4, FRACTION, LINE, CONTROL };

enum {
    HERTZ = 50000000,
    CRYSTAL_OFF = 1 << 0,
    CRYSTAL_8_MHZ = 0xE << 6,
    BYPASS_PLL = 1 << 11,
    PLL_DIVIDED_BY_4 = 3 << 23 | 1 << 22,
    PLL_LOCKED = 1 << 6,
    NOTHING_RECEIVED = 1 << 4,
    NO_ROOM = 1 << 5,
    EIGHT_BITS_WITH_FIFO = 0x70,
    SEND_AND_RECEIVE = 0x301,
    UART_PINS = 3, /* of port A */
    PORT_COUNT = 7
};

static volatile uint32_t *const ports[PORT_COUNT] = {
    (volatile uint32_t *)0x40004000, (volatile uint32_t *)0x40005000,
    (volatile uint32_t *)0x40006000, (volatile uint32_t *)0x40007000,
    (volatile uint32_t *)0x40024000, (volatile uint32_t *)0x40025000,
    (volatile uint32_t *)0x40026000};

const uint32_t board_button = 8; /* PB0 */
const uint32_t board_lamp = 40;  /* PF0, the status LED */

static void start_clocks(void) {
    CLOCKS &= ~(uint32_t)CRYSTAL_OFF;
    for (volatile uint32_t settling = 0; settling < 100000; settling++) {
    }
    CLOCKS = CRYSTAL_8_MHZ | PLL_DIVIDED_BY_4 | BYPASS_PLL;
    UART_GATES |= 1;
    PORT_GATES |= (1U << PORT_COUNT) - 1;
    while ((RAW_INTERRUPTS & PLL_LOCKED) == 0) {
    }
    CLOCKS = CRYSTAL_8_MHZ | PLL_DIVIDED_BY_4;
}

uint32_t board_start(void) {
    const uint32_t sixty_fourths = (4U * HERTZ + BOARD_BAUD / 2) / BOARD_BAUD;
    start_clocks();
    ports[0][ALTERNATE] |= UART_PINS;
    ports[0][DIGITAL] |= UART_PINS;
    UART[DIVISOR] = sixty_fourths / 64;
    UART[FRACTION] = sixty_fourths % 64;
    UART[LINE] = EIGHT_BITS_WITH_FIFO;
    UART[CONTROL] = SEND_AND_RECEIVE;
    return HERTZ;
}

bool board_open_pin(uint32_t pin, bool output, bool high) {
    const uint32_t bit = 1U << pin % 8;
    /* The UART and the debugger keep their pins. */
    if (pin / 8 >= PORT_COUNT || (ports[pin / 8][ALTERNATE] & bit) != 0) {
        return false;
    }
    volatile uint32_t *const port = ports[pin / 8];
    if (output) {
        port[DIRECTION] |= bit;
        board_write_pin(pin, high); /* it holds only once the pin is an output */
    } else {
        port[DIRECTION] &= ~bit;
        port[PULL_DOWN] |= bit;
    }
    port[DIGITAL] |= bit;
    return true;
}

bool board_read_pin(uint32_t pin) {
    return ports[pin / 8][1U << pin % 8] != 0;
}

void board_write_pin(uint32_t pin, bool high) {
    ports[pin / 8][1U << pin % 8] = high ? UINT8_MAX : 0;
}

bool board_receive(uint8_t *byte) {
    if ((UART[FLAGS] & NOTHING_RECEIVED) != 0) {
        return false;
    }
    *byte = (uint8_t)UART[DATA];
    return true;
}

bool board_send(uint8_t byte) {
    if ((UART[FLAGS] & NO_ROOM) != 0) {
        return false;
    }
    UART[DATA] = byte;
    return true;
}
