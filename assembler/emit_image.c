/* Numbers a program's things, writes its tables, and packs the sections into an image. */
#include "assembler/emitter.h"
#include "loader/format.h"
#include "vm/names.h"

#include <stdlib.h>
#include <string.h>

uint32_t emit_name(emitter *out, const char *name) {
    uint32_t offset = names_find(&out->names, name);
    if (offset == NAME_UNKNOWN) {
        offset = out->sections[SECTION_NAMES].count;
        names_set(out->ir->memory, &out->names, name, offset);
        buffer_append(out->ir->memory, &out->sections[SECTION_NAMES], name, strlen(name) + 1);
    }
    return offset;
}

static uint32_t number(const emitter *out, numbering *things, uint32_t thing) {
    if (things->numbers[thing] == 0) {
        VECTOR_PUSH(out->ir->memory, things->order, thing);
        things->numbers[thing] = things->order.count;
    }
    return things->numbers[thing] - 1;
}

uint32_t emit_operand(emitter *out, char kind, uint32_t operand) {
    if (vm_kind_is_read(kind) || vm_kind_is_written(kind)) {
        return number(out, &out->registers, operand);
    }
    if (vm_kind_is_store(kind)) {
        return number(out, &out->stores, operand);
    }
    if (kind == KIND_SERVICE) {
        return number(out, &out->services, operand);
    }
    return kind == KIND_NAME ? emit_name(out, out->ir->record_names.items[operand]) : operand;
}

/* Variables keep their order, retained ones first. Constants follow as they are used. */
static void number_variables(emitter *out, image_summary *summary) {
    ir_program *const ir = out->ir;
    ir_integer(ir, 0); /* a far loop needs these two */
    ir_integer(ir, 1);
    out->registers.numbers = ARENA_NEW(ir->memory, uint32_t, ir->registers.count);
    out->stores.numbers = ARENA_NEW(ir->memory, uint32_t, ir->stores.count);
    out->services.numbers = ARENA_NEW(ir->memory, uint32_t, ir->services.count);
    for (uint32_t reg = 0; reg < ir->registers.count; reg++) {
        if (ir->registers.items[reg].storage == IR_RETAINED) {
            number(out, &out->registers, reg);
        }
    }
    summary->retained_registers = out->registers.order.count;
    for (uint32_t reg = 0; reg < ir->registers.count; reg++) {
        if (!ir_is_constant(ir, reg)) {
            number(out, &out->registers, reg);
        }
    }
    summary->variable_registers = out->registers.order.count;
    for (uint32_t store = 0; store < ir->stores.count; store++) {
        if (ir->stores.items[store].type != STORE_CONSTANT) {
            number(out, &out->stores, store);
        }
    }
}

static void emit_records(emitter *out) {
    for (uint32_t type = 0; type < out->ir->family->record_type_count; type++) {
        const vm_record_type *const declared = &out->ir->family->record_types[type];
        for (uint32_t i = 0; i < out->ir->records[type].count; i++) {
            const vm_field *const field = &declared->fields[i % declared->field_count];
            const uint32_t value = out->ir->records[type].items[i];
            EMIT_ROW(out, SECTION_RECORDS + type, uint32_t,
                     field->optional && value == VM_NONE ? value
                                                         : emit_operand(out, field->kind, value));
        }
    }
}

static int compare_tags(const void *first, const void *second) {
    return vm_compare_names(((const ir_tag *)first)->name, ((const ir_tag *)second)->name,
                            SIZE_MAX);
}

static void emit_tags(emitter *out, image_summary *summary) {
    ir_program *const ir = out->ir;
    uint64_t forcible = 0;
    if (ir->tags.count > 0) {
        qsort(ir->tags.items, ir->tags.count, sizeof(ir_tag), compare_tags);
    }
    FOR_EACH (const ir_tag, tag, ir->tags) {
        const char kind = (char)(tag->home == TAG_REGISTER ? KIND_INTEGER
                                 : tag->home == TAG_STORE  ? KIND_CELLS
                                 : tag->home == TAG_MEMBER ? ir->family->members[tag->member].kind
                                                           : KIND_POINT);
        const uint32_t name = emit_name(out, tag->name);
        EMIT_ROW(out, SECTION_TAGS, image_tag, name, emit_operand(out, kind, tag->target),
                 tag->elements, (uint8_t)tag->home, (uint8_t)tag->type, tag->flags, tag->member);
        if (tag->home != TAG_POINT && tag->type < DETENT_TEXT) {
            forcible += tag->elements > 0 ? tag->elements : 1;
        }
    }
    summary->force_slots = (uint16_t)(forcible < VM_MOST_FORCES ? forcible : VM_MOST_FORCES);
}

static void pad(arena *memory, buffer *bytes) {
    buffer_append(memory, bytes, "\0\0\0", (4 - bytes->count % 4) % 4);
}

