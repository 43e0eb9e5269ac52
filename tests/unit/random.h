/* Seeded random numbers for tests, the same on every machine. */
#ifndef TESTS_RANDOM_H
#define TESTS_RANDOM_H

#include <stdint.h>

/* From 0 to bound - 1, by Knuth's 64-bit linear congruential generator. */
static inline uint32_t random_below(uint64_t *seed, uint32_t bound) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(*seed >> 33) % bound;
}

#define RANDOM_ITEM(seed, array) ((array)[random_below((seed), sizeof(array) / sizeof((array)[0]))])

#endif
