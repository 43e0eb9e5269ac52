/* Reads a server's map, and serves Modbus functions 1 to 6, 15 and 16 from it. libmodbus's own
 * server is not used: it sleeps on an unknown function, and cannot refuse a write. */
#include "io_bridge/real/modbus_map.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* ---- The map ---- */

typedef struct map_entry {
    const json_value *tag;
    mapped_tag mapped;
} map_entry;

static const setting entry_keys[] = {
    STRING("tag", map_entry, tag, true),
    CHOICE("type", map_entry, mapped.layout.type, modbus_types),
    CHOICE("order", map_entry, mapped.layout.order, modbus_orders),
    NUMBER("scale", map_entry, mapped.scale, 1, -LARGEST, LARGEST),
    NUMBER("offset", map_entry, mapped.offset, 0, -LARGEST, LARGEST),
    FLAG("write", map_entry, mapped.writable),
    {0},
};

static void read_entry(const plant_site *site, const json_value *entry, modbus_map *map) {
    diagnostics *const log = site->log;
    map_entry given = {.mapped.place = entry->key_place};
    mapped_tag *const mapped = &given.mapped;
    detent_tag_info info;
    if (!settings_expect(log, entry, JSON_OBJECT) ||
        !settings_read(log, entry, arena_format(log->memory, "'%s'", entry->key), entry_keys, NULL,
                       &given) ||
        !modbus_layout_read(log, entry, entry->key, entry->key_place, &mapped->layout) ||
        !site_find_tag(site, given.tag->text, given.tag->place, false, &mapped->tag, &info)) {
        return;
    }
    mapped->scale = site_scale(site, entry, mapped->scale);
    mapped->tag_type = info.type;
    if (info.type > DETENT_FLOAT) {
        report_error(log, given.tag->place, "'%s' holds text, and only numbers can be served",
                     given.tag->text);
    } else if (mapped->writable && (info.read_only || !modbus_is_writable(mapped->layout.table))) {
        report_error(log, settings_place(entry, "write"), "'%s' can only be read",
                     info.read_only ? given.tag->text : entry->key);
    }
    VECTOR_PUSH(site->lasting, *map, *mapped);
}

static uint32_t start_of(const mapped_tag *mapped) {
    return modbus_position(&mapped->layout);
}

static uint32_t end_of(const mapped_tag *mapped) {
    return start_of(mapped) + modbus_width(mapped->layout.type);
}

static int by_position(const void *first, const void *second) {
    return (int)start_of(first) - (int)start_of(second);
}

void modbus_map_read(const plant_site *site, const json_value *entries, modbus_map *map) {
    FOR_EACH (const json_value, entry, entries->members) {
        read_entry(site, entry, map);
    }
    if (map->count > 1) {
        qsort(map->items, map->count, sizeof map->items[0], by_position);
    }
    for (uint32_t i = 1; i < map->count; i++) {
        if (start_of(&map->items[i]) < end_of(&map->items[i - 1])) {
            report_error(site->log, map->items[i].place, "this overlaps the value on line %u",
                         map->items[i - 1].place.line);
        }
    }
}

