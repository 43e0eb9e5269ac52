/* Lowers expressions. Each step writes its destination last, and not at all if it fails, so the
 * last step of an assignment can write the variable itself. */
#include "assembler/multipro/basic/lowering.h"

#include <string.h>

/* A tree's height is bounded by the parser; these bound what FN adds to it, over the program. */
enum { MOST_DEPTH = 600, MOST_EXPANDED_NODES = 200000 };

static void lower_into(basic_lowering *at, const node *value, uint32_t destination);

/* ---- Scratch ---- */

void basic_add_lasting_register(basic_lowering *at) {
    const uint32_t added = ir_add_register(at->ir, IR_RETAINED, (vm_cell){0});
    basic_keep(at, arena_format(at->ir->memory, "number%u", at->lasting_made++), TAG_REGISTER,
               added);
    VECTOR_PUSH(at->ir->memory, at->lasting, added);
}

void basic_add_working_text(basic_lowering *at) {
    const uint32_t added = basic_add_string(at);
    basic_keep(at, arena_format(at->ir->memory, "string%u", at->texts_made++), TAG_STORE, added);
    VECTOR_PUSH(at->ir->memory, at->texts, added);
}

uint32_t basic_take_register(basic_lowering *at) {
    if (!at->now->parks && !at->code->functions_park) {
        return ir_temporary(at->ir, at->registers_taken++);
    }
    if (at->registers_taken == at->lasting.count) {
        basic_add_lasting_register(at);
    }
    return at->lasting.items[at->registers_taken++];
}

static uint32_t take_text(basic_lowering *at) {
    if (at->texts_taken == at->texts.count) {
        basic_add_working_text(at);
    }
    return at->texts.items[at->texts_taken++];
}

/* Computes into a scratch register, having given back all that was taken since `mark`. */
static uint32_t compute(basic_lowering *at, uint32_t mark, vm_opcode opcode, uint32_t b,
                        uint32_t c) {
    at->registers_taken = mark;
    const uint32_t result = basic_take_register(at);
    ir_emit(at->ir, opcode, result, b, c);
    return result;
}

static bool is_leaf(const node *value) {
    return value->kind == NODE_NUMBER || value->kind == NODE_TEXT || value->kind == NODE_VARIABLE ||
           value->kind == NODE_PARAMETER;
}

uint32_t basic_lower_value(basic_lowering *at, const node *value) {
    switch (value->kind) {
    case NODE_NUMBER:
        return ir_real(at->ir, value->number);
    case NODE_TEXT:
        return ir_text(at->ir, value->text, (uint32_t)strlen(value->text));
    case NODE_VARIABLE:
        return (value->is_string ? at->strings : at->numbers)[value->name];
    case NODE_PARAMETER:
        return at->parameters[value->name];
    default:
        break;
    }
    /* The result is not taken while it is worked out, so its first operand can be there too. */
    uint32_t *const taken = value->is_string ? &at->texts_taken : &at->registers_taken;
    const uint32_t result = value->is_string ? take_text(at) : basic_take_register(at);
    --*taken;
    lower_into(at, value, result);
    ++*taken;
    return result;
}

/* ---- Conditions and bits ---- */

/* The branch that is taken if the relation holds. */
static ir_condition lower_relation(basic_lowering *at, const node *test) {
    const bool of_strings = test->operands[0]->is_string;
    const uint32_t texts = at->texts_taken;
    uint32_t sides[2];
    sides[0] = basic_lower_value(at, test->operands[0]);
    sides[1] = basic_lower_value(at, test->operands[1]);
    if (of_strings) {
        const uint32_t order = basic_take_register(at);
        IR_SERVICE(at->ir, "basic_compare", order, sides[0], sides[1]);
        sides[0] = order;
        sides[1] = ir_integer(at->ir, 0);
        at->texts_taken = texts;
    }
    return ir_compare(test->relation, !of_strings, sides[0], sides[1]);
}

/* A register that is -1 if the condition holds, and otherwise 0. */
static uint32_t lower_truth(basic_lowering *at, const node *test) {
    const uint32_t mark = at->registers_taken;
    if (test->kind == NODE_RELATION) {
        const ir_condition holds = lower_relation(at, test);
        return compute(at, mark, ir_truth_opcode(holds), holds.a, holds.b);
    }
    if (test->kind == NODE_LOGIC) {
        const uint32_t first = lower_truth(at, test->operands[0]);
        return compute(at, mark, test->opcode, first, lower_truth(at, test->operands[1]));
    }
    const uint32_t value = basic_lower_value(at, test);
    return compute(at, mark, OP_FNE, value, ir_real(at->ir, 0));
}

