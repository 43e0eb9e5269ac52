/* The parameters as BASIC sees them: the instrument's tables 0 to 31, then its own up to 56. An
 * address by channel reaches the table that the slave there fills, if there is one. */
#include "vm/arithmetic.h"
#include "vm/multipro/basic/services.h"

enum { DUMP_ROWS = 3, DUMP_COLUMNS = 8 };

bool basic_has_parameters(const vm *machine, uint32_t tables, int32_t first, int32_t count) {
    return first >= 0 &&
           (uint32_t)(first + count) <= MULTIPRO_PARAMETERS + vm_store_count(machine, tables);
}

int16_t basic_get(const vm *machine, uint32_t tables, int32_t address) {
    if (address < MULTIPRO_PARAMETERS) {
        return multipro_get(machine, (uint32_t)address);
    }
    return ((const int16_t *)vm_table(machine, tables))[address - MULTIPRO_PARAMETERS];
}

void basic_put(vm *machine, uint32_t tables, int32_t address, int32_t value) {
    if (address < MULTIPRO_PARAMETERS) {
        multipro_put(machine, (uint32_t)address, value);
    } else {
        ((int16_t *)vm_table(machine, tables))[address - MULTIPRO_PARAMETERS] = (int16_t)value;
    }
}

/* The address, if `count` parameters begin there; otherwise -1. */
static int32_t address_of(const vm *machine, uint32_t tables, float number, int32_t count) {
    const int32_t address = basic_whole(number, UINT16_MAX);
    return basic_has_parameters(machine, tables, address, count) ? address : -1;
}

BASIC_SERVICE(parm) {
    const int32_t address = address_of(machine, arguments[2], REAL(1), 1);
    return address < 0 ? basic_bad_argument(machine)
                       : give_number(machine, arguments, basic_get(machine, arguments[2], address));
}

BASIC_SERVICE(setpar) {
    const int32_t address = address_of(machine, arguments[2], REAL(0), 1);
    const int32_t word = basic_word(REAL(1));
    if (address < 0 || word < 0) {
        return basic_bad_argument(machine);
    }
    basic_put(machine, arguments[2], address, word);
    multipro_touched(machine);
    return VM_NEXT;
}

/* A float is its IEEE 754 bits, with the high word first. */
BASIC_SERVICE(fpar) {
    const int32_t address = address_of(machine, arguments[2], REAL(1), 2);
    if (address < 0) {
        return basic_bad_argument(machine);
    }
    const uint32_t high = (uint16_t)basic_get(machine, arguments[2], address);
    const uint32_t low = (uint16_t)basic_get(machine, arguments[2], address + 1);
    const vm_cell value = {.bits = high << 16 | low};
    if (!vm_is_finite(value.real)) {
        return basic_fail(machine, ERROR_CONVERSION, "the parameters hold no number");
    }
    REAL(0) = value.real;
    return VM_NEXT;
}

BASIC_SERVICE(fset) {
    const int32_t address = address_of(machine, arguments[2], REAL(0), 2);
    const vm_cell value = {.real = REAL(1)};
    if (address < 0) {
        return basic_bad_argument(machine);
    }
    basic_put(machine, arguments[2], address, (int32_t)(value.bits >> 16));
    basic_put(machine, arguments[2], address + 1, (uint16_t)value.bits);
    multipro_touched(machine);
    return VM_NEXT;
}

BASIC_SERVICE(rdump) {
    int32_t address = address_of(machine, arguments[1], REAL(0), DUMP_ROWS * DUMP_COLUMNS);
    if (address < 0) {
        return basic_bad_argument(machine);
    }
    for (uint32_t row = 0; row < DUMP_ROWS; row++) {
        phrase text = BASIC_PHRASE;
        phrase_add_digits(&text, (uint32_t)address, 16, 4);
        phrase_add_words(&text, ":");
        for (uint32_t column = 0; column < DUMP_COLUMNS; column++) {
            phrase_add_words(&text, " ");
            phrase_add_digits(&text, (uint16_t)basic_get(machine, arguments[1], address++), 16, 4);
        }
        phrase_add_words(&text, "\r\n");
        basic_print(machine, phrase_text(&text));
    }
    return VM_NEXT;
}
