/* Computes checksums bit by bit, since a table would cost more flash than the time is worth. */
#include "vm/common/checksums.h"

uint16_t checksum_crc16(uint16_t crc, const void *bytes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        crc ^= ((const uint8_t *)bytes)[i];
        for (uint32_t bit = 0; bit < 8; bit++) {
            crc = (uint16_t)(crc >> 1 ^ ((crc & 1) != 0 ? 0xA001 : 0));
        }
    }
    return crc;
}

uint8_t checksum_sum8(const void *bytes, size_t count) {
    uint8_t sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum = (uint8_t)(sum + ((const uint8_t *)bytes)[i]);
    }
    return sum;
}
