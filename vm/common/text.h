/* Looking at text where it lies: comparing it, searching it and taking parts of it. */
#ifndef VM_COMMON_TEXT_H
#define VM_COMMON_TEXT_H

#include "vm/machine.h"

#include <string.h>

static inline bool text_equals(vm_text first, vm_text second) {
    return first.length == second.length && memcmp(first.bytes, second.bytes, first.length) == 0;
}

/* Up to `count` bytes from offset `from`, as far as the text has them. */
static inline vm_text text_slice(vm_text text, uint32_t from, uint32_t count) {
    const uint32_t start = from < text.length ? from : text.length;
    const uint32_t left = text.length - start;
    return (vm_text){text.bytes + start, count < left ? count : left};
}

/* The offset of the first such byte, or the length. */
static inline uint32_t text_find(vm_text text, uint8_t byte) {
    const char *const found = memchr(text.bytes, byte, text.length);
    return found != NULL ? (uint32_t)(found - text.bytes) : text.length;
}

/* The offset of the first byte from `at` on that is not a space, or the length. */
static inline uint32_t text_skip_spaces(vm_text text, uint32_t at) {
    while (at < text.length && text.bytes[at] == ' ') {
        at++;
    }
    return at;
}

static inline bool text_is_blank(char character) {
    return character == ' ' || character == '\t' || character == '\r' || character == '\n';
}

/* Without the blanks and line ends around it. */
static inline vm_text text_trim(vm_text text) {
    while (text.length > 0 && text_is_blank(text.bytes[text.length - 1])) {
        text.length--;
    }
    while (text.length > 0 && text_is_blank(text.bytes[0])) {
        text = (vm_text){text.bytes + 1, text.length - 1};
    }
    return text;
}

#endif
