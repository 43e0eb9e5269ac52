/* Reads Modbus addresses, and packs values into registers. */
#include "io_bridge/real/modbus_layout.h"

#include "support/literals.h"

#include <float.h>
#include <math.h>
#include <string.h>

const char *const modbus_tables[] = {"coil", "discrete", "holding", "input", NULL};
const char *const modbus_types[] = {"i16", "u16", "i32", "u32", "f32", "bool", NULL};
const char *const modbus_orders[] = {"abcd", "badc", "cdab", "dcba", NULL};

static const struct {
    double low;
    double high;
} ranges[] = {
    [TYPE_I16] = {INT16_MIN, INT16_MAX},
    [TYPE_U16] = {0, UINT16_MAX},
    [TYPE_I32] = {INT32_MIN, INT32_MAX},
    [TYPE_U32] = {0, UINT32_MAX},
    [TYPE_F32] = {-(double)FLT_MAX, (double)FLT_MAX},
    [TYPE_BOOL] = {0, 1},
};

static bool parse_address(arena *memory, const char *address, modbus_layout *layout) {
    const size_t length = strcspn(address, ":");
    const char *const table = arena_copy(memory, address, length);
    layout->table = 0;
    while (modbus_tables[layout->table] != NULL &&
           !names_equal(modbus_tables[layout->table], table)) {
        layout->table++;
    }
    int64_t number = 0;
    if (modbus_tables[layout->table] == NULL || address[length] != ':' ||
        !parse_integer(address + length + 1, &number) || number < 0 || number > UINT16_MAX) {
        return false;
    }
    layout->address = (uint32_t)number;
    return true;
}

bool modbus_layout_read(diagnostics *log, const json_value *entry, const char *address,
                        location place, modbus_layout *layout) {
    const uint32_t errors = log->errors;
    if (!parse_address(log->memory, address, layout)) {
        report_error(log, place,
                     "'%s' is no Modbus address: expected coil:N, discrete:N, input:N or "
                     "holding:N, with N from 0 to 65535",
                     address);
        return false;
    }
    if (modbus_holds_bits(layout->table)) {
        if (json_member(entry, "type") != NULL && layout->type != TYPE_BOOL) {
            report_error(log, settings_place(entry, "type"), "'%s' is one bit, so it cannot be %s",
                         address, modbus_types[layout->type]);
        }
        layout->type = TYPE_BOOL;
    }
    if (modbus_width(layout) == 1 && layout->order != ORDER_ABCD) {
        report_error(log, settings_place(entry, "order"),
                     "'order' is for the types i32, u32 and f32");
    }
    if (layout->address + modbus_width(layout) > UINT16_MAX + 1) {
        report_error(log, place, "a 32-bit value at '%s' would pass the end of its table", address);
    }
    return log->errors == errors;
}

bool modbus_fits(const modbus_layout *layout, double value) {
    const double rounded = round(value);
    return layout->type == TYPE_BOOL ||
           (rounded >= ranges[layout->type].low && rounded <= ranges[layout->type].high);
}

/* Each order is its own inverse. */
static uint32_t reorder(uint32_t bits, uint32_t order) {
    if (order == ORDER_BADC || order == ORDER_DCBA) {
        bits = (bits & 0x00FF00FFU) << 8 | (bits >> 8 & 0x00FF00FFU);
    }
    return order == ORDER_CDAB || order == ORDER_DCBA ? bits << 16 | bits >> 16 : bits;
}

void modbus_pack(const modbus_layout *layout, double value, uint16_t *words) {
    const double bounded =
        isnan(value) ? 0 : fmin(fmax(value, ranges[layout->type].low), ranges[layout->type].high);
    uint32_t bits = 0;
    if (layout->type == TYPE_F32) {
        const float real = (float)(isnan(value) ? value : bounded);
        memcpy(&bits, &real, sizeof bits);
    } else {
        bits = layout->type == TYPE_BOOL ? fabs(value) >= 0.5 : (uint32_t)llround(bounded);
    }
    if (modbus_width(layout) == 2) {
        bits = reorder(bits, layout->order);
        *words++ = (uint16_t)(bits >> 16);
    }
    *words = (uint16_t)bits;
}

double modbus_unpack(const modbus_layout *layout, const uint16_t *words) {
    const uint32_t bits = modbus_width(layout) == 2
                              ? reorder((uint32_t)words[0] << 16 | words[1], layout->order)
                              : words[0];
    if (layout->type == TYPE_F32) {
        float real = 0;
        memcpy(&real, &bits, sizeof real);
        return (double)real;
    }
    if (layout->type == TYPE_BOOL) {
        return bits != 0;
    }
    const double span = ranges[layout->type].high - ranges[layout->type].low + 1;
    return bits > ranges[layout->type].high ? bits - span : bits;
}
