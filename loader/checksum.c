/* CRC-32 as in zlib, half a byte at a time to keep the table small. */
#include "loader/format.h"

#define SHIFT(crc) ((crc) >> 1 ^ ((crc)&1U) * 0xEDB88320U)
#define ENTRY(n) SHIFT(SHIFT(SHIFT(SHIFT(n##U))))

uint32_t image_crc32(const void *data, size_t size) {
    static const uint32_t table[16] = {
        ENTRY(0), ENTRY(1), ENTRY(2),  ENTRY(3),  ENTRY(4),  ENTRY(5),  ENTRY(6),  ENTRY(7),
        ENTRY(8), ENTRY(9), ENTRY(10), ENTRY(11), ENTRY(12), ENTRY(13), ENTRY(14), ENTRY(15)};
    const uint8_t *const bytes = data;
    uint32_t crc = UINT32_MAX;
    for (size_t i = 0; i < size; i++) {
        crc ^= bytes[i];
        crc = crc >> 4 ^ table[crc & 15];
        crc = crc >> 4 ^ table[crc & 15];
    }
    return ~crc;
}
