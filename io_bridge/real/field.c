/* A polled device as the scan sees it: outputs are handed to its thread, and readings taken. */
#include "io_bridge/real/field.h"

#include "io_bridge/host/plant_state.h"

#include <stdio.h>
#include <string.h>

enum { DEFAULT_TIMEOUT_MS = 500 };

/* Readings that have not changed are posted again this often, to undo a `set`. */
static const detent_time post_period = 250 * MILLISECOND;

static void take_output(void *context, uint32_t channel, double raw, detent_time now) {
    const field_device *const self = context;
    (void)now;
    self->channels.items[channel].told = (field_sample){.value = raw, .pending = true};
}

/* All that changed at one instant goes together. */
static detent_time hand_over(void *context, detent_device *device, detent_time now) {
    field_device *const self = context;
    worker *const thread = &self->first->thread;
    (void)now;
    self->part.device = device;
    if (self->part.host == NULL) {
        return DETENT_NEVER;
    }
    pthread_mutex_lock(&thread->lock);
    FOR_EACH (field_channel, channel, self->channels) {
        if (channel->told.pending && channel->told.value != channel->shared.value) {
            channel->shared.value = channel->told.value;
            channel->shared.pending = true;
            self->urgent = true;
        }
        channel->told.pending = false;
    }
    if (self->urgent && !self->lost) {
        pthread_cond_signal(&thread->roused);
    }
    pthread_mutex_unlock(&thread->lock);
    return DETENT_NEVER;
}

static void post(field_device *self) {
    detent_controller *const controller = self->part.plant->controller;
    for (uint32_t i = 0; i < self->channels.count; i++) {
        const field_channel *const channel = &self->channels.items[i];
        if (!channel->output) {
            detent_device_post(self->part.device, i, channel->told.value, channel->told.good);
        } else if (channel->is_point) {
            detent_set_quality(controller, channel->tag, channel->told.good);
        }
    }
}

static void tend(attachment *part, detent_time clock) {
    field_device *const self = (field_device *)part;
    char trouble[TROUBLE_SIZE];
    pthread_mutex_lock(&self->first->thread.lock);
    const bool stale = !self->lost && clock - self->heard_at > self->stale_ms * MILLISECOND;
    const bool posting = (self->tried || stale) && (self->news || clock >= self->post_at);
    if (posting) {
        self->news = false;
        snprintf(trouble, sizeof trouble, "%s",
                 stale ? "its readings are stale" : self->shared_trouble);
        FOR_EACH (field_channel, channel, self->channels) {
            channel->told.good = channel->shared.good && !stale;
            channel->told.value = channel->output ? channel->told.value : channel->shared.value;
        }
    }
    pthread_mutex_unlock(&self->first->thread.lock);
    if (!posting) {
        return;
    }
    if (trouble[0] != '\0') {
        attachment_trouble(part, "%s", trouble);
    } else {
        attachment_untroubled(part);
    }
    post(self);
    self->post_at = clock + post_period;
    part->awaited = false;
}

static bool open_device(attachment *part) {
    field_device *const self = (field_device *)part;
    const int error = self == self->first ? worker_start(&self->thread, field_serve, self) : 0;
    if (error != 0) {
        attachment_trouble(part, "cannot start its thread: %s", strerror(error));
        return false;
    }
    part->awaited = true;
    hand_over(self, part->device, 0);
    return true;
}

static void begin(attachment *part) {
    field_device *const self = (field_device *)part;
    pthread_mutex_lock(&self->first->thread.lock);
    self->begun = true;
    self->heard_at = system_monotonic();
    pthread_cond_signal(&self->first->thread.roused);
    pthread_mutex_unlock(&self->first->thread.lock);
}

static void finish(attachment *part) {
    worker_finish(&((field_device *)part)->first->thread);
}

/* A line's first device is closed before the rest. */
static void close_device(attachment *part) {
    field_device *const self = (field_device *)part;
    if (self == self->first) {
        worker_join(&self->thread);
    }
    FOR_EACH (const field_channel, channel, self->channels) {
        if (self->begun && channel->output && !channel->work.good) {
            plant_say(part->plant, DETENT_ERROR, "%s: its outputs could not be made safe: %s",
                      part->name, self->trouble);
            part->plant->left_unsafe = true;
            break;
        }
    }
}

static const attachment_kind field_kind = {open_device, begin, tend, finish, close_device, false};

field_device *field_of(attachment *part) {
    return part->kind == &field_kind ? (field_device *)part : NULL;
}

field_channel *field_add(const plant_site *site, field_device *self, const point_request *point) {
    VECTOR_PUSH(site->lasting, self->channels,
                (field_channel){.tag = point->binding->tag,
                                .output = point->role == DETENT_OUTPUT,
                                .is_point = point->binding->signal == DETENT_POINT,
                                .source_line = point->entry->key_place.line});
    return &self->channels.items[self->channels.count - 1];
}

void field_report_clash(const plant_site *site, const point_request *point,
                        const field_channel *other) {
    report_error(site->log, point->address->place,
                 "address '%s' is already %s by the point on line %u", point->address->text,
                 other->output ? "driven" : "read", other->source_line);
}

detent_driver field_build(const plant_site *site, const device_plan *device,
                          const field_method *method, field_device *neighbour) {
    field_device *const self = device->state;
    self->method = method;
    self->timeout_ms = self->timeout_ms != 0 ? self->timeout_ms : DEFAULT_TIMEOUT_MS;
    if (self->stale_ms == 0) {
        self->stale_ms = self->poll_ms + 10 * self->timeout_ms;
    } else if (self->stale_ms <= self->poll_ms) {
        report_error(site->log, settings_place(device->entry, "stale_ms"),
                     "'stale_ms' must be above 'poll_ms'");
    }
    self->first = neighbour != NULL ? neighbour->first : self;
    if (neighbour != NULL) {
        self->next = neighbour->next;
        neighbour->next = self;
    }
    site_attach(site, &self->part, &field_kind, device->name);
    return (detent_driver){
        .size = sizeof(detent_driver), .context = self, .poll = hand_over, .output = take_output};
}
