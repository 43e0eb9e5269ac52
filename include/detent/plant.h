/* Builds a bridge and its devices from a bindings file. This part uses the heap and files. */
#ifndef DETENT_PLANT_H
#define DETENT_PLANT_H

#include "assembler.h"
#include "bridge.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct detent_plant detent_plant;

typedef struct detent_plant_options {
    size_t size;                   /* sizeof(detent_plant_options) */
    const detent_source *bindings; /* NULL simulates every point */
    /* Files that the bindings name are looked for here first, by name, then beside the bindings. */
    const detent_source *files;
    size_t file_count;
    detent_reporter *report; /* may be NULL */
    void *context;
} detent_plant_options;

/* Checks all of the bindings before it touches the controller, which must outlive the plant. After
 * DETENT_BAD_SOURCE every error that could be found has been reported. Nothing in `options` is
 * needed once this returns. */
DETENT_API detent_status detent_plant_open(detent_controller *controller,
                                           const detent_plant_options *options,
                                           detent_plant **plant);

DETENT_API detent_bridge *detent_plant_bridge(detent_plant *plant);

/* Leaves the controller without a listener. NULL is allowed. */
DETENT_API void detent_plant_close(detent_plant *plant);

#ifdef __cplusplus
}
#endif
#endif
