/* The table functions. Tables are defined as the program runs, in one block of memory. */
#include "vm/state_logic/cpu.h"

#include <string.h>

static const struct table_type {
    char letter;
    uint16_t bits; /* of an element; a string has a byte of length */
    const char *swap;
    const char *init;
    const char *mismatch;
} types[SLG_TABLE_TYPE_COUNT] = {
    [SLG_NO_TABLE] = {0, 0, "Swap_table_value", "Init_table", "called with mismatched table"},
    [SLG_INTEGER_TABLE] = {'I', 16, "Swap_table_value_int", "Init_table_integer",
                           "called with non_integer table"},
    [SLG_FLOAT_TABLE] = {'F', 32, "Swap_table_value_flt", "Init_table_float",
                         "called with non_float table"},
    [SLG_DIGITAL_TABLE] = {'D', 1, "Swap_table_value_dig", "Init_table_digital",
                           "called with non_digital table"},
    [SLG_STRING_TABLE] = {'S', 8 * (SLG_STRING_WIDTH + 1), "Swap_table_value_str", "Init_table",
                          "called with non_string table"},
};

static tables_state *tables_of(const vm *machine) {
    return VM_STATES(machine, SLG_TABLES, tables_state);
}

static uint32_t element_count(const table_head *table) {
    return (uint32_t)table->rows * table->columns;
}

static uint64_t size_of(const table_head *table) {
    return ((uint64_t)element_count(table) * types[table->type].bits + 7) / 8;
}

/* Saved tables move down over the others. They may have come from a file, so one that does not lie
 * after the last and inside the memory is dropped. */
void slg_start_tables(vm *machine) {
    if (count_of(machine, SLG_TABLES) == 0) {
        return;
    }
    tables_state *const all = tables_of(machine);
    for (table_head *table = all->heads; table < all->heads + SLG_MOST_TABLES; table++) {
        table->carried = false;
    }
    all->used = 0;
    for (uint32_t round = 0; round < SLG_MOST_TABLES; round++) {
        table_head *lowest = NULL;
        for (table_head *table = all->heads; table < all->heads + SLG_MOST_TABLES; table++) {
            lowest = !table->carried && (lowest == NULL || table->offset < lowest->offset) ? table
                                                                                           : lowest;
        }
        if (lowest->saved != 0 && lowest->offset >= all->used &&
            lowest->offset + size_of(lowest) <= SLG_TABLE_BYTES) {
            memmove(all->bytes + all->used, all->bytes + lowest->offset, (size_t)size_of(lowest));
            lowest->offset = all->used;
            all->used = (uint16_t)(all->used + size_of(lowest));
        } else {
            *lowest = (table_head){0};
        }
        lowest->carried = true;
    }
    memset(all->bytes + all->used, 0, (size_t)SLG_TABLE_BYTES - all->used);
}

/* ---- Elements ---- */

typedef struct element {
    uint8_t bytes[SLG_STRING_WIDTH + 1];
} element;

static element load(const vm *machine, const table_head *table, uint32_t index) {
    const size_t bits = types[table->type].bits;
    const uint8_t *const at = tables_of(machine)->bytes + table->offset + index * bits / 8;
    element value = {{bits == 1 && (*at & 1U << index % 8) != 0}};
    memcpy(value.bytes, at, bits / 8);
    return value;
}

static void store(vm *machine, const table_head *table, uint32_t index, const element *value) {
    const size_t bits = types[table->type].bits;
    uint8_t *const at = tables_of(machine)->bytes + table->offset + index * bits / 8;
    if (memcmp(load(machine, table, index).bytes, value->bytes, (bits + 7) / 8) == 0) {
        return;
    }
    if (bits == 1) {
        *at ^= (uint8_t)(1U << index % 8);
    }
    memcpy(at, value->bytes, bits / 8);
    cpu_of(machine)->stirred = true;
}

static element from_cell(const table_head *table, vm_cell cell) {
    element value = {{0}};
    cell.bits = table->type == SLG_DIGITAL_TABLE ? cell.bits != 0 : cell.bits;
    memcpy(value.bytes, &cell, sizeof cell);
    return value;
}

