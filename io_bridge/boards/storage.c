/* A slot is a header and then saved state. The header's layout is frozen: the state has the
 * version. */
#include "io_bridge/boards/storage.h"

#include <string.h>

typedef struct slot_header {
    uint32_t hash;     /* of all that follows it */
    uint32_t sequence; /* one more than the other slot's was; it wraps */
    uint32_t size;     /* of the state */
} slot_header;

_Static_assert(sizeof(slot_header) == STORAGE_OVERHEAD, "the header has no padding");

enum { NO_SLOT = 2 };

/* FNV-1a. The state's own checksum would also pass an old state under a new header. */
static uint32_t hash_of(const uint8_t *slot, uint32_t size) {
    uint32_t hash = 2166136261U;
    for (size_t i = offsetof(slot_header, sequence); i < sizeof(slot_header) + size; i++) {
        hash = (hash ^ slot[i]) * 16777619U;
    }
    return hash;
}

static bool is_whole(const storage *medium, uint32_t slot, slot_header *header) {
    if (medium->slot_size < sizeof *header) {
        return false;
    }
    memcpy(header, medium->slots[slot], sizeof *header);
    return header->size <= medium->slot_size - sizeof *header &&
           header->hash == hash_of(medium->slots[slot], header->size);
}

/* Or NO_SLOT, with a header of zeros. */
static uint32_t find_newer(const storage *medium, slot_header *newer) {
    uint32_t found = NO_SLOT;
    *newer = (slot_header){0};
    for (uint32_t slot = 0; slot < NO_SLOT; slot++) {
        slot_header header;
        if (is_whole(medium, slot, &header) &&
            (found == NO_SLOT || header.sequence == newer->sequence + 1)) {
            found = slot;
            *newer = header;
        }
    }
    return found;
}

detent_status storage_save(const storage *medium, const detent_controller *controller) {
    slot_header header;
    if (medium->slot_size < sizeof header) {
        return DETENT_NO_MEMORY;
    }
    const uint32_t slot = find_newer(medium, &header) == 0 ? 1 : 0;
    uint8_t *const draft = medium->write != NULL ? medium->draft : medium->slots[slot];
    size_t size = 0;
    const detent_status status =
        detent_save(controller, draft + sizeof header, medium->slot_size - sizeof header, &size);
    if (status != DETENT_OK) {
        return status;
    }
    header.sequence++;
    header.size = (uint32_t)size;
    memcpy(draft, &header, sizeof header);
    header.hash = hash_of(draft, header.size);
    memcpy(draft, &header, sizeof header);
    if (medium->write != NULL) {
        medium->write(medium->context, slot, draft, sizeof header + size);
    }
    slot_header written;
    return is_whole(medium, slot, &written) && written.sequence == header.sequence
               ? DETENT_OK
               : DETENT_BAD_STATE;
}

const void *storage_latest(const storage *medium, size_t *size) {
    slot_header header;
    const uint32_t slot = find_newer(medium, &header);
    *size = header.size;
    return slot != NO_SLOT ? medium->slots[slot] + sizeof header : NULL;
}
