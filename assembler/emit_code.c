/* Lays out the code, and the tables that point into it. */
#include "assembler/choose_forms.h"
#include "assembler/emitter.h"
#include "assembler/passes/passes.h"

#include <stdlib.h>

/* A jump too far for its 16 bits becomes three instructions. */
enum { LONG_FORM = 3 };

typedef struct layout {
    emitter *out;
    const uint32_t *labels;
    uint32_t *pcs; /* for each index of the IR's code */
    bool *is_long;
    VECTOR(vm_instruction) code;
    VECTOR(image_entry) entries;
    VECTOR(image_recovery) recoveries;
    image_line line;      /* the last row written */
    uint32_t first_entry; /* of the routine being written */
} layout;

static int32_t distance_to(const layout *plan, uint32_t label, uint32_t from) {
    return (int32_t)(plan->pcs[plan->labels[label]] - from);
}

static bool is_too_far(const layout *plan, uint32_t index) {
    const ir_instruction *const jump = &plan->out->ir->code.items[index];
    const char kind = kind_of(jump, 2);
    if (kind != KIND_AHEAD && kind != KIND_NEAR) {
        return false;
    }
    const int32_t distance = distance_to(plan, jump->target, plan->pcs[index]);
    return kind == KIND_AHEAD ? distance > UINT16_MAX : distance != (int16_t)distance;
}

/* Lengthening one jump can put another out of reach, so this goes round until none is. */
static void assign_pcs(const layout *plan) {
    const ir_code *const code = &plan->out->ir->code;
    for (bool grew = true; grew;) {
        grew = false;
        for (uint32_t i = 0, pc = 0; i < code->count; i++) {
            plan->pcs[i] = pc;
            pc += is_mark(&code->items[i]) ? 0 : plan->is_long[i] ? LONG_FORM : 1;
        }
        for (uint32_t i = 0; i < code->count; i++) {
            if (!plan->is_long[i] && is_too_far(plan, i)) {
                grew = plan->is_long[i] = true;
            }
        }
    }
}

static uint32_t emit_arguments(emitter *out, const ir_instruction *call) {
    const char *const signature = out->ir->services.items[call->operands[0]].signature;
    const uint32_t first = out->sections[SECTION_ARGUMENTS].count / sizeof(uint16_t);
    for (uint32_t i = 0; call->arguments != NULL && signature[i] != '\0'; i++) {
        EMIT_ROW(out, SECTION_ARGUMENTS, uint16_t,
                 (uint16_t)emit_operand(out, signature[i], call->arguments[i]));
    }
    return first;
}

static void encode(layout *plan, const ir_instruction *instruction, int32_t distance) {
    uint32_t fields[3] = {0};
    for (uint32_t field = 0; field < 3; field++) {
        const char kind = kind_of(instruction, field);
        if (kind == KIND_FAR || kind == KIND_ARGUMENTS) {
            fields[1] =
                kind == KIND_FAR ? (uint32_t)distance : emit_arguments(plan->out, instruction);
            fields[2] = fields[1] >> 16;
        } else if (kind == KIND_AHEAD || kind == KIND_NEAR) {
            fields[field] = (uint32_t)distance;
        } else if (kind != KIND_NONE) {
            fields[field] = emit_operand(plan->out, kind, instruction->operands[field]);
        }
    }
    VECTOR_PUSH(plan->out->ir->memory, plan->code,
                (vm_instruction){instruction->opcode & VM_OPCODE_MASK, 0, (uint16_t)fields[0],
                                 (uint16_t)fields[1], (uint16_t)fields[2]});
}

/* The short jump hops to a far one, which the path that falls through hops over. */
static void encode_long(layout *plan, const ir_instruction *jump, int32_t distance) {
    const ir_instruction far = {.opcode = OP_JUMP};
    if (jump->opcode != OP_LOOP) {
        encode(plan, jump, 2);
        encode(plan, &far, 2);
        encode(plan, &far, distance - 2);
        return;
    }
    ir_program *const ir = plan->out->ir;
    const uint32_t counter = jump->operands[0];
    encode(plan, &(ir_instruction){OP_SUB16, .operands = {counter, counter, ir_integer(ir, 1)}}, 0);
    encode(plan, &(ir_instruction){OP_BEQ, .operands = {counter, ir_integer(ir, 0)}}, 2);
    encode(plan, &(ir_instruction){OP_SPEND, .operands = {jump->operands[1]}}, distance - 2);
}

