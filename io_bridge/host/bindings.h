/* Reads a bindings file into a plan of devices and points, without touching the controller. */
#ifndef IO_BRIDGE_HOST_BINDINGS_H
#define IO_BRIDGE_HOST_BINDINGS_H

#include "io_bridge/host/drivers.h"

typedef struct point_plan {
    uint32_t device; /* an index into the plan's devices */
    detent_binding binding;
    uint32_t number; /* of the point, once the plan is sorted */
} point_plan;

typedef struct port_plan {
    uint32_t device;
    uint32_t port;
} port_plan;

enum { DEFAULT_RESUME_SECONDS = 300 };

typedef struct plant_plan {
    VECTOR(device_plan) devices;
    VECTOR(point_plan) points;
    VECTOR(port_plan) ports;
    detent_time resume_within;
    bool real;           /* some driver is not simulated */
    bool guards_outages; /* `resume_within` is in force */
} plant_plan;

/* Fills an empty plan, which can be built only if no error was reported. */
void bindings_read(const plant_site *site, const detent_source *source, plant_plan *plan);

#endif
