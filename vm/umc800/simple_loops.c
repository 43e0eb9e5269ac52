/* The loop blocks that have no three-term control: ON/OFF and AMB. */
#include "vm/umc800/loop.h"

/* ---- ON/OFF: its output is kept as 0 or 100 % ---- */

void umc_run_onoff(const umc_block *block) {
    const bool was_on = slot_real(block, LOOP_OUT) > 0;
    loop_cycle self =
        loop_begin(block, slot_real(block, LOOP_PVI), slot_on(block, LOOP_FAILSAFE_HIGH) ? 100 : 0);
    const float band = slot_real(block, LOOP_HYSTERESIS);
    loop_move_setpoint(&self, FLT_MAX);
    bool on = self.imposed ? self.out > 0 : umc_exceeds(loop_error(&self) - band / 2, band, was_on);
    if (self.mode == MODE_MANUAL && !self.first && slot_on(block, LOOP_ON) != was_on) {
        on = slot_on(block, LOOP_ON); /* something else has written OUT */
    }
    self.out = on ? 100 : 0;
    put_on(block, LOOP_ON, on);
    loop_end(&self);
}

/* ---- AMB: its bias is kept where another loop has its local setpoint ---- */

void umc_run_amb(const umc_block *block) {
    loop_cycle self =
        loop_begin(block, slot_real(block, LOOP_PVI), slot_real(block, LOOP_FAILSAFE));
    const float low = slot_real(block, LOOP_OUT_LOW);
    const float high = slot_real(block, LOOP_OUT_HIGH);
    if (!self.imposed) {
        self.out = clamp_real(self.pv + slot_real(block, LOOP_LSP), low, high);
    } else if (self.mode != MODE_AUTO && self.fault == 0 && !slot_on(block, LOOP_FEEDS_BACK)) {
        put_real(block, LOOP_LSP, self.out - self.pv);
    }
    put_real(block, LOOP_WSP, slot_real(block, LOOP_LSP));
    put_real(block, LOOP_DEVIATION, self.out - self.pv);
    loop_end(&self);
    put_real(block, LOOP_BCO, self.out - slot_real(block, LOOP_LSP));
    slot_cell(block, LOOP_BCO_STATE)->bits = self.imposed       ? CASCADE_OPEN
                                             : self.out >= high ? CASCADE_NO_HIGHER
                                             : self.out <= low  ? CASCADE_NO_LOWER
                                                                : 0;
}
