/* Cyrano's commands: the one table that drives checking, lowering, messages and the reference. */
#ifndef ASSEMBLER_CYRANO_COMMANDS_H
#define ASSEMBLER_CYRANO_COMMANDS_H

#include "support/names.h"
#include "vm/cyrano/records.h"
#include "vm/cyrano/services.h"
#include "vm/image.h"

/* What a name or a literal stands for. The kinds of channel come first, with their own numbers. */
typedef enum symbol_kind {
    SYMBOL_INTEGER = CHANNEL_KIND_COUNT,
    SYMBOL_FLOAT,
    SYMBOL_TIMER,
    SYMBOL_STRING,
    SYMBOL_INTEGER_TABLE,
    SYMBOL_FLOAT_TABLE,
    SYMBOL_STRING_TABLE,
    SYMBOL_DIGITAL_UNIT,
    SYMBOL_ANALOG_UNIT,
    SYMBOL_LOOP,
    SYMBOL_EVENT,
    SYMBOL_CHART,
    SYMBOL_INTEGER_CONSTANT,
    SYMBOL_FLOAT_CONSTANT,
    SYMBOL_STRING_CONSTANT,
    SYMBOL_KIND_COUNT
} symbol_kind;

#define KIND(name) (1U << SYMBOL_##name)
#define POINT(name) (1U << CHANNEL_##name)

enum {
    KINDS_POINT = KINDS_DIGITAL | KINDS_ANALOG,
    KINDS_UNIT = KIND(DIGITAL_UNIT) | KIND(ANALOG_UNIT),
    KINDS_CONSTANT = KIND(INTEGER_CONSTANT) | KIND(FLOAT_CONSTANT) | KIND(STRING_CONSTANT),
    KINDS_AT_UNIT = KINDS_POINT | KINDS_UNIT | KIND(LOOP) | KIND(EVENT)
};

typedef enum role_flag {
    ROLE_WRITTEN = 1,
    ROLE_UNSIGNED = 2, /* a decimal literal may use all 32 bits */
    ROLE_TRUNCATED = 4,
    ROLE_PORT = 8, /* it needs the port's buffers */
    ROLE_OPTIONAL = 16,
    ROLE_PATTERN = 32 /* any number of POINT=on and POINT=off */
} role_flag;

/* What a position among a command's arguments takes. */
typedef struct role {
    const char *word;
    const char *takes;
    uint32_t kinds;
    uint8_t flags;
    int8_t least; /* a constant outside these is warned of, unless both are 0 */
    int8_t most;
} role;

typedef enum usage { AS_OPERATION, AS_CONDITION, AS_EVENT, AS_REACTION, USAGE_COUNT } usage;

typedef enum arithmetic { ADDITION, SUBTRACTION, MULTIPLICATION, DIVISION } arithmetic;
typedef enum sensor { SENSOR_TEMPERATURE, SENSOR_VOLTAGE, SENSOR_BATTERY, SENSOR_COUNT } sensor;

/* How a command is lowered. The comments say what its `which` is. */
typedef enum method {
    BY_COMMENT,
    BY_HIDING,
    BY_SERVICE, /* a cyrano_service, to which `choice` is the first argument if it takes one */
    BY_OWN_SERVICE,
    BY_READING,         /* a channel_reading */
    BY_SENSOR,          /* a sensor */
    BY_COMPARING,       /* an ir_relation */
    BY_COMPARING_TABLE, /* the same */
    BY_LIMITS,
    BY_TRUTH,
    BY_LEVEL,
    BY_LOGIC, /* the opcode that does it bit by bit */
    BY_BITS,  /* the same */
    BY_BIT,
    BY_INVERTING,
    BY_SETTING_BIT,
    BY_SHIFTING,
    BY_ROTATING,
    BY_MOVING,
    BY_SETTING,
    BY_ARITHMETIC, /* an arithmetic */
    BY_STEPPING,   /* the same */
    BY_REMAINDER,
    BY_NEGATING,
    BY_ABSOLUTE,
    BY_LOADING,
    BY_STORING,
    BY_COPYING,
    BY_SIZE,
    BY_HOLD,
    BY_UNIT, /* a trigger_kind or a response_kind: the unit does it, and there is no code */
    METHOD_COUNT
} method;

typedef struct command_row {
    const char *names;     /* its own first, and `|` before each other spelling */
    const char *arguments; /* for each, a role's word and perhaps a label */
    method how;
    uint16_t which;
    uint16_t choice;
    bool inverse; /* the opposite outcome, or clearing in place of setting */
    const char *meaning;
} command_row;

typedef struct command_group {
    const char *title;
    usage used;
    const command_row *rows; /* the last has no name */
} command_group;

/* The last of each has no title, or no word. */
extern const command_group cyrano_command_groups[];
extern const role cyrano_roles[];

enum { MOST_ARGUMENTS = VM_MOST_OWN_ARGUMENTS };

/* A row, taken apart. */
typedef struct command {
    const command_row *row;
    const command_group *group;
    const char *name;
    uint32_t count;
    const role *roles[MOST_ARGUMENTS];
    const char *labels[MOST_ARGUMENTS];
} command;

typedef struct catalogue {
    VECTOR(command) commands;
    name_table keys[USAGE_COUNT];
} catalogue;

void cyrano_open_catalogue(arena *memory, catalogue *all);
void cyrano_add_command(arena *memory, catalogue *all, const command_group *group,
                        const command_row *row);

/* A name without what does not matter in it: dots, spaces, hyphens and question marks. */
const char *cyrano_key_of(arena *memory, const char *name, size_t length);

/* Or NULL. */
const command *cyrano_find_command(arena *memory, const catalogue *all, usage used,
                                   const char *name);

/* "DO ADDITION: first, second, sum" */
const char *cyrano_command_form(arena *memory, const command *self);

#endif
