/* Floats to decimal digits and back, exactly and without the C library. phrase.h lays the digits
 * out. */
#ifndef VM_COMMON_DECIMAL_H
#define VM_COMMON_DECIMAL_H

#include <stdbool.h>
#include <stdint.h>

enum { DECIMAL_MOST_DIGITS = 117 }; /* enough for any float, or the midpoint of two */

/* The value is 0.DIGITS times ten to the power `point`. Zero has no digits, and point 1. */
typedef struct decimal {
    bool negative;
    int32_t point;
    uint32_t count;
    char digits[DECIMAL_MOST_DIGITS]; /* in ASCII; neither the first nor the last is '0' */
} decimal;

/* The value must be finite. */
void decimal_from_float(float value, decimal *number);

/* Keeps that many significant digits; halves go away from zero. To keep `n` places after the point
 * instead, pass number->point + n. */
void decimal_round(decimal *number, int32_t digits);

/* The fewest digits that give the same float again, or else `most`. The value must be finite. */
void decimal_shortest(float value, int32_t most, decimal *number);

/* The digit that many places after the first; '0' outside those there are. */
static inline char decimal_digit(const decimal *number, int32_t index) {
    return (char)(index >= 0 && (uint32_t)index < number->count ? number->digits[index] : '0');
}

/* Reads a sign, digits with or without a point, and an exponent such as `e-3`, and gives the
 * nearest float: an infinity if it is too large. Returns how many bytes that took; 0 if there is no
 * digit. */
uint32_t decimal_parse(const char *text, uint32_t length, float *value);

#endif
