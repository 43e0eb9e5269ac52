/* What the files of the UMC800 family share: its state, and a block while it runs. */
#ifndef VM_UMC800_CONTROLLER_H
#define VM_UMC800_CONTROLLER_H

#include "vm/common/bits.h"
#include "vm/common/gradual.h"
#include "vm/common/limits.h"
#include "vm/machine.h"
#include "vm/umc800/records.h"
#include "vm/umc800/slots.h"

#include <float.h>

/* Blocks count time in ticks, each a fast cycle long. */
enum { TICKS_A_SECOND = 10, TICKS_A_MINUTE = 600, ANALOG_TICKS = 5 };

typedef struct umc_cycle {
    int64_t tick;  /* at which it last ran */
    int32_t ticks; /* from the time before to that one */
    uint8_t runs;  /* since the start, up to 2 */
} umc_cycle;

typedef struct umc_state {
    detent_time epoch; /* of tick 0 */
    detent_time next_cycle;
    detent_time outage;  /* the last one's length, or negative */
    umc_cycle cycles[2]; /* analog, fast */
    uint32_t next_task;  /* to run in the present cycle */
    uint8_t stopped;     /* in program mode */
    uint8_t resumed;     /* the cycles began after an outage or program mode */
    uint32_t forced_count;
    uint16_t forced[VM_MOST_FORCES]; /* the registers that were forced in the last cycle */
} umc_state;

typedef struct umc_port_state {
    detent_time heard_at;
    umc_receiver receiver;
} umc_port_state;

static inline umc_state *umc_state_of(const vm *machine) {
    return machine->family_state;
}

static inline const umc_block_record *umc_block_at(const vm *machine, uint32_t index) {
    return vm_record(machine->image, UMC_RECORD_BLOCK, index);
}

static inline uint32_t umc_block_count(const vm *machine) {
    return vm_record_count(machine->image, UMC_RECORD_BLOCK);
}

static inline const umc_parameter_record *umc_parameter_at(const vm *machine, uint32_t index) {
    return vm_record(machine->image, UMC_RECORD_PARAMETER, index);
}

/* ---- A block while it runs. Its registers may hold anything. ---- */

typedef struct umc_block {
    vm *machine;
    const uint16_t *slots;
    const umc_block_record *setup;
    int32_t ticks; /* since it last ran: at least 1 */
} umc_block;

static inline umc_block umc_open_block(vm *machine, uint32_t index, const uint16_t *slots) {
    const umc_block_record *const setup = umc_block_at(machine, index);
    return (umc_block){machine, slots, setup, umc_state_of(machine)->cycles[setup->fast].ticks};
}

static inline vm_cell *slot_cell(const umc_block *self, uint32_t slot) {
    return &self->machine->registers[self->slots[slot]];
}

static inline float slot_real(const umc_block *self, uint32_t slot) {
    return slot_cell(self, slot)->real;
}

static inline bool slot_on(const umc_block *self, uint32_t slot) {
    return slot_cell(self, slot)->integer != 0;
}

/* The whole number nearest to a float, brought within 0 to `most`. */
static inline uint32_t umc_whole(float value, uint32_t most) {
    return !(value > 0) ? 0 : value >= (float)most ? most : (uint32_t)(value + 0.5F);
}

static inline uint32_t slot_whole(const umc_block *self, uint32_t slot, uint32_t most) {
    return umc_whole(slot_real(self, slot), most);
}

/* No pin ever holds an infinity or a NaN that a block made. */
static inline void put_real(const umc_block *self, uint32_t slot, float value) {
    slot_cell(self, slot)->real = isnan(value) ? 0 : clamp_real(value, -FLT_MAX, FLT_MAX);
}

static inline void put_on(const umc_block *self, uint32_t slot, bool on) {
    slot_cell(self, slot)->integer = on ? 1 : 0;
}

/* Turns the slot on or off, and returns what it was. */
static inline bool swap_on(const umc_block *self, uint32_t slot, bool on) {
    const bool was = slot_on(self, slot);
    put_on(self, slot, on);
    return was;
}

static inline bool slot_is_wired(const umc_block *self, uint32_t wired, uint32_t slot) {
    return has_bit(slot_cell(self, wired)->bits, slot);
}

/* A slot and its residue, for the functions of gradual.h. */
static inline gradual slot_gradual(const umc_block *self, uint32_t slot, uint32_t residue) {
    return (gradual){&slot_cell(self, slot)->real, &slot_cell(self, residue)->real};
}

static inline float umc_seconds(const umc_block *self) {
    return (float)self->ticks / TICKS_A_SECOND;
}

