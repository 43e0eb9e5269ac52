/* The drivers that a bindings file can name, and a device as the file describes it. */
#ifndef IO_BRIDGE_HOST_DRIVERS_H
#define IO_BRIDGE_HOST_DRIVERS_H

#include "detent/plant.h"
#include "io_bridge/host/settings.h"

/* What reading a bindings file has to hand. */
typedef struct plant_site {
    diagnostics *log; /* its arena is freed once the plant is open */
    arena *lasting;   /* freed when the plant is closed */
    const detent_plant_options *options;
    const detent_image *image;
    detent_time now;
} plant_site;

/* A list of these ends in a NULL name. An address's index in it is its channel. */
typedef struct device_address {
    const char *name; /* "" cannot be bound */
    detent_role role; /* of the points that may be bound to it */
} device_address;

typedef struct device_plan {
    const json_value *entry;
    const struct driver_kind *kind;  /* NULL if it is unknown */
    void *state;                     /* the driver's own, which its settings fill */
    const device_address *addresses; /* NULL if an error leaves them unknown */
    const json_value **users;        /* for each address, the first point bound to it, or NULL */
    detent_driver driver;
    bool sound; /* its settings have no error */
} device_plan;

/* Both functions report what is wrong, and neither may act on the world outside. */
typedef struct driver_kind {
    const char *name;
    size_t state_size;
    const setting *settings;
    const device_address *addresses;
    /* Finds the addresses, where they depend on the settings; otherwise NULL. */
    void (*survey)(const plant_site *site, device_plan *device);
    /* Makes the driver, once the settings are sound and the points are known. */
    detent_driver (*build)(const plant_site *site, const device_plan *device);
} driver_kind;

/* Ends in a NULL name. */
extern const driver_kind driver_kinds[];

#endif
