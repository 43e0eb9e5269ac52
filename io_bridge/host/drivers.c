/* The table of drivers, with their keys, defaults and addresses. */
#include "io_bridge/host/drivers.h"

#include "io_bridge/host/recording.h"
#include "io_bridge/sim/furnace.h"
#include "io_bridge/sim/integrator.h"
#include "io_bridge/sim/lag.h"
#include "io_bridge/sim/wire.h"

#define NUMBER(key, type, member, fallback, low, high) \
    { key, offsetof(type, member), fallback, low, high, SETTING_NUMBER, false }
#define DURATION(key, type, member, fallback, low, high) \
    { key, offsetof(type, member), fallback, low, high, SETTING_DURATION, false }
#define STRING(key, type, member, required) \
    { key, offsetof(type, member), 0, 0, 0, SETTING_STRING, required }

/* Small enough that no model's arithmetic overflows. */
#define LARGEST 1e30

enum { MINUTE = 60, HOUR = 3600, LONGEST = 1000 * HOUR, MOST_DEAD_STEPS = 1000000 };

static const device_address in_and_out[] = {
    [CHANNEL_IN] = {"in", DETENT_OUTPUT},
    [CHANNEL_OUT] = {"out", DETENT_INPUT},
    {0},
};

/* The place of a key's value, or of the device if it has no such key. */
static location place_of(const device_plan *device, const char *key) {
    const json_value *const value = json_member(device->entry, key);
    return value != NULL ? value->place : device->entry->key_place;
}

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
        report_error(site->log, place_of(device, "richest_carbon"),
                     "'richest_carbon' must not be below 'carrier_carbon'");
    }
    return furnace_start(model, site->now);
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
        report_error(site->log, place_of(device, "dead_time"),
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
        report_error(site->log, place_of(device, "high"), "'high' must not be below 'low'");
    } else if (model->value < model->low || model->value > model->high) {
        report_error(site->log, place_of(device, "initial"),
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

/* ---- csv ---- */

static const setting csv_settings[] = {
    STRING("file", recording, file, true),
    STRING("time", recording, time, false),
    STRING("time_unit", recording, time_unit, false),
    STRING("decimal", recording, decimal, false),
    {0},
};

const driver_kind driver_kinds[] = {
    {"csv", sizeof(recording), csv_settings, NULL, recording_survey, recording_build},
    {"furnace", sizeof(furnace), furnace_settings, furnace_addresses, NULL, build_furnace},
    {"integrator", sizeof(integrator), integrator_settings, in_and_out, NULL, build_integrator},
    {"lag", sizeof(lag_device), lag_settings, in_and_out, NULL, build_lag},
    {"wire", sizeof(wire), no_settings, in_and_out, NULL, build_wire},
    {0},
};
