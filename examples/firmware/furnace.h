/* The simulated furnace of the demo, as a firmware's own driver. A real one has its thermocouple,
 * probe and valves in this place. */
#ifndef EXAMPLES_FIRMWARE_FURNACE_H
#define EXAMPLES_FIRMWARE_FURNACE_H

#include "detent/bridge.h"

enum { FURNACE_BINDINGS = 4 };

detent_status attach_furnace(detent_bridge *bridge, const detent_image *image);

#endif
