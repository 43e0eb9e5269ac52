/* A fixed table of when each event was last seen, in which the oldest give way. */
#include "cli/run/repeats.h"

#include <string.h>

enum { SLOT_COUNT = 8192, PROBES = 8 };

/* A loop around a wait of a minute is still polling; one around a soak is shown at each pass. */
static const detent_time step_window = 90 * DETENT_SECOND;
static const detent_time fault_window = 3600 * DETENT_SECOND;

typedef struct sighting {
    uint64_t key; /* 0 in an empty slot */
    detent_time time;
} sighting;

void repeats_open(arena *memory, repeats *self) {
    self->sightings = ARENA_NEW(memory, sighting, SLOT_COUNT);
}

/* FNV-1a, a word at a time. */
static uint64_t mix(uint64_t hash, uint32_t word) {
    return (hash ^ word) * 0x100000001B3U;
}

static uint64_t mix_text(uint64_t hash, const char *text, size_t length) {
    for (size_t i = 0; i < length; i++) {
        hash = mix(hash, (uint8_t)text[i]);
    }
    return mix(hash, 0);
}

/* The text of a step or fault may quote values that change, so it is no part of the key. */
static uint64_t key_of(const detent_event *event) {
    uint64_t hash = mix(0xCBF29CE484222325U, event->kind);
    hash = mix(mix(mix(hash, (uint32_t)event->code), event->step), event->line);
    hash = mix_text(hash, event->task, strlen(event->task));
    hash = mix_text(hash, event->routine, strlen(event->routine));
    if (event->kind == DETENT_EVENT_STATE) {
        hash = mix_text(hash, event->text, event->length);
    }
    return hash != 0 ? hash : 1;
}

static sighting *slot_for(const repeats *self, uint64_t key) {
    const uint64_t home = key ^ key >> 32;
    sighting *oldest = &self->sightings[home % SLOT_COUNT];
    for (uint64_t probe = 0; probe < PROBES; probe++) {
        sighting *const slot = &self->sightings[(home + probe) % SLOT_COUNT];
        if (slot->key == key || slot->key == 0) {
            return slot;
        }
        oldest = slot->time < oldest->time ? slot : oldest;
    }
    return oldest;
}

bool repeats_note(repeats *self, const detent_event *event) {
    const uint64_t key = key_of(event);
    sighting *const slot = slot_for(self, key);
    const detent_time window = event->kind == DETENT_EVENT_FAULT ? fault_window : step_window;
    const bool repeated = slot->key == key && event->time - slot->time <= window;
    *slot = (sighting){key, event->time};
    return repeated;
}