static inline float umc_minutes(const umc_block *self) {
    return (float)self->ticks / TICKS_A_MINUTE;
}

/* How far a rate by the minute lets something go in this cycle. A rate of 0 is no limit. */
static inline float slot_stride(const umc_block *self, uint32_t rate) {
    return slot_real(self, rate) > 0 ? slot_real(self, rate) * umc_minutes(self) : FLT_MAX;
}

/* Counts of ticks are unsigned integers, and stop here: after six years. */
enum { MOST_TICKS = 2000000000 };

static inline uint32_t slot_ticks(const umc_block *self, uint32_t slot) {
    return slot_cell(self, slot)->bits < MOST_TICKS ? slot_cell(self, slot)->bits : MOST_TICKS;
}

static inline void put_ticks(const umc_block *self, uint32_t slot, uint32_t ticks) {
    slot_cell(self, slot)->bits = ticks;
}

/* Adds this cycle's ticks to a count, and returns it. */
static inline uint32_t count_ticks(const umc_block *self, uint32_t slot) {
    put_ticks(self, slot, slot_ticks(self, slot) + (uint32_t)self->ticks);
    return slot_ticks(self, slot);
}

/* A slot's seconds in ticks, to the nearest. */
static inline uint32_t slot_duration(const umc_block *self, uint32_t slot) {
    return umc_whole(slot_real(self, slot) * TICKS_A_SECOND, MOST_TICKS);
}

/* Whether `excess` stands above 0, given that it has to fall `hysteresis` below 0 to stop. */
static inline bool umc_exceeds(float excess, float hysteresis, bool did) {
    return excess > (did ? -hysteresis : 0);
}

#define UMC_DECLARE_SERVICE(name, slots) void umc_run_##name(const umc_block *self);
UMC_BLOCK_SERVICES(UMC_DECLARE_SERVICE)

/* ---- status.c ---- */

/* Sets the block's bad status, or with 0 clears it. A change goes on the timeline. */
void umc_set_fault(const umc_block *self, uint32_t status);

float umc_status_of(const vm *machine, const umc_block_record *block);

/* ---- forces.c ---- */

bool umc_is_forced(const vm *machine, uint32_t reg);

/* At the start of a cycle, and after an outage. */
void umc_reset_released_inputs(vm *machine);
void umc_reset_unwired_inputs(vm *machine);

/* ---- notes.c ---- */

/* Puts "NAME: words" on the timeline, with the number in place of a `#` in the words. */
void umc_note(const umc_block *self, detent_event_kind kind, const char *words, uint32_t number);
void umc_note_alarm(const umc_block *self, bool on, const char *words);

/* ---- parameters.c ---- */

/* The first parameter whose address is not below this one; the count of them if there is none. */
uint32_t umc_seek_parameter(const vm *machine, uint32_t address);

/* NULL if there is none at that address. */
const umc_parameter_record *umc_find_parameter(const vm *machine, uint32_t address);

float umc_read_parameter(const vm *machine, const umc_parameter_record *parameter);

/* Whether the value suits the parameter; and whether its block can also take it now, as it must
 * before it is written. */
umc_verdict umc_judge_value(vm *machine, const umc_parameter_record *parameter, float value);
umc_verdict umc_judge_write(vm *machine, const umc_parameter_record *parameter, float value);
void umc_write_parameter(vm *machine, const umc_parameter_record *parameter, float value);

/* ---- cycles.c ---- */

void umc_power_up(vm *machine, detent_time outage);
detent_time umc_due(const vm *machine);
void umc_dispatch(vm *machine);
void umc_turn_over(vm *machine);

/* Run mode, or program mode, in which no block runs. */
void umc_set_running(vm *machine, bool running);

/* ---- actions.c, server.c and recipes.c ---- */

const char *umc_act(vm *machine, const char *action);
void umc_deliver(vm *machine, uint32_t port, const uint8_t *bytes, size_t count);

/* Returns false if there is no such recipe. */
bool umc_load_recipe(vm *machine, uint32_t number);

/* ---- programmer.c and programs.c ---- */

void umc_run_programmer(vm *machine, uint32_t index);

/* `fresh` in a new controller; otherwise the blocks have been out of action. */
void umc_start_programmer(vm *machine, uint32_t index, bool fresh);

/* A write from outside to one of its slots. Only what the first accepts may go to the second. */
umc_verdict umc_judge_programmer(vm *machine, uint32_t index, uint32_t slot, float value);
void umc_write_programmer(vm *machine, uint32_t index, uint32_t slot, float value);

#endif