static void emit_instruction(layout *plan, uint32_t index) {
    const ir_instruction *const instruction = &plan->out->ir->code.items[index];
    const uint32_t pc = plan->code.count;
    if (pc == 0 || instruction->line != plan->line.line || instruction->step != plan->line.step) {
        plan->line = (image_line){pc, instruction->line, instruction->step};
        EMIT_ROW(plan->out, SECTION_LINES, image_line, pc, instruction->line, instruction->step);
    }
    if (instruction->recovery != VM_NONE) {
        VECTOR_PUSH(plan->out->ir->memory, plan->recoveries,
                    (image_recovery){pc, plan->pcs[plan->labels[instruction->recovery]]});
    }
    const int32_t distance =
        has_target(instruction) ? distance_to(plan, instruction->target, pc) : 0;
    if (plan->is_long[index]) {
        encode_long(plan, instruction, distance);
    } else {
        encode(plan, instruction, distance);
    }
}

static int compare_entries(const void *first, const void *second) {
    const image_entry *const left = first;
    const image_entry *const right = second;
    return left->step != right->step ? (left->step > right->step) - (left->step < right->step)
                                     : (left->pc > right->pc) - (left->pc < right->pc);
}

static void end_routine(layout *plan) {
    if (plan->entries.count > plan->first_entry) {
        qsort(plan->entries.items + plan->first_entry, plan->entries.count - plan->first_entry,
              sizeof(image_entry), compare_entries);
    }
    plan->first_entry = plan->entries.count;
}

static void begin_routine(layout *plan, const ir_routine *routine) {
    end_routine(plan);
    const uint32_t name = emit_name(plan->out, routine->name);
    const uint32_t file = emit_name(plan->out, plan->out->strip ? "" : routine->file);
    EMIT_ROW(plan->out, SECTION_ROUTINES, image_routine, name, file, routine->number,
             plan->code.count, plan->first_entry);
}

static void set_forms(const layout *plan) {
    const ir_program *const ir = plan->out->ir;
    const code_view view = {plan->code.items,    plan->code.count,       plan->entries.items,
                            plan->entries.count, plan->recoveries.items, plan->recoveries.count};
    const uint16_t *const chosen = choose_forms(ir->memory, &view);
    for (uint32_t pc = 0; pc < view.length && !ir->no_forms; pc++) {
        plan->code.items[pc].form = chosen[pc] & VM_FORM_MASK;
    }
    for (uint32_t i = 0; i < ir->code.count && view.length > 0; i++) {
        if (ir->code.items[i].form != IR_ANY_FORM) {
            plan->code.items[plan->pcs[i]].form = (uint16_t)ir->code.items[i].form & VM_FORM_MASK;
        }
    }
}

#define EMIT_VECTOR(out, section, vector)                                       \
    buffer_append((out)->ir->memory, &(out)->sections[section], (vector).items, \
                  (vector).count * sizeof((vector).items[0]))

void emit_code(emitter *out) {
    const ir_program *const ir = out->ir;
    layout plan = {.out = out,
                   .labels = find_labels(ir),
                   .pcs = ARENA_NEW(ir->memory, uint32_t, ir->code.count),
                   .is_long = ARENA_NEW(ir->memory, bool, ir->code.count)};
    assign_pcs(&plan);
    for (uint32_t i = 0; i < ir->code.count; i++) {
        const ir_instruction *const instruction = &ir->code.items[i];
        if (instruction->opcode == IR_ROUTINE) {
            begin_routine(&plan, &ir->routines.items[instruction->operands[0]]);
        } else if (instruction->opcode == IR_ENTRY) {
            VECTOR_PUSH(ir->memory, plan.entries,
                        (image_entry){instruction->step, plan.code.count});
        } else if (!is_mark(instruction)) {
            emit_instruction(&plan, i);
        }
    }
    end_routine(&plan);
    set_forms(&plan);
    EMIT_VECTOR(out, SECTION_CODE, plan.code);
    EMIT_VECTOR(out, SECTION_ENTRIES, plan.entries);
    EMIT_VECTOR(out, SECTION_RECOVERIES, plan.recoveries);
}
