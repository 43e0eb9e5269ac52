/* What the loop blocks share: modes, the setpoint, back-calculation and alarms. */
#include "vm/umc800/loop.h"

/* A process value this much of the span beyond its range is a failed sensor. */
#define OVER_RANGE 0.1F

/* ---- Modes ---- */

static void take_mode_request(const umc_block *block) {
    const uint32_t request = slot_whole(block, LOOP_MODE_REQUEST, REQUEST_REMOTE + 1);
    if (request != slot_cell(block, LOOP_LAST_REQUEST)->bits) {
        slot_cell(block, LOOP_LAST_REQUEST)->bits = request;
        if (request == REQUEST_AUTO || request == REQUEST_MANUAL) {
            put_on(block, LOOP_MANUAL, request == REQUEST_MANUAL);
        } else if (request == REQUEST_LOCAL || request == REQUEST_REMOTE) {
            put_on(block, LOOP_REMOTE, request == REQUEST_REMOTE);
        }
    }
}

static uint32_t mode_of(const umc_block *block) {
    if ((slot_cell(block, LOOP_BCI_STATE)->bits & CASCADE_OPEN) != 0) {
        return MODE_INITIALIZING;
    }
    return slot_on(block, LOOP_TRC)      ? MODE_OVERRIDE
           : slot_on(block, LOOP_MANUAL) ? MODE_MANUAL
                                         : MODE_AUTO;
}

static uint32_t fault_of(const loop_cycle *self) {
    const umc_block *const block = self->block;
    const float share = (self->pv - slot_real(block, LOOP_PV_LOW)) / self->span;
    if (!(self->span > 0) || slot_real(block, LOOP_SP_LOW) > slot_real(block, LOOP_SP_HIGH) ||
        slot_real(block, LOOP_OUT_LOW) > slot_real(block, LOOP_OUT_HIGH)) {
        return STATUS_BAD_TUNING;
    }
    const bool in_range = share >= -OVER_RANGE && share <= 1 + OVER_RANGE;
    return in_range && !slot_on(block, LOOP_BAD) ? 0 : STATUS_BAD_PV;
}

loop_cycle loop_begin(const umc_block *block, float pv, float failsafe) {
    take_mode_request(block);
    loop_cycle self = {
        .block = block,
        .pv = pv,
        .span = slot_real(block, LOOP_PV_HIGH) - slot_real(block, LOOP_PV_LOW),
        .mode = mode_of(block),
        .first = !swap_on(block, LOOP_PRIMED, true),
        .out = slot_real(block, LOOP_OUT),
    };
    const float last = self.first ? self.out : slot_real(block, LOOP_LAST_OUT);
    const float asked = slot_real(block, LOOP_MANUAL_OUT);
    self.fault = fault_of(&self);
    self.disturbed = self.out != last;
    self.imposed = self.mode != MODE_AUTO || self.fault != 0;
    const float by_mode[] = {[MODE_AUTO] = self.fault != 0 ? failsafe : self.out,
                             [MODE_MANUAL] = asked != last ? asked : self.out,
                             [MODE_INITIALIZING] = slot_real(block, LOOP_BCI),
                             [MODE_OVERRIDE] = slot_real(block, LOOP_TRV)};
    self.out = clamp_real(by_mode[self.mode], LEAST_OUTPUT, MOST_OUTPUT);
    return self;
}

static void show_mode(const loop_cycle *self) {
    static const char *const names[] = {"remote, automatic",
                                        "remote, manual",
                                        "remote, initialization manual",
                                        "remote, local override",
                                        "local, automatic",
                                        "local, manual",
                                        "local, initialization manual",
                                        "local, local override"};
    const uint32_t mode = self->mode + (slot_on(self->block, LOOP_REMOTE) ? 0 : MODE_LOCAL);
    vm_cell *const last = slot_cell(self->block, LOOP_LAST_MODE);
    if (last->bits != mode && !self->first) {
        umc_note(self->block, DETENT_EVENT_STATE, names[mode], 0);
    }
    last->bits = mode;
    put_real(self->block, LOOP_MODE, (float)mode);
}

/* ---- The setpoint ---- */

static float setpoint_ratio(const umc_block *block) {
    const uint32_t use = slot_whole(block, LOOP_RATIO_USE, RATIO_WITH_REMOTE_BIAS);
    return use == RATIO_UNUSED ? 1 : slot_real(block, LOOP_RATIO);
}

static float setpoint_bias(const umc_block *block) {
    const float biases[] = {0, slot_real(block, LOOP_LOCAL_BIAS), slot_real(block, LOOP_BIAS)};
    return biases[slot_whole(block, LOOP_RATIO_USE, RATIO_WITH_REMOTE_BIAS)];
}

static float remote_setpoint(const loop_cycle *self) {
    const umc_block *const block = self->block;
    const uint32_t units = slot_whole(block, LOOP_SP_UNITS, RSP_FROM_LSP2);
    const float given = slot_real(block, LOOP_RSP);
    if (units == RSP_FROM_LSP2) {
        return slot_real(block, LOOP_LSP2);
    }
    const float value =
        units == RSP_IN_PERCENT ? slot_real(block, LOOP_PV_LOW) + given * self->span / 100 : given;
    return value * setpoint_ratio(block) + setpoint_bias(block);
}

/* A limit that moves takes the working setpoint with it, whatever the rates are. */
static void approach(const umc_block *block, float asked, bool at_once, float low, float high) {
    const gradual working = slot_gradual(block, LOOP_WSP, LOOP_SP_RESIDUE);
    const float target = clamp_real(asked, low, high);
    if (at_once) {
        gradual_set(working, target);
    }
    gradual_slew(working, target, slot_stride(block, LOOP_SP_UP), slot_stride(block, LOOP_SP_DOWN));
    if (*working.value < low || *working.value > high) {
        gradual_set(working, clamp_real(*working.value, low, high));
    }
}

