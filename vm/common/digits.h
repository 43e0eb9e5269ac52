/* Integers as text, without the C library. */
#ifndef VM_COMMON_DIGITS_H
#define VM_COMMON_DIGITS_H

#include <stdint.h>

enum { DIGITS_MOST = 11 };

/* Writes at most DIGITS_MOST characters, with no terminator, and returns how many. */
uint32_t digits_decimal(int32_t value, char *text);

#endif
