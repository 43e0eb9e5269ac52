/* Integers as text, without the C library. */
#ifndef VM_COMMON_DIGITS_H
#define VM_COMMON_DIGITS_H

#include <stdint.h>

enum { DIGITS_MOST = 11 };

/* Writes at most DIGITS_MOST characters, with no terminator, and returns how many. */
uint32_t digits_decimal(int32_t value, char *text);

/* Writes the low `count` hexadecimal digits, in upper case; any beyond eight are zeros. */
void digits_hexadecimal(uint32_t value, uint32_t count, char *text);

/* What a hexadecimal digit in either case is worth, or -1. */
int32_t digits_hexadecimal_value(char digit);

#endif
