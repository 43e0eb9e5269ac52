/* Who has each port, its settings and handshake lines, and the bytes that arrive on it. */
#include "vm/cyrano/ports.h"
#include "vm/names.h"

enum {
    DEFAULT_RETRIES = 2,
    DEFAULT_TIMEOUT = 250, /* milliseconds */
    BITS_IN_MESSAGE = 300  /* what a configured port's time-out allows for besides */
};

port cyrano_port(const vm *machine, int32_t number) {
    for (uint32_t i = 0; i < vm_record_count(machine->image, RECORD_PORT); i++) {
        const port_record *const setup = &VM_RECORDS(machine->image, RECORD_PORT, port_record)[i];
        if (setup->number == (uint32_t)number) {
            return (port){setup, &VM_STATES(machine, RECORD_PORT, port_state)[i]};
        }
    }
    return (port){0};
}

void cyrano_power_up_ports(vm *machine) {
    controller *const state = controller_of(machine);
    state->retries = DEFAULT_RETRIES;
    state->hosts = (uint8_t)(1U << setup_of(machine)->host_port);
    state->slots_taken++;
    for (uint32_t i = 0; i < CYRANO_PORTS; i++) {
        state->timeouts[i] = DEFAULT_TIMEOUT;
    }
    for (uint32_t i = 0; i < vm_record_count(machine->image, RECORD_PORT); i++) {
        VM_STATES(machine, RECORD_PORT, port_state)[i] = (port_state){.holder = NOBODY};
    }
}

/* ---- Holding and waiting ---- */

bool cyrano_is_port_busy(const vm *machine, int32_t number) {
    const port_state *const state = cyrano_port(machine, number).state;
    return is_port_among(number, controller_of(machine)->hosts) ||
           (state != NULL && state->holder != NOBODY && state->holder != running_chart(machine));
}

void cyrano_port_changed(vm *machine, int32_t number) {
    port_state *const state = cyrano_port(machine, number).state;
    const agenda_entry *const charts = &controller_of(machine)->charts;
    if (state == NULL || !state->awaited) {
        return;
    }
    state->awaited = false;
    for (const agenda_entry *entry = agenda_next(machine, charts); entry != charts;) {
        const chart_state *const chart = (const chart_state *)entry;
        entry = agenda_next(machine, entry);
        if (chart->transfer_port == number) {
            cyrano_rouse(machine, (uint32_t)(chart - chart_at(machine, 0)));
        }
    }
}

static void let_go(vm *machine, uint32_t chart, uint8_t number) {
    port_state *const state = cyrano_port(machine, number).state;
    if (state != NULL && state->holder == chart) {
        state->holder = NOBODY;
        cyrano_port_changed(machine, number);
    }
}

void cyrano_end_transfer(vm *machine, uint32_t number) {
    chart_state *const chart = chart_at(machine, number);
    const uint8_t used = chart->transfer_port;
    chart->transfer_port = NO_PORT;
    if (used != chart->open_port) {
        let_go(machine, number, used);
    }
}

void cyrano_let_go_of_ports(vm *machine, uint32_t number) {
    chart_state *const chart = chart_at(machine, number);
    const port_state *const line = cyrano_port(machine, chart->transfer_port).state;
    if (line != NULL && chart->transfer_stage == STAGE_SEND) {
        cyrano_set_rts(machine, chart->transfer_port, line->has_character);
    }
    cyrano_end_transfer(machine, number);
    let_go(machine, number, chart->open_port);
    chart->open_port = NO_PORT;
    chart->last_character = false;
}

