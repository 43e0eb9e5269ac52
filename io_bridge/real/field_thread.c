/* The thread of one line: it serves the line's devices in turn, and does all their waiting. */
#include "io_bridge/real/field.h"

#include "io_bridge/host/realtime.h"
#include "support/times.h"

#include <stdio.h>
#include <string.h>

static const detent_time longest_back_off = 2 * DETENT_SECOND;

void field_trouble(field_device *self, const char *format, ...) {
    if (self->trouble[0] == '\0') {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(self->trouble, sizeof self->trouble, format, arguments);
        va_end(arguments);
    }
}

static void rewrite_outputs(field_device *self) {
    FOR_EACH (field_channel, channel, self->channels) {
        channel->work.pending = channel->output;
    }
}

static void take_outputs(field_device *self) {
    self->urgent = false;
    FOR_EACH (field_channel, channel, self->channels) {
        if (channel->shared.pending) {
            channel->shared.pending = false;
            channel->work.value = channel->shared.value;
            channel->work.pending = true;
        }
    }
}

/* Called and left with the lock held. After any failure the device may have restarted, so it gets
 * all of its outputs again. */
static bool attempt(field_device *self, bool reading) {
    take_outputs(self);
    pthread_mutex_unlock(&self->first->thread.lock);
    self->trouble[0] = '\0';
    const bool reached = self->method->exchange(self, reading);
    if (!reached) {
        rewrite_outputs(self);
    }
    pthread_mutex_lock(&self->first->thread.lock);
    return reached;
}

static bool exchange(field_device *self, bool reading) {
    bool reached = attempt(self, reading);
    for (uint32_t i = 0; !reached && !self->lost && i < self->retries; i++) {
        reached = attempt(self, reading);
    }
    FOR_EACH (field_channel, channel, self->channels) {
        channel->work.good = channel->work.good && reached;
    }
    return reached;
}

static void publish(field_device *self, bool reading) {
    bool news = !self->tried;
    FOR_EACH (field_channel, channel, self->channels) {
        news = news || channel->shared.good != channel->work.good;
        channel->shared.good = channel->work.good;
        if (!channel->output) {
            news = news || channel->shared.value != channel->work.value;
            channel->shared.value = channel->work.value;
        }
    }
    /* Writing alone says nothing of what may be wrong with an input. */
    if (reading || self->trouble[0] != '\0') {
        memcpy(self->shared_trouble, self->trouble, TROUBLE_SIZE);
    }
    self->tried = true;
    if (news) {
        self->news = true;
        realtime_wake(self->part.host);
    }
}

static void visit(field_device *self, detent_time clock) {
    const bool reading = clock >= self->read_at;
    if (clock >= self->refresh_at) {
        rewrite_outputs(self);
        self->refresh_at =
            self->refresh_ms > 0 ? clock + self->refresh_ms * MILLISECOND : DETENT_NEVER;
    }
    self->lost = !exchange(self, reading);
    clock = system_monotonic();
    if (self->lost) {
        /* A silent unit holds a shared line for a whole time-out, so it gets a small share. */
        const detent_time share =
            self->first->next != NULL ? self->timeout_ms * MILLISECOND * 10 : 0;
        self->back_off = system_back_off(self->back_off, later(share, longest_back_off));
        self->read_at = clock + self->back_off;
    } else if (reading) {
        const detent_time period = self->poll_ms * MILLISECOND;
        self->back_off = 0;
        self->heard_at = clock;
        self->read_at = self->read_at + period > clock ? self->read_at + period : clock + period;
    }
    publish(self, reading);
}

static detent_time due_of(const field_device *self) {
    if (!self->begun || self->lost) {
        return self->begun ? self->read_at : DETENT_NEVER;
    }
    return self->urgent ? 0 : earlier(self->read_at, self->refresh_at);
}

/* The devices that answer go first. One that is lost, or proves to be, gets a last try. */
static void leave_safe(field_device *first) {
    for (uint32_t round = 0; round < 2; round++) {
        for (field_device *self = first; self != NULL; self = self->next) {
            if (self->begun && self->lost == (round == 1)) {
                rewrite_outputs(self);
                self->lost = !exchange(self, false);
            }
        }
    }
}

void *field_serve(void *context) {
    field_device *const first = context;
    worker *const thread = &first->thread;
    pthread_mutex_lock(&thread->lock);
    while (!thread->finishing) {
        detent_time soonest = DETENT_NEVER;
        for (field_device *self = first; self != NULL && !thread->finishing; self = self->next) {
            const detent_time clock = system_monotonic();
            if (due_of(self) <= clock) {
                visit(self, clock);
            }
        }
        for (const field_device *self = first; self != NULL; self = self->next) {
            soonest = earlier(soonest, due_of(self));
        }
        if (!thread->finishing) {
            worker_wait(thread, soonest);
        }
    }
    leave_safe(first);
    pthread_mutex_unlock(&thread->lock);
    if (first->method->disconnect != NULL) {
        first->method->disconnect(first);
    }
    return NULL;
}
