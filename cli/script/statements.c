/* The table of statements, and those that set a controller up and act on it. */
#include "cli/script/statements.h"

#include "cli/script/words.h"
#include "support/files.h"
#include "support/names.h"

/* A program that prints without end must not use up the memory. */
enum { MOST_CAPTURED_BYTES = 16 * 1024 * 1024 };

static void capture_transmissions(void *context, const detent_event *event) {
    test_rig *const rig = context;
    if (event->kind != DETENT_EVENT_TRANSMIT || (uint32_t)event->code >= rig->port_count) {
        return;
    }
    port_capture *const port = &rig->ports[event->code];
    if ((size_t)port->bytes.count + event->length > MOST_CAPTURED_BYTES) {
        port->overflowed = true;
    } else {
        buffer_append(rig->memory, &port->bytes, event->text, event->length);
    }
}

static void perform_load(script *self) {
    test_rig *const rig = &self->rig;
    instrument_close(&rig->unit);
    *rig = (test_rig){.memory = self->memory};
    self->load_tried = true;
    inputs given = {.build = *self->build};
    do {
        detent_source file;
        if (!take_file(self, &file)) {
            return;
        }
        VECTOR_PUSH(self->memory, given.files, file);
    } while (*self->at != '\0');
    if (!instrument_open(&self->log, &given, &rig->unit)) {
        script_fail(self, "the load failed");
        return;
    }
    while (detent_port_name(rig->unit.image, rig->port_count) != NULL) {
        rig->port_count++;
    }
    rig->ports = ARENA_NEW(self->memory, port_capture, rig->port_count);
    detent_bridge_listen(rig->unit.bridge, capture_transmissions, rig);
}

static void perform_io(script *self) {
    detent_source bindings;
    if (!take_file(self, &bindings) || !take_end(self)) {
        return;
    }
    /* Embedded bindings lie where the script does, and so do the files that they name. */
    FOR_EACH (const detent_source, file, self->embedded) {
        if (file->name == bindings.name) {
            bindings.name = path_beside(self->memory, self->path, file->name);
        }
    }
    if (!instrument_bind(&self->log, &self->rig.unit, &bindings, self->embedded)) {
        script_fail(self, "the bindings were refused");
        return;
    }
    if (instrument_describe(&self->rig.unit).realtime) {
        instrument_close(&self->rig.unit);
        script_fail(self, "a script takes only simulated devices, and no ports or servers");
        return;
    }
    detent_bridge_listen(self->rig.unit.bridge, capture_transmissions, &self->rig);
}

static bool succeeded(script *self, detent_status status) {
    return script_require(self, status == DETENT_OK ? NULL : detent_status_message(status));
}

static void perform_clock(script *self) {
    int64_t microseconds = 0;
    if (take_date(self, &microseconds) && take_end(self)) {
        succeeded(self, detent_set_calendar(self->rig.unit.controller, microseconds));
    }
}

static void write_with(script *self, tag_writer *writer) {
    named_tag subject;
    literal value;
    if (take_tag(self, &subject) && take_value(self, &value) && take_end(self)) {
        script_require(
            self, tag_write(self->memory, self->rig.unit.controller, &subject, &value, writer));
    }
}

static void perform_set(script *self) {
    write_with(self, detent_write);
}

static void perform_force(script *self) {
    write_with(self, detent_force);
}

static void perform_release(script *self) {
    named_tag subject;
    if (take_tag(self, &subject) && take_end(self)) {
        succeeded(self, detent_release(self->rig.unit.controller, subject.tag));
    }
}

static void perform_do(script *self) {
    const char *const action = self->at;
    const char *verb = NULL;
    if (!take_word(self, "an action", &verb)) {
        return;
    }
    const char *const reason = instrument_act(&self->rig.unit, action);
    if (reason != NULL) {
        script_fail(self, "'%s' was refused: %s", action, reason);
    }
}

static void perform_run(script *self) {
    detent_time deadline = 0;
    if (take_deadline(self, &deadline) && take_end(self)) {
        succeeded(self, detent_bridge_run_until(self->rig.unit.bridge, deadline));
    }
}

static void perform_send(script *self) {
    uint32_t port = 0;
    buffer bytes;
    if (take_port(self, &port) && take_bytes(self, &bytes) && take_end(self)) {
        succeeded(self, detent_deliver(self->rig.unit.controller, port, bytes.items, bytes.count));
    }
}

static void perform_power_cycle(script *self) {
    const instrument *const unit = &self->rig.unit;
    detent_time deadline = 0;
    if (take_deadline(self, &deadline) && take_end(self) &&
        succeeded(self, detent_set_power(unit->controller, false)) &&
        succeeded(self, detent_bridge_run_until(unit->bridge, deadline))) {
        succeeded(self, detent_set_power(unit->controller, true));
    }
}

enum { NEEDS_CONTROLLER = 1, CHECKS = 2 };

typedef struct statement {
    const char *keyword;
    const char *operands;
    uint32_t traits;
    void (*perform)(script *self);
} statement;

static const statement statements[] = {
    {"load", "FILE...", 0, perform_load},
    {"reject", "FILE LINE [\"TEXT\"]", CHECKS, check_reject},
    {"io", "FILE", NEEDS_CONTROLLER, perform_io},
    {"clock", "2026-03-12T11:05:00", NEEDS_CONTROLLER, perform_clock},
    {"set", "TAG VALUE", NEEDS_CONTROLLER, perform_set},
    {"force", "TAG VALUE", NEEDS_CONTROLLER, perform_force},
    {"release", "TAG", NEEDS_CONTROLLER, perform_release},
    {"do", "ACTION...", NEEDS_CONTROLLER, perform_do},
    {"run", "DURATION", NEEDS_CONTROLLER, perform_run},
    {"expect", "TAG OP VALUE", NEEDS_CONTROLLER | CHECKS, check_expect},
    {"until", "TAG OP VALUE within DURATION", NEEDS_CONTROLLER | CHECKS, check_until},
    {"always", "TAG OP VALUE for DURATION", NEEDS_CONTROLLER | CHECKS, check_always},
    {"send", "PORT BYTES", NEEDS_CONTROLLER, perform_send},
    {"receive", "PORT [contains] BYTES", NEEDS_CONTROLLER | CHECKS, check_receive},
    {"power-cycle", "DURATION", NEEDS_CONTROLLER, perform_power_cycle},
};

static const statement *take_statement(script *self) {
    suggestion hint = {0};
    take_word(self, "a statement", &hint.wanted);
    for (size_t i = 0; i < COUNT_OF(statements); i++) {
        if (names_equal(statements[i].keyword, hint.wanted)) {
            return &statements[i];
        }
    }
    for (size_t i = 0; i < COUNT_OF(statements); i++) {
        suggestion_offer(&hint, statements[i].keyword);
    }
    script_fail(self, "unknown statement '%s'%s", hint.wanted,
                suggestion_text(self->memory, &hint));
    return NULL;
}

void perform_statement(script *self) {
    const statement *const row = take_statement(self);
    if (row == NULL) {
        return;
    }
    self->form = arena_format(self->memory, "%s %s", row->keyword, row->operands);
    self->checked = self->checked || (row->traits & CHECKS) != 0;
    if ((row->traits & NEEDS_CONTROLLER) == 0 || self->rig.unit.bridge != NULL) {
        row->perform(self);
    } else if (!self->load_tried) {
        script_fail(self, "'%s' needs a controller; put a 'load' before it", row->keyword);
    }
    /* Otherwise a `load` or `io` has failed the script, and more messages would only bury it. */
}
