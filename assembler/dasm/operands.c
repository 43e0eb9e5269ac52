/* Reads an operand, a service's argument or a record's field, by its kind. */
#include "assembler/dasm/reader.h"

#include <string.h>

bool dasm_known(dasm_reader *reader, const name_table *table, const char *what, uint32_t *number) {
    const location where = dasm_here(reader);
    suggestion hint = {0};
    if (!dasm_name(reader, &hint.wanted)) {
        return false;
    }
    *number = names_find(table, hint.wanted);
    if (*number != NAME_UNKNOWN) {
        return true;
    }
    if (table->exact || shows_next_error(reader->ir->log)) {
        suggestion_offer_table(&hint, table);
    }
    if (hint.nearest != NULL && hint.distance == 0) { /* a service, in another letter case */
        *number = names_find(table, hint.nearest);
        return true;
    }
    return dasm_fail(reader, where, "there is no %s '%s'%s", what, hint.wanted,
                     suggestion_text(reader->ir->memory, &hint));
}

static bool read_register(dasm_reader *reader, char kind, uint32_t *operand) {
    const location where = dasm_here(reader);
    if (*reader->at == '\0' || strchr("0123456789+-.", *reader->at) == NULL) {
        return dasm_known(reader, &reader->registers, "register", operand);
    }
    if (vm_kind_is_written(kind)) {
        return dasm_fail(reader, where, "a constant cannot be written");
    }
    vm_cell value = {0};
    const bool sound = kind == KIND_REAL ? dasm_cell(reader, true, &value)
                                         : dasm_number(reader, INT32_MIN, UINT32_MAX, &value.bits);
    *operand = ir_constant(reader->ir, value);
    return sound;
}

static bool read_store(dasm_reader *reader, char kind, uint32_t *operand) {
    const location where = dasm_here(reader);
    if (dasm_at_string(reader)) {
        buffer bytes;
        if (!dasm_string(reader, &bytes)) {
            return false;
        }
        *operand = ir_text(reader->ir, bytes.items, bytes.count);
    } else if (!dasm_known(reader, &reader->stores, "table or string", operand)) {
        return false;
    }
    return image_store_fits(reader->ir->stores.items[*operand].type, kind) ||
           dasm_fail(reader, where, "a table or string of another type is needed here");
}

static bool read_record_name(dasm_reader *reader, uint32_t *operand) {
    const char *name = NULL;
    if (!dasm_name(reader, &name)) {
        return false;
    }
    *operand = ir_record_name(reader->ir, name);
    return true;
}

static bool read_float(dasm_reader *reader, uint32_t *operand) {
    vm_cell value = {0};
    const bool sound = dasm_cell(reader, true, &value);
    *operand = value.bits;
    return sound;
}

bool dasm_operand(dasm_reader *reader, char kind, uint32_t *operand) {
    if (vm_kind_is_read(kind) || vm_kind_is_written(kind)) {
        return read_register(reader, kind, operand);
    }
    if (vm_kind_is_store(kind)) {
        return read_store(reader, kind, operand);
    }
    switch (kind) {
    case KIND_WORK:
        return dasm_number(reader, 1, UINT16_MAX, operand);
    case KIND_POINT:
        return dasm_known(reader, &reader->points, "point", operand);
    case KIND_PORT:
        return dasm_known(reader, &reader->ports, "port", operand);
    case KIND_TASK:
        return dasm_known(reader, &reader->tasks, "task", operand);
    case KIND_ROUTINE:
        return dasm_known(reader, &reader->routines, "routine", operand);
    case KIND_SERVICE:
        return dasm_known(reader, &reader->ir->service_names, "service", operand);
    case KIND_NAME:
        return read_record_name(reader, operand);
    case KIND_FLOAT:
        return read_float(reader, operand);
    default:
        return dasm_number(reader, 0, UINT16_MAX, operand);
    }
}
