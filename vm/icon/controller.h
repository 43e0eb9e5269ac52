/* The state of an ICON controller, and what the files of its family call in one another. */
#ifndef VM_ICON_CONTROLLER_H
#define VM_ICON_CONTROLLER_H

#include "vm/arguments.h"
#include "vm/arithmetic.h"
#include "vm/common/limits.h"
#include "vm/common/modbus.h"
#include "vm/common/statistics.h"
#include "vm/icon/records.h"
#include "vm/icon/services.h"
#include "vm/machine.h"

/* ---- State. None of it outlasts the power. ---- */

typedef struct icon_controller {
    detent_time free_at;    /* when the processor has finished the last turn */
    detent_time give_up_at; /* of the loop that waits for an I/O port */
} icon_controller;

typedef struct icon_loop_state {
    detent_time next_at;
    detent_time due_at;   /* when the present pass was due */
    detent_time began_at; /* its first turn; DETENT_NEVER before that */
    bool overrunning;
} icon_loop_state;

typedef struct icon_beat_state {
    detent_time since;
    bool begun;
} icon_beat_state;

typedef struct icon_tally {
    moments readings;
    bearings directions;
    uint32_t valid_bits;
    uint32_t invalid_bits;
} icon_tally;

/* Requests are counted from 1 in these two, so that 0 is none. */
typedef struct icon_request_state {
    uint32_t next; /* in its line's queue */
    bool queued;
    uint8_t outcome; /* a status that has yet to be posted, or 0 */
    uint8_t trouble; /* the failure that was last reported, or 0 */
} icon_request_state;

enum { LINE_PIECE = 64, LINE_ROOM = LONGEST_TCP_FRAME + LINE_PIECE };

typedef struct icon_line_state {
    detent_time due;
    detent_time quiet_at; /* the rest is a master's, up to `count` */
    uint32_t first;
    uint32_t last;
    uint32_t current;
    uint32_t tries;
    uint16_t transaction;
    uint16_t length; /* of the PDU in `sent` */
    bool listening;
    uint8_t sent[LONGEST_TCP_FRAME];
    uint32_t count;
    uint8_t heard[LINE_ROOM];
} icon_line_state;

typedef struct icon_line {
    const icon_line_record *setup;
    icon_line_state *state;
} icon_line;

static inline icon_controller *icon_controller_of(const vm *machine) {
    return machine->family_state;
}

static inline float *icon_system(const vm *machine) {
    const icon_system_record *const setup = vm_record(machine->image, ICON_SYSTEM, 0);
    return vm_table(machine, setup->table);
}

static inline icon_line icon_line_at(const vm *machine, uint32_t index) {
    return (icon_line){vm_record(machine->image, ICON_LINE, index),
                       vm_record_state(machine, ICON_LINE, index)};
}

static inline detent_time icon_length_of(const icon_period *period) {
    return period->seconds * DETENT_SECOND + period->microseconds;
}

/* ---- Services ---- */

#define ICON_SERVICE(name) vm_result icon_do_##name(vm *machine, const uint16_t *arguments)
#define ICON_DECLARE_SERVICE(name, signature) ICON_SERVICE(name);
ICON_SERVICES(ICON_DECLARE_SERVICE)

#define ARRAY(index, count) icon_array(machine, arguments[index], arguments[(index) + 1], (count))

static inline bool icon_has_room(const detent_image *image, uint32_t table, uint32_t first,
                                 uint64_t count) {
    return count <= ICON_MOST_ELEMENTS * UINT64_C(2) && first + count <= image->stores[table].count;
}

/* NULL if the table is too short, as it is only in a forged image. */
static inline float *icon_array(const vm *machine, uint32_t table, uint32_t first, uint64_t count) {
    return icon_has_room(machine->image, table, first, count)
               ? (float *)vm_table(machine, table) + first
               : NULL;
}

/* A value as ICON's integer operators see it. */
static inline uint32_t icon_integer(float value) {
    int32_t whole = 0;
    compute_CLIP(value, ICON_LARGEST, &whole);
    return (uint32_t)whole;
}

/* ---- check.c ---- */

const char *icon_check_image(const detent_image *image);

/* ---- schedule.c ---- */

void icon_power_up_loops(vm *machine);
detent_time icon_due(const vm *machine);
detent_time icon_next_pass(const vm *machine, uint32_t task);
detent_time icon_horizon(const vm *machine);
void icon_dispatch(vm *machine);
void icon_turn_over(vm *machine);

/* Of the running loop: its interval, and when its pass was due, by the controller's time and by
 * the calendar. Instructions go by these, so that other loops' work does not disturb them. */
detent_time icon_interval(const vm *machine);
detent_time icon_pass_time(const vm *machine);
int64_t icon_pass_calendar(const vm *machine);

/* True the first time, and then once in each of the beat's periods. */
bool icon_take_beat(vm *machine, uint32_t beat);

/* ---- pins.c ---- */

void icon_point_changed(vm *machine, uint32_t point);

/* ---- lines.c, and the protocols that it hands bytes and time-outs to ---- */

void icon_deliver(vm *machine, uint32_t port, const uint8_t *bytes, size_t count);
void icon_tend_line(vm *machine, const icon_line *line);
void icon_drop_heard(const icon_line *line, size_t count);

/* Adds 1 to one of the port's four counters, if it is a serial one. */
void icon_count_on_port(vm *machine, uint32_t port, uint32_t counter);

static inline bool icon_is_tcp(const icon_line *line) {
    return line->setup->role == LINE_TCP_MASTER || line->setup->role == LINE_TCP_SLAVE;
}

void icon_master_hear(vm *machine, const icon_line *line);
void icon_master_tend(vm *machine, const icon_line *line);
void icon_slave_hear(vm *machine, const icon_line *line);
void icon_slave_tend(vm *machine, const icon_line *line);
void icon_x10_hear(vm *machine, const icon_line *line);

/* At the start of a pass: posts the outcomes of the loop's requests, and counts those overdue. */
void icon_collect_replies(vm *machine, uint32_t task);

#endif