CYRANO_SERVICE(request_port) {
    chart_state *const chart = chart_at(machine, running_chart(machine));
    const int32_t number = INTEGER(0);
    port_state *const state = cyrano_port(machine, number).state;
    INTEGER(1) = vm_truth(false);
    if (state == NULL) {
        cyrano_fail(machine, ERROR_BAD_PORT);
    } else if (chart->open_port != NO_PORT && chart->open_port != number) {
        cyrano_fail(machine, ERROR_PORT_IN_USE);
    } else if (chart->open_port == NO_PORT && !cyrano_is_port_busy(machine, number)) {
        state->holder = (uint16_t)running_chart(machine);
        chart->open_port = (uint8_t)number;
        INTEGER(1) = vm_truth(true);
    }
    return VM_NEXT;
}

CYRANO_SERVICE(release_port) {
    (void)arguments;
    cyrano_let_go_of_ports(machine, running_chart(machine));
    return VM_NEXT;
}

/* ---- Handshake lines ---- */

void cyrano_set_rts(vm *machine, uint32_t number, bool on) {
    controller *const state = controller_of(machine);
    state->requesting = (uint8_t)(with_bits(state->requesting, 1U << number, on) & PORTS_SERIAL);
}

bool cyrano_is_clear_to_send(const vm *machine, uint32_t number) {
    const controller *const state = controller_of(machine);
    return !has_bit(state->handshaking & state->outside.not_clear, number);
}

static void resume_sending(vm *machine, uint32_t number) {
    port_state *const state = cyrano_port(machine, (int32_t)number).state;
    if (state == NULL || !cyrano_is_clear_to_send(machine, number)) {
        return;
    }
    if (state->has_character) {
        state->has_character = false;
        vm_transmit(machine, number, (vm_text){&state->character, 1});
        cyrano_set_rts(machine, number, !state->ends_message);
    }
    cyrano_port_changed(machine, (int32_t)number);
}

void cyrano_set_cts(vm *machine, uint32_t number, bool on) {
    surroundings *const outside = &controller_of(machine)->outside;
    outside->not_clear = (uint8_t)with_bits(outside->not_clear, 1U << number, !on);
    if (vm_is_powered(machine)) {
        resume_sending(machine, number);
    }
}

CYRANO_SERVICE(mark_last) {
    (void)arguments;
    chart_at(machine, running_chart(machine))->last_character = true;
    return VM_NEXT;
}

/* ---- Settings ---- */

/* Matches one of the choices, which are separated by `|`, and gives its position; or -1. Spaces in
 * the text and letter case do not matter. */
static int32_t take_choice(vm_text *text, const char *choices) {
    for (int32_t position = 0; *choices != '\0'; position++) {
        uint32_t at = 0;
        bool matches = true;
        for (; *choices != '|' && *choices != '\0'; choices++, at++) {
            at = text_skip_spaces(*text, at);
            matches = matches && at < text->length && vm_fold(text->bytes[at]) == (uint8_t)*choices;
        }
        if (matches) {
            *text = (vm_text){text->bytes + at, text->length - at};
            return position;
        }
        choices += *choices == '|' ? 1 : 0;
    }
    return -1;
}

/* The line's own speed and framing belong to whatever the port is bound to. */
static status_code configure(vm *machine, vm_text text) {
    static const uint16_t hundreds_of_baud[] = {3, 6, 12, 24, 48, 96, 192, 384, 576, 768, 1152};
    const int32_t number = take_choice(&text, "COM0:|COM1:|COM2:|COM3:");
    const int32_t speed =
        take_choice(&text, "300,|600,|1200,|2400,|4800,|9600,|19200,|38400,|57600,|76800,|115200,");
    if (number < 0 || speed < 0 || take_choice(&text, "N,|E,|O,") < 0 ||
        take_choice(&text, "5,|6,|7,|8,") < 0 || take_choice(&text, "1|2") < 0) {
        return STATUS_BAD_SETTING;
    }
    const bool handshakes = take_choice(&text, ",CTS") == 0;
    if (text_skip_spaces(text, 0) < text.length) {
        return STATUS_BAD_SETTING;
    }
    if (cyrano_is_port_busy(machine, number)) {
        return STATUS_PORT_BUSY;
    }
    controller *const state = controller_of(machine);
    state->handshaking = (uint8_t)with_bits(state->handshaking, 1U << number, handshakes);
    state->timeouts[number] = DEFAULT_TIMEOUT + BITS_IN_MESSAGE * 10U / hundreds_of_baud[speed];
    resume_sending(machine, (uint32_t)number);
    return STATUS_OK;
}

