/* The drivers of the plant models in io_bridge/sim. */
#ifndef IO_BRIDGE_HOST_MODELS_H
#define IO_BRIDGE_HOST_MODELS_H

#include "io_bridge/host/drivers.h"

extern const driver_kind counter_driver;
extern const driver_kind furnace_driver;
extern const driver_kind greenhouse_driver;
extern const driver_kind integrator_driver;
extern const driver_kind lag_driver;
extern const driver_kind wire_driver;

#endif
