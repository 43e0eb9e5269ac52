/* The exponential and the logarithm, by arithmetic alone: C libraries differ in their last bits,
 * and a simulation should not. Both are good to about 14 digits. */
#ifndef IO_BRIDGE_SIM_EXPONENTIAL_H
#define IO_BRIDGE_SIM_EXPONENTIAL_H

#include "detent/detent.h"

/* The part of the way to its target that a first-order lag goes in one step: 1 - e^(-step / time
 * constant), or 1 when the time constant is 0. */
double sim_lag_share(detent_time step, detent_time time_constant);

/* The natural logarithm of a positive, finite number. */
double sim_logarithm(double number);

#endif