CYRANO_SERVICE(configure_port) {
    INTEGER(1) = configure(machine, TEXT(0));
    return VM_NEXT;
}

CYRANO_SERVICE(set_timeout) {
    if (!is_port_among(INTEGER(1), PORTS_ALL)) {
        return cyrano_fail(machine, ERROR_BAD_PORT);
    }
    controller_of(machine)->timeouts[INTEGER(1)] =
        (uint32_t)vm_earlier(cyrano_milliseconds(REAL(0)), UINT32_MAX);
    return VM_NEXT;
}

CYRANO_SERVICE(set_retries) {
    controller_of(machine)->retries = (uint8_t)clamp_integer(INTEGER(0), 0, UINT8_MAX);
    return VM_NEXT;
}

/* ---- The receive buffer ---- */

void cyrano_deliver(vm *machine, uint32_t number, const uint8_t *bytes, size_t count) {
    controller *const state = controller_of(machine);
    const port self = cyrano_port(machine, (int32_t)number);
    const bool to_host = has_bit(state->hosts, number);
    if (to_host) {
        state->heard |= (uint8_t)(1U << number);
    } else if (self.setup == NULL ||
               (self.setup->unsent != VM_NONE &&
                byte_queue_contents(machine, self.setup->received).length > 0)) {
        return; /* a port that takes whole messages holds only one */
    } else {
        const uint32_t length = count < UINT16_MAX ? (uint32_t)count : UINT16_MAX;
        byte_queue_add(machine, self.setup->received, (vm_text){(const char *)bytes, length});
        self.state->arrived_at = vm_now(machine);
        cyrano_port_changed(machine, (int32_t)number);
    }
    if (has_bit(PORTS_ARCNET, number)) {
        state->last_source = *destination_of(machine, number) = state->outside.source;
    }
}

static int32_t count_received(const vm *machine, int32_t number) {
    const port_record *const setup = cyrano_port(machine, number).setup;
    return setup != NULL ? (int32_t)byte_queue_contents(machine, setup->received).length
                         : STATUS_BAD_PORT;
}

/* Returns whether there is such a port. */
static bool empty(vm *machine, int32_t number) {
    const port_record *const setup = cyrano_port(machine, number).setup;
    if (setup != NULL) {
        byte_queue_drop(machine, setup->received, UINT32_MAX);
    }
    return setup != NULL;
}

static int32_t open_port(const vm *machine) {
    return chart_at(machine, running_chart(machine))->open_port;
}

CYRANO_SERVICE(count_waiting) {
    INTEGER(1) = count_received(machine, INTEGER(0));
    return VM_NEXT;
}

static vm_result count_or_fail(vm *machine, int32_t number, int32_t *result) {
    const int32_t count = count_received(machine, number);
    if (count < 0) {
        return cyrano_fail(machine, ERROR_BAD_PORT);
    }
    *result = count;
    return VM_NEXT;
}

CYRANO_SERVICE(any_waiting) {
    return count_or_fail(machine, INTEGER(0), &INTEGER(1));
}

CYRANO_SERVICE(count_open) {
    return count_or_fail(machine, open_port(machine), &INTEGER(0));
}

CYRANO_SERVICE(empty_port) {
    const int32_t number = INTEGER(0);
    INTEGER(1) =
        empty(machine, number) ? vm_truth(!cyrano_is_port_busy(machine, number)) : STATUS_BAD_PORT;
    return VM_NEXT;
}

CYRANO_SERVICE(empty_open) {
    (void)arguments;
    return empty(machine, open_port(machine)) ? VM_NEXT : cyrano_fail(machine, ERROR_BAD_PORT);
}
