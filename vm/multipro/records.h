/* What a Multipro image holds besides code: the agreement between the family and its front end.
 *
 * Table 0 of the parameters is registers 0 to 255, so that logic works on it directly. An address
 * is table * 256 + number. Task 0 is the foreground and task 1 the background.
 */
#ifndef VM_MULTIPRO_RECORDS_H
#define VM_MULTIPRO_RECORDS_H

#include <stdint.h>

enum {
    MULTIPRO_TABLE_SIZE = 256,
    MULTIPRO_PARAMETERS = 32 * MULTIPRO_TABLE_SIZE,
    MULTIPRO_FIRST_FREE = 120, /* table 0 below this is the instrument's own */
    MULTIPRO_Z0 = 240,
    MULTIPRO_BLOCK = 24,  /* parameters */
    MULTIPRO_BLOCKS = 10, /* in a table */
    MULTIPRO_STEPS = 24,
    MULTIPRO_END_STEP = 25, /* the entry that every program has after its last step */
    MULTIPRO_LAST_LOGIC = 250,
    MULTIPRO_LAST_RECIPE = 200,
    MULTIPRO_RECIPE_BASE = 256, /* a recipe's routine number, less its own */
    MULTIPRO_EVENTS = 64,
    MULTIPRO_FLAGS = 48,
    MULTIPRO_EXTERNALS = 64,
    MULTIPRO_BANKS = 16,
    MULTIPRO_LOOPS = 2,
    MULTIPRO_STACK_DEPTH = 32,
    MULTIPRO_FILE_WORDS = 2 * 8192
};

typedef enum multipro_side { FOREGROUND, BACKGROUND, SIDE_COUNT } multipro_side;

typedef enum multipro_record_type {
    RECORD_INSTRUMENT, /* exactly one */
    RECORD_ROLE,       /* one for each multipro_role */
    RECORD_READING,    /* one for each multipro_variable */
    RECORD_LOOP,       /* two */
    RECORD_ANALOG_OUTPUT
} multipro_record_type;

typedef struct instrument_record {
    uint32_t tables;         /* the store of tables 1 to 31 */
    uint32_t files;          /* the database's store; none unless a program uses it */
    uint32_t flags;          /* the register whose sign is the running side's flags */
    uint32_t first_event;    /* point */
    uint32_t first_external; /* point */
    uint32_t autostart;      /* whether background program 1 starts at power-up */
    uint32_t celsius;
    uint32_t probe_temperature; /* the reading that goes with input B; none without a probe */
} instrument_record;

/* The parameters that the instrument itself uses, wherever their names have been moved. */
typedef enum multipro_role {
    ROLE_RAMP_TIME,
    ROLE_ALARM,
    ROLE_CARBON_FACTOR,
    ROLE_DEW_FACTOR,
    ROLE_FLAGS,                   /* four words */
    ROLE_EVENTS = ROLE_FLAGS + 4, /* four words */
    ROLE_COUNT = ROLE_EVENTS + 4
} multipro_role;

typedef struct role_record {
    uint32_t parameter;
} role_record;

typedef enum multipro_variable {
    VARIABLE_IN_A,
    VARIABLE_IN_B,
    VARIABLE_IN_C,
    VARIABLE_CARBON,
    VARIABLE_DEW_POINT,
    VARIABLE_COUNT
} multipro_variable;

/* A process value: (point - offset) * span / divisor. Setpoints and parameters are in counts. */
typedef struct reading_record {
    uint32_t point; /* none if the probe gives it */
    uint32_t value; /* a float register */
    uint32_t parameter;
    float offset;
    float span;
    float divisor;
    float counts; /* in one unit */
} reading_record;

typedef struct loop_record {
    uint32_t reading;
    uint32_t setpoint; /* parameter */
    uint32_t output;   /* point, in percent */
    uint32_t output_parameter;
    uint32_t band;  /* float registers: the error that gives 100 % ... */
    uint32_t reset; /* ... repeats a minute ... */
    uint32_t rate;  /* ... and minutes */
    float low;
    float high;
} loop_record;

/* Drives (parameter - offset) / range, as a percentage of full scale. */
typedef struct analog_output_record {
    uint32_t point;
    uint32_t parameter;
    float offset;
    float range;
} analog_output_record;

typedef enum multipro_member {
    MEMBER_PARAMETER, /* by address */
    MEMBER_FLAG,
    MEMBER_STATE, /* these three by side */
    MEMBER_PROGRAM,
    MEMBER_STEP,
    MEMBER_SETPOINT, /* by loop, in the units of its reading */
    MEMBER_MASTER_TIMER
} multipro_member;

/* The foreground's number for each logic alarm; the background's is one more. */
typedef enum multipro_alarm {
    ALARM_TEMPERATURE_LINK = 91,
    ALARM_EVENTS_LINK = 92,
    ALARM_LIMIT = 93,
    ALARM_POWER_FAILURE = 96,
    ALARM_RECIPE_CALL = 97,
    ALARM_RECIPE_JUMP = 98,
    ALARM_JUMP = 100, /* the program is missing; +4 for a bad step, +6 for a bad number */
    ALARM_GOSUB = 110,
    ALARM_GOSUB_DEPTH = 112,
    ALARM_RUN = 120,
    ALARM_READ = 130,
    ALARM_WRITE = 132,
    ALARM_SEND_SYNC = 134,
    ALARM_SEND_PROGRAM = 136,
    ALARM_RUN_SLAVE = 138,
    ALARM_PROGRAM_VALUE = 140,
    ALARM_STACK_FULL = 142,
    ALARM_STACK_EMPTY = 144,
    ALARM_BLOCK = 146,
    ALARM_SEND_BLOCK = 148,
    ALARM_QUEUE_FULL = 201, /* from here on, they have no twins */
    ALARM_AUTOSTART = 255
} multipro_alarm;

/* Flag n is a bit of one of the words O0 to O3. */
static inline uint32_t multipro_flag_word(uint32_t flag) {
    return flag / 12;
}

static inline uint32_t multipro_flag_bit(uint32_t flag) {
    return 4 + flag % 12;
}

#endif
