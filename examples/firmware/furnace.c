/* Binds a Multipro's two loops to the furnace model, as examples/carburize/io.json does. */
#include "examples/firmware/furnace.h"

#include "io_bridge/sim/furnace.h"

static furnace model = {
    .temperature = 70,
    .carbon = 0.2,
    .ambient = 70,
    .heating_rate = 1500,
    .heater_temperature = 2100,
    .carrier_carbon = 0.4,
    .richest_carbon = 1.6,
    .process_factor = 150,
    .heater_lag = 30 * DETENT_SECOND,
    .cooling_time = DETENT_SECOND * 6 * 3600,
    .gas_lag = 15 * DETENT_SECOND,
    .carbon_time = DETENT_SECOND * 15 * 60,
};

detent_status attach_furnace(detent_bridge *bridge, const detent_image *image) {
    static const char *const tags[FURNACE_BINDINGS] = {[FURNACE_HEAT] = "TEMP_OUT",
                                                       [FURNACE_GAS] = "CARBON_OUT",
                                                       [FURNACE_TEMPERATURE] = "TEMP",
                                                       [FURNACE_CARBON] = "CARBON"};
    const detent_driver driver = furnace_start(&model, 0);
    detent_device *device = NULL;
    detent_status status = detent_bridge_add(bridge, &driver, &device);
    for (uint32_t channel = 0; channel < FURNACE_BINDINGS && status == DETENT_OK; channel++) {
        detent_binding binding = {.size = sizeof binding, .channel = channel, .scale = 1};
        status = detent_find_tag(image, tags[channel], &binding.tag);
        status = status == DETENT_OK ? detent_device_bind_point(device, &binding) : status;
    }
    return status;
}
