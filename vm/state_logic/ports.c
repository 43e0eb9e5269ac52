/* Serial ports: Write, Read and Set_Commport. Bytes take no time on the line. */
#include "vm/common/digits.h"
#include "vm/state_logic/cpu.h"

#include <string.h>

enum { BACKSPACE = 8, XON = 0x11, XOFF = 0x13 };

static port_state *port_at(const vm *machine, uint32_t port) {
    return &VM_STATES(machine, SLG_PORT, port_state)[port];
}

void slg_start_ports(vm *machine, bool fresh) {
    for (uint32_t number = 0; number < count_of(machine, SLG_PORT); number++) {
        port_state *const port = port_at(machine, number);
        uint8_t settings[SLG_PORT_SETTING_COUNT] = {[SLG_END_OF_MESSAGE] = '\r'};
        if (!fresh && VM_RECORDS(machine->image, SLG_PORT, slg_port)[number].keeps_settings != 0) {
            memcpy(settings, port->settings, sizeof settings);
        }
        memset(port, 0, sizeof *port);
        memcpy(port->settings, settings, sizeof settings);
    }
    memset(VM_STATES(machine, SLG_MODULE, module_state), 0,
           count_of(machine, SLG_MODULE) * sizeof(module_state));
}

/* ---- Sending ---- */

static void transmit(vm *machine, uint32_t number, vm_text text) {
    port_state *const port = port_at(machine, number);
    if (port->paused) {
        const uint32_t room = SLG_HELD_OUTPUT - port->held_count;
        const uint32_t length = text.length < room ? text.length : room;
        memcpy(port->held + port->held_count, text.bytes, length);
        port->held_count = (uint16_t)(port->held_count + length);
    } else if (text.length > 0) {
        vm_transmit(machine, number, text);
    }
}

void slg_send(vm *machine, uint32_t port, vm_text text) {
    cpu_of(machine)->stirred = true;
    uint32_t start = 0;
    for (uint32_t at = 0; port_at(machine, port)->settings[SLG_LINE_FEED] != 0 && at < text.length;
         at++) {
        if (text.bytes[at] == '\r') {
            transmit(machine, port, (vm_text){text.bytes + start, at + 1 - start});
            transmit(machine, port, (vm_text){"\n", 1});
            start = at + 1;
        }
    }
    transmit(machine, port, (vm_text){text.bytes + start, text.length - start});
}

static void go_on_sending(vm *machine, uint32_t number) {
    port_state *const port = port_at(machine, number);
    port->paused = false;
    transmit(machine, number, (vm_text){port->held, port->held_count});
    port->held_count = 0;
}

SLG_SERVICE(write_text) {
    slg_send(machine, arguments[0], TEXT(1));
    return VM_NEXT;
}

SLG_SERVICE(write_variable) {
    const uint32_t variable = arguments[1];
    const slg_kind kind = variable_at(machine, variable)->kind;
    phrase text = PHRASE(SLG_STRING_WIDTH);
    if (kind == SLG_STRING) {
        phrase_add(&text, slg_read_text(machine, variable));
    } else if (kind == SLG_CHARACTER) {
        const char character = (char)(slg_read(machine, variable).bits & 0xFF);
        phrase_repeat(&text, character, character != '\0' ? 1 : 0);
    } else {
        slg_format(machine, variable, &text);
    }
    slg_send(machine, arguments[0], phrase_text(&text));
    return VM_NEXT;
}

/* An integer, with zeros before it up to a width. */
SLG_SERVICE(write_digits) {
    char digits[DIGITS_MOST];
    const uint32_t length = digits_decimal(INTEGER(1), digits);
    for (uint32_t width = length; width < arguments[2] && width < DIGITS_MOST; width++) {
        slg_send(machine, arguments[0], (vm_text){"0", 1});
    }
    slg_send(machine, arguments[0], (vm_text){digits, length});
    return VM_NEXT;
}

/* ---- Receiving ---- */

