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

/* No callback may block, and any may be NULL. */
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
 * `good`, or a point cannot hold it, the point keeps its value and is marked bad. */
DETENT_API detent_status detent_device_post(detent_device *device, uint32_t channel, double raw,
                                            bool good);

/* Hands bytes to the ports that are bound to a channel, during a poll or between steps. */
DETENT_API detent_status detent_device_deliver(detent_device *device, uint32_t channel,
                                               const void *bytes, size_t count);

/* ---- Building a bridge ---- */

/* The memory for so many devices and bindings, of points and ports together; 0 if too many. */
DETENT_API size_t detent_bridge_size(uint32_t devices, uint32_t bindings);

/* Becomes the controller's listener: remove that before the memory goes. */
DETENT_API detent_status detent_bridge_create(detent_controller *controller, uint32_t devices,
                                              uint32_t bindings, void *memory, size_t memory_size,
                                              detent_bridge **bridge);

/* Copies the driver. Devices that are due together are polled in the order that they were added.
 * This and the bind functions give DETENT_NO_MEMORY when the bridge is full. */
DETENT_API detent_status detent_bridge_add(detent_bridge *bridge, const detent_driver *driver,
                                           detent_device **device);

/* The point's value is raw * scale + offset. */
typedef struct detent_binding {
    size_t size; /* sizeof(detent_binding) */
    detent_tag tag;
    uint32_t channel;
    double scale; /* not 0 */
    double offset;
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

/* Polls the devices that are due now. No time passes and no program runs. */
DETENT_API detent_status detent_bridge_flush(detent_bridge *bridge);

/* When the controller or a device next has work, or DETENT_NEVER. */
DETENT_API detent_time detent_bridge_next_due(const detent_bridge *bridge);

#ifdef __cplusplus
}
#endif
#endif
