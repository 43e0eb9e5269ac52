/* Snapshots: the state block, behind a header that says where it fits. */
#include "loader/format.h"
#include "vm/machine.h"

#include <string.h>

#define SNAPSHOT_MAGIC \
    "\x89"             \
    "DTN"

/* It begins as an image's does, so that one checksum serves both. */
typedef struct snapshot_header {
    char magic[4];
    uint32_t build;
    uint32_t image;
    uint32_t checksum;
} snapshot_header;

/* The release, and what a compiler is free to choose in laying the block out. */
static uint32_t this_build(void) {
    return image_crc32(DETENT_VERSION, sizeof DETENT_VERSION) ^
           (uint32_t)(sizeof(detent_type) << 8 | _Alignof(int64_t));
}

size_t detent_snapshot_size(const detent_image *image) {
    return image != NULL ? sizeof(snapshot_header) + image->layout.size : 0;
}

detent_status detent_take_snapshot(const detent_controller *controller, void *bytes,
                                   size_t capacity) {
    if (controller == NULL || bytes == NULL || controller->task != NULL) {
        return DETENT_BAD_ARGUMENT;
    }
    const detent_image *const image = controller->image;
    if (capacity < detent_snapshot_size(image)) {
        return DETENT_NO_MEMORY;
    }
    memcpy((uint8_t *)bytes + sizeof(snapshot_header), controller->core, image->layout.size);
    snapshot_header header = {.build = this_build(),
                              .image = image->checksum,
                              .checksum = image_checksum(bytes, detent_snapshot_size(image))};
    memcpy(header.magic, SNAPSHOT_MAGIC, sizeof header.magic);
    memcpy(bytes, &header, sizeof header);
    return DETENT_OK;
}

static const char *find_misfit(const detent_image *image, const void *bytes, size_t size) {
    snapshot_header found;
    if (size < sizeof found) {
        return "it is truncated";
    }
    memcpy(&found, bytes, sizeof found);
    if (memcmp(found.magic, SNAPSHOT_MAGIC, sizeof found.magic) != 0) {
        return "it is not a snapshot";
    }
    if (found.build != this_build()) {
        return "it is from another release or kind of processor";
    }
    if (found.image != image->checksum) {
        return "it is of another image";
    }
    if (size < detent_snapshot_size(image)) {
        return "it is truncated";
    }
    return size == detent_snapshot_size(image) && found.checksum == image_checksum(bytes, size)
               ? NULL
               : "it is damaged";
}

detent_status detent_load_snapshot(detent_controller *controller, const void *bytes, size_t size,
                                   const char **reason) {
    if (controller == NULL || (bytes == NULL && size > 0) || controller->task != NULL) {
        return DETENT_BAD_ARGUMENT;
    }
    const char *const misfit = find_misfit(controller->image, bytes, size);
    if (reason != NULL) {
        *reason = misfit;
    }
    if (misfit != NULL) {
        return DETENT_BAD_STATE;
    }
    memcpy(controller->core, (const uint8_t *)bytes + sizeof(snapshot_header),
           controller->image->layout.size);
    return DETENT_OK;
}
