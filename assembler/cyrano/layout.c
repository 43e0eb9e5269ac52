/* The controller itself, its charts and its ports, and the tags of everything. */
#include "assembler/cyrano/strategy.h"

enum {
    RECEIVE_BUFFER = 253,
    TRANSMIT_BUFFER = 250 + 1, /* and ARCNET's carriage return */
    KEYPAD_BUFFER = 1
};

/* Tags that the strategy does not declare give way to those that it does, and are added last. */
static void add_own_member(strategy *self, const char *name, cyrano_member member, uint32_t item) {
    ir_add_tag(self->ir, ir_member_tag(self->ir, name, (uint8_t)member, item));
}

void cyrano_add_tag(strategy *self, const symbol *owner, const char *suffix, ir_tag tag) {
    tag.name = arena_format(self->memory, "%s%s", owner->name, suffix);
    if (!ir_add_tag(self->ir, tag)) {
        report_error(self->log, owner->where, "'%s' needs the tag '%s', which is taken",
                     owner->name, tag.name);
    }
}

void cyrano_add_member(strategy *self, const symbol *owner, const char *suffix,
                       cyrano_member member) {
    cyrano_add_tag(self, owner, suffix, ir_member_tag(self->ir, "", (uint8_t)member, owner->index));
}

static void take_sensor(strategy *self, sensor which, bool fitted) {
    static const char *const suffixes[] = {".temperature", ".voltage", ".battery low"};
    const detent_type type = which == SENSOR_BATTERY ? DETENT_BOOL : DETENT_FLOAT;
    const symbol owner = {.name = "CONTROLLER", .where = self->controller_form.where};
    self->sensors[which] = fitted ? ir_add_point(self->ir, DETENT_INPUT, type) : VM_NONE;
    if (fitted) {
        cyrano_add_tag(self, &owner, suffixes[which],
                       (ir_tag){.home = TAG_POINT, .type = type, .target = self->sensors[which]});
    }
}

void cyrano_declare_controller(strategy *self) {
    diagnostics *const log = self->log;
    form_line *const form = &self->controller_form;
    int64_t address = 1;
    int64_t host_port = CYRANO_ARCNET_PORT;
    bool rtu = false;
    bool battery = false;
    form->head = "CONTROLLER";
    form_integer(log, form_take(log, form, "address"), 1, CYRANO_NODES - 1, &address);
    form_integer(log, form_take(log, form, "host port"), 0, CYRANO_ARCNET_PORT, &host_port);
    form_switch(log, form_take(log, form, "rtu"), &rtu);
    form_switch(log, form_take(log, form, "battery"), &battery);
    form_finish(log, form);
    self->controller.address = (uint32_t)address;
    self->controller.host_port = (uint32_t)host_port;
    self->controller.powerup = names_find(&self->chart_names, "POWERUP");
    self->controller.interrupt = names_find(&self->chart_names, "INTERRUPT");
    take_sensor(self, SENSOR_TEMPERATURE, rtu);
    take_sensor(self, SENSOR_VOLTAGE, rtu);
    take_sensor(self, SENSOR_BATTERY, battery);
    FOR_EACH (routine *, chart, self->charts) {
        ir_add_record(self->ir, RECORD_CHART, &(chart_record){.priority = 1});
        cyrano_add_member(self, (*chart)->chart, ".state", MEMBER_CHART_STATE);
    }
}

static uint32_t add_buffer(strategy *self, uint16_t size) {
    return ir_add_store(self->ir, (ir_store){.type = STORE_TEXTS, .count = 1, .width = size});
}

static void add_port(strategy *self, uint32_t number) {
    const bool gathers = number >= CYRANO_SERIAL_PORTS && number != CYRANO_KEYPAD_PORT;
    port_record record = {.number = number};
    record.received =
        add_buffer(self, number == CYRANO_KEYPAD_PORT ? KEYPAD_BUFFER : RECEIVE_BUFFER);
    record.unsent = gathers ? add_buffer(self, TRANSMIT_BUFFER) : VM_NONE;
    ir_add_record(self->ir, RECORD_PORT, &record);
}

static void add_link_tags(strategy *self) {
    ir_tag nodes = ir_member_tag(self->ir, "ARCNET.node", MEMBER_NODE, 0);
    nodes.elements = CYRANO_NODES;
    ir_add_tag(self->ir, nodes);
    add_own_member(self, "ARCNET.source", MEMBER_SOURCE, 0);
    add_own_member(self, "ARCNET.destination4", MEMBER_DESTINATION, CYRANO_ARCNET_PORT);
    add_own_member(self, "ARCNET.destination7", MEMBER_DESTINATION, CYRANO_PEER_PORT);
    for (uint32_t port = 0; port < CYRANO_SERIAL_PORTS; port++) {
        add_own_member(self, arena_format(self->memory, "COM%u.rts", port), MEMBER_RTS, port);
        add_own_member(self, arena_format(self->memory, "COM%u.cts", port), MEMBER_CTS, port);
    }
}

void cyrano_finish_layout(strategy *self) {
    ir_program *const ir = self->ir;
    ir_add_record(ir, RECORD_CONTROLLER, &self->controller);
    FOR_EACH (symbol *, each, self->symbols) {
        if ((*each)->parts != NULL) {
            ir_add_record(ir, RECORD_UNIT, &(*each)->parts->record);
        }
    }
    FOR_EACH (const channel_record, record, self->channels) {
        ir_add_record(ir, RECORD_CHANNEL, record);
    }
    for (uint32_t port = 0; port < CYRANO_PORTS; port++) {
        ir_add_port(ir, arena_format(self->memory, "%u", port));
        if ((self->ports_used >> port & 1) != 0) {
            add_port(self, port);
        }
    }
    if (self->communicates) {
        add_link_tags(self);
    }
    add_own_member(self, "CONTROLLER.error", MEMBER_ERROR_CODE, 0);
    add_own_member(self, "CONTROLLER.errors", MEMBER_ERROR_COUNT, 0);
}
