/* Lowers one command at a time, on the variables' own registers wherever their types allow. */
#ifndef ASSEMBLER_CYRANO_LOWERING_H
#define ASSEMBLER_CYRANO_LOWERING_H

#include "assembler/cyrano/strategy.h"

typedef struct lowering {
    strategy *whole;
    ir_program *ir;
    uint32_t temporaries_used; /* every command uses them afresh */

    const command *action;
    const command_row *row;
    const symbol *arguments[MOST_ARGUMENTS];
    uint32_t bail_out; /* where an error goes: past an operation, or to a condition's false exit */
} lowering;

/* A number in a register. */
typedef struct quantity {
    uint32_t reg;
    bool is_real;
} quantity;

/* ---- operands.c ---- */

void cyrano_begin_command(lowering *self, const instance *place, const statement *line,
                          uint32_t bail_out);

uint32_t cyrano_temporary(lowering *self);

/* Each is given the command's `else` label if it can fail. */
void cyrano_emit(lowering *self, vm_opcode opcode, uint32_t a, uint32_t b, uint32_t c);
void cyrano_call(lowering *self, cyrano_service service, const uint32_t *arguments);

/* The result of an instruction, in a temporary. */
uint32_t cyrano_compute(lowering *self, vm_opcode opcode, uint32_t b, uint32_t c);

bool cyrano_is_real(const symbol *source);

/* A counter that is wanted as a float is read as one, since its count has no sign. */
quantity cyrano_load(lowering *self, const symbol *source, bool wanted_real);
uint32_t cyrano_load_integer(lowering *self, const symbol *source);
uint32_t cyrano_convert(lowering *self, quantity number, bool to_real);

/* Loads the first two arguments as the same type, and returns whether that is float. */
bool cyrano_load_pair(lowering *self, uint32_t registers[2]);

/* The last instruction of a command computes into `cyrano_place_for`, and cyrano_store then does
 * whatever is left: nothing, for a variable of that type. */
quantity cyrano_place_for(lowering *self, const symbol *target, bool is_real);
void cyrano_store(lowering *self, const symbol *target, quantity result);

void cyrano_move(lowering *self, const symbol *source, const symbol *target);

/* A reading of a point, as the type of its place. */
void cyrano_read_point(lowering *self, const symbol *point, channel_reading reading,
                       quantity place);

/* The branch that is taken if the number is not zero. */
ir_condition cyrano_nonzero(lowering *self, quantity number);

/* A register that holds -1 if it is not zero, and otherwise 0. */
uint32_t cyrano_truth(lowering *self, quantity number);
uint32_t cyrano_load_truth(lowering *self, const symbol *source);

/* The mask of the bit that the argument numbers. */
uint32_t cyrano_bit_mask(lowering *self, const symbol *bit);

/* The operand that gives a service the argument in this position. */
uint32_t cyrano_pass_in(lowering *self, char kind, uint32_t position);

/* Passes the command's arguments as the service's signature asks. If the command has none left for
 * a result, as a condition has not, that is returned. */
uint32_t cyrano_call_for_command(lowering *self);

service_manner cyrano_manner_of(cyrano_service service);

/* ---- own_services.c ---- */

/* Goes to `bail_out` if the service fails. */
void cyrano_call_own_service(lowering *self);

/* ---- operations.c and conditions.c ---- */

void cyrano_lower_operation(lowering *self);

/* Falls through if it is true, and otherwise goes to `bail_out`. */
void cyrano_lower_condition(lowering *self);

#endif
