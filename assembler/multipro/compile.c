/* Links logic programs, recipes and a BASIC program into one instrument. */
#include "assembler/multipro/compiler.h"
#include "support/literals.h"

static void read_directives(multipro_compiler *compiler, const text_file *file) {
    form_reader forms = {compiler->ir->log, file, "'", 0};
    while (forms.line < file->line_count) {
        line_cursor cursor = {forms.log, file, forms.line + 1,
                              skip_blanks(file->lines[forms.line])};
        form_line form;
        if (*cursor.at != '.') {
            forms.line++;
        } else if (names_equal(multipro_next_word(&cursor).text, ".param")) {
            multipro_read_param(compiler, &cursor);
            forms.line++;
        } else if (form_read(&forms, &form) && !form.broken) {
            multipro_read_setup(compiler, &form);
        }
    }
}

static void lower_programs(multipro_compiler *compiler) {
    ir_program *const ir = compiler->ir;
    bool all_open = multipro_is_slave(compiler);
    for (uint32_t number = 0; number < ROUTINE_NUMBERS; number++) {
        program *const code = compiler->programs[number];
        if (code == NULL) {
            continue;
        }
        all_open |= number < MULTIPRO_RECIPE_BASE && multipro_has_hidden_paths(code, true);
        code->is_stepped = compiler->is_stepped;
        for (uint32_t i = 1; i <= MULTIPRO_END_STEP; i++) {
            code->labels[i] = ir_new_label(ir);
        }
    }
    for (uint32_t number = 0; number < ROUTINE_NUMBERS; number++) {
        const program *const code = compiler->programs[number];
        if (code == NULL) {
            continue;
        }
        const bool is_open =
            number < MULTIPRO_RECIPE_BASE && (all_open || multipro_has_hidden_paths(code, false));
        ir_begin_routine(ir, (ir_routine){multipro_program_name(ir->memory, number),
                                          code->where.file, number, is_open});
        ir_locate(ir, code->where.line, 0);
        if (number < MULTIPRO_RECIPE_BASE) {
            multipro_lower_logic(compiler, code);
        } else {
            multipro_lower_recipe(compiler, code);
        }
        ir_locate(ir, ir->line, MULTIPRO_END_STEP);
        ir_place(ir, code->labels[MULTIPRO_END_STEP]);
        ir_entry(ir);
        ir_emit(ir, OP_RETURN, 0, 0, 0);
    }
    if (compiler->basic != NULL) {
        multipro_lower_basic(compiler);
    }
}

static bool is_basic(const source_file *file) {
    return names_equal(file->language, "bas");
}

static bool is_sheet(const source_file *file) {
    return names_equal(file->language, "csv") || names_equal(file->language, "tsv");
}

static const detent_family *family_of(const multipro_compiler *compiler) {
    if (compiler->setup.is_networked) {
        return compiler->basic != NULL ? detent_multipro_basic_network_family()
                                       : detent_multipro_network_family();
    }
    return compiler->basic != NULL ? detent_multipro_basic_family() : detent_multipro_family();
}

void multipro_compile(ir_program *ir, const source_file *files, size_t count) {
    multipro_compiler *const compiler = ARENA_NEW(ir->memory, multipro_compiler, 1);
    compiler->ir = ir;
    multipro_name_built_ins(compiler);
    multipro_default_setup(&compiler->setup);
    for (size_t i = 0; i < count; i++) {
        if (is_basic(&files[i])) {
            multipro_read_basic(compiler, &files[i]);
        } else if (!is_sheet(&files[i])) {
            read_directives(compiler, &files[i].text);
        }
    }
    ir_begin(ir, family_of(compiler));
    multipro_name_network(compiler);
    multipro_settle_parameters(compiler);
    for (size_t i = 0; i < count; i++) {
        if (is_sheet(&files[i])) {
            multipro_read_sheet(compiler, &files[i].text);
        } else if (!is_basic(&files[i])) {
            multipro_read_programs(compiler, &files[i]);
        }
    }
    multipro_lay_out(compiler);
    if (ir->log->errors == 0) {
        multipro_lay_out_network(compiler);
        multipro_mark_spare_points(compiler);
        lower_programs(compiler);
    }
}
