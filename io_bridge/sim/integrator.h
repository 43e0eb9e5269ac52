/* A tank or a position: CHANNEL_OUT changes by bias + gain * CHANNEL_IN a second, within limits. */
#ifndef IO_BRIDGE_SIM_INTEGRATOR_H
#define IO_BRIDGE_SIM_INTEGRATOR_H

#include "io_bridge/sim/stepper.h"

/* The caller sets the members up to `clock`. */
typedef struct integrator {
    double value;
    double gain;
    double bias;
    double low;
    double high;
    detent_time step;

    stepper clock;
} integrator;

detent_driver integrator_start(integrator *model, detent_time now);

#endif
