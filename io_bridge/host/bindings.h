/* Reads a bindings file into a plan of devices and points, without touching the controller. */
#ifndef IO_BRIDGE_HOST_BINDINGS_H
#define IO_BRIDGE_HOST_BINDINGS_H

#include "io_bridge/host/drivers.h"

typedef struct point_plan {
    uint32_t device; /* an index into the plan's devices */
    detent_binding binding;
} point_plan;

typedef struct plant_plan {
    VECTOR(device_plan) devices;
    VECTOR(point_plan) points;
} plant_plan;

/* Fills an empty plan, which can be built only if no error was reported. */
void bindings_read(const plant_site *site, const detent_source *source, plant_plan *plan);

#endif
