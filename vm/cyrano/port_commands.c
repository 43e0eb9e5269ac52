/* Describes the transfer that each sending and receiving command makes. */
#include "vm/cyrano/ports.h"

enum { PORTS_TABLE = PORTS_ALL & ~(1U << CYRANO_KEYPAD_PORT) };

static transfer on_port(int32_t number, uint32_t ports) {
    return (transfer){.port = number, .ports = ports, .frame = FRAME_NONE};
}

static transfer on_open_port(void) {
    return (transfer){.on_open_port = true, .patient = true, .frame = FRAME_NONE};
}

static transfer framed(int32_t number, uint32_t frame, bool replies) {
    const uint32_t binary = replies ? PORTS_SERIAL | 1U << CYRANO_LOCAL_PORT : PORTS_ALL;
    transfer job = on_port(number, frame == FRAME_OPTOMUX ? PORTS_SERIAL
                                   : frame == FRAME_CRC   ? binary
                                                          : PORTS_ALL);
    job.frame = frame;
    return job;
}

/* A command with no status of its own queues an error when it fails. */
static vm_result carry_out(vm *machine, const transfer *job, int32_t *status) {
    int32_t outcome = STATUS_OK;
    const vm_result result = cyrano_transfer(machine, job, status != NULL ? status : &outcome);
    return outcome != STATUS_OK ? cyrano_fail(machine, ERROR_SEND_TIMEOUT) : result;
}

static vm_result send_as(vm *machine, transfer job, sending sends, vm_text message,
                         int32_t *status) {
    job.sends = sends;
    job.message = message;
    return carry_out(machine, &job, status);
}

static vm_result receive_as(vm *machine, transfer job, receiving receives, uint32_t store,
                            int32_t *status) {
    job.receives = receives;
    job.store = store;
    return carry_out(machine, &job, status);
}

/* ---- Tables: 32 elements, high byte first ---- */

static vm_result send_table(vm *machine, transfer job, const uint16_t *arguments, int32_t *status) {
    const uint32_t first = (uint32_t)INTEGER(0);
    const uint32_t count = vm_store_count(machine, arguments[1]);
    const vm_cell *const cells = vm_table(machine, arguments[1]);
    char bytes[TABLE_BYTES] = {0};
    if (first >= count) {
        return cyrano_fail(machine, ERROR_BAD_INDEX);
    }
    for (uint32_t i = 0; i < TABLE_BYTES && i / 4 < count - first; i++) {
        bytes[i] = (char)(cells[first + i / 4].bits >> (24 - i % 4 * 8));
    }
    job.keeps_rts = job.on_open_port;
    return send_as(machine, job, SEND_TEXT, (vm_text){bytes, TABLE_BYTES}, status);
}

static vm_result receive_table(vm *machine, transfer job, const uint16_t *arguments,
                               int32_t *status) {
    job.index = (uint32_t)INTEGER(0);
    return job.index < vm_store_count(machine, arguments[1])
               ? receive_as(machine, job, RECEIVE_TABLE, arguments[1], status)
               : cyrano_fail(machine, ERROR_BAD_INDEX);
}

/* ---- Closed ports ---- */

CYRANO_SERVICE(send) {
    return send_as(machine, framed(INTEGER(2), arguments[0], false), SEND_TEXT, TEXT(1),
                   &INTEGER(3));
}

CYRANO_SERVICE(send_character) {
    const char character = (char)INTEGER(0);
    return send_as(machine, on_port(INTEGER(1), PORTS_ALL), SEND_CHARACTER,
                   (vm_text){&character, 1}, &INTEGER(2));
}

CYRANO_SERVICE(send_line_end) {
    return send_as(machine, on_port(INTEGER(0), PORTS_ALL), SEND_LINE_END, vm_text_of(""),
                   &INTEGER(1));
}

CYRANO_SERVICE(send_table) {
    return send_table(machine, on_port(INTEGER(2), PORTS_TABLE), arguments, &INTEGER(3));
}

CYRANO_SERVICE(receive) {
    return receive_as(machine, framed(INTEGER(2), arguments[0], true), RECEIVE_TEXT, arguments[1],
                      &INTEGER(3));
}

CYRANO_SERVICE(receive_character) {
    return receive_as(machine, on_port(INTEGER(0), PORTS_ALL), RECEIVE_CHARACTER, 0, &INTEGER(1));
}

CYRANO_SERVICE(receive_table) {
    return receive_table(machine, on_port(INTEGER(2), PORTS_TABLE), arguments, &INTEGER(3));
}

CYRANO_SERVICE(exchange) {
    transfer job = framed(INTEGER(2), arguments[0], true);
    job.ports = job.frame == FRAME_CRC ? job.ports : PORTS_SERIAL;
    job.receives = RECEIVE_TEXT;
    job.store = arguments[3];
    return send_as(machine, job, SEND_TEXT, TEXT(1), &INTEGER(4));
}

/* ---- The open port ---- */

static vm_result print(vm *machine, vm_text text) {
    return send_as(machine, on_open_port(), SEND_TEXT, text, NULL);
}

CYRANO_SERVICE(print) {
    return print(machine, TEXT(0));
}

CYRANO_SERVICE(print_character) {
    const char character = (char)INTEGER(0);
    return send_as(machine, on_open_port(), SEND_CHARACTER, (vm_text){&character, 1}, NULL);
}

CYRANO_SERVICE(print_line_end) {
    (void)arguments;
    return send_as(machine, on_open_port(), SEND_LINE_END, vm_text_of(""), NULL);
}

CYRANO_SERVICE(print_message) {
    transfer job = on_open_port();
    job.patient = false;
    return send_as(machine, job, SEND_LINE_END, vm_text_of(""), &INTEGER(0));
}

CYRANO_SERVICE(print_table) {
    return send_table(machine, on_open_port(), arguments, NULL);
}

CYRANO_SERVICE(print_stamp) {
    phrase text = CYRANO_PHRASE;
    cyrano_format_stamp(machine, arguments[0], &text);
    return print(machine, phrase_text(&text));
}

CYRANO_SERVICE(print_number) {
    phrase text = CYRANO_PHRASE;
    cyrano_format_field(NUMBER(0), 0, &text);
    phrase_add_words(&text, " ");
    return print(machine, phrase_text(&text));
}

CYRANO_SERVICE(print_field) {
    phrase text = CYRANO_PHRASE;
    cyrano_format_field(NUMBER(0), INTEGER(2), &text);
    return print(machine, phrase_text(&text));
}

CYRANO_SERVICE(print_fixed) {
    phrase text = CYRANO_PHRASE;
    cyrano_format_fixed(NUMBER(0), INTEGER(2), INTEGER(3), &text);
    return print(machine, phrase_text(&text));
}

CYRANO_SERVICE(input) {
    return receive_as(machine, on_open_port(), RECEIVE_TEXT, arguments[0], NULL);
}

CYRANO_SERVICE(input_character) {
    return receive_as(machine, on_open_port(), RECEIVE_CHARACTER, 0, &INTEGER(0));
}

CYRANO_SERVICE(input_table) {
    return receive_table(machine, on_open_port(), arguments, NULL);
}
