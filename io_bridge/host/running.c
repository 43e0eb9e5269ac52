/* Starts, runs and stops a plant: its saved state, and its real-time host if it needs one. */
#include "io_bridge/host/keeper.h"
#include "io_bridge/host/realtime.h"
#include "io_bridge/host/system.h"

#include <stdio.h>

void plant_say(const detent_plant *plant, detent_severity severity, const char *format, ...) {
    char message[600];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (plant->options.report != NULL) {
        const detent_diagnostic diagnostic = {
            .severity = severity, .file = "", .message = message, .excerpt = ""};
        plant->options.report(plant->options.context, &diagnostic);
    }
}

static bool is_realtime(const detent_plant *plant) {
    bool timed = plant->options.realtime;
    FOR_EACH (const attachment_pointer, part, plant->attached) {
        timed = timed || !(*part)->kind->timeless;
    }
    return timed;
}

static bool open_for_simulation(detent_plant *plant) {
    FOR_EACH (const attachment_pointer, part, plant->attached) {
        (*part)->plant = plant;
        if (!(*part)->kind->open(*part)) {
            return false;
        }
    }
    return true;
}

void plant_judge_outage(detent_plant *plant, detent_time outage) {
    char why[120] = "an earlier outage was never acknowledged";
    if (outage == DETENT_NEVER) {
        snprintf(why, sizeof why, "the clock cannot tell how long the outage was");
    } else if (outage > plant->resume_within) {
        snprintf(why, sizeof why, "the outage lasted %lld s, which is beyond 'resume_within'",
                 (long long)(outage / DETENT_SECOND));
    }
    plant->unacknowledged = plant->unacknowledged || outage > plant->resume_within;
    if (plant_awaits_operator(plant)) {
        plant_say(plant, DETENT_WARNING,
                  "%s: time stands and outputs stay safe until an operator acknowledges", why);
    }
}

/* Safe outputs do not wait for the disk. */
bool plant_wind_down(detent_plant *plant) {
    realtime_finish(plant);
    const bool saved = keeper_close(plant->keeper);
    plant->keeper = NULL;
    realtime_close(plant);
    FOR_EACH (const attachment_pointer, part, plant->attached) {
        if ((*part)->kind->timeless) {
            (*part)->kind->close(*part);
        }
    }
    return saved;
}

detent_status detent_plant_start(detent_plant *plant, const detent_host_options *options) {
    if (plant == NULL || options == NULL || options->size < sizeof *options || plant->started ||
        (options->control_socket != NULL && options->command == NULL)) {
        return DETENT_BAD_ARGUMENT;
    }
    plant->options = *options;
    plant->started = true;
    detent_time outage = 0;
    if (options->state_folder != NULL) {
        plant->keeper = keeper_open(plant, options->state_folder, &outage);
        if (plant->keeper == NULL) {
            return DETENT_REFUSED;
        }
    }
    if (is_realtime(plant)) {
        detent_set_calendar(plant->controller, system_calendar());
    }
    if (!(is_realtime(plant) ? realtime_open : open_for_simulation)(plant)) {
        plant_wind_down(plant);
        return DETENT_REFUSED;
    }
    if (plant->resumed) {
        detent_set_power(plant->controller, true);
        plant_judge_outage(plant, outage);
    }
    return DETENT_OK;
}

detent_status detent_plant_run(detent_plant *plant, detent_time limit) {
    if (plant == NULL || plant->host == NULL) {
        return DETENT_BAD_ARGUMENT;
    }
    if (limit < detent_now(plant->controller)) {
        return DETENT_OUT_OF_RANGE;
    }
    realtime_run(plant->host, limit < DETENT_LAST_TIME ? limit : DETENT_LAST_TIME);
    return DETENT_OK;
}

void detent_plant_interrupt(detent_plant *plant) {
    if (plant != NULL && plant->host != NULL) {
        realtime_interrupt(plant->host);
    }
}

detent_status detent_plant_acknowledge(detent_plant *plant) {
    if (plant == NULL) {
        return DETENT_BAD_ARGUMENT;
    }
    if (!plant_awaits_operator(plant)) {
        return DETENT_REFUSED;
    }
    plant->unacknowledged = false;
    plant_say(plant, DETENT_NOTE, "the outage is acknowledged");
    return DETENT_OK;
}

detent_status detent_plant_save(detent_plant *plant) {
    if (plant == NULL) {
        return DETENT_BAD_ARGUMENT;
    }
    if (plant->keeper != NULL) {
        keeper_save(plant->keeper);
    }
    return DETENT_OK;
}

detent_status detent_plant_stop(detent_plant *plant) {
    if (plant == NULL) {
        return DETENT_BAD_ARGUMENT;
    }
    detent_plant_save(plant);
    const bool saved = plant_wind_down(plant);
    return plant->left_unsafe ? DETENT_REFUSED : saved ? DETENT_OK : DETENT_BAD_STATE;
}

detent_status detent_plant_describe(const detent_plant *plant, detent_plant_info *info) {
    if (plant == NULL || info == NULL || info->size < sizeof *info) {
        return DETENT_BAD_ARGUMENT;
    }
    *info = (detent_plant_info){
        .size = info->size,
        .real = plant->real,
        .realtime = is_realtime(plant),
        .resumed = plant->resumed,
        .awaits_operator = plant_awaits_operator(plant),
        .save_failing = keeper_is_failing(plant->keeper),
        .overruns = plant->overruns,
        .skipped = plant->skipped,
    };
    return DETENT_OK;
}

const char *detent_plant_part(const detent_plant *plant, size_t index, const char **trouble) {
    if (plant == NULL || index >= plant->attached.count) {
        return NULL;
    }
    if (trouble != NULL) {
        *trouble = plant->attached.items[index]->trouble;
    }
    return plant->attached.items[index]->name;
}
