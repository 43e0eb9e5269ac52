/* Testing, changing and finding bits in words. */
#ifndef VM_COMMON_BITS_H
#define VM_COMMON_BITS_H

#include <stdbool.h>
#include <stdint.h>

static inline bool has_bit(uint32_t bits, uint32_t position) {
    return (bits >> position & 1) != 0;
}

static inline uint32_t with_bits(uint32_t bits, uint32_t mask, bool set) {
    return set ? bits | mask : bits & ~mask;
}

/* The number of the lowest bit that is set, by a de Bruijn sequence. There must be one. */
static inline uint32_t lowest_bit(uint32_t bits) {
    static const uint8_t numbers[] = {0,  1,  28, 2,  29, 14, 24, 3, 30, 22, 20, 15, 25, 17, 4,  8,
                                      31, 27, 13, 23, 21, 19, 16, 7, 26, 12, 18, 6,  11, 5,  10, 9};
    return numbers[(bits & (0 - bits)) * 0x077CB531U >> 27];
}

#endif
