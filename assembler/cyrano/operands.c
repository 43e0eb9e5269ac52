/* Gets a command's arguments into registers of the right type, and its result to where it goes. */
#include "assembler/cyrano/lowering.h"
#include "vm/arithmetic.h"

#include <string.h>

void cyrano_begin_command(lowering *self, const instance *place, const statement *line,
                          uint32_t bail_out) {
    self->action = line->action;
    self->row = line->action->row;
    self->bail_out = bail_out;
    self->temporaries_used = 0;
    for (uint32_t i = 0; i < line->arguments.count; i++) {
        self->arguments[i] = bound_in(place, line->arguments.items[i]);
    }
}

uint32_t cyrano_temporary(lowering *self) {
    return ir_temporary(self->ir, self->temporaries_used++);
}

/* ---- Instructions ---- */

service_manner cyrano_manner_of(cyrano_service service) {
#define MANNER_OF(name, signature, manner, meaning) SERVICE_##manner,
    static const uint8_t manners[] = {CYRANO_SERVICES(MANNER_OF)};
    return manners[service];
}

void cyrano_emit(lowering *self, vm_opcode opcode, uint32_t a, uint32_t b, uint32_t c) {
    ir_emit(self->ir, opcode, a, b, c)->recovery =
        vm_has_trait(opcode, CHECKED) ? self->bail_out : VM_NONE;
}

void cyrano_call(lowering *self, cyrano_service service, const uint32_t *arguments) {
    const ir_service *const called = &self->ir->services.items[service];
    ir_call_service(self->ir, called->name, arguments, strlen(called->signature))->recovery =
        cyrano_manner_of(service) != SERVICE_ASKS ? self->bail_out : VM_NONE;
}

uint32_t cyrano_compute(lowering *self, vm_opcode opcode, uint32_t b, uint32_t c) {
    const uint32_t result = cyrano_temporary(self);
    cyrano_emit(self, opcode, result, b, c);
    return result;
}

/* ---- Loading ---- */

bool cyrano_is_real(const symbol *source) {
    return is_among(source, KINDS_REAL | KIND(FLOAT) | KIND(TIMER) | KIND(FLOAT_CONSTANT) |
                                KIND(FLOAT_TABLE));
}

void cyrano_read_point(lowering *self, const symbol *point, channel_reading reading,
                       quantity place) {
    if (is_among(point, KINDS_LEVEL)) {
        cyrano_call(self, SERVICE_level, (uint32_t[]){point->index, place.reg});
    } else {
        cyrano_call(self, place.is_real ? SERVICE_read_real : SERVICE_read,
                    (uint32_t[]){reading, point->index, place.reg});
    }
}

/* Fetches what is not in a register into the one that suits `target`, which may be NULL. */
static quantity load_for(lowering *self, const symbol *source, bool wanted_real,
                         const symbol *target) {
    const bool real = cyrano_is_real(source) || (wanted_real && source->kind == CHANNEL_COUNTER);
    if (is_among(source, KIND(INTEGER) | KIND(FLOAT))) {
        return (quantity){source->index, real};
    }
    if (is_among(source, KINDS_CONSTANT)) {
        return (quantity){ir_constant(self->ir, source->value), real};
    }
    const quantity place = cyrano_place_for(self, target, real);
    if (is_among(source, KINDS_POINT)) {
        cyrano_read_point(self, source, READING_PRESENT, place);
    } else {
        cyrano_call(self, source->kind == SYMBOL_TIMER ? SERVICE_read_timer : SERVICE_read_unit,
                    (uint32_t[]){source->index, place.reg});
    }
    return place;
}

quantity cyrano_load(lowering *self, const symbol *source, bool wanted_real) {
    return load_for(self, source, wanted_real, NULL);
}

void cyrano_move(lowering *self, const symbol *source, const symbol *target) {
    cyrano_store(self, target, load_for(self, source, cyrano_is_real(target), target));
}

