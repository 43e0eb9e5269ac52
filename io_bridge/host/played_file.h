/* The csv driver: reads a file, whose columns are its addresses, for playback. */
#ifndef IO_BRIDGE_HOST_PLAYED_FILE_H
#define IO_BRIDGE_HOST_PLAYED_FILE_H

#include "io_bridge/host/drivers.h"

extern const driver_kind csv_driver;

#endif
