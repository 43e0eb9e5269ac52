/* Lowers charts and the copies of subroutines: their blocks, exits, calls and entries.
 *
 * A step is a line's number. Every condition of a block is evaluated, but only those that have an
 * effect need be: once one is false, control goes through a second copy of the rest of those.
 */
#include "assembler/cyrano/lowering.h"

typedef struct flow {
    lowering command;
    const instance *place;
    uint32_t first_label; /* of the blocks, which have consecutive ones */
    uint32_t second_copy; /* added to that copy's steps: a power of ten past the last line */
    uint32_t blocks;      /* that have begun */
    bool wants_entry;     /* control can arrive at the next line from a jump back, or a return */
} flow;

static bool touches_unit(const statement *line) {
    FOR_EACH (symbol *, argument, line->arguments) {
        if (is_among(*argument, KINDS_AT_UNIT)) {
            return true;
        }
    }
    return false;
}

static service_manner manner_of(const statement *line) {
    const command_row *const row = line->action->row;
    if (touches_unit(line)) {
        return SERVICE_WAITS;
    }
    if (row->how == BY_SERVICE) {
        return cyrano_manner_of(row->which);
    }
    bool may_fail = row->how == BY_COMPARING_TABLE || row->how == BY_OWN_SERVICE;
    FOR_EACH (symbol *, argument, line->arguments) {
        may_fail |= (row->how == BY_BITS || row->how == BY_INVERTING) && cyrano_is_real(*argument);
    }
    return may_fail ? SERVICE_ACTS : SERVICE_ASKS;
}

/* An entry waits for the line that follows it, so that it costs no instruction of its own. */
static void begin_line(flow *self, uint32_t line, uint32_t step, bool may_wait) {
    ir_locate(self->command.ir, line, step);
    if (self->wants_entry || may_wait) {
        ir_entry(self->command.ir);
    }
    self->wants_entry = false;
}

static void begin_command(flow *self, const statement *line, uint32_t copy, uint32_t bail_out) {
    const uint32_t number = line->form.where.line;
    begin_line(self, number, number + copy, manner_of(line) == SERVICE_WAITS);
    if (copy == 0) {
        ir_command(self->command.ir);
    }
    cyrano_begin_command(&self->command, self->place, line, bail_out);
}

/* The last instruction goes on to the next command by itself when it fails. */
static void lower_operation(flow *self, const statement *line) {
    ir_program *const ir = self->command.ir;
    const uint32_t past = ir_new_label(ir);
    begin_command(self, line, 0, past);
    const uint32_t first = ir->code.count;
    cyrano_lower_operation(&self->command);
    ir->code.items[ir->code.count - 1].recovery = VM_NONE;
    for (uint32_t i = first; i < ir->code.count; i++) {
        if (ir->code.items[i].recovery == past) {
            ir_place(ir, past);
            break;
        }
    }
}

static void lower_call(flow *self, const statement *call) {
    ir_program *const ir = self->command.ir;
    begin_line(self, call->form.where.line, call->form.where.line, false);
    ir_command(ir);
    ir_call(ir, cyrano_instance_called(self->command.whole, self->place, call)->label);
    self->wants_entry = true;
}

static void go_to(const flow *self, uint32_t block) {
    ir_program *const ir = self->command.ir;
    if (block == BLOCK_END) {
        ir_emit(ir, self->place->source->chart != NULL ? OP_STOP : OP_RETURN, 0, 0, 0);
    } else if (block < self->blocks) {
        ir_spend(ir, self->first_label + block);
    } else if (block != BLOCK_NEXT) {
        ir_jump(ir, self->first_label + block);
    }
}

static void lower_exit(flow *self, const statement *exit) {
    begin_line(self, exit->form.where.line, exit->form.where.line, false);
    go_to(self, exit->exits[0]);
}

/* Lowers the conditions from `first` on and their exit, and returns that. */
static const statement *lower_conditions(flow *self, const statement *first) {
    ir_program *const ir = self->command.ir;
    const uint32_t first_false = ir_new_label(ir);
    uint32_t when_false = first_false;
    const statement *exit = first;
    for (; exit->type == STATEMENT_CONDITION; exit++) {
        if (exit != first && manner_of(exit) != SERVICE_ASKS) {
            when_false = ir_new_label(ir);
        }
        begin_command(self, exit, 0, when_false);
        cyrano_lower_condition(&self->command);
    }
    lower_exit(self, exit);
    /* Lowering a condition takes no label of its own, so these are consecutive. */
    when_false = first_false;
    ir_place(ir, when_false);
    for (const statement *line = first + 1; line < exit; line++) {
        if (manner_of(line) != SERVICE_ASKS) {
            begin_command(self, line, self->second_copy, ++when_false);
            cyrano_lower_condition(&self->command);
            ir_place(ir, when_false);
        }
    }
    ir_locate(ir, exit->form.where.line, exit->form.where.line);
    go_to(self, exit->exits[1]);
    return exit;
}

static void begin_block(flow *self) {
    ir_place(self->command.ir, self->first_label + self->blocks);
    self->wants_entry |= self->place->source->loops_to.items[self->blocks++];
}

static void lower_statements(flow *self) {
    const routine *const code = self->place->source;
    uint32_t last_line = code->where.line;
    FOR_EACH (const statement, line, code->statements) {
        if (line->type == STATEMENT_OPERATION) {
            lower_operation(self, line);
        } else if (line->type == STATEMENT_CONDITION) {
            line = lower_conditions(self, line);
        } else if (line->type == STATEMENT_CALL) {
            lower_call(self, line);
        } else if (line->type == STATEMENT_BLOCK) {
            begin_block(self);
        } else {
            lower_exit(self, line);
        }
        last_line = line->form.where.line;
    }
    begin_line(self, last_line, last_line + 1, false);
    go_to(self, BLOCK_END);
}

static uint32_t lower_instance(flow *self, const instance *place) {
    ir_program *const ir = self->command.ir;
    const routine *const code = place->source;
    const uint32_t number = ir_begin_routine(
        ir, (ir_routine){place->name, code->where.file, ir->routines.count, false});
    self->place = place;
    self->blocks = 0;
    self->wants_entry = true;
    self->first_label = ir->label_count;
    self->second_copy = 10000;
    FOR_EACH (const statement, line, code->statements) {
        while (self->second_copy <= line->form.where.line + 1) {
            self->second_copy *= 10;
        }
    }
    for (uint32_t i = 0; i < code->loops_to.count; i++) {
        ir_new_label(ir);
    }
    ir_place(ir, place->label);
    lower_statements(self);
    return number;
}

void cyrano_lower(strategy *self) {
    flow state = {.command = {.whole = self, .ir = self->ir}};
    FOR_EACH (const instance, place, self->instances) {
        const routine *const code = place->source;
        const bool is_written = code->where.line != 0; /* or it is the INTERRUPT that all have */
        const uint32_t number = is_written ? lower_instance(&state, place) : VM_NONE;
        if (code->chart != NULL) {
            ir_add_task(self->ir, code->name, number);
        }
    }
}
