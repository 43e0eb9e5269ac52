/* Lays out the instrument that the programs run in: its registers, points, records and tags. */
#include "assembler/multipro/compiler.h"

static const char *numbered(const multipro_compiler *compiler, const char *before, uint32_t number,
                            const char *after) {
    return arena_format(compiler->ir->memory, "%s%u%s", before, number, after);
}

static void tag_point(ir_program *ir, const char *name, uint32_t point, uint32_t elements) {
    ir_add_tag(ir, (ir_tag){name, TAG_POINT, ir->points.items[point].type, point, elements, 0, 0});
}

static uint32_t add_real(ir_program *ir, const char *name, float initial, uint8_t flags) {
    const uint32_t reg = ir_add_register(ir, IR_RETAINED, (vm_cell){.real = initial});
    if (name != NULL) {
        ir_add_tag(ir, (ir_tag){name, TAG_REGISTER, DETENT_FLOAT, reg, 0, flags, 0});
    }
    return reg;
}

static bool tag_parameter(ir_program *ir, const char *name, uint32_t address) {
    const bool is_register = address < MULTIPRO_TABLE_SIZE;
    return ir_add_tag(ir, (ir_tag){name, is_register ? TAG_REGISTER : TAG_MEMBER, DETENT_INT16,
                                   address, 0, is_register ? 0 : TAG_RETAINED, MEMBER_PARAMETER});
}

/* ---- Memory ---- */

static void add_parameters(multipro_compiler *compiler) {
    ir_program *const ir = compiler->ir;
    int16_t *const initial = ARENA_NEW(ir->memory, int16_t, MULTIPRO_PARAMETERS);
    uint32_t end = MULTIPRO_TABLE_SIZE;
    for (uint32_t i = 1; i <= 2 && compiler->setup.probe_factor != 0; i++) {
        const uint32_t address = multipro_address(compiler, numbered(compiler, "PF", i, ""));
        initial[address] = (int16_t)compiler->setup.probe_factor;
        end = address >= end ? address + 1 : end;
    }
    if (compiler->setup.redirection != 0) {
        initial[NETWORK_REDIRECTION] = compiler->setup.redirection;
        end = NETWORK_REDIRECTION >= end ? NETWORK_REDIRECTION + 1 : end;
    }
    for (uint32_t address = 0; address < MULTIPRO_TABLE_SIZE; address++) {
        ir_add_register(ir, IR_RETAINED, (vm_cell){.integer = initial[address]});
    }
    compiler->instrument.tables = ir_add_store(
        ir, (ir_store){STORE_HALVES, MULTIPRO_PARAMETERS - MULTIPRO_TABLE_SIZE, 0, true,
                       initial + MULTIPRO_TABLE_SIZE, (end - MULTIPRO_TABLE_SIZE) * 2});
    compiler->instrument.files =
        compiler->uses_database
            ? ir_add_store(ir, (ir_store){STORE_HALVES, MULTIPRO_FILE_WORDS, 0, true, NULL, 0})
            : VM_NONE;
    if (compiler->uses_database) {
        ir_add_tag(ir, (ir_tag){"FILES", TAG_STORE, DETENT_INT16, compiler->instrument.files,
                                MULTIPRO_FILE_WORDS, 0, 0});
    }
    compiler->instrument.flags = ir_add_register(ir, IR_CARRIED, (vm_cell){0});
    for (size_t i = 0; i < COUNT_OF(compiler->temporaries); i++) {
        compiler->temporaries[i] = ir_add_register(ir, IR_TEMPORARY, (vm_cell){0});
    }
}

static void add_roles(multipro_compiler *compiler) {
    static const char *const names[ROLE_COUNT] = {"Z0",      "ALARM",   "PF1",     "PF2",
                                                  "O0",      "O1",      "O2",      "O3",
                                                  "EVENTS0", "EVENTS1", "EVENTS2", "EVENTS3"};
    for (uint32_t role = 0; role < ROLE_COUNT; role++) {
        const role_record record = {multipro_address(compiler, names[role])};
        compiler->roles[role] = record;
        ir_add_record(compiler->ir, RECORD_ROLE, &record);
        compiler->is_live[record.parameter] |= role != ROLE_RAMP_TIME;
    }
}

/* ---- The process ---- */

