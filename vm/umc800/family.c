/* The UMC800 family, as the machine and the loader see it. */
#include "vm/archive.h"
#include "vm/fields.h"
#include "vm/umc800/controller.h"

/* ---- Services ---- */

#define DEFINE_SERVICE(name, count)                                                  \
    static vm_result call_##name(vm *machine, const uint16_t *arguments) {           \
        const umc_block self = umc_open_block(machine, arguments[count], arguments); \
        umc_run_##name(&self);                                                       \
        return VM_NEXT;                                                              \
    }
UMC_BLOCK_SERVICES(DEFINE_SERVICE)

static vm_result call_programmer(vm *machine, const uint16_t *arguments) {
    umc_run_programmer(machine, arguments[0]);
    return VM_NEXT;
}

static vm_result call_status(vm *machine, const uint16_t *arguments) {
    const umc_block self = umc_open_block(machine, arguments[1], arguments);
    umc_set_fault(&self, slot_cell(&self, 0)->bits);
    return VM_NEXT;
}

/* A block's signature is the end of this: a register for each slot, and its record. */
#define TEN_SLOTS "xxxxxxxxxx"
static const char slots_and_block[] = TEN_SLOTS TEN_SLOTS TEN_SLOTS TEN_SLOTS TEN_SLOTS TEN_SLOTS
    TEN_SLOTS TEN_SLOTS TEN_SLOTS TEN_SLOTS "1";
_Static_assert(LOOP_SLOTS + 2 <= sizeof slots_and_block, "a loop's signature must fit");

