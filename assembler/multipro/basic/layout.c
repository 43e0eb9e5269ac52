/* Lays out a BASIC program's variables, arrays and stores, and gives them their tags. */
#include "assembler/multipro/basic/lowering.h"

#include <math.h>

static uint32_t add_register(const basic_lowering *at, uint32_t initial) {
    return ir_add_register(at->ir, IR_RETAINED, (vm_cell){.bits = initial});
}

static uint32_t add_table(const basic_lowering *at, store_type type, uint32_t count) {
    return ir_add_store(at->ir, (ir_store){type, count, 0, true, NULL, 0});
}

uint32_t basic_add_string(basic_lowering *at) {
    return ir_add_store(at->ir, (ir_store){STORE_TEXTS, 1, BASIC_LONGEST_STRING, true, NULL, 0});
}

static const char *tag_name(const basic_lowering *at, uint32_t name, const char *suffix) {
    return arena_format(at->ir->memory, "BASIC.%s%s", basic_spell_name(at->ir->memory, name),
                        suffix);
}

void basic_keep(const basic_lowering *at, const char *name, tag_home home, uint32_t target) {
    static const detent_type types[] = {
        [STORE_HALVES] = DETENT_INT16, [STORE_REALS] = DETENT_FLOAT, [STORE_TEXTS] = DETENT_TEXT};
    ir_tag tag = {arena_format(at->ir->memory, "BASIC.kept.%s", name), home, DETENT_INT32, target,
                  .flags = TAG_OF_PROGRAM};
    if (home == TAG_STORE) {
        const ir_store *const store = &at->ir->stores.items[target];
        tag.type = types[store->type];
        tag.elements = store->type == STORE_TEXTS ? 0 : store->count;
    }
    ir_add_tag(at->ir, tag);
}

static void add_variables(basic_lowering *at, uint32_t name) {
    ir_program *const ir = at->ir;
    if (at->code->uses_number[name]) {
        const variable_record record = {at->numbers[name] = add_register(at, 0)};
        at->number_records[name] = ir_add_record(ir, RECORD_NUMBER, &record);
        ir_add_tag(ir, (ir_tag){tag_name(at, name, ""), TAG_REGISTER, DETENT_FLOAT,
                                .target = record.value});
    }
    if (at->code->uses_string[name]) {
        const variable_record record = {at->strings[name] = basic_add_string(at)};
        ir_add_record(ir, RECORD_STRING, &record);
        ir_add_tag(
            ir, (ir_tag){tag_name(at, name, "$"), TAG_STORE, DETENT_TEXT, .target = record.value});
    }
}

/* ---- Arrays ---- */

/* What the source says of one array. */
typedef struct array_survey {
    const node *by_rank[3]; /* a DIM with that many subscripts, or failing any DIM the first use */
    uint32_t rows;          /* or the length, for one dimension */
    uint32_t columns;       /* 0 for one dimension */
    uint32_t capacity;
    bool is_fixed;
} array_survey;

/* How many values the subscript takes, if it is a constant that may be used; otherwise 0. */
static uint32_t constant_extent(const node *last) {
    return last->kind != NODE_NUMBER || last->number <= -0.5F ? 0
           : last->number >= BASIC_MOST_ELEMENTS              ? BASIC_MOST_ELEMENTS + 1
                                                              : (uint32_t)lroundf(last->number) + 1;
}

static void survey_dim(const basic_lowering *at, array_survey *survey, const node *dim) {
    const uint32_t rows = constant_extent(dim->operands[0]);
    const uint32_t columns = dim->count == 2 ? constant_extent(dim->operands[1]) : 0;
    const uint32_t size = dim->count == 2 ? rows * columns : rows;
    const bool is_known = size > 0 && size <= BASIC_MOST_ELEMENTS;
    if (size > BASIC_MOST_ELEMENTS) {
        report_warning(at->ir->log, dim->where,
                       "an array holds at most %d elements, so this is the error OUT OF MEMORY",
                       BASIC_MOST_ELEMENTS);
    }
    survey->is_fixed =
        is_known && (survey->capacity == 0 ||
                     (survey->is_fixed && survey->rows == rows && survey->columns == columns));
    survey->rows = rows;
    survey->columns = columns;
    survey->capacity = !is_known                 ? BASIC_MOST_ELEMENTS
                       : size > survey->capacity ? size
                                                 : survey->capacity;
    survey->by_rank[dim->count] = dim;
}

