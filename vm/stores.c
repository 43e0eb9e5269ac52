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

/* The string's length, which its bytes follow. */
static uint16_t *string_at(const vm *machine, const image_store *row, uint32_t element) {
    return (uint16_t *)(machine->stores + row->offset + (size_t)element * image_store_stride(row));
}

vm_text vm_read_text(const vm *machine, uint32_t store, uint32_t element) {
    const image_store *const row = &machine->image->stores[store];
    vm_text text;
    if (row->type == STORE_CONSTANT) {
        text.bytes = (const char *)image_initial_value(machine->image, row, &text.length);
    } else {
        /* An initial value may have any length in it. */
        const uint16_t *const string = string_at(machine, row, element);
        text = (vm_text){(const char *)(string + 1), *string < row->width ? *string : row->width};
    }
    return text;
}

bool vm_write_text(vm *machine, uint32_t store, uint32_t element, uint32_t from, vm_text text) {
    const image_store *const row = &machine->image->stores[store];
    uint16_t *const string = string_at(machine, row, element);
    const uint32_t kept = from < row->width ? from : row->width;
    const uint32_t room = row->width - kept;
    const uint32_t length = text.length < room ? text.length : room;
    if (length > 0) {
        memmove((char *)(string + 1) + kept, text.bytes, length);
    }
    *string = (uint16_t)(kept + length);
    return length == text.length;
}

vm_text vm_text_of(const char *terminated) {
    return (vm_text){terminated, (uint32_t)strlen(terminated)};
}

void vm_set_text(detent_value *value, const char *terminated) {
    value->text = terminated;
    value->length = (uint32_t)strlen(terminated);
}
