/* The keys, defaults and addresses of the simulated devices. */
#include "io_bridge/host/models.h"

#include "io_bridge/sim/counter.h"
#include "io_bridge/sim/furnace.h"
#include "io_bridge/sim/greenhouse.h"
#include "io_bridge/sim/integrator.h"
#include "io_bridge/sim/lag.h"
#include "io_bridge/sim/wire.h"

enum { MINUTE = 60, HOUR = 3600, LONGEST = 1000 * HOUR, MOST_DEAD_STEPS = 1000000 };

static const device_address in_and_out[] = {
    [CHANNEL_IN] = {"in", DETENT_OUTPUT},
    [CHANNEL_OUT] = {"out", DETENT_INPUT},
    {0},
};

/* ---- furnace ---- */

static const setting furnace_settings[] = {
    NUMBER("temperature", furnace, temperature, 70, -100, 3000),
    NUMBER("carbon", furnace, carbon, 0.2, 0.02, 3),
    NUMBER("ambient", furnace, ambient, 70, -100, 3000),
    NUMBER("heating_rate", furnace, heating_rate, 1500, 0, 36000),
    NUMBER("heater_temperature", furnace, heater_temperature, 2100, 100, 4000),
    DURATION("heater_lag", furnace, heater_lag, 30, 0, LONGEST),
    DURATION("cooling_time", furnace, cooling_time, 6 * HOUR, 1, LONGEST),
    NUMBER("carrier_carbon", furnace, carrier_carbon, 0.4, 0.02, 3),
    NUMBER("richest_carbon", furnace, richest_carbon, 1.6, 0.02, 3),
    DURATION("gas_lag", furnace, gas_lag, 15, 0, LONGEST),
    DURATION("carbon_time", furnace, carbon_time, 15 * MINUTE, 0, LONGEST),
    NUMBER("process_factor", furnace, process_factor, 150, 0, 4095),
    {0},
};

static const device_address furnace_addresses[] = {
    [FURNACE_HEAT] = {"heat", DETENT_OUTPUT},
    [FURNACE_GAS] = {"gas", DETENT_OUTPUT},
    [FURNACE_TEMPERATURE] = {"temperature", DETENT_INPUT},
    [FURNACE_CARBON] = {"carbon", DETENT_INPUT},
    [FURNACE_PROBE] = {"probe", DETENT_INPUT},
    [FURNACE_DEW_POINT] = {"dew_point", DETENT_INPUT},
    {0},
};

static detent_driver build_furnace(const plant_site *site, const device_plan *device) {
    furnace *const model = device->state;
    if (json_member(device->entry, "temperature") == NULL) {
        model->temperature = model->ambient;
    }
    if (model->richest_carbon < model->carrier_carbon) {
        report_error(site->log, settings_place(device->entry, "richest_carbon"),
                     "'richest_carbon' must not be below 'carrier_carbon'");
    }
    return furnace_start(model, site->now);
}

/* ---- greenhouse ---- */

static const setting greenhouse_settings[] = {
    NUMBER("temperature", greenhouse, temperature, 15, -60, 80),
    NUMBER("night", greenhouse, night, 4, -60, 60),
    NUMBER("noon", greenhouse, noon, 20, -60, 60),
    NUMBER("sun_gain", greenhouse, sun_gain, 30, 0, 100),
    NUMBER("heater_gain", greenhouse, heater_gain, 25, 0, 100),
    DURATION("time_of_day", greenhouse, time_of_day, 0, 0, 24 * HOUR),
    DURATION("time_constant", greenhouse, time_constant, 30 * MINUTE, MINUTE, LONGEST),
    DURATION("vent_time", greenhouse, vent_time, 90, 1, HOUR),
    {0},
};

static const device_address greenhouse_addresses[] = {
    [GREENHOUSE_HEAT] = {"heat", DETENT_OUTPUT},
    [GREENHOUSE_OPEN] = {"open", DETENT_OUTPUT},
    [GREENHOUSE_CLOSE] = {"close", DETENT_OUTPUT},
    [GREENHOUSE_TEMPERATURE] = {"temperature", DETENT_INPUT},
    [GREENHOUSE_HUMIDITY] = {"humidity", DETENT_INPUT},
    [GREENHOUSE_OUTSIDE] = {"outside", DETENT_INPUT},
    [GREENHOUSE_SUN] = {"sun", DETENT_INPUT},
    [GREENHOUSE_VENT] = {"vent", DETENT_INPUT},
    {0},
};

static detent_driver build_greenhouse(const plant_site *site, const device_plan *device) {
    return greenhouse_start(device->state, site->now);
}

/* ---- lag ---- */

typedef struct lag_device {
    lag model;
    detent_time dead_time;
} lag_device;

