/* The drivers that a bindings file can name, and a device as the file describes it. */
#ifndef IO_BRIDGE_HOST_DRIVERS_H
#define IO_BRIDGE_HOST_DRIVERS_H

#include "io_bridge/host/site.h"

/* A list of these ends in a NULL name. An address's index in it is its channel. */
typedef struct device_address {
    const char *name; /* "" cannot be bound */
    detent_role role; /* of the points that may be bound to it */
} device_address;

typedef struct device_plan {
    const json_value *entry;
    const char *name;                /* in messages: "device 'oven'" */
    const struct driver_kind *kind;  /* NULL if it is unknown */
    void *state;                     /* the driver's own, which its settings fill */
    const device_address *addresses; /* NULL if they are not a list, or not known */
    const json_value **users;        /* for each address, the first point bound to it, or NULL */
    const json_value *port;          /* the name of a port that a device with points also takes */
    detent_driver driver;
    bool sound; /* its settings have no error */
} device_plan;

/* A point that asks a device for a channel. */
typedef struct point_request {
    const json_value *entry;
    const json_value *address;
    detent_role role;
    const detent_binding *binding;
    uint32_t type;  /* a modbus_type */
    uint32_t order; /* a modbus_order */
    uint32_t bias;  /* a gpio_bias */
} point_request;

/* The functions report what is wrong, and none may act on the world outside. */
typedef struct driver_kind {
    size_t state_size;
    const setting *settings;
    const device_address *addresses;
    /* Finds the addresses or the port, where they depend on the settings; otherwise NULL. */
    void (*survey)(const plant_site *site, device_plan *device);
    /* In place of a list of addresses: makes a point's channel, or returns NAME_UNKNOWN. */
    uint32_t (*locate)(const plant_site *site, const device_plan *device,
                       const point_request *point);
    const char *point_keys; /* which of "type order bias" its points take, or NULL */
    /* Makes the driver, once the settings are sound and the points are known. */
    detent_driver (*build)(const plant_site *site, const device_plan *device);
} driver_kind;

typedef struct driver_row {
    const char *name;
    const driver_kind *kind; /* NULL if it was not built */
    const char *needs;       /* the libraries of a real driver; NULL for a simulated one */
} driver_row;

/* Each ends in a NULL name. */
extern const driver_row device_drivers[];
extern const driver_row port_drivers[];
extern const driver_row server_drivers[];

#endif
