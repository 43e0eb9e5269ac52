/* The checks that serial protocols put on their messages. */
#ifndef VM_COMMON_CHECKSUMS_H
#define VM_COMMON_CHECKSUMS_H

#include <stddef.h>
#include <stdint.h>

/* The reflected CRC-16 with polynomial A001, carried on from `crc`. Begin with 0 for CRC-16/ARC,
 * or with FFFF for Modbus. */
uint16_t checksum_crc16(uint16_t crc, const void *bytes, size_t count);

/* The sum modulo 256, as Optomux uses. */
uint8_t checksum_sum8(const void *bytes, size_t count);

/* The exclusive or of all the bytes. */
uint8_t checksum_xor8(const void *bytes, size_t count);

enum { MARATHON_END = 0x04, MARATHON_OTHER_DELIMITER = 0x08, MARATHON_TRAILER = 3 };

/* What ends a message of Marathon's protocols: a delimiter, the exclusive or of all before, and
 * EOT. The delimiter is 0, unless that would make the check look like the EOT. */
void checksum_marathon_trailer(const void *bytes, size_t count, char trailer[MARATHON_TRAILER]);

#endif
