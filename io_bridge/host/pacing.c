/* Ties controller time to the monotonic clock. Every deadline is counted from one epoch, so
 * lateness never adds up. */
#include "io_bridge/host/realtime_state.h"
#include "support/times.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/timerfd.h>

/* The shortest scan of any family. Work that is later than this is skipped, not made up. */
static const detent_time most_lateness = 10 * MILLISECOND;

/* A task that is always busy has its turns in batches of this length. */
static const detent_time shortest_sleep = 500;

/* A stall counts as an outage from this length on, whatever `resume_within` is. */
static const detent_time shortest_outage = 3 * DETENT_SECOND;

static const detent_time save_period = 400 * MILLISECOND;
static const detent_time between_warnings = 60 * DETENT_SECOND;

/* The calendar is left alone until the system's has stepped by this much. */
static const detent_time calendar_step = 250 * MILLISECOND;

static void observe(const detent_plant *plant) {
    if (plant->options.observe != NULL) {
        plant->options.observe(plant->options.context);
    }
}

static void skip(realtime *self, detent_time due, detent_time present) {
    detent_plant *const plant = self->plant;
    detent_skip_until(plant->controller, present);
    plant->overruns++;
    plant->skipped += present - due;
    if (plant->overruns == 1 || present - self->overrun_told_at >= between_warnings) {
        self->overrun_told_at = present;
        plant_say(plant, DETENT_WARNING,
                  "fell %lld ms behind the clock and skipped ahead (overruns so far: %llu)",
                  (long long)((present - due) / MILLISECOND), (unsigned long long)plant->overruns);
    }
}

/* A furnace cools just as well while the process is stopped or the computer is suspended. */
static void notice_outage(realtime *self) {
    detent_plant *const plant = self->plant;
    const detent_time uptime = system_uptime();
    const detent_time stall = uptime - self->awake_at;
    self->awake_at = uptime;
    if (self->flowing && plant->guards_outages && stall > shortest_outage &&
        stall > plant->resume_within) {
        plant_judge_outage(plant, stall);
        self->flowing = false;
        detent_bridge_hold_safe(plant->bridge, true);
    }
}

void pacing_catch_up(realtime *self) {
    detent_plant *const plant = self->plant;
    observe(plant);
    notice_outage(self);
    if (!self->flowing) {
        detent_bridge_flush(plant->bridge);
        return;
    }
    const detent_time present = earlier(system_monotonic() - self->epoch, self->limit);
    const detent_time due = detent_bridge_next_due(plant->bridge);
    if (due <= present - most_lateness) {
        skip(self, due, present);
    }
    const detent_stride stride = plant->options.observe != NULL ? DETENT_BY_POINT : DETENT_BY_TURN;
    while (detent_bridge_step(plant->bridge, earlier(present + 1, self->limit), stride)) {
        observe(plant);
    }
}

static void ring(void *context, bool broken) {
    realtime *const self = context;
    (void)broken;
    self->alarm_rang_for = self->alarm_set_for;
    self->alarm_set_for = 0; /* setting it again is what silences it */
}

int pacing_open(realtime *self) {
    const int descriptor = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC);
    return descriptor < 0 ? errno : watch_open(&self->alarm, self, descriptor, ring, self);
}

static void set_alarm(realtime *self, detent_time deadline) {
    if (deadline != self->alarm_set_for) {
        const struct itimerspec setting = {.it_value = system_timespec(deadline)};
        timerfd_settime(self->alarm.descriptor, TFD_TIMER_ABSTIME, &setting, NULL);
        self->alarm_set_for = deadline;
    }
}

static bool may_flow(const detent_plant *plant) {
    FOR_EACH (const attachment_pointer, part, plant->attached) {
        if ((*part)->awaited) {
            return false;
        }
    }
    return !plant_awaits_operator(plant);
}

/* A calendar that a program has set stays so until the system's next steps. */
static void follow_calendar(realtime *self) {
    detent_controller *const controller = self->plant->controller;
    const detent_time before = system_monotonic();
    const int64_t calendar = system_calendar();
    const detent_time after = system_monotonic();
    const int64_t lead = calendar - (self->flowing ? after - self->epoch : detent_now(controller));
    if (after - before < MILLISECOND && llabs(lead - self->calendar_lead) >= calendar_step) {
        self->calendar_lead = lead;
        detent_set_calendar(controller, lead + detent_now(controller));
    }
}

void pacing_prepare(realtime *self) {
    detent_plant *const plant = self->plant;
    if (!self->flowing && may_flow(plant)) {
        self->flowing = true;
        self->awake_at = system_uptime();
        self->epoch = system_monotonic() - detent_now(plant->controller);
        follow_calendar(self);
        detent_bridge_hold_safe(plant->bridge, false);
    }
    pacing_catch_up(self);
    const detent_time due = earlier(detent_bridge_next_due(plant->bridge), self->limit);
    const detent_time deadline = self->flowing ? self->epoch + due : DETENT_NEVER;
    /* A save waits for a gap between scans, but not for long. */
    const detent_time clock = system_monotonic();
    const bool gap = deadline - clock > 2 * MILLISECOND;
    if (clock >= self->save_at + (gap ? 0 : save_period / 4)) {
        self->save_at = clock + save_period;
        follow_calendar(self);
        detent_plant_save(plant);
    }
    const detent_time soonest = self->alarm_rang_for + shortest_sleep;
    set_alarm(self, earlier(later(deadline, soonest), self->save_at + save_period));
}
