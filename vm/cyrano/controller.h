/* The state of a Mistic controller, and what the files that run its charts call in one another. */
#ifndef VM_CYRANO_CONTROLLER_H
#define VM_CYRANO_CONTROLLER_H

#include "vm/arguments.h"
#include "vm/arithmetic.h"
#include "vm/common/bits.h"
#include "vm/common/limits.h"
#include "vm/common/phrase.h"
#include "vm/common/text.h"
#include "vm/cyrano/agenda.h"
#include "vm/cyrano/records.h"
#include "vm/cyrano/services.h"

enum {
    SLICE = 500, /* microseconds */
    QUEUE_SLOTS = 32,
    ERROR_SLOTS = 64,
    NOBODY = UINT16_MAX, /* no chart, or no unit */
    NO_PORT = UINT8_MAX
};

typedef enum error_code {
    ERROR_BAD_CRC = 2,
    ERROR_BAD_LENGTH = 3,
    ERROR_POWERED_UP = 4,
    ERROR_WATCHDOG = 6,
    ERROR_BAD_DATA = 7,
    ERROR_WRONG_CHANNEL = 9,
    ERROR_BAD_TIMING = 11,
    ERROR_SILENT_UNIT = 29,
    ERROR_BAD_PORT = 30,
    ERROR_SEND_TIMEOUT = 31,
    ERROR_BAD_INDEX = 32,
    ERROR_OVERFLOW = 33,
    ERROR_NOT_A_NUMBER = 35,
    ERROR_DIVIDE_BY_ZERO = 36,
    ERROR_PROCESSOR = 38,
    ERROR_PORT_IN_USE = 39,
    ERROR_NO_HOLD = 41,
    ERROR_SHORT_STRING = 45
} error_code;

/* What communication and string commands give as their result. */
typedef enum status_code {
    STATUS_OK = 0,
    STATUS_PORT_BUSY = -40,
    STATUS_SEND_TIMEOUT = -41,
    STATUS_NO_RESPONSE = -42,
    STATUS_TOO_FEW = -43,
    STATUS_BAD_START = -44,
    STATUS_BAD_CHECK = -45,
    STATUS_BAD_LIMIT = -46,
    STATUS_NAK = -47,
    STATUS_SHORT_STRING = -48,
    STATUS_EMPTY = -49,
    STATUS_BAD_SETTING = -50,
    STATUS_BAD_PORT = -51
} status_code;

/* Why a task is parked. */
typedef enum chart_phase { PHASE_DELAYING = 1, PHASE_SUSPENDED, PHASE_RETRYING } chart_phase;

typedef struct chart_state {
    agenda_entry turn;    /* listed while it runs, and while it has a change to come */
    detent_time deadline; /* of the stage of a transfer that it is in */
    uint32_t transfer_pc; /* the service that began that transfer */
    uint16_t caller;
    uint8_t condition; /* a chart_condition */
    uint8_t wanted;    /* the condition that it takes at its next turn */
    uint8_t priority;
    uint8_t open_port;
    uint8_t transfer_port;
    uint8_t transfer_stage;
    bool last_character;
} chart_state;

typedef struct timer_state {
    detent_time started;
    int64_t milliseconds;
} timer_state;

typedef struct queued_error {
    uint16_t chart;
    uint16_t unit;
    uint8_t code;
} queued_error;

/* What lies outside the controller or on its battery, and so outlasts its power. */
typedef struct surroundings {
    uint8_t nodes[CYRANO_NODES / 8];
    uint8_t source;        /* of the next ARCNET message */
    uint8_t not_clear;     /* a bit for each serial port whose CTS is off */
    uint8_t weekday_shift; /* days by which the weekday has been set ahead of the date's */
} surroundings;

typedef struct controller {
    agenda_entry charts;
    agenda_entry units;
    detent_time free_at;             /* when the last turn's time is over */
    detent_time streak_began;        /* the first of the slices that `streaking` has had in a row */
    uint32_t timeouts[CYRANO_PORTS]; /* milliseconds */
    queued_error errors[ERROR_SLOTS];
    uint16_t streaking;
    uint16_t interrupting_units;
    uint16_t code_crc; /* at power-up */
    uint8_t first_error;
    uint8_t error_count;
    uint8_t slots_taken;
    uint8_t retries;
    uint8_t hosts;           /* these four have a bit for each port: a host task is running ... */
    uint8_t heard;           /* ... and has had a message */
    uint8_t handshaking;     /* CTS counts */
    uint8_t requesting;      /* RTS is on */
    uint8_t destinations[2]; /* of the ARCNET port and the peer port */
    uint8_t last_source;
    bool reacting; /* a unit is scanning its events */
    surroundings outside;
} controller;

