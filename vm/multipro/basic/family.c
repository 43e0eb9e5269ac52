/* The Multipro with a BASIC program, as the machine, the loader and the outside world see it. It
 * is a family of its own so that a firmware without it links none of this folder. */
#include "vm/common/words.h"
#include "vm/multipro/basic/rows.h"

static const vm_service services[] = {MULTIPRO_SERVICES(MULTIPRO_SERVICE_ROW)
                                          BASIC_SERVICES(BASIC_SERVICE_ROW)};

/* ---- Records ---- */

static const vm_record_type record_types[] = {BASIC_RECORD_ROWS};

static const char *check(const detent_image *image) {
    const char *const reason = multipro_check(image, BASIC_TASK + 1);
    if (reason != NULL) {
        return reason;
    }
    if (vm_record_count(image, RECORD_BASIC) != 1 || image->tasks[BASIC_TASK].routine == VM_NONE ||
        image->counts[SECTION_PORTS] < PORT_COUNT) {
        return "it lacks part of a BASIC program";
    }
    const basic_record *const program = vm_record(image, RECORD_BASIC, 0);
    const image_store *const buffers = &image->stores[program->buffers];
    return buffers->count < BUFFER_COUNT || buffers->width != BASIC_BUFFER_BYTES
               ? "its BASIC program has the wrong buffers"
               : NULL;
}

/* ---- Computed tags ---- */

static void read_state(const vm *machine, uint32_t item, detent_value *value) {
    (void)item;
    vm_set_text(value, basic_of(machine)->mode == MODE_RUNNING ? "running" : "stopped");
}

static void read_error(const vm *machine, uint32_t item, detent_value *value) {
    const basic_run *const run = &basic_of(machine)->run;
    (void)item;
    vm_set_text(value, basic_error_text(run->failed ? run->error : ERROR_NONE));
}

static void read_line(const vm *machine, uint32_t item, detent_value *value) {
    const basic_run *const run = &basic_of(machine)->run;
    (void)item;
    value->integer = run->failed ? run->error_line : (int32_t)basic_line(machine);
}

static void read_display(const vm *machine, uint32_t item, detent_value *value) {
    const display_text *const shown = &basic_of(machine)->displays[item];
    value->text = shown->characters;
    value->length = shown->length <= sizeof shown->characters ? shown->length : 0;
}

static void read_flag(const vm *machine, uint32_t item, detent_value *value) {
    const basic_state *const state = basic_of(machine);
    const bool flags[FLAG_COUNT] = {[FLAG_LOCKED] = state->locked,
                                    [FLAG_ASLEEP] = state->asleep,
                                    [FLAG_BREAK_OFF] = state->session.break_off,
                                    [FLAG_WANTS_LINE] = state->wants_line,
                                    [FLAG_WANTS_KEY] = state->wants_key};
    value->integer = flags[item];
}

static void read_text(const vm *machine, uint32_t store, detent_value *value) {
    const vm_text text = vm_read_text(machine, store, 0);
    value->text = text.bytes;
    value->length = text.length;
}

const vm_member basic_members[BASIC_MEMBER_COUNT] = {
    MULTIPRO_MEMBER_ROWS,
    [MEMBER_BASIC_STATE] = {"basic_state", DETENT_NAME, KIND_NUMBER, 1, read_state, NULL},
    [MEMBER_BASIC_ERROR] = {"basic_error", DETENT_TEXT, KIND_NUMBER, 1, read_error, NULL},
    [MEMBER_BASIC_LINE] = {"basic_line", DETENT_INT16, KIND_NUMBER, 1, read_line, NULL},
    [MEMBER_BASIC_DISPLAY] = {"basic_display", DETENT_TEXT, KIND_NUMBER, DISPLAY_COUNT,
                              read_display, NULL},
    [MEMBER_BASIC_ELEMENT] = {"basic_element", DETENT_FLOAT, KIND_NUMBER, UINT32_MAX,
                              basic_read_element, basic_write_element},
    [MEMBER_BASIC_FLAG] = {"basic_flag", DETENT_BOOL, KIND_NUMBER, FLAG_COUNT, read_flag, NULL},
    [MEMBER_BASIC_TEXT] = {"basic_text", DETENT_TEXT, KIND_TEXT, 0, read_text, NULL},
};

/* ---- The outside world ---- */

const char *basic_act(vm *machine, const char *action) {
    const char *at = action;
    if (words_take(&at, "enter")) {
        return basic_enter(machine, at);
    }
    if (words_are(action, "start", NULL) && basic_of(machine)->mode != MODE_RUNNING) {
        basic_start(machine, 0, false);
    }
    if (words_are(action, "start", "basic")) {
        basic_start(machine, 0, false);
    } else if (words_are(action, "stop", "basic")) {
        basic_interrupt(machine);
    } else if (words_are(action, "reset", "basic")) {
        basic_reset(machine);
    } else if (words_are(action, "continue", "basic")) {
        return basic_continue(machine);
    } else if (words_are(action, "immediate", "basic")) {
        return basic_run_immediate(machine);
    } else {
        return multipro_act(machine, action);
    }
    return NULL;
}

static void deliver(vm *machine, uint32_t port, const uint8_t *bytes, size_t count) {
    const vm_text text = {(const char *)bytes, count < INT32_MAX ? (uint32_t)count : INT32_MAX};
    if (port == PORT_CONSOLE) {
        basic_hear_keys(machine, text);
    } else if (port == PORT_EVENTS) {
        basic_hear_reply(machine, text);
    } else if (port == PORT_COMM && basic_of(machine)->session.comm_open) {
        basic_append(machine, BUFFER_COMM, text);
    }
    if (basic_task(machine)->status == TASK_WAITING) {
        basic_task(machine)->wake = vm_now(machine);
    }
}

const detent_family vm_multipro_basic_family = {
    .name = "multipro_basic",
    .services = services,
    .service_count = VM_COUNT(services),
    .record_types = record_types,
    .record_type_count = VM_COUNT(record_types),
    .members = basic_members,
    .member_count = BASIC_MEMBER_COUNT,
    .state_size = sizeof(basic_state),
    .check = check,
    .power_up = basic_power_up,
    .archive = basic_archive,
    .due = basic_horizon,
    .dispatch = basic_dispatch,
    .horizon = basic_horizon,
    .turn_over = basic_turn_over,
    .swap = basic_swap,
    .fault = basic_fault,
    .activity = basic_activity,
    .act = basic_act,
    .point_changed = multipro_point_changed,
    .variable_written = multipro_touched,
    .deliver = deliver,
};

const detent_family *detent_multipro_basic_family(void) {
    return &vm_multipro_basic_family;
}
