/* The directives of the assembly language that declare something. */
#include "assembler/dasm/reader.h"

#include <string.h>

static bool read_new_name(dasm_reader *reader, name_table *table, uint32_t number,
                          const char **name) {
    const location where = dasm_here(reader);
    if (!dasm_name(reader, name)) {
        return false;
    }
    if (names_find(table, *name) != NAME_UNKNOWN) {
        return dasm_fail(reader, where, "'%s' is declared twice", *name);
    }
    names_set(reader->ir->memory, table, *name, number);
    return true;
}

static bool add_tag(dasm_reader *reader, ir_tag tag) {
    for (uint32_t bit = 0; dasm_tag_flags[bit] != NULL; bit++) {
        tag.flags |= (uint8_t)(dasm_accept_word(reader, dasm_tag_flags[bit]) ? 1U << bit : 0);
    }
    return ir_add_tag(reader->ir, tag) ||
           dasm_fail(reader, text_location(reader->file, reader->line, NULL),
                     "there is already a tag '%s'", tag.name);
}

static bool read_type(dasm_reader *reader, detent_type most, detent_type *type) {
    const location where = dasm_here(reader);
    uint32_t index = 0;
    if (!dasm_choice(reader, dasm_types, "a type", &index)) {
        return false;
    }
    *type = (detent_type)index;
    return *type <= most || dasm_fail(reader, where, "expected bool, i16, i32 or f32");
}

/* .register NAME [TYPE] [= VALUE] [retained]: with a type, it is a tag too. */
static bool declare_register(dasm_reader *reader) {
    ir_program *const ir = reader->ir;
    ir_tag tag = {.home = TAG_REGISTER, .target = ir_add_register(ir, IR_VISIBLE, (vm_cell){0})};
    if (!read_new_name(reader, &reader->registers, tag.target, &tag.name)) {
        return false;
    }
    bool tagged = false;
    for (detent_type type = DETENT_BOOL; type <= DETENT_FLOAT && !tagged; type++) {
        tagged = dasm_accept_word(reader, dasm_types[type]);
        tag.type = type;
    }
    ir_register *const reg = &ir->registers.items[tag.target];
    if (dasm_accept(reader, '=') &&
        !dasm_cell(reader, tagged && tag.type == DETENT_FLOAT, &reg->initial)) {
        return false;
    }
    reg->storage = dasm_accept_word(reader, "retained") ? IR_RETAINED : IR_VISIBLE;
    return !tagged || add_tag(reader, tag);
}

/* The end of .table and .text: [bytes x"..."] [retained] [tag]. */
static bool finish_store(dasm_reader *reader, ir_tag tag) {
    ir_store *const store = &reader->ir->stores.items[tag.target];
    const location where = dasm_here(reader);
    if (dasm_accept_word(reader, "bytes")) {
        buffer bytes;
        if (!dasm_string(reader, &bytes)) {
            return false;
        }
        store->initial = bytes.items;
        store->initial_size = bytes.count;
    }
    const image_store shape = {.type = (uint8_t)store->type, .width = store->width};
    if (store->initial_size > (uint64_t)store->count * image_store_stride(&shape)) {
        return dasm_fail(reader, where, "the first values do not fit");
    }
    store->retained = dasm_accept_word(reader, "retained");
    return !dasm_accept_word(reader, "tag") || add_tag(reader, tag);
}

static bool read_elements(dasm_reader *reader, ir_store *table) {
    const image_store shape = {.type = (uint8_t)table->type};
    buffer bytes = {0};
    do {
        vm_cell cell = {0};
        const bool sound =
            table->type == STORE_REALS    ? dasm_cell(reader, true, &cell)
            : table->type == STORE_BYTES  ? dasm_number(reader, 0, UINT8_MAX, &cell.bits)
            : table->type == STORE_HALVES ? dasm_number(reader, INT16_MIN, UINT16_MAX, &cell.bits)
                                          : dasm_number(reader, INT32_MIN, UINT32_MAX, &cell.bits);
        if (!sound) {
            return false;
        }
        buffer_append(reader->ir->memory, &bytes, &cell, image_store_stride(&shape));
    } while (dasm_accept(reader, ','));
    table->initial = bytes.items;
    table->initial_size = bytes.count;
    return true;
}

