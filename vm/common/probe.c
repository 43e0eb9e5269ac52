/* The probe formulas. */
#include "vm/common/probe.h"

#include <math.h>

#define ABSOLUTE_ZERO_F (-459.67F)

static float gas_constant(float process_factor) {
    return 29 * process_factor + 400;
}

float probe_carbon(float millivolts, float fahrenheit, float process_factor) {
    const float kelvin = (fahrenheit - ABSOLUTE_ZERO_F) / 1.8F;
    /* The inverse of the manual's X, so that a cold probe saturates rather than overflows. */
    const float inverse = expf((786 - millivolts) / (0.043102F * kelvin));
    return 5.102F / (gas_constant(process_factor) * inverse + 1);
}

float probe_dew_point(float millivolts, float fahrenheit, float process_factor) {
    const float rankine = fahrenheit - ABSOLUTE_ZERO_F;
    return 4238.7F / (6.281216F + log10f(gas_constant(process_factor)) +
                      (millivolts - 1267.8F) / (0.05512F * rankine)) -
           459.69F;
}
