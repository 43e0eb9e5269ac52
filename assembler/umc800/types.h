/* The table of block types, which drives the reader, layout, lowering and reference page. */
#ifndef ASSEMBLER_UMC800_TYPES_H
#define ASSEMBLER_UMC800_TYPES_H

#include "support/names.h"
#include "vm/umc800/records.h"
#include "vm/umc800/slots.h"

typedef enum pin_role {
    ROLE_INPUT,
    ROLE_OUTPUT,
    ROLE_CONTROL, /* in the dynamic table, and writable */
    ROLE_STATIC,
    ROLE_MEMORY /* has a tag, so that it is saved, and no index */
} pin_role;

/* For memory that is an integer; it follows the umc_value_kinds. */
enum { VALUE_COUNT = VALUE_WHOLE + 1 };

typedef enum pin_flag {
    PIN_KEPT = 1,    /* an output that survives a power cycle */
    PIN_OR_ZERO = 2, /* 0 is allowed besides its range */
    PIN_WATCHED = 4, /* an input from which the block's BAD input is traced back */
    PIN_NEEDED = 8,  /* an input that leaves the block useless if it has no wire */
    PIN_HEADLINE = 16,
    PIN_REQUEST = 32, /* a write is a command; it is not saved */
    PIN_NO_KEY = 64,  /* the source cannot give it */
    PIN_AUTOTUNE = 128,
    PIN_FUZZY = 256,
    PIN_SWITCHED = 512, /* an input whose failure a switch passes on while it is selected */
    PIN_EDGE = 1024     /* an input that acts as it changes, and so survives a power cycle */
} pin_flag;

/* `names` holds a name and its aliases, between bars. In a row of several pins, `#` stands for a
 * number from 1, `@` for a letter from A, and a closing `[]` for an index from 0. Rows that have
 * the same slot are views of one value. */
typedef struct pin_row {
    const char *names;
    const char *meaning;
    const char *const *choices; /* the words for 0, 1, ...; ends in NULL */
    float initial;
    float least; /* these two are both 0 if any number will do */
    float most;
    uint16_t flags;
    uint8_t slot;  /* plus 1; 0 if no service needs it */
    uint8_t index; /* plus 1; 0 if it follows the last in its table */
    uint8_t role;
    uint8_t kind;
    uint8_t count;   /* 0 for a single pin */
    uint8_t seconds; /* in its unit, if it may be written as a duration */
} pin_row;

struct diagram;
struct block;
typedef void block_hook(struct diagram *self, struct block *each);

typedef enum type_flag {
    TYPE_FAST = 1,    /* the manual lists it under fast logic */
    TYPE_PASSES = 2,  /* its result is no better than its analog inputs */
    TYPE_SENSOR = 4,  /* AI */
    TYPE_FIELD = 8,   /* has a point, of the kind of its OUT */
    TYPE_DRIVES = 16, /* and that is an output */
    TYPE_LOOP = 32,
    TYPE_SYSTEM = 64,
    TYPE_COMPANION = 128 /* of a programmer */
} type_flag;

typedef struct block_type {
    const char *names;
    const char *title;
    const pin_row *rows; /* ends in a row with no names */
    /* What the manual gives: behaviour, pins without their indexes, and pins with them. */
    const char *given;
    const char *given_names;
    const char *given_indexes;
    const char *chosen; /* the rest of its behaviour */
    const char *key;    /* one that is no pin, or NULL */
    const char *key_meaning;
    block_hook *prepare; /* checks and links it, once every block's keys are read; or NULL */
    block_hook *lower;   /* its native code; or NULL */
    const char *service; /* or NULL */
    uint8_t slots;       /* that the service takes */
    uint8_t wired;       /* its WIRED slot plus 1, or 0 */
    uint8_t opcode;      /* for `lower` */
    uint8_t channels;    /* of a programmer */
    uint8_t flags;
} block_type;

typedef struct type_group {
    const char *title;
    const block_type *types; /* ends in one with no names */
} type_group;

/* Ends in a NULL title. */
extern const type_group umc_type_groups[];
extern const block_type umc_field_types[], umc_math_types[], umc_logic_types[], umc_timer_types[],
    umc_signal_types[], umc_loop_types[], umc_program_types[];

/* ---- A type's rows, spread out into single pins ---- */

typedef struct pin {
    const pin_row *row;
    VECTOR(const char *) names; /* its own first */
    uint32_t element;
    uint32_t slot;
    uint32_t table;
    uint32_t index;
} pin;

typedef struct pin_list {
    const block_type *type;
    const char *name; /* the type's */
    VECTOR(pin) pins;
    name_table names;
    uint32_t slot_count;
} pin_list;

typedef struct type_catalogue {
    VECTOR(pin_list) types;
    name_table names;
} type_catalogue;

void umc_open_catalogue(arena *memory, type_catalogue *all);

/* Spreads out the type's rows at the first call. NULL if there is no such type. */
const pin_list *umc_find_type(arena *memory, const type_catalogue *all, const char *name);

/* NULL if there is none. */
const pin *umc_find_pin(const pin_list *list, const char *name);

/* What a host or the source may give it. */
void umc_range_of(const pin_row *row, float *least, float *most);

#endif
