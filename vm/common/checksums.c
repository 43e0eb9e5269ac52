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

uint8_t checksum_xor8(const void *bytes, size_t count) {
    uint8_t check = 0;
    for (size_t i = 0; i < count; i++) {
        check ^= ((const uint8_t *)bytes)[i];
    }
    return check;
}

void checksum_marathon_trailer(const void *bytes, size_t count, char trailer[MARATHON_TRAILER]) {
    const uint8_t check = checksum_xor8(bytes, count);
    const uint8_t delimiter = check == MARATHON_END ? MARATHON_OTHER_DELIMITER : 0;
    trailer[0] = (char)delimiter;
    trailer[1] = (char)(check ^ delimiter);
    trailer[2] = MARATHON_END;
}
