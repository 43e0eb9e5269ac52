/* Posts each sample when its time comes. */
#include "io_bridge/sim/playback.h"

static detent_time poll_playback(void *context, detent_device *device, detent_time now) {
    playback *const model = context;
    for (; model->next < model->count; model->next++) {
        const playback_sample *const sample = &model->samples[model->next];
        if (model->start + sample->time > now) {
            return model->start + sample->time;
        }
        detent_device_post(device, sample->channel, sample->value, sample->good);
    }
    return DETENT_NEVER;
}

detent_driver playback_start(playback *model, detent_time now) {
    model->start = now;
    return (detent_driver){.size = sizeof(detent_driver), .context = model, .poll = poll_playback};
}