/* .table NAME TYPE COUNT [= VALUE, ...] */
static bool declare_table(dasm_reader *reader) {
    static const detent_type tag_types[] = {DETENT_INT16, DETENT_INT16, DETENT_INT32, DETENT_FLOAT};
    ir_tag tag = {.home = TAG_STORE, .target = ir_add_store(reader->ir, (ir_store){0})};
    ir_store *const table = &reader->ir->stores.items[tag.target];
    uint32_t type = 0;
    if (!read_new_name(reader, &reader->stores, tag.target, &tag.name) ||
        !dasm_choice(reader, dasm_table_types, "u8, i16, i32 or f32", &type)) {
        return false;
    }
    table->type = (store_type)type;
    if (!dasm_number(reader, 1, INT32_MAX, &table->count) ||
        (dasm_accept(reader, '=') && !read_elements(reader, table))) {
        return false;
    }
    tag.type = tag_types[type];
    tag.elements = table->count;
    return finish_store(reader, tag);
}

/* .text NAME WIDTH [count COUNT] [= "TEXT"] */
static bool declare_text(dasm_reader *reader) {
    ir_tag tag = {.home = TAG_STORE, .type = DETENT_TEXT, .target = reader->ir->stores.count};
    uint32_t width = 0;
    buffer first = {0};
    const bool sound =
        read_new_name(reader, &reader->stores, tag.target, &tag.name) &&
        dasm_number(reader, 0, UINT16_MAX, &width) &&
        (!dasm_accept_word(reader, "count") || dasm_number(reader, 1, INT32_MAX, &tag.elements)) &&
        (!dasm_accept(reader, '=') || dasm_string(reader, &first)) &&
        (first.count <= width || dasm_fail(reader, dasm_here(reader), "the text does not fit"));
    const ir_store store = {.count = tag.elements > 0 ? tag.elements : 1, .width = (uint16_t)width};
    ir_add_string(reader->ir, store, first.items, first.count);
    return sound && finish_store(reader, tag);
}

/* .point NAME input|output TYPE [spare] [loops MASK] [tag] */
static bool declare_point(dasm_reader *reader) {
    ir_tag tag = {.home = TAG_POINT, .target = reader->ir->points.count};
    uint32_t role = 0;
    const bool sound = read_new_name(reader, &reader->points, tag.target, &tag.name) &&
                       dasm_choice(reader, dasm_roles, "input or output", &role) &&
                       read_type(reader, DETENT_FLOAT, &tag.type);
    ir_add_point(reader->ir, (detent_role)(role + 1), tag.type);
    reader->ir->points.items[tag.target].spare = dasm_accept_word(reader, "spare");
    uint32_t loops = 0;
    if (!sound ||
        (dasm_accept_word(reader, "loops") && !dasm_number(reader, 0, UINT8_MAX, &loops))) {
        return false;
    }
    reader->ir->points.items[tag.target].loops = (uint8_t)loops;
    return !dasm_accept_word(reader, "tag") || add_tag(reader, tag);
}

static bool declare_port(dasm_reader *reader) {
    const char *name = NULL;
    if (!read_new_name(reader, &reader->ports, reader->ir->ports.count, &name)) {
        return false;
    }
    ir_add_port(reader->ir, name);
    return true;
}

/* .task NAME [ROUTINE] */
static bool declare_task(dasm_reader *reader) {
    ir_task task = {"", VM_NONE};
    const bool sound = read_new_name(reader, &reader->tasks, reader->ir->tasks.count, &task.name) &&
                       (dasm_at_end(reader) || dasm_operand(reader, KIND_ROUTINE, &task.routine));
    ir_add_task(reader->ir, task.name, task.routine);
    return sound;
}

static bool read_member(dasm_reader *reader, ir_tag *tag) {
    const detent_family *const family = reader->ir->family;
    const char **const names =
        ARENA_NEW(reader->ir->memory, const char *, (size_t)family->member_count + 1);
    for (uint32_t i = 0; i < family->member_count; i++) {
        names[i] = family->members[i].name;
    }
    uint32_t member = 0;
    if (!dasm_choice(reader, names, "one of the family's members", &member)) {
        return false;
    }
    tag->member = (uint8_t)member;
    return family->members[member].kind == KIND_NUMBER
               ? dasm_number(reader, INT32_MIN, UINT32_MAX, &tag->target)
               : dasm_operand(reader, family->members[member].kind, &tag->target);
}

