/* Tables and strings, which lie in the state behind the image's descriptors. */
#include "vm/internal.h"

#include <string.h>

void vm_reset_store(vm *machine, uint32_t store) {
    const image_store *const row = &machine->image->stores[store];
    if (row->type != STORE_CONSTANT) {
        uint32_t size = 0;
        const uint8_t *const initial = image_initial_value(machine->image, row, &size);
        memset(vm_table(machine, store), 0, (size_t)row->count * image_store_stride(row));
        memcpy(vm_table(machine, store), initial, size);
    }
}

bool vm_write_text(vm *machine, uint32_t store, uint32_t element, uint32_t from, vm_text text) {
    const image_store *const row = &machine->image->stores[store];
    uint16_t *const string = vm_string_at(machine, row, element);
    const uint32_t kept = from < row->width ? from : row->width;
    const uint32_t room = row->width - kept;
    const uint32_t length = text.length < room ? text.length : room;
    *string = (uint16_t)(kept + length);
    if (length > 0) {
        memmove((char *)(string + 1) + kept, text.bytes, length);
    }
    return length == text.length;
}

vm_text vm_text_of(const char *terminated) {
    return (vm_text){terminated, (uint32_t)strlen(terminated)};
}

void vm_set_text(detent_value *value, const char *terminated) {
    value->text = terminated;
    value->length = (uint32_t)strlen(terminated);
}
