/* The instrument behind the terminal: its life, its clock and its tags. */
#include "cli/basic/terminal.h"
#include "cli/messages.h"
#include "io_bridge/host/system.h"

#include <string.h>

enum { LONGEST_WAIT_MS = 100, LIVE_SLICE_US = 5000 };

/* ---- Tags ---- */

static detent_value read_tag(const detent_controller *controller, const char *name) {
    detent_tag tag;
    detent_value value = {.text = ""};
    if (detent_find_tag(detent_image_of(controller), name, &tag) == DETENT_OK) {
        detent_read(controller, tag, &value);
    }
    return value;
}

detent_value machine_ask(const detent_controller *controller, const char *name) {
    char whole[48];
    snprintf(whole, sizeof whole, "BASIC.terminal.%s", name);
    return read_tag(controller, whole);
}

bool machine_is(const terminal *self, const char *flag) {
    return machine_ask(self->unit.controller, flag).integer != 0;
}

bool machine_runs_basic(const terminal *self) {
    static const char running[] = "running";
    const detent_value state = read_tag(self->unit.controller, "BASIC.state");
    return state.length == strlen(running) && memcmp(state.text, running, state.length) == 0;
}

/* ---- Time ---- */

static bool awaits_operator(const terminal *self) {
    return instrument_describe(&self->unit).awaits_operator;
}

/* After a long stall time stands, so a slice would never end, and no key could acknowledge it. */
static void end_slice_if_stalled(void *context) {
    const terminal *const self = context;
    if (awaits_operator(self)) {
        detent_plant_interrupt(self->unit.plant);
    }
}

void machine_catch_up(terminal *self) {
    if (self->is_live) {
        detent_plant_run(self->unit.plant, detent_now(self->unit.controller) + LIVE_SLICE_US);
        return;
    }
    const detent_time now = system_monotonic() - self->clock_start;
    if (now - detent_now(self->unit.controller) > DETENT_SECOND) { /* never in a burst */
        detent_skip_until(self->unit.controller, now - 1);
    }
    detent_bridge_run_until(self->unit.bridge, now);
}

void machine_wait(terminal *self) {
    const detent_time left =
        detent_bridge_next_due(self->unit.bridge) - detent_now(self->unit.controller);
    const detent_time milliseconds = (left > 0 ? left : 0) / 1000 + 1;
    const int patience = milliseconds < LONGEST_WAIT_MS ? (int)milliseconds : LONGEST_WAIT_MS;
    keyboard_wait(&self->keys, awaits_operator(self) ? LONGEST_WAIT_MS
                               : self->is_live       ? 0
                                                     : patience);
    machine_catch_up(self);
}

/* ---- Opening and closing ---- */

static void report(void *context, const detent_diagnostic *diagnostic) {
    (void)context;
    print_diagnostic(stderr, diagnostic);
}

bool machine_open(terminal *self) {
    const inputs all = programs_gather(self, "", "");
    if (!instrument_open(&self->log, &all, &self->unit)) {
        return false;
    }
    detent_find_port(self->unit.image, "console", &self->console);
    detent_bridge_listen(self->unit.bridge, screen_hear, self);
    detent_set_calendar(self->unit.controller, system_calendar());
    self->clock_start = system_monotonic();
    self->is_live = instrument_describe(&self->unit).realtime;
    const detent_host_options host = {.size = sizeof host,
                                      .realtime = true,
                                      .observe = end_slice_if_stalled,
                                      .report = report,
                                      .context = self};
    return !self->is_live || detent_plant_start(self->unit.plant, &host) == DETENT_OK;
}

void machine_close(terminal *self) {
    screen_end_line(self);
    self->has_failed |= self->is_live && detent_plant_stop(self->unit.plant) != DETENT_OK;
    instrument_close(&self->unit);
    arena_free(&self->revision);
}
