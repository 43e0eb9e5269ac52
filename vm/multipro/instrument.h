/* The Multipro's state, and what the files of the family call in one another. */
#ifndef VM_MULTIPRO_INSTRUMENT_H
#define VM_MULTIPRO_INSTRUMENT_H

#include "vm/machine.h"
#include "vm/multipro/records.h"

enum { BANK_SIZE = 8, FIRST_BANKED = MULTIPRO_Z0 + 8, FILE_COUNT = 4 };

typedef enum side_wait {
    WAIT_PLAIN,    /* for its wake time, if it waits at all */
    WAIT_WATCHING, /* for that, or any change of a parameter or point */
    WAIT_OPERATOR  /* for an acknowledgement */
} side_wait;

typedef enum acknowledgement { ACK_NONE, ACK_PLAIN, ACK_SKIP } acknowledgement;

typedef struct side_state {
    detent_time next_turn; /* it gets none sooner, however it is woken */
    detent_time held_at;
    detent_time deadline;  /* of the soak, limit or ramp that it waits in */
    detent_time remaining; /* of a soak whose clock stands */
    int32_t flags;
    int16_t ramp_from;
    int16_t alarm; /* the one that it waits to have acknowledged */
    int16_t data[MULTIPRO_STACK_DEPTH];
    uint8_t data_depth;
    uint8_t bank;
    uint8_t wait;     /* a side_wait */
    uint8_t answered; /* an acknowledgement */
    bool held;
} side_state;

/* The ramp generator of logic programs. */
typedef struct ramp_state {
    detent_time start;
    uint16_t minutes; /* 0 when there is no ramp */
    uint16_t parameter;
    int16_t from;
    int16_t to;
    uint8_t side;
    uint8_t bank;
} ramp_state;

typedef struct file_state {
    uint16_t records; /* 0 when the file is not defined */
    uint16_t fields;
    uint16_t control; /* the address of its control block */
} file_state;

typedef struct instrument {
    side_state sides[SIDE_COUNT];
    ramp_state ramp;
    detent_time master_timer_end;
    detent_time next_scan;
    file_state files[FILE_COUNT];
    int16_t banks[MULTIPRO_BANKS][BANK_SIZE];
    uint16_t events[4]; /* the event words, as the points last agreed with them */
    int16_t alarm;      /* likewise the alarm parameter */
    uint8_t bank_in_registers;
    bool scan_wanted;
    bool recipe_mode; /* the foreground runs recipes, not logic */
} instrument;

typedef struct reading_state {
    bool bad;
} reading_state;

typedef struct loop_state {
    float integral; /* in percent of output */
    float last_reading;
    bool primed; /* last_reading is one */
} loop_state;

static inline instrument *instrument_of(const vm *machine) {
    return machine->family_state;
}

static inline const instrument_record *setup_of(const vm *machine) {
    return VM_RECORDS(machine->image, RECORD_INSTRUMENT, instrument_record);
}

static inline uint32_t role_address(const vm *machine, uint32_t role) {
    return machine->image->records[RECORD_ROLE][role];
}

static inline const reading_record *reading_at(const vm *machine, uint32_t index) {
    return VM_RECORDS(machine->image, RECORD_READING, reading_record) + index;
}

static inline const loop_record *loop_at(const vm *machine, uint32_t index) {
    return VM_RECORDS(machine->image, RECORD_LOOP, loop_record) + index;
}

static inline multipro_side running_side(const vm *machine) {
    return machine->task == machine->tasks ? FOREGROUND : BACKGROUND;
}

static inline multipro_side other_side(const vm *machine) {
    return running_side(machine) == FOREGROUND ? BACKGROUND : FOREGROUND;
}

static inline side_state *own_state(const vm *machine) {
    return &instrument_of(machine)->sides[running_side(machine)];
}

/* ---- parameters.c. Addresses are below MULTIPRO_PARAMETERS. ---- */

int16_t multipro_get(const vm *machine, uint32_t address);
void multipro_put(vm *machine, uint32_t address, int32_t value);
void multipro_select_bank(vm *machine, uint8_t bank);
bool multipro_flag(const vm *machine, uint32_t flag);

/* Lets the instrument act on parameters that may have changed. */
void multipro_touched(vm *machine);
void multipro_point_changed(vm *machine, uint32_t point);

/* Raises alarm 91 or 92 if the point is bad. */
void multipro_check_link(vm *machine, uint32_t point);
void multipro_refresh_events(vm *machine);

/* The computed tags. */
void multipro_read_parameter(const vm *machine, uint32_t address, detent_value *value);
detent_status multipro_write_parameter(vm *machine, uint32_t address, const detent_value *value);
void multipro_read_flag(const vm *machine, uint32_t flag, detent_value *value);
detent_status multipro_write_flag(vm *machine, uint32_t flag, const detent_value *value);
void multipro_read_state(const vm *machine, uint32_t side, detent_value *value);
void multipro_read_program(const vm *machine, uint32_t side, detent_value *value);
void multipro_read_step(const vm *machine, uint32_t side, detent_value *value);
void multipro_read_setpoint(const vm *machine, uint32_t loop, detent_value *value);
detent_status multipro_write_setpoint(vm *machine, uint32_t loop, const detent_value *value);
void multipro_read_master_timer(const vm *machine, uint32_t item, detent_value *value);

/* ---- logic.c ---- */

/* The first address of channel * 256 + block, or VM_NONE. */
uint32_t multipro_block_address(uint32_t specification);

/* ---- sides.c ---- */

void multipro_start(vm *machine, multipro_side side, uint32_t pc);
void multipro_stop(vm *machine, multipro_side side);
void multipro_hold(vm *machine, multipro_side side, bool held);
void multipro_wake_watchers(vm *machine);
detent_time multipro_master_timer(const vm *machine);

/* The pc of a step of the program that has this routine number now, or VM_NONE if none has. */
uint32_t multipro_find_step(const vm *machine, uint32_t routine, uint32_t step);

void multipro_power_up(vm *machine, detent_time outage);
detent_time multipro_horizon(const vm *machine);
void multipro_dispatch(vm *machine);
void multipro_turn_over(vm *machine);
void multipro_swap(vm *machine, bool in);
detent_activity multipro_activity(const vm *machine);

/* ---- alarms.c ---- */

/* `task` is the one that it concerns, or NULL. */
void multipro_raise(vm *machine, const vm_task *task, int32_t alarm);
void multipro_acknowledge(vm *machine, bool skip);

/* For services: raises the alarm, or its background twin, and stops the running program. */
vm_result multipro_abort(vm *machine, multipro_alarm alarm);

/* For services: logs something that was asked and not done. The program goes on. */
vm_result multipro_complain(const vm *machine, const char *complaint);

vm_result multipro_fault(vm *machine, const vm_fault *fault);

/* ---- actions.c ---- */

const char *multipro_act(vm *machine, const char *action);

/* ---- archive.c ---- */

void multipro_archive(const vm *machine, struct vm_archive *archive);

/* ---- process.c ---- */

void multipro_refresh_readings(vm *machine);

/* In counts; not a number when it cannot be trusted. */
float multipro_reading(const vm *machine, uint32_t variable);

void multipro_want_scan(vm *machine);
void multipro_scan(vm *machine);

#endif
