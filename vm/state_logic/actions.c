/* What an operator can do: start the program, halt it, and clear its faults. */
#include "vm/common/words.h"
#include "vm/state_logic/cpu.h"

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
    machine->family->power_up(machine, 0);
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

const char *slg_act(vm *machine, const char *action) {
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
