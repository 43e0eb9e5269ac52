/* What must hold of a State Logic image, beyond what its field lists declare. */
#include "vm/state_logic/cpu.h"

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

const char *slg_check_image(const detent_image *image) {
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
