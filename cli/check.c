/* `detent check`: does all that `run` does before time starts, for the sake of its messages. */
#include "cli/instrument.h"

static exit_status check(invocation *call) {
    inputs given;
    const exit_status status = inputs_gather(call, &given);
    if (status != STATUS_OK) {
        return status;
    }
    given.never_run = true;
    instrument unit;
    const bool sound = instrument_open(&call->log, &given, &unit);
    instrument_close(&unit);
    return sound ? STATUS_OK : STATUS_FAILED;
}

const command check_command = {
    .name = "check",
    .operands = "INPUT...",
    .summary = "report errors and warnings, and write nothing",
    .details = "Reports the errors and warnings in sources, an image or a folder, and in their\n"
               "bindings. Nothing runs and nothing is written.",
    .options = TAKES(OPTION_IO) | TAKES(OPTION_LANG),
    .perform = check,
};
