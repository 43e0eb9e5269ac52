/* Posts the last output that a wire was given. */
#include "io_bridge/sim/wire.h"

static void take_output(void *context, uint32_t channel, double raw, detent_time now) {
    wire *const model = context;
    (void)channel;
    (void)now;
    model->value = raw;
}

static detent_time poll_wire(void *context, detent_device *device, detent_time now) {
    const wire *const model = context;
    (void)now;
    detent_device_post(device, CHANNEL_OUT, model->value, true);
    return DETENT_NEVER;
}

detent_driver wire_start(wire *model) {
    return (detent_driver){
        .size = sizeof(detent_driver), .context = model, .poll = poll_wire, .output = take_output};
}
