/* The names of parameters, `.param`, and the code that reaches a parameter by its address. */
#include "assembler/multipro/compiler.h"
#include "support/literals.h"

#include <string.h>

/* The manual does not give the real table, so all but the Z registers are the project's choice. A
 * run of several is numbered in hexadecimal. They keep clear of 56 to 95, where the manual puts
 * slave temperature controllers. */
static const struct run {
    const char *names[2];
    uint32_t count;
    uint32_t address;
} runs[] = {
    {{"Z"}, 16, MULTIPRO_Z0}, {{"SP", "SX"}, 2, 6},    {{"FX"}, 1, 8},
    {{"REFN"}, 1, 9},         {{"PF1", "PF2"}, 2, 10}, {{"ALARM"}, 1, 12},
    {{"R"}, 16, 16},          {{"O"}, 4, 32},          {{"EVENTS"}, 4, 36},
    {{"PV_A"}, 1, 40},        {{"PV_B"}, 1, 41},       {{"PV_C"}, 1, 42},
    {{"PV_CARBON"}, 1, 43},   {{"PV_DEW"}, 1, 44},     {{"OUT1", "OUT2"}, 2, 45},
};

static void add_name(multipro_compiler *compiler, const char *name) {
    names_set(compiler->ir->memory, &compiler->parameter_names, name, compiler->parameters.count);
    VECTOR_PUSH(compiler->ir->memory, compiler->parameters,
                (named_parameter){.name = name, .address = VM_NONE});
}

void multipro_name_built_ins(multipro_compiler *compiler) {
    for (const struct run *run = runs; run < runs + COUNT_OF(runs); run++) {
        for (uint32_t i = 0; i < run->count; i++) {
            const bool numbered = run->count > 1 && run->names[1] == NULL;
            add_name(compiler, numbered
                                   ? arena_format(compiler->ir->memory, "%s%X", run->names[0], i)
                                   : run->names[i]);
        }
    }
}

void multipro_offer_name(multipro_compiler *compiler, const char *name, uint32_t address) {
    if (names_find(&compiler->parameter_names, name) == NAME_UNKNOWN) {
        add_name(compiler, name);
        compiler->parameters.items[compiler->parameters.count - 1].address = address;
    }
}

static bool is_parameter_name(const char *text) {
    const bool reads_as_data =
        text[count_digits(text)] == '\0' || (text[0] == 'x' && multipro_is_hexadecimal(text + 1));
    return text[name_length(text)] == '\0' && !reads_as_data;
}

static bool read_address(diagnostics *log, word place, named_parameter *result) {
    int64_t address = 0;
    const char *const digits =
        place.text[0] == 'x' ? arena_format(log->memory, "0%s", place.text) : place.text;
    if (parse_integer(digits, &address) && address >= 0 && address < MULTIPRO_PARAMETERS) {
        result->address = (uint32_t)address;
    } else if (!is_digit(digits[0]) && is_parameter_name(place.text)) {
        result->alias = place;
    } else {
        report_error(log, place.where,
                     "expected a parameter's name, or its table * 256 + number (0 to %d), not '%s'",
                     MULTIPRO_PARAMETERS - 1, place.text);
        return false;
    }
    return true;
}

void multipro_read_param(multipro_compiler *compiler, line_cursor *cursor) {
    const word name = multipro_next_word(cursor);
    named_parameter given = {.name = name.text, .address = VM_NONE, .where = name.where};
    if (!is_parameter_name(name.text)) {
        report_error(cursor->log, name.where, "expected a name for the parameter, not '%s'",
                     name.text);
        return;
    }
    if (!read_address(cursor->log, multipro_next_word(cursor), &given)) {
        return;
    }
    if (names_find(&compiler->parameter_names, name.text) == NAME_UNKNOWN) {
        add_name(compiler, name.text);
    }
    named_parameter *const known =
        &compiler->parameters.items[names_find(&compiler->parameter_names, name.text)];
    if (known->where.line == 0) {
        given.name = known->name;
        *known = given;
    } else if (known->address != given.address ||
               (given.address == VM_NONE && !names_equal(known->alias.text, given.alias.text))) {
        report_error(cursor->log, name.where, "'%s' is another parameter at %s:%u", name.text,
                     known->where.file, known->where.line);
    }
}

/* Whether the names of a run that `.param` has not moved would all fit there. */
static bool is_free(const bool *taken, const named_parameter *names, uint32_t count,
                    uint32_t address) {
    for (uint32_t i = 0; i < count; i++) {
        if (names[i].where.line == 0 && taken[address + i]) {
            return false;
        }
    }
    return true;
}

