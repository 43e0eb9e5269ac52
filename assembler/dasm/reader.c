/* Reads a file of assembly: its family, routines, labels and instructions. */
#include "assembler/dasm/reader.h"

#include "assembler/passes/passes.h"

#include <string.h>

enum { DEFAULT_STACK_DEPTH = 8 };

static void start_line(dasm_reader *reader, uint32_t line) {
    reader->line = line;
    reader->at = reader->file->lines[line - 1];
}

/* ---- Labels ---- */

static uint32_t label_named(dasm_reader *reader, const char *name, location where) {
    uint32_t label = names_find(&reader->label_names, name);
    if (label == NAME_UNKNOWN) {
        label = ir_new_label(reader->ir);
        names_set(reader->ir->memory, &reader->label_names, name, label);
        VECTOR_PUSH(reader->ir->memory, reader->labels, (dasm_label){name, where, false});
    }
    return label;
}

static bool place_label(dasm_reader *reader, const char *name, location where) {
    if (!dasm_is_name(name)) {
        return dasm_fail(reader, where, "expected a name, not '%s'", name);
    }
    const uint32_t label = label_named(reader, name, where);
    if (reader->labels.items[label].placed) {
        return dasm_fail(reader, where, "the label '%s' is placed twice", name);
    }
    reader->labels.items[label].placed = true;
    reader->falls_through = true;
    ir_place(reader->ir, label);
    return true;
}

static bool read_target(dasm_reader *reader, bool may_go_back, uint32_t *label) {
    const location where = dasm_here(reader);
    const char *name = NULL;
    if (!dasm_name(reader, &name)) {
        return false;
    }
    *label = label_named(reader, name, where);
    return may_go_back || !reader->labels.items[*label].placed ||
           dasm_fail(reader, where, "only spend, loop.i16 and call! can go back to '%s'", name);
}

static void check_labels(dasm_reader *reader) {
    FOR_EACH (const dasm_label, label, reader->labels) {
        if (!label->placed) {
            dasm_fail(reader, label->first_use, "there is no label '%s'", label->name);
        }
    }
}

/* ---- Instructions ---- */

static bool expect_comma(dasm_reader *reader) {
    return dasm_accept(reader, ',') ||
           dasm_fail(reader, dasm_here(reader), "expected a comma and another operand");
}

static bool read_arguments(dasm_reader *reader, ir_instruction *call) {
    const char *const signature = reader->ir->services.items[call->operands[0]].signature;
    uint32_t *const arguments = ARENA_NEW(reader->ir->memory, uint32_t, strlen(signature));
    call->arguments = arguments;
    for (uint32_t i = 0; signature[i] != '\0'; i++) {
        if (!expect_comma(reader) || !dasm_operand(reader, signature[i], &arguments[i])) {
            return false;
        }
    }
    return true;
}

static bool read_operands(dasm_reader *reader, ir_instruction *instruction) {
    bool first = true;
    for (uint32_t field = 0; field < 3; field++) {
        const char kind = kind_of(instruction, field);
        if (kind == KIND_ARGUMENTS) {
            return read_arguments(reader, instruction);
        }
        if (kind == KIND_NONE) {
            continue;
        }
        const bool is_label = kind == KIND_AHEAD || kind == KIND_NEAR || kind == KIND_FAR;
        if ((!first && !expect_comma(reader)) ||
            !(is_label ? read_target(reader, spends(instruction), &instruction->target)
                       : dasm_operand(reader, kind, &instruction->operands[field]))) {
            return false;
        }
        first = false;
    }
    return true;
}

/* MNEMONIC OPERAND, ... [else LABEL] [@FORM] */
static bool read_instruction(dasm_reader *reader) {
    const location where = dasm_here(reader);
    uint32_t opcode = 0;
    uint32_t form = 0;
    if (!dasm_choice(reader, dasm_mnemonics, "an instruction", &opcode)) {
        return false;
    }
    if (reader->ir->routines.count == 0) {
        return dasm_fail(reader, where, "instructions come after a .routine line");
    }
    if (!reader->located) {
        reader->ir->line = reader->line;
    }
    ir_instruction *const instruction = ir_emit(reader->ir, (vm_opcode)opcode, 0, 0, 0);
    reader->falls_through = falls_through(instruction);
    if (!read_operands(reader, instruction) ||
        (has_trait(instruction, CHECKED) && dasm_accept_word(reader, "else") &&
         !read_target(reader, false, &instruction->recovery))) {
        return false;
    }
    if (dasm_accept(reader, '@')) {
        if (!dasm_number(reader, 0, VM_FORM_MASK, &form)) {
            return false;
        }
        instruction->form = (int16_t)form;
    }
    return true;
}

/* ---- Routines and places ---- */

static void end_routine(dasm_reader *reader) {
    if (reader->ir->routines.count > 0 && reader->falls_through) {
        dasm_fail(reader, reader->routine_start,
                  "this routine must end with stop, return, jump or spend");
    }
}

/* Whether the routine that starts on this line names its own entries. */
static bool has_own_entries(const dasm_reader *reader) {
    dasm_reader ahead = *reader;
    for (uint32_t line = reader->line + 1; line <= reader->file->line_count; line++) {
        start_line(&ahead, line);
        if (dasm_accept_word(&ahead, ".routine")) {
            return false;
        }
        if (dasm_accept_word(&ahead, ".entry")) {
            return true;
        }
    }
    return false;
}

