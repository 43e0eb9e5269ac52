/* The verifier. Each function returns false with the refusal filled in. */
#ifndef LOADER_VERIFIER_H
#define LOADER_VERIFIER_H

#include "vm/family.h"

typedef struct verifier {
    detent_image *image;
    detent_refusal *refusal;
} verifier;

static inline bool refuse(const verifier *check, uint32_t index, const char *reason) {
    check->refusal->reason = reason;
    check->refusal->index = index;
    return false;
}

static inline uint32_t rows_of(const verifier *check, image_section section) {
    return check->image->counts[section];
}

static inline bool is_name(const verifier *check, uint32_t offset) {
    return offset < rows_of(check, SECTION_NAMES);
}

/* Whether `index` is something of that kind. The stores must have been verified. */
bool is_of_kind(const verifier *check, char kind, uint32_t index);

/* Everything but the code. The family and its services are known by now. */
bool verify_tables(const verifier *check);
bool verify_code(const verifier *check);

#endif
