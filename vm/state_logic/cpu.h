/* The state of a State Logic CPU, and what the family's files call in one another. */
#ifndef VM_STATE_LOGIC_CPU_H
#define VM_STATE_LOGIC_CPU_H

#include "vm/archive.h"
#include "vm/arguments.h"
#include "vm/common/phrase.h"
#include "vm/common/text.h"
#include "vm/state_logic/records.h"
#include "vm/state_logic/services.h"

#define SLG_TICK (DETENT_SECOND / SLG_TICKS_A_SECOND)

enum {
    SLG_MOST_COUNTERS = 100,
    SLG_MOST_TABLES = 100,
    SLG_RECENT_ERRORS = 16,
    SLG_PORT_BUFFER = 256,
    SLG_HELD_OUTPUT = 768,
    SLG_LONGEST_NUMBER = 16 /* as text */
};

/* ---- State ---- */

typedef struct time_counter {
    int32_t left; /* ticks until it next counts */
    uint16_t variable;
    uint8_t interval; /* from 1; 0 in a free slot */
    bool enabled : 1;
    bool carried : 1; /* it was assigned before the program last started */
} time_counter;

typedef struct recent_error {
    uint32_t pc;
    uint32_t scan; /* 0 in a free slot */
} recent_error;

typedef struct cpu_state {
    detent_time scanned_at; /* the tick of the last scan; ticks lie whole steps from this */
    detent_time due;
    int64_t calendar_offset; /* as the last scan saw it */
    uint32_t scans;          /* that have run, from 1 */
    uint32_t calm_scans;     /* in a row, in which nothing was stirred */
    uint32_t random;
    uint32_t first[SLG_KIND_COUNT + 1]; /* of each kind of declared variable, and their end */
    uint32_t list_length;
    vm_cell list[SLG_MOST_LISTED]; /* for the Perform that follows */
    recent_error errors[SLG_RECENT_ERRORS];
    time_counter counters[SLG_MOST_COUNTERS];
    uint8_t counter_end; /* no slot from here on is enabled */
    uint8_t weekday_shift;
    uint8_t activity;
    bool halted;
    bool announced;  /* the states that the program began in */
    bool stirred;    /* this scan changed something that is not a register */
    bool probing;    /* this scan's registers were copied before it began */
    bool read_clock; /* in this scan */
    bool analogs_assigned;
    bool inputs_assigned;
    bool points_bad;
} cpu_state;

typedef struct word_state {
    uint32_t driven; /* the outputs whose own value is on */
} word_state;

typedef struct variable_state {
    vm_cell assigned; /* to an analog output, which gets it when the scan ends */
} variable_state;

typedef struct task_state {
    bool overdue; /* and reported, in this visit */
} task_state;

typedef struct loop_state {
    int32_t since; /* ticks since its last update */
    float integral;
    float error;
    bool running;
    bool fresh;   /* it has had no update, and so has no earlier error */
    bool tracked; /* the output has been the program's since the last update */
    bool at_low;
    bool at_high;
} loop_state;

typedef struct port_state {
    uint16_t received_count;
    uint16_t held_count;
    uint8_t settings[SLG_PORT_SETTING_COUNT];
    bool reading;   /* a Read was scanned in this scan */
    bool listening; /* the same, of the last whole scan */
    bool paused;    /* by XOFF */
    bool after_return;
    char received[SLG_PORT_BUFFER];
    char held[SLG_HELD_OUTPUT];
} port_state;

typedef struct module_state {
    int32_t number;   /* the digits so far */
    int32_t location; /* of the Integer that it goes to; 0 until the line's first number ends */
    bool negative;
    bool has_digits;
    bool spoilt; /* the rest of the line is ignored */
} module_state;

typedef struct table_head {
    uint16_t offset;
    uint16_t rows;
    uint16_t columns;
    uint8_t type;
    uint8_t saved;
    bool carried; /* it was defined before the program last started */
} table_head;

typedef struct tables_state {
    table_head heads[SLG_MOST_TABLES];
    uint16_t used;
    bool foreign; /* those that are carried were saved by another program */
    uint8_t bytes[SLG_TABLE_BYTES];
} tables_state;

/* ---- Reaching things ---- */

static inline uint32_t count_of(const vm *machine, slg_record_type type) {
    return vm_record_count(machine->image, type);
}

static inline cpu_state *cpu_of(const vm *machine) {
    return machine->family_state;
}

static inline const slg_cpu *cpu_record(const vm *machine) {
    return VM_RECORDS(machine->image, SLG_CPU, slg_cpu);
}

static inline const slg_variable *variable_at(const vm *machine, uint32_t variable) {
    return &VM_RECORDS(machine->image, SLG_VARIABLE, slg_variable)[variable];
}

static inline const slg_task *task_at(const vm *machine, uint32_t task) {
    return &VM_RECORDS(machine->image, SLG_TASK, slg_task)[task];
}

static inline vm_task *scan_task(const vm *machine) {
    return &machine->tasks[count_of(machine, SLG_TASK)];
}

static inline uint32_t digital_count(const vm *machine) {
    return cpu_of(machine)->first[SLG_ANALOG_INPUT];
}

