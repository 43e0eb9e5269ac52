/* Points and the registers that stand for them. A register follows its point whenever that changes,
 * and outputs follow their registers when a scan ends, so points cost a scan next to nothing. */
#include "vm/common/bits.h"
#include "vm/state_logic/cpu.h"

static const slg_word *word_of(const vm *machine, uint32_t point) {
    return &VM_RECORDS(machine->image, SLG_WORD, slg_word)[point / SLG_WORD_BITS];
}

static uint32_t bit_of(uint32_t point) {
    return 1U << point % SLG_WORD_BITS;
}

static void put_bit(uint32_t *word, uint32_t point, bool on) {
    *word = with_bits(*word, bit_of(point), on);
}

static bool is_output(const vm *machine, uint32_t point) {
    return machine->image->points[point].role == DETENT_OUTPUT;
}

static vm_cell *assigned_to(const vm *machine, uint32_t point) {
    return &VM_STATES(machine, SLG_VARIABLE, variable_state)[point].assigned;
}

/* Makes the program's view of a point what the point is. */
static void follow(vm *machine, uint32_t point) {
    const vm_point *const field = &machine->points[point];
    if (point < digital_count(machine)) {
        word_state *const words = VM_STATES(machine, SLG_WORD, word_state);
        put_bit(&machine->registers[word_of(machine, point)->seen].bits, point,
                field->apparent.bits != 0);
        put_bit(&words[point / SLG_WORD_BITS].driven, point,
                field->value.bits != 0 && is_output(machine, point));
    } else {
        machine->registers[variable_at(machine, point)->cell] = field->apparent;
        *assigned_to(machine, point) = field->value;
    }
}

static void keep(vm *machine, uint32_t point) {
    const uint32_t kept = variable_at(machine, point)->kept;
    if (kept != VM_NONE) {
        machine->registers[kept] = machine->points[point].value;
    }
}

static void drive(vm *machine, uint32_t point, vm_cell value) {
    vm_drive_point(machine, point, value);
    follow(machine, point);
    keep(machine, point);
    cpu_of(machine)->stirred = true;
}

void slg_point_changed(vm *machine, uint32_t point) {
    /* An output that is written from outside lasts until a scan ends, and none will. */
    if (cpu_of(machine)->halted && point < digital_count(machine)) {
        vm_drive_point(machine, point, (vm_cell){0});
    }
    follow(machine, point);
    if (!cpu_of(machine)->halted || !is_output(machine, point)) {
        keep(machine, point);
    }
    cpu_of(machine)->points_bad |= machine->points[point].bad;
    slg_wake(machine);
}

/* The field side of an input that nothing else supplies, as when a program unpacks global data. */
static void assign_input(vm *machine, uint32_t point, vm_cell value) {
    vm_point *const field = &machine->points[point];
    if (field->value.bits != value.bits) {
        field->value = value;
        field->apparent = field->forced ? field->apparent : value;
        cpu_of(machine)->inputs_assigned = true;
        cpu_of(machine)->stirred = true;
    }
}

/* A Global that is an input is the CPU's memory, and so starts afresh like an output. */
void slg_start_points(vm *machine) {
    for (uint32_t point = 0; point < machine->image->counts[SECTION_POINTS]; point++) {
        const uint32_t kept = variable_at(machine, point)->kept;
        const vm_cell value = kept != VM_NONE ? machine->registers[kept] : (vm_cell){0};
        if (variable_at(machine, point)->kind == SLG_GLOBAL && !is_output(machine, point)) {
            assign_input(machine, point, (vm_cell){.bits = value.bits != 0});
        }
        vm_drive_point(machine, point, value);
        vm_abandon_point(machine, point, false);
        follow(machine, point);
    }
    cpu_of(machine)->points_bad = true;
}

