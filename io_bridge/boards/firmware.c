/* Brings a controller up on a board, and keeps its time with the board's. */
#include "io_bridge/boards/firmware.h"

#include "io_bridge/boards/board.h"
#include "io_bridge/boards/serial.h"

/* Time that is further behind than this is skipped, and not run in a burst. */
enum { MOST_LAG = 100 * BOARD_TICK };

static const firmware *running;

_Noreturn void firmware_halt(const char *subject, const char *trouble) {
    const char *const parts[] = {"\r\nhalted: ", subject, ": ", trouble, "\r\n"};
    if (running != NULL) {
        pins_make_safe(&running->pins);
    }
    /* In a fault's handler there are no ticks. */
    for (size_t i = 0; i < sizeof parts / sizeof parts[0]; i++) {
        for (const char *at = parts[i]; *at != '\0';) {
            at += board_send((uint8_t)*at) ? 1 : 0;
        }
    }
    for (;;) {
        board_sleep();
    }
}

static void must(const char *subject, detent_status status) {
    if (status != DETENT_OK) {
        firmware_halt(subject, detent_status_message(status));
    }
}

static void warn(void *context, const char *subject, const char *trouble) {
    (void)context;
    if (running->warn != NULL) {
        running->warn(subject, trouble);
    }
}

/* Memory that is never given back. */
static void *take(size_t size) {
    static size_t taken;
    size_t available = 0;
    uint8_t *const memory = board_free_memory(&available) + taken;
    taken += (size + 7) & ~(size_t)7;
    must("RAM", taken <= available ? DETENT_OK : DETENT_NO_MEMORY);
    return memory;
}

static detent_controller *create_controller(const detent_image_config *config) {
    const detent_image *image = NULL;
    detent_refusal refusal;
    size_t size = detent_image_size(config->bytes, config->byte_count);
    const detent_status status = detent_image_open(config, take(size), size, &image, &refusal);
    if (status == DETENT_BAD_IMAGE) {
        firmware_halt(refusal.name != NULL ? refusal.name : "the image", refusal.reason);
    }
    must("the image", status);
    detent_controller *controller = NULL;
    size = detent_controller_size(image);
    must("the controller", detent_create(image, 0, take(size), size, &controller));
    return controller;
}

/* Returns whether this very program was restored. */
static bool restore(const firmware *setup, detent_controller *controller) {
    size_t size = 0;
    const void *const saved = setup->save_period > 0 ? storage_latest(&setup->kept, &size) : NULL;
    if (saved == NULL) {
        return false;
    }
    detent_restoration outcome = {.size = sizeof outcome, .lost = warn};
    detent_set_power(controller, false);
    if (detent_restore(controller, saved, size, &outcome) != DETENT_OK) {
        firmware_halt("saved state", outcome.refusal); /* going on would save over it */
    }
    detent_set_calendar(controller, outcome.calendar);
    while (outcome.same_program && setup->may_resume != NULL && !setup->may_resume()) {
        board_sleep();
    }
    detent_set_power(controller, true);
    return outcome.same_program;
}

static detent_device *add(detent_bridge *bridge, detent_driver driver) {
    detent_device *device = NULL;
    must("the bridge", detent_bridge_add(bridge, &driver, &device));
    return device;
}

static void bind_pins(const pin_table *pins, detent_bridge *bridge, const detent_image *image) {
    detent_device *const device = add(bridge, pins_driver(pins));
    for (uint32_t i = 0; i < pins->count; i++) {
        const pin_binding *const row = &pins->rows[i];
        detent_binding binding = {.size = sizeof binding,
                                  .channel = i,
                                  .scale = 1,
                                  .has_fallback = row->role == DETENT_OUTPUT};
        detent_tag_info info = {.size = sizeof info};
        must(row->tag, detent_find_tag(image, row->tag, &binding.tag));
        must(row->tag, detent_describe_tag(image, binding.tag, &info));
        if (info.role != row->role || info.type != DETENT_BOOL) {
            firmware_halt(row->tag, "it is not a digital point of that direction");
        }
        must(row->tag, detent_device_bind_point(device, &binding));
    }
}

static detent_bridge *create_bridge(const firmware *setup, detent_controller *controller) {
    const detent_image *const image = detent_image_of(controller);
    const uint32_t ports = setup->port != NULL ? 1 : 0;
    const uint32_t devices = 1 + ports + setup->own_devices;
    const uint32_t bindings = setup->pins.count + ports + setup->own_bindings;
    const size_t size = detent_bridge_size(devices, bindings);
    detent_bridge *bridge = NULL;
    must("the bridge",
         detent_bridge_create(controller, devices, bindings, take(size), size, &bridge));
    detent_bridge_listen(bridge, setup->listener, NULL);
    bind_pins(&setup->pins, bridge, image);
    if (setup->port != NULL) {
        uint32_t port = 0;
        must(setup->port, detent_find_port(image, setup->port, &port));
        must(setup->port, detent_device_bind_port(add(bridge, serial_driver()), 0, port));
    }
    if (setup->attach != NULL) {
        must("a driver", setup->attach(bridge, image));
    }
    return bridge;
}

static _Noreturn void keep_time(const firmware *setup, detent_controller *controller,
                                detent_bridge *bridge) {
    const detent_time origin = board_now();
    detent_time save_at = setup->save_period > 0 ? 0 : DETENT_NEVER;
    for (;;) {
        const detent_time now = board_now() - origin;
        if (now - detent_now(controller) > MOST_LAG) {
            warn(NULL, "the clock", "the controller fell behind");
            detent_skip_until(controller, now - BOARD_TICK);
        }
        detent_bridge_run_until(bridge, now);
        if (now >= save_at) {
            const detent_status status = storage_save(&setup->kept, controller);
            if (status != DETENT_OK) {
                warn(NULL, "saving", detent_status_message(status));
            }
            save_at = now + setup->save_period;
        }
        if (board_now() - origin == now) {
            board_sleep();
        }
    }
}

_Noreturn void firmware_run(const firmware *setup) {
    const uint32_t hertz = board_start();
    running = setup;
    const pin_binding *const unknown = pins_make_safe(&setup->pins);
    if (unknown != NULL) {
        firmware_halt(unknown->tag, "the board has no such pin");
    }
    board_start_ticking(hertz);
    detent_controller *const controller = create_controller(&setup->image);
    detent_listen(controller, setup->listener, NULL); /* powering up may raise an alarm */
    const bool resumed = restore(setup, controller);
    detent_bridge *const bridge = create_bridge(setup, controller);
    const char *reason = "";
    if (!resumed && setup->action != NULL &&
        detent_act(controller, setup->action, &reason) != DETENT_OK) {
        firmware_halt(setup->action, reason);
    }
    keep_time(setup, controller, bridge);
}
