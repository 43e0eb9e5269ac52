/* The ICON family: its tables, its power-up, and its answers to faults and actions. */
#include "vm/common/words.h"
#include "vm/fields.h"
#include "vm/icon/controller.h"

#include <string.h>

#define SERVICE_ROW(name, signature) {#name, signature, icon_do_##name},
static const vm_service services[] = {ICON_SERVICES(SERVICE_ROW)};

/* ---- Records ---- */

#define PERIOD UP_TO("seconds", ICON_LARGEST), UP_TO("microseconds", 999999)

static const vm_field system_fields[] = {ONE("table", KIND_REALS)};
static const vm_field loop_fields[] = {UP_TO("number", ICON_LOOPS - 1), PERIOD};
static const vm_field pin_fields[] = {ONE("name", KIND_NAME), UP_TO("first_bit", 8 * 65536 - 1),
                                      UP_TO("bits", 16)};
static const vm_field line_fields[] = {ONE("port", KIND_PORT), UP_TO("role", LINE_TCP_SLAVE),
                                       UP_TO("unit", UINT8_MAX),
                                       OPTIONAL("registers", KIND_HALVES)};
static const vm_field request_fields[] = {
    ONE("line", '0' + ICON_LINE),     ONE("task", KIND_TASK),
    UP_TO("unit", UINT8_MAX),         UP_TO("function", UINT8_MAX),
    UP_TO("address", UINT16_MAX),     UP_TO("type", TYPE_BCD),
    UP_TO("count", MOST_READ_BITS),   UP_TO("timeout", ICON_LARGEST),
    UP_TO("retries", ICON_LARGEST),   ONE("scales", KIND_REALS),
    ONE("items", KIND_HALVES),        ONE("values", KIND_REALS),
    UP_TO("first_value", UINT16_MAX), ONE("statuses", KIND_REALS),
    UP_TO("status", UINT16_MAX),
};
static const vm_field beat_fields[] = {PERIOD};
static const vm_field tally_fields[] = {UP_TO("valid_up_to", ICON_LARGEST),
                                        UP_TO("fewest", ICON_LARGEST)};

static const vm_record_type record_types[] = {
    [ICON_SYSTEM] = VM_RECORD_TYPE("system", icon_system_record, system_fields, 0),
    [ICON_LOOP] = VM_RECORD_TYPE("loop", icon_loop_record, loop_fields, sizeof(icon_loop_state)),
    [ICON_PIN] = VM_RECORD_TYPE("pin", icon_pin_record, pin_fields, sizeof(bool)),
    [ICON_LINE] = VM_RECORD_TYPE("line", icon_line_record, line_fields, sizeof(icon_line_state)),
    [ICON_REQUEST] =
        VM_RECORD_TYPE("request", icon_request_record, request_fields, sizeof(icon_request_state)),
    [ICON_BEAT] = VM_RECORD_TYPE("beat", icon_period, beat_fields, sizeof(icon_beat_state)),
    [ICON_TALLY] = VM_RECORD_TYPE("tally", icon_tally_record, tally_fields, sizeof(icon_tally)),
};

/* ---- Hooks ---- */

static void power_up(vm *machine, detent_time outage) {
    const detent_image *const image = machine->image;
    (void)outage;
    for (uint32_t type = 0; type < VM_COUNT(record_types); type++) {
        memset(vm_record_state(machine, type, 0), 0,
               (size_t)vm_record_count(image, type) * record_types[type].state_size);
    }
    for (uint32_t line = 0; line < vm_record_count(image, ICON_LINE); line++) {
        icon_line_at(machine, line).state->due = DETENT_NEVER;
    }
    icon_power_up_loops(machine);
    for (uint32_t point = 0; point < image->counts[SECTION_POINTS]; point++) {
        icon_point_changed(machine, point);
    }
}

/* Nothing stops a loop. All that can fail in a program is `% 0`, which gives 0. */
static vm_result go_on_after_fault(vm *machine, const vm_fault *fault) {
    vm_report(machine, machine->task, DETENT_EVENT_FAULT, 0, vm_text_of(fault->message));
    if (fault->destination != NULL) {
        *fault->destination = fault->clipped;
    }
    return VM_FAILED;
}

static detent_activity activity(const vm *machine) {
    return icon_due(machine) == DETENT_NEVER ? DETENT_IDLE : DETENT_RUNNING;
}

static const char *act(vm *machine, const char *action) {
    const bool acknowledging = words_are(action, "ack", NULL);
    if (!acknowledging && !words_are(action, "start", NULL)) {
        return "the loops run by themselves, and the only action is 'ack'";
    }
    if (acknowledging && icon_system(machine)[SYSTEM_ALARM] != 0) {
        icon_system(machine)[SYSTEM_ALARM] = 0;
        vm_report(machine, NULL, DETENT_EVENT_STATE, 0, vm_text_of("master alarm acknowledged"));
    }
    return NULL;
}

const detent_family vm_icon_family = {
    .name = "icon",
    .services = services,
    .service_count = VM_COUNT(services),
    .record_types = record_types,
    .record_type_count = VM_COUNT(record_types),
    .state_size = sizeof(icon_controller),
    .check = icon_check_image,
    .power_up = power_up,
    .due = icon_due,
    .dispatch = icon_dispatch,
    .horizon = icon_horizon,
    .turn_over = icon_turn_over,
    .fault = go_on_after_fault,
    .activity = activity,
    .act = act,
    .point_changed = icon_point_changed,
    .deliver = icon_deliver,
    .next_start = icon_next_pass,
};

const detent_family *detent_icon_family(void) {
    return &vm_icon_family;
}
