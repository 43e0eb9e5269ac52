/* The intermediate form that every language lowers to: an image's tables before they are numbered,
 * and one list of the machine's own instructions, with labels in place of distances.
 *
 * A front end marks each source command, and each scheduling point by using one of the spending
 * jumps, whose target must be an entry. Every other jump must go forward. The work to charge is
 * found from the marks before anything is optimised, so timing depends on the source alone.
 */
#ifndef ASSEMBLER_IR_H
#define ASSEMBLER_IR_H

#include "support/diagnostics.h"
#include "support/names.h"
#include "vm/family.h"

typedef enum ir_storage {
    IR_VISIBLE,   /* scripts, services and other tasks may use it */
    IR_RETAINED,  /* the same, and it survives a power cycle */
    IR_TEMPORARY, /* used only through operands, and never across a scheduling point */
    IR_CARRIED,   /* used only through operands, but also by callers and callees */
    IR_CONSTANT
} ir_storage;

typedef struct ir_register {
    vm_cell initial;
    ir_storage storage;
} ir_register;

typedef struct ir_store {
    store_type type;
    uint32_t count;
    uint16_t width;
    bool retained;
    const void *initial; /* as the store begins in memory; not copied */
    uint32_t initial_size;
} ir_store;

typedef struct ir_task {
    const char *name;
    uint32_t routine; /* or VM_NONE */
} ir_task;

typedef struct ir_tag {
    const char *name;
    tag_home home;
    detent_type type;
    uint32_t target;
    uint32_t elements;
    uint8_t flags;
    uint8_t member;
} ir_tag;

typedef struct ir_service {
    const char *name;
    const char *signature;
} ir_service;

typedef struct ir_routine {
    const char *name; /* unique, and the same whenever the source is */
    const char *file;
    uint32_t number;
    bool is_open; /* services often move a task to its entries, so no path through it is known */
} ir_routine;

/* Marks in the list, which take no room in the code. */
typedef enum ir_mark {
    IR_LABEL = OP_COUNT, /* `target` */
    IR_ENTRY,            /* `step` */
    IR_ROUTINE,          /* operands[0] */
    IR_COMMAND,
    IR_DELETED
} ir_mark;

enum { IR_ANY_FORM = -1 };

typedef struct ir_instruction {
    uint8_t opcode; /* or an ir_mark */
    bool in_table;  /* one of the jumps of a `select` */
    int16_t form;
    uint32_t operands[3]; /* work that is 0 is still to be found */
    uint32_t target;      /* a label, or VM_NONE */
    uint32_t recovery;    /* the `else` label, or VM_NONE */
    uint32_t line;
    uint32_t step;
    const uint32_t *arguments; /* of a service */
} ir_instruction;

typedef VECTOR(ir_instruction) ir_code;

typedef struct ir_program {
    arena *memory;
    diagnostics *log;
    const detent_family *family;
    uint32_t digest; /* of the sources; set before the front end runs */
    uint16_t stack_depth;
    bool verbatim; /* the code is assembly, and no pass may touch it */
    bool no_forms;
    bool terminal; /* see assemble_for_terminal */

    VECTOR(ir_register) registers;
    VECTOR(ir_store) stores;
    VECTOR(image_point) points;
    VECTOR(const char *) ports;
    VECTOR(ir_task) tasks;
    VECTOR(ir_tag) tags;
    VECTOR(ir_service) services; /* the family's, in its order, then the embedder's */
    VECTOR(ir_routine) routines;
    VECTOR(uint32_t) records[VM_RECORD_TYPES]; /* fields, one record after another */
    VECTOR(const char *) record_names;
    ir_code code;
    uint32_t label_count;

    VECTOR(uint32_t) temporaries;
    name_table constants;
    name_table service_names;
    name_table tag_names;
    uint32_t line; /* of the command being lowered */
    uint32_t step;
} ir_program;

void ir_begin(ir_program *ir, const detent_family *family);

/* ---- Tables. Each returns the number by which operands and records refer to the new thing. ----
 */

uint32_t ir_add_register(ir_program *ir, ir_storage storage, vm_cell initial);
uint32_t ir_add_store(ir_program *ir, ir_store store);
uint32_t ir_add_point(ir_program *ir, detent_role role, detent_type type);
uint32_t ir_add_port(ir_program *ir, const char *name);
uint32_t ir_add_task(ir_program *ir, const char *name, uint32_t routine);
uint32_t ir_add_service(ir_program *ir, const char *name, const char *signature);

