/* A controller together with its plant. Whatever fails here has been reported to the log. */
#ifndef CLI_INSTRUMENT_H
#define CLI_INSTRUMENT_H

#include "cli/inputs.h"
#include "detent/plant.h"

/* Zero is a closed one. */
typedef struct instrument {
    const detent_image *image;
    detent_controller *controller;
    detent_plant *plant;
    detent_bridge *bridge;
} instrument;

/* Powers up a controller of the inputs, in the log's arena, on the plant of their bindings. */
bool instrument_open(diagnostics *log, const inputs *given, instrument *unit);

/* Replaces the plant, and with it the bridge and its listener. `bindings` may be NULL. The files
 * that it names are looked for among `files` first. */
bool instrument_bind(diagnostics *log, instrument *unit, const detent_source *bindings,
                     source_list files);

void instrument_close(instrument *unit);

detent_plant_info instrument_describe(const instrument *unit);

/* An operator's action. Returns NULL, or why it was refused. */
const char *instrument_act(const instrument *unit, const char *action);

#endif