static void add_events_and_externals(multipro_compiler *compiler) {
    ir_program *const ir = compiler->ir;
    compiler->instrument.first_event = ir->points.count;
    for (uint32_t event = 0; event < MULTIPRO_EVENTS; event++) {
        const bool input = (compiler->setup.input_events[event / 16] >> (event % 16) & 1) != 0;
        ir_add_point(ir, input ? DETENT_INPUT : DETENT_OUTPUT, DETENT_BOOL);
    }
    compiler->instrument.first_external = ir->points.count;
    for (uint32_t input = 0; input < MULTIPRO_EXTERNALS; input++) {
        ir_add_point(ir, DETENT_INPUT, DETENT_INT16);
    }
    tag_point(ir, "EVENT", compiler->instrument.first_event, MULTIPRO_EVENTS);
    tag_point(ir, "EXT", compiler->instrument.first_external, MULTIPRO_EXTERNALS);
}

static void add_readings(multipro_compiler *compiler) {
    static const struct {
        const char *tag, *scaled_tag, *parameter;
    } names[VARIABLE_COUNT] = {{"IN_A", "IN_A.value", "PV_A"},
                               {"IN_B", "IN_B.value", "PV_B"},
                               {"IN_C", "IN_C.value", "PV_C"},
                               {"CARBON", NULL, "PV_CARBON"},
                               {"DEW_POINT", NULL, "PV_DEW"}};
    ir_program *const ir = compiler->ir;
    for (uint32_t variable = 0; variable < VARIABLE_COUNT; variable++) {
        reading_record *const reading = &compiler->setup.readings[variable];
        const bool computed =
            variable >= VARIABLE_CARBON && compiler->setup.probe_temperature != VM_NONE;
        reading->point = computed ? VM_NONE : ir_add_point(ir, DETENT_INPUT, DETENT_FLOAT);
        reading->value = add_real(ir, computed ? names[variable].tag : names[variable].scaled_tag,
                                  0, TAG_READ_ONLY);
        reading->parameter = multipro_address(compiler, names[variable].parameter);
        if (!computed) {
            tag_point(ir, names[variable].tag, reading->point, 0);
        }
        ir_add_record(ir, RECORD_READING, reading);
    }
    tag_point(ir, "TEMP", compiler->setup.readings[VARIABLE_IN_C].point, 0);
}

static void add_loops(multipro_compiler *compiler) {
    ir_program *const ir = compiler->ir;
    for (uint32_t i = 0; i < MULTIPRO_LOOPS; i++) {
        const loop_setup *const setup = &compiler->setup.loops[i];
        loop_record *const loop = &compiler->loops[i];
        loop->reading = setup->variable;
        loop->setpoint = multipro_address(compiler, i == 0 ? "SP" : "SX");
        loop->output = ir_add_point(ir, DETENT_OUTPUT, DETENT_FLOAT);
        loop->output_parameter = multipro_address(compiler, numbered(compiler, "OUT", i + 1, ""));
        loop->band =
            add_real(ir, numbered(compiler, "LOOP", i + 1, ".band"), setup->band, TAG_OF_PROGRAM);
        loop->reset =
            add_real(ir, numbered(compiler, "LOOP", i + 1, ".reset"), setup->reset, TAG_OF_PROGRAM);
        loop->rate =
            add_real(ir, numbered(compiler, "LOOP", i + 1, ".rate"), setup->rate, TAG_OF_PROGRAM);
        loop->low = setup->low;
        loop->high = setup->high;
        ir_add_record(ir, RECORD_LOOP, loop);
        compiler->is_live[loop->setpoint] = true;
    }
}

static bool is_atmosphere(uint32_t variable) {
    return variable != VARIABLE_IN_A && variable != VARIABLE_IN_C;
}

static void make_headline(ir_program *ir, uint32_t variable) {
    static const char *const names[VARIABLE_COUNT] = {"IN_A", "IN_B", "TEMP", "CARBON",
                                                      "DEW_POINT"};
    ir->tags.items[names_find(&ir->tag_names, names[variable])].flags |= TAG_HEADLINE;
}

/* The manual's notes 1 to 3 on recipe opcodes. The tags go where the opcodes go. */
static void assign_loops(multipro_compiler *compiler) {
    ir_program *const ir = compiler->ir;
    const loop_record *const loops = compiler->loops;
    const uint32_t carbon =
        !is_atmosphere(loops[0].reading) && is_atmosphere(loops[1].reading) ? 1 : 0;
    const uint32_t heat = !is_atmosphere(loops[0].reading)    ? 0
                          : loops[1].reading == VARIABLE_IN_C ? 1
                                                              : VM_NONE;
    compiler->carbon_loop = carbon;
    compiler->temperature_loop = heat;
    ir_add_tag(ir, ir_member_tag(ir, "CARBON_SP", MEMBER_SETPOINT, carbon));
    tag_point(ir, "CARBON_OUT", loops[carbon].output, 0);
    tag_parameter(
        ir, "PF",
        multipro_address(compiler, loops[carbon].reading == VARIABLE_DEW_POINT ? "PF2" : "PF1"));
    if (heat != VM_NONE) {
        if (compiler->setup.readings[loops[heat].reading].counts == 1) {
            tag_parameter(ir, "TEMP_SP", loops[heat].setpoint);
        } else {
            ir_add_tag(ir, ir_member_tag(ir, "TEMP_SP", MEMBER_SETPOINT, heat));
        }
        tag_point(ir, "TEMP_OUT", loops[heat].output, 0);
    }
    for (uint32_t i = 0; i < MULTIPRO_LOOPS; i++) {
        make_headline(ir, loops[i].reading);
        if (i != carbon && i != heat) {
            tag_point(ir, numbered(compiler, "LOOP", i + 1, ".out"), loops[i].output, 0);
        }
    }
}

