/* Sums an integrator's rate. */
#include "io_bridge/sim/integrator.h"

static bool advance(void *context, const double *drives) {
    integrator *const model = context;
    const double before = model->value;
    const double rate = model->bias + model->gain * drives[CHANNEL_IN];
    const double seconds = (double)model->step / (double)DETENT_SECOND;
    model->value = sim_clamp(before + rate * seconds, model->low, model->high);
    return model->value != before;
}

static void post(const void *context, detent_device *device) {
    const integrator *const model = context;
    detent_device_post(device, CHANNEL_OUT, model->value, true);
}

detent_driver integrator_start(integrator *model, detent_time now) {
    model->clock = (stepper){.model = model, .advance = advance, .post = post, .step = model->step};
    return stepper_start(&model->clock, now);
}
