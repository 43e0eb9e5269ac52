/* What an image with a BASIC program holds besides a Multipro's own records and code.
 *
 * The program is one routine, run by the third task. The step of a line's first statement is the
 * line's number; that of any later place in the line is more by a multiple of BASIC_LINES. In an
 * image for the terminal, line 0 is the one that was typed without a number.
 */
#ifndef VM_MULTIPRO_BASIC_RECORDS_H
#define VM_MULTIPRO_BASIC_RECORDS_H

#include "vm/multipro/records.h"

enum {
    BASIC_TASK = SIDE_COUNT,
    BASIC_ROUTINE = 512,
    BASIC_LINES = 10000,
    BASIC_IMMEDIATE_END = BASIC_LINES, /* the step of an END in line 0 */
    BASIC_IMMEDIATE = 2 * BASIC_LINES, /* the step at which that line begins */
    BASIC_LONGEST_STRING = 255,
    BASIC_MOST_ELEMENTS = 4095, /* of one array */
    BASIC_ARENA_CELLS = 16384,  /* for all the arrays that get their size at run time */
    BASIC_PROTECTED_CELLS = 4608,
    BASIC_SCRATCH_WORDS = 65536,
    BASIC_OWN_PARAMETERS = 25 * MULTIPRO_TABLE_SIZE, /* tables 32 to 56 */
    BASIC_BUFFER_BYTES = 512
};

typedef enum basic_record_type {
    RECORD_BASIC = RECORD_ANALOG_OUTPUT + 1, /* exactly one */
    RECORD_NUMBER,
    RECORD_STRING,
    RECORD_ARRAY
} basic_record_type;

/* The strings of the `buffers` store, which do not outlast the power. */
typedef enum basic_buffer {
    BUFFER_KEYS,
    BUFFER_LINE, /* what INPUT has gathered and not yet used */
    BUFFER_PACKET,
    BUFFER_COMM,
    BUFFER_REPLY, /* from the events port */
    BUFFER_COUNT
} basic_buffer;

/* The registers mirror the innermost FOR, so that its NEXT needs no service. */
typedef struct basic_record {
    uint32_t buffers;
    uint32_t loop; /* the step at which its body begins, or 0 */
    uint32_t limit;
    uint32_t step;
} basic_record;

/* A number's register, or a string's store. */
typedef struct variable_record {
    uint32_t value;
} variable_record;

/* The shape is in registers. An array whose shape the source settles starts with it, and has a
 * store to itself; the others start at 0 and share one store, the arena. */
typedef struct array_record {
    uint32_t cells;
    uint32_t base;
    uint32_t length; /* 0 unless it has one dimension */
    uint32_t rows;   /* these two are 0 unless it has two */
    uint32_t columns;
} array_record;

typedef enum basic_member {
    MEMBER_BASIC_STATE = MEMBER_MASTER_TIMER + 1,
    MEMBER_BASIC_ERROR,
    MEMBER_BASIC_LINE,
    MEMBER_BASIC_DISPLAY, /* by basic_display */
    MEMBER_BASIC_ELEMENT, /* by array * GRID_SPAN + element */
    MEMBER_BASIC_FLAG,    /* by basic_flag */
    MEMBER_BASIC_TEXT     /* by a store, which may be a constant */
} basic_member;

/* What the terminal has to know. */
typedef enum basic_flag {
    FLAG_LOCKED,
    FLAG_ASLEEP,
    FLAG_BREAK_OFF,
    FLAG_WANTS_LINE, /* INPUT waits */
    FLAG_WANTS_KEY,  /* INKEY$ or MGET has found too few */
    FLAG_COUNT
} basic_flag;

typedef enum basic_display {
    DISPLAY_PAGE0,
    DISPLAY_PAGE1,
    DISPLAY_PROMPT,
    DISPLAY_COUNT
} basic_display;

/* The text of the DATA statements is a run of items, each these two bytes and then its own. */
enum { DATA_LENGTH, DATA_IS_QUOTED, DATA_HEADER };

/* The text of the recipes is a run of these, one for each step that is not a NOP. */
enum { LISTED_RECIPE, LISTED_STEP, LISTED_OPCODE, LISTED_HIGH, LISTED_LOW, LISTED_BYTES };

/* FIND's conditions, by the database's codes. */
enum { FIND_EQUAL = 2, FIND_GREATER, FIND_LESS, FIND_UNEQUAL };

/* What an INPUT statement tells the service that reads each of its variables. */
enum { INPUT_IS_FIRST = 1, INPUT_IS_LAST = 2 };

/* Those of the manual's table that a lone instrument can meet at run time. */
typedef enum basic_error {
    ERROR_NONE,
    ERROR_UNDEFINED_LINE,
    ERROR_FILE_NOT_OPEN,
    ERROR_OUT_OF_MEMORY,
    ERROR_MATH,
    ERROR_STACK,
    ERROR_SYNTAX,
    ERROR_RETURN,
    ERROR_OUT_OF_DATA,
    ERROR_NEXT,
    ERROR_CONVERSION,
    ERROR_OVERFLOW,
    ERROR_UNDERFLOW,
    ERROR_COUNT
} basic_error;

#endif
