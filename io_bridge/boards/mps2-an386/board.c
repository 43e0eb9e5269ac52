/* Arm's MPS2 with the AN386 image: a Cortex-M4F. Pins 0 and 1 are its LEDs, 2 and 3 its buttons. */
#include "io_bridge/boards/board.h"

#define LEDS (*(volatile uint32_t *)0x40028000)
#define BUTTONS (*(volatile uint32_t *)0x40028008)
#define UART ((volatile uint32_t *)0x40004000)

enum { DATA, STATE, CONTROL, INTERRUPTS, DIVISOR }; /* the UART's registers */

enum {
    HERTZ = 25000000,
    NO_ROOM = 1,
    RECEIVED = 2,
    SEND_AND_RECEIVE = 3,
    FIRST_BUTTON = 2,
    PIN_COUNT = 4
};

const uint32_t board_button = FIRST_BUTTON;
const uint32_t board_lamp = 0;

uint32_t board_start(void) {
    UART[DIVISOR] = HERTZ / BOARD_BAUD;
    UART[CONTROL] = SEND_AND_RECEIVE;
    return HERTZ;
}

bool board_open_pin(uint32_t pin, bool output, bool high) {
    if (pin >= PIN_COUNT || output != (pin < FIRST_BUTTON)) {
        return false;
    }
    if (output) {
        board_write_pin(pin, high);
    }
    return true;
}

bool board_read_pin(uint32_t pin) {
    return (BUTTONS >> (pin - FIRST_BUTTON) & 1) != 0;
}

void board_write_pin(uint32_t pin, bool high) {
    LEDS = (LEDS & ~(1U << pin)) | (uint32_t)high << pin;
}

bool board_receive(uint8_t *byte) {
    if ((UART[STATE] & RECEIVED) == 0) {
        return false;
    }
    *byte = (uint8_t)UART[DATA];
    return true;
}

bool board_send(uint8_t byte) {
    if ((UART[STATE] & NO_ROOM) != 0) {
        return false;
    }
    UART[DATA] = byte;
    return true;
}
