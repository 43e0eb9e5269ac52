/* Lowers a BASIC program's statements into one routine. */
#include "assembler/multipro/basic/lowering.h"

/* Each statement has two labels: its start, and for a NEXT the place where its loop is over. */
typedef struct walk {
    basic_lowering *at;
    ir_program *ir;
    const statement *all;
    uint32_t index;
    uint32_t first_label;
} walk;

static uint32_t label_of(const walk *on, uint32_t index) {
    return on->first_label + 2 * basic_real_statement(on->at->code, index);
}

static uint32_t exit_of(const walk *on, uint32_t next) {
    return on->first_label + 2 * next + 1;
}

static uint32_t step_of(const walk *on, uint32_t index) {
    return on->all[basic_real_statement(on->at->code, index)].step;
}

static uint32_t part(const walk *on, uint32_t position) {
    return basic_lower_value(on->at, on->all[on->index].parts.items[position]);
}

/* ---- Jumps ---- */

static bool is_missing(const walk *on, const line_reference *target) {
    if (target->statement == VM_NONE) {
        IR_SERVICE(on->ir, "basic_fail", ERROR_UNDEFINED_LINE);
    }
    return target->statement == VM_NONE;
}

static void transfer(const walk *on, const statement *now, const line_reference *target) {
    if (is_missing(on, target)) {
        return;
    }
    const uint32_t label = label_of(on, target->statement);
    if (now->kind == STATEMENT_GOSUB) {
        ir_call(on->ir, label);
    } else {
        (target->statement <= on->index ? ir_spend : ir_jump)(on->ir, label);
    }
}

/* Choice 0, and any past the list, go on with the next statement. */
static void lower_on(const walk *on, const statement *now) {
    ir_program *const ir = on->ir;
    const uint32_t count = now->targets.count + 1;
    const uint32_t onward = label_of(on, on->index + 1);
    uint32_t *const labels = ARENA_NEW(ir->memory, uint32_t, count);
    for (uint32_t i = 0; i < count; i++) {
        labels[i] = i == 0 ? onward : ir_new_label(ir);
    }
    const uint32_t selector = part(on, 0);
    const uint32_t choice = basic_take_register(on->at);
    ir_emit(ir, OP_CLIP, choice, selector, ir_integer(ir, (int32_t)count));
    ir_select(ir, choice, labels, (uint16_t)count);
    ir_jump(ir, onward);
    for (uint32_t i = 1; i < count; i++) {
        ir_locate(ir, now->where.line, now->line);
        ir_place(ir, labels[i]);
        transfer(on, now, &now->targets.items[i - 1]);
        if (now->kind == STATEMENT_GOSUB) {
            basic_add_entry(on->at);
            ir_jump(ir, onward);
        }
    }
}

static void lower_jump(const walk *on, const statement *now) {
    if (now->parts.count > 0) {
        lower_on(on, now);
    } else {
        transfer(on, now, now->targets.items);
    }
}

static void lower_if(const walk *on, const statement *now) {
    basic_lower_branch(on->at, now->parts.items[0], false, label_of(on, now->other));
}

static void lower_else(const walk *on, const statement *now) {
    ir_jump(on->ir, label_of(on, now->other));
}

static void lower_ending(const walk *on, const statement *now) {
    ir_emit(on->ir, now->kind == STATEMENT_RETURN ? OP_RETURN : OP_STOP, 0, 0, 0);
}

/* A line that is missing has no step, which shows when an error goes there. */
static void lower_onerror(const walk *on, const statement *now) {
    const line_reference *const target = now->targets.items;
    const uint32_t handler = target == NULL                 ? 0
                             : target->statement == VM_NONE ? target->number
                                                            : step_of(on, target->statement);
    IR_SERVICE(on->ir, "basic_onerror", ir_integer(on->ir, (int32_t)handler));
}

static void lower_restore(const walk *on, const statement *now) {
    const line_reference *const target = now->targets.items;
    if (target == NULL || !is_missing(on, target)) {
        const uint32_t offset =
            target != NULL ? on->at->code->lines[target->number].data_offset : 0;
        IR_SERVICE(on->ir, "basic_restore", ir_integer(on->ir, (int32_t)offset));
    }
}

/* ---- Loops ---- */

enum { COUNTER, START, LIMIT, STRIDE };

/* The value as it is now, even if it is the counter's, which is about to change. */
static uint32_t settled_part(const walk *on, uint32_t position) {
    const uint32_t value = part(on, position);
    if (value != part(on, COUNTER)) {
        return value;
    }
    const uint32_t copy = basic_take_register(on->at);
    ir_emit(on->ir, OP_FMOVE, copy, value, 0);
    return copy;
}

static void lower_for(const walk *on, const statement *now) {
    ir_program *const ir = on->ir;
    const uint32_t start = part(on, START);
    const uint32_t limit = settled_part(on, LIMIT);
    const uint32_t stride = settled_part(on, STRIDE);
    const uint32_t body = ir_integer(ir, (int32_t)step_of(on, on->index + 1));
    ir_emit(ir, OP_FMOVE, part(on, COUNTER), start, 0);
    IR_SERVICE(ir, "basic_for", on->at->number_records[now->parts.items[COUNTER]->name], limit,
               stride, body)
        ->recovery = now->other != VM_NONE ? exit_of(on, now->other) : VM_NONE;
}

