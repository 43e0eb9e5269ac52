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

#endif
