/* The rule for comparing names: letter case does not matter, and `_` is the same as a space. */
#ifndef VM_NAMES_H
#define VM_NAMES_H

#include <stddef.h>
#include <stdint.h>

static inline uint8_t vm_fold(char character) {
    if (character >= 'a' && character <= 'z') {
        return (uint8_t)(character - 'a' + 'A');
    }
    return character == ' ' ? (uint8_t)'_' : (uint8_t)character;
}

/* Orders `name` against `other`, which ends after `length` bytes or at its terminator. */
static inline int32_t vm_compare_names(const char *name, const char *other, size_t length) {
    for (size_t i = 0;; i++) {
        const int32_t left = vm_fold(name[i]);
        const int32_t right = i < length ? vm_fold(other[i]) : 0;
        if (left != right || left == 0) {
            return left - right;
        }
    }
}

#endif