/* .routine NAME [number NUMBER] [file "FILE"] */
static bool read_routine(dasm_reader *reader) {
    ir_program *const ir = reader->ir;
    end_routine(reader);
    reader->routine_start = dasm_here(reader);
    reader->falls_through = true;
    const uint32_t previous =
        ir->routines.count > 0 ? ir->routines.items[ir->routines.count - 1].number : 0;
    ir_routine routine = {"", reader->file->name, previous, false};
    const bool sound =
        dasm_name(reader, &routine.name) &&
        (names_find(&reader->routines, routine.name) == ir->routines.count ||
         dasm_fail(reader, reader->routine_start, "'%s' is declared twice", routine.name)) &&
        (!dasm_accept_word(reader, "number") ||
         dasm_number(reader, previous, UINT32_MAX, &routine.number)) &&
        (!dasm_accept_word(reader, "file") || dasm_name(reader, &routine.file));
    ir_begin_routine(ir, routine);
    if (!has_own_entries(reader)) {
        ir->step = 1;
        ir_entry(ir);
    }
    return sound;
}

/* .entry STEP. Unless `.at` is in use, it is the step of what follows, too. */
static bool read_entry(dasm_reader *reader) {
    const location where = dasm_here(reader);
    const uint32_t step = reader->ir->step;
    if (!dasm_number(reader, 0, UINT32_MAX, &reader->ir->step)) {
        return false;
    }
    ir_entry(reader->ir);
    reader->falls_through = true;
    reader->ir->step = reader->located ? step : reader->ir->step;
    return reader->ir->routines.count > 0 ||
           dasm_fail(reader, where, "an entry comes after a .routine line");
}

/* .at LINE STEP */
static bool read_place(dasm_reader *reader) {
    reader->located = true;
    return dasm_number(reader, 0, UINT32_MAX, &reader->ir->line) &&
           dasm_number(reader, 0, UINT32_MAX, &reader->ir->step);
}

static bool read_directive(dasm_reader *reader) {
    const location where = dasm_here(reader);
    const char *const word = dasm_word(reader);
    bool sound = false;
    if (dasm_declaration(reader, word, &sound)) {
        return sound;
    }
    if (names_equal(word, ".family")) {
        dasm_word(reader); /* look_ahead has dealt with it */
        return true;
    }
    return names_equal(word, ".routine") ? read_routine(reader)
           : names_equal(word, ".entry") ? read_entry(reader)
           : names_equal(word, ".at")
               ? read_place(reader)
               : dasm_fail(reader, where, "there is no directive '%s'", word);
}

static void read_line(dasm_reader *reader) {
    const location where = dasm_here(reader);
    const char *const start = reader->at;
    const char *const word = dasm_word(reader);
    if (!dasm_accept(reader, ':')) {
        reader->at = start;
    } else if (!place_label(reader, word, where)) {
        return;
    }
    if (dasm_at_end(reader)) {
        return;
    }
    const bool sound = word[0] == '.' ? read_directive(reader) : read_instruction(reader);
    if (sound && !dasm_at_end(reader)) {
        dasm_fail(reader, dasm_here(reader), "expected the end of the line");
    }
}

static const detent_family *read_family(dasm_reader *reader) {
    const location where = dasm_here(reader);
    const char *const name = dasm_word(reader);
    for (const detent_family *const *family = detent_all_families(); *family != NULL; family++) {
        if (names_equal((*family)->name, name)) {
            return *family;
        }
    }
    dasm_fail(reader, where, "there is no family '%s'", name);
    return NULL;
}

/* Finds the family, and the routines, which may be named before they begin. */
static const detent_family *look_ahead(dasm_reader *reader) {
    const detent_family *family = detent_plain_family();
    diagnostics *const log = reader->ir->log;
    diagnostics quiet = {.memory = log->memory};
    for (uint32_t line = 1, routines = 0; line <= reader->file->line_count && family != NULL;
         line++) {
        start_line(reader, line);
        if (dasm_accept_word(reader, ".family")) {
            family = read_family(reader);
        } else if (dasm_accept_word(reader, ".routine")) {
            const char *name = NULL;
            reader->ir->log = &quiet;
            if (dasm_name(reader, &name) && names_find(&reader->routines, name) == NAME_UNKNOWN) {
                names_set(log->memory, &reader->routines, name, routines);
            }
            reader->ir->log = log;
            routines++;
        }
    }
    return family;
}

void dasm_compile(ir_program *ir, const source_file *files, size_t count) {
    dasm_reader reader = {.ir = ir, .file = &files[0].text};
    if (count > 1) {
        report_error(ir->log, (location){.file = files[1].text.name},
                     "a .dasm file is a whole image, so it cannot be linked with another");
        return;
    }
    const detent_family *const family = look_ahead(&reader);
    if (family == NULL) {
        return;
    }
    ir_begin(ir, family);
    ir->verbatim = true;
    ir->stack_depth = DEFAULT_STACK_DEPTH;
    for (uint32_t line = 1; line <= reader.file->line_count; line++) {
        start_line(&reader, line);
        read_line(&reader);
    }
    end_routine(&reader);
    check_labels(&reader);
}
