/* Links Cyrano sources into one strategy. */
#include "assembler/cyrano/strategy.h"
#include "vm/common/checksums.h"

static void read_files(strategy *self, const source_file *files, size_t count) {
    uint16_t crc = 0;
    for (size_t i = 0; i < count; i++) {
        cyrano_read(self, &files[i].text);
        crc = checksum_crc16(crc, files[i].text.whole, files[i].text.size);
    }
    self->controller.source_crc = crc;
    const location whole = {.file = files[0].text.name};
    if (names_find(&self->chart_names, "POWERUP") == NAME_UNKNOWN && self->log->errors == 0) {
        report_warning(self->log, whole, "there is no CHART POWERUP, so no chart starts by itself");
    }
    if (names_find(&self->chart_names, "INTERRUPT") == NAME_UNKNOWN) {
        cyrano_add_routine(self, "INTERRUPT", whole, true);
    }
}

static void declare(strategy *self) {
    cyrano_declare_variables(self);
    cyrano_declare_units(self);
    cyrano_declare_loops(self);
    cyrano_declare_reactions(self);
    cyrano_declare_controller(self);
    FOR_EACH (symbol *, each, self->symbols) {
        /* What could not be placed on a unit has had only some of its keys looked at. */
        if ((*each)->unit != NULL || !is_among(*each, KINDS_AT_UNIT & ~KINDS_UNIT)) {
            form_finish(self->log, &(*each)->declared->form);
        }
    }
}

void cyrano_compile(ir_program *ir, const source_file *files, size_t count) {
    strategy *const self = ARENA_NEW(ir->memory, strategy, 1);
    *self = (strategy){.ir = ir, .memory = ir->memory, .log = ir->log};
    ir_begin(ir, detent_cyrano_family());
    cyrano_open_catalogue(self->memory, &self->commands);
    cyrano_name_kinds(self);
    read_files(self, files, count);
    declare(self);
    FOR_EACH (routine *, chart, self->charts) {
        cyrano_check_routine(self, *chart);
    }
    FOR_EACH (routine *, subroutine, self->subroutines) {
        cyrano_check_routine(self, *subroutine);
    }
    void (*const steps[])(strategy *) = {cyrano_survey_calls, cyrano_make_instances, cyrano_lower,
                                         cyrano_finish_layout};
    for (size_t i = 0; i < COUNT_OF(steps) && self->log->errors == 0; i++) {
        steps[i](self);
    }
}
