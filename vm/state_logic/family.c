/* The State Logic family, as the machine and the loader see it. */
#include "vm/common/words.h"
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

/* ---- What else must hold of an image ---- */

static bool is_sound_variable(const detent_image *image, uint32_t index) {
    const slg_variable *const variable = vm_record(image, SLG_VARIABLE, index);
    const bool point = variable->kind <= SLG_ANALOG_OUTPUT;
    const bool digital = variable->kind <= SLG_FLAG;
    const bool in_order = index == 0 || variable->hidden != 0 ||
                          (variable[-1].hidden == 0 && variable[-1].kind <= variable->kind);
    if (!in_order || point != (index < image->counts[SECTION_POINTS]) ||
        (point &&
         (variable->hidden != 0 || digital != (image->points[index].type == DETENT_BOOL)))) {
        return false;
    }
    if (variable->text != VM_NONE && image->stores[variable->text].width != SLG_STRING_WIDTH) {
        return false;
    }
    return digital ? index / SLG_WORD_BITS < vm_record_count(image, SLG_WORD)
                   : variable->kind == SLG_STRING || variable->cell != VM_NONE;
}

static bool is_sound_task(const detent_image *image, uint32_t index) {
    const slg_task *const task = vm_record(image, SLG_TASK, index);
    return task->first_state + task->state_count <= vm_record_count(image, SLG_STATE) &&
           image->routines[index].first_entry + task->state_count < image->counts[SECTION_ENTRIES];
}

static bool is_sound_state(const detent_image *image, uint32_t index) {
    const slg_state *const state = vm_record(image, SLG_STATE, index);
    return state->first_timer + state->timer_count <= vm_record_count(image, SLG_TIMER);
}

static const char *check(const detent_image *image) {
    const uint32_t tasks = vm_record_count(image, SLG_TASK);
    const uint32_t ports = vm_record_count(image, SLG_PORT);
    if (vm_record_count(image, SLG_CPU) != 1 || image->counts[SECTION_TASKS] != tasks + 1 ||
        image->counts[SECTION_ROUTINES] < tasks || image->tasks[tasks].routine == VM_NONE ||
        ports == 0 || image->counts[SECTION_PORTS] != ports + vm_record_count(image, SLG_MODULE) ||
        image->counts[SECTION_POINTS] > vm_record_count(image, SLG_VARIABLE)) {
        return "it lacks part of a State Logic program";
    }
    if (tasks > SLG_MOST_TASKS || vm_record_count(image, SLG_LOOP) > SLG_MOST_LOOPS ||
        vm_record_count(image, SLG_TABLES) > 1) {
        return "it has too many tasks, loops or table memories";
    }
    const slg_cpu *const cpu = vm_record(image, SLG_CPU, 0);
    const bool fits = image->stores[cpu->before].count >= image->summary->variable_registers &&
                      vm_every_record(image, SLG_VARIABLE, is_sound_variable) &&
                      vm_every_record(image, SLG_TASK, is_sound_task) &&
                      vm_every_record(image, SLG_STATE, is_sound_state);
    return fits ? NULL : "the parts of its State Logic program do not fit together";
}

/* ---- Power, saved state and the operator ---- */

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

/* A halt and run cycle keeps what a power cycle keeps. */
static void run_again(vm *machine) {
    const detent_image *const image = machine->image;
    vm_reset_registers(machine);
    for (uint32_t variable = 0; variable < count_of(machine, SLG_VARIABLE); variable++) {
        const slg_variable *const record = variable_at(machine, variable);
        if (record->text != VM_NONE && record->hidden == 0 &&
            image->stores[record->text].retained == 0) {
            slg_write_text(machine, variable, vm_text_of(""));
        }
    }
    vm_write_text(machine, cpu_record(machine)->error, 0, 0, vm_text_of(""));
    power_up(machine, 0);
}

static void clear_faults(vm *machine) {
    machine->registers[cpu_record(machine)->any_fault].integer = 0;
    for (uint32_t point = 0; point < machine->image->counts[SECTION_POINTS]; point++) {
        if (variable_at(machine, point)->fault != VM_NONE) {
            machine->registers[variable_at(machine, point)->fault].integer = 0;
        }
    }
    slg_wake(machine);
}

static const char *act(vm *machine, const char *action) {
    const bool halted = cpu_of(machine)->halted;
    if (words_are(action, "start", NULL)) {
        if (halted) {
            run_again(machine);
        }
    } else if (words_are(action, "halt", NULL)) {
        if (!halted) {
            slg_halt(machine, false);
        }
    } else if (words_are(action, "clear", "faults")) {
        clear_faults(machine);
    } else {
        return "the actions are 'start', 'halt' and 'clear faults'";
    }
    return NULL;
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
    .check = check,
    .power_up = power_up,
    .archive = archive,
    .due = slg_due,
    .dispatch = slg_dispatch,
    .horizon = vm_now, /* a scan is one turn, and is lent no more */
    .turn_over = slg_turn_over,
    .fault = slg_fault,
    .activity = activity,
    .act = act,
    .point_changed = slg_point_changed,
    .variable_written = slg_wake,
    .deliver = slg_deliver,
};

const detent_family *detent_state_logic_family(void) {
    return &vm_state_logic_family;
}
