/* What an operator does at the front panel. */
#include "vm/common/words.h"
#include "vm/multipro/instrument.h"

#define USAGE                                                                                \
    "the actions are 'start recipe N', 'start foreground|background N [STEP]', "             \
    "'stop|hold|resume foreground|background', 'ack' and 'ack skip'; with a BASIC program, " \
    "'start|stop basic' and 'enter VALUE'"

static bool take_side(const char **at, multipro_side *side) {
    *side = words_take(at, "background") ? BACKGROUND : FOREGROUND;
    return *side == BACKGROUND || words_take(at, "foreground");
}

static uint32_t first_program(const vm *machine, uint32_t first, uint32_t last) {
    uint32_t pc = VM_NONE;
    for (uint32_t routine = first; routine <= last && pc == VM_NONE; routine++) {
        pc = multipro_find_step(machine, routine, 1);
    }
    return pc;
}

static void start_the_obvious(vm *machine) {
    uint32_t pc = first_program(machine, MULTIPRO_RECIPE_BASE + 1,
                                MULTIPRO_RECIPE_BASE + MULTIPRO_LAST_RECIPE);
    if (pc == VM_NONE) {
        /* Program 1 is the background's if that starts it by itself. */
        pc = first_program(machine, 1 + setup_of(machine)->autostart, MULTIPRO_LAST_LOGIC);
    }
    if (pc != VM_NONE && machine->tasks[FOREGROUND].status == TASK_STOPPED) {
        multipro_start(machine, FOREGROUND, pc);
    }
}

static const char *start(vm *machine, const char *at) {
    multipro_side side = FOREGROUND;
    uint32_t program = 0;
    uint32_t step = 1;
    if (words_ended(at)) {
        start_the_obvious(machine);
        return NULL;
    }
    const bool recipe = words_take(&at, "recipe");
    if ((!recipe && !take_side(&at, &side)) || !words_take_number(&at, &program)) {
        return USAGE;
    }
    words_take_number(&at, &step);
    if (!words_ended(at)) {
        return USAGE;
    }
    if (step < 1 || step > MULTIPRO_STEPS) {
        return "steps run from 1 to 24";
    }
    const uint32_t pc =
        program <= (recipe ? MULTIPRO_LAST_RECIPE : MULTIPRO_LAST_LOGIC)
            ? multipro_find_step(machine, program + (recipe ? MULTIPRO_RECIPE_BASE : 0), step)
            : VM_NONE;
    if (pc == VM_NONE) {
        return recipe ? "there is no such recipe" : "there is no such logic program";
    }
    multipro_start(machine, side, pc);
    return NULL;
}

const char *multipro_act(vm *machine, const char *action) {
    if (words_take(&action, "start")) {
        return start(machine, action);
    }
    if (words_take(&action, "ack")) {
        const bool skip = words_take(&action, "skip");
        if (!words_ended(action)) {
            return USAGE;
        }
        multipro_acknowledge(machine, skip);
        return NULL;
    }
    multipro_side side = FOREGROUND;
    const bool stop = words_take(&action, "stop");
    const bool hold = !stop && words_take(&action, "hold");
    if ((!stop && !hold && !words_take(&action, "resume")) || !take_side(&action, &side) ||
        !words_ended(action)) {
        return USAGE;
    }
    if (stop) {
        multipro_stop(machine, side);
    } else {
        multipro_hold(machine, side, hold);
    }
    return NULL;
}
