/* Keeps saved state in two slots by turns, so that a power cut in mid-write loses only that save.
 */
#ifndef IO_BRIDGE_BOARDS_STORAGE_H
#define IO_BRIDGE_BOARDS_STORAGE_H

#include "detent/detent.h"

/* What a slot needs besides the bytes that detent_save writes. */
enum { STORAGE_OVERHEAD = 12 };

typedef struct storage {
    uint8_t *slots[2]; /* where each can be read */
    size_t slot_size;

    /* For flash and the like: replaces a slot's contents, erasing it first if need be. The bytes
     * are put together in `draft`, which is `slot_size` of RAM. Leave all three NULL if the slots
     * can be written as RAM is. */
    void (*write)(void *context, uint32_t slot, const void *bytes, size_t size);
    void *context;
    uint8_t *draft;
} storage;

/* Saves over the older slot, and reads it back. DETENT_NO_MEMORY means that the slots are too
 * small, and DETENT_BAD_STATE that the write did not hold. The newer slot is never touched. */
detent_status storage_save(const storage *medium, const detent_controller *controller);

/* The last state that was saved whole, for detent_restore; or NULL if there is none. */
const void *storage_latest(const storage *medium, size_t *size);

#endif