/* The register at this place in a pool of IR_TEMPORARY ones, which grows to hold it. */
uint32_t ir_temporary(ir_program *ir, uint32_t index);

/* The service must exist. */
const char *ir_signature(const ir_program *ir, const char *service);

/* A string variable with a first value, which must fit its width. */
uint32_t ir_add_string(ir_program *ir, ir_store store, const char *bytes, uint32_t length);

/* A read-only tag whose text is the name of another, unless `name` is taken. */
void ir_add_reference_tag(ir_program *ir, const char *name, const char *other);

/* `fields` is the family's struct for that type. A KIND_NAME field holds an ir_record_name. */
uint32_t ir_add_record(ir_program *ir, uint32_t type, const void *fields);
uint32_t ir_record_name(ir_program *ir, const char *name);

/* Returns false, adding nothing, if the name is taken. */
bool ir_add_tag(ir_program *ir, ir_tag tag);

/* A tag computed by the family's member, with the member's type. */
ir_tag ir_member_tag(const ir_program *ir, const char *name, uint8_t member, uint32_t item);

/* Constants: the first three are registers, the last a store. */
uint32_t ir_constant(ir_program *ir, vm_cell value);
uint32_t ir_integer(ir_program *ir, int32_t value);
uint32_t ir_real(ir_program *ir, float value);
uint32_t ir_text(ir_program *ir, const char *bytes, uint32_t length);

static inline bool ir_is_constant(const ir_program *ir, uint32_t reg) {
    return ir->registers.items[reg].storage == IR_CONSTANT;
}

/* ---- Code ---- */

/* Routines come in the order of their numbers. Each needs an entry; it starts at the lowest. */
uint32_t ir_begin_routine(ir_program *ir, ir_routine routine);

uint32_t ir_new_label(ir_program *ir);
void ir_place(ir_program *ir, uint32_t label);

/* Where the instructions that follow come from. */
void ir_locate(ir_program *ir, uint32_t line, uint32_t step);

/* Control may start or rest here, as the present step. It follows the place's label. Needed at the
 * target of a spending jump, after a call, and at a command that may park its task. */
void ir_entry(ir_program *ir);

/* One source command's worth of work. */
void ir_command(ir_program *ir);

/* The pointer holds until the next is added. Operands that the opcode lacks are 0. */
ir_instruction *ir_emit(ir_program *ir, vm_opcode opcode, uint32_t a, uint32_t b, uint32_t c);

/* IR_SERVICE(ir, "name", argument, ...), with an argument for each letter of its signature. */
#define IR_SERVICE(ir, name, ...)                                  \
    ir_call_service((ir), (name), (const uint32_t[]){__VA_ARGS__}, \
                    sizeof((const uint32_t[]){__VA_ARGS__}) / sizeof(uint32_t))
ir_instruction *ir_call_service(ir_program *ir, const char *name, const uint32_t *arguments,
                                size_t count);

/* A branch's opcode and operands. */
typedef struct ir_condition {
    vm_opcode opcode;
    uint32_t a;
    uint32_t b;
} ir_condition;

typedef enum ir_relation {
    IR_EQUAL,
    IR_UNEQUAL,
    IR_LESS,
    IR_AT_MOST,
    IR_GREATER,
    IR_AT_LEAST
} ir_relation;

/* The branch that is taken if the relation holds. */
ir_condition ir_compare(ir_relation relation, bool is_real, uint32_t first, uint32_t second);

/* For such a branch, the opcode that gives -1 where it would be taken, and otherwise 0. */
vm_opcode ir_truth_opcode(ir_condition comparison);

ir_condition ir_negate(ir_condition condition);

void ir_jump(ir_program *ir, uint32_t label);
void ir_branch(ir_program *ir, ir_condition condition, uint32_t label);

/* Goes to labels[choice], or on if there is none. */
void ir_select(ir_program *ir, uint32_t choice, const uint32_t *labels, uint16_t count);

/* The spending jumps. */
void ir_spend(ir_program *ir, uint32_t label);
void ir_loop(ir_program *ir, uint32_t counter, uint32_t label);
void ir_call(ir_program *ir, uint32_t label);

#endif
