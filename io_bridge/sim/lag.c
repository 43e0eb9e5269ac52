/* Delays a lag's target, and moves its value toward it. */
#include "io_bridge/sim/lag.h"

#include "io_bridge/sim/exponential.h"

#include <math.h>

static double delay(lag *model, double target) {
    if (model->dead_steps == 0) {
        return target;
    }
    if (target != model->newest) {
        model->newest = target;
        model->draining = model->dead_steps;
    } else if (model->draining > 0) {
        model->draining--;
    }
    const double delayed = model->pipeline[model->oldest];
    model->pipeline[model->oldest] = target;
    model->oldest = (model->oldest + 1) % model->dead_steps;
    return delayed;
}

static bool advance(void *context, const double *drives) {
    lag *const model = context;
    const double target = delay(model, model->bias + model->gain * drives[CHANNEL_IN]);
    if (fabs(model->value) > model->largest) {
        model->largest = fabs(model->value);
    }
    model->value += (target - model->value) * model->share;
    if (fabs(target - model->value) <= model->largest * 1e-9) {
        model->value = target;
    }
    return model->value != target || model->draining > 0;
}

static void post(const void *context, detent_device *device) {
    const lag *const model = context;
    detent_device_post(device, CHANNEL_OUT, model->value, true);
}

detent_driver lag_start(lag *model, detent_time now) {
    for (uint32_t i = 0; i < model->dead_steps; i++) {
        model->pipeline[i] = model->value;
    }
    model->newest = model->value;
    model->share = sim_lag_share(model->step, model->time_constant);
    model->clock = (stepper){.model = model, .advance = advance, .post = post, .step = model->step};
    return stepper_start(&model->clock, now);
}