static array_survey survey_array(const basic_lowering *at, const mention_list *mentions) {
    array_survey survey = {0};
    FOR_EACH (const node *const, mention, *mentions) {
        if ((*mention)->kind == NODE_DIMENSION) {
            survey_dim(at, &survey, *mention);
        }
    }
    if (survey.capacity == 0 && mentions->count > 0) {
        const node *const first = mentions->items[0];
        survey.by_rank[first->count] = first;
        survey.rows = IMPLICIT_EXTENT;
        survey.columns = first->count == 2 ? IMPLICIT_EXTENT : 0;
        survey.capacity = first->count == 2 ? IMPLICIT_EXTENT * IMPLICIT_EXTENT : IMPLICIT_EXTENT;
        survey.is_fixed = true;
    }
    const uint32_t presumed = IMPLICIT_EXTENT * (survey.by_rank[2] != NULL ? IMPLICIT_EXTENT : 1);
    survey.capacity = survey.is_fixed || survey.capacity > presumed ? survey.capacity : presumed;
    FOR_EACH (const node *const, mention, *mentions) {
        if (survey.by_rank[(*mention)->count] == NULL) {
            const node *const other = survey.by_rank[3 - (*mention)->count];
            report_error(at->ir->log, (*mention)->where, "the array %s has %s at %s:%u",
                         basic_spell_name(at->ir->memory, other->name),
                         other->count == 1 ? "one subscript" : "two subscripts", other->where.file,
                         other->where.line);
        }
    }
    return survey;
}

/* `arena` is its store, or VM_NONE while no array has needed it. */
static uint32_t grow_arena(const basic_lowering *at, uint32_t *arena_store, uint32_t cells) {
    if (*arena_store == VM_NONE) {
        *arena_store = add_table(at, STORE_REALS, 0);
    }
    uint32_t *const count = &at->ir->stores.items[*arena_store].count;
    *count = *count + cells < BASIC_ARENA_CELLS ? *count + cells : BASIC_ARENA_CELLS;
    return *arena_store;
}

static void keep_array(const basic_lowering *at, const char *name, const array_record *array,
                       bool is_fixed) {
    const struct {
        const char *part;
        uint32_t reg;
    } shape[] = {{"base", array->base},
                 {"length", array->length},
                 {"rows", array->rows},
                 {"columns", array->columns}};
    if (is_fixed) {
        basic_keep(at, name, TAG_STORE, array->cells);
    }
    for (size_t i = 0; i < COUNT_OF(shape) && !is_fixed; i++) {
        basic_keep(at, arena_format(at->ir->memory, "%s.%s", name, shape[i].part), TAG_REGISTER,
                   shape[i].reg);
    }
}

static void add_array(basic_lowering *at, uint32_t name, uint32_t *arena_store) {
    ir_program *const ir = at->ir;
    array_layout *const array = &at->arrays[name];
    array_survey survey = survey_array(at, &at->code->arrays[name]);
    if (ir->terminal) {
        array->usual_rows = survey.is_fixed ? survey.rows : 0;
        array->usual_columns = survey.columns;
        survey = (array_survey){.capacity = BASIC_MOST_ELEMENTS};
    }
    const uint32_t length = survey.is_fixed && survey.columns == 0 ? survey.rows : 0;
    const uint32_t rows = survey.is_fixed && survey.columns > 0 ? survey.rows : 0;
    const uint32_t columns = survey.is_fixed ? survey.columns : 0;
    array_record *const operands = &array->operands;
    operands->cells = survey.is_fixed ? add_table(at, STORE_REALS, survey.capacity)
                                      : grow_arena(at, arena_store, survey.capacity);
    operands->base = add_register(at, 0);
    operands->length = add_register(at, length);
    operands->rows = add_register(at, rows);
    operands->columns = add_register(at, columns);
    keep_array(at, basic_spell_name(ir->memory, name), operands, survey.is_fixed);
    array->record = ir_add_record(ir, RECORD_ARRAY, operands);
    array->is_fixed = survey.is_fixed;
    if (survey.is_fixed) {
        operands->length = ir_integer(ir, (int32_t)length);
        operands->rows = ir_integer(ir, (int32_t)rows);
        operands->columns = ir_integer(ir, (int32_t)columns);
    }
    ir_tag tag = ir_member_tag(ir, tag_name(at, name, at->code->uses_number[name] ? "()" : ""),
                               MEMBER_BASIC_ELEMENT, array->record * GRID_SPAN);
    tag.elements = survey.capacity;
    tag.flags = survey.by_rank[2] != NULL || ir->terminal ? TAG_GRID : 0;
    ir_add_tag(ir, tag);
}

