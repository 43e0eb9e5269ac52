/* Waits on descriptors with uv_poll. A handle outlives its watch by a turn of the loop, so it lies
 * on the heap. */
#include "io_bridge/host/realtime_state.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

/* Catching up first means that a scan which is due waits for one callback at most. */
static void dispatch(uv_poll_t *handle, int status, int events) {
    (void)events;
    pacing_catch_up(handle->loop->data);
    if (!uv_is_closing((uv_handle_t *)handle)) {
        const watch *const self = handle->data;
        self->ready(self->context, status < 0);
    }
}

int watch_open(watch *self, realtime *host, int descriptor,
               void (*ready)(void *context, bool broken), void *context) {
    uv_poll_t *const handle = malloc(sizeof *handle);
    const int error = handle != NULL ? -uv_poll_init(&host->loop, handle, descriptor) : ENOMEM;
    if (error != 0) {
        free(handle);
        close(descriptor);
        return error;
    }
    fcntl(descriptor, F_SETFD, FD_CLOEXEC);
    *self = (watch){ready, context, descriptor, handle};
    handle->data = self;
    watch_writing(self, false);
    return 0;
}

void watch_writing(watch *self, bool wanted) {
    uv_poll_start(self->handle, UV_READABLE | (wanted ? UV_WRITABLE : 0), dispatch);
}

static void release(uv_handle_t *handle) {
    free(handle);
}

void watch_close(watch *self) {
    if (self->handle != NULL) {
        uv_close((uv_handle_t *)self->handle, release);
        close(self->descriptor);
        self->handle = NULL;
    }
}
