/* What an image for the terminal has beyond a program's own needs. It holds every variable and
 * memory, used or not, so that its data are the same whatever is typed next. */
#include "assembler/multipro/basic/lowering.h"
#include "assembler/multipro/logic.h"

enum { SPARE_NUMBERS = 64, SPARE_STRINGS = 24 };

void basic_use_everything(multipro_compiler *compiler) {
    for (uint32_t name = 0; name < BASIC_NAMES; name++) {
        compiler->basic->uses_number[name] = compiler->basic->uses_string[name] = true;
    }
    compiler->uses_database = compiler->is_stepped = compiler->starts_basic = true;
}

static const char *parameter_name(const multipro_compiler *compiler, uint32_t address) {
    const char *name = "--";
    FOR_EACH (const named_parameter, parameter, compiler->parameters) {
        name = parameter->address == address ? parameter->name : name; /* the user's come last */
    }
    return name;
}

static void list_step(const multipro_compiler *compiler, buffer *listing, const step *now) {
    arena *const memory = compiler->ir->memory;
    const logic_shape *const shape = &logic_shapes[now->opcode];
    buffer_format(memory, listing, "%s %s ", shape->mnemonic,
                  shape->destination == TO_NOTHING     ? "--"
                  : shape->destination == TO_PARAMETER ? parameter_name(compiler, now->destination)
                                                       : logic_conditions[now->destination]);
    if (shape->source == FROM_NOTHING) {
        buffer_format(memory, listing, "--\n");
    } else if (now->source_is_parameter) {
        buffer_format(memory, listing, "%s\n", parameter_name(compiler, (uint32_t)now->source));
    } else {
        buffer_format(memory, listing, "%03d\n", (int)now->source);
    }
}

/* A line `program step OP DE SR` for each step that is not a NOP. */
static uint32_t list_logic(const multipro_compiler *compiler) {
    buffer listing = {0};
    for (uint32_t number = 1; number <= MULTIPRO_LAST_LOGIC; number++) {
        const program *const code = compiler->programs[number];
        for (uint32_t index = 1; code != NULL && index <= MULTIPRO_STEPS; index++) {
            if (code->steps[index].present) {
                buffer_format(compiler->ir->memory, &listing, "%u %u ", number, index);
                list_step(compiler, &listing, &code->steps[index]);
            }
        }
    }
    return ir_text(compiler->ir, listing.count > 0 ? listing.items : "", listing.count);
}

void basic_lay_out_terminal(basic_lowering *at) {
    static const char *const flags[FLAG_COUNT] = {[FLAG_LOCKED] = "locked",
                                                  [FLAG_ASLEEP] = "asleep",
                                                  [FLAG_BREAK_OFF] = "break_off",
                                                  [FLAG_WANTS_LINE] = "wants_line",
                                                  [FLAG_WANTS_KEY] = "wants_key"};
    ir_program *const ir = at->ir;
    for (basic_memory which = MEMORY_TABLES; which <= MEMORY_SCRATCH; which++) {
        basic_memory_store(at, which);
    }
    /* An interrupted statement keeps its working values while an immediate one runs. */
    for (uint32_t i = 0; i < 2 * SPARE_NUMBERS; i++) {
        basic_add_lasting_register(at);
    }
    for (uint32_t i = 0; i < 2 * SPARE_STRINGS; i++) {
        basic_add_working_text(at);
    }
    for (uint32_t flag = 0; flag < FLAG_COUNT; flag++) {
        const char *const name = arena_format(ir->memory, "BASIC.terminal.%s", flags[flag]);
        ir_add_tag(ir, ir_member_tag(ir, name, MEMBER_BASIC_FLAG, flag));
    }
    ir_add_tag(
        ir, ir_member_tag(ir, "BASIC.terminal.logic", MEMBER_BASIC_TEXT, list_logic(at->compiler)));
}

static void keep_last(scratch_pool *pool, uint32_t count) {
    pool->items += pool->count - count;
    pool->count = pool->capacity = count;
}

void basic_begin_immediate(basic_lowering *at) {
    keep_last(&at->lasting, SPARE_NUMBERS);
    keep_last(&at->texts, SPARE_STRINGS);
}
