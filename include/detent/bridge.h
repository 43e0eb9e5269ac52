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

/* Hears every event of the controller, whose own listener the bridge has taken. */
DETENT_API detent_status detent_bridge_listen(detent_bridge *bridge, detent_listener *listener,
                                              void *context);

/* As detent_step, where polling a device that is due is also a piece of work. At one instant,
 * devices go before the controller. */
DETENT_API bool detent_bridge_step(detent_bridge *bridge, detent_time limit, detent_stride stride);

DETENT_API detent_status detent_bridge_run_until(detent_bridge *bridge, detent_time limit);

/* When the controller or a device next has work, or DETENT_NEVER. */
DETENT_API detent_time detent_bridge_next_due(const detent_bridge *bridge);

#ifdef __cplusplus
}
#endif
#endif
