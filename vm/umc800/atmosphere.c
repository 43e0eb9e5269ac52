/* The blocks that read a zirconia probe: DEWP, and the carbon loop CARB. */
#include "vm/common/probe.h"
#include "vm/common/temperature.h"
#include "vm/umc800/loop.h"

/* In percent, of the endothermic gas for which the formulas' process factor holds as it stands. */
#define USUAL_MONOXIDE 20.0F
#define USUAL_HYDROGEN 40.0F

static float to_fahrenheit(float temperature, bool metric) {
    return metric ? fahrenheit_of(temperature) : temperature;
}

/* The formulas' term 29 PF + 400 goes inversely as the share of the gas that they depend on. */
static float factor_for(float process_factor, float percent, float usual) {
    return process_factor + (process_factor + 400.0F / 29) * (usual / percent - 1);
}

static float dew_point(float millivolts, float temperature, bool metric, float process_factor,
                       float hydrogen) {
    const float fahrenheit = probe_dew_point(millivolts, to_fahrenheit(temperature, metric),
                                             factor_for(process_factor, hydrogen, USUAL_HYDROGEN));
    return metric ? celsius_of(fahrenheit) : fahrenheit;
}

void umc_run_dewp(const umc_block *self) {
    put_real(self, DEWP_OUT,
             dew_point(slot_real(self, DEWP_PROBE), slot_real(self, DEWP_TEMPERATURE),
                       slot_on(self, DEWP_METRIC), slot_real(self, DEWP_FACTOR),
                       slot_real(self, DEWP_HYDROGEN)));
}

/* The percentage of carbon that austenite can hold: a straight line from the eutectoid point of the
 * iron-carbon diagram to the greatest solubility. Any more comes out as soot. */
static float saturation(float fahrenheit) {
    const float share = clamp_real((fahrenheit - 1341) / (2098 - 1341), 0, 1);
    return 0.77F + (2.11F - 0.77F) * share;
}

void umc_run_carb(const umc_block *block) {
    const bool metric = slot_on(block, LOOP_METRIC);
    const float millivolts = slot_real(block, LOOP_PVI);
    const float temperature = slot_real(block, LOOP_TEMPERATURE);
    const float fahrenheit = to_fahrenheit(temperature, metric);
    const float factor = slot_real(block, LOOP_PROCESS_FACTOR);
    const float monoxide = clamp_real(slot_real(block, LOOP_MONOXIDE), 1, 100);
    if (!umc_is_forced(block->machine, block->slots[LOOP_CARBON])) {
        put_real(
            block, LOOP_CARBON,
            probe_carbon(millivolts, fahrenheit, factor_for(factor, monoxide, USUAL_MONOXIDE)) +
                slot_real(block, LOOP_FURNACE_FACTOR));
    }
    put_real(block, LOOP_DEW_POINT,
             dew_point(millivolts, temperature, metric, factor, slot_real(block, LOOP_HYDROGEN)));
    const bool cold = !(temperature >= slot_real(block, LOOP_LOWEST_TEMPERATURE));
    put_on(block, LOOP_COLD, cold);
    loop_cycle self = loop_begin(block, isfinite(millivolts) ? slot_real(block, LOOP_CARBON) : NAN,
                                 slot_real(block, LOOP_FAILSAFE));
    if (cold) {
        /* The probe means nothing yet, and gas that does not burn can explode. */
        self.imposed = true;
        self.out = 0;
        self.fault = self.fault == STATUS_BAD_PV && !slot_on(block, LOOP_BAD) ? 0 : self.fault;
    }
    loop_control(&self, slot_on(block, LOOP_ANTI_SOOT) ? saturation(fahrenheit) : FLT_MAX,
                 slot_real(block, LOOP_OUT_LOW), slot_real(block, LOOP_OUT_HIGH));
}
