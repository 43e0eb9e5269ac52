/* The services behind those Version 4 opcodes that are more than arithmetic. */
#include "vm/common/calendar.h"
#include "vm/multipro/services.h"

enum { WAITED = 1, EXTENDED_TABLE = 16 };

/* ---- Parameters ---- */

MULTIPRO_SERVICE(touched) {
    (void)arguments;
    multipro_touched(machine);
    return VM_NEXT;
}

MULTIPRO_SERVICE(read) {
    const uint16_t address = (uint16_t)INTEGER(1);
    if (address >= MULTIPRO_PARAMETERS) {
        return multipro_abort(machine, ALARM_READ);
    }
    INTEGER(0) = multipro_get(machine, address);
    return VM_NEXT;
}

MULTIPRO_SERVICE(write) {
    const uint16_t address = (uint16_t)INTEGER(0);
    if (address >= MULTIPRO_PARAMETERS) {
        return multipro_abort(machine, ALARM_WRITE);
    }
    multipro_put(machine, address, INTEGER(1));
    multipro_touched(machine);
    return VM_NEXT;
}

uint32_t multipro_block_address(uint32_t specification) {
    const uint32_t channel = specification >> 8;
    const uint32_t block = specification & 0xFF;
    if (channel == 0 && block - EXTENDED_TABLE < MULTIPRO_BLOCKS) {
        return EXTENDED_TABLE * MULTIPRO_TABLE_SIZE + (block - EXTENDED_TABLE) * MULTIPRO_BLOCK;
    }
    return channel < EXTENDED_TABLE && block < MULTIPRO_BLOCKS
               ? channel * MULTIPRO_TABLE_SIZE + block * MULTIPRO_BLOCK
               : VM_NONE;
}

MULTIPRO_SERVICE(copy_block) {
    const uint16_t destination = (uint16_t)INTEGER(0);
    const uint32_t to = multipro_block_address(destination & 0x0FFFU);
    const uint32_t from = multipro_block_address((uint16_t)INTEGER(1));
    if (to == VM_NONE || from == VM_NONE) {
        return multipro_abort(machine, ALARM_BLOCK);
    }
    if (destination >> 12 != 0) { /* a slave's address */
        return multipro_abort(machine, ALARM_SEND_BLOCK);
    }
    for (uint32_t i = 0; i < MULTIPRO_BLOCK; i++) {
        multipro_put(machine, to + i, multipro_get(machine, from + i));
    }
    multipro_touched(machine);
    return VM_NEXT;
}

MULTIPRO_SERVICE(bank) {
    if ((uint32_t)INTEGER(0) >= MULTIPRO_BANKS) {
        return multipro_complain(machine, "there is no such bank");
    }
    own_state(machine)->bank = (uint8_t)INTEGER(0);
    multipro_select_bank(machine, own_state(machine)->bank);
    return VM_NEXT;
}

MULTIPRO_SERVICE(push) {
    side_state *const own = own_state(machine);
    if (own->data_depth >= MULTIPRO_STACK_DEPTH) {
        return multipro_abort(machine, ALARM_STACK_FULL);
    }
    own->data[own->data_depth++] = (int16_t)INTEGER(0);
    return VM_NEXT;
}

MULTIPRO_SERVICE(pull) {
    side_state *const own = own_state(machine);
    if (own->data_depth == 0) {
        return multipro_abort(machine, ALARM_STACK_EMPTY);
    }
    INTEGER(0) = own->data[--own->data_depth];
    return VM_NEXT;
}

/* ---- Control ---- */

MULTIPRO_SERVICE(branch) {
    const uint32_t step = (uint32_t)INTEGER(0);
    const uint32_t pc =
        image_find_entry(machine->image, image_place_of(machine->image, machine->task->pc).routine,
                         step - 1 < MULTIPRO_STEPS ? step : MULTIPRO_END_STEP);
    return pc != VM_NONE ? vm_go_to(machine, pc) : VM_FAILED;
}

/* Finds step * 256 + program. The blank program 0 is found, at VM_NONE. Otherwise this raises one
 * of the three alarms that begin at `missing`. */
static bool find_target(vm *machine, int32_t target, multipro_alarm missing, uint32_t *pc) {
    const uint32_t program = (uint32_t)target & 0xFF;
    const uint32_t step = (uint32_t)target >> 8 & 0xFF;
    const uint32_t offence = program > MULTIPRO_LAST_LOGIC ? 6 : step > MULTIPRO_STEPS ? 4 : 0;
    *pc = multipro_find_step(machine, program, step);
    if (offence > 0 || (*pc == VM_NONE && program != 0)) {
        multipro_abort(machine, (multipro_alarm)(missing + offence));
        return false;
    }
    return true;
}

