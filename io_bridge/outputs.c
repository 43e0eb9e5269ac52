/* Decides what each output's device is told: the controller's value, or the safe one. */
#include "io_bridge/bridge_state.h"

#include <math.h>

enum { HALF_BEAT = DETENT_SECOND / 2 };

static double value_of(const bridge_link *link) {
    const detent_bridge *const bridge = link->device->bridge;
    const bool signal = link->kind == LINK_SIGNAL;
    if (link->has_fallback && (bridge->held || link->abandoned ||
                               (link->fresh && bridge->dormant) || (bridge->faulted && !signal))) {
        return link->fallback;
    }
    if (signal) {
        return link->number == DETENT_HEARTBEAT ? bridge->beat && !bridge->held : bridge->faulted;
    }
    detent_value value = {0};
    detent_read(bridge->controller, link->tag, &value);
    return value.type == DETENT_FLOAT ? (double)value.real : value.integer;
}

void bridge_tell(const bridge_link *link) {
    const detent_driver *const driver = &link->device->driver;
    const double raw = (value_of(link) - link->offset) / link->scale;
    if (driver->output != NULL && isfinite(raw)) {
        driver->output(driver->context, link->channel, raw,
                       detent_now(link->device->bridge->controller));
    }
}

static void tell_again(detent_bridge *bridge, bool points_too) {
    for (const bridge_link *link = bridge->links; link < bridge->links + bridge->link_count;
         link++) {
        if (link->kind == LINK_SIGNAL ||
            (points_too && link->kind == LINK_OUTPUT && link->has_fallback)) {
            bridge_tell(link);
            link->device->stirred = true;
            bridge->stirred = true;
        }
    }
}

void bridge_guard(detent_bridge *bridge) {
    if (bridge->dormant && !bridge->held && detent_activity_of(bridge->controller) != DETENT_IDLE) {
        bridge->dormant = false;
        tell_again(bridge, true);
    }
    if (bridge->guarded && bridge->faulted != detent_has_fault(bridge->controller)) {
        bridge->faulted = !bridge->faulted;
        tell_again(bridge, true);
    }
}

void bridge_beat(detent_bridge *bridge, detent_time now) {
    bridge->beat = !bridge->beat;
    bridge->beat_at = now + HALF_BEAT;
    tell_again(bridge, false);
}

detent_status detent_bridge_hold_safe(detent_bridge *bridge, bool held) {
    if (bridge == NULL || bridge->busy) {
        return DETENT_BAD_ARGUMENT;
    }
    bridge_guard(bridge);
    if (bridge->held != held) {
        bridge->held = held;
        tell_again(bridge, true);
    }
    return DETENT_OK;
}
