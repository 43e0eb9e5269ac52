/* Temperatures between the scale that a controller is set to and the one that a formula needs. */
#ifndef VM_COMMON_TEMPERATURE_H
#define VM_COMMON_TEMPERATURE_H

static inline float fahrenheit_of(float celsius) {
    return celsius * 1.8F + 32;
}

static inline float celsius_of(float fahrenheit) {
    return (fahrenheit - 32) / 1.8F;
}

#endif
