/* A port's buffer, kept in a string's store: the image sets its size, a program that needs none
 * pays nothing, and its contents can always be read as one run of bytes, oldest first. */
#ifndef VM_COMMON_BYTE_QUEUE_H
#define VM_COMMON_BYTE_QUEUE_H

#include "vm/common/text.h"

/* Valid until the queue next changes. */
static inline vm_text byte_queue_contents(const vm *machine, uint32_t store) {
    return vm_read_text(machine, store, 0);
}

static inline uint32_t byte_queue_room(const vm *machine, uint32_t store) {
    return machine->image->stores[store].width - byte_queue_contents(machine, store).length;
}

/* What does not fit is lost. Returns whether all of it fitted. */
static inline bool byte_queue_add(vm *machine, uint32_t store, vm_text bytes) {
    return vm_append_text(machine, store, 0, bytes);
}

/* Removes the oldest bytes, or all if there are no more than that. */
static inline void byte_queue_drop(vm *machine, uint32_t store, uint32_t count) {
    const vm_text held = byte_queue_contents(machine, store);
    vm_write_text(machine, store, 0, 0, text_slice(held, count, held.length));
}

#endif