/* A register that holds the value as an integer from 0 to 65535. A comparison sets every bit. */
static uint32_t lower_bits(basic_lowering *at, const node *value) {
    const uint32_t mark = at->registers_taken;
    const uint32_t all = ir_integer(at->ir, UINT16_MAX);
    if (value->kind == NODE_BITS) {
        const uint32_t first = lower_bits(at, value->operands[0]);
        return compute(at, mark, value->opcode, first, lower_bits(at, value->operands[1]));
    }
    return value->kind == NODE_RELATION || value->kind == NODE_LOGIC
               ? compute(at, mark, OP_AND, lower_truth(at, value), all)
               : compute(at, mark, OP_CLIP, basic_lower_value(at, value), all);
}

/* Whether nothing would show if the condition were not worked out. */
static bool is_harmless(const node *test) {
    return is_leaf(test) || (test->kind == NODE_RELATION && is_leaf(test->operands[0]) &&
                             is_leaf(test->operands[1]));
}

void basic_lower_branch(basic_lowering *at, const node *test, bool when, uint32_t label) {
    const uint32_t mark = at->registers_taken;
    if (test->kind == NODE_LOGIC && is_harmless(test->operands[1])) {
        const bool decisive = test->opcode == OP_OR; /* the outcome of one that settles both */
        const uint32_t past = ir_new_label(at->ir);
        basic_lower_branch(at, test->operands[0], decisive, decisive == when ? label : past);
        basic_lower_branch(at, test->operands[1], when, label);
        ir_place(at->ir, past);
        return;
    }
    ir_condition holds = {OP_BNE, 0, ir_integer(at->ir, 0)};
    if (test->kind == NODE_RELATION) {
        holds = lower_relation(at, test);
    } else {
        holds.a = test->kind == NODE_BITS ? lower_bits(at, test) : lower_truth(at, test);
    }
    ir_branch(at->ir, when ? holds : ir_negate(holds), label);
    at->registers_taken = mark;
}

/* ---- Elements, services and functions ---- */

static uint32_t lower_subscript(basic_lowering *at, const node *subscript, uint32_t extent) {
    const uint32_t mark = at->registers_taken;
    return compute(at, mark, OP_INDEX, basic_lower_value(at, subscript), extent);
}

/* An array that is used before any DIM has given it a size gets one then. */
static void presume_shape(const basic_lowering *at, const array_layout *array, uint32_t rank) {
    const bool is_known = array->usual_rows > 0;
    const uint32_t extent = rank == 1 ? array->operands.length : array->operands.rows;
    const uint32_t columns = is_known ? array->usual_columns : rank == 2 ? IMPLICIT_EXTENT : 0;
    const uint32_t sized = ir_new_label(at->ir);
    ir_branch(at->ir, (ir_condition){OP_BNE, extent, ir_integer(at->ir, 0)}, sized);
    IR_SERVICE(at->ir, "basic_presume", array->record,
               is_known ? array->usual_rows : IMPLICIT_EXTENT, columns);
    ir_place(at->ir, sized);
}

/* A register that holds the element's place in the array's store. */
static uint32_t lower_index(basic_lowering *at, const node *element) {
    const array_layout *const array = &at->arrays[element->name];
    const array_record *const shape = &array->operands;
    const uint32_t mark = at->registers_taken;
    if (!array->is_fixed) {
        presume_shape(at, array, element->count);
    }
    uint32_t index = lower_subscript(at, element->operands[0],
                                     element->count == 1 ? shape->length : shape->rows);
    if (element->count == 2) {
        index = compute(at, mark, OP_MUL, index, shape->columns);
        index = compute(at, mark, OP_ADD, lower_subscript(at, element->operands[1], shape->columns),
                        index);
    }
    return array->is_fixed ? index : compute(at, mark, OP_ADD, index, shape->base);
}

void basic_add_entry(basic_lowering *at) {
    ir_locate(at->ir, at->now->where.line, basic_new_step(at->code, at->now->line));
    ir_entry(at->ir);
}

static void lower_service(basic_lowering *at, const node *call, uint32_t destination) {
    ir_program *const ir = at->ir;
    const char *const name = arena_format(ir->memory, "basic_%s", call->service);
    const char *const signature = ir_signature(ir, name);
    uint32_t arguments[MOST_OPERANDS + 2] = {destination};
    uint32_t count = destination != VM_NONE ? 1 : 0;
    for (uint32_t i = 0; i < call->count; i++) {
        arguments[count++] = basic_lower_value(at, call->operands[i]);
    }
    if (call->memory != MEMORY_NONE) {
        arguments[count++] = basic_memory_store(at, call->memory);
    } else if (strchr(signature, KIND_NUMBER) != NULL) {
        arguments[count++] = call->name;
    }
    if (call->parks) {
        basic_add_entry(at);
    }
    /* A master has its own form of what writes parameters, which may wait for room in the queue. */
    const char *const remote = arena_format(ir->memory, "network_%s", name);
    if (multipro_is_master(at->compiler) &&
        names_find(&ir->service_names, remote) != NAME_UNKNOWN) {
        ir_call_service(ir, remote, arguments, count);
        basic_add_entry(at);
        ir_call_service(ir, "network_finish", NULL, 0);
    } else {
        ir_call_service(ir, name, arguments, count);
    }
    ir_locate(ir, ir->line, at->now->line);
}

