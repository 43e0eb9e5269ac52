/* Builds the intermediate form. */
#include "assembler/ir.h"

#include "support/literals.h"

#include <stdio.h>
#include <string.h>

/* Appends to one of the program's vectors, and yields the new item's number. */
#define ADD(ir, vector, ...) \
    (VECTOR_PUSH((ir)->memory, (ir)->vector, __VA_ARGS__), (ir)->vector.count - 1)

void ir_begin(ir_program *ir, const detent_family *family) {
    ir->family = family;
    ir->constants.exact = true;
    ir->service_names.exact = true;
    for (uint32_t i = 0; i < family->service_count; i++) {
        ir_add_service(ir, family->services[i].name, family->services[i].signature);
    }
}

uint32_t ir_add_register(ir_program *ir, ir_storage storage, vm_cell initial) {
    return ADD(ir, registers, (ir_register){initial, storage});
}

uint32_t ir_temporary(ir_program *ir, uint32_t index) {
    while (ir->temporaries.count <= index) {
        VECTOR_PUSH(ir->memory, ir->temporaries, ir_add_register(ir, IR_TEMPORARY, (vm_cell){0}));
    }
    return ir->temporaries.items[index];
}

uint32_t ir_add_store(ir_program *ir, ir_store store) {
    return ADD(ir, stores, store);
}

uint32_t ir_add_string(ir_program *ir, ir_store store, const char *bytes, uint32_t length) {
    if (length > 0) {
        uint8_t *const initial = ARENA_NEW(ir->memory, uint8_t, (size_t)length + 2);
        initial[0] = (uint8_t)length;
        initial[1] = (uint8_t)(length >> 8);
        memcpy(initial + 2, bytes, length);
        store.initial = initial;
        store.initial_size = length + 2;
    }
    store.type = STORE_TEXTS;
    return ir_add_store(ir, store);
}

void ir_add_reference_tag(ir_program *ir, const char *name, const char *other) {
    const ir_store store = {.count = 1, .width = (uint16_t)strlen(other)};
    if (names_find(&ir->tag_names, name) == NAME_UNKNOWN) {
        ir_add_tag(ir, (ir_tag){.name = name,
                                .home = TAG_STORE,
                                .type = DETENT_TEXT,
                                .target = ir_add_string(ir, store, other, store.width),
                                .flags = TAG_READ_ONLY});
    }
}

uint32_t ir_add_point(ir_program *ir, detent_role role, detent_type type) {
    return ADD(ir, points, (image_point){.role = (uint8_t)role, .type = (uint8_t)type});
}

uint32_t ir_add_port(ir_program *ir, const char *name) {
    return ADD(ir, ports, name);
}

uint32_t ir_add_task(ir_program *ir, const char *name, uint32_t routine) {
    return ADD(ir, tasks, (ir_task){name, routine});
}

uint32_t ir_add_service(ir_program *ir, const char *name, const char *signature) {
    names_set(ir->memory, &ir->service_names, name, ir->services.count);
    return ADD(ir, services, (ir_service){name, signature});
}

const char *ir_signature(const ir_program *ir, const char *service) {
    return ir->services.items[names_find(&ir->service_names, service)].signature;
}

uint32_t ir_add_record(ir_program *ir, uint32_t type, const void *fields) {
    const uint32_t count = ir->family->record_types[type].field_count;
    const uint32_t index = ir->records[type].count / count;
    for (size_t i = 0; i < count; i++) {
        uint32_t field = 0;
        memcpy(&field, (const uint8_t *)fields + i * sizeof field, sizeof field);
        VECTOR_PUSH(ir->memory, ir->records[type], field);
    }
    return index;
}

uint32_t ir_record_name(ir_program *ir, const char *name) {
    return ADD(ir, record_names, name);
}

bool ir_add_tag(ir_program *ir, ir_tag tag) {
    if (names_find(&ir->tag_names, tag.name) != NAME_UNKNOWN) {
        return false;
    }
    names_set(ir->memory, &ir->tag_names, tag.name, ADD(ir, tags, tag));
    return true;
}

ir_tag ir_member_tag(const ir_program *ir, const char *name, uint8_t member, uint32_t item) {
    return (ir_tag){.name = name,
                    .home = TAG_MEMBER,
                    .type = ir->family->members[member].type,
                    .target = item,
                    .member = member};
}

uint32_t ir_constant(ir_program *ir, vm_cell value) {
    char key[9];
    snprintf(key, sizeof key, "%08x", value.bits);
    uint32_t reg = names_find(&ir->constants, key);
    if (reg == NAME_UNKNOWN) {
        reg = ir_add_register(ir, IR_CONSTANT, value);
        names_set(ir->memory, &ir->constants, arena_copy(ir->memory, key, strlen(key)), reg);
    }
    return reg;
}

uint32_t ir_integer(ir_program *ir, int32_t value) {
    return ir_constant(ir, (vm_cell){.integer = value});
}

uint32_t ir_real(ir_program *ir, float value) {
    return ir_constant(ir, (vm_cell){.real = value});
}

uint32_t ir_text(ir_program *ir, const char *bytes, uint32_t length) {
    buffer key = {0};
    append_quoted(ir->memory, &key, bytes, length);
    uint32_t store = names_find(&ir->constants, key.items);
    if (store == NAME_UNKNOWN) {
        store = ir_add_store(ir, (ir_store){.type = STORE_CONSTANT,
                                            .count = 1,
                                            .initial = arena_copy(ir->memory, bytes, length),
                                            .initial_size = length});
        names_set(ir->memory, &ir->constants, key.items, store);
    }
    return store;
}

