/* A program's memory: its variables and arrays, its DATA, and protected and scratch memory. */
#include "vm/multipro/basic/services.h"

#include <math.h>
#include <string.h>

typedef struct shape {
    uint32_t length;
    uint32_t rows;
    uint32_t columns;
} shape;

static uint32_t variable_at(const vm *machine, basic_record_type type, uint32_t index) {
    return ((const variable_record *)vm_record(machine->image, type, index))->value;
}

/* ---- Arrays ---- */

static const array_record *array_at(const vm *machine, uint32_t index) {
    return vm_record(machine->image, RECORD_ARRAY, index);
}

static bool *claim_of(const vm *machine, uint32_t index) {
    return &((array_state *)vm_record_state(machine, RECORD_ARRAY, index))->claimed;
}

static shape shape_in(const vm_cell *registers, const array_record *array) {
    return (shape){registers[array->length].bits, registers[array->rows].bits,
                   registers[array->columns].bits};
}

static void set_shape(vm *machine, const array_record *array, uint32_t base, shape form) {
    machine->registers[array->base].bits = base;
    machine->registers[array->length].bits = form.length;
    machine->registers[array->rows].bits = form.rows;
    machine->registers[array->columns].bits = form.columns;
}

static uint32_t size_of(shape form) {
    return form.length + form.rows * form.columns;
}

/* The array's elements: none unless they all lie within its store. */
static float *cells_of(const vm *machine, const array_record *array, uint32_t *count) {
    const uint32_t room = vm_store_count(machine, array->cells);
    const uint32_t base = machine->registers[array->base].bits;
    const uint32_t size = size_of(shape_in(machine->registers, array));
    *count = base <= room && size <= room - base ? size : 0;
    return (float *)vm_table(machine, array->cells) + (*count > 0 ? base : 0);
}

static vm_result dimension(vm *machine, uint32_t index, shape wanted) {
    const array_record *const array = array_at(machine, index);
    const shape present = shape_in(machine->registers, array);
    uint32_t *const used = &basic_of(machine)->arena_used;
    if (size_of(wanted) > BASIC_MOST_ELEMENTS) {
        return basic_fail(machine, ERROR_OUT_OF_MEMORY, "an array holds at most 4095 elements");
    }
    if (size_of(present) == 0) {
        if (*used + size_of(wanted) > vm_store_count(machine, array->cells)) {
            return basic_fail(machine, ERROR_OUT_OF_MEMORY, "");
        }
        set_shape(machine, array, *used, wanted);
        *used += size_of(wanted);
    } else if (memcmp(&present, &wanted, sizeof wanted) != 0) {
        return basic_fail(machine, ERROR_SYNTAX, "an array gets another size only after CLEAR");
    }
    *claim_of(machine, index) = true;
    return VM_NEXT;
}

/* How many subscripts run up to `last`: 0 if it is negative, and never vastly too many. */
static uint32_t extent_of(float last) {
    return last >= BASIC_MOST_ELEMENTS ? BASIC_MOST_ELEMENTS + 1
           : last > -0.5F              ? (uint32_t)basic_word(last) + 1
                                       : 0;
}

BASIC_SERVICE(dim) {
    const shape wanted = {.length = extent_of(REAL(1))};
    return wanted.length > 0 ? dimension(machine, arguments[0], wanted)
                             : basic_bad_argument(machine);
}

BASIC_SERVICE(dim_grid) {
    const shape wanted = {.rows = extent_of(REAL(1)), .columns = extent_of(REAL(2))};
    return size_of(wanted) > 0 ? dimension(machine, arguments[0], wanted)
                               : basic_bad_argument(machine);
}

BASIC_SERVICE(presume) {
    if (size_of(shape_in(machine->registers, array_at(machine, arguments[0]))) > 0) {
        return VM_NEXT;
    }
    return dimension(machine, arguments[0],
                     arguments[2] == 0 ? (shape){.length = arguments[1]}
                                       : (shape){.rows = arguments[1], .columns = arguments[2]});
}

/* The element that a tag's item names, or NULL. `*count` is how many its array has. */
static float *element_of(const vm *machine, uint32_t item, uint32_t *count) {
    *count = 0;
    if (item / GRID_SPAN >= vm_record_count(machine->image, RECORD_ARRAY)) {
        return NULL;
    }
    const array_record *const array = array_at(machine, item / GRID_SPAN);
    float *const cells = cells_of(machine, array, count);
    uint32_t element = item % GRID_SPAN;
    if (element >= GRID_COLUMNS) {
        const uint32_t columns = shape_in(machine->registers, array).columns;
        const uint32_t column = element % GRID_COLUMNS;
        element = column < columns ? (element / GRID_COLUMNS - 1) * columns + column : VM_NONE;
    }
    return element < *count ? cells + element : NULL;
}

/* Until its DIM an array reads as zeros. After it, an element that it lacks is not a number. */
void basic_read_element(const vm *machine, uint32_t item, detent_value *value) {
    uint32_t count = 0;
    const float *const element = element_of(machine, item, &count);
    value->real = element != NULL ? *element : count == 0 ? 0 : NAN;
}

