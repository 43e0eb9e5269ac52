/* Reads a server's map, and serves Modbus functions 1 to 6, 15 and 16 from it. libmodbus's own
 * server is not used: it sleeps on an unknown function, and cannot refuse a write. */
#include "io_bridge/real/modbus_map.h"

#include "io_bridge/host/bindings.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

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
        !bindings_find_tag(site, given.tag->text, given.tag->place, false, &mapped->tag, &info)) {
        return;
    }
    mapped->scale = bindings_scale(log, entry, mapped->scale);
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
    return start_of(mapped) + modbus_width(&mapped->layout);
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
    modbus_pack(&mapped->layout, raw < 0 ? raw + wrap_of(mapped) : raw, words);
}

/* Returns false if the tag cannot hold it. */
static bool value_of(const mapped_tag *mapped, const uint16_t *words, detent_value *value) {
    double number = modbus_unpack(&mapped->layout, words) * mapped->scale + mapped->offset;
    number -= number >= wrap_of(mapped) / 2 ? wrap_of(mapped) : 0;
    if (mapped->tag_type == DETENT_FLOAT) {
        const bool fits = fabs(number) <= (double)FLT_MAX;
        *value = (detent_value){.type = DETENT_FLOAT, .real = fits ? (float)number : 0};
        return fits;
    }
    const modbus_layout range = {.type = mapped->tag_type == DETENT_INT16 ? TYPE_I16 : TYPE_I32};
    const bool fits = modbus_fits(&range, number);
    *value = (detent_value){.type = DETENT_INT32, .integer = fits ? (int32_t)lround(number) : 0};
    return fits;
}

/* ---- Requests ---- */

typedef enum exception { SERVED, ILLEGAL_FUNCTION, ILLEGAL_ADDRESS, ILLEGAL_VALUE } exception;
typedef enum shape { SHAPE_NONE, SHAPE_READ, SHAPE_WRITE_ONE, SHAPE_WRITE_MANY } shape;

/* The function, an address, and a count or a value. */
enum { HEAD = 5, COIL_ON = 0xFF00 };

typedef struct function {
    shape shape;
    modbus_table table;
    uint32_t most;
} function;

static function function_of(uint8_t code) {
    static const function functions[] = {
        [1] = {SHAPE_READ, TABLE_COIL, MOST_READ_BITS},
        [2] = {SHAPE_READ, TABLE_DISCRETE, MOST_READ_BITS},
        [3] = {SHAPE_READ, TABLE_HOLDING, MOST_READ_WORDS},
        [4] = {SHAPE_READ, TABLE_INPUT, MOST_READ_WORDS},
        [5] = {SHAPE_WRITE_ONE, TABLE_COIL, 1},
        [6] = {SHAPE_WRITE_ONE, TABLE_HOLDING, 1},
        [15] = {SHAPE_WRITE_MANY, TABLE_COIL, MOST_WRITTEN_BITS},
        [16] = {SHAPE_WRITE_MANY, TABLE_HOLDING, MOST_WRITTEN_WORDS},
    };
    return functions[code < COUNT_OF(functions) ? code : 0];
}

size_t modbus_request_length(const uint8_t *request, size_t count) {
    const shape kind = function_of(request[0]).shape;
    if (kind == SHAPE_WRITE_MANY) {
        return HEAD + 1 + (count > HEAD ? (size_t)request[HEAD] : 0);
    }
    return kind == SHAPE_NONE ? 0 : HEAD;
}

typedef struct span {
    const mapped_tag *first;
    const mapped_tag *last;
    uint32_t start;
    uint32_t count;
    uint32_t size; /* of its values on the wire */
    bool bits;
} span;