ir_instruction *ir_emit(ir_program *ir, vm_opcode opcode, uint32_t a, uint32_t b, uint32_t c) {
    const uint32_t index = ADD(ir, code,
                               (ir_instruction){.opcode = (uint8_t)opcode,
                                                .form = IR_ANY_FORM,
                                                .operands = {a, b, c},
                                                .target = VM_NONE,
                                                .recovery = VM_NONE,
                                                .line = ir->line,
                                                .step = ir->step});
    return &ir->code.items[index];
}

static ir_instruction *add_mark(ir_program *ir, ir_mark mark) {
    return ir_emit(ir, (vm_opcode)mark, 0, 0, 0);
}

uint32_t ir_begin_routine(ir_program *ir, ir_routine routine) {
    const uint32_t index = ADD(ir, routines, routine);
    add_mark(ir, IR_ROUTINE)->operands[0] = index;
    return index;
}

uint32_t ir_new_label(ir_program *ir) {
    return ir->label_count++;
}

void ir_place(ir_program *ir, uint32_t label) {
    add_mark(ir, IR_LABEL)->target = label;
}

void ir_locate(ir_program *ir, uint32_t line, uint32_t step) {
    ir->line = line;
    ir->step = step;
}

void ir_entry(ir_program *ir) {
    add_mark(ir, IR_ENTRY);
}

void ir_command(ir_program *ir) {
    add_mark(ir, IR_COMMAND);
}

ir_instruction *ir_call_service(ir_program *ir, const char *name, const uint32_t *arguments,
                                size_t count) {
    const uint32_t service = names_find(&ir->service_names, name);
    if (service == NAME_UNKNOWN || strlen(ir->services.items[service].signature) != count) {
        report_error(ir->log, (location){0}, "internal: no service '%s' takes %zu arguments", name,
                     count);
        return ir_emit(ir, OP_NOP, 0, 0, 0);
    }
    uint32_t *const copy = ARENA_NEW(ir->memory, uint32_t, count);
    for (size_t i = 0; i < count; i++) {
        copy[i] = arguments[i];
    }
    ir_instruction *const call = ir_emit(ir, OP_SERVICE, service, 0, 0);
    call->arguments = copy;
    return call;
}

ir_condition ir_compare(ir_relation relation, bool is_real, uint32_t first, uint32_t second) {
    static const vm_opcode branches[][2] = {
        [IR_EQUAL] = {OP_BEQ, OP_FBEQ},   [IR_UNEQUAL] = {OP_BNE, OP_FBNE},
        [IR_LESS] = {OP_BLT, OP_FBLT},    [IR_AT_MOST] = {OP_BLE, OP_FBLE},
        [IR_GREATER] = {OP_BLT, OP_FBLT}, [IR_AT_LEAST] = {OP_BLE, OP_FBLE}};
    const bool swapped = relation == IR_GREATER || relation == IR_AT_LEAST;
    return (ir_condition){branches[relation][is_real], swapped ? second : first,
                          swapped ? first : second};
}

vm_opcode ir_truth_opcode(ir_condition comparison) {
    static const vm_opcode opcodes[] = {
        [OP_BEQ] = OP_EQ,   [OP_BNE] = OP_NE,   [OP_BLT] = OP_LT,   [OP_BLE] = OP_LE,
        [OP_FBEQ] = OP_FEQ, [OP_FBNE] = OP_FNE, [OP_FBLT] = OP_FLT, [OP_FBLE] = OP_FLE};
    return opcodes[comparison.opcode];
}

ir_condition ir_negate(ir_condition condition) {
    static const vm_opcode opposites[][2] = {{OP_BEQ, OP_BNE},    {OP_BLT, OP_BLE},
                                             {OP_BANY, OP_BNONE}, {OP_FBEQ, OP_FBNE},
                                             {OP_FBLT, OP_FBNLT}, {OP_FBLE, OP_FBNLE}};
    ir_condition opposite = condition;
    for (size_t i = 0; i < COUNT_OF(opposites); i++) {
        for (size_t side = 0; side < 2; side++) {
            if (opposites[i][side] == condition.opcode) {
                opposite.opcode = opposites[i][1 - side];
            }
        }
    }
    if (condition.opcode == OP_BLT || condition.opcode == OP_BLE) {
        opposite.a = condition.b;
        opposite.b = condition.a;
    }
    return opposite;
}

void ir_jump(ir_program *ir, uint32_t label) {
    ir_emit(ir, OP_JUMP, 0, 0, 0)->target = label;
}

void ir_branch(ir_program *ir, ir_condition condition, uint32_t label) {
    ir_emit(ir, condition.opcode, condition.a, condition.b, 0)->target = label;
}

void ir_select(ir_program *ir, uint32_t choice, const uint32_t *labels, uint16_t count) {
    ir_emit(ir, OP_SELECT, choice, count, 0);
    for (uint32_t i = 0; i < count; i++) {
        ir_jump(ir, labels[i]);
        ir->code.items[ir->code.count - 1].in_table = true;
    }
}

void ir_spend(ir_program *ir, uint32_t label) {
    ir_emit(ir, OP_SPEND, 0, 0, 0)->target = label;
}

void ir_loop(ir_program *ir, uint32_t counter, uint32_t label) {
    ir_emit(ir, OP_LOOP, counter, 0, 0)->target = label;
}

void ir_call(ir_program *ir, uint32_t label) {
    ir_emit(ir, OP_CALL, 0, 0, 0)->target = label;
}
