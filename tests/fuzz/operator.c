/* The target for the operator's socket. Each line of the input is what one connection brings. */
#include "cli/run/operator.h"
#include "cli/sockets.h"
#include "tests/fuzz/fuzz.h"

#include <string.h>

enum { MOST_LINES = 32, INSTANTS_AFTER_A_CHANGE = 3 };

static bool begins_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

void try_operator(trial *self) {
    operator_desk desk = {.unit = &self->unit};
    byte_span rest = self->input;
    REQUIRE(instrument_bind(&self->log, &self->unit, NULL, (source_list){0}));
    watch_events(self->unit.controller);
    for (uint32_t count = 0; count < MOST_LINES && rest.size > 0; count++) {
        const byte_span line = take_until(&rest, "\n");
        bool acted = false;
        const char *const reply = operator_answer(
            &desk, arena_copy(self->log.memory, (const char *)line.at, line.size), &acted);
        /* A refusal gives its reason, and counts as no change. */
        REQUIRE(begins_with(reply, REPLY_DONE) || (begins_with(reply, REPLY_REFUSED) && !acted &&
                                                   strlen(reply) > strlen(REPLY_REFUSED)));
        run_instants(self->unit.controller, acted ? INSTANTS_AFTER_A_CHANGE : 0, DETENT_NEVER);
    }
    operator_leave(&desk);
}
