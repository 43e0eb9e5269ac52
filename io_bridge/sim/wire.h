/* A wire: CHANNEL_OUT is CHANNEL_IN, at the same instant. */
#ifndef IO_BRIDGE_SIM_WIRE_H
#define IO_BRIDGE_SIM_WIRE_H

#include "io_bridge/sim/stepper.h"

typedef struct wire {
    double value;
} wire;

detent_driver wire_start(wire *model);

#endif
