/* The words for each status. */
#include "detent/detent.h"

const char *detent_status_message(detent_status status) {
    static const char *const messages[] = {
        [DETENT_OK] = "no error",
        [DETENT_BAD_ARGUMENT] = "bad argument",
        [DETENT_NO_MEMORY] = "not enough memory",
        [DETENT_BAD_IMAGE] = "the image was refused",
        [DETENT_BAD_SOURCE] = "the source has errors",
        [DETENT_UNKNOWN_NAME] = "unknown name",
        [DETENT_BAD_INDEX] = "bad index",
        [DETENT_WRONG_TYPE] = "wrong type of value",
        [DETENT_OUT_OF_RANGE] = "the value is out of range",
        [DETENT_READ_ONLY] = "the tag is read-only",
        [DETENT_TOO_MANY_FORCES] = "too many variables are forced",
        [DETENT_REFUSED] = "refused",
        [DETENT_BAD_STATE] = "the saved state was refused",
    };
    return (size_t)status < sizeof messages / sizeof messages[0] ? messages[status]
                                                                 : "unknown status";
}