/* A constant, or else the register that mirrors that part of the innermost loop. */
static uint32_t loop_operand(const walk *on, const node *written, uint32_t mirror) {
    return written->kind == NODE_NUMBER ? ir_real(on->ir, written->number) : mirror;
}

/* Goes round the loop that begins at `first`, provided that it is the innermost. */
static void go_round(const walk *on, uint32_t first) {
    ir_program *const ir = on->ir;
    const basic_record *const mirror = &on->at->program;
    node *const *const parts = on->all[first].parts.items;
    const uint32_t counter = on->at->numbers[parts[COUNTER]->name];
    const uint32_t limit = loop_operand(on, parts[LIMIT], mirror->limit);
    const uint32_t stride = loop_operand(on, parts[STRIDE], mirror->step);
    const bool is_known = parts[STRIDE]->kind == NODE_NUMBER;
    const uint32_t otherwise = ir_new_label(ir);
    const uint32_t downward = ir_new_label(ir);
    const uint32_t body = ir_integer(ir, (int32_t)step_of(on, first + 1));
    ir_branch(ir, (ir_condition){OP_BNE, mirror->loop, body}, otherwise);
    ir_emit(ir, OP_FADDC, counter, counter, stride);
    if (!is_known) {
        ir_branch(ir, (ir_condition){OP_FBLT, stride, ir_real(ir, 0)}, downward);
    }
    if (!is_known || parts[STRIDE]->number >= 0) {
        ir_branch(ir, (ir_condition){OP_FBLT, limit, counter}, exit_of(on, on->index));
        ir_spend(ir, label_of(on, first + 1));
    }
    if (!is_known) {
        ir_place(ir, downward);
    }
    if (!is_known || parts[STRIDE]->number < 0) {
        ir_branch(ir, (ir_condition){OP_FBLT, counter, limit}, exit_of(on, on->index));
        ir_spend(ir, label_of(on, first + 1));
    }
    ir_place(ir, otherwise);
}

static void lower_next(const walk *on, const statement *now) {
    if (now->other != VM_NONE) {
        go_round(on, now->other);
    }
    if (now->parts.count > 0) {
        IR_SERVICE(on->ir, "basic_next", on->at->number_records[now->parts.items[COUNTER]->name]);
    } else {
        ir_call_service(on->ir, "basic_next_any", NULL, 0);
    }
    ir_place(on->ir, exit_of(on, on->index));
    ir_call_service(on->ir, "basic_end_loop", NULL, 0);
}

/* ---- The routine ---- */

static void lower_actions(const walk *on, const statement *now) {
    FOR_EACH (node *const, action, now->parts) {
        basic_lower_action(on->at, *action);
    }
}

static void lower_statement(const walk *on) {
    static void (*const lowerings[])(const walk *on, const statement *now) = {
        [STATEMENT_NOTHING] = lower_actions, [STATEMENT_DO] = lower_actions,
        [STATEMENT_IF] = lower_if,           [STATEMENT_ELSE] = lower_else,
        [STATEMENT_GOTO] = lower_jump,       [STATEMENT_GOSUB] = lower_jump,
        [STATEMENT_RETURN] = lower_ending,   [STATEMENT_FOR] = lower_for,
        [STATEMENT_NEXT] = lower_next,       [STATEMENT_END] = lower_ending,
        [STATEMENT_ONERROR] = lower_onerror, [STATEMENT_RESTORE] = lower_restore};
    const statement *const now = on->at->now = &on->all[on->index];
    on->at->registers_taken = on->at->texts_taken = 0;
    on->at->gave_up = false;
    ir_locate(on->ir, now->where.line, now->is_entry ? now->step : now->line);
    ir_place(on->ir, on->first_label + 2 * on->index);
    if (now->is_entry) {
        ir_entry(on->ir);
    }
    if (now->kind != STATEMENT_NOTHING && now->kind != STATEMENT_ELSE) {
        ir_command(on->ir);
    }
    lowerings[now->kind](on, now);
}

void multipro_read_basic(multipro_compiler *compiler, const source_file *source) {
    if (compiler->basic != NULL) {
        report_error(compiler->ir->log, (location){.file = source->text.name},
                     "an instrument holds one BASIC program, and that is %s",
                     compiler->basic->file->name);
        return;
    }
    compiler->basic = basic_read(compiler->ir->log, &source->text, compiler->ir->terminal);
    compiler->uses_database |= compiler->basic->uses_database;
    compiler->is_stepped = compiler->basic->steps_foreground;
    if (compiler->ir->terminal) {
        basic_use_everything(compiler);
    }
}

void multipro_lower_basic(multipro_compiler *compiler) {
    ir_program *const ir = compiler->ir;
    basic_program *const code = compiler->basic;
    basic_lowering *const at = ARENA_NEW(ir->memory, basic_lowering, 1);
    at->compiler = compiler;
    at->ir = ir;
    at->code = code;
    basic_trace_flow(ir->log, code, compiler->starts_basic);
    basic_lay_out(at);
    ir_add_task(
        ir, "BASIC",
        ir_begin_routine(ir, (ir_routine){"basic", code->file->name, BASIC_ROUTINE, false}));
    walk on = {at, ir, code->statements.items, 0, ir->label_count};
    for (uint32_t i = 0; i < 2 * code->statements.count; i++) {
        ir_new_label(ir);
    }
    for (; on.index < code->statements.count; on.index++) {
        if (on.index == code->immediate) {
            basic_begin_immediate(at);
        }
        lower_statement(&on);
    }
}
