/* Block status, and the system blocks that sum it up. */
#include "vm/umc800/controller.h"

/* ---- Status ---- */

static const char *words_for(uint32_t status) {
    static const struct {
        uint32_t status;
        const char *words;
    } meanings[] = {
        {0, "good again"},
        {STATUS_DIVIDE_BY_ZERO, "status #, division by zero"},
        {STATUS_BAD_SOURCE, "status #, an input is out of range"},
        {STATUS_BAD_PV, "status #, bad process value"},
        {STATUS_BAD_PROGRAM, "status #, no such program or recipe"},
        {STATUS_BAD_SEGMENT, "status #, no such segment"},
        {STATUS_BAD_VARIABLE, "status #, no variable to write"},
        {STATUS_BAD_BLOCK_NUMBER, "status #, no loop to tune"},
        {STATUS_NEGATIVE_ROOT, "status #, no real root or logarithm"},
        {STATUS_BAD_TUNING, "status #, bad tuning value or range"},
        {STATUS_NO_COMMUNICATION, "status #, its device is lost"},
        {STATUS_DEVICE_FAILED, "status #, its reading is not a number"},
    };
    for (uint32_t i = 0; i < VM_COUNT(meanings); i++) {
        if (meanings[i].status == status) {
            return meanings[i].words;
        }
    }
    return "status #";
}

void umc_set_fault(const umc_block *self, uint32_t status) {
    vm_cell *const fault = &self->machine->registers[self->setup->fault];
    if (fault->bits != status) {
        fault->bits = status;
        umc_note(self, status != 0 ? DETENT_EVENT_FAULT : DETENT_EVENT_STATE, words_for(status),
                 status);
    }
}

static bool is_forced(const vm *machine, const umc_block_record *block) {
    const uint32_t end = umc_seek_parameter(machine, umc_address(block->number + 1, 0, 0));
    for (uint32_t i = umc_seek_parameter(machine, umc_address(block->number, 0, 0)); i < end; i++) {
        if (umc_is_forced(machine, umc_parameter_at(machine, i)->value)) {
            return true;
        }
    }
    return block->point != VM_NONE && machine->points[block->point].forced;
}

float umc_status_of(const vm *machine, const umc_block_record *block) {
    const umc_state *const state = umc_state_of(machine);
    const uint32_t fault = machine->registers[block->fault].bits;
    if (state->stopped || state->cycles[block->fast].runs == 0) {
        return STATUS_UNEXECUTED;
    }
    return (float)(fault != 0 ? fault : is_forced(machine, block) ? STATUS_FORCED : STATUS_OK);
}

/* ---- ASYS and FSYS ---- */

void umc_run_system(const umc_block *self) {
    const vm *const machine = self->machine;
    const umc_state *const state = umc_state_of(machine);
    bool bad_block = false;
    bool bad_point = false;
    for (uint32_t i = 0; i < umc_block_count(machine); i++) {
        const umc_block_record *const block = umc_block_at(machine, i);
        if (block->fast != 0 || !slot_on(self, SYSTEM_FAST_ONLY)) {
            bad_block |= machine->registers[block->fault].bits != 0;
            bad_point |= block->point != VM_NONE && machine->points[block->point].bad;
        }
    }
    put_real(self, SYSTEM_CYCLE, umc_seconds(self));
    put_on(self, SYSTEM_RESTARTED, state->cycles[self->setup->fast].runs == 1);
    put_on(self, SYSTEM_IO_GOOD, !bad_point);
    put_on(self, SYSTEM_BAD_BLOCK, bad_block);
    put_on(self, SYSTEM_RUN_MODE, true);
    put_on(self, SYSTEM_PROGRAM_MODE, false);
    const detent_time outage = vm_later(state->outage, 0);
    const int64_t seconds = outage / DETENT_SECOND;
    put_real(self, SYSTEM_TIME_OFF, (float)seconds + (float)(outage % DETENT_SECOND) / 1e6F);
}
