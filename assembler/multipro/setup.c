/* The directives that stand for the instrument's set-up menus. */
#include "assembler/multipro/compiler.h"

#include <float.h>

static const char *const variable_names[] = {"IN_A", "IN_B", "IN_C", "carbon", "dew point", NULL};

static loop_setup default_loop(uint32_t variable) {
    static const loop_setup defaults[] = {
        [VARIABLE_IN_A] = {VARIABLE_IN_A, 50, 0.1F, 0, 0, 100},
        [VARIABLE_IN_B] = {VARIABLE_IN_B, 40, 0.2F, 0, -100, 100},
        [VARIABLE_IN_C] = {VARIABLE_IN_C, 50, 0.1F, 0, 0, 100},
        [VARIABLE_CARBON] = {VARIABLE_CARBON, 0.15F, 0.1F, 0, -100, 100},
        [VARIABLE_DEW_POINT] = {VARIABLE_DEW_POINT, 20, 0.2F, 0, -100, 100},
    };
    return defaults[variable];
}

void multipro_default_setup(instrument_setup *setup) {
    setup->probe_temperature = VM_NONE;
    for (size_t bank = 0; bank < COUNT_OF(setup->input_events); bank++) {
        setup->input_events[bank] = 0xFF00;
    }
    for (uint32_t variable = 0; variable < VARIABLE_COUNT; variable++) {
        setup->readings[variable] = (reading_record){
            .span = 1, .divisor = 1, .counts = variable == VARIABLE_CARBON ? 100 : 1};
    }
    setup->network =
        (network_record){.address = 1, .poll = 1000, .timeout = 500, .host_may_write = 1};
    setup->loops[0] = default_loop(VARIABLE_CARBON);
    setup->loops[1] = default_loop(VARIABLE_IN_C);
}

static void read_general(diagnostics *log, instrument_setup *setup, form_line *form,
                         uint32_t which) {
    static const char *const scales[] = {"F", "C", NULL};
    (void)which;
    form_switch(log, form_take(log, form, "autostart"), &setup->autostart);
    form_choice(log, form_take(log, form, "degrees"), scales, &setup->celsius);
}

static void read_loop(diagnostics *log, instrument_setup *setup, form_line *form, uint32_t which) {
    loop_setup *const loop = &setup->loops[which];
    form_choice(log, form_take(log, form, "variable"), variable_names, &loop->variable);
    *loop = default_loop(loop->variable);
    form_real(log, form_take(log, form, "band"), 0.001F, FLT_MAX, &loop->band);
    form_real(log, form_take(log, form, "reset"), 0, 60, &loop->reset);
    form_real(log, form_take(log, form, "rate"), 0, 60, &loop->rate);
    form_real(log, form_take(log, form, "low"), -100, 100, &loop->low);
    form_real(log, form_take(log, form, "high"), loop->low, 100, &loop->high);
}

static void read_input(diagnostics *log, instrument_setup *setup, form_line *form, uint32_t which) {
    static const float powers[] = {1, 10, 100, 1000};
    reading_record *const reading = &setup->readings[which];
    int64_t decimals = 0;
    form_real(log, form_take(log, form, "offset"), -999, 9999, &reading->offset);
    form_real(log, form_take(log, form, "span"), -999, 9999, &reading->span);
    form_integer(log, form_take(log, form, "decimals"), 0, 3, &decimals);
    reading->divisor = reading->counts = powers[decimals];
}

static void read_output(diagnostics *log, instrument_setup *setup, form_line *form,
                        uint32_t which) {
    output_setup *const output = &setup->outputs[which];
    output->source = form_take(log, form, "source");
    const form_field *const offset = form_take(log, form, "offset");
    const form_field *const range = form_take(log, form, "range");
    output->scaled = offset != NULL || range != NULL;
    form_real(log, offset, INT16_MIN, INT16_MAX, &output->offset);
    if (form_real(log, range, -UINT16_MAX, UINT16_MAX, &output->range) && output->scaled &&
        output->range == 0) {
        report_error(log, form->where, "a scaled output needs a range that is not 0");
    }
    if (output->source == NULL) {
        report_error(log, form->where, "an output needs source=PARAMETER");
    }
}

static void read_probe(diagnostics *log, instrument_setup *setup, form_line *form, uint32_t which) {
    static const char *const thermocouples[] = {"IN_A", "IN_C", NULL};
    uint32_t thermocouple = 1;
    (void)which;
    setup->probe_factor = 150;
    form_choice(log, form_take(log, form, "temperature"), thermocouples, &thermocouple);
    form_integer(log, form_take(log, form, "factor"), 0, 999, &setup->probe_factor);
    setup->probe_temperature = thermocouple == 0 ? VARIABLE_IN_A : VARIABLE_IN_C;
}

static void read_events(diagnostics *log, instrument_setup *setup, form_line *form,
                        uint32_t which) {
    form_integer(log, form_take(log, form, "inputs"), 0, UINT16_MAX, &setup->input_events[which]);
}