/* ---- Stores that only some programs need ---- */

static uint32_t add_text(const basic_lowering *at, const buffer *text) {
    return ir_text(at->ir, text->count > 0 ? text->items : "", text->count);
}

static uint32_t list_recipes(const basic_lowering *at) {
    buffer listing = {0};
    for (uint32_t number = 1; number <= MULTIPRO_LAST_RECIPE; number++) {
        const program *const recipe = at->compiler->programs[MULTIPRO_RECIPE_BASE + number];
        for (uint32_t index = 1; recipe != NULL && index <= MULTIPRO_STEPS; index++) {
            const step *const now = &recipe->steps[index];
            const uint8_t row[LISTED_BYTES] = {(uint8_t)number, (uint8_t)index, now->opcode,
                                               (uint8_t)((uint32_t)now->digits >> 8),
                                               (uint8_t)now->digits};
            if (now->present) {
                buffer_append(at->ir->memory, &listing, row, sizeof row);
            }
        }
    }
    return add_text(at, &listing);
}

/* These outlast a change of program. */
static uint32_t add_named_table(const basic_lowering *at, const char *name, store_type type,
                                uint32_t count) {
    const uint32_t store = add_table(at, type, count);
    ir_add_tag(at->ir, (ir_tag){name, TAG_STORE, type == STORE_REALS ? DETENT_FLOAT : DETENT_INT16,
                                store, count, 0, 0});
    return store;
}

static uint32_t add_memory(const basic_lowering *at, basic_memory which) {
    switch (which) {
    case MEMORY_TABLES:
        return add_named_table(at, "BASIC.tables", STORE_HALVES, BASIC_OWN_PARAMETERS);
    case MEMORY_PROTECTED:
        return add_named_table(at, "BASIC.protected", STORE_REALS, BASIC_PROTECTED_CELLS);
    case MEMORY_SCRATCH:
        return add_named_table(at, "BASIC.scratch", STORE_HALVES, BASIC_SCRATCH_WORDS);
    case MEMORY_DATA:
        return add_text(at, &at->code->data);
    default:
        return list_recipes(at);
    }
}

uint32_t basic_memory_store(basic_lowering *at, basic_memory which) {
    if (at->memories[which] == VM_NONE) {
        at->memories[which] = add_memory(at, which);
    }
    return at->memories[which];
}

/* ---- The whole ---- */

void basic_lay_out(basic_lowering *at) {
    static const struct {
        const char *name;
        basic_member member;
        uint32_t item;
    } tags[] = {{"BASIC.state", MEMBER_BASIC_STATE, 0},
                {"BASIC.error", MEMBER_BASIC_ERROR, 0},
                {"BASIC.line", MEMBER_BASIC_LINE, 0},
                {"BASIC.page0", MEMBER_BASIC_DISPLAY, DISPLAY_PAGE0},
                {"BASIC.page1", MEMBER_BASIC_DISPLAY, DISPLAY_PAGE1},
                {"BASIC.prompt", MEMBER_BASIC_DISPLAY, DISPLAY_PROMPT}};
    ir_program *const ir = at->ir;
    uint32_t arena_store = VM_NONE;
    at->program.buffers =
        ir_add_store(ir, (ir_store){STORE_TEXTS, BUFFER_COUNT, BASIC_BUFFER_BYTES, false, NULL, 0});
    at->program.loop = add_register(at, 0);
    at->program.limit = add_register(at, 0);
    at->program.step = add_register(at, 0);
    ir_add_record(ir, RECORD_BASIC, &at->program);
    for (uint32_t name = 0; name < BASIC_NAMES; name++) {
        add_variables(at, name);
        if (at->code->arrays[name].count > 0 || ir->terminal) {
            add_array(at, name, &arena_store);
        }
    }
    if (arena_store != VM_NONE) {
        basic_keep(at, "arena", TAG_STORE, arena_store);
    }
    basic_keep(at, "loop", TAG_REGISTER, at->program.loop);
    basic_keep(at, "limit", TAG_REGISTER, at->program.limit);
    basic_keep(at, "step", TAG_REGISTER, at->program.step);
    for (size_t i = 0; i < COUNT_OF(tags); i++) {
        ir_add_tag(ir, ir_member_tag(ir, tags[i].name, (uint8_t)tags[i].member, tags[i].item));
    }
    for (size_t i = 0; i < MEMORY_COUNT; i++) {
        at->memories[i] = VM_NONE;
    }
    if (ir->terminal) {
        basic_lay_out_terminal(at);
    }
}
