/* The targets for test scripts, and for bindings with their CSV files. */
#include "cli/script/script.h"
#include "tests/faults/wrapping.h"
#include "tests/fuzz/fuzz.h"

#include <string.h>

/* ---- Scripts ---- */

/* A script may rightly run for days. Here each span of time gets a few short steps. */
enum { STEPS_IN_A_SPAN = 24, STEPS_IN_A_SCRIPT = 400, LONGEST_STEP = 2000 /* microseconds */ };

static uint32_t steps_in_span;
static uint32_t steps_in_script;

static detent_time next_due(const test_bench *bench) {
    detent_time due = bench->under_way.count > 0 ? bench->under_way.items[0].arrival : DETENT_NEVER;
    for (uint32_t i = 0; i < bench->rigs.count; i++) {
        const detent_time own = detent_bridge_next_due(bench->rigs.items[i]->unit.bridge);
        due = own < due ? own : due;
    }
    return due > bench_now(bench) ? due : bench_now(bench);
}

WRAP(bool, bench_step, test_bench *bench, detent_time limit, detent_stride stride) {
    const detent_time due = next_due(bench);
    const detent_time near = due < limit - LONGEST_STEP ? due + LONGEST_STEP : limit;
    const bool more = ++steps_in_span <= STEPS_IN_A_SPAN &&
                      ++steps_in_script <= STEPS_IN_A_SCRIPT &&
                      (REAL(bench_step)(bench, near, stride) || near < limit);
    steps_in_span = more ? steps_in_span : 0;
    return more;
}

WRAP(void, bench_run_until, test_bench *bench, detent_time limit) {
    while (bench_step(bench, limit, DETENT_BY_TURN)) {
    }
}

void try_script(trial *self) {
    static char printed[1 << 16];
    static const char path[] = "fuzz.dtest";
    FILE *const out = fmemopen(printed, sizeof printed, "w");
    REQUIRE(out != NULL);
    offer_file(path, self->input);
    steps_in_span = steps_in_script = 0;
    const bool passed = script_run(path, &(script_options){.counts = NULL}, out);
    const bool silent = ftell(out) == 0;
    fclose(out);
    /* A script that fails says why. One that passes can only warn that some of it was not read. */
    REQUIRE(passed ? silent || strstr(printed, ": warning: Ctrl-Z") != NULL : !silent);
}

/* ---- Bindings ---- */

/* Every file that they name holds what follows the heading. The plant is never started. */
void try_bindings(trial *self) {
    byte_span rest = self->input;
    const byte_span text = take_until(&rest, "\n-- csv --\n");
    const detent_source bindings = {"io.json", exact_copy(self, text), text.size, NULL};
    offer_file(NULL, rest);
    const bool bound = instrument_bind(&self->log, &self->unit, &bindings, (source_list){0});
    REQUIRE(bound != self->heard_error);
    const char *trouble = NULL;
    for (size_t i = 0; bound && detent_plant_part(self->unit.plant, i, &trouble) != NULL; i++) {
        REQUIRE(trouble != NULL);
    }
}
