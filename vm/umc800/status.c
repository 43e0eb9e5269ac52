/* Block status, the system blocks that sum it up, and the blocks' marks on the timeline. */
#include "vm/common/phrase.h"
#include "vm/common/text.h"
#include "vm/umc800/controller.h"

/* ---- The timeline ---- */

enum { LONGEST_NAME = 64, LONGEST_NOTE = 160 };

static void report(const umc_block *self, const vm_task *task, detent_event_kind kind,
                   uint32_t code, const char *words, uint32_t number) {
    const vm_text name = vm_text_of(self->machine->image->names + self->setup->name);
    const vm_text pattern = vm_text_of(words);
    const uint32_t mark = text_find(pattern, '#');
    phrase text = PHRASE(LONGEST_NOTE);
    phrase_add(&text, text_slice(name, 0, LONGEST_NAME));
    phrase_add_words(&text, ": ");
    phrase_add(&text, text_slice(pattern, 0, mark));
    if (mark < pattern.length) {
        phrase_add_integer(&text, (int32_t)number);
        phrase_add_words(&text, words + mark + 1);
    }
    vm_report(self->machine, task, kind, (int32_t)code, phrase_text(&text));
}

void umc_note(const umc_block *self, detent_event_kind kind, const char *words, uint32_t number) {
    report(self, self->machine->task, kind, kind == DETENT_EVENT_FAULT ? number : 0, words, number);
}

/* An alarm's number is its block's. Its end belongs to no task, as an acknowledgement does. */
void umc_note_alarm(const umc_block *self, bool on, const char *words) {
    report(self, on ? self->machine->task : NULL, on ? DETENT_EVENT_ALARM : DETENT_EVENT_STATE,
           self->setup->number, words, 0);
}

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

uint32_t umc_list_forced(const vm *machine, uint16_t registers[VM_MOST_FORCES]) {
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
    for (uint32_t i = umc_list_forced(machine, forced); i-- > 0;) {
        if (forced[i] == reg) {
            return true;
        }
    }
    return false;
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