static void add_analog_output(multipro_compiler *compiler, uint32_t index) {
    const output_setup *const setup = &compiler->setup.outputs[index];
    const word source = {setup->source->text, setup->source->where};
    analog_output_record output = {ir_add_point(compiler->ir, DETENT_OUTPUT, DETENT_FLOAT),
                                   multipro_find_parameter(compiler, source), setup->offset,
                                   setup->range};
    if (output.parameter == VM_NONE) {
        return;
    }
    bool is_loop_output = false;
    for (const loop_record *loop = compiler->loops; loop < compiler->loops + MULTIPRO_LOOPS;
         loop++) {
        if (output.parameter == loop->output_parameter) {
            is_loop_output = true;
            output.offset = loop->low < 0 ? -100 : 0;
            output.range = 100 - output.offset;
        }
    }
    if (is_loop_output == setup->scaled) {
        report_error(compiler->ir->log, source.where, "%s",
                     is_loop_output
                         ? "a loop's output has a fixed scale: leave out offset and range"
                         : "this source needs range=, and offset= unless that is 0");
    }
    compiler->is_live[output.parameter] = true;
    tag_point(compiler->ir, numbered(compiler, "ANALOG_OUT", index + 1, ""), output.point, 0);
    compiler->outputs[compiler->output_count++] = output;
    ir_add_record(compiler->ir, RECORD_ANALOG_OUTPUT, &output);
}

/* ---- The programmer ---- */

static void add_side(ir_program *ir, const char *name) {
    const uint32_t side = ir_add_task(ir, name, VM_NONE);
    for (uint32_t member = MEMBER_STATE; member <= MEMBER_STEP; member++) {
        const char *const tag =
            arena_format(ir->memory, "%s.%s", name, ir->family->members[member].name);
        ir_add_tag(ir, ir_member_tag(ir, tag, (uint8_t)member, side));
    }
}

static void tag_array(ir_program *ir, const char *name, multipro_member member, uint8_t flags) {
    ir_tag tag = ir_member_tag(ir, name, (uint8_t)member, 0);
    tag.flags = flags;
    tag.elements = ir->family->members[member].items;
    ir_add_tag(ir, tag);
}

/* These come last, so that it is the user's name that is found to be taken. */
static void tag_named_parameters(multipro_compiler *compiler) {
    FOR_EACH (const named_parameter, parameter, compiler->parameters) {
        if (!tag_parameter(compiler->ir, parameter->name, parameter->address)) {
            report_warning(
                compiler->ir->log, parameter->where,
                "the tag %s is the instrument's own; scripts reach this parameter as P[%u]",
                parameter->name, parameter->address);
        }
    }
}

void multipro_lay_out(multipro_compiler *compiler) {
    ir_program *const ir = compiler->ir;
    ir->stack_depth = MULTIPRO_STACK_DEPTH;
    add_parameters(compiler);
    add_roles(compiler);
    add_events_and_externals(compiler);
    add_readings(compiler);
    add_loops(compiler);
    assign_loops(compiler);
    for (uint32_t i = 0; i < ANALOG_OUTPUTS; i++) {
        if (compiler->setup.outputs[i].source != NULL) {
            add_analog_output(compiler, i);
        }
    }
    add_side(ir, "FG");
    add_side(ir, "BG");
    ir_add_port(ir, "console");
    ir_add_port(ir, "comm");
    ir_add_port(ir, "events");
    tag_array(ir, "P", MEMBER_PARAMETER, TAG_RETAINED);
    tag_array(ir, "FLAG", MEMBER_FLAG, 0);
    ir_add_tag(ir, ir_member_tag(ir, "MASTER_TIMER", MEMBER_MASTER_TIMER, 0));
    tag_named_parameters(compiler);
    compiler->instrument.autostart = compiler->setup.autostart;
    compiler->instrument.celsius = compiler->setup.celsius;
    compiler->instrument.probe_temperature = compiler->setup.probe_temperature;
    ir_add_record(ir, RECORD_INSTRUMENT, &compiler->instrument);
}