void loop_move_setpoint(loop_cycle *self, float ceiling) {
    const umc_block *const block = self->block;
    const float low = slot_real(block, LOOP_SP_LOW);
    const float high = slot_real(block, LOOP_SP_HIGH);
    const uint32_t tracking = slot_whole(block, LOOP_SP_TRACKING, TRACK_RSP);
    const bool remote = slot_on(block, LOOP_REMOTE);
    const bool follows_pv = tracking == TRACK_PV && self->mode != MODE_AUTO && self->fault == 0;
    if (low <= high) {
        const float local = follows_pv ? self->pv : slot_real(block, LOOP_LSP);
        put_real(block, LOOP_LSP, clamp_real(local, low, high));
    }
    put_real(block, LOOP_RSP_UNITS, remote_setpoint(self));
    const float asked = slot_real(block, remote && !follows_pv ? LOOP_RSP_UNITS : LOOP_LSP);
    const bool at_once = !swap_on(block, LOOP_STARTED, true) || follows_pv;
    if (!umc_is_forced(block->machine, block->slots[LOOP_WSP])) {
        approach(block, asked, at_once, low, ceiling < high ? ceiling : high);
    }
    const float working = slot_real(block, LOOP_WSP);
    if (remote && tracking == TRACK_RSP) {
        put_real(block, LOOP_LSP, working);
    }
    self->cascade |= asked > working ? CASCADE_NO_HIGHER : 0;
    self->cascade |= asked < working ? CASCADE_NO_LOWER : 0;
    put_real(block, LOOP_DEVIATION, self->pv - working);
}

float loop_error(const loop_cycle *self) {
    const float error = (slot_real(self->block, LOOP_WSP) - self->pv) * 100 / self->span;
    return slot_on(self->block, LOOP_DIRECT) ? -error : error;
}

static uint32_t reversed(uint32_t cascade) {
    return ((cascade & CASCADE_NO_HIGHER) != 0 ? CASCADE_NO_LOWER : 0) |
           ((cascade & CASCADE_NO_LOWER) != 0 ? CASCADE_NO_HIGHER : 0);
}

void loop_note_limits(loop_cycle *self, uint32_t limits) {
    self->cascade |= slot_on(self->block, LOOP_DIRECT) ? reversed(limits) : limits;
}

/* BCO is the percentage that, as the remote setpoint, would leave the working one where it is. */
static void calculate_back(const loop_cycle *self) {
    const umc_block *const block = self->block;
    const float ratio = setpoint_ratio(block);
    const float value = (slot_real(block, LOOP_WSP) - setpoint_bias(block)) / ratio;
    const bool open = self->imposed || !slot_on(block, LOOP_REMOTE) ||
                      slot_whole(block, LOOP_SP_UNITS, RSP_FROM_LSP2) == RSP_FROM_LSP2;
    put_real(block, LOOP_BCO, (value - slot_real(block, LOOP_PV_LOW)) * 100 / self->span);
    slot_cell(block, LOOP_BCO_STATE)->bits = open        ? CASCADE_OPEN
                                             : ratio < 0 ? reversed(self->cascade)
                                                         : self->cascade;
}

/* ---- Alarms: two outputs, each with two limits ---- */

static bool is_alarming(const loop_cycle *self, uint32_t alarm, bool was) {
    const umc_block *const block = self->block;
    const uint32_t kind = slot_whole(block, LOOP_ALARM_KIND + alarm, ALARM_OUT_LOW);
    if (kind == ALARM_NONE) {
        return false;
    }
    const float watched[] = {self->pv, slot_real(block, LOOP_DEVIATION), slot_real(block, LOOP_WSP),
                             self->out};
    const float given = slot_real(block, LOOP_ALARM_LIMIT + alarm);
    const float limit = kind == ALARM_DEVIATION_LOW ? -fabsf(given) : given;
    const float excess = watched[(kind - 1) / 2] - limit;
    const float span = kind >= ALARM_OUT_HIGH ? 100 : self->span;
    return umc_exceeds(kind % 2 == 1 ? excess : -excess,
                       slot_real(block, LOOP_ALARM_HYSTERESIS) * span / 100, was);
}

static void check_alarms(const loop_cycle *self) {
    static const char *const words[2][2] = {{"alarm 1 is over", "alarm 1"},
                                            {"alarm 2 is over", "alarm 2"}};
    const uint32_t before = slot_cell(self->block, LOOP_ALARMING)->bits;
    uint32_t after = 0;
    for (uint32_t alarm = 0; alarm < LOOP_ALARMS; alarm++) {
        after |= is_alarming(self, alarm, has_bit(before, alarm)) ? 1U << alarm : 0;
    }
    slot_cell(self->block, LOOP_ALARMING)->bits = after;
    for (uint32_t output = 0; output < 2; output++) {
        const bool on = (after >> 2 * output & 3) != 0;
        put_on(self->block, LOOP_AL1 + output, on);
        if (on != ((before >> 2 * output & 3) != 0)) {
            umc_note_alarm(self->block, on, words[output][on]);
        }
    }
}

void loop_end(const loop_cycle *self) {
    const umc_block *const block = self->block;
    put_real(block, LOOP_OUT, self->out);
    put_real(block, LOOP_LAST_OUT, self->out);
    put_real(block, LOOP_MANUAL_OUT, self->out);
    put_on(block, LOOP_IMPOSED, self->imposed);
    put_on(block, LOOP_FAIL, self->fault != 0 && self->mode == MODE_AUTO);
    calculate_back(self);
    show_mode(self);
    check_alarms(self);
    umc_set_fault(block, self->fault);
}
