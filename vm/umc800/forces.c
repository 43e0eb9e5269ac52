/* Which registers are forced, and what becomes of an input that has no wire when its force ends. */
#include "vm/umc800/controller.h"

/* Lists the registers that are forced, and returns how many. */
static uint32_t list_forced(const vm *machine, uint16_t registers[VM_MOST_FORCES]) {
    const vm_force *const forces = vm_state_at(machine, machine->image->layout.forces);
    uint32_t count = 0;
    for (uint32_t i = 0; i < machine->core->force_count; i++) {
        const image_tag *const tag = &machine->image->tags[forces[i].tag.id];
        const uint32_t item = tag->target + forces[i].tag.element;
        if (tag->home == TAG_REGISTER) {
            registers[count++] = (uint16_t)item;
        } else if (tag->home == TAG_MEMBER && tag->member != UMC_MEMBER_STATUS) {
            registers[count++] = (uint16_t)umc_parameter_at(machine, item)->value;
        }
    }
    return count;
}

bool umc_is_forced(const vm *machine, uint32_t reg) {
    uint16_t forced[VM_MOST_FORCES];
    for (uint32_t i = list_forced(machine, forced); i-- > 0;) {
        if (forced[i] == reg) {
            return true;
        }
    }
    return false;
}

/* No instruction writes an input that has no wire, so it would keep a force's value for ever. */
void umc_reset_released_inputs(vm *machine) {
    umc_state *const state = umc_state_of(machine);
    const uint32_t parameters = vm_record_count(machine->image, UMC_RECORD_PARAMETER);
    for (uint32_t i = 0; i < state->forced_count; i++) {
        const uint32_t released = state->forced[i];
        for (uint32_t next = umc_is_forced(machine, released) ? parameters : 0; next < parameters;
             next++) {
            const umc_parameter_record *const pin = umc_parameter_at(machine, next);
            if (pin->value == released && pin->access == ACCESS_UNWIRED) {
                machine->registers[released] = machine->image->registers[released];
            }
        }
    }
    state->forced_count = list_forced(machine, state->forced);
}

/* Some inputs are retained, and one that has no wire must not keep what a force left in it. */
void umc_reset_unwired_inputs(vm *machine) {
    for (uint32_t i = 0; i < vm_record_count(machine->image, UMC_RECORD_PARAMETER); i++) {
        const umc_parameter_record *const pin = umc_parameter_at(machine, i);
        if (pin->access == ACCESS_UNWIRED) {
            machine->registers[pin->value] = machine->image->registers[pin->value];
        }
    }
}
