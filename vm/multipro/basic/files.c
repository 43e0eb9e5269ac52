/* BASIC's statements and functions for the database. A bad file or field number is an error of the
 * program; what the database itself finds wrong is only kept for DBE. */
#include "vm/multipro/basic/services.h"
#include "vm/multipro/database.h"

#include <string.h>

enum { DEFINE_FILE = 1, WRITE_RECORD = 5, READ_RECORD = 6, SEARCH = 7 };
enum { BUFFER_FIELDS = 240, FIRST_BUFFER = 53 * MULTIPRO_TABLE_SIZE - MULTIPRO_PARAMETERS };

static int32_t file_of(float number) {
    return basic_whole(number, FILE_COUNT - 1);
}

static int32_t field_of(float number) {
    return basic_whole(number, BUFFER_FIELDS - 1);
}

/* A word for the control block. One that does not fit becomes one that the database refuses. */
static uint16_t control_word_of(float number) {
    return (uint16_t)basic_whole(number, UINT16_MAX);
}

/* The file's record buffer, which is one of tables 53 to 56; or NULL. */
static int16_t *buffer_of(const vm *machine, uint32_t tables, float number) {
    const int32_t file = file_of(number);
    if (file < 0 || vm_store_count(machine, tables) < BASIC_OWN_PARAMETERS) {
        return NULL;
    }
    return (int16_t *)vm_table(machine, tables) + FIRST_BUFFER + (size_t)file * MULTIPRO_TABLE_SIZE;
}

static vm_result misuse(vm *machine) {
    return basic_fail(machine, ERROR_SYNTAX, "files run from 0 to 3, and fields from 0 to 239");
}

static vm_result use_file(vm *machine, float number, uint32_t function, uint16_t *block,
                          int16_t *buffer) {
    const int32_t file = file_of(number);
    if (file < 0) {
        return misuse(machine);
    }
    file_cursor *const cursor = &basic_of(machine)->files[file];
    cursor->error = multipro_use_file(machine, (uint32_t)file, function, block, buffer);
    cursor->record = function == DEFINE_FILE ? 0 : block[RECORD];
    return VM_NEXT;
}

/* ---- Statements ---- */

BASIC_SERVICE(dba) {
    uint16_t block[CONTROL_WORDS] = {
        [RECORD] = control_word_of(REAL(1)), [FIELD] = control_word_of(REAL(2))};
    return use_file(machine, REAL(0), DEFINE_FILE, block, NULL);
}

static vm_result move_record(vm *machine, const uint16_t *arguments, uint32_t function) {
    uint16_t block[CONTROL_WORDS] = {[RECORD] = control_word_of(REAL(1))};
    int16_t *const buffer = buffer_of(machine, arguments[2], REAL(0));
    return buffer != NULL ? use_file(machine, REAL(0), function, block, buffer) : misuse(machine);
}

BASIC_SERVICE(get) {
    return move_record(machine, arguments, READ_RECORD);
}

BASIC_SERVICE(put) {
    return move_record(machine, arguments, WRITE_RECORD);
}

BASIC_SERVICE(find) {
    const int32_t value = basic_word(REAL(2));
    const int32_t mask = basic_word(REAL(4));
    if (field_of(REAL(1)) < 0) {
        return misuse(machine);
    }
    if (value < 0 || mask < 0) {
        return basic_bad_argument(machine);
    }
    uint16_t block[CONTROL_WORDS] = {[RECORD] = control_word_of(REAL(5)),
                                     [FIELD] = control_word_of(REAL(1)),
                                     [CONDITION] = control_word_of(REAL(3)),
                                     [VALUE] = (uint16_t)value,
                                     [MASK] = (uint16_t)mask};
    return use_file(machine, REAL(0), SEARCH, block, NULL);
}

BASIC_SERVICE(dbc) {
    int16_t *const to = buffer_of(machine, arguments[2], REAL(0));
    const int16_t *const from = buffer_of(machine, arguments[2], REAL(1));
    if (to == NULL || from == NULL) {
        return misuse(machine);
    }
    memmove(to, from, BUFFER_FIELDS * sizeof *to);
    return VM_NEXT;
}

BASIC_SERVICE(dset) {
    int16_t *const buffer = buffer_of(machine, arguments[3], REAL(0));
    const int32_t field = field_of(REAL(1));
    const int32_t word = basic_word(REAL(2));
    if (buffer == NULL || field < 0) {
        return misuse(machine);
    }
    if (word < 0) {
        return basic_bad_argument(machine);
    }
    buffer[field] = (int16_t)word;
    return VM_NEXT;
}

/* ---- Functions ---- */

BASIC_SERVICE(dparm) {
    const int16_t *const buffer = buffer_of(machine, arguments[3], REAL(1));
    const int32_t field = field_of(REAL(2));
    return buffer == NULL || field < 0 ? misuse(machine)
                                       : give_number(machine, arguments, buffer[field]);
}

#define STORED (instrument_of(machine)->files[file])
#define CURSOR (basic_of(machine)->files[file])
#define FILE_FUNCTION(name, result)                                                    \
    BASIC_SERVICE(name) {                                                              \
        const int32_t file = file_of(REAL(1));                                         \
        return file < 0 ? misuse(machine) : give_number(machine, arguments, (result)); \
    }

/* clang-format off */
FILE_FUNCTION(fst, STORED.records == 0)
FILE_FUNCTION(dbr, STORED.records)
FILE_FUNCTION(dbf, STORED.records > 0 ? STORED.fields : 0)
FILE_FUNCTION(dbe, CURSOR.error)
FILE_FUNCTION(dbl, CURSOR.record)
/* clang-format on */
