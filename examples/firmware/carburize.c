/* Firmware that runs the demo recipe in real time. The lamp is the fan, and the UART tells each
 * step and alarm. After a reset the recipe goes on when the button is pressed. */
#include "examples/firmware/furnace.h"
#include "io_bridge/boards/board.h"
#include "io_bridge/boards/firmware.h"
#include "io_bridge/boards/serial.h"

/* From `detent asm examples/carburize -o carburize.c`, in the build folder. */
extern const unsigned char carburize_image[];
extern const size_t carburize_image_size;

static void tell(void *context, const detent_event *event) {
    (void)context;
    if (event->kind == DETENT_EVENT_STEP || event->kind == DETENT_EVENT_ALARM) {
        serial_write(event->text, event->length);
        serial_print("\r\n");
    }
}

static void warn(const char *subject, const char *trouble) {
    serial_print(subject);
    serial_print(": ");
    serial_print(trouble);
    serial_print("\r\n");
}

static bool operator_agrees(void) {
    static bool asked;
    if (!asked) {
        asked = true;
        board_open_pin(board_button, false, false);
        serial_print("press the button to go on\r\n");
    }
    return board_read_pin(board_button);
}

int main(void) {
    const detent_family *const families[] = {detent_multipro_family(), NULL};
    const pin_binding fan = {.tag = "EVENT[0]", .role = DETENT_OUTPUT, .pin = board_lamp};
    firmware_run(&(firmware){
        .image = {sizeof(detent_image_config), carburize_image, carburize_image_size, families,
                  NULL, 0},
        .pins = {&fan, 1},
        .action = "start",
        .listener = tell,
        .attach = attach_furnace,
        .own_devices = 1,
        .own_bindings = FURNACE_BINDINGS,
        .kept = board_kept_memory(),
        .save_period = DETENT_SECOND,
        .may_resume = operator_agrees,
        .warn = warn,
    });
}