/* Reads a key's value from `least` to `most` into a record's field, if it is given. */
static void read_field(diagnostics *log, form_line *form, const char *key, int64_t least,
                       int64_t most, uint32_t *field) {
    int64_t value = *field;
    form_integer(log, form_take(log, form, key), least, most, &value);
    *field = (uint32_t)value;
}

static void read_network(diagnostics *log, instrument_setup *setup, form_line *form,
                         uint32_t which) {
    static const char *const accesses[] = {"read", "write", NULL};
    network_record *const network = &setup->network;
    const uint32_t errors = log->errors;
    if (network->slaves > 0 || network->is_slave != 0) {
        report_error(log, form->where, "an instrument is a master or a slave, not both");
    }
    setup->is_networked = true;
    network->is_slave = which;
    read_field(log, form, "address", 1, NETWORK_CHANNELS, &network->address);
    form_choice(log, form_take(log, form, "host"), accesses, &network->host_may_write);
    if (network->is_slave == 0) {
        read_field(log, form, "slaves", 1, NETWORK_CHANNELS, &network->slaves);
        read_field(log, form, "poll_ms", 10, 3600000, &network->poll);
        read_field(log, form, "timeout_ms", 10, 60000, &network->timeout);
    }
    if (network->is_slave == 0 && network->slaves == 0 && log->errors == errors) {
        report_error(log, form->where, "a master needs slaves=N, from 1 to %d", NETWORK_CHANNELS);
    }
}

static void read_controllers(diagnostics *log, instrument_setup *setup, form_line *form,
                             uint32_t which) {
    (void)which;
    setup->is_networked = true;
    setup->network.controllers = 1;
    read_field(log, form, "count", 1, NETWORK_OWN_CONTROLLERS, &setup->network.controllers);
}

static void read_redirect(diagnostics *log, instrument_setup *setup, form_line *form,
                          uint32_t which) {
    uint32_t channel = 0;
    uint32_t controller = 1;
    (void)which;
    read_field(log, form, "channel", 0, NETWORK_CHANNELS, &channel);
    read_field(log, form, "controller", 1, 16, &controller);
    setup->is_networked = true;
    setup->redirection = (int16_t)(REDIRECTED + channel * 16 + controller - 1);
}

static const char *const roles[] = {"master", "slave", NULL};
static const char *const one_or_two[] = {"1", "2", NULL};
static const char *const inputs[] = {"A", "B", "C", NULL};
static const char *const banks[] = {"0", "1", "2", "3", NULL};

static const struct directive {
    const char *name;
    const char *const *instances; /* what its first value picks from, or NULL */
    void (*read)(diagnostics *log, instrument_setup *setup, form_line *form, uint32_t which);
} directives[] = {
    {".setup", NULL, read_general},     {".loop", one_or_two, read_loop},
    {".input", inputs, read_input},     {".output", one_or_two, read_output},
    {".probe", NULL, read_probe},       {".events", banks, read_events},
    {".network", roles, read_network},  {".controllers", NULL, read_controllers},
    {".redirect", NULL, read_redirect},
};

static void read_directive(multipro_compiler *compiler, const struct directive *directive,
                           form_line *form) {
    diagnostics *const log = compiler->ir->log;
    uint32_t which = 0;
    if (directive->instances != NULL) {
        const form_field *const first = form_take_at(form, 0);
        if (first == NULL) {
            report_error(log, form->where, "say which one first, as in '%s: %s, ...'",
                         directive->name, directive->instances[0]);
        }
        if (first == NULL || !form_choice(log, first, directive->instances, &which)) {
            return;
        }
    }
    const char *const identity = arena_format(log->memory, "%s %u", directive->name, which);
    if (names_find(&compiler->setup.given, identity) != NAME_UNKNOWN) {
        report_error(log, form->where, "this %s is given twice", directive->name);
        return;
    }
    names_set(log->memory, &compiler->setup.given, identity, 0);
    directive->read(log, &compiler->setup, form, which);
    form_finish(log, form);
}

void multipro_read_setup(multipro_compiler *compiler, form_line *form) {
    if (names_equal(form->head, ".param")) {
        report_error(compiler->ir->log, form->where, "write '.param NAME NUMBER', with no colon");
        return;
    }
    suggestion hint = {.wanted = form->head};
    suggestion_offer(&hint, ".param");
    for (size_t i = 0; i < COUNT_OF(directives); i++) {
        if (names_equal(directives[i].name, form->head)) {
            read_directive(compiler, &directives[i], form);
            return;
        }
        suggestion_offer(&hint, directives[i].name);
    }
    report_error(compiler->ir->log, form->where, "there is no directive '%s'%s", form->head,
                 hint.nearest != NULL || form->has_colon
                     ? suggestion_text(compiler->ir->memory, &hint)
                     : "; a colon comes before a directive's values");
}
