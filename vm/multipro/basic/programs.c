/* What BASIC does to logic programs and recipes: it starts, steps and reads them. */
#include "vm/multipro/basic/services.h"

/* ---- Starting ---- */

/* The argument is step * 256 + program. Program 0 is the blank one, which ends at once. */
static vm_result execute(vm *machine, multipro_side side, float argument) {
    const int32_t target = basic_whole(argument, MULTIPRO_STEPS << 8 | UINT8_MAX);
    if (target < 0) {
        return basic_bad_argument(machine);
    }
    const uint32_t program = (uint32_t)target & UINT8_MAX;
    const uint32_t step = (uint32_t)target >> 8;
    uint32_t pc = multipro_find_step(machine, program, step);
    if (pc == VM_NONE && side == FOREGROUND) {
        pc = multipro_find_step(machine, MULTIPRO_RECIPE_BASE + program, step);
    }
    if (pc != VM_NONE) {
        multipro_start(machine, side, pc);
    } else if (program == 0) {
        multipro_stop(machine, side);
    } else {
        return basic_fail(machine, ERROR_MATH, "there is no such program");
    }
    return VM_NEXT;
}

BASIC_SERVICE(exf) {
    return execute(machine, FOREGROUND, REAL(0));
}

BASIC_SERVICE(exb) {
    return execute(machine, BACKGROUND, REAL(0));
}

/* ---- Breakpoints and single steps ---- */

BASIC_SERVICE(spb) {
    const int32_t place = basic_whole(REAL(0), UINT16_MAX);
    if (place < 0) {
        return basic_bad_argument(machine);
    }
    basic_of(machine)->breakpoint = (uint16_t)place;
    return VM_NEXT;
}

BASIC_SERVICE(ssp) {
    enum { AFTER_THIS_STEP = 1, AFTER_THE_NEXT = 2 };
    const vm_task *const task = &machine->tasks[FOREGROUND];
    uint16_t *const countdown = &basic_of(machine)->countdown;
    (void)arguments;
    if (task->status == TASK_STOPPED) {
        *countdown = AFTER_THE_NEXT;
    } else if (instrument_of(machine)->sides[FOREGROUND].held) {
        const bool within_step = task->status == TASK_WAITING && task->phase != PHASE_AT_BREAKPOINT;
        *countdown = within_step ? AFTER_THIS_STEP : AFTER_THE_NEXT;
        multipro_hold(machine, FOREGROUND, false);
    } else if (*countdown > 0) { /* the last step that was asked for is not over yet */
        *countdown = (uint16_t)(*countdown + (*countdown < UINT16_MAX ? 1 : 0));
    } else {
        multipro_hold(machine, FOREGROUND, true);
    }
    return VM_NEXT;
}

BASIC_SERVICE(cph) {
    (void)arguments;
    basic_of(machine)->countdown = 0;
    multipro_hold(machine, FOREGROUND, false);
    return VM_NEXT;
}

/* Every step begins with this when the BASIC program has an SPB or an SSP. */
BASIC_SERVICE(checkpoint) {
    basic_state *const state = basic_of(machine);
    if (running_side(machine) != FOREGROUND) {
        return VM_NEXT;
    }
    const bool stepped = state->countdown > 0 && --state->countdown == 0;
    const bool reached =
        state->breakpoint == arguments[0] && machine->task->phase != PHASE_AT_BREAKPOINT;
    if (!stepped && !reached) {
        return VM_NEXT;
    }
    state->breakpoint = reached ? 0 : state->breakpoint;
    state->countdown = 0;
    multipro_hold(machine, FOREGROUND, true);
    return vm_park(machine, PHASE_AT_BREAKPOINT, vm_now(machine));
}

/* ---- Reading recipes ---- */

/* The row of the step that the arguments name; NULL if they are out of range. */
static const uint8_t *find_row(vm *machine, const uint16_t *arguments) {
    static const uint8_t no_operation[LISTED_BYTES] = {[LISTED_OPCODE] = '-'};
    const int32_t recipe = basic_whole(REAL(1), MULTIPRO_LAST_RECIPE);
    const int32_t step = basic_whole(REAL(2), MULTIPRO_STEPS);
    const vm_text listing = TEXT(3);
    if (recipe < 0 || step < 1) {
        return NULL;
    }
    for (uint32_t at = 0; listing.length - at >= LISTED_BYTES; at += LISTED_BYTES) {
        const uint8_t *const row = (const uint8_t *)listing.bytes + at;
        if (row[LISTED_RECIPE] == recipe && row[LISTED_STEP] == step) {
            return row;
        }
    }
    return no_operation;
}

BASIC_SERVICE(pdata) {
    const uint8_t *const row = find_row(machine, arguments);
    return row == NULL ? basic_bad_argument(machine)
                       : give_number(machine, arguments,
                                     (int16_t)(row[LISTED_HIGH] << 8 | row[LISTED_LOW]));
}

BASIC_SERVICE(popcode) {
    const uint8_t *const row = find_row(machine, arguments);
    return row == NULL
               ? basic_bad_argument(machine)
               : give_text(machine, arguments, (vm_text){(const char *)row + LISTED_OPCODE, 1});
}
