/* An open-addressed hash table of names, and edit distance for suggestions. */
#include "support/names.h"

#include "vm/names.h"

#include <string.h>

enum { LONGEST_SUGGESTED = 64 };

typedef struct name_slot {
    const char *name;
    uint32_t number;
    uint32_t hash;
} name_slot;

bool names_equal(const char *first, const char *second) {
    return vm_compare_names(first, second, SIZE_MAX) == 0;
}

static uint32_t hash_of(const char *name) {
    uint32_t hash = 2166136261U; /* FNV-1a */
    for (; *name != '\0'; name++) {
        hash = (hash ^ vm_fold(*name)) * 16777619U;
    }
    return hash ^ hash >> 15;
}

/* The name's slot, or the empty one where it belongs. */
static name_slot *slot_of(const name_table *table, const char *name, uint32_t hash) {
    for (uint32_t at = hash;; at++) {
        name_slot *const slot = &table->slots[at & (table->capacity - 1)];
        if (slot->name == NULL) {
            return slot;
        }
        if (slot->hash == hash &&
            (table->exact ? strcmp(slot->name, name) == 0 : names_equal(slot->name, name))) {
            return slot;
        }
    }
}

uint32_t names_find(const name_table *table, const char *name) {
    if (table->count == 0) {
        return NAME_UNKNOWN;
    }
    const name_slot *const slot = slot_of(table, name, hash_of(name));
    return slot->name != NULL ? slot->number : NAME_UNKNOWN;
}

static void grow(arena *memory, name_table *table) {
    const name_table old = *table;
    const uint32_t capacity = old.capacity == 0 ? 32 : old.capacity * 2;
    table->slots = ARENA_NEW(memory, name_slot, capacity);
    table->capacity = capacity;
    for (uint32_t i = 0; i < old.capacity; i++) {
        if (old.slots[i].name != NULL) {
            *slot_of(table, old.slots[i].name, old.slots[i].hash) = old.slots[i];
        }
    }
}

void names_set(arena *memory, name_table *table, const char *name, uint32_t number) {
    if (table->count >= table->capacity / 2) {
        grow(memory, table);
    }
    const uint32_t hash = hash_of(name);
    name_slot *const slot = slot_of(table, name, hash);
    table->count += slot->name == NULL ? 1 : 0;
    *slot = (name_slot){name, number, hash};
}

const char *next_spelling(arena *memory, const char **at) {
    const char *const start = *at;
    const size_t length = strcspn(start, "|");
    *at += length + (start[length] == '|' ? 1 : 0);
    return length > 0 ? arena_copy(memory, start, length) : NULL;
}

static uint32_t least(uint32_t first, uint32_t second) {
    return first < second ? first : second;
}

/* Insertions, deletions, changes and swaps of neighbours each count one. It gives up, with some
 * greater number, once the distance must pass `allowed`. */
static uint32_t edit_distance(const char *from, uint32_t from_length, const char *to,
                              uint32_t to_length, uint32_t allowed) {
    uint32_t rows[3][LONGEST_SUGGESTED + 1] = {{0}};
    for (uint32_t i = 0; i <= from_length; i++) {
        uint32_t *const row = rows[i % 3];
        const uint32_t *const above = rows[(i + 2) % 3];
        uint32_t nearest = row[0] = i;
        for (uint32_t j = 1; j <= to_length; j++) {
            if (i == 0) {
                row[j] = j;
                continue;
            }
            const uint32_t change = vm_fold(from[i - 1]) == vm_fold(to[j - 1]) ? 0 : 1;
            row[j] = least(least(above[j], row[j - 1]) + 1, above[j - 1] + change);
            if (i > 1 && j > 1 && vm_fold(from[i - 1]) == vm_fold(to[j - 2]) &&
                vm_fold(from[i - 2]) == vm_fold(to[j - 1])) {
                row[j] = least(row[j], rows[(i + 1) % 3][j - 2] + 1);
            }
            nearest = least(nearest, row[j]);
        }
        if (nearest > allowed) {
            return nearest;
        }
    }
    return rows[from_length % 3][to_length];
}

void suggestion_offer(suggestion *hint, const char *candidate) {
    const size_t wanted = strlen(hint->wanted);
    const size_t offered = strlen(candidate);
    const size_t allowed = hint->nearest != NULL ? hint->distance : (wanted + 2) / 3;
    if (wanted < 2 || wanted > LONGEST_SUGGESTED || offered > LONGEST_SUGGESTED ||
        offered > wanted + allowed || wanted > offered + allowed) {
        return;
    }
    const uint32_t distance = edit_distance(hint->wanted, (uint32_t)wanted, candidate,
                                            (uint32_t)offered, (uint32_t)allowed);
    if (distance > allowed) {
        return;
    }
    /* Ties go by spelling, so that the hint does not depend on the order of offers. */
    if (hint->nearest == NULL || distance < hint->distance ||
        (distance == hint->distance && strcmp(candidate, hint->nearest) < 0)) {
        hint->nearest = candidate;
        hint->distance = distance;
    }
}

void suggestion_offer_table(suggestion *hint, const name_table *table) {
    for (uint32_t i = 0; i < table->capacity; i++) {
        if (table->slots[i].name != NULL) {
            suggestion_offer(hint, table->slots[i].name);
        }
    }
}

const char *suggestion_text(arena *memory, const suggestion *hint) {
    return hint->nearest != NULL ? arena_format(memory, "; did you mean '%s'?", hint->nearest) : "";
}

const char *suggestion_among(const diagnostics *log, const char *wanted, const name_table *table) {
    suggestion hint = {.wanted = wanted};
    if (shows_next_error(log)) {
        suggestion_offer_table(&hint, table);
    }
    return suggestion_text(log->memory, &hint);
}