#define SERVICE_ROW(name, count) \
    {#name, &slots_and_block[sizeof slots_and_block - 2 - (count)], call_##name},

static const vm_service services[] = {{"programmer", "3", call_programmer},
                                      {"status", "i1", call_status},
                                      UMC_BLOCK_SERVICES(SERVICE_ROW)};

/* ---- Records ---- */

enum {
    BLOCK = '0' + UMC_RECORD_BLOCK,
    PARAMETER = '0' + UMC_RECORD_PARAMETER,
    PROGRAMMER = '0' + UMC_RECORD_PROGRAMMER
};

static const vm_field cycle_fields[] = {
    ONE("analog_due", KIND_INTEGER_OUT),
    SWITCH("has_fast"),
};

static const vm_field block_fields[] = {
    ONE("name", KIND_NAME),
    UP_TO("number", UMC_LAST_BLOCK),
    UP_TO("kind", BLOCK_SYSTEM),
    SWITCH("fast"),
    ONE("fault", KIND_COUNTER),
    OPTIONAL("point", KIND_POINT),
    OPTIONAL("programmer", PROGRAMMER),
};

static const vm_field parameter_fields[] = {
    ANY_NUMBER("address"),
    ONE("value", KIND_COUNTER),
    OPTIONAL("block", BLOCK),
    UP_TO("kind", VALUE_WHOLE),
    UP_TO("access", ACCESS_FUZZY),
    FLOAT("least"),
    FLOAT("most"),
};

static const vm_field programmer_fields[] = {
    ONE("block", BLOCK),        ONE("first", KIND_COUNTER),  UP_TO("channels", MOST_CHANNELS),
    ONE("working", KIND_REALS), ONE("declared", KIND_REALS), ONE("saved", KIND_REALS),
};

static const vm_field ingredient_fields[] = {
    UP_TO("recipe", MOST_PROGRAMS),
    ONE("variable", KIND_REAL_OUT),
    FLOAT("value"),
};

static const vm_field port_fields[] = {
    UP_TO("address", UMC_HOST - 1),
    SWITCH("writable"),
};

#define RECORD_TYPE(name, state_size) \
    VM_RECORD_TYPE(#name, umc_##name##_record, name##_fields, state_size)

static const vm_record_type record_types[] = {
    [UMC_RECORD_CYCLE] = RECORD_TYPE(cycle, 0),
    [UMC_RECORD_BLOCK] = RECORD_TYPE(block, 0),
    [UMC_RECORD_PARAMETER] = RECORD_TYPE(parameter, 0),
    [UMC_RECORD_PROGRAMMER] = RECORD_TYPE(programmer, 0),
    [UMC_RECORD_INGREDIENT] = RECORD_TYPE(ingredient, 0),
    [UMC_RECORD_PORT] = RECORD_TYPE(port, sizeof(umc_port_state)),
};

static const char *check(const detent_image *image) {
    if (vm_record_count(image, UMC_RECORD_CYCLE) != 1 ||
        vm_record_count(image, UMC_RECORD_PORT) != image->counts[SECTION_PORTS]) {
        return "it needs one cycle record, and a record for each port";
    }
    if (vm_record_count(image, UMC_RECORD_BLOCK) > UMC_LAST_BLOCK ||
        vm_record_count(image, UMC_RECORD_PROGRAMMER) > UMC_LAST_BLOCK ||
        image->counts[SECTION_TASKS] > UMC_LAST_BLOCK) {
        return "it has too many blocks";
    }
    for (uint32_t i = 0; i < vm_record_count(image, UMC_RECORD_PROGRAMMER); i++) {
        const umc_programmer_record *const setup = vm_record(image, UMC_RECORD_PROGRAMMER, i);
        const uint32_t end = setup->first + PROGRAMMER_SLOTS;
        if (end > image->summary->variable_registers || end > VM_MOST_OPERANDS ||
            setup->channels == 0 ||
            image->stores[setup->working].count < MOST_SEGMENTS * SEGMENT_SIZE(setup->channels)) {
            return "a programmer lacks registers or room for its segments";
        }
    }
    return NULL;
}

/* ---- Parameters as tags, so that a write is checked as a host's is ---- */

static void read_number(const vm *machine, uint32_t item, detent_value *value) {
    value->real = umc_read_parameter(machine, umc_parameter_at(machine, item));
}

static void read_switch(const vm *machine, uint32_t item, detent_value *value) {
    value->integer = umc_read_parameter(machine, umc_parameter_at(machine, item)) != 0;
}

static detent_status write_parameter(vm *machine, uint32_t item, const detent_value *value) {
    const umc_parameter_record *const parameter = umc_parameter_at(machine, item);
    const float number = value->type == DETENT_FLOAT ? value->real : (float)value->integer;
    const umc_verdict verdict = umc_judge_write(machine, parameter, number);
    if (verdict != UMC_ACCEPTED) {
        return verdict == UMC_BAD_DATA ? DETENT_OUT_OF_RANGE : DETENT_REFUSED;
    }
    umc_write_parameter(machine, parameter, number);
    return DETENT_OK;
}

static void read_status(const vm *machine, uint32_t item, detent_value *value) {
    value->real = umc_status_of(machine, umc_block_at(machine, item));
}

static const vm_member members[] = {
    [UMC_MEMBER_NUMBER] = {"number", DETENT_FLOAT, PARAMETER, 0, read_number, write_parameter},
    [UMC_MEMBER_SWITCH] = {"switch", DETENT_BOOL, PARAMETER, 0, read_switch, write_parameter},
    [UMC_MEMBER_STATUS] = {"status", DETENT_FLOAT, BLOCK, 0, read_status, NULL},
};

/* ---- The rest of the hooks ---- */

static void archive(const vm *machine, vm_archive *saved) {
    ARCHIVE(saved, "program mode", umc_state_of(machine)->stopped, 1);
}

/* A result that is too large becomes the largest float, and one that is no number 0. */
static vm_result clip(vm *machine, const vm_fault *fault) {
    (void)machine;
    if (fault->destination != NULL) {
        *fault->destination = fault->clipped;
    }
    return VM_FAILED;
}

static detent_activity activity(const vm *machine) {
    return umc_due(machine) == DETENT_NEVER ? DETENT_IDLE : DETENT_RUNNING;
}

const detent_family vm_umc800_family = {
    .name = "umc800",
    .services = services,
    .service_count = VM_COUNT(services),
    .record_types = record_types,
    .record_type_count = VM_COUNT(record_types),
    .members = members,
    .member_count = VM_COUNT(members),
    .state_size = sizeof(umc_state),
    .check = check,
    .power_up = umc_power_up,
    .archive = archive,
    .due = umc_due,
    .dispatch = umc_dispatch,
    .horizon = vm_now, /* a cycle takes no time, so nothing is ever lent */
    .turn_over = umc_turn_over,
    .fault = clip,
    .activity = activity,
    .act = umc_act,
    .deliver = umc_deliver,
};

const detent_family *detent_umc800_family(void) {
    return &vm_umc800_family;
}
