/* Firmware that runs button.cyr on two pins and the UART, and keeps its count through a reset. */
#include "io_bridge/boards/board.h"
#include "io_bridge/boards/firmware.h"

/* From `detent asm button.cyr -o button.c`, in the build folder. */
extern const unsigned char button_image[];
extern const size_t button_image_size;

int main(void) {
    const detent_family *const families[] = {detent_cyrano_family(), NULL};
    const pin_binding pins[] = {
        {.tag = "BUTTON", .role = DETENT_INPUT, .pin = board_button},
        {.tag = "LAMP", .role = DETENT_OUTPUT, .pin = board_lamp},
    };
    firmware_run(&(firmware){
        .image = {sizeof(detent_image_config), button_image, button_image_size, families, NULL, 0},
        .pins = {pins, sizeof pins / sizeof pins[0]},
        .port = "0",
        .kept = board_kept_memory(),
        .save_period = DETENT_SECOND / 10,
    });
}
