/* What must hold of a Cyrano image, beyond what its field lists declare. */
#include "vm/cyrano/controller.h"

static const channel_record *channel_in(const detent_image *image, uint32_t index) {
    return &VM_RECORDS(image, RECORD_CHANNEL, channel_record)[index];
}

static bool is_channel_of(const detent_image *image, uint32_t index, uint32_t unit,
                          uint32_t kinds) {
    return index < vm_record_count(image, RECORD_CHANNEL) &&
           channel_in(image, index)->unit == unit &&
           cyrano_is_among(channel_in(image, index)->kind, kinds);
}

static bool is_sound_channel(const detent_image *image, uint32_t index, uint32_t unit) {
    const channel_record *const setup = channel_in(image, index);
    const image_point *const point = &image->points[index];
    const bool analog = cyrano_is_among(setup->kind, KINDS_ANALOG);
    const bool output = cyrano_is_among(setup->kind, KINDS_OUTPUT);
    return setup->unit == unit && point->type == (analog ? DETENT_FLOAT : DETENT_BOOL) &&
           point->role == (output ? DETENT_OUTPUT : DETENT_INPUT) &&
           (setup->kind != CHANNEL_QUADRATURE_B ||
            is_channel_of(image, index - 1, unit, 1U << CHANNEL_QUADRATURE));
}

static bool is_sound_loop(const detent_image *image, uint32_t index, uint32_t unit) {
    const pid_record *const setup = &VM_RECORDS(image, RECORD_PID, pid_record)[index];
    return is_channel_of(image, setup->output, unit, 1U << CHANNEL_ANALOG_OUT);
}

static bool is_sound_reaction(const detent_image *image, uint32_t index, uint32_t unit) {
    static const uint16_t kinds[RESPONSE_KIND_COUNT] = {
        [RESPONSE_ON_PULSE] = KINDS_DIGITAL_OUTPUT,
        [RESPONSE_OFF_PULSE] = KINDS_DIGITAL_OUTPUT,
        [RESPONSE_START] = KINDS_COUNTING,
        [RESPONSE_STOP] = KINDS_COUNTING,
        [RESPONSE_CLEAR] = KINDS_DIGITAL_INPUT,
        [RESPONSE_HOLD] = KINDS_DIGITAL | KINDS_ANALOG,
        [RESPONSE_SET_ANALOG] = 1U << CHANNEL_ANALOG_OUT,
        [RESPONSE_RAMP] = 1U << CHANNEL_ANALOG_OUT};
    const reaction_record *const setup =
        &VM_RECORDS(image, RECORD_REACTION, reaction_record)[index];
    const uint32_t response = setup->response;
    if (setup->unit != unit || (setup->trigger >= TRIGGER_AT_LEAST && setup->subject == VM_NONE)) {
        return false;
    }
    if (kinds[response] != 0) {
        return is_channel_of(image, setup->target, unit, kinds[response]);
    }
    if (response >= RESPONSE_ACTIVATE) {
        const unit_record *const own = &VM_RECORDS(image, RECORD_UNIT, unit_record)[unit];
        return setup->target - own->first_loop < own->loop_count;
    }
    return setup->target < vm_record_count(image, RECORD_REACTION);
}

typedef bool row_check(const detent_image *image, uint32_t index, uint32_t unit);

/* Whether the next rows of a type, which `*next` passes, are sound parts of this unit. */
static bool claims_rows(const detent_image *image, uint32_t unit, uint32_t type, uint32_t *next,
                        const uint32_t range[2], row_check *is_sound) {
    if (range[0] != *next || range[1] > vm_record_count(image, type) - *next) {
        return false;
    }
    for (; *next < range[0] + range[1]; ++*next) {
        if (!is_sound(image, *next, unit)) {
            return false;
        }
    }
    return true;
}

static bool has_sound_units(const detent_image *image) {
    uint32_t channels = 0;
    uint32_t loops = 0;
    uint32_t reactions = 0;
    for (uint32_t i = 0; i < vm_record_count(image, RECORD_UNIT); i++) {
        const unit_record *const unit = &VM_RECORDS(image, RECORD_UNIT, unit_record)[i];
        if (!claims_rows(image, i, RECORD_CHANNEL, &channels,
                         (uint32_t[]){unit->first_channel, unit->channel_count},
                         is_sound_channel) ||
            !claims_rows(image, i, RECORD_PID, &loops,
                         (uint32_t[]){unit->first_loop, unit->loop_count}, is_sound_loop) ||
            !claims_rows(image, i, RECORD_REACTION, &reactions,
                         (uint32_t[]){unit->first_reaction, unit->reaction_count},
                         is_sound_reaction)) {
            return false;
        }
    }
    return channels == vm_record_count(image, RECORD_CHANNEL) &&
           loops == vm_record_count(image, RECORD_PID) &&
           reactions == vm_record_count(image, RECORD_REACTION);
}

const char *cyrano_check_image(const detent_image *image) {
    if (vm_record_count(image, RECORD_CONTROLLER) != 1 ||
        vm_record_count(image, RECORD_CHART) != image->counts[SECTION_TASKS] ||
        vm_record_count(image, RECORD_CHANNEL) > image->counts[SECTION_POINTS] ||
        image->counts[SECTION_PORTS] != CYRANO_PORTS) {
        return "it lacks part of a Cyrano strategy";
    }
    if (image->counts[SECTION_TASKS] > CYRANO_MOST_NUMBERED ||
        vm_record_count(image, RECORD_UNIT) > CYRANO_MOST_NUMBERED ||
        vm_record_count(image, RECORD_PORT) > CYRANO_PORTS) {
        return "it has too many charts, I/O units or ports";
    }
    const controller_record *const setup = VM_RECORDS(image, RECORD_CONTROLLER, controller_record);
    for (uint32_t task = 0; task < image->counts[SECTION_TASKS]; task++) {
        if (image->tasks[task].routine == VM_NONE && task != setup->interrupt) {
            return "a chart has no code";
        }
    }
    return has_sound_units(image) ? NULL : "the parts of an I/O unit do not fit together";
}
