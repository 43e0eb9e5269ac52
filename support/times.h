/* Choosing between two times. */
#ifndef SUPPORT_TIMES_H
#define SUPPORT_TIMES_H

#include "detent/detent.h"

static inline detent_time earlier(detent_time first, detent_time second) {
    return first < second ? first : second;
}

static inline detent_time later(detent_time first, detent_time second) {
    return first > second ? first : second;
}

#endif