/* Addresses between mapped ones read as 0. */
static size_t read_span(const detent_controller *controller, const span *asked, uint8_t *reply) {
    uint8_t *const data = memset(reply + 2, 0, asked->size);
    for (const mapped_tag *mapped = asked->first; mapped <= asked->last; mapped++) {
        uint16_t words[2] = {0};
        read_tag(controller, mapped, words);
        for (uint32_t i = 0; i < modbus_width(&mapped->layout); i++) {
            const size_t at = start_of(mapped) + i - asked->start;
            if (at < asked->count && asked->bits) {
                data[at / 8] |= (uint8_t)(words[i] << at % 8);
            } else if (at < asked->count) {
                data[2 * at] = (uint8_t)(words[i] >> 8);
                data[2 * at + 1] = (uint8_t)words[i];
            }
        }
    }
    reply[1] = (uint8_t)asked->size;
    return 2 + asked->size;
}

static bool take_value(const span *asked, const mapped_tag *mapped, const uint8_t *data,
                       detent_value *value) {
    const size_t at = start_of(mapped) - asked->start;
    uint16_t words[2] = {0};
    for (uint32_t i = 0; i < modbus_width(&mapped->layout); i++) {
        words[i] = (uint16_t)(asked->bits ? (uint32_t)data[at / 8] >> at % 8 & 1
                                          : modbus_word(data + 2 * (at + i)));
    }
    return value_of(mapped, words, value);
}

/* Nothing is written unless every address is part of a whole, writable value that fits its tag. */
static exception write_span(detent_controller *controller, const span *asked, const uint8_t *data) {
    uint32_t position = asked->start;
    for (const mapped_tag *mapped = asked->first; mapped <= asked->last; mapped++) {
        if (!mapped->writable || start_of(mapped) != position ||
            end_of(mapped) > asked->start + asked->count) {
            return ILLEGAL_ADDRESS;
        }
        position = end_of(mapped);
    }
    for (uint32_t round = 0; round < 2; round++) {
        for (const mapped_tag *mapped = asked->first; mapped <= asked->last; mapped++) {
            detent_value value;
            if (!take_value(asked, mapped, data, &value) ||
                (round == 1 && detent_write(controller, mapped->tag, &value) != DETENT_OK)) {
                return ILLEGAL_VALUE;
            }
        }
    }
    return SERVED;
}

static exception survey(const modbus_map *map, const uint8_t *request, size_t length, span *asked) {
    const function called = function_of(request[0]);
    if (called.shape == SHAPE_NONE || length != modbus_request_length(request, length)) {
        return called.shape == SHAPE_NONE ? ILLEGAL_FUNCTION : ILLEGAL_VALUE;
    }
    const uint32_t operand = modbus_word(request + 3);
    asked->bits = modbus_holds_bits(called.table);
    asked->start = modbus_position(
        &(modbus_layout){.table = called.table, .address = modbus_word(request + 1)});
    asked->count = called.shape == SHAPE_WRITE_ONE ? 1 : operand;
    asked->size = asked->bits ? (asked->count + 7) / 8 : 2 * asked->count;
    if (asked->count == 0 || asked->count > called.most ||
        (called.shape == SHAPE_WRITE_MANY && request[HEAD] != asked->size) ||
        (called.shape == SHAPE_WRITE_ONE && asked->bits && operand != 0 && operand != COIL_ON)) {
        return ILLEGAL_VALUE;
    }
    asked->first = find(map, asked->start);
    asked->last = find(map, asked->start + asked->count - 1);
    return asked->first != NULL && asked->last != NULL ? SERVED : ILLEGAL_ADDRESS;
}

size_t modbus_map_answer(const modbus_map *map, detent_controller *controller,
                         const uint8_t *request, size_t length, uint8_t *reply) {
    const shape kind = function_of(request[0]).shape;
    span asked;
    exception outcome = survey(map, request, length, &asked);
    reply[0] = request[0];
    if (outcome == SERVED && kind == SHAPE_READ) {
        return read_span(controller, &asked, reply);
    }
    if (outcome == SERVED) {
        outcome =
            write_span(controller, &asked, request + (kind == SHAPE_WRITE_ONE ? 3 : HEAD + 1));
    }
    if (outcome == SERVED) {
        memcpy(reply, request, HEAD);
        return HEAD;
    }
    reply[0] |= 0x80;
    reply[1] = (uint8_t)outcome;
    return 2;
}