/* Fails for the blank program, which has ended at once. */
MULTIPRO_SERVICE(jump) {
    uint32_t pc = VM_NONE;
    if (!find_target(machine, INTEGER(0), ALARM_JUMP, &pc)) {
        return VM_LEAVE;
    }
    return pc != VM_NONE ? vm_go_to(machine, pc) : VM_FAILED;
}

MULTIPRO_SERVICE(gosub) {
    uint32_t pc = VM_NONE;
    if (!find_target(machine, INTEGER(0), ALARM_GOSUB, &pc)) {
        return VM_LEAVE;
    }
    if (pc == VM_NONE) {
        return VM_NEXT;
    }
    return vm_push_return(machine) ? vm_go_to(machine, pc)
                                   : multipro_abort(machine, ALARM_GOSUB_DEPTH);
}

MULTIPRO_SERVICE(drop_return) {
    (void)arguments;
    if (machine->task->depth > 0) {
        machine->task->depth--;
    }
    return VM_NEXT;
}

MULTIPRO_SERVICE(run) {
    uint32_t pc = VM_NONE;
    if (!find_target(machine, INTEGER(0), ALARM_RUN, &pc)) {
        return VM_LEAVE;
    }
    if (pc != VM_NONE) {
        multipro_start(machine, other_side(machine), pc);
    } else {
        multipro_stop(machine, other_side(machine));
    }
    return VM_NEXT;
}

MULTIPRO_SERVICE(kill) {
    (void)arguments;
    multipro_stop(machine, other_side(machine));
    return VM_NEXT;
}

MULTIPRO_SERVICE(hold) {
    multipro_hold(machine, other_side(machine), (INTEGER(0) & 1) != 0);
    return VM_NEXT;
}

MULTIPRO_SERVICE(abort) {
    return multipro_abort(machine, (multipro_alarm)arguments[0]);
}

/* ---- Time and inputs ---- */

MULTIPRO_SERVICE(delay) {
    const int32_t seconds = INTEGER(0) < INTEGER(1) ? INTEGER(0) : INTEGER(1);
    if (machine->task->phase == WAITED || seconds <= 0) {
        return VM_NEXT;
    }
    return vm_park(machine, WAITED, vm_now(machine) + seconds * DETENT_SECOND);
}

/* With no master on a network, it never comes. */
MULTIPRO_SERVICE(await_sync) {
    (void)arguments;
    return vm_park(machine, WAITED, DETENT_NEVER);
}

MULTIPRO_SERVICE(start_ramp) {
    instrument *const state = instrument_of(machine);
    const uint32_t address = (uint32_t)INTEGER(0) % MULTIPRO_PARAMETERS;
    const int16_t minutes = multipro_get(machine, role_address(machine, ROLE_RAMP_TIME));
    if (running_side(machine) != (state->recipe_mode ? BACKGROUND : FOREGROUND)) {
        return multipro_complain(machine, "the background can ramp only beside a recipe");
    }
    state->ramp = (ramp_state){.start = vm_now(machine),
                               .minutes = (uint16_t)(minutes > 0 ? minutes : 0),
                               .parameter = (uint16_t)address,
                               .from = multipro_get(machine, address),
                               .to = (int16_t)INTEGER(1),
                               .side = (uint8_t)running_side(machine),
                               .bank = own_state(machine)->bank};
    if (minutes <= 0) {
        multipro_put(machine, address, state->ramp.to);
    }
    multipro_touched(machine);
    return VM_NEXT;
}

MULTIPRO_SERVICE(clock) {
    const calendar_date date = calendar_now(machine);
    const int32_t fields[] = {date.year % 100, date.month,  date.day,        date.hour,
                              date.minute,     date.second, date.weekday + 1};
    const uint32_t field = (uint32_t)INTEGER(1);
    INTEGER(0) = field < VM_COUNT(fields) ? fields[field] : 0;
    return VM_NEXT;
}

MULTIPRO_SERVICE(external) {
    const uint32_t input = (uint32_t)INTEGER(1);
    if (input >= MULTIPRO_EXTERNALS) {
        INTEGER(0) = 0;
        return multipro_complain(machine, "there is no such external input");
    }
    INTEGER(0) = vm_read_point(machine, setup_of(machine)->first_external + input).integer;
    return VM_NEXT;
}
