/* The instructions that only fill variables: Constant, OWconfig and Map. */
#include "assembler/icon/program.h"

typedef enum constant_mode { MODE_NORMAL, MODE_STARTUP, MODE_CAPTURE, MODE_DISABLE } constant_mode;

enum { WIRE_TYPE, WIRE_HIGH, WIRE_LOW, WIRE_BUS, WIRE_MODE, WIRE_WORDS = 4 };

/* The instruction's first parameter is the array. */
static void fill(program *self, const statement *owner, const char *service, uint32_t table,
                 uint32_t count) {
    call made = icon_begin_call(self, owner, service);
    icon_pass_setting(&made, owner->kind->parameters[0].key);
    icon_pass_table(&made, table, 0);
    icon_pass_whole(&made, count);
    icon_end_call(&made);
}

void icon_check_constant(program *self, statement *checked) {
    for (uint32_t row = 0; row < checked->row_count && icon_whole(checked, "Data type") != 0;
         row++) {
        const setting *const cell = icon_cell(checked, row, 0);
        if (cell->number < 0 || cell->number > ICON_LARGEST ||
            cell->number != (float)(int32_t)cell->number) {
            icon_refuse(self, checked,
                        "a value of the type %s is a whole number from 0 to %d, not '%s'",
                        icon_setting(checked, "Data type")->text, ICON_LARGEST, cell->text);
        }
    }
    checked->disabled |= icon_whole(checked, "Mode") == MODE_DISABLE || checked->row_count == 0;
}

/* Saved state goes by tags, so the table has one that is named after the variable. */
static uint32_t add_retained_rows(program *self, const statement *owner) {
    const reference place = icon_setting(owner, "Variable")->place;
    const char *const name = icon_variable(self, place)->tag;
    ir_tag tag = {place.element == 0
                      ? arena_format(self->memory, "%s.captured", name)
                      : arena_format(self->memory, "%s.captured%u", name, place.element),
                  TAG_STORE,
                  DETENT_FLOAT,
                  icon_add_rows(self, owner),
                  owner->row_count,
                  .flags = TAG_ZERO_IMPLIED};
    self->ir->stores.items[tag.target].retained = true;
    if (!ir_add_tag(self->ir, tag)) {
        tag.name = arena_format(self->memory, "%s.%u.%u", tag.name, owner->loop + 1, self->steps);
        tag.flags |= TAG_OF_PROGRAM;
        ir_add_tag(self->ir, tag);
    }
    return tag.target;
}

void icon_lower_constant(program *self, const statement *lowered) {
    const constant_mode mode = icon_whole(lowered, "Mode");
    const uint32_t past = ir_new_label(self->ir);
    if (mode == MODE_STARTUP) {
        const reference flag = {1, SYSTEM_FIRST_PASS + lowered->loop};
        const uint32_t first = icon_load(self, flag, ir_temporary(self->ir, 0));
        ir_branch(self->ir, (ir_condition){OP_FBEQ, first, ir_real(self->ir, 0)}, past);
    }
    if (mode == MODE_CAPTURE) {
        fill(self, lowered, "capture", add_retained_rows(self, lowered), lowered->row_count);
    } else if (lowered->row_count == 1) {
        icon_store(self, icon_setting(lowered, "Variable")->place,
                   ir_real(self->ir, icon_cell(lowered, 0, 0)->number));
    } else {
        fill(self, lowered, "copy", icon_add_rows(self, lowered), lowered->row_count);
    }
    ir_place(self->ir, past);
}

void icon_lower_owconfig(program *self, const statement *lowered) {
    const uint32_t count = WIRE_WORDS * lowered->row_count;
    float *const words = ARENA_NEW(self->memory, float, count);
    for (uint32_t row = 0; row < lowered->row_count; row++) {
        uint64_t cells[WIRE_MODE + 1];
        for (uint32_t column = 0; column < COUNT_OF(cells); column++) {
            cells[column] = (uint64_t)icon_cell(lowered, row, column)->number;
        }
        const uint64_t bits = cells[WIRE_MODE] << 58 | cells[WIRE_BUS] << 56 |
                              cells[WIRE_TYPE] << 48 | cells[WIRE_HIGH] << 24 | cells[WIRE_LOW];
        for (uint32_t word = 0; word < WIRE_WORDS; word++) {
            words[WIRE_WORDS * row + word] = (float)(bits >> (48 - 16 * word) & UINT16_MAX);
        }
    }
    fill(self, lowered, "copy", icon_add_table(self, count, words), count);
}

void icon_lower_map(program *self, const statement *lowered) {
    const bool scatters = icon_whole(lowered, "Direction") != 0;
    reference element = icon_setting(lowered, "Array")->place;
    for (uint32_t row = 0; row < lowered->row_count; row++, element.element++) {
        const reference individual = icon_cell(lowered, row, 0)->place;
        if (individual.variable != 0) {
            const uint32_t value =
                icon_load(self, scatters ? element : individual, ir_temporary(self->ir, 0));
            icon_store(self, scatters ? individual : element, value);
        }
    }
}
