/* The calculations that the machine has no instructions for: roots and powers, FGEN, DCMP, MSF and
 * RH. */
#include "vm/common/filters.h"
#include "vm/common/temperature.h"
#include "vm/umc800/controller.h"

/* FUNCTION_WHICH comes back on if there is no real answer. */
void umc_run_function(const umc_block *self) {
    const float first = slot_real(self, FUNCTION_FIRST);
    float result = NAN;
    switch (slot_cell(self, FUNCTION_WHICH)->integer) {
    case FUNCTION_ROOT:
        result = first >= 0 ? sqrtf(first) : NAN;
        break;
    case FUNCTION_EXP:
        result = expf(first);
        break;
    case FUNCTION_LN:
        result = first > 0 ? logf(first) : NAN;
        break;
    case FUNCTION_LOG:
        result = first > 0 ? log10f(first) : NAN;
        break;
    default:
        result = powf(first, slot_real(self, FUNCTION_SECOND));
    }
    put_real(self, FUNCTION_RESULT, result);
    put_on(self, FUNCTION_WHICH, isnan(result));
}

/* The curve ends at the first breakpoint that lies to the left of the one before. */
void umc_run_fgen(const umc_block *self) {
    const float in = slot_real(self, FGEN_IN);
    float out = slot_real(self, FGEN_Y);
    for (uint32_t i = 1; i < FGEN_POINTS; i++) {
        const float left = slot_real(self, FGEN_X + i - 1);
        const float right = slot_real(self, FGEN_X + i);
        if (!(in > left && right >= left)) {
            break;
        }
        const float next = slot_real(self, FGEN_Y + i);
        out = in >= right ? next : filter_interpolate(in, left, out, right, next);
    }
    put_real(self, FGEN_OUT, out);
}

void umc_run_dcmp(const umc_block *self) {
    float sum = 0;
    float count = 0;
    float least = FLT_MAX;
    float most = -FLT_MAX;
    for (uint32_t slot = DCMP_IN; slot < DCMP_IN + DCMP_INPUTS; slot++) {
        if (slot_is_wired(self, DCMP_WIRED, slot)) {
            const float in = slot_real(self, slot);
            sum += in;
            count++;
            least = in < least ? in : least;
            most = in > most ? in : most;
        }
    }
    const float reference = slot_is_wired(self, DCMP_WIRED, DCMP_REFERENCE) || count == 0
                                ? slot_real(self, DCMP_REFERENCE)
                                : sum / count;
    put_on(self, DCMP_OUT,
           most > reference + slot_real(self, DCMP_ABOVE) ||
               least < reference - slot_real(self, DCMP_BELOW));
}

/* An input that is not wired compensates for nothing. */
static float scaled_input(const umc_block *self, uint32_t which) {
    return which == 0 || slot_is_wired(self, MSF_WIRED, MSF_IN + which)
               ? slot_real(self, MSF_IN + which) * slot_real(self, MSF_SCALE + which) +
                     slot_real(self, MSF_BIAS + which)
               : 1;
}

void umc_run_msf(const umc_block *self) {
    const float drop = scaled_input(self, 0);
    const float temperature = scaled_input(self, 2);
    const float density = temperature != 0 ? scaled_input(self, 1) / temperature : 0;
    /* A transmitter at rest reads a little either side of 0, which is no fault. */
    const float flow =
        drop > 0 && density > 0 ? slot_real(self, MSF_ORIFICE) * sqrtf(drop * density) : 0;
    put_real(self, MSF_OUT, flow > slot_real(self, MSF_CUTOFF) ? flow : 0);
    umc_set_fault(self, temperature == 0 ? STATUS_DIVIDE_BY_ZERO
                        : density < 0    ? STATUS_NEGATIVE_ROOT
                                         : 0);
}

/* Over water, in millibars, by Magnus's formula. */
static float saturation_pressure(float celsius) {
    return 6.112F * expf(17.62F * celsius / (243.12F + celsius));
}

/* The psychrometer equation, with Ferrel's coefficient for a ventilated wet bulb. */
void umc_run_rh(const umc_block *self) {
    const bool metric = slot_on(self, RH_METRIC);
    const float dry = metric ? slot_real(self, RH_DRY) : celsius_of(slot_real(self, RH_DRY));
    const float wet = metric ? slot_real(self, RH_WET) : celsius_of(slot_real(self, RH_WET));
    const float given = slot_real(self, RH_PRESSURE) * (metric ? 1 : 68.9476F);
    const float millibars = given > 0 ? given : 1013.25F;
    const float vapour =
        saturation_pressure(wet) - 0.00066F * (1 + 0.00115F * wet) * millibars * (dry - wet);
    put_real(self, RH_OUT, clamp_real(100 * vapour / saturation_pressure(dry), 0, 100));
}
