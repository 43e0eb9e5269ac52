/* Verifies an image's tables: every name, index and extent in them is in range. */
#include "loader/verifier.h"
#include "vm/machine.h"
#include "vm/names.h"

bool is_of_kind(const verifier *check, char kind, uint32_t index) {
    const detent_image *const image = check->image;
    if (vm_kind_is_record(kind)) {
        return index < vm_record_count(image, (uint32_t)(kind - '0'));
    }
    if (vm_kind_is_written(kind)) {
        return index < image->summary->variable_registers;
    }
    switch (kind) {
    case KIND_INTEGER:
    case KIND_REAL:
        return index < rows_of(check, SECTION_REGISTERS);
    case KIND_NUMBER:
    case KIND_FLOAT:
        return true;
    case KIND_SERVICE:
        return index < rows_of(check, SECTION_SERVICES);
    case KIND_POINT:
        return index < rows_of(check, SECTION_POINTS);
    case KIND_TASK:
        return index < rows_of(check, SECTION_TASKS);
    case KIND_ROUTINE:
        return index < rows_of(check, SECTION_ROUTINES);
    case KIND_PORT:
        return index < rows_of(check, SECTION_PORTS);
    case KIND_NAME:
        return is_name(check, index);
    default:
        return index < rows_of(check, SECTION_STORES) &&
               image_store_fits(image->stores[index].type, kind);
    }
}

static bool is_sound_summary(const verifier *check, uint32_t row) {
    const image_summary *const summary = &check->image->summary[row];
    return summary->retained_registers <= summary->variable_registers &&
           summary->variable_registers <= rows_of(check, SECTION_REGISTERS) &&
           summary->force_slots <= VM_MOST_FORCES;
}

static bool is_sound_store(const verifier *check, uint32_t row) {
    const detent_image *const image = check->image;
    const image_store *const store = &image->stores[row];
    const uint32_t words = rows_of(check, SECTION_DATA);
    if (store->type > STORE_CONSTANT || store->count == 0 || store->count > INT32_MAX ||
        store->offset % 4 != 0) {
        return false;
    }
    const uint64_t bytes = (uint64_t)store->count * image_store_stride(store);
    if (store->initial != VM_NONE &&
        (store->initial >= words ||
         image->data[store->initial] > (words - store->initial - 1) * 4 ||
         (store->type != STORE_CONSTANT && image->data[store->initial] > bytes))) {
        return false;
    }
    /* They may not overlap, or powering up could take any time at all. Constants come last. */
    if (row > 0 && store->type != STORE_CONSTANT &&
        (store[-1].type == STORE_CONSTANT ||
         store->offset < store[-1].offset + store[-1].count * image_store_stride(store - 1))) {
        return false;
    }
    return store->offset + bytes <= image->summary->store_bytes;
}

static bool is_sound_point(const verifier *check, uint32_t row) {
    const image_point *const point = &check->image->points[row];
    return (point->role == DETENT_INPUT || point->role == DETENT_OUTPUT) &&
           point->type <= DETENT_FLOAT && point->spare <= 1;
}

static bool is_sound_port(const verifier *check, uint32_t row) {
    return is_name(check, check->image->ports[row]);
}

static bool is_sound_task(const verifier *check, uint32_t row) {
    const image_task *const task = &check->image->tasks[row];
    return is_name(check, task->name) &&
           (task->routine == VM_NONE || is_of_kind(check, KIND_ROUTINE, task->routine));
}

static bool has_sound_home(const verifier *check, const image_tag *tag, uint32_t last) {
    /* A bit for each type of tag that a type of store can have. */
    static const uint8_t types_of_store[] = {[STORE_BYTES] = 1U << DETENT_BOOL | 1U << DETENT_INT16,
                                             [STORE_HALVES] = 1U << DETENT_INT16,
                                             [STORE_INTEGERS] = 1U << DETENT_INT32,
                                             [STORE_REALS] = 1U << DETENT_FLOAT,
                                             [STORE_TEXTS] = 1U << DETENT_TEXT | 1U << DETENT_NAME,
                                             [STORE_CONSTANT] = 0};
    const detent_image *const image = check->image;
    switch (tag->home) {
    case TAG_REGISTER:
        return tag->elements == 0 && tag->type <= DETENT_FLOAT &&
               is_of_kind(check, KIND_COUNTER, tag->target);
    case TAG_POINT:
        return is_of_kind(check, KIND_POINT, last) && image->points[last].type == tag->type;
    case TAG_STORE:
        return tag->target < rows_of(check, SECTION_STORES) &&
               tag->elements <= image->stores[tag->target].count &&
               (types_of_store[image->stores[tag->target].type] >> tag->type & 1) != 0;
    case TAG_MEMBER:
        if (tag->member < image->family->member_count) {
            const vm_member *const member = &image->family->members[tag->member];
            return member->type == tag->type &&
                   (member->kind == KIND_NUMBER ? last < member->items
                                                : is_of_kind(check, member->kind, last));
        }
        return false;
    default:
        return false;
    }
}

