/* Firmware that goes wrong in the way that the first byte on its UART chooses. */
#include "io_bridge/boards/board.h"
#include "io_bridge/boards/firmware.h"
#include "io_bridge/boards/serial.h"

extern const unsigned char button_image[];
extern const size_t button_image_size;

static void crash_at_output(void *context, const detent_event *event) {
    (void)context;
    if (event->kind == DETENT_EVENT_OUTPUT) {
        __builtin_trap();
    }
}

static void dawdle_at_output(void *context, const detent_event *event) {
    (void)context;
    while (event->kind == DETENT_EVENT_OUTPUT && board_now() < event->time + DETENT_SECOND / 4) {
        board_sleep();
    }
}

static void warn(const char *subject, const char *trouble) {
    serial_print(subject);
    serial_print(": ");
    serial_print(trouble);
}

static uint8_t read_choice(void) {
    uint8_t choice = 0;
    board_start();
    board_send('?');
    while (!board_receive(&choice)) {
    }
    return choice;
}

int main(void) {
    const uint8_t choice = read_choice();
    const detent_family *const families[] = {choice == 'f' ? NULL : detent_cyrano_family(), NULL};
    const pin_binding pins[] = {
        {choice == 't' ? "KNOB" : "BUTTON", DETENT_INPUT, choice == 'p' ? 99 : board_button, false},
        {choice == 'd' ? "BUTTON" : "LAMP", DETENT_OUTPUT, board_lamp, true},
    };
    firmware setup = {
        .image = {sizeof setup.image, button_image, button_image_size - (choice == 'i' ? 4 : 0),
                  families, NULL, 0},
        .pins = {pins, 2},
        .port = "0",
        .action = choice == 'a' ? "dance" : NULL,
        .listener = choice == 'c'   ? crash_at_output
                    : choice == 'l' ? dawdle_at_output
                                    : NULL,
        .own_bindings = choice == 'm' ? 100000 : 0,
        .save_period = choice == 's' ? DETENT_SECOND : 0,
        .warn = warn,
    };
    firmware_run(&setup);
}
