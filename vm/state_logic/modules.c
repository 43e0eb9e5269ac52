/* Option modules, which lie beyond the bridge. Each slot is a port that carries lines of decimal
 * numbers: requests go out, and what comes back is stored in Integers. */
#include "vm/common/digits.h"
#include "vm/state_logic/cpu.h"

enum { HEADER_WORDS = 6, COUNTER_WORDS = 3 };

static uint32_t find_port(const vm *machine, int32_t rack, int32_t slot) {
    const slg_module *const modules = VM_RECORDS(machine->image, SLG_MODULE, slg_module);
    for (uint32_t module = 0; module < count_of(machine, SLG_MODULE); module++) {
        if (modules[module].rack == (uint32_t)rack && modules[module].slot == (uint32_t)slot) {
            return count_of(machine, SLG_PORT) + module;
        }
    }
    return VM_NONE;
}

static void send_number(vm *machine, uint32_t port, int32_t number) {
    char text[DIGITS_MOST + 1] = " ";
    vm_transmit(machine, port, (vm_text){text, 1 + digits_decimal(number, text + 1)});
}

static void send_block(vm *machine, uint32_t port, uint32_t first, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        send_number(machine, port, slg_read(machine, first + i).integer);
    }
    vm_transmit(machine, port, vm_text_of("\r\n"));
    cpu_of(machine)->stirred = true;
}

/* The block's first word counts those after its header. They may run past what is declared. */
SLG_SERVICE(request) {
    const uint32_t port = find_port(machine, INTEGER(0), INTEGER(1));
    const uint32_t block = arguments[3];
    const uint32_t declared = run_length(machine, block);
    if (port == VM_NONE) {
        return slg_fail(machine, "Comm_Request", "there is no such rack and slot");
    }
    if (declared > 1 && slg_read(machine, block + 1).integer != 0) {
        return slg_fail(machine, "Comm_Request", "only NOWAIT requests are supported");
    }
    const uint32_t words = HEADER_WORDS + slg_read_word(machine, block, 0);
    vm_transmit(machine, port, vm_text_of("REQUEST"));
    send_number(machine, port, INTEGER(2));
    send_block(machine, port, block, words < declared ? words : declared);
    return VM_NEXT;
}

/* Whether the rack is remote matters only to the hardware. */
SLG_SERVICE(send_to_counter) {
    const uint32_t port = find_port(machine, INTEGER(0), INTEGER(1));
    if (port == VM_NONE) {
        return slg_fail(machine, "Send_HSC_Data", "there is no such rack and slot");
    }
    if (run_length(machine, arguments[3]) < COUNTER_WORDS) {
        return slg_fail(machine, "Send_HSC_Data", "it needs three consecutive Integers");
    }
    vm_transmit(machine, port, vm_text_of("HSC"));
    send_block(machine, port, arguments[3], COUNTER_WORDS);
    return VM_NEXT;
}

static void take_number(vm *machine, module_state *line) {
    const int32_t number = line->negative ? -line->number : line->number;
    if (line->location == 0) {
        line->location = number;
        line->spoilt = number < 1;
        return;
    }
    const uint32_t variable = variable_of_kind(machine, SLG_INTEGER, (uint32_t)line->location - 1);
    line->spoilt = variable == VM_NONE || number < INT16_MIN || number > UINT16_MAX;
    if (!line->spoilt) {
        slg_write_word(machine, variable, 0, (uint16_t)number);
        line->location++;
    }
}

/* A line is the number of an Integer, from 1, and the values for it and those after it. */
void slg_hear_module(vm *machine, uint32_t module, uint8_t byte) {
    module_state *const line = &VM_STATES(machine, SLG_MODULE, module_state)[module];
    const bool ends = byte == '\r' || byte == '\n';
    if (byte >= '0' && byte <= '9') {
        line->number = line->number > UINT16_MAX ? line->number : line->number * 10 + byte - '0';
        line->has_digits = true;
    } else if (byte == '-' && !line->has_digits && !line->negative) {
        line->negative = true;
    } else if (byte != ' ' && !ends) {
        line->spoilt = true;
    } else {
        if (line->has_digits && !line->spoilt) {
            take_number(machine, line);
        }
        *line =
            (module_state){.location = ends ? 0 : line->location, .spoilt = !ends && line->spoilt};
    }
}
