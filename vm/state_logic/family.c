/* The State Logic family, as the machine and the loader see it. */
#include "vm/fields.h"
#include "vm/state_logic/cpu.h"

#define SERVICE_ROW(name, signature) {#name, signature, slg_do_##name},
static const vm_service services[] = {SLG_SERVICES(SERVICE_ROW)};

/* ---- Records ---- */

#define CELL(name) ONE(name, KIND_COUNTER)
#define PARAMETER_FIELD(name, keyword, initial) ONE(keyword, '0' + SLG_VARIABLE),

static const vm_field cpu_fields[] = {
    CELL("now"),
    CELL("age"),
    CELL("any_fault"),
    ONE("error", KIND_TEXT_OUT),
    ONE("before", KIND_INTEGERS),
    SWITCH("halts_on_error"),
};

static const vm_field word_fields[] = {CELL("seen"), CELL("actuated")};

static const vm_field variable_fields[] = {
    UP_TO("kind", SLG_KIND_COUNT - 1), SWITCH("hidden"),
    OPTIONAL("cell", KIND_COUNTER),    OPTIONAL("text", KIND_TEXT_OUT),
    OPTIONAL("kept", KIND_COUNTER),    OPTIONAL("fault", KIND_COUNTER),
};

static const vm_field task_fields[] = {
    CELL("state"),
    CELL("entered"),
    CELL("suspended"),
    UP_TO("first_state", VM_MOST_OPERANDS),
    UP_TO("state_count", UINT8_MAX),
};

static const vm_field state_fields[] = {
    ONE("name", KIND_NAME),
    OPTIONAL("written", KIND_COUNTER),
    UP_TO("first_timer", VM_MOST_OPERANDS),
    UP_TO("timer_count", VM_MOST_OPERANDS),
    SWITCH("empty"),
};

static const vm_field timer_fields[] = {ONE("ticks", KIND_INTEGER)};
static const vm_field loop_fields[] = {CELL("status"), SLG_LOOP_PARAMETERS(PARAMETER_FIELD)};
static const vm_field port_fields[] = {SWITCH("keeps_settings")};
static const vm_field module_fields[] = {UP_TO("rack", SLG_RACKS - 1), UP_TO("slot", SLG_SLOTS)};
static const vm_field tables_fields[] = {UP_TO("bytes", SLG_TABLE_BYTES)};

#define STATELESS(name) VM_RECORD_TYPE(#name, slg_##name, name##_fields, 0)
#define WITH_STATE(name) VM_RECORD_TYPE(#name, slg_##name, name##_fields, sizeof(name##_state))

static const vm_record_type record_types[] = {
    [SLG_CPU] = STATELESS(cpu),
    [SLG_WORD] = WITH_STATE(word),
    [SLG_VARIABLE] = WITH_STATE(variable),
    [SLG_TASK] = WITH_STATE(task),
    [SLG_STATE] = STATELESS(state),
    [SLG_TIMER] = STATELESS(timer),
    [SLG_LOOP] = WITH_STATE(loop),
    [SLG_PORT] = WITH_STATE(port),
    [SLG_MODULE] = WITH_STATE(module),
    [SLG_TABLES] = WITH_STATE(tables),
};

/* ---- Hooks ---- */

static void find_kinds(vm *machine) {
    uint32_t variable = 0;
    for (uint32_t kind = 0; kind <= SLG_KIND_COUNT; kind++) {
        while (variable < count_of(machine, SLG_VARIABLE) &&
               variable_at(machine, variable)->hidden == 0 &&
               variable_at(machine, variable)->kind < kind) {
            variable++;
        }
        cpu_of(machine)->first[kind] = variable;
    }
}

static void power_up(vm *machine, detent_time outage) {
    find_kinds(machine);
    slg_start_ports(machine, outage < 0);
    slg_run(machine);
}

/* Tables go by number, so they carry over into a changed program, as variables do by name. */
static void archive(const vm *machine, vm_archive *archive) {
    cpu_state *const cpu = cpu_of(machine);
    ARCHIVE(archive, "weekday shift", cpu->weekday_shift, 6);
    ARCHIVE_ARRAY(archive, "console", VM_STATES(machine, SLG_PORT, port_state)->settings, 0);
    if (archive->same_program) {
        ARCHIVE_MEMBERS(archive, "counter variables", cpu->counters, variable, 0);
        ARCHIVE_MEMBERS(archive, "counter intervals", cpu->counters, interval, 0);
    }
    if (count_of(machine, SLG_TABLES) > 0) {
        tables_state *const tables = VM_STATES(machine, SLG_TABLES, tables_state);
        if (archive->loading) {
            tables->foreign = !archive->same_program;
        }
        ARCHIVE_MEMBERS(archive, "table offsets", tables->heads, offset, 0);
        ARCHIVE_MEMBERS(archive, "table rows", tables->heads, rows, 0);
        ARCHIVE_MEMBERS(archive, "table columns", tables->heads, columns, 0);
        ARCHIVE_MEMBERS(archive, "table types", tables->heads, type, SLG_TABLE_TYPE_COUNT - 1);
        ARCHIVE_MEMBERS(archive, "tables saved", tables->heads, saved, 1);
        ARCHIVE_ARRAY(archive, "table memory", tables->bytes, 0);
    }
}

static detent_activity activity(const vm *machine) {
    return cpu_of(machine)->activity;
}

const detent_family vm_state_logic_family = {
    .name = "state-logic",
    .services = services,
    .service_count = VM_COUNT(services),
    .record_types = record_types,
    .record_type_count = VM_COUNT(record_types),
    .members = slg_members,
    .member_count = VM_COUNT(slg_members),
    .state_size = sizeof(cpu_state),
    .check = slg_check_image,
    .power_up = power_up,
    .archive = archive,
    .due = slg_due,
    .dispatch = slg_dispatch,
    .horizon = vm_now, /* a scan is one turn, and is lent no more */
    .turn_over = slg_turn_over,
    .fault = slg_fault,
    .activity = activity,
    .act = slg_act,
    .point_changed = slg_point_changed,
    .variable_written = slg_wake,
    .deliver = slg_deliver,
};

const detent_family *detent_state_logic_family(void) {
    return &vm_state_logic_family;
}
