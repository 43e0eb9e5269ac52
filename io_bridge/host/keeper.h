/* Keeps a plant's state in a folder. A save is a copy on the scan's thread; the disk is another
 * thread's work. */
#ifndef IO_BRIDGE_HOST_KEEPER_H
#define IO_BRIDGE_HOST_KEEPER_H

#include "io_bridge/host/plant_state.h"

typedef struct keeper keeper;

/* Locks the folder, making it if need be. If it holds state, that is loaded and the controller is
 * left with its power off. `*outage` is then how old it is, or DETENT_NEVER if that is unknown.
 * Says what is wrong and returns NULL on failure. */
keeper *keeper_open(detent_plant *plant, const char *path, detent_time *outage);

/* Starts a save, and tells the operator if earlier ones have failed. */
void keeper_save(keeper *self);

bool keeper_is_failing(const keeper *self);

/* Waits for the last save, and returns whether it is on the disk. NULL is allowed. */
bool keeper_close(keeper *self);

#endif
