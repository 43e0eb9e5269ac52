/* Writes integers. */
#include "vm/common/digits.h"

uint32_t digits_decimal(int32_t value, char *text) {
    uint32_t size = value < 0 ? 0 - (uint32_t)value : (uint32_t)value;
    uint32_t length = value < 0 ? 2 : 1;
    for (uint32_t bound = 1; bound <= size / 10; bound *= 10) {
        length++;
    }
    text[0] = '-';
    char *at = text + length;
    do {
        *--at = (char)('0' + size % 10);
        size /= 10;
    } while (size > 0);
    return length;
}

void digits_hexadecimal(uint32_t value, uint32_t count, char *text) {
    for (; count > 0; value >>= 4) {
        text[--count] = "0123456789ABCDEF"[value & 15];
    }
}

int32_t digits_hexadecimal_value(char digit) {
    if (digit >= '0' && digit <= '9') {
        return digit - '0';
    }
    const int32_t letter = (digit | 0x20) - 'a';
    return letter >= 0 && letter < 6 ? letter + 10 : -1;
}