/* .tag NAME TYPE HOME TARGET [elements COUNT] */
static bool declare_tag(dasm_reader *reader) {
    const name_table *const tables[] = {&reader->registers, &reader->points, &reader->stores};
    ir_tag tag = {0};
    uint32_t home = 0;
    if (!dasm_name(reader, &tag.name) || !read_type(reader, DETENT_NAME, &tag.type) ||
        !dasm_choice(reader, dasm_homes, "register, point, store or member", &home)) {
        return false;
    }
    tag.home = (tag_home)home;
    return (home == TAG_MEMBER ? read_member(reader, &tag)
                               : dasm_known(reader, tables[home], dasm_homes[home], &tag.target)) &&
           (!dasm_accept_word(reader, "elements") ||
            dasm_number(reader, 1, INT32_MAX, &tag.elements)) &&
           add_tag(reader, tag);
}

static bool read_field(dasm_reader *reader, const vm_field *field, uint32_t *value) {
    if (!dasm_accept_word(reader, field->name) || !dasm_accept(reader, '=')) {
        return dasm_fail(reader, dasm_here(reader), "expected '%s='", field->name);
    }
    if (field->optional && dasm_accept_word(reader, "none")) {
        *value = VM_NONE;
        return true;
    }
    return field->kind == KIND_NUMBER
               ? dasm_number(reader, field->most > 0 ? 0 : INT32_MIN,
                             field->most > 0 ? field->most : UINT32_MAX, value)
               : dasm_operand(reader, field->kind, value);
}

/* .record TYPE FIELD=VALUE, ...: every field, in the family's order. */
static bool declare_record(dasm_reader *reader) {
    const detent_family *const family = reader->ir->family;
    const char *names[VM_RECORD_TYPES + 1] = {NULL};
    for (uint32_t i = 0; i < family->record_type_count; i++) {
        names[i] = family->record_types[i].name;
    }
    uint32_t type = 0;
    if (!dasm_choice(reader, names, "one of the family's records", &type)) {
        return false;
    }
    const vm_record_type *const declared = &family->record_types[type];
    uint32_t *const values = ARENA_NEW(reader->ir->memory, uint32_t, declared->field_count);
    for (uint32_t i = 0; i < declared->field_count; i++) {
        dasm_accept(reader, ',');
        if (!read_field(reader, &declared->fields[i], &values[i])) {
            return false;
        }
    }
    ir_add_record(reader->ir, type, values);
    return true;
}

/* .service NAME SIGNATURE: one that the embedder will supply. */
static bool declare_service(dasm_reader *reader) {
    const location where = dasm_here(reader);
    const char *name = NULL;
    buffer signature;
    if (!dasm_name(reader, &name) || !dasm_string(reader, &signature)) {
        return false;
    }
    if (names_find(&reader->ir->service_names, name) != NAME_UNKNOWN) {
        return dasm_fail(reader, where, "there is already a service '%s'", name);
    }
    if (strspn(signature.items, "ifsIF") != signature.count ||
        signature.count > VM_MOST_OWN_ARGUMENTS) {
        return dasm_fail(reader, where, "a signature is at most %d of the letters i f s I F",
                         VM_MOST_OWN_ARGUMENTS);
    }
    ir_add_service(reader->ir, name, signature.items);
    return true;
}

static bool declare_stack(dasm_reader *reader) {
    uint32_t depth = 0;
    const bool sound = dasm_number(reader, 0, UINT16_MAX, &depth);
    reader->ir->stack_depth = (uint16_t)depth;
    return sound;
}

static bool declare_digest(dasm_reader *reader) {
    return dasm_number(reader, 0, UINT32_MAX, &reader->ir->digest);
}

static bool declare_no_forms(dasm_reader *reader) {
    reader->ir->no_forms = true;
    return true;
}

bool dasm_declaration(dasm_reader *reader, const char *word, bool *sound) {
    static const struct {
        const char *word;
        bool (*declare)(dasm_reader *reader);
    } directives[] = {
        {".register", declare_register}, {".table", declare_table},
        {".text", declare_text},         {".point", declare_point},
        {".port", declare_port},         {".task", declare_task},
        {".tag", declare_tag},           {".record", declare_record},
        {".service", declare_service},   {".stack", declare_stack},
        {".noforms", declare_no_forms},  {".digest", declare_digest},
    };
    for (size_t i = 0; i < COUNT_OF(directives); i++) {
        if (names_equal(directives[i].word, word)) {
            *sound = directives[i].declare(reader);
            return true;
        }
    }
    return false;
}
