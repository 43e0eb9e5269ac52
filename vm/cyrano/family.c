/* The Cyrano family, as the machine and the loader see it. */
#include "vm/cyrano/ports.h"
#include "vm/cyrano/units.h"
#include "vm/fields.h"

#define SERVICE_ROW(name, signature, ...) {#name, signature, cyrano_do_##name},
static const vm_service services[] = {CYRANO_SERVICES(SERVICE_ROW)};

/* ---- Records ---- */

enum { UNIT = '0' + RECORD_UNIT, CHANNEL = '0' + RECORD_CHANNEL };

static const vm_field controller_fields[] = {
    UP_TO("address", CYRANO_NODES - 1), UP_TO("host_port", CYRANO_ARCNET_PORT),
    OPTIONAL("powerup", KIND_TASK),     OPTIONAL("interrupt", KIND_TASK),
    UP_TO("source_crc", UINT16_MAX),    SWITCH("guarded"),
};

static const vm_field chart_fields[] = {UP_TO("priority", UINT8_MAX)};
static const vm_field timer_fields[] = {FLOAT("seconds"), SWITCH("retained")};

static const vm_field unit_fields[] = {
    UP_TO("port", CYRANO_PORTS - 1),
    UP_TO("address", UINT8_MAX),
    ANY_NUMBER("watchdog"),
    ANY_NUMBER("first_channel"),
    UP_TO("channel_count", CYRANO_CHANNELS),
    ANY_NUMBER("first_loop"),
    UP_TO("loop_count", UINT16_MAX),
    ANY_NUMBER("first_reaction"),
    UP_TO("reaction_count", UINT16_MAX),
};

static const vm_field channel_fields[] = {
    ONE("unit", UNIT),
    UP_TO("number", CYRANO_CHANNELS - 1),
    UP_TO("kind", CHANNEL_KIND_COUNT - 1),
    FLOAT("low"),
    FLOAT("high"),
    OPTIONAL("switched", KIND_POINT),
};

static const vm_field pid_fields[] = {
    OPTIONAL("input", CHANNEL),
    ONE("output", CHANNEL),
    OPTIONAL("setpoint_source", CHANNEL),
    FLOAT("input_low"),
    FLOAT("input_high"),
    FLOAT("low"),
    FLOAT("high"),
    FLOAT("setpoint"),
    FLOAT("rate"),
    FLOAT("gain"),
    FLOAT("integral"),
    FLOAT("derivative"),
    FLOAT("scan"),
    SWITCH("manual"),
    SWITCH("tracking"),
    SWITCH("filtered"),
};

static const vm_field reaction_fields[] = {
    ONE("unit", UNIT),
    SWITCH("interrupts"),
    UP_TO("trigger", TRIGGER_KIND_COUNT - 1),
    OPTIONAL("subject", CHANNEL),
    UP_TO("reading", READING_FILTERED_ROOT),
    FLOAT("limit"),
    ANY_NUMBER("number"),
    UP_TO("response", RESPONSE_KIND_COUNT - 1),
    ANY_NUMBER("target"),
    ANY_NUMBER("detail"),
    FLOAT("value"),
    FLOAT("rate"),
};

static const vm_field port_fields[] = {
    UP_TO("number", CYRANO_PORTS - 1),
    ONE("received", KIND_TEXT_OUT),
    OPTIONAL("unsent", KIND_TEXT_OUT),
};

#define RECORD_TYPE(name) VM_RECORD_TYPE(#name, name##_record, name##_fields, sizeof(name##_state))

static const vm_record_type record_types[] = {
    [RECORD_CONTROLLER] = VM_RECORD_TYPE("controller", controller_record, controller_fields, 0),
    [RECORD_CHART] = RECORD_TYPE(chart),
    [RECORD_TIMER] = RECORD_TYPE(timer),
    [RECORD_UNIT] = RECORD_TYPE(unit),
    [RECORD_CHANNEL] = RECORD_TYPE(channel),
    [RECORD_PID] = RECORD_TYPE(pid),
    [RECORD_REACTION] = RECORD_TYPE(reaction),
    [RECORD_PORT] = RECORD_TYPE(port),
};

/* ---- What else must hold of an image ---- */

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

static const char *check(const detent_image *image) {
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

/* Only retained variables outlast the power: the units are configured afresh, and POWERUP runs. */
static void power_up(vm *machine, detent_time outage) {
    controller *const state = controller_of(machine);
    const surroundings outside = state->outside;
    *state = (controller){.outside = outside};
    if (setup_of(machine)->guarded != 0) {
        state->code_crc = cyrano_code_crc(machine->image);
    }
    cyrano_power_up_timers(machine, outage);
    cyrano_power_up_ports(machine);
    cyrano_power_up_charts(machine);
    cyrano_power_up_units(machine);
}

const detent_family vm_cyrano_family = {
    .name = "cyrano",
    .services = services,
    .service_count = VM_COUNT(services),
    .record_types = record_types,
    .record_type_count = VM_COUNT(record_types),
    .members = cyrano_members,
    .member_count = VM_COUNT(cyrano_members),
    .state_size = sizeof(controller),
    .check = check,
    .power_up = power_up,
    .due = cyrano_due,
    .dispatch = cyrano_dispatch,
    .horizon = cyrano_horizon,
    .turn_over = cyrano_turn_over,
    .fault = cyrano_fault,
    .activity = cyrano_activity,
    .act = cyrano_act,
    .point_changed = cyrano_point_changed,
    .deliver = cyrano_deliver,
};

const detent_family *detent_cyrano_family(void) {
    return &vm_cyrano_family;
}