static void store(port_state *port, char byte) {
    const char end = (char)port->settings[SLG_END_OF_MESSAGE];
    const uint32_t count = port->received_count;
    if (byte == BACKSPACE && byte != end && port->settings[SLG_BACKSPACE] != 0) {
        if (count > 0 && port->received[count - 1] != end) {
            port->received_count--;
        }
    } else if (count < SLG_PORT_BUFFER - (byte == end ? 0U : 1U)) {
        /* The last place is for an end, or a long message could never be got rid of. */
        port->received[port->received_count++] = byte;
    }
}

static void receive(vm *machine, uint32_t number, char byte) {
    port_state *const port = port_at(machine, number);
    if (port->settings[SLG_XON_XOFF] != 0 && (byte == XON || byte == XOFF)) {
        port->paused = true;
        if (byte == XON) {
            go_on_sending(machine, number);
        }
        return;
    }
    /* On the console, a line from a terminal or a pipe ends in LF, with or without a CR. */
    const bool after_return = port->after_return;
    port->after_return = byte == '\r';
    if (byte == '\n' && number == 0 && port->settings[SLG_END_OF_MESSAGE] == '\r') {
        if (after_return) {
            return;
        }
        byte = '\r';
    }
    if (port->listening || port->settings[SLG_RECEIVER_ON] != 0) {
        store(port, byte);
        if (port->settings[SLG_ECHO] != 0) {
            slg_send(machine, number, (vm_text){&byte, 1});
        }
    }
}

void slg_deliver(vm *machine, uint32_t port, const uint8_t *bytes, size_t count) {
    const uint32_t serial_ports = count_of(machine, SLG_PORT);
    for (size_t i = 0; i < count; i++) {
        if (port < serial_ports) {
            receive(machine, port, (char)bytes[i]);
        } else {
            slg_hear_module(machine, port - serial_ports, bytes[i]);
        }
    }
    slg_wake(machine);
}

void slg_end_reads(vm *machine) {
    for (uint32_t number = 0; number < count_of(machine, SLG_PORT); number++) {
        port_state *const port = port_at(machine, number);
        port->listening = port->reading && !cpu_of(machine)->halted;
        port->reading = false;
        if (!port->listening && port->settings[SLG_RECEIVER_ON] == 0) {
            port->received_count = 0;
        }
    }
}

/* Returns whether the message is of the variable's type. */
static bool accept(vm *machine, uint32_t variable, vm_text message) {
    const slg_kind kind = variable_at(machine, variable)->kind;
    vm_cell value = {0};
    if (kind == SLG_STRING) {
        slg_write_text(machine, variable, message);
        return true;
    }
    if (kind == SLG_CHARACTER) {
        value.bits = (uint8_t)message.bytes[0];
    } else if (slg_is_real(machine, variable) ? !slg_parse_float(message, &value.real)
                                              : !slg_parse_integer(message, &value.integer) ||
                                                    value.integer != (int16_t)value.bits) {
        return false;
    }
    slg_write(machine, variable, value);
    return true;
}

SLG_SERVICE(read) {
    port_state *const port = port_at(machine, arguments[0]);
    const bool single = variable_at(machine, arguments[1])->kind == SLG_CHARACTER;
    bool accepted = false;
    port->reading = true;
    while (!accepted && port->received_count > 0) {
        const char *const end = single ? port->received
                                       : memchr(port->received, port->settings[SLG_END_OF_MESSAGE],
                                                port->received_count);
        if (end == NULL) {
            break;
        }
        const uint32_t length = (uint32_t)(end - port->received);
        accepted = accept(machine, arguments[1], (vm_text){port->received, length});
        port->received_count = (uint16_t)(port->received_count - length - 1);
        memmove(port->received, end + 1, port->received_count);
        cpu_of(machine)->stirred = true;
    }
    INTEGER(2) = accepted;
    return VM_NEXT;
}

SLG_SERVICE(set_port) {
    port_state *const port = port_at(machine, arguments[1]);
    uint8_t *const setting = &port->settings[arguments[0] % SLG_PORT_SETTING_COUNT];
    cpu_of(machine)->stirred |= *setting != (uint8_t)arguments[2];
    *setting = (uint8_t)arguments[2];
    if (port->settings[SLG_XON_XOFF] == 0) {
        go_on_sending(machine, arguments[1]);
    }
    return VM_NEXT;
}