/* Returns the bytes of state that the stores take. */
static uint64_t emit_stores(emitter *out) {
    buffer *const data = &out->sections[SECTION_DATA];
    uint64_t end = 0;
    FOR_EACH (const uint32_t, index, out->stores.order) {
        const ir_store *const store = &out->ir->stores.items[*index];
        image_store row = {store->type == STORE_CONSTANT ? 0 : (uint32_t)end,
                           store->count,
                           VM_NONE,
                           store->width,
                           (uint8_t)store->type,
                           store->retained};
        if (store->initial_size > 0) {
            row.initial = data->count / 4;
            EMIT_ROW(out, SECTION_DATA, uint32_t, store->initial_size);
            buffer_append(out->ir->memory, data, store->initial, store->initial_size);
            pad(out->ir->memory, data);
        }
        buffer_append(out->ir->memory, &out->sections[SECTION_STORES], &row, sizeof row);
        end += ((uint64_t)row.count * image_store_stride(&row) + 3) & ~(uint64_t)3;
    }
    return end;
}

static void emit_lists(emitter *out) {
    const ir_program *const ir = out->ir;
    FOR_EACH (const uint32_t, reg, out->registers.order) {
        EMIT_ROW(out, SECTION_REGISTERS, uint32_t, ir->registers.items[*reg].initial.bits);
    }
    FOR_EACH (const image_point, point, ir->points) {
        buffer_append(ir->memory, &out->sections[SECTION_POINTS], point, sizeof *point);
    }
    FOR_EACH (const char *, port, ir->ports) {
        EMIT_ROW(out, SECTION_PORTS, uint32_t, emit_name(out, *port));
    }
    FOR_EACH (const ir_task, task, ir->tasks) {
        EMIT_ROW(out, SECTION_TASKS, image_task, emit_name(out, task->name), task->routine);
    }
    FOR_EACH (const uint32_t, index, out->services.order) {
        const uint32_t name = emit_name(out, ir->services.items[*index].name);
        EMIT_ROW(out, SECTION_SERVICES, image_service, name,
                 emit_name(out, ir->services.items[*index].signature));
    }
}

static bool is_within_limits(const emitter *out, uint64_t store_bytes) {
    const ir_program *const ir = out->ir;
    const location where = {.file = ir->routines.count > 0 ? ir->routines.items[0].file : NULL};
    const uint32_t errors = ir->log->errors;
    uint32_t records = 0;
    for (uint32_t type = 0; type < ir->family->record_type_count; type++) {
        const uint32_t count = ir->records[type].count / ir->family->record_types[type].field_count;
        records = count > records ? count : records;
    }
    const struct {
        uint32_t count;
        const char *what;
    } counts[] = {{out->registers.order.count, "variables and distinct numbers"},
                  {out->stores.order.count, "tables and strings"},
                  {ir->points.count, "points"},
                  {ir->ports.count, "ports"},
                  {ir->tasks.count, "tasks"},
                  {ir->routines.count, "routines"},
                  {records, "declarations of one kind"}};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        if (counts[i].count > VM_MOST_OPERANDS) {
            report_error(ir->log, where, "the program has %u %s; the limit is %d", counts[i].count,
                         counts[i].what, VM_MOST_OPERANDS);
        }
    }
    if (store_bytes > IMAGE_MOST_STATE / 2) {
        report_error(ir->log, where, "the program's tables and strings pass the limit of %d MiB",
                     IMAGE_MOST_STATE >> 21);
    }
    return ir->log->errors == errors;
}

static void pack(const emitter *out, buffer *image) {
    image_header header = {.version = IMAGE_VERSION};
    memcpy(header.magic, IMAGE_MAGIC, sizeof header.magic);
    *image = (buffer){0};
    buffer_append(out->ir->memory, image, &header, sizeof header);
    for (uint32_t section = 0; section < SECTION_COUNT; section++) {
        const buffer *const rows = &out->sections[section];
        header.sections[section] = (struct image_extent){image->count, rows->count};
        buffer_append(out->ir->memory, image, rows->items, rows->count);
        pad(out->ir->memory, image);
    }
    header.size = image->count;
    memcpy(image->items, &header, sizeof header);
    header.checksum = image_checksum(image->items, image->count);
    memcpy(image->items, &header, sizeof header);
}

bool emit_image(ir_program *ir, bool strip, buffer *image) {
    emitter out = {.ir = ir, .strip = strip, .names.exact = true};
    image_summary summary = {.family = emit_name(&out, ir->family->name),
                             .digest = ir->digest,
                             .stack_depth = ir->stack_depth};
    number_variables(&out, &summary);
    emit_code(&out);
    emit_records(&out);
    emit_tags(&out, &summary);
    emit_lists(&out);
    const uint64_t store_bytes = emit_stores(&out);
    if (!is_within_limits(&out, store_bytes)) {
        return false;
    }
    summary.store_bytes = (uint32_t)store_bytes;
    buffer_append(ir->memory, &out.sections[SECTION_SUMMARY], &summary, sizeof summary);
    pack(&out, image);
    return true;
}