/* Converts a constant now, unless that would be an error, which has to happen when it runs. */
static bool convert_constant(const lowering *self, quantity *number, vm_opcode conversion) {
    const vm_cell cell = self->ir->registers.items[number->reg].initial;
    if (!ir_is_constant(self->ir, number->reg) || (number->is_real && !vm_fits_32(cell.real))) {
        return false;
    }
    number->reg = conversion == OP_FLOAT   ? ir_real(self->ir, (float)cell.integer)
                  : conversion == OP_ROUND ? ir_integer(self->ir, vm_round(cell.real))
                                           : ir_integer(self->ir, (int32_t)cell.real);
    number->is_real = !number->is_real;
    return true;
}

static uint32_t convert_by(lowering *self, quantity number, vm_opcode conversion) {
    return number.is_real == (conversion == OP_FLOAT) || convert_constant(self, &number, conversion)
               ? number.reg
               : cyrano_compute(self, conversion, number.reg, 0);
}

uint32_t cyrano_convert(lowering *self, quantity number, bool to_real) {
    return convert_by(self, number, to_real ? OP_FLOAT : OP_ROUND);
}

uint32_t cyrano_load_integer(lowering *self, const symbol *source) {
    return cyrano_convert(self, cyrano_load(self, source, false), false);
}

bool cyrano_load_pair(lowering *self, uint32_t registers[2]) {
    const bool real = cyrano_is_real(self->arguments[0]) || cyrano_is_real(self->arguments[1]);
    for (size_t i = 0; i < 2; i++) {
        registers[i] = cyrano_convert(self, cyrano_load(self, self->arguments[i], real), real);
    }
    return real;
}

ir_condition cyrano_nonzero(lowering *self, quantity number) {
    return (ir_condition){number.is_real ? OP_FBNE : OP_BNE, number.reg, ir_integer(self->ir, 0)};
}

uint32_t cyrano_truth(lowering *self, quantity number) {
    return cyrano_compute(self, number.is_real ? OP_FNE : OP_NE, number.reg,
                          ir_integer(self->ir, 0));
}

uint32_t cyrano_load_truth(lowering *self, const symbol *source) {
    const quantity number = cyrano_load(self, source, false);
    return is_among(source, KINDS_LEVEL | KINDS_LATCH) ? number.reg : cyrano_truth(self, number);
}

uint32_t cyrano_bit_mask(lowering *self, const symbol *bit) {
    if (bit->kind == SYMBOL_INTEGER_CONSTANT) {
        const uint32_t position = bit->value.bits;
        return ir_constant(self->ir, (vm_cell){.bits = position < 32 ? 1U << position : 0});
    }
    return cyrano_compute(self, OP_SHL, ir_integer(self->ir, 1), bit->index);
}

/* ---- Storing ---- */

quantity cyrano_place_for(lowering *self, const symbol *target, bool is_real) {
    const bool direct = target != NULL && target->kind == (is_real ? SYMBOL_FLOAT : SYMBOL_INTEGER);
    return (quantity){direct ? target->index : cyrano_temporary(self), is_real};
}

static void store_in_variable(lowering *self, const symbol *target, quantity result) {
    const bool real = target->kind == SYMBOL_FLOAT;
    const vm_opcode conversion = real ? OP_FLOAT : OP_ROUND;
    if (result.is_real != real && !convert_constant(self, &result, conversion)) {
        cyrano_emit(self, conversion, target->index, result.reg, 0);
    } else if (result.reg != target->index) {
        cyrano_emit(self, real ? OP_FMOVE : OP_MOVE, target->index, result.reg, 0);
    }
}

