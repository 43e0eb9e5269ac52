/* Look-ups in an open image. */
#include "vm/image.h"

#include "vm/names.h"

/* How many of the rows, each `stride` words long, have a key below `bound`. */
static uint32_t count_below(const uint32_t *first_key, size_t stride, uint32_t rows,
                            uint32_t bound) {
    uint32_t low = 0;
    while (low < rows) {
        const uint32_t middle = low + (rows - low) / 2;
        if (first_key[middle * stride] < bound) {
            low = middle + 1;
        } else {
            rows = middle;
        }
    }
    return low;
}

#define COUNT_BELOW(rows, count, key, bound) \
    count_below(&(rows)->key, sizeof(*(rows)) / sizeof(uint32_t), (count), (bound))

bool image_store_fits(store_type type, char kind) {
    static const char kinds[][2] = {
        [STORE_BYTES] = {KIND_BYTES, KIND_BYTES},       [STORE_HALVES] = {KIND_HALVES, KIND_HALVES},
        [STORE_INTEGERS] = {KIND_INTEGERS, KIND_CELLS}, [STORE_REALS] = {KIND_REALS, KIND_CELLS},
        [STORE_TEXTS] = {KIND_TEXT, KIND_TEXT_OUT},     [STORE_CONSTANT] = {KIND_TEXT, KIND_TEXT}};
    return kinds[type][0] == kind || kinds[type][1] == kind;
}

image_place image_place_of(const detent_image *image, uint32_t pc) {
    image_place place = {0};
    if (pc < image->counts[SECTION_CODE]) {
        const uint32_t routines = image->counts[SECTION_ROUTINES];
        const uint32_t lines = COUNT_BELOW(image->lines, image->counts[SECTION_LINES], pc, pc + 1);
        place.routine =
            &image->routines[COUNT_BELOW(image->routines, routines, first_pc, pc + 1) - 1];
        if (lines > 0) {
            place.step = image->lines[lines - 1].step;
            place.line = image->lines[lines - 1].line;
        }
    }
    return place;
}

const image_routine *image_find_routine(const detent_image *image, uint32_t number) {
    const uint32_t count = image->counts[SECTION_ROUTINES];
    const uint32_t at = COUNT_BELOW(image->routines, count, number, number);
    return at < count && image->routines[at].number == number ? &image->routines[at] : NULL;
}

uint32_t image_find_entry(const detent_image *image, const image_routine *routine, uint32_t step) {
    const bool last = routine + 1 == image->routines + image->counts[SECTION_ROUTINES];
    const uint32_t count =
        (last ? image->counts[SECTION_ENTRIES] : routine[1].first_entry) - routine->first_entry;
    const image_entry *const entries = &image->entries[routine->first_entry];
    const uint32_t at = COUNT_BELOW(entries, count, step, step);
    return at < count ? entries[at].pc : VM_NONE;
}

uint32_t image_recovery_of(const detent_image *image, uint32_t pc) {
    const uint32_t count = image->counts[SECTION_RECOVERIES];
    const uint32_t at = COUNT_BELOW(image->recoveries, count, pc, pc);
    return at < count && image->recoveries[at].pc == pc ? image->recoveries[at].target : VM_NONE;
}

const char *detent_port_name(const detent_image *image, uint32_t port) {
    return image != NULL && port < image->counts[SECTION_PORTS] ? image->names + image->ports[port]
                                                                : NULL;
}

detent_status detent_find_port(const detent_image *image, const char *name, uint32_t *port) {
    if (image == NULL || name == NULL || port == NULL) {
        return DETENT_BAD_ARGUMENT;
    }
    for (uint32_t i = 0; i < image->counts[SECTION_PORTS]; i++) {
        if (vm_compare_names(detent_port_name(image, i), name, SIZE_MAX) == 0) {
            *port = i;
            return DETENT_OK;
        }
    }
    return DETENT_UNKNOWN_NAME;
}
