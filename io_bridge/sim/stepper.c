/* Averages a model's drives and steps it up to the present. */
#include "io_bridge/sim/stepper.h"

static void begin_step(stepper *clock, detent_time time) {
    clock->began = time;
    for (uint32_t i = 0; i < STEPPER_DRIVES; i++) {
        clock->drives[i].area = 0;
        clock->drives[i].since = time;
    }
}

static void finish_step(stepper *clock) {
    const detent_time end = clock->began + clock->step;
    double means[STEPPER_DRIVES];
    bool steady = true;
    for (uint32_t i = 0; i < STEPPER_DRIVES; i++) {
        const stepper_drive *const drive = &clock->drives[i];
        means[i] = drive->value;
        if (drive->since != clock->began) {
            const double area = drive->area + drive->value * (double)(end - drive->since);
            means[i] = area / (double)clock->step;
            steady = false;
        }
    }
    clock->settled = !clock->advance(clock->model, means) && steady;
    clock->posted = false;
    begin_step(clock, end);
}

static void catch_up(stepper *clock, detent_time now) {
    while (now - clock->began >= clock->step) {
        if (clock->settled) {
            begin_step(clock, now - (now - clock->began) % clock->step);
        } else {
            finish_step(clock);
        }
    }
}

static void take_output(void *context, uint32_t channel, double raw, detent_time now) {
    stepper *const clock = context;
    if (channel >= STEPPER_DRIVES) {
        return;
    }
    catch_up(clock, now);
    stepper_drive *const drive = &clock->drives[channel];
    drive->area += drive->value * (double)(now - drive->since);
    drive->since = now;
    drive->value = raw;
    clock->settled = false;
}

static detent_time poll_model(void *context, detent_device *device, detent_time now) {
    stepper *const clock = context;
    catch_up(clock, now);
    if (!clock->posted) {
        clock->posted = true;
        clock->post(clock->model, device);
    }
    return clock->settled ? DETENT_NEVER : clock->began + clock->step;
}

detent_driver stepper_start(stepper *clock, detent_time now) {
    begin_step(clock, now);
    return (detent_driver){
        .size = sizeof(detent_driver), .context = clock, .poll = poll_model, .output = take_output};
}
