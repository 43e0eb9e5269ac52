/* The furnace's heat balance, its atmosphere, and what an oxygen probe in it would read. */
#include "io_bridge/sim/furnace.h"

#include "io_bridge/sim/exponential.h"

#include <math.h>

static const double rankine_at_zero = 459.67;
static const double reacts_from = 1400;  /* °F: below this the atmosphere stands still */
static const double reacts_fully = 1500; /* °F */
static const double leanest_carbon = 0.02;

/* Moves a value, and says whether that was by enough to matter. */
static bool move(double *value, double change) {
    *value += change;
    return fabs(change) > 1e-10;
}

/* Radiant heaters give by the fourth power of temperature; the walls lose in proportion to it. */
static double warming(const furnace *model) {
    const double ratio =
        (model->temperature + rankine_at_zero) / (model->heater_temperature + rankine_at_zero);
    const double transfer = sim_clamp(1 - (ratio * ratio) * (ratio * ratio), 0, 1);
    return model->heat * transfer * (model->heating_rate / 3600) -
           (model->temperature - model->ambient) * model->cooling_share;
}

static double enriching(const furnace *model) {
    const double extreme = model->gas < 0 ? leanest_carbon : model->richest_carbon;
    const double target =
        model->carrier_carbon + fabs(model->gas) * (extreme - model->carrier_carbon);
    const double activity =
        sim_clamp((model->temperature - reacts_from) / (reacts_fully - reacts_from), 0, 1);
    return (target - model->carbon) * activity * model->carbon_share;
}

/* A valve's lag ends exactly, or its tail would sink into the slow subnormal numbers. */
static bool follow(double *value, double target, double share) {
    const bool moving = fabs(target - *value) > 1e-9;
    *value = moving ? *value + (target - *value) * share : target;
    return moving;
}

static bool advance(void *context, const double *drives) {
    furnace *const model = context;
    const double heat = sim_clamp(drives[FURNACE_HEAT] / 100, 0, 1);
    const double gas = sim_clamp(drives[FURNACE_GAS] / 100, -1, 1);
    bool moving = follow(&model->heat, heat, model->heater_share);
    moving = follow(&model->gas, gas, model->gas_share) || moving;
    moving = move(&model->temperature, warming(model)) || moving;
    return move(&model->carbon, enriching(model)) || moving;
}

static double probe_millivolts(double log_ratio, double fahrenheit) {
    return 786 + 0.043102 * ((fahrenheit + rankine_at_zero) / 1.8) * log_ratio;
}

/* The probe formulas of Marathon's Oxymit manual, solved for millivolts. */
static void post(const void *context, detent_device *device) {
    const furnace *const model = context;
    const double log_ratio =
        sim_logarithm(model->carbon * model->alloy_term / (5.102 - model->carbon));
    /* The dew point formula has a pole in a cold furnace. */
    const double hot = model->temperature > reacts_from ? model->temperature : reacts_from;
    const double divisor = model->dew_term + (probe_millivolts(log_ratio, hot) - 1267.8) /
                                                 (0.05512 * (hot + rankine_at_zero));
    detent_device_post(device, FURNACE_TEMPERATURE, model->temperature, true);
    detent_device_post(device, FURNACE_CARBON, model->carbon, true);
    detent_device_post(device, FURNACE_PROBE, probe_millivolts(log_ratio, model->temperature),
                       true);
    detent_device_post(device, FURNACE_DEW_POINT, 4238.7 / divisor - 459.69, true);
}

detent_driver furnace_start(furnace *model, detent_time now) {
    model->heater_share = sim_lag_share(DETENT_SECOND, model->heater_lag);
    model->cooling_share = sim_lag_share(DETENT_SECOND, model->cooling_time);
    model->gas_share = sim_lag_share(DETENT_SECOND, model->gas_lag);
    model->carbon_share = sim_lag_share(DETENT_SECOND, model->carbon_time);
    model->alloy_term = 29 * model->process_factor + 400;
    model->dew_term = 6.281216 + sim_logarithm(model->alloy_term) / sim_logarithm(10);
    model->clock =
        (stepper){.model = model, .advance = advance, .post = post, .step = DETENT_SECOND};
    return stepper_start(&model->clock, now);
}
