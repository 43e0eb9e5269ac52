/* Opens, runs and closes the loop and its attachments, and reassures systemd. */
#include "io_bridge/host/realtime_state.h"

#include "io_bridge/real/drivers.h"
#include "support/local_socket.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { CHORE_PERIOD_MS = 50 };

static const detent_time reassurance_period = 250 * MILLISECOND;

uv_loop_t *realtime_loop(realtime *self) {
    return &self->loop;
}

bool realtime_is_flowing(const realtime *self) {
    return self->flowing;
}

void realtime_wake(realtime *self) {
    uv_async_send(&self->woken);
}

void realtime_interrupt(realtime *self) {
    atomic_store(&self->interrupted, true);
    realtime_wake(self);
}

/* ---- Running ---- */

static void notify(const realtime *self, const char *message) {
    if (self->supervisor >= 0) {
        send(self->supervisor, message, strlen(message), MSG_DONTWAIT | MSG_NOSIGNAL);
    }
}

static void tend(realtime *self) {
    pacing_catch_up(self);
    const detent_time clock = system_monotonic();
    FOR_EACH (const attachment_pointer, part, self->plant->attached) {
        if ((*part)->kind->tend != NULL) {
            (*part)->kind->tend(*part, clock);
        }
    }
    if (clock >= self->reassure_at) {
        self->reassure_at = clock + reassurance_period;
        notify(self, "WATCHDOG=1");
    }
}

static void tend_when_woken(uv_async_t *handle) {
    tend(handle->loop->data);
}

static void tend_on_time(uv_timer_t *handle) {
    tend(handle->loop->data);
}

static void prepare(uv_prepare_t *handle) {
    realtime *const self = handle->loop->data;
    pacing_prepare(self);
    if (atomic_exchange(&self->interrupted, false) ||
        (self->flowing && detent_now(self->plant->controller) >= self->limit)) {
        uv_stop(&self->loop);
    }
}

void realtime_run(realtime *self, detent_time limit) {
    self->limit = limit;
    if (!self->begun) {
        self->begun = true;
        FOR_EACH (const attachment_pointer, part, self->plant->attached) {
            if ((*part)->kind->begin != NULL) {
                (*part)->kind->begin(*part);
            }
        }
        uv_timer_start(&self->chores, tend_on_time, 0, CHORE_PERIOD_MS);
        uv_prepare_start(&self->before_waiting, prepare);
        notify(self, "READY=1");
    }
    uv_run(&self->loop, UV_RUN_DEFAULT);
}

/* ---- Opening and closing ---- */

static void attach_extras(void *context) {
    detent_plant *const plant = context;
    if (plant->options.console) {
        stdio_attach_console(plant);
    }
    if (plant->options.control_socket != NULL) {
        control_attach(plant);
    }
}

static bool open_attachments(realtime *self) {
    FOR_EACH (const attachment_pointer, part, self->plant->attached) {
        (*part)->plant = self->plant;
        (*part)->host = self;
        if ((*part)->kind->open != NULL && !(*part)->kind->open(*part)) {
            (*part)->host = NULL;
            return false;
        }
    }
    return true;
}

static int open_handles(realtime *self) {
    uv_timer_init(&self->loop, &self->chores);
    uv_prepare_init(&self->loop, &self->before_waiting);
    const int error = -uv_async_init(&self->loop, &self->woken, tend_when_woken);
    if (error != 0 || !arena_run(&self->plant->memory, attach_extras, self->plant)) {
        return error != 0 ? error : ENOMEM;
    }
    return pacing_open(self);
}

bool realtime_open(detent_plant *plant) {
    realtime *const self = calloc(1, sizeof *self);
    int error = self != NULL ? -uv_loop_init(&self->loop) : ENOMEM;
    if (error != 0) {
        free(self);
    } else {
        const char *const supervisor = plant->options.notify_socket;
        self->plant = plant;
        self->loop.data = self;
        self->supervisor = supervisor != NULL ? local_socket_connect(supervisor, SOCK_DGRAM) : -1;
        plant->host = self;
        error = open_handles(self);
    }
    if (error != 0) {
        plant_say(plant, DETENT_ERROR, "cannot run in real time: %s", strerror(error));
    }
    if (error != 0 || !open_attachments(self)) {
        return false;
    }
    detent_bridge_hold_safe(plant->bridge, true);
    detent_bridge_flush(plant->bridge);
    return true;
}

static void close_handle(uv_handle_t *handle, void *context) {
    (void)context;
    if (!uv_is_closing(handle)) {
        uv_close(handle, NULL);
    }
}

void realtime_finish(detent_plant *plant) {
    realtime *const self = plant->host;
    if (self == NULL) {
        return;
    }
    notify(self, "STOPPING=1");
    detent_bridge_hold_safe(plant->bridge, true);
    detent_bridge_flush(plant->bridge);
    FOR_EACH (const attachment_pointer, part, plant->attached) {
        if ((*part)->host != NULL && (*part)->kind->finish != NULL) {
            (*part)->kind->finish(*part);
        }
    }
}

void realtime_close(detent_plant *plant) {
    realtime *const self = plant->host;
    if (self == NULL) {
        return;
    }
    FOR_EACH (const attachment_pointer, part, plant->attached) {
        if ((*part)->host != NULL && (*part)->kind->close != NULL) {
            (*part)->kind->close(*part);
        }
        (*part)->host = NULL;
    }
    plant->host = NULL;
    watch_close(&self->alarm);
    uv_walk(&self->loop, close_handle, NULL);
    uv_run(&self->loop, UV_RUN_DEFAULT);
    uv_loop_close(&self->loop);
    if (self->supervisor >= 0) {
        close(self->supervisor);
    }
    free(self);
}
