/* The tables of the Multipro with BASIC. The one on a network begins its own with them. */
#ifndef VM_MULTIPRO_BASIC_ROWS_H
#define VM_MULTIPRO_BASIC_ROWS_H

#include "vm/fields.h"
#include "vm/multipro/basic/services.h"
#include "vm/multipro/rows.h"

#define BASIC_SERVICE_ROW(name, signature, meaning) {"basic_" #name, signature, basic_do_##name},

_Static_assert(RECORD_NUMBER == 6 && RECORD_ARRAY == 8, "signatures name them by these digits");

static const vm_field basic_fields[] = {
    ONE("buffers", KIND_TEXT_OUT),
    ONE("loop", KIND_COUNTER),
    ONE("limit", KIND_REAL_OUT),
    ONE("step", KIND_REAL_OUT),
};

static const vm_field number_fields[] = {ONE("value", KIND_REAL_OUT)};
static const vm_field string_fields[] = {ONE("value", KIND_TEXT_OUT)};

static const vm_field array_fields[] = {
    ONE("cells", KIND_REALS),  ONE("base", KIND_COUNTER),    ONE("length", KIND_COUNTER),
    ONE("rows", KIND_COUNTER), ONE("columns", KIND_COUNTER),
};

/* clang-format off */
#define BASIC_RECORD_ROWS \
    MULTIPRO_RECORD_ROWS, \
    [RECORD_BASIC] = VM_RECORD_TYPE("basic", basic_record, basic_fields, 0), \
    [RECORD_NUMBER] = VM_RECORD_TYPE("number", variable_record, number_fields, 0), \
    [RECORD_STRING] = VM_RECORD_TYPE("string", variable_record, string_fields, 0), \
    [RECORD_ARRAY] = VM_RECORD_TYPE("array", array_record, array_fields, sizeof(array_state))
/* clang-format on */

enum { BASIC_MEMBER_COUNT = MEMBER_BASIC_TEXT + 1 };

/* family.c */
extern const detent_family vm_multipro_basic_family;
extern const vm_member basic_members[BASIC_MEMBER_COUNT];
const char *basic_act(vm *machine, const char *action);

#endif
