/* Finds a block type by name, and spreads its rows out into pins with slots and indexes. */
#include "assembler/umc800/types.h"

#include <float.h>
#include <string.h>

const type_group umc_type_groups[] = {
    {"Inputs, outputs and the system", umc_field_types},
    {"Arithmetic and calculations", umc_math_types},
    {"Logic", umc_logic_types},
    {"Timers and counters", umc_timer_types},
    {"Selectors, monitors and signals", umc_signal_types},
    {"Loops", umc_loop_types},
    {"Programs and recipes", umc_program_types},
    {0},
};

void umc_open_catalogue(arena *memory, type_catalogue *all) {
    *all = (type_catalogue){0};
    for (const type_group *group = umc_type_groups; group->title != NULL; group++) {
        for (const block_type *type = group->types; type->names != NULL; type++) {
            const char *rest = type->names;
            const char *name = next_spelling(memory, &rest);
            VECTOR_PUSH(memory, all->types, (pin_list){.type = type, .name = name});
            for (; name != NULL; name = next_spelling(memory, &rest)) {
                names_set(memory, &all->names, name, all->types.count - 1);
            }
        }
    }
}

static const char *name_of_element(arena *memory, const char *pattern, uint32_t element) {
    const int stem = (int)strcspn(pattern, "#@[");
    switch (pattern[stem]) {
    case '#':
        return arena_format(memory, "%.*s%u", stem, pattern, element + 1);
    case '@':
        return arena_format(memory, "%.*s%c", stem, pattern, (char)('A' + element));
    case '[':
        return arena_format(memory, "%.*s[%u]", stem, pattern, element);
    default:
        return element == 0 ? pattern : NULL;
    }
}

static void add_pin(arena *memory, pin_list *list, pin added) {
    const char *rest = added.row->names;
    for (const char *pattern; (pattern = next_spelling(memory, &rest)) != NULL;) {
        const char *const name = name_of_element(memory, pattern, added.element);
        if (name != NULL) {
            VECTOR_PUSH(memory, added.names, name);
            names_set(memory, &list->names, name, list->pins.count);
        }
    }
    VECTOR_PUSH(memory, list->pins, added);
}

static void spread_rows(arena *memory, pin_list *list) {
    uint32_t next_index[] = {[UMC_STATIC] = 0, [UMC_DYNAMIC] = 1};
    list->slot_count = list->type->slots;
    for (const pin_row *row = list->type->rows; row->names != NULL; row++) {
        const uint32_t table = row->role == ROLE_MEMORY   ? 0
                               : row->role == ROLE_STATIC ? UMC_STATIC
                                                          : UMC_DYNAMIC;
        if (row->index != 0) {
            next_index[table] = row->index - 1U;
        }
        for (uint32_t element = 0; element == 0 || element < row->count; element++) {
            const uint32_t slot = row->slot != 0 ? row->slot - 1U + element : list->slot_count++;
            add_pin(memory, list,
                    (pin){.row = row,
                          .element = element,
                          .slot = slot,
                          .table = table,
                          .index = next_index[table]++});
        }
    }
}

const pin_list *umc_find_type(arena *memory, const type_catalogue *all, const char *name) {
    const uint32_t found = names_find(&all->names, name);
    if (found == NAME_UNKNOWN) {
        return NULL;
    }
    pin_list *const list = &all->types.items[found];
    if (list->pins.count == 0) {
        spread_rows(memory, list);
    }
    return list;
}

const pin *umc_find_pin(const pin_list *list, const char *name) {
    const uint32_t found = names_find(&list->names, name);
    return found != NAME_UNKNOWN ? &list->pins.items[found] : NULL;
}

void umc_range_of(const pin_row *row, float *least, float *most) {
    const bool any = row->least == 0 && row->most == 0;
    *least = any ? -FLT_MAX : row->least;
    *most = any ? FLT_MAX : row->most;
    if (row->choices != NULL || row->kind == VALUE_SWITCH) {
        uint32_t last = 1;
        while (row->choices != NULL && row->choices[last + 1] != NULL) {
            last++;
        }
        *least = 0;
        *most = (float)last;
    }
}