/* The entry that covers a position, or NULL. */
static const mapped_tag *find(const modbus_map *map, uint32_t position) {
    uint32_t low = 0;
    for (uint32_t high = map->count; low < high;) {
        const uint32_t middle = (low + high) / 2;
        if (end_of(&map->items[middle]) <= position) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low < map->count && start_of(&map->items[low]) <= position ? &map->items[low] : NULL;
}

/* ---- Values ---- */

/* An unsigned type shows the bits of an integer of its own width. */
static double wrap_of(const mapped_tag *mapped) {
    const uint32_t type = mapped->layout.type;
    return mapped->scale != 1 || mapped->offset != 0              ? 0
           : type == TYPE_U16 && mapped->tag_type == DETENT_INT16 ? 0x1p16
           : type == TYPE_U32 && mapped->tag_type == DETENT_INT32 ? 0x1p32
                                                                  : 0;
}

static void read_tag(const detent_controller *controller, const mapped_tag *mapped,
                     uint16_t *words) {
    detent_value value = {0};
    detent_read(controller, mapped->tag, &value);
    const double number = value.type == DETENT_FLOAT ? (double)value.real : value.integer;
    const double raw = (number - mapped->offset) / mapped->scale;
    modbus_pack(mapped->layout.type, mapped->layout.order, raw < 0 ? raw + wrap_of(mapped) : raw,
                words);
}

/* Returns false if the tag cannot hold it. */
static bool value_of(const mapped_tag *mapped, const uint16_t *words, detent_value *value) {
    double number =
        modbus_unpack(mapped->layout.type, mapped->layout.order, words) * mapped->scale +
        mapped->offset;
    number -= number >= wrap_of(mapped) / 2 ? wrap_of(mapped) : 0;
    if (mapped->tag_type == DETENT_FLOAT) {
        const bool fits = fabs(number) <= (double)FLT_MAX;
        *value = (detent_value){.type = DETENT_FLOAT, .real = fits ? (float)number : 0};
        return fits;
    }
    const bool fits = modbus_fits(mapped->tag_type == DETENT_INT16 ? TYPE_I16 : TYPE_I32, number);
    *value = (detent_value){.type = DETENT_INT32, .integer = fits ? (int32_t)lround(number) : 0};
    return fits;
}

/* ---- Requests ---- */

typedef struct span {
    const mapped_tag *first;
    const mapped_tag *last;
    uint32_t start;
    uint32_t count;
} span;

/* Addresses between mapped ones read as 0. */
static void read_span(const detent_controller *controller, const span *asked, uint8_t *reply) {
    for (const mapped_tag *mapped = asked->first; mapped <= asked->last; mapped++) {
        uint16_t words[2] = {0};
        read_tag(controller, mapped, words);
        for (uint32_t i = 0; i < modbus_width(mapped->layout.type); i++) {
            const uint32_t at = start_of(mapped) + i - asked->start;
            if (at < asked->count) {
                modbus_put_read_item(reply, at, words[i]);
            }
        }
    }
}

static bool take_value(const span *asked, const mapped_tag *mapped, const uint8_t *request,
                       detent_value *value) {
    uint16_t words[2] = {0};
    for (uint32_t i = 0; i < modbus_width(mapped->layout.type); i++) {
        words[i] = modbus_written_item(request, start_of(mapped) + i - asked->start);
    }
    return value_of(mapped, words, value);
}

/* Nothing is written unless every address is part of a whole, writable value that fits its tag. */
static modbus_exception write_span(detent_controller *controller, const span *asked,
                                   const uint8_t *request) {
    uint32_t position = asked->start;
    for (const mapped_tag *mapped = asked->first; mapped <= asked->last; mapped++) {
        if (!mapped->writable || start_of(mapped) != position ||
            end_of(mapped) > asked->start + asked->count) {
            return MODBUS_ILLEGAL_ADDRESS;
        }
        position = end_of(mapped);
    }
    for (uint32_t round = 0; round < 2; round++) {
        for (const mapped_tag *mapped = asked->first; mapped <= asked->last; mapped++) {
            detent_value value;
            if (!take_value(asked, mapped, request, &value) ||
                (round == 1 && detent_write(controller, mapped->tag, &value) != DETENT_OK)) {
                return MODBUS_ILLEGAL_VALUE;
            }
        }
    }
    return MODBUS_SERVED;
}

static modbus_exception survey(const modbus_map *map, const uint8_t *request, size_t length,
                               span *asked) {
    modbus_span items;
    const modbus_exception outcome = modbus_decode_request(request, length, &items);
    if (outcome != MODBUS_SERVED) {
        return outcome;
    }
    asked->start = modbus_position(
        &(modbus_layout){.table = modbus_function_of(items.code).table, .address = items.address});
    asked->count = items.count;
    asked->first = find(map, asked->start);
    asked->last = find(map, asked->start + asked->count - 1);
    return asked->first != NULL && asked->last != NULL ? MODBUS_SERVED : MODBUS_ILLEGAL_ADDRESS;
}

size_t modbus_map_answer(const modbus_map *map, detent_controller *controller,
                         const uint8_t *request, size_t length, uint8_t *reply) {
    const bool writes = modbus_function_of(request[0]).writes;
    span asked = {0};
    modbus_exception outcome = survey(map, request, length, &asked);
    if (outcome == MODBUS_SERVED && writes) {
        outcome = write_span(controller, &asked, request);
    }
    const size_t size = modbus_encode_reply(request, outcome, reply);
    if (outcome == MODBUS_SERVED && !writes) {
        read_span(controller, &asked, reply);
    }
    return size;
}
