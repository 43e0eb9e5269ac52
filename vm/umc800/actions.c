/* What an operator can do: change the controller's mode or a loop's, work a programmer, and load a
 * recipe. */
#include "vm/common/words.h"
#include "vm/umc800/controller.h"

static const struct verb {
    const char *word;
    bool for_loop;
    uint32_t place; /* a loop's dynamic index, or a programmer's slot */
    float value;
} verbs[] = {
    {"auto", true, INDEX_MANUAL, 0},
    {"manual", true, INDEX_MANUAL, 1},
    {"local", true, INDEX_REMOTE, 0},
    {"remote", true, INDEX_REMOTE, 1},
    {"run", false, PROGRAMMER_STATE, PROGRAM_RUN},
    {"start", false, PROGRAMMER_STATE, PROGRAM_RUN},
    {"hold", false, PROGRAMMER_STATE, PROGRAM_HOLD},
    {"reset", false, PROGRAMMER_STATE, PROGRAM_RESET},
    {"advance", false, PROGRAMMER_ADVANCE, 1},
};

/* The block that all the remaining words name, or NULL. */
static const umc_block_record *block_named(const vm *machine, const char *at) {
    for (uint32_t i = 0; i < umc_block_count(machine); i++) {
        const umc_block_record *const block = umc_block_at(machine, i);
        if (words_name(at, machine->image->names + block->name)) {
            return block;
        }
    }
    return NULL;
}

static const char *act_on_loop(vm *machine, const umc_block_record *block,
                               const struct verb *verb) {
    const umc_parameter_record *const mode =
        umc_find_parameter(machine, umc_address(block->number, UMC_DYNAMIC, verb->place));
    if (block->kind != BLOCK_LOOP || mode == NULL ||
        umc_judge_write(machine, mode, verb->value) != UMC_ACCEPTED) {
        return "that block has no such mode";
    }
    umc_write_parameter(machine, mode, verb->value);
    return NULL;
}

static const char *act_on_programmer(vm *machine, uint32_t index, uint32_t slot, float value) {
    if (index == VM_NONE) {
        return "that block is no programmer or scheduler";
    }
    const umc_verdict verdict = umc_judge_programmer(machine, index, slot, value);
    if (verdict != UMC_ACCEPTED) {
        return verdict == UMC_BAD_DATA ? "it has no such program to run" : "reset it first";
    }
    umc_write_programmer(machine, index, slot, value);
    return NULL;
}

static const char *act_on_block(vm *machine, const char *action) {
    uint32_t number = 0;
    const bool loading = words_take(&action, "load");
    const struct verb *verb = verbs;
    while (!loading && verb < verbs + VM_COUNT(verbs) && !words_take(&action, verb->word)) {
        verb++;
    }
    if (loading ? !words_take_number(&action, &number) : verb == verbs + VM_COUNT(verbs)) {
        return "the actions are 'start', 'stop', 'recipe N', 'auto|manual|local|remote LOOP', "
               "'run|hold|reset|advance PROGRAMMER' and 'load N PROGRAMMER'";
    }
    const umc_block_record *const block = block_named(machine, action);
    if (block == NULL) {
        return "there is no such block";
    }
    if (loading) {
        return act_on_programmer(machine, block->programmer, PROGRAMMER_PROGRAM, (float)number);
    }
    return verb->for_loop ? act_on_loop(machine, block, verb)
                          : act_on_programmer(machine, block->programmer, verb->place, verb->value);
}

const char *umc_act(vm *machine, const char *action) {
    const char *rest = action;
    uint32_t number = 0;
    const bool starting = words_are(action, "start", NULL);
    if (starting || words_are(action, "stop", NULL)) {
        if (starting == (umc_state_of(machine)->stopped != 0) || detent_has_fault(machine)) {
            umc_set_running(machine, starting);
        }
        return NULL;
    }
    if (words_take(&rest, "recipe") && words_take_number(&rest, &number) && words_ended(rest)) {
        return umc_load_recipe(machine, number) ? NULL : "there is no such recipe";
    }
    return act_on_block(machine, action);
}
