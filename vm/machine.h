/* A controller: its state block, the handle that points into it, and what families use of both. */
#ifndef VM_MACHINE_H
#define VM_MACHINE_H

#include "vm/family.h"
#include "vm/tap.h"

#define VM_MILLISECOND ((detent_time)1000)

/* ---- The state block. It holds no pointers. ---- */

typedef struct vm_core {
    detent_time now;
    detent_time powered_off_at; /* DETENT_NEVER while the power is on */
    int64_t calendar_offset;    /* the calendar reads now + this */
    uint32_t running;           /* the task whose turn is open, or VM_NONE */
    uint32_t slice;             /* of that turn: microseconds ... */
    int32_t quantum;            /* ... and the work that they buy */
    uint32_t force_count;
} vm_core;

typedef enum vm_task_status { TASK_STOPPED = 0, TASK_READY = 1, TASK_WAITING = 2 } vm_task_status;

typedef struct vm_task {
    detent_time wake; /* DETENT_NEVER when stopped */
    uint32_t pc;      /* VM_NONE until first started */
    int32_t credit;   /* work left in its turn; a debt is carried into the next */
    uint16_t depth;   /* of its call stack */
    uint8_t status;
    uint8_t phase; /* the parked service's own; 0 on its first call */
    bool faulted;  /* that is why it is stopped */
} vm_task;

typedef struct vm_point {
    vm_cell value;    /* the field's, or the program's for an output */
    vm_cell apparent; /* the same, unless it is forced */
    bool forced;
    bool bad;
    bool abandoned;
} vm_point;

typedef struct vm_force {
    detent_tag tag;
    vm_cell value;
} vm_force;

/* ---- The handle ---- */

struct detent_controller {
    const detent_image *image;
    const detent_family *family;
    vm_core *core; /* the start of the state block */
    vm_cell *registers;
    vm_task *tasks;
    vm_point *points;
    uint8_t *stores;
    void *family_state;
    detent_listener *listener;
    void *listener_context;
    void (*interpret)(vm *machine); /* vm_interpret, unless a probe has taken its place */
    struct probe *probe;            /* that probe: see inspect/ */
    vm_tap *tap;                    /* or NULL */
    uint32_t steps;                 /* that did any work; it wraps */
    bool paused;                    /* by the probe, short of a scheduling point */
    bool presetting;                /* inside detent_preset */
    /* These last only while a task runs. */
    vm_task *task;
    uint32_t *stack;
    uint32_t lent_slices; /* further turns whose credit the task already holds */
    bool has_spoken;      /* this step changed an output or sent bytes */
};

static inline detent_time vm_now(const vm *machine) {
    return machine->core->now;
}

static inline bool vm_is_powered(const vm *machine) {
    return machine->core->powered_off_at == DETENT_NEVER;
}

static inline detent_time vm_earlier(detent_time first, detent_time second) {
    return first < second ? first : second;
}

static inline detent_time vm_later(detent_time first, detent_time second) {
    return first > second ? first : second;
}

static inline void *vm_state_at(const vm *machine, size_t offset) {
    return (uint8_t *)machine->core + offset;
}

/* Gives the registers that are not retained their initial values, as an outage does. */
static inline void vm_reset_registers(vm *machine) {
    const detent_image *const image = machine->image;
    for (uint32_t i = image->summary->retained_registers; i < image->summary->variable_registers;
         i++) {
        machine->registers[i] = image->registers[i];
    }
}

/* ---- Records ---- */

static inline uint32_t vm_record_count(const detent_image *image, uint32_t type) {
    return image->counts[SECTION_RECORDS + type];
}

/* The caller views a record as a struct of 32-bit members, in the order of its fields. */
static inline const void *vm_record(const detent_image *image, uint32_t type, uint32_t index) {
    return image->records[type] + (size_t)index * image->family->record_types[type].field_count;
}

static inline void *vm_record_state(const vm *machine, uint32_t type, uint32_t index) {
    const size_t size = machine->family->record_types[type].state_size;
    return vm_state_at(machine, machine->image->layout.records[type] + index * size);
}

/* The same as arrays, which is quicker because the C type gives the size. */
#define VM_RECORDS(image, type, record) ((const record *)(image)->records[type])
#define VM_STATES(machine, type, state) \
    ((state *)vm_state_at((machine), (machine)->image->layout.records[type]))

/* For a family's `check`. */
static inline bool vm_every_record(const detent_image *image, uint32_t type,
                                   bool (*is_sound)(const detent_image *image, uint32_t index)) {
    uint32_t index = 0;
    while (index < vm_record_count(image, type) && is_sound(image, index)) {
        index++;
    }
    return index == vm_record_count(image, type);
}

/* ---- Tasks (scheduler.c) ---- */