static bool is_sound_tag(const verifier *check, uint32_t row) {
    const detent_image *const image = check->image;
    const image_tag *const tag = &image->tags[row];
    const bool grid = (tag->flags & TAG_GRID) != 0;
    const uint32_t span = grid ? GRID_SPAN : tag->elements;
    const uint32_t last = tag->target + (span > 0 ? span - 1 : 0);
    return (!grid || (tag->home == TAG_MEMBER && tag->elements <= GRID_COLUMNS)) &&
           is_name(check, tag->name) && tag->type <= DETENT_NAME && last >= tag->target &&
           has_sound_home(check, tag, last) &&
           (row == 0 ||
            vm_compare_names(image->names + tag[-1].name, image->names + tag->name, SIZE_MAX) < 0);
}

static bool is_sound_routine(const verifier *check, uint32_t row) {
    const image_routine *const routine = &check->image->routines[row];
    const bool in_order = row == 0 ? routine->first_pc == 0 && routine->first_entry == 0
                                   : routine->first_pc > routine[-1].first_pc &&
                                         routine->first_entry > routine[-1].first_entry &&
                                         routine->number >= routine[-1].number;
    return in_order && is_name(check, routine->name) && is_name(check, routine->file) &&
           routine->first_pc < rows_of(check, SECTION_CODE) &&
           routine->first_entry < rows_of(check, SECTION_ENTRIES);
}

static bool is_sound_line(const verifier *check, uint32_t row) {
    const image_line *const line = &check->image->lines[row];
    return line->pc < rows_of(check, SECTION_CODE) && (row == 0 || line->pc > line[-1].pc);
}

static bool verify_records(const verifier *check, uint32_t type) {
    const vm_record_type *const declared = &check->image->family->record_types[type];
    for (uint32_t row = 0; row < vm_record_count(check->image, type); row++) {
        const uint32_t *const values = vm_record(check->image, type, row);
        for (uint32_t i = 0; i < declared->field_count; i++) {
            const vm_field *const field = &declared->fields[i];
            const bool in_range = is_of_kind(check, field->kind, values[i]) &&
                                  (field->most == 0 || values[i] <= field->most);
            if (!in_range && !(field->optional && values[i] == VM_NONE)) {
                check->refusal->name = declared->name;
                return refuse(check, row, "a record has a field out of range");
            }
        }
    }
    return true;
}

bool verify_tables(const verifier *check) {
    static const struct {
        image_section section;
        bool (*is_sound)(const verifier *check, uint32_t row);
        const char *reason;
    } rules[] = {
        {SECTION_SUMMARY, is_sound_summary, "its summary is wrong"},
        {SECTION_STORES, is_sound_store, "a table or string is out of range"},
        {SECTION_POINTS, is_sound_point, "a point is of no known kind"},
        {SECTION_PORTS, is_sound_port, "a port has no name"},
        {SECTION_TASKS, is_sound_task, "a task has no name or routine"},
        {SECTION_TAGS, is_sound_tag, "a tag is out of range or order"},
        {SECTION_ROUTINES, is_sound_routine, "a routine is out of range or order"},
        {SECTION_LINES, is_sound_line, "a line is out of range or order"},
    };
    for (uint32_t rule = 0; rule < VM_COUNT(rules); rule++) {
        for (uint32_t row = 0; row < rows_of(check, rules[rule].section); row++) {
            if (!rules[rule].is_sound(check, row)) {
                return refuse(check, row, rules[rule].reason);
            }
        }
    }
    for (uint32_t type = 0; type < check->image->family->record_type_count; type++) {
        if (!verify_records(check, type)) {
            return false;
        }
    }
    return true;
}