void cyrano_store(lowering *self, const symbol *target, quantity result) {
    if (is_among(target, KIND(INTEGER) | KIND(FLOAT))) {
        store_in_variable(self, target, result);
    } else if (target->kind == CHANNEL_DIGITAL_OUT) {
        const uint32_t level = result.is_real ? cyrano_truth(self, result) : result.reg;
        cyrano_call(self, SERVICE_drive, (uint32_t[]){level, target->index});
    } else if (target->kind == SYMBOL_DIGITAL_UNIT) {
        cyrano_call(self, SERVICE_write_unit,
                    (uint32_t[]){WRITE_ALL, cyrano_convert(self, result, false), target->index});
    } else {
        cyrano_call(self,
                    target->kind == SYMBOL_TIMER         ? SERVICE_set_timer
                    : target->kind == CHANNEL_ANALOG_OUT ? SERVICE_write_analog
                                                         : SERVICE_set_percent,
                    (uint32_t[]){cyrano_convert(self, result, true), target->index});
    }
}

/* ---- Services ---- */

static void note_port(strategy *whole, const symbol *port) {
    if (port->kind != SYMBOL_INTEGER_CONSTANT) {
        whole->ports_used = UINT32_MAX;
    } else if (port->value.bits < CYRANO_PORTS) {
        whole->ports_used |= 1U << port->value.bits;
    }
}

/* Gives the strategy whatever the service cannot do without. */
static void provide_for(lowering *self, cyrano_service service) {
    strategy *const whole = self->whole;
    whole->communicates |= service >= SERVICE_start_host; /* the rest are all of ports */
    whole->controller.guarded |= service == SERVICE_present_crc;
    if (service != SERVICE_switch_analog) {
        return;
    }
    channel_record *const output = &whole->channels.items[self->arguments[1]->index];
    if (output->switched == VM_NONE) {
        output->switched = ir_add_point(self->ir, DETENT_OUTPUT, DETENT_BOOL);
        /* A real TPO module takes the analog value and does the switching itself. */
        self->ir->points.items[output->switched].spare = true;
        cyrano_add_tag(
            whole, self->arguments[1], ".tpo",
            (ir_tag){.home = TAG_POINT, .type = DETENT_BOOL, .target = output->switched});
    }
}

uint32_t cyrano_pass_in(lowering *self, char kind, uint32_t position) {
    const symbol *const argument = self->arguments[position];
    const uint8_t flags = self->action->roles[position]->flags;
    if ((flags & ROLE_PORT) != 0) {
        note_port(self->whole, argument);
    }
    if (kind == KIND_INTEGER) {
        return convert_by(self, cyrano_load(self, argument, false),
                          (flags & ROLE_TRUNCATED) != 0 ? OP_TRUNCATE : OP_ROUND);
    }
    if (kind == KIND_REAL) {
        return cyrano_convert(self, cyrano_load(self, argument, true), true);
    }
    return argument->kind == SYMBOL_STRING_CONSTANT
               ? ir_text(self->ir, argument->text, argument->length)
               : argument->index;
}

uint32_t cyrano_call_for_command(lowering *self) {
    const cyrano_service service = self->row->which;
    const char *const signature = self->ir->services.items[service].signature;
    uint32_t passed[2 * MOST_ARGUMENTS] = {self->row->choice};
    const symbol *target = NULL;
    quantity result = {VM_NONE, false};
    provide_for(self, service);
    for (uint32_t i = signature[0] == KIND_NUMBER ? 1 : 0, position = 0; signature[i] != '\0';
         i++, position++) {
        if (vm_kind_is_result(signature[i])) {
            target = position < self->action->count ? self->arguments[position] : NULL;
            result = cyrano_place_for(self, target, signature[i] == KIND_REAL_OUT);
            passed[i] = result.reg;
        } else if (signature[i + 1] == KIND_NUMBER) {
            const quantity number = cyrano_load(self, self->arguments[position], false);
            passed[i++] = number.reg;
            passed[i] = number.is_real;
        } else {
            passed[i] = cyrano_pass_in(self, signature[i], position);
        }
    }
    cyrano_call(self, service, passed);
    if (target != NULL) {
        cyrano_store(self, target, result);
    }
    return result.reg;
}
