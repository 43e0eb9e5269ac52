/* The Multipro family, as the machine and the loader see it. */
#include "vm/multipro/rows.h"

static const vm_service services[] = {MULTIPRO_SERVICES(MULTIPRO_SERVICE_ROW)};
static const vm_record_type record_types[] = {MULTIPRO_RECORD_ROWS};
static const vm_member members[] = {MULTIPRO_MEMBER_ROWS};

const char *multipro_check(const detent_image *image, uint32_t tasks) {
    if (vm_record_count(image, RECORD_INSTRUMENT) != 1 ||
        vm_record_count(image, RECORD_ROLE) != ROLE_COUNT ||
        vm_record_count(image, RECORD_READING) != VARIABLE_COUNT ||
        vm_record_count(image, RECORD_LOOP) != MULTIPRO_LOOPS ||
        image->counts[SECTION_TASKS] != tasks) {
        return "it lacks part of a Multipro";
    }
    const instrument_record *const setup = vm_record(image, RECORD_INSTRUMENT, 0);
    const uint32_t points = image->counts[SECTION_POINTS];
    if (image->summary->retained_registers < MULTIPRO_TABLE_SIZE ||
        image->stores[setup->tables].count < MULTIPRO_PARAMETERS - MULTIPRO_TABLE_SIZE ||
        (setup->files != VM_NONE && image->stores[setup->files].count < MULTIPRO_FILE_WORDS) ||
        points - setup->first_event < MULTIPRO_EVENTS ||
        points - setup->first_external < MULTIPRO_EXTERNALS) {
        return "it has too few of a Multipro's parameters or points";
    }
    return NULL;
}

static const char *check(const detent_image *image) {
    return multipro_check(image, SIDE_COUNT);
}

const detent_family vm_multipro_family = {
    .name = "multipro",
    .services = services,
    .service_count = VM_COUNT(services),
    .record_types = record_types,
    .record_type_count = VM_COUNT(record_types),
    .members = members,
    .member_count = VM_COUNT(members),
    .state_size = sizeof(instrument),
    .check = check,
    .power_up = multipro_power_up,
    .archive = multipro_archive,
    .due = multipro_horizon, /* between turns, no task is left out of it */
    .dispatch = multipro_dispatch,
    .horizon = multipro_horizon,
    .turn_over = multipro_turn_over,
    .swap = multipro_swap,
    .fault = multipro_fault,
    .activity = multipro_activity,
    .act = multipro_act,
    .point_changed = multipro_point_changed,
    .variable_written = multipro_touched,
};

const detent_family *detent_multipro_family(void) {
    return &vm_multipro_family;
}