static const char *fault_of_function(const basic_lowering *at, const node *call) {
    const user_function *const function = &at->code->functions[call->name];
    return function->body == NULL                ? "has no DEF"
           : function->parameters != call->count ? "has another number of arguments in its DEF"
           : at->expanding[call->name]           ? "is defined by itself"
           : at->depth + function->body->height > MOST_DEPTH || at->nodes > MOST_EXPANDED_NODES
               ? "makes the program too large: use a subroutine"
               : NULL;
}

static void lower_function(basic_lowering *at, const node *call, uint32_t destination) {
    const char *const fault = fault_of_function(at, call);
    const uint32_t *const outer = at->parameters;
    uint32_t arguments[MOST_OPERANDS];
    if (fault != NULL && !at->gave_up) {
        report_error(at->ir->log, call->where, "FN%s %s",
                     basic_spell_name(at->ir->memory, call->name), fault);
    }
    if (fault != NULL) {
        at->gave_up = true; /* until the next statement */
        return;
    }
    for (uint32_t i = 0; i < call->count; i++) {
        arguments[i] = basic_lower_value(at, call->operands[i]);
    }
    const node *const body = at->code->functions[call->name].body;
    at->parameters = arguments;
    at->expanding[call->name] = true;
    at->depth += body->height + 1;
    lower_into(at, body, destination);
    at->depth -= body->height + 1;
    at->expanding[call->name] = false;
    at->parameters = outer;
}

static void lower_arithmetic(basic_lowering *at, const node *value, uint32_t destination) {
    const uint32_t first = basic_lower_value(at, value->operands[0]);
    const uint32_t second = value->count == 2 ? basic_lower_value(at, value->operands[1]) : 0;
    ir_emit(at->ir, value->opcode, destination, first, second);
}

static bool is_square(const node *value) {
    return value->kind == NODE_SERVICE && strcmp(value->service, "power") == 0 &&
           value->operands[1]->kind == NODE_NUMBER && value->operands[1]->number == 2;
}

static void lower_into(basic_lowering *at, const node *value, uint32_t destination) {
    ir_program *const ir = at->ir;
    const uint32_t registers = at->registers_taken;
    const uint32_t texts = at->texts_taken;
    at->nodes += at->depth > 0 ? 1 : 0;
    if (is_leaf(value) && value->is_string) {
        IR_SERVICE(ir, "basic_copy", destination, basic_lower_value(at, value));
    } else if (is_leaf(value)) {
        ir_emit(ir, OP_FMOVE, destination, basic_lower_value(at, value), 0);
    } else if (is_square(value)) {
        const uint32_t base = basic_lower_value(at, value->operands[0]);
        ir_emit(ir, OP_FMULN, destination, base, base);
    } else if (value->kind == NODE_SERVICE) {
        lower_service(at, value, destination);
    } else if (value->kind == NODE_ARITHMETIC) {
        lower_arithmetic(at, value, destination);
    } else if (value->kind == NODE_ELEMENT) {
        ir_emit(ir, OP_FLOAD, destination, lower_index(at, value),
                at->arrays[value->name].operands.cells);
    } else if (value->kind == NODE_FUNCTION) {
        lower_function(at, value, destination);
    } else {
        ir_emit(ir, OP_FLOAT, destination,
                value->kind == NODE_BITS ? lower_bits(at, value) : lower_truth(at, value), 0);
    }
    at->registers_taken = registers;
    at->texts_taken = texts;
}

/* ---- The parts of statements ---- */

static void lower_assignment(basic_lowering *at, const node *place, const node *value) {
    if (place->kind == NODE_VARIABLE) {
        lower_into(at, value, basic_lower_value(at, place));
        return;
    }
    const uint32_t stored = basic_lower_value(at, value);
    ir_emit(at->ir, OP_FSTORE, stored, lower_index(at, place),
            at->arrays[place->name].operands.cells);
}

static void lower_dimension(basic_lowering *at, const node *dim) {
    uint32_t arguments[3] = {at->arrays[dim->name].record};
    for (uint32_t i = 0; i < dim->count; i++) {
        arguments[1 + i] = basic_lower_value(at, dim->operands[i]);
    }
    ir_call_service(at->ir, dim->count == 1 ? "basic_dim" : "basic_dim_grid", arguments,
                    1 + dim->count);
}

void basic_lower_action(basic_lowering *at, const node *action) {
    if (action->kind == NODE_ASSIGNMENT) {
        lower_assignment(at, action->operands[0], action->operands[1]);
    } else if (action->kind == NODE_DIMENSION) {
        lower_dimension(at, action);
    } else if (action->is_string) { /* a function whose result is not wanted */
        basic_lower_value(at, action);
    } else {
        lower_service(at, action, VM_NONE);
    }
    at->registers_taken = at->texts_taken = 0;
}