static element from_variable(const vm *machine, const table_head *table, uint32_t variable) {
    if (table->type != SLG_STRING_TABLE) {
        return from_cell(table, table->type == SLG_FLOAT_TABLE
                                    ? (vm_cell){.real = slg_read_number(machine, variable)}
                                    : slg_read(machine, variable));
    }
    const vm_text text = slg_read_text(machine, variable);
    element value = {{(uint8_t)text.length}};
    memcpy(value.bytes + 1, text.bytes, text.length);
    return value;
}

static void to_variable(vm *machine, const table_head *table, const element *value,
                        uint32_t variable) {
    vm_cell cell;
    memcpy(&cell, value->bytes, sizeof cell);
    if (table->type == SLG_STRING_TABLE) {
        const uint32_t length = (uint32_t)vm_earlier(value->bytes[0], SLG_STRING_WIDTH);
        slg_write_text(machine, variable, (vm_text){(const char *)value->bytes + 1, length});
    } else {
        slg_write(machine, variable,
                  table->type == SLG_INTEGER_TABLE ? (vm_cell){.integer = (int16_t)cell.bits}
                                                   : cell);
    }
}

/* ---- Finding them. Each gives what is wrong, or NULL. ---- */

static const char *find_slot(const vm *machine, int32_t number, table_head **table) {
    if (number < 1 || number > SLG_MOST_TABLES) {
        return "called with too large a table number";
    }
    *table = &tables_of(machine)->heads[number - 1];
    return NULL;
}

static const char *find_table(const vm *machine, int32_t number, table_head **table) {
    const char *const problem = find_slot(machine, number, table);
    return problem == NULL && (*table)->type == SLG_NO_TABLE ? "called with non_defined table"
                                                             : problem;
}

static const char *find_element(const table_head *table, uint32_t type, int32_t row, int32_t column,
                                uint32_t *index) {
    if (table->type != type) {
        return types[type].mismatch;
    }
    if (row < 1 || row > table->rows) {
        return "called with row number out of range";
    }
    if (column < 1 || column > table->columns) {
        return "called with column number out of range";
    }
    *index = (uint32_t)(row - 1) * table->columns + (uint32_t)column - 1;
    return NULL;
}

/* ---- Services ---- */

static vm_result list(vm *machine, vm_cell item) {
    cpu_state *const cpu = cpu_of(machine);
    if (cpu->list_length < SLG_MOST_LISTED) {
        cpu->list[cpu->list_length++] = item;
    }
    return VM_NEXT;
}

SLG_SERVICE(list_integer) {
    return list(machine, machine->registers[arguments[0]]);
}

SLG_SERVICE(list_float) {
    return list(machine, machine->registers[arguments[0]]);
}

SLG_SERVICE(list_variable) {
    return list(machine, (vm_cell){.bits = arguments[0]});
}

/* The tables above it move down, and free memory stays zero. */
static void discard(tables_state *all, table_head *table) {
    const uint16_t size = (uint16_t)size_of(table);
    const uint16_t start = table->offset;
    all->used = (uint16_t)(all->used - size);
    memmove(all->bytes + start, all->bytes + start + size, (size_t)all->used - start);
    memset(all->bytes + all->used, 0, size);
    *table = (table_head){0};
    for (table_head *other = all->heads; other < all->heads + SLG_MOST_TABLES; other++) {
        other->offset = (uint16_t)(other->offset - (other->offset > start ? size : 0));
    }
}

static const char *define(vm *machine, table_head *table, table_head wanted) {
    tables_state *const all = tables_of(machine);
    const bool alike = table->type == wanted.type && table->rows == wanted.rows &&
                       table->columns == wanted.columns;
    if (table->type != SLG_NO_TABLE && (alike || !table->carried || !all->foreign)) {
        /* A program defines its saved tables again each time that it starts. */
        const bool expected = table->carried && alike;
        table->saved = expected ? wanted.saved : table->saved;
        cpu_of(machine)->stirred |= table->carried;
        table->carried = false;
        return expected ? NULL : "table already defined";
    }
    if (all->used - size_of(table) + size_of(&wanted) >
        VM_RECORDS(machine->image, SLG_TABLES, slg_tables)->bytes) {
        return "not enough table memory";
    }
    discard(all, table);
    wanted.offset = all->used;
    all->used = (uint16_t)(all->used + size_of(&wanted));
    *table = wanted;
    cpu_of(machine)->stirred = true;
    return NULL;
}

