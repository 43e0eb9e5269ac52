/* Writes integers. */
#include "vm/common/digits.h"

uint32_t digits_decimal(int32_t value, char *text) {
    const uint32_t size = value < 0 ? 0 - (uint32_t)value : (uint32_t)value;
    uint32_t length = 0;
    uint32_t unit = 1;
    if (value < 0) {
        text[length++] = '-';
    }
    while (size / unit >= 10) {
        unit *= 10;
    }
    for (; unit > 0; unit /= 10) {
        text[length++] = (char)('0' + size / unit % 10);
    }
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
