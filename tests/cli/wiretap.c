/* Linked into a copy of the `detent` program to show each delivery to a port on standard error, as
 * "delivered TIME HEX". A program cannot tell how its input was cut up; this can. */
#include "detent/detent.h"

#include <stdio.h>

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
detent_status __real_detent_deliver(detent_controller *controller, uint32_t port, const void *bytes,
                                    size_t count);
detent_status __wrap_detent_deliver(detent_controller *controller, uint32_t port, const void *bytes,
                                    size_t count);

detent_status __wrap_detent_deliver(detent_controller *controller, uint32_t port, const void *bytes,
                                    size_t count) {
    fprintf(stderr, "delivered %lld ", (long long)detent_now(controller));
    for (size_t i = 0; i < count; i++) {
        fprintf(stderr, "%02x", ((const uint8_t *)bytes)[i]);
    }
    fputc('\n', stderr);
    return __real_detent_deliver(controller, port, bytes, count);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