static const setting lag_settings[] = {
    NUMBER("gain", lag_device, model.gain, 1, -LARGEST, LARGEST),
    NUMBER("bias", lag_device, model.bias, 0, -LARGEST, LARGEST),
    NUMBER("initial", lag_device, model.value, 0, -LARGEST, LARGEST),
    DURATION("time_constant", lag_device, model.time_constant, 0, 0, LONGEST),
    DURATION("dead_time", lag_device, dead_time, 0, 0, LONGEST),
    DURATION("step", lag_device, model.step, 0.1, 0.001, HOUR),
    {0},
};

static detent_driver build_lag(const plant_site *site, const device_plan *device) {
    lag_device *const state = device->state;
    lag *const model = &state->model;
    if (json_member(device->entry, "initial") == NULL) {
        model->value = model->bias;
    }
    if (state->dead_time % model->step != 0 || state->dead_time / model->step > MOST_DEAD_STEPS) {
        report_error(site->log, settings_place(device->entry, "dead_time"),
                     "'dead_time' must be a whole number of steps, and at most %d of them; "
                     "change it or 'step'",
                     MOST_DEAD_STEPS);
    } else {
        model->dead_steps = (uint32_t)(state->dead_time / model->step);
        model->pipeline = ARENA_NEW(site->lasting, double, model->dead_steps);
    }
    return lag_start(model, site->now);
}

/* ---- integrator ---- */

static const setting integrator_settings[] = {
    NUMBER("gain", integrator, gain, 1, -LARGEST, LARGEST),
    NUMBER("bias", integrator, bias, 0, -LARGEST, LARGEST),
    NUMBER("initial", integrator, value, 0, -LARGEST, LARGEST),
    NUMBER("low", integrator, low, -LARGEST, -LARGEST, LARGEST),
    NUMBER("high", integrator, high, LARGEST, -LARGEST, LARGEST),
    DURATION("step", integrator, step, 0.1, 0.001, HOUR),
    {0},
};

static detent_driver build_integrator(const plant_site *site, const device_plan *device) {
    integrator *const model = device->state;
    if (model->high < model->low) {
        report_error(site->log, settings_place(device->entry, "high"),
                     "'high' must not be below 'low'");
    } else if (model->value < model->low || model->value > model->high) {
        report_error(site->log, settings_place(device->entry, "initial"),
                     "'initial' must be from 'low' to 'high'");
    }
    return integrator_start(model, site->now);
}

/* ---- wire ---- */

static const setting no_settings[] = {{0}};

static detent_driver build_wire(const plant_site *site, const device_plan *device) {
    (void)site;
    return wire_start(device->state);
}

/* ---- counter ---- */

typedef struct counter_device {
    counter_module model;
    const json_value *port;
} counter_device;

static const char *const counter_types[] = {"A", "B", "C", NULL};

static const setting counter_settings[] = {
    STRING("port", counter_device, port, false),
    CHOICE("type", counter_device, model.type, counter_types),
    DURATION("step", counter_device, model.step, 0.01, 0.001, HOUR),
    {0},
};

/* clang-format off */
#define FOR_EACH_COUNTER(name, role) \
    {name "1", role}, {name "2", role}, {name "3", role}, {name "4", role}
/* clang-format on */

static const device_address counter_addresses[] = {
    FOR_EACH_COUNTER("rate", DETENT_OUTPUT),  FOR_EACH_COUNTER("preload", DETENT_OUTPUT),
    FOR_EACH_COUNTER("count", DETENT_INPUT),  FOR_EACH_COUNTER("speed", DETENT_INPUT),
    FOR_EACH_COUNTER("output", DETENT_INPUT), {0},
};

static void survey_counter(const plant_site *site, device_plan *device) {
    (void)site;
    device->port = ((const counter_device *)device->state)->port;
}

static detent_driver build_counter(const plant_site *site, const device_plan *device) {
    return counter_start(&((counter_device *)device->state)->model, site->now);
}

/* ---- The drivers ---- */

#define MODEL(type, keys, fixed, builder) \
    .state_size = sizeof(type), .settings = (keys), .addresses = (fixed), .build = (builder)

const driver_kind counter_driver = {
    MODEL(counter_device, counter_settings, counter_addresses, build_counter),
    .survey = survey_counter};
const driver_kind furnace_driver = {
    MODEL(furnace, furnace_settings, furnace_addresses, build_furnace)};
const driver_kind greenhouse_driver = {
    MODEL(greenhouse, greenhouse_settings, greenhouse_addresses, build_greenhouse)};
const driver_kind integrator_driver = {
    MODEL(integrator, integrator_settings, in_and_out, build_integrator)};
const driver_kind lag_driver = {MODEL(lag_device, lag_settings, in_and_out, build_lag)};
const driver_kind wire_driver = {MODEL(wire, no_settings, in_and_out, build_wire)};