static void place_run(bool *taken, named_parameter *names, uint32_t count, uint32_t address) {
    for (uint32_t i = 0; i < count; i++) {
        if (names[i].where.line == 0) {
            names[i].address = address + i;
            taken[address + i] = true;
        }
    }
}

/* An owner who enters part of the real table must not find it sharing words with our guesses. */
static void displace_run(multipro_compiler *compiler, bool *taken, named_parameter *names,
                         const struct run *run) {
    location cause = {0};
    FOR_EACH (const named_parameter, other, compiler->parameters) {
        if (other->where.line != 0 && other->address - run->address < run->count) {
            cause = other->where;
        }
    }
    uint32_t address = 0;
    while (!is_free(taken, names, run->count, address)) {
        address++;
        if (address + run->count > MULTIPRO_PARAMETERS) {
            report_error(compiler->ir->log, cause, "no room is left for %s", names->name);
            address = run->address;
            break;
        }
    }
    place_run(taken, names, run->count, address);
    report_warning(compiler->ir->log, cause,
                   "this takes a number that was kept for the built-in %s%s, now from %u",
                   names->name, run->count > 1 ? " and those after it" : "", address);
}

void multipro_settle_parameters(multipro_compiler *compiler) {
    bool *const taken = ARENA_NEW(compiler->ir->memory, bool, MULTIPRO_PARAMETERS);
    bool placed[COUNT_OF(runs)] = {false};
    FOR_EACH (const named_parameter, parameter, compiler->parameters) {
        if (parameter->address != VM_NONE) {
            taken[parameter->address] = true;
        }
    }
    for (uint32_t round = 0; round < 2; round++) {
        named_parameter *names = compiler->parameters.items;
        for (size_t i = 0; i < COUNT_OF(runs); names += runs[i++].count) {
            const struct run *const run = &runs[i];
            if (round == 0 &&
                (run->address == MULTIPRO_Z0 || is_free(taken, names, run->count, run->address))) {
                place_run(taken, names, run->count, run->address);
                placed[i] = true;
            } else if (round == 1 && !placed[i]) {
                displace_run(compiler, taken, names, run);
            }
        }
    }
    FOR_EACH (named_parameter, parameter, compiler->parameters) {
        if (parameter->address == VM_NONE) {
            const uint32_t address = multipro_find_parameter(compiler, parameter->alias);
            parameter->address = address != VM_NONE ? address : 0;
        }
    }
}

uint32_t multipro_address(const multipro_compiler *compiler, const char *name) {
    return compiler->parameters.items[names_find(&compiler->parameter_names, name)].address;
}

uint32_t multipro_find_parameter(const multipro_compiler *compiler, word name) {
    const uint32_t index = names_find(&compiler->parameter_names, name.text);
    if (index != NAME_UNKNOWN && compiler->parameters.items[index].address != VM_NONE) {
        return compiler->parameters.items[index].address;
    }
    if (index != NAME_UNKNOWN) {
        report_error(compiler->ir->log, name.where, "'%s' is itself only a second name", name.text);
        return VM_NONE;
    }
    report_error(compiler->ir->log, name.where,
                 "'%s' is not a parameter ('.param %s NUMBER' names one)%s", name.text,
                 is_parameter_name(name.text) ? name.text : "NAME",
                 suggestion_among(compiler->ir->log, name.text, &compiler->parameter_names));
    return VM_NONE;
}

/* ---- Code ---- */

static uint32_t upper_index(const multipro_compiler *compiler, uint32_t address) {
    return ir_integer(compiler->ir, (int32_t)(address - MULTIPRO_TABLE_SIZE));
}

uint32_t multipro_load(multipro_compiler *compiler, uint32_t address, uint32_t temporary) {
    if (address < MULTIPRO_TABLE_SIZE) {
        return address;
    }
    ir_emit(compiler->ir, OP_LOAD16, temporary, upper_index(compiler, address),
            compiler->instrument.tables);
    return temporary;
}

uint32_t multipro_target(const multipro_compiler *compiler, uint32_t address) {
    return address < MULTIPRO_TABLE_SIZE ? address : compiler->temporaries[0];
}

void multipro_commit(multipro_compiler *compiler, uint32_t address) {
    if (address >= MULTIPRO_TABLE_SIZE) {
        ir_emit(compiler->ir, OP_STORE16, compiler->temporaries[0], upper_index(compiler, address),
                compiler->instrument.tables);
    }
    if (compiler->is_live[address]) {
        ir_call_service(compiler->ir, "touched", NULL, 0);
    }
}
