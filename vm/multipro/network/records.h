/* What the image of a Multipro on a network holds besides the instrument's own records and code. */
#ifndef VM_MULTIPRO_NETWORK_RECORDS_H
#define VM_MULTIPRO_NETWORK_RECORDS_H

#include "vm/multipro/records.h"

enum {
    NETWORK_CHANNELS = 15,
    NETWORK_OWN_CONTROLLERS = 8, /* slave temperature controllers; a converter has 16 */
    NETWORK_LAST_SLOT = 200,     /* the highest number that a program can be saved under */
    /* Parameters. The second is followed by the status of each channel from 1 on. */
    NETWORK_REDIRECTION = 31 * MULTIPRO_TABLE_SIZE + 8,
    NETWORK_LINKS = 31 * MULTIPRO_TABLE_SIZE + 16
};

/* The redirection word is this, + channel * 16 + the controller, counted from 0. */
enum { REDIRECTED = 1 << 8 };

/* There is exactly one, and its type is the family's last. */
typedef struct network_record {
    uint32_t slaves;   /* 0 unless it is a master */
    uint32_t address;  /* 1 to 15 */
    uint32_t is_slave; /* it answers on the network port */
    uint32_t poll;     /* milliseconds */
    uint32_t timeout;  /* milliseconds */
    uint32_t host_may_write;
    uint32_t network_port;
    uint32_t host_port;
    uint32_t catalogue;
    uint32_t controllers;
    uint32_t first_controller; /* point; none if there are no controllers */
} network_record;

/* The catalogue is a run of these, one for each program: its routine's number, and a digest of its
 * steps that is never 0. Both are little-endian. */
enum { CATALOGUE_ROUTINE = 0, CATALOGUE_DIGEST = 2, CATALOGUE_ROW = 6 };

/* The points of each temperature controller. */
typedef enum controller_point {
    CONTROLLER_SETPOINT,
    CONTROLLER_PROCESS,
    CONTROLLER_OUTPUT,
    CONTROLLER_POINTS
} controller_point;

/* The columns of the handbook's table of temperature controllers. */
typedef enum controller_column {
    COLUMN_STATUS,
    COLUMN_SETPOINT,
    COLUMN_ACTUAL_SETPOINT,
    COLUMN_PROCESS,
    COLUMN_OUTPUT
} controller_column;

/* `controller` is from 0 to 15. */
static inline uint32_t network_controller_parameter(uint32_t controller, uint32_t column) {
    return (controller < NETWORK_OWN_CONTROLLERS ? 56 : 200) + column * NETWORK_OWN_CONTROLLERS +
           controller % NETWORK_OWN_CONTROLLERS;
}

#endif