/* A fault variable stays set until it is cleared, and is set again while its cause lasts. */
void slg_note_faults(vm *machine) {
    cpu_state *const cpu = cpu_of(machine);
    if (!cpu->points_bad) {
        return;
    }
    cpu->points_bad = false;
    for (uint32_t point = 0; point < machine->image->counts[SECTION_POINTS]; point++) {
        const uint32_t slot = variable_at(machine, point)->fault;
        cpu->points_bad |= machine->points[point].bad;
        if (machine->points[point].bad && slot != VM_NONE) {
            machine->registers[slot].integer = 1;
        }
    }
    vm_cell *const any = &machine->registers[cpu_record(machine)->any_fault];
    if (cpu->points_bad && any->integer == 0) {
        any->integer = 1;
        slg_fail(machine, NULL, "I/O module fault");
    }
}

void slg_assign_point(vm *machine, uint32_t point, vm_cell value) {
    const vm_point *const field = &machine->points[point];
    const bool digital = point < digital_count(machine);
    if (digital) {
        value.bits = value.bits != 0;
    } else if (machine->image->points[point].type == DETENT_INT16) {
        value.integer = (int16_t)value.bits;
    }
    if (!is_output(machine, point)) {
        assign_input(machine, point, value);
        keep(machine, point);
    } else if (digital && value.bits != 0) {
        machine->registers[word_of(machine, point)->actuated].bits |= bit_of(point);
    }
    if (!digital) {
        machine->registers[variable_at(machine, point)->cell] =
            field->forced ? field->apparent : value;
        *assigned_to(machine, point) = value;
        cpu_of(machine)->analogs_assigned |= value.bits != field->value.bits;
    }
}

SLG_SERVICE(assigned_analog) {
    slg_write(machine, arguments[0], slg_read(machine, arguments[0]));
    return VM_NEXT;
}

static void drive_analogs(vm *machine) {
    cpu_state *const cpu = cpu_of(machine);
    cpu->analogs_assigned = false;
    for (uint32_t point = cpu->first[SLG_ANALOG_OUTPUT]; point < cpu->first[SLG_INTEGER]; point++) {
        if (assigned_to(machine, point)->bits != machine->points[point].value.bits) {
            drive(machine, point, *assigned_to(machine, point));
        }
    }
}

void slg_drive_outputs(vm *machine) {
    cpu_state *const cpu = cpu_of(machine);
    const slg_word *const words = VM_RECORDS(machine->image, SLG_WORD, slg_word);
    const word_state *const states = VM_STATES(machine, SLG_WORD, word_state);
    const uint32_t count = count_of(machine, SLG_WORD);
    for (uint32_t word = cpu->first[SLG_OUTPUT] / SLG_WORD_BITS; word < count; word++) {
        const uint32_t actuated = machine->registers[words[word].actuated].bits;
        machine->registers[words[word].actuated].bits = 0;
        for (uint32_t changed = actuated ^ states[word].driven; changed != 0;
             changed &= changed - 1) {
            const uint32_t point = word * SLG_WORD_BITS + lowest_bit(changed);
            if (point < digital_count(machine)) {
                drive(machine, point, (vm_cell){.bits = (actuated & bit_of(point)) != 0});
            }
        }
    }
    if (cpu->analogs_assigned) {
        drive_analogs(machine);
    }
    for (uint32_t point = 0; cpu->inputs_assigned && point < digital_count(machine); point++) {
        follow(machine, point);
    }
    cpu->inputs_assigned = false;
}

/* What a retained output was last is kept, for when the program runs again. Analog outputs keep
 * their values, but nothing controls them now, so the host may make them safe. */
void slg_drop_outputs(vm *machine) {
    const cpu_state *const cpu = cpu_of(machine);
    drive_analogs(machine);
    for (uint32_t point = cpu->first[SLG_ANALOG_OUTPUT]; point < cpu->first[SLG_INTEGER]; point++) {
        vm_abandon_point(machine, point, true);
    }
    for (uint32_t point = 0; point < digital_count(machine); point++) {
        vm_drive_point(machine, point, (vm_cell){0});
        follow(machine, point);
    }
}