/* ---- Services ---- */

#define CYRANO_SERVICE(name) vm_result cyrano_do_##name(vm *machine, const uint16_t *arguments)
#define CYRANO_DECLARE_SERVICE(name, ...) CYRANO_SERVICE(name);
CYRANO_SERVICES(CYRANO_DECLARE_SERVICE)

/* A pair of arguments that is a number of either type. */
#define NUMBER(position) \
    ((typed_number){machine->registers[arguments[position]], arguments[(position) + 1] != 0})

typedef struct typed_number {
    vm_cell cell;
    bool is_real;
} typed_number;

/* ---- Finding things ---- */

static inline controller *controller_of(const vm *machine) {
    return machine->family_state;
}

static inline const controller_record *setup_of(const vm *machine) {
    return VM_RECORDS(machine->image, RECORD_CONTROLLER, controller_record);
}

static inline chart_state *chart_at(const vm *machine, uint32_t chart) {
    return &VM_STATES(machine, RECORD_CHART, chart_state)[chart];
}

/* Only during a turn. */
static inline uint32_t running_chart(const vm *machine) {
    return machine->core->running;
}

/* ---- check.c ---- */

const char *cyrano_check_image(const detent_image *image);

/* ---- schedule.c ---- */

detent_time cyrano_due(const vm *machine);
detent_time cyrano_horizon(const vm *machine);
void cyrano_dispatch(vm *machine);
void cyrano_turn_over(vm *machine);
detent_activity cyrano_activity(const vm *machine);

/* Gives a chart a turn now, unless it has one coming already. A parked service may always be
 * called early. */
void cyrano_rouse(vm *machine, uint32_t chart);

/* For a service: parks the chart, to run the present command again from its start. So it does not
 * matter that temporaries are lost meanwhile. */
vm_result cyrano_retry_at(vm *machine, detent_time wake);

/* ---- charts.c ---- */

void cyrano_power_up_charts(vm *machine);

/* Stops or suspends a chart at once. */
void cyrano_halt_chart(vm *machine, uint32_t number, chart_condition condition);
void cyrano_finish_chart(vm *machine, uint32_t number);

/* Runs the INTERRUPT chart if it is suspended. */
void cyrano_interrupt(vm *machine);

const char *cyrano_act(vm *machine, const char *action);

/* ---- errors.c ---- */

/* Each queues an error of the running chart, and returns VM_FAILED. */
vm_result cyrano_fail(vm *machine, error_code code);
vm_result cyrano_fail_unit(vm *machine, error_code code, uint32_t unit);

/* Stores a float that is finite, or fails. */
vm_result cyrano_yield_real(vm *machine, uint16_t reg, float value);

vm_result cyrano_fault(vm *machine, const vm_fault *fault);

/* With code 0 and nobody to blame if the queue is empty. */
queued_error cyrano_top_error(const vm *machine);

/* ---- timers.c ---- */

void cyrano_power_up_timers(vm *machine, detent_time outage);
float cyrano_timer_seconds(const vm *machine, uint32_t timer);

/* Returns false, changing nothing, if no timer can hold that. */
bool cyrano_start_timer(vm *machine, uint32_t timer, float seconds);

/* To the nearest; 0 for anything not above zero, and no more than a timer holds. */
int64_t cyrano_milliseconds(float seconds);

/* ---- Text: clock.c, conversions.c and strings.c ---- */

/* An empty phrase with room for any field. Each of the three that follow takes one. */
#define CYRANO_PHRASE PHRASE(CYRANO_WIDEST_TEXT)

void cyrano_format_stamp(const vm *machine, stamp_form form, phrase *text);
void cyrano_format_field(typed_number number, int32_t length, phrase *text);
void cyrano_format_fixed(typed_number number, int32_t length, int32_t decimals, phrase *text);

status_code cyrano_check_optomux(vm_text message);
bool cyrano_has_crc(vm_text message);

/* ---- numbers.c ---- */

uint16_t cyrano_code_crc(const detent_image *image);

/* ---- members.c ---- */

extern const vm_member cyrano_members[MEMBER_DESTINATION + 1];

#endif
