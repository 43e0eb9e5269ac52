/* BASIC's state, and what its files call in one another. */
#ifndef VM_MULTIPRO_BASIC_BASIC_H
#define VM_MULTIPRO_BASIC_BASIC_H

#include "vm/common/phrase.h"
#include "vm/common/text.h"
#include "vm/multipro/basic/records.h"
#include "vm/multipro/instrument.h"

enum { PORT_CONSOLE, PORT_COMM, PORT_EVENTS, PORT_COUNT };
enum { BASIC_MOST_LOOPS = 32, DISPLAY_PLACES = 8 };

/* Why a service has parked its task. */
enum { PHASE_WAITED = 1, PHASE_CONTINUED, PHASE_AT_BREAKPOINT = 255 };

typedef enum basic_mode {
    MODE_ENDED,
    MODE_RUNNING,
    MODE_INTERRUPTED, /* these two can be continued: at the task's place ... */
    MODE_AFTER_STOP   /* ... or after it */
} basic_mode;

typedef struct loop_frame {
    uint32_t body; /* a step */
    float limit;
    float step;
    uint16_t variable; /* a number's record */
    uint16_t depth;    /* of GOSUBs, when it began */
} loop_frame;

/* Where the program stands while an immediate line runs. */
typedef struct held_place {
    uint32_t step;
    uint16_t depth;
    uint8_t loop_count;
    uint8_t mode;
} held_place;

/* What every start sets to zero. */
typedef struct basic_run {
    loop_frame loops[BASIC_MOST_LOOPS];
    held_place held;
    uint32_t data_offset;
    uint32_t handler; /* ONERROR's step, or 0 */
    uint16_t error_line;
    uint8_t error; /* the latest, trapped or not */
    bool failed;   /* that error stopped the program */
    uint8_t loop_count;
} basic_run;

/* What only a start that clears the variables sets to zero. */
typedef struct basic_session {
    uint64_t random;
    detent_time reply_deadline;
    float entry;         /* of the operator input */
    uint8_t entry_state; /* as INCHK gives it */
    uint8_t reply_state;
    uint8_t packet_state;
    uint8_t end_character;
    bool comm_open;
    bool break_off;
} basic_session;

typedef struct display_text {
    char characters[2 * DISPLAY_PLACES]; /* each may have a point */
    uint8_t length;
} display_text;

typedef struct file_cursor {
    uint16_t record;
    uint8_t error;
} file_cursor;

typedef struct basic_state {
    instrument base; /* first, as the rest of the Multipro expects */
    basic_run run;
    basic_session session;
    detent_time next_turn;
    detent_time packet_deadline;
    detent_time polled_at; /* by INKEY$ */
    display_text displays[DISPLAY_COUNT];
    file_cursor files[FILE_COUNT];
    uint32_t arena_used;
    uint16_t column;
    uint16_t breakpoint; /* program * 256 + step, or 0 */
    uint16_t countdown;  /* the foreground is held before the step that brings this to 0 */
    uint8_t mode;        /* a basic_mode */
    bool asleep;
    bool locked;
    bool wants_line;
    bool wants_key;
    bool line_is_whole;
    bool after_return; /* the last key was CR, so an LF is part of it */
} basic_state;

typedef struct array_state {
    bool claimed; /* by a DIM */
} array_state;

static inline basic_state *basic_of(const vm *machine) {
    return machine->family_state;
}

static inline const basic_record *program_of(const vm *machine) {
    return VM_RECORDS(machine->image, RECORD_BASIC, basic_record);
}

static inline vm_task *basic_task(const vm *machine) {
    return &machine->tasks[BASIC_TASK];
}

/* ---- task.c ---- */

/* `line` is 0 for the first. */
void basic_start(vm *machine, uint32_t line, bool keep_variables);
void basic_interrupt(vm *machine);

/* Each returns the reason for refusing, or NULL. */
const char *basic_continue(vm *machine);
const char *basic_run_immediate(vm *machine);

/* Ends the program and forgets its place, but not its variables. */
void basic_reset(vm *machine);

/* The pc of exactly this step, or VM_NONE. */
uint32_t basic_find_step(const vm *machine, uint32_t step);
uint32_t basic_line(const vm *machine);

/* Lets the task go on at `pc`, with its stack as it is. */
void basic_go_on(vm *machine, uint32_t pc, uint8_t phase);
void basic_halt(vm *machine, basic_mode mode);

/* For a running program whose task the machine has stopped. */
void basic_end(vm *machine);

/* ---- errors.c ---- */

/* Stops the program for the error that its basic_run holds. */
void basic_give_up(vm *machine, const char *detail);

/* Goes to ONERROR's line, or stops the program. The detail is for the log, and may be "". */
vm_result basic_fail(vm *machine, basic_error error, const char *detail);
vm_result basic_bad_argument(vm *machine);
vm_result basic_fault(vm *machine, const vm_fault *fault);
const char *basic_error_text(uint32_t error);

/* ---- turns.c ---- */

void basic_power_up(vm *machine, detent_time outage);
detent_time basic_horizon(const vm *machine);
void basic_dispatch(vm *machine);
void basic_turn_over(vm *machine);
void basic_swap(vm *machine, bool in);
detent_activity basic_activity(const vm *machine);

/* ---- archive.c ---- */

void basic_archive(const vm *machine, struct vm_archive *archive);

/* ---- loops.c and variables.c ---- */

void basic_mirror_loop(vm *machine);
void basic_clear(vm *machine);
void basic_read_element(const vm *machine, uint32_t item, detent_value *value);
detent_status basic_write_element(vm *machine, uint32_t item, const detent_value *value);

/* ---- text.c ---- */

/* An empty phrase with room for any string. */
#define BASIC_PHRASE PHRASE(BASIC_LONGEST_STRING)

/* As NUM$ gives it. */
void basic_add_number(phrase *text, float value);

/* Whether the text is one number with nothing but blanks around it. It may be infinite. */
bool basic_parse(vm_text text, float *value);

vm_text basic_buffered(const vm *machine, basic_buffer which);
void basic_append(vm *machine, basic_buffer which, vm_text more);

/* Removes bytes from the front. */
void basic_drop(vm *machine, basic_buffer which, uint32_t count);

/* ---- numbers.c ---- */

/* The whole part of a value from 0 to `most`; otherwise -1. */
int32_t basic_whole(float value, int32_t most);

/* The 16 bits of a value that rounds to -32768 to 65535; otherwise -1. */
int32_t basic_word(float value);

/* Gives a register the number that a text spells, or fails. */
vm_result basic_convert(vm *machine, vm_text text, uint16_t destination);

/* ---- screen.c, keyboard.c, links.c and panel.c ---- */

void basic_print(vm *machine, vm_text text);

/* Prints "WHAT at Line N", or for line 0 "WHAT", on a line of its own. */
void basic_print_place(vm *machine, const char *what, uint32_t line);

void basic_hear_keys(vm *machine, vm_text keys);
void basic_hear_reply(vm *machine, vm_text bytes);

/* The action `enter`. Returns the reason for refusing, or NULL. */
const char *basic_enter(vm *machine, const char *value);

/* ---- parameters.c. `tables` is the store of tables 32 to 56. ---- */

bool basic_has_parameters(const vm *machine, uint32_t tables, int32_t first, int32_t count);
int16_t basic_get(const vm *machine, uint32_t tables, int32_t address);
void basic_put(vm *machine, uint32_t tables, int32_t address, int32_t value);

#endif
