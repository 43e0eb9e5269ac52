/* Where a Modbus value lies and how it is packed, for clients and servers alike. */
#ifndef IO_BRIDGE_REAL_MODBUS_LAYOUT_H
#define IO_BRIDGE_REAL_MODBUS_LAYOUT_H

#include "io_bridge/host/settings.h"

typedef enum modbus_table { TABLE_COIL, TABLE_DISCRETE, TABLE_HOLDING, TABLE_INPUT } modbus_table;
typedef enum modbus_type {
    TYPE_I16,
    TYPE_U16,
    TYPE_I32,
    TYPE_U32,
    TYPE_F32,
    TYPE_BOOL
} modbus_type;

/* The order on the wire of a 32-bit value's bytes, `a` being the highest. */
typedef enum modbus_order { ORDER_ABCD, ORDER_BADC, ORDER_CDAB, ORDER_DCBA } modbus_order;

/* By the enums above, and ending in NULL. */
extern const char *const modbus_tables[];
extern const char *const modbus_types[];
extern const char *const modbus_orders[];

/* The most that one request can carry. */
enum {
    MOST_READ_BITS = 2000,
    MOST_READ_WORDS = 125,
    MOST_WRITTEN_BITS = 1968,
    MOST_WRITTEN_WORDS = 123
};

typedef struct modbus_layout {
    uint32_t table;
    uint32_t address;
    uint32_t type;
    uint32_t order;
} modbus_layout;

static inline bool modbus_holds_bits(uint32_t table) {
    return table <= TABLE_DISCRETE;
}

static inline bool modbus_is_writable(uint32_t table) {
    return table == TABLE_COIL || table == TABLE_HOLDING;
}

/* How many addresses it takes: 1 or 2. */
static inline uint32_t modbus_width(const modbus_layout *layout) {
    return layout->type >= TYPE_I32 && layout->type <= TYPE_F32 ? 2 : 1;
}

/* One line through all four tables, on which no value of one touches the next. */
static inline uint32_t modbus_position(const modbus_layout *layout) {
    return layout->table << 20 | layout->address;
}

/* Completes a layout from an address such as "input:3", and checks it against the `type` and
 * `order` that were read from `entry`. */
bool modbus_layout_read(diagnostics *log, const json_value *entry, const char *address,
                        location place, modbus_layout *layout);

/* Whether the type has this value, once rounded. */
bool modbus_fits(const modbus_layout *layout, double value);

/* A bit is a word of 0 or 1. Packing rounds, and stops at the ends of the type's range. */
void modbus_pack(const modbus_layout *layout, double value, uint16_t *words);
double modbus_unpack(const modbus_layout *layout, const uint16_t *words);

#endif
