/* A first-order lag with dead time: CHANNEL_OUT heads for bias + gain * CHANNEL_IN. */
#ifndef IO_BRIDGE_SIM_LAG_H
#define IO_BRIDGE_SIM_LAG_H

#include "io_bridge/sim/stepper.h"

/* The caller sets the members up to `clock`, and leaves the rest zero. */
typedef struct lag {
    double value;
    double gain;
    double bias;
    detent_time time_constant;
    detent_time step;
    double *pipeline; /* room for a target for each step of dead time */
    uint32_t dead_steps;

    stepper clock;
    double share;
    double newest;     /* the last target to enter the pipeline */
    double largest;    /* the magnitude by which "near enough" is judged */
    uint32_t oldest;   /* the index of the next target to leave it */
    uint32_t draining; /* steps until it holds nothing but `newest` */
} lag;

detent_driver lag_start(lag *model, detent_time now);

#endif
