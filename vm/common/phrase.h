/* Text that is put together in the caller's memory. What does not fit is dropped. */
#ifndef VM_COMMON_PHRASE_H
#define VM_COMMON_PHRASE_H

#include "vm/common/decimal.h"
#include "vm/machine.h"

typedef struct phrase {
    char *bytes;
    uint32_t room;
    uint32_t length;
    bool overflowed;
} phrase;

/* An empty one, which lasts to the end of the enclosing block. */
#define PHRASE(size) ((phrase){.bytes = (char[size]){0}, .room = (size)})

/* `more` must not be part of the phrase itself. */
void phrase_add(phrase *text, vm_text more);
void phrase_add_words(phrase *text, const char *words);
void phrase_repeat(phrase *text, char character, uint32_t count);

/* With leading zeros up to `width` digits. The radix is from 2 to 16. */
void phrase_add_digits(phrase *text, uint32_t value, uint32_t radix, uint32_t width);
void phrase_add_integer(phrase *text, int32_t value);

/* These three do not round. The first has so many places after the point, and the second as many
 * as it needs; either has a digit before the point, and no point at the end. */
void phrase_add_fixed(phrase *text, const decimal *number, int32_t places);
void phrase_add_decimal(phrase *text, const decimal *number);

/* `mark` comes before the exponent, as "e" or "E+" do; a minus takes the place of its plus. The
 * exponent has at least `width` digits. */
void phrase_add_scientific(phrase *text, const decimal *number, const char *mark, uint32_t width);

static inline vm_text phrase_text(const phrase *text) {
    return (vm_text){text->bytes, text->length};
}

#endif