detent_status basic_write_element(vm *machine, uint32_t item, const detent_value *value) {
    uint32_t count = 0;
    float *const element = element_of(machine, item, &count);
    if (element == NULL) {
        return DETENT_BAD_INDEX;
    }
    *element = value->real;
    return DETENT_OK;
}

/* ---- All variables ---- */

void basic_clear(vm *machine) {
    const detent_image *const image = machine->image;
    for (uint32_t i = 0; i < vm_record_count(image, RECORD_NUMBER); i++) {
        machine->registers[variable_at(machine, RECORD_NUMBER, i)].real = 0;
    }
    for (uint32_t i = 0; i < vm_record_count(image, RECORD_STRING); i++) {
        vm_write_text(machine, variable_at(machine, RECORD_STRING, i), 0, 0, vm_text_of(""));
    }
    for (uint32_t i = 0; i < vm_record_count(image, RECORD_ARRAY); i++) {
        const array_record *const array = array_at(machine, i);
        uint32_t count = 0;
        float *const cells = cells_of(machine, array, &count);
        memset(cells, 0, count * sizeof *cells);
        set_shape(machine, array, 0, shape_in(image->registers, array));
        *claim_of(machine, i) = false;
    }
    basic_of(machine)->arena_used = 0;
}

BASIC_SERVICE(clear) {
    (void)arguments;
    basic_clear(machine);
    return VM_NEXT;
}

/* The bytes of a full arena, less what the arrays and strings hold. */
BASIC_SERVICE(fre) {
    int64_t left = BASIC_ARENA_CELLS * (int64_t)sizeof(float);
    for (uint32_t i = 0; i < vm_record_count(machine->image, RECORD_ARRAY); i++) {
        uint32_t count = 0;
        cells_of(machine, array_at(machine, i), &count);
        left -= *claim_of(machine, i) ? count * (int64_t)sizeof(float) : 0;
    }
    for (uint32_t i = 0; i < vm_record_count(machine->image, RECORD_STRING); i++) {
        left -= vm_read_text(machine, variable_at(machine, RECORD_STRING, i), 0).length;
    }
    return give_number(machine, arguments, left > 0 ? (int32_t)left : 0);
}

/* ---- DATA ---- */

static bool take_item(vm *machine, vm_text data, vm_text *item, bool *quoted) {
    uint32_t *const offset = &basic_of(machine)->run.data_offset;
    const vm_text header = text_slice(data, *offset, DATA_HEADER);
    if (header.length < DATA_HEADER) {
        return false;
    }
    *item = text_slice(data, *offset + DATA_HEADER, (uint8_t)header.bytes[DATA_LENGTH]);
    *quoted = header.bytes[DATA_IS_QUOTED] != 0;
    *offset += DATA_HEADER + item->length;
    return true;
}

BASIC_SERVICE(read_number) {
    vm_text item;
    bool quoted = false;
    if (!take_item(machine, TEXT(1), &item, &quoted)) {
        return basic_fail(machine, ERROR_OUT_OF_DATA, "");
    }
    return quoted ? basic_fail(machine, ERROR_CONVERSION, "the DATA item is a string")
                  : basic_convert(machine, item, arguments[0]);
}

BASIC_SERVICE(read_text) {
    vm_text item;
    bool quoted = false;
    return take_item(machine, TEXT(1), &item, &quoted) ? give_text(machine, arguments, item)
                                                       : basic_fail(machine, ERROR_OUT_OF_DATA, "");
}

BASIC_SERVICE(restore) {
    basic_of(machine)->run.data_offset = (uint32_t)INTEGER(0);
    return VM_NEXT;
}

/* ---- Protected and scratch memory ---- */

static int32_t index_in(const vm *machine, uint32_t store, float address) {
    return basic_whole(address, (int32_t)vm_store_count(machine, store) - 1);
}

BASIC_SERVICE(bget) {
    const int32_t index = index_in(machine, arguments[2], REAL(1));
    if (index < 0) {
        return basic_bad_argument(machine);
    }
    REAL(0) = ((const float *)vm_table(machine, arguments[2]))[index];
    return VM_NEXT;
}

BASIC_SERVICE(bsave) {
    const int32_t index = index_in(machine, arguments[2], REAL(0));
    if (index < 0) {
        return basic_bad_argument(machine);
    }
    ((float *)vm_table(machine, arguments[2]))[index] = REAL(1);
    return VM_NEXT;
}

BASIC_SERVICE(peek) {
    const int32_t index = index_in(machine, arguments[2], REAL(1));
    const int16_t *const words = vm_table(machine, arguments[2]);
    return index < 0 ? basic_bad_argument(machine) : give_number(machine, arguments, words[index]);
}

BASIC_SERVICE(poke) {
    const int32_t index = index_in(machine, arguments[2], REAL(0));
    const int32_t word = basic_word(REAL(1));
    if (index < 0 || word < 0) {
        return basic_bad_argument(machine);
    }
    ((int16_t *)vm_table(machine, arguments[2]))[index] = (int16_t)word;
    return VM_NEXT;
}