/* The declared variable of that kind and number (from 0), or VM_NONE. */
static inline uint32_t variable_of_kind(const vm *machine, slg_kind kind, uint32_t number) {
    const uint32_t *const first = cpu_of(machine)->first;
    return number < first[kind + 1] - first[kind] ? first[kind] + number : VM_NONE;
}

/* How many variables of its kind follow on from this one, itself included. */
static inline uint32_t run_length(const vm *machine, uint32_t variable) {
    const slg_variable *const record = variable_at(machine, variable);
    return record->hidden != 0 ? 1 : cpu_of(machine)->first[record->kind + 1] - variable;
}

static inline int32_t capital(int32_t letter) {
    return letter >= 'a' && letter <= 'z' ? letter - 'a' + 'A' : letter;
}

#define SLG_SERVICE(name) vm_result slg_do_##name(vm *machine, const uint16_t *arguments)
#define SLG_DECLARE_SERVICE(name, signature) SLG_SERVICE(name);
SLG_SERVICES(SLG_DECLARE_SERVICE)

/* ---- scan.c. A function named `rest` gives the ticks until its part next acts, or SLG_NO_END. */

#define SLG_NO_END INT32_MAX

detent_time slg_due(const vm *machine);
void slg_dispatch(vm *machine);
void slg_turn_over(vm *machine);
void slg_wake(vm *machine);

/* The scans that have been left out since the last one that ran. */
uint32_t slg_ticks_slept(const vm *machine);

/* Starts the program, whose variables are as they should be. */
void slg_run(vm *machine);

/* Stops it, and the scan if one is under way. */
vm_result slg_halt(vm *machine, bool for_fault);

/* ---- errors.c. The result is VM_FAILED, or VM_LEAVE if the CPU halts. `function` may be NULL. */

vm_result slg_fail(vm *machine, const char *function, const char *problem);
vm_result slg_fail_critically(vm *machine, const char *function, const char *problem);
vm_result slg_fault(vm *machine, const vm_fault *fault);

/* ---- tasks.c ---- */

/* NULL while it is inactive. */
const slg_state *slg_state_of(const vm *machine, uint32_t task);
const char *slg_state_name(const vm *machine, uint32_t task);

/* Returns false if the task has no such state. */
bool slg_enter(vm *machine, uint32_t task, uint32_t state);
void slg_announce_tasks(vm *machine);
void slg_age_tasks(vm *machine, int32_t ticks);
int32_t slg_tasks_rest(const vm *machine);

/* ---- points.c ---- */

void slg_start_points(vm *machine);
void slg_note_faults(vm *machine);
void slg_drive_outputs(vm *machine);
void slg_drop_outputs(vm *machine);
void slg_point_changed(vm *machine, uint32_t point);
void slg_assign_point(vm *machine, uint32_t point, vm_cell value);

/* ---- variables.c. Each is safe with a variable of any kind. ---- */

bool slg_is_real(const vm *machine, uint32_t variable);
vm_cell slg_read(const vm *machine, uint32_t variable);
void slg_write(vm *machine, uint32_t variable, vm_cell value);
float slg_read_number(const vm *machine, uint32_t variable);

/* Into an integer it rounds, and clips with an error. */
vm_result slg_write_number(vm *machine, uint32_t variable, float value);
vm_text slg_read_text(const vm *machine, uint32_t variable);
void slg_write_text(vm *machine, uint32_t variable, vm_text text);

/* A variable as 16-bit words, of which each kind takes a fixed number. */
uint32_t slg_words_in(slg_kind kind);
uint16_t slg_read_word(const vm *machine, uint32_t variable, uint32_t word);
void slg_write_word(vm *machine, uint32_t variable, uint32_t word, uint16_t value);

/* ---- text.c. Text may have blanks around the number. ---- */

void slg_format(const vm *machine, uint32_t variable, phrase *text);
bool slg_parse_float(vm_text text, float *value);

/* What is beyond 16 bits comes out beyond them, but not exactly. */
bool slg_parse_integer(vm_text text, int32_t *value);

/* ---- actions.c and check.c ---- */

const char *slg_act(vm *machine, const char *action);
const char *slg_check_image(const detent_image *image);

/* ---- clock.c ---- */

int32_t slg_read_clock(const vm *machine, uint32_t field);
bool slg_set_clock(vm *machine, uint32_t field, int32_t value);

/* ---- ports.c and modules.c ---- */

void slg_start_ports(vm *machine, bool fresh);
void slg_end_reads(vm *machine);
void slg_send(vm *machine, uint32_t port, vm_text text);
void slg_deliver(vm *machine, uint32_t port, const uint8_t *bytes, size_t count);
void slg_hear_module(vm *machine, uint32_t module, uint8_t byte);

/* ---- loops.c ---- */

void slg_age_loops(vm *machine, int32_t ticks);
void slg_update_loops(vm *machine);
int32_t slg_loops_rest(const vm *machine);

/* ---- counters.c and tables.c ---- */

void slg_start_counters(vm *machine);
void slg_count_time(vm *machine, int32_t ticks);
int32_t slg_counters_rest(const vm *machine);
void slg_start_tables(vm *machine);

/* ---- members.c ---- */

extern const vm_member slg_members[SLG_MEMBER_COUNT];

#endif
