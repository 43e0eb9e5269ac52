/* Runs a controller and its devices on one clock. */
#include "io_bridge/bridge_state.h"

enum {
    MOST_DEVICES = 65535,
    MOST_BINDINGS = 1 << 20,
    /* Outputs that are wired back to inputs may chase each other for ever. After so many rounds at
     * one instant, the next waits for some microseconds. */
    MOST_ROUNDS = 16,
    ROUND_DELAY = 1000
};

static void bring_forward(detent_device *device, detent_time due) {
    if (due < device->due) {
        device->due = due;
    }
    if (due < device->bridge->due) {
        device->bridge->due = due;
    }
}

void bridge_wake(detent_device *device) {
    bring_forward(device, detent_now(device->bridge->controller));
}

static void hear(void *context, const detent_event *event) {
    detent_bridge *const bridge = context;
    detent_device *const device = bridge->outbound ? bridge_forward(bridge, event) : NULL;
    if (device != NULL && bridge->busy) {
        device->stirred = true;
        bridge->stirred = true;
    } else if (device != NULL) {
        bridge_wake(device);
    }
    if (bridge->listener != NULL) {
        bridge->listener(bridge->context, event);
    }
}

size_t detent_bridge_size(uint32_t devices, uint32_t bindings) {
    if (devices > MOST_DEVICES || bindings > MOST_BINDINGS) {
        return 0;
    }
    return sizeof(detent_bridge) + devices * sizeof(detent_device) + bindings * sizeof(bridge_link);
}

detent_status detent_bridge_create(detent_controller *controller, uint32_t devices,
                                   uint32_t bindings, void *memory, size_t memory_size,
                                   detent_bridge **bridge) {
    const size_t size = detent_bridge_size(devices, bindings);
    if (controller == NULL || memory == NULL || bridge == NULL || size == 0 ||
        (uintptr_t)memory % _Alignof(detent_bridge) != 0) {
        return DETENT_BAD_ARGUMENT;
    }
    if (memory_size < size) {
        return DETENT_NO_MEMORY;
    }
    detent_bridge *const made = memory;
    detent_device *const first_device = (void *)(made + 1);
    *made = (detent_bridge){.due = DETENT_NEVER,
                            .beat_at = DETENT_NEVER,
                            .controller = controller,
                            .devices = first_device,
                            .links = (void *)(first_device + devices),
                            .device_capacity = devices,
                            .link_capacity = bindings};
    *bridge = made;
    return detent_listen(controller, hear, made);
}

detent_status detent_bridge_add(detent_bridge *bridge, const detent_driver *driver,
                                detent_device **device) {
    if (bridge == NULL || driver == NULL || driver->size < sizeof *driver || device == NULL) {
        return DETENT_BAD_ARGUMENT;
    }
    if (bridge->device_count == bridge->device_capacity) {
        return DETENT_NO_MEMORY;
    }
    *device = &bridge->devices[bridge->device_count++];
    **device = (detent_device){.due = DETENT_NEVER, .driver = *driver, .bridge = bridge};
    bridge_wake(*device);
    return DETENT_OK;
}

detent_status detent_bridge_listen(detent_bridge *bridge, detent_listener *listener,
                                   void *context) {
    if (bridge == NULL) {
        return DETENT_BAD_ARGUMENT;
    }
    bridge->listener = listener;
    bridge->context = context;
    return DETENT_OK;
}

static void wake_stirred(detent_bridge *bridge, detent_time now) {
    bridge->rounds = bridge->instant == now ? bridge->rounds + 1 : 1;
    bridge->instant = now;
    bridge->stirred = false;
    for (uint32_t i = 0; i < bridge->device_count; i++) {
        detent_device *const device = &bridge->devices[i];
        if (device->stirred) {
            device->stirred = false;
            bring_forward(device, bridge->rounds > MOST_ROUNDS ? now + ROUND_DELAY : now);
        }
    }
}

/* Polls every device that is due, so that all of an instant's inputs change in one step. */
static void poll_devices(detent_bridge *bridge, detent_time now) {
    bridge->busy = true;
    if (bridge->beat_at <= now) {
        bridge_beat(bridge, now);
    }
    bridge->due = bridge->beat_at;
    for (uint32_t i = 0; i < bridge->device_count; i++) {
        detent_device *const device = &bridge->devices[i];
        if (device->due <= now) {
            const detent_driver *const driver = &device->driver;
            const detent_time due =
                driver->poll != NULL ? driver->poll(driver->context, device, now) : DETENT_NEVER;
            device->due = due > now ? due : now + 1;
        }
        bring_forward(device, device->due);
    }
    bridge->busy = false;
}

bool detent_bridge_step(detent_bridge *bridge, detent_time limit, detent_stride stride) {
    if (bridge == NULL || bridge->busy) {
        return false;
    }
    detent_controller *const controller = bridge->controller;
    const detent_time now = detent_now(controller);
    limit = limit < DETENT_LAST_TIME ? limit : DETENT_LAST_TIME;
    if (limit <= now) {
        return false;
    }
    bridge_guard(bridge);
    const detent_time due = detent_next_due(controller);
    /* Waiting for the end of the instant gives the same outcome whatever the stride. */
    if (bridge->stirred && due > now) {
        wake_stirred(bridge, now);
    }
    if (bridge->due <= now || (bridge->due < limit && bridge->due <= due)) {
        const detent_time then = bridge->due > now ? bridge->due : now;
        detent_run_until(controller, then);
        poll_devices(bridge, then);
        return true;
    }
    /* A device that has news waits only for the controller to finish this instant. */
    const detent_time horizon = bridge->stirred       ? now + 1
                                : bridge->due < limit ? bridge->due
                                                      : limit;
    bridge->busy = true;
    const bool worked = detent_step(controller, horizon, stride);
    bridge->busy = false;
    bridge_guard(bridge);
    return worked || horizon < limit;
}

detent_status detent_bridge_run_until(detent_bridge *bridge, detent_time limit) {
    if (bridge == NULL || bridge->busy) {
        return DETENT_BAD_ARGUMENT;
    }
    if (limit < detent_now(bridge->controller) || limit > DETENT_LAST_TIME) {
        return DETENT_OUT_OF_RANGE;
    }
    while (detent_bridge_step(bridge, limit, DETENT_BY_TURN)) {
    }
    return DETENT_OK;
}

detent_status detent_bridge_flush(detent_bridge *bridge) {
    if (bridge == NULL || bridge->busy) {
        return DETENT_BAD_ARGUMENT;
    }
    const detent_time now = detent_now(bridge->controller);
    bridge_guard(bridge);
    do {
        if (bridge->stirred) {
            wake_stirred(bridge, now);
        }
        poll_devices(bridge, now);
    } while (bridge->stirred);
    return DETENT_OK;
}

detent_time detent_bridge_next_due(const detent_bridge *bridge) {
    if (bridge == NULL) {
        return DETENT_NEVER;
    }
    if (bridge->stirred) {
        return detent_now(bridge->controller);
    }
    const detent_time due = detent_next_due(bridge->controller);
    return bridge->due < due ? bridge->due : due;
}
