/* What the two halves of the bindings reader, bindings.c and points.c, share. */
#ifndef IO_BRIDGE_HOST_READER_H
#define IO_BRIDGE_HOST_READER_H

#include "io_bridge/host/bindings.h"

typedef struct claimant {
    const json_value *entry;
} claimant;

typedef struct reader {
    const plant_site *site;
    diagnostics *log;
    plant_plan *plan;
    name_table devices;    /* to indexes into the plan's */
    name_table identities; /* from a bound point's role and number to an index into `claimants` */
    uint8_t driving_loops; /* the built-in loops whose outputs are bound */
    VECTOR(claimant) claimants;
} reader;

void points_read(reader *read, const json_value *entry, detent_signal signal);

/* Reports each point that the program needs and no entry has claimed. */
void points_report_unbound(reader *read, location place);

#endif
