/* Sends a trace to the emulator by semihosting, which is much faster than a UART. */
#include "io_bridge/boards/board.h"
#include "tests/boards/trace.h"

enum { WRITE_TEXT = 0x04, GET_COMMAND_LINE = 0x15 };

/* The arguments are in the registers where the emulator looks for them. */
__attribute__((naked, noinline)) static void
ask_emulator(__attribute__((unused)) uint32_t request, __attribute__((unused)) const void *data) {
    __asm__("bkpt 0xAB\n bx lr");
}

void trace_write(const char *text) {
    ask_emulator(WRITE_TEXT, text);
}

int main(void) {
    static char subject[32];
    struct {
        char *text;
        size_t room;
    } command_line = {subject, sizeof subject};
    board_start();
    ask_emulator(GET_COMMAND_LINE, &command_line);
    size_t size = 0;
    uint8_t *const memory = board_free_memory(&size);
    trace_run(subject, memory, size);
    for (;;) {
        board_sleep(); /* while its stack is looked at */
    }
}
