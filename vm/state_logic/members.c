/* The computed tags: tasks' states, characters, the clock, and the %R map of SNP and CCM. */
#include "vm/names.h"
#include "vm/state_logic/cpu.h"

static void read_state(const vm *machine, uint32_t task, detent_value *value) {
    vm_set_text(value, slg_state_name(machine, task));
}

static bool is_named(const char *name, const detent_value *value) {
    return vm_text_of(name).length == value->length &&
           vm_compare_names(name, value->text, value->length) == 0;
}

static detent_status write_state(vm *machine, uint32_t task, const detent_value *value) {
    const slg_task *const record = task_at(machine, task);
    const slg_state *const states =
        VM_RECORDS(machine->image, SLG_STATE, slg_state) + record->first_state;
    for (uint32_t number = 0; number <= record->state_count; number++) {
        if (is_named(number > 0 ? machine->image->names + states[number - 1].name : "Inactive",
                     value)) {
            slg_enter(machine, task, number);
            return DETENT_OK;
        }
    }
    return DETENT_OUT_OF_RANGE;
}

static void read_state_number(const vm *machine, uint32_t task, detent_value *value) {
    value->integer = (int16_t)machine->registers[task_at(machine, task)->state].bits;
}

static detent_status write_state_number(vm *machine, uint32_t task, const detent_value *value) {
    if (!slg_enter(machine, task, (uint32_t)value->integer) && vm_is_powered(machine)) {
        slg_fail_critically(machine, NULL, "Attempt to Change a Task to an Undefined State");
    }
    return DETENT_OK;
}

/* The machine is little-endian, so the character is its register's first byte. */
static void read_character(const vm *machine, uint32_t cell, detent_value *value) {
    value->text = (const char *)&machine->registers[cell];
    value->length = value->text[0] != '\0' ? 1 : 0;
}

static detent_status write_character(vm *machine, uint32_t cell, const detent_value *value) {
    if (value->length > 1) {
        return DETENT_OUT_OF_RANGE;
    }
    machine->registers[cell].bits = value->length > 0 ? (uint8_t)value->text[0] : 0;
    return DETENT_OK;
}

static void read_clock(const vm *machine, uint32_t field, detent_value *value) {
    value->integer = slg_read_clock(machine, field);
}

static detent_status write_clock(vm *machine, uint32_t field, const detent_value *value) {
    return slg_set_clock(machine, field, value->integer) ? DETENT_OK : DETENT_OUT_OF_RANGE;
}

static void read_mode(const vm *machine, uint32_t item, detent_value *value) {
    (void)item;
    vm_set_text(value, cpu_of(machine)->halted ? "halted" : "running");
}

/* ---- %R ---- */

enum { FIRST_TASK = 2001, FIRST_LOOP = 7501, LOOP_WORDS = 42 };

/* What a reference leads to. Each is VM_NONE unless it is that. */
typedef struct referent {
    uint32_t variable;
    uint32_t word;
    uint32_t task;
    uint32_t status; /* a loop's register */
} referent;

static referent look_up(const vm *machine, uint32_t reference) {
    static const struct {
        uint16_t first;
        uint16_t last;
        slg_kind kind;
    } ranges[] = {{1, 1000, SLG_INTEGER},         {3001, 4000, SLG_FLOAT},
                  {5001, 5512, SLG_ANALOG_INPUT}, {6025, 6280, SLG_ANALOG_OUTPUT},
                  {6601, 7420, SLG_STRING},       {7421, 7484, SLG_CHARACTER}};
    referent found = {VM_NONE, 0, VM_NONE, VM_NONE};
    for (size_t i = 0; i < VM_COUNT(ranges); i++) {
        if (reference >= ranges[i].first && reference <= ranges[i].last) {
            const uint32_t offset = reference - ranges[i].first;
            const uint32_t each = slg_words_in(ranges[i].kind);
            found.variable = variable_of_kind(machine, ranges[i].kind, offset / each);
            found.word = offset % each;
        }
    }
    if (reference - FIRST_TASK < count_of(machine, SLG_TASK)) {
        found.task = reference - FIRST_TASK;
    } else if (reference - FIRST_LOOP < count_of(machine, SLG_LOOP) * LOOP_WORDS) {
        const uint32_t offset = reference - FIRST_LOOP;
        const slg_loop *const loop =
            &VM_RECORDS(machine->image, SLG_LOOP, slg_loop)[offset / LOOP_WORDS];
        const uint32_t word = offset % LOOP_WORDS;
        found.status = word == 0 ? loop->status : VM_NONE;
        found.variable = word >= 2 ? loop->parameters[word / 2 - 1] : VM_NONE;
        found.word = word % 2;
    }
    return found;
}

static void read_reference(const vm *machine, uint32_t reference, detent_value *value) {
    const referent found = look_up(machine, reference);
    if (found.task != VM_NONE) {
        read_state_number(machine, found.task, value);
    } else if (found.status != VM_NONE) {
        value->integer = (int16_t)machine->registers[found.status].bits;
    } else if (found.variable != VM_NONE) {
        value->integer = (int16_t)slg_read_word(machine, found.variable, found.word);
    }
}

/* A reference that has no name holds nothing, so that a block with gaps can be written. */
static detent_status write_reference(vm *machine, uint32_t reference, const detent_value *value) {
    const referent found = look_up(machine, reference);
    if (found.task != VM_NONE) {
        return write_state_number(machine, found.task, value);
    }
    if (found.status != VM_NONE) {
        machine->registers[found.status].integer = value->integer;
    } else if (found.variable != VM_NONE) {
        slg_write_word(machine, found.variable, found.word, (uint16_t)value->integer);
    }
    return DETENT_OK;
}

const vm_member slg_members[SLG_MEMBER_COUNT] = {
    [SLG_MEMBER_STATE] = {"state", DETENT_NAME, '0' + SLG_TASK, 0, read_state, write_state},
    [SLG_MEMBER_STATE_NUMBER] = {"number", DETENT_INT16, '0' + SLG_TASK, 0, read_state_number,
                                 write_state_number},
    [SLG_MEMBER_CHARACTER] = {"character", DETENT_TEXT, KIND_COUNTER, 0, read_character,
                              write_character},
    [SLG_MEMBER_CLOCK] = {"clock", DETENT_INT16, KIND_NUMBER, SLG_CLOCK_FIELD_COUNT, read_clock,
                          write_clock},
    [SLG_MEMBER_REFERENCE] = {"reference", DETENT_INT16, KIND_NUMBER, SLG_REFERENCES,
                              read_reference, write_reference},
    [SLG_MEMBER_MODE] = {"mode", DETENT_NAME, KIND_NUMBER, 1, read_mode, NULL},
};
