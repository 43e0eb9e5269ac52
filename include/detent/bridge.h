/* The bridge joins one controller's points and ports to devices, and runs both on one clock.
 *
 * It is as portable as the core: no heap and no operating system. It belongs to its controller's
 * thread. A point with no binding is simulated: it keeps whatever was last written to it.
 */
#ifndef DETENT_BRIDGE_H
#define DETENT_BRIDGE_H

#include "detent.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct detent_bridge detent_bridge;

/* ---- Drivers ---- */

/* A driver's place on a bridge. Its channels are numbered as the driver likes. */
typedef struct detent_device detent_device;

/* No callback may block, and any may be NULL. The context must outlive the bridge. */
typedef struct detent_driver {
    size_t size; /* sizeof(detent_driver) */
    void *context;

    /* Does the device's work, posts its inputs, and returns when it is next due, or DETENT_NEVER.
     * Called when it is due, after it is added or bound, and after the two callbacks below. */
    detent_time (*poll)(void *context, detent_device *device, detent_time now);

    /* These two are called from inside the controller, so they must not post or deliver. The poll
     * follows at the same instant, once the controller has no more to do at it. `raw` is finite. */
    void (*output)(void *context, uint32_t channel, double raw, detent_time now);
    void (*transmit)(void *context, uint32_t channel, const void *bytes, size_t count);
} detent_driver;

/* Sets the inputs that are bound to a channel, during a poll or between steps. An integer point
 * takes the nearest whole number, and a digital one is on unless that is 0. If the reading is not
 * `good`, or a point cannot hold it, the point is marked bad, and takes its binding's fallback or
 * else keeps its value. */
DETENT_API detent_status detent_device_post(detent_device *device, uint32_t channel, double raw,
                                            bool good);

/* Hands bytes to the ports that are bound to a channel, during a poll or between steps. */
DETENT_API detent_status detent_device_deliver(detent_device *device, uint32_t channel,
                                               const void *bytes, size_t count);

/* ---- Building a bridge ---- */

/* The memory for so many devices and bindings, of points and ports together; 0 if too many. */
DETENT_API size_t detent_bridge_size(uint32_t devices, uint32_t bindings);

/* Becomes the controller's listener: remove that before the memory goes. The memory is aligned as
 * for int64_t, and holds the devices too. The controller must outlive the bridge. */
DETENT_API detent_status detent_bridge_create(detent_controller *controller, uint32_t devices,
                                              uint32_t bindings, void *memory, size_t memory_size,
                                              detent_bridge **bridge);

/* Copies the driver. Devices that are due together are polled in the order that they were added.
 * This and the bind functions give DETENT_NO_MEMORY when the bridge is full. */
DETENT_API detent_status detent_bridge_add(detent_bridge *bridge, const detent_driver *driver,
                                           detent_device **device);

/* What is bound: a point of the controller, or one of the bridge's own digital outputs. */
typedef enum detent_signal {
    DETENT_POINT = 0,
    DETENT_HEARTBEAT = 1,   /* changes every half second, unless the bridge is held safe */
    DETENT_FAULT_SIGNAL = 2 /* on while detent_has_fault */
} detent_signal;

/* The point's value is raw * scale + offset. */
typedef struct detent_binding {
    size_t size; /* sizeof(detent_binding) */
    detent_tag tag;
    uint32_t channel;
    double scale; /* not 0 */
    double offset;
    /* In the point's units: an input's value while it is bad, or an output's safe value. The device
     * gets that, whatever is written or forced, while the bridge is held safe or a program stands
     * stopped by a fault. It also does while the output's loop has no good input, unless forced. */
    double fallback;
    bool has_fallback;
    detent_signal signal; /* `tag` counts only for DETENT_POINT */
} detent_binding;

/* The device is told an output's present value at once. DETENT_WRONG_TYPE means that the tag is not
 * a numeric point, and DETENT_REFUSED that the point or port is bound already. */
DETENT_API detent_status detent_device_bind_point(detent_device *device,
                                                  const detent_binding *binding);
DETENT_API detent_status detent_device_bind_port(detent_device *device, uint32_t channel,
                                                 uint32_t port);

/* ---- Running ---- */

/* Hears every event of the controller, whose own listener the bridge has taken. */
DETENT_API detent_status detent_bridge_listen(detent_bridge *bridge, detent_listener *listener,
                                              void *context);

/* As detent_step, where polling a device that is due is also a piece of work. At one instant,
 * devices go before the controller. */
DETENT_API bool detent_bridge_step(detent_bridge *bridge, detent_time limit, detent_stride stride);

DETENT_API detent_status detent_bridge_run_until(detent_bridge *bridge, detent_time limit);

/* Holds the outputs at their safe values, or lets them go. Flush or step afterwards. Hold a new
 * bridge before binding to it, and its devices never hear anything else first: each output then
 * stays safe until it is driven, written or forced, or a program runs; and an input's first
 * reading is no edge. */
DETENT_API detent_status detent_bridge_hold_safe(detent_bridge *bridge, bool held);

/* Polls the devices that are due now. No time passes and no program runs. */
DETENT_API detent_status detent_bridge_flush(detent_bridge *bridge);

/* When the controller or a device next has work, or DETENT_NEVER. */
DETENT_API detent_time detent_bridge_next_due(const detent_bridge *bridge);

#ifdef __cplusplus
}
#endif
#endif