static inline uint32_t vm_task_count(const vm *machine) {
    return machine->image->counts[SECTION_TASKS];
}

static inline uint32_t vm_task_number(const vm *machine, const vm_task *task) {
    return (uint32_t)(task - machine->tasks);
}

static inline uint32_t *vm_stack_of(const vm *machine, const vm_task *task) {
    uint32_t *const stacks = vm_state_at(machine, machine->image->layout.stacks);
    return stacks + (size_t)vm_task_number(machine, task) * machine->image->summary->stack_depth;
}

/* Makes the task ready now, with an empty stack. `pc` must be an entry. */
void vm_start(vm *machine, vm_task *task, uint32_t pc);
void vm_stop(vm_task *task);
void vm_stop_for_fault(vm_task *task);

/* The first entry of the task's own routine, or VM_NONE. */
uint32_t vm_start_of(const vm *machine, const vm_task *task);

/* For `dispatch`: opens a turn in which `quantum` work takes `slice` microseconds. Both must be
 * above 0, and the quantum at most 2^24. */
void vm_grant(vm *machine, vm_task *task, int32_t quantum, uint32_t slice);

/* For a service: parks the running task until `wake`. `phase` must not be 0. */
static inline vm_result vm_park(vm *machine, uint8_t phase, detent_time wake) {
    machine->task->status = TASK_WAITING;
    machine->task->phase = phase;
    machine->task->wake = wake;
    return VM_LEAVE;
}

/* For a service: the running task goes on at an entry. */
static inline vm_result vm_go_to(vm *machine, uint32_t pc) {
    machine->task->pc = pc;
    machine->task->phase = 0;
    return VM_LEAVE;
}

/* For a service that calls: pushes the instruction after it, unless the stack is full. */
static inline bool vm_push_return(vm *machine) {
    if (machine->task->depth >= machine->image->summary->stack_depth) {
        return false;
    }
    machine->stack[machine->task->depth++] = machine->task->pc + 1;
    return true;
}

/* ---- Points (points.c) ---- */

static inline vm_cell vm_read_point(const vm *machine, uint32_t point) {
    return machine->points[point].apparent;
}

/* Drives an output with a value of its type. An input, or a float that is not finite, is left. */
void vm_drive_point(vm *machine, uint32_t point, vm_cell value);

/* Says whether control of an output is lost, as with its loop's input, so that the host gives it
 * its safe value. Call it after driving the output: any new value ends that too. */
void vm_abandon_point(vm *machine, uint32_t point, bool abandoned);

/* ---- Tables and strings (stores.c) ---- */

static inline void *vm_table(const vm *machine, uint32_t store) {
    return machine->stores + machine->image->stores[store].offset;
}

static inline uint32_t vm_store_count(const vm *machine, uint32_t store) {
    return machine->image->stores[store].count;
}

typedef struct vm_text {
    const char *bytes;
    uint32_t length;
} vm_text;

/* The string's length, which its bytes follow. */
static inline uint16_t *vm_string_at(const vm *machine, const image_store *row, uint32_t element) {
    return (uint16_t *)(machine->stores + row->offset + (size_t)element * image_string_stride(row));
}

/* A store has at least one element. A lone string is element 0. */
static inline vm_text vm_read_text(const vm *machine, uint32_t store, uint32_t element) {
    const image_store *const row = &machine->image->stores[store];
    vm_text text;
    if (row->type == STORE_CONSTANT) {
        text.bytes = (const char *)image_initial_value(machine->image, row, &text.length);
    } else {
        /* An initial value may have any length in it. */
        const uint16_t *const string = vm_string_at(machine, row, element);
        text = (vm_text){(const char *)(string + 1), *string < row->width ? *string : row->width};
    }
    return text;
}

/* Replaces the string from offset `from` on (at most its length), cutting what passes its width.
 * The text may overlap it. Returns whether all of it fitted. */
bool vm_write_text(vm *machine, uint32_t store, uint32_t element, uint32_t from, vm_text text);

static inline bool vm_append_text(vm *machine, uint32_t store, uint32_t element, vm_text text) {
    return vm_write_text(machine, store, element, vm_read_text(machine, store, element).length,
                         text);
}

vm_text vm_text_of(const char *terminated);

/* ---- Events (events.c) ---- */

/* Tells the listener, with the place of `task` unless that is NULL. */
void vm_report(const vm *machine, const vm_task *task, detent_event_kind kind, int32_t code,
               vm_text text);

static inline void vm_transmit(vm *machine, uint32_t port, vm_text bytes) {
    machine->has_spoken = true;
    vm_report(machine, NULL, DETENT_EVENT_TRANSMIT, (int32_t)port, bytes);
}

/* Fills in a computed tag of type DETENT_NAME or DETENT_TEXT. */
void vm_set_text(detent_value *value, const char *terminated);

#endif
