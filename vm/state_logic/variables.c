/* Reads and writes a variable or point of any kind, for the services that are given one. */
#include "vm/arithmetic.h"
#include "vm/state_logic/cpu.h"

static bool is_point(const vm *machine, uint32_t variable) {
    return variable < machine->image->counts[SECTION_POINTS];
}

bool slg_is_real(const vm *machine, uint32_t variable) {
    return is_point(machine, variable) ? machine->image->points[variable].type == DETENT_FLOAT
                                       : variable_at(machine, variable)->kind == SLG_FLOAT;
}

vm_cell slg_read(const vm *machine, uint32_t variable) {
    if (variable < digital_count(machine)) {
        const slg_word *const words = VM_RECORDS(machine->image, SLG_WORD, slg_word);
        const uint32_t seen = machine->registers[words[variable / SLG_WORD_BITS].seen].bits;
        return (vm_cell){.bits = seen >> variable % SLG_WORD_BITS & 1};
    }
    const uint32_t cell = variable_at(machine, variable)->cell;
    return cell != VM_NONE ? machine->registers[cell] : (vm_cell){0};
}

void slg_write(vm *machine, uint32_t variable, vm_cell value) {
    if (is_point(machine, variable)) {
        slg_assign_point(machine, variable, value);
    } else if (variable_at(machine, variable)->cell != VM_NONE) {
        machine->registers[variable_at(machine, variable)->cell] = value;
    }
}

float slg_read_number(const vm *machine, uint32_t variable) {
    const vm_cell cell = slg_read(machine, variable);
    return slg_is_real(machine, variable) ? cell.real : (float)cell.integer;
}

vm_result slg_write_number(vm *machine, uint32_t variable, float value) {
    if (slg_is_real(machine, variable)) {
        slg_write(machine, variable, (vm_cell){.real = value});
        return VM_NEXT;
    }
    const bool fits = value > INT16_MIN - 0.5F && value < INT16_MAX + 0.5F;
    const int32_t whole = fits ? vm_round(value) : value < 0 ? INT16_MIN : INT16_MAX;
    slg_write(machine, variable, (vm_cell){.integer = whole});
    return fits ? VM_NEXT : slg_fail(machine, NULL, "Integer Overflow");
}

vm_text slg_read_text(const vm *machine, uint32_t variable) {
    const uint32_t store = variable_at(machine, variable)->text;
    return store != VM_NONE ? vm_read_text(machine, store, 0) : (vm_text){"", 0};
}

void slg_write_text(vm *machine, uint32_t variable, vm_text text) {
    const uint32_t store = variable_at(machine, variable)->text;
    if (store != VM_NONE && !text_equals(vm_read_text(machine, store, 0), text)) {
        vm_write_text(machine, store, 0, 0, text);
        cpu_of(machine)->stirred = true;
    }
}

/* ---- As words. The low half of a float, and the first of two characters, come first. ---- */

uint32_t slg_words_in(slg_kind kind) {
    return kind == SLG_STRING                             ? SLG_STRING_WIDTH / 2 + 1
           : kind == SLG_CHARACTER || kind == SLG_INTEGER ? 1
                                                          : 2;
}

uint16_t slg_read_word(const vm *machine, uint32_t variable, uint32_t word) {
    if (variable_at(machine, variable)->kind == SLG_STRING) {
        const vm_text text = slg_read_text(machine, variable);
        const uint32_t at = 2 * word;
        const uint32_t low = at < text.length ? (uint8_t)text.bytes[at] : 0;
        return (uint16_t)(low | (at + 1 < text.length ? (uint8_t)text.bytes[at + 1] * 256U : 0));
    }
    const uint32_t bits = slg_read(machine, variable).bits;
    return (uint16_t)(word == 0 ? bits : slg_is_real(machine, variable) ? bits >> 16 : 0);
}

/* A zero ends the string, and what is written past its end is lost. */
static void write_character(vm *machine, uint32_t variable, uint32_t at, char character) {
    phrase text = PHRASE(SLG_STRING_WIDTH);
    phrase_add(&text, slg_read_text(machine, variable));
    if (at <= text.length && at < SLG_STRING_WIDTH) {
        text.bytes[at] = character;
        text.length = character == '\0' ? at : at == text.length ? at + 1 : text.length;
        slg_write_text(machine, variable, phrase_text(&text));
    }
}

void slg_write_word(vm *machine, uint32_t variable, uint32_t word, uint16_t value) {
    const slg_kind kind = variable_at(machine, variable)->kind;
    if (kind == SLG_STRING) {
        write_character(machine, variable, 2 * word, (char)(value & 0xFF));
        write_character(machine, variable, 2 * word + 1, (char)(value >> 8));
    } else if (slg_is_real(machine, variable)) {
        /* A forced point's register does not hold the half that was written before this one. */
        const vm_cell old =
            is_point(machine, variable)
                ? VM_STATES(machine, SLG_VARIABLE, variable_state)[variable].assigned
                : slg_read(machine, variable);
        const uint32_t bits =
            word == 0 ? (old.bits & 0xFFFF0000U) | value : (old.bits & 0xFFFFU) | value * 0x10000U;
        slg_write(machine, variable, (vm_cell){.bits = bits});
    } else if (word == 0) {
        slg_write(machine, variable,
                  (vm_cell){.integer = kind == SLG_CHARACTER ? value & 0xFF : (int16_t)value});
    }
}