SLG_SERVICE(define_table) {
    table_head wanted = {.rows = (uint16_t)INTEGER(3),
                         .columns = (uint16_t)INTEGER(4),
                         .type = SLG_STRING_TABLE,
                         .saved = capital(INTEGER(5)) == 'Y'};
    while (wanted.type != SLG_NO_TABLE && types[wanted.type].letter != capital(INTEGER(2))) {
        wanted.type--;
    }
    table_head *table = NULL;
    const char *problem = find_slot(machine, INTEGER(1), &table);
    if (problem == NULL) {
        problem = wanted.type == SLG_NO_TABLE ? "called with illegal table type"
                  : wanted.saved == 0 && capital(INTEGER(5)) != 'N'
                      ? "called with illegal save_over_halt"
                  : INTEGER(3) < 1 || INTEGER(4) < 1 ? "called with no rows or no columns"
                                                     : define(machine, table, wanted);
    }
    return problem == NULL ? VM_NEXT : slg_fail(machine, "Define_table", problem);
}

SLG_SERVICE(swap_table_value) {
    const uint32_t type = arguments[0] % SLG_TABLE_TYPE_COUNT;
    const int32_t operation = capital(INTEGER(3));
    table_head *table = NULL;
    uint32_t index = 0;
    const char *problem = operation != 'R' && operation != 'W'
                              ? "called with illegal swap type"
                              : find_table(machine, INTEGER(2), &table);
    problem = problem == NULL ? find_element(table, type, INTEGER(4), INTEGER(5), &index) : problem;
    if (problem != NULL) {
        return slg_fail(machine, types[type].swap, problem);
    }
    if (operation == 'R') {
        const element value = load(machine, table, index);
        to_variable(machine, table, &value, arguments[6]);
    } else {
        const element value = from_variable(machine, table, arguments[6]);
        store(machine, table, index, &value);
    }
    return VM_NEXT;
}

SLG_SERVICE(init_table) {
    cpu_state *const cpu = cpu_of(machine);
    const uint32_t type = arguments[0] % SLG_TABLE_TYPE_COUNT;
    const uint32_t count = cpu->list_length;
    table_head *table = NULL;
    uint32_t index = 0;
    cpu->list_length = 0;
    const char *problem = INTEGER(5) != (int32_t)count ? "called with mismatched number_of_values"
                                                       : find_table(machine, INTEGER(2), &table);
    problem = problem == NULL ? find_element(table, type, INTEGER(3), INTEGER(4), &index) : problem;
    if (problem == NULL && index + count > element_count(table)) {
        problem = "called with too many values";
    }
    if (problem != NULL) {
        return slg_fail(machine, types[type].init, problem);
    }
    for (uint32_t i = 0; i < count; i++) {
        const element value = from_cell(table, cpu->list[i]);
        store(machine, table, index + i, &value);
    }
    return VM_NEXT;
}

SLG_SERVICE(copy_table) {
    table_head *from = NULL;
    table_head *into = NULL;
    const char *problem = find_table(machine, INTEGER(1), &from);
    problem = problem == NULL ? find_table(machine, INTEGER(2), &into) : problem;
    if (problem == NULL && from->type != into->type) {
        problem = "mis_matched table types";
    } else if (problem == NULL && (from->rows > into->rows || from->columns > into->columns)) {
        problem = "table to be copied larger than the other table";
    }
    if (problem != NULL) {
        return slg_fail(machine, "Copy_table_to_table", problem);
    }
    for (uint32_t index = 0; index < element_count(from); index++) {
        const element value = load(machine, from, index);
        store(machine, into, index / from->columns * into->columns + index % from->columns, &value);
    }
    return VM_NEXT;
}
