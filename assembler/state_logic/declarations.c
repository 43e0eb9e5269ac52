/* Reads the form lines that come before a file's first task. */
#include "assembler/state_logic/project.h"
#include "support/literals.h"

#include <string.h>

enum { HEADLINE_LOOPS = 3 };

/* A loop's line is finished once every file's names are known. */
typedef struct loop_line {
    symbol *loop;
    form_line form;
} loop_line;

typedef struct declarations {
    project *project;
    VECTOR(loop_line) loops;
} declarations;

/* ---- Variables, points and ports ---- */

static symbol *take_slot(project *self, form_line *form) {
    int64_t rack = 0;
    int64_t slot = 0;
    const form_field *const rack_field = form_take(self->log, form, "rack");
    const form_field *const slot_field = form_take(self->log, form, "slot");
    form_integer(self->log, rack_field, 0, SLG_RACKS - 1, &rack);
    form_integer(self->log, slot_field, 1, SLG_SLOTS, &slot);
    if (rack_field != NULL && slot_field == NULL) {
        report_error(self->log, rack_field->key_where, "a rack needs a slot");
    }
    return slot > 0 ? eclips_slot_fault(self, (uint32_t)rack, (uint32_t)slot) : NULL;
}

static void declare_names(project *self, form_line *form, uint32_t kind) {
    const bool analog = kind == SLG_ANALOG_INPUT || kind == SLG_ANALOG_OUTPUT;
    symbol keys = {0};
    bool console = false;
    if (kind == NAME_PORT) {
        form_switch(self->log, form_take(self->log, form, "console"), &console);
    } else if (kind != SLG_INPUT && kind != SLG_ANALOG_INPUT) {
        form_switch(self->log, form_take(self->log, form, "retain"), &keys.retained);
    }
    if (analog) {
        form_switch(self->log, form_take(self->log, form, "raw"), &keys.raw);
    }
    if (analog || kind <= SLG_GLOBAL) {
        keys.fault = take_slot(self, form);
    }
    FOR_EACH (form_field, field, form->fields) {
        if (field->key != NULL) {
            continue;
        }
        field->taken = true;
        symbol *const name = eclips_declare(self, field->text, kind, field->where);
        if (name != NULL) {
            name->retained = keys.retained;
            name->raw = keys.raw;
            name->fault = keys.fault;
            name->hidden = console || (kind == NAME_PORT && names_equal(name->name, "console"));
        }
    }
}

/* ---- Words ---- */

static void declare_words(project *self, form_line *form, bool fillers) {
    FOR_EACH (form_field, field, form->fields) {
        field->taken = true;
        if ((field->key == NULL) != fillers) {
            report_error(self->log, field->where, "write %s",
                         fillers ? "'Filler: word, word'" : "'Synonym: word=keyword'");
            continue;
        }
        const keyword key = fillers ? KEY_FILLER : eclips_word(self, field->text)->key;
        const char *const spelling = fillers ? field->text : field->key;
        if (key == KEY_NONE) {
            report_error(self->log, field->where, "'%s' is not a keyword", field->text);
        } else if (eclips_check_name(self, spelling, fillers ? field->where : field->key_where)) {
            word *const declared = eclips_word(self, spelling);
            declared->is_default &= declared->key == key;
            declared->key = key;
        }
    }
}

/* ---- Lines and files ---- */

static void begin_loop(declarations *all, form_line *form) {
    project *const self = all->project;
    const form_field *const name = form_take_at(form, 0);
    if (name == NULL) {
        report_error(self->log, form->where, "a PID loop needs a name");
        return;
    }
    if (all->loops.count == SLG_MOST_LOOPS) {
        report_error(self->log, form->where, "too many PID loops; the limit is %d", SLG_MOST_LOOPS);
    }
    symbol *const loop = eclips_declare(self, name->text, NAME_LOOP, name->where);
    if (loop != NULL) {
        VECTOR_PUSH(self->memory, all->loops, (loop_line){loop, *form});
    }
}

static void read_cpu(project *self, form_line *form) {
    static const char *const responses[] = {"diagnostic", "halt", NULL};
    uint32_t response = self->halts_on_error ? 1 : 0;
    form_choice(self->log, form_take(self->log, form, "on_error"), responses, &response);
    self->halts_on_error = response == 1;
}

static void report_head(project *self, const form_line *form) {
    static const char *const others[] = {"Filler", "Synonym", "CPU", "Project"};
    suggestion hint = {.wanted = form->head};
    for (uint32_t kind = 0; kind <= NAME_TASK; kind++) {
        suggestion_offer(&hint, eclips_kind_names[kind]);
    }
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        suggestion_offer(&hint, others[i]);
    }
    if (form->has_colon) {
        report_error(self->log, form->where, "'%s' is not a kind of declaration%s", form->head,
                     suggestion_text(self->memory, &hint));
    } else {
        report_error(self->log, form->where,
                     "expected a declaration such as 'Integer: Count', or 'Task:' and a name");
    }
}

static void read_line(declarations *all, form_line *form) {
    project *const self = all->project;
    uint32_t kind = 0;
    while (kind < NAME_TASK && !names_equal(form->head, eclips_kind_names[kind])) {
        kind++;
    }
    if (!form->has_colon) {
        report_head(self, form);
        return;
    }
    if (kind == NAME_LOOP) {
        begin_loop(all, form);
        return;
    }
    if (kind < NAME_LOOP) {
        declare_names(self, form, kind);
    } else if (names_equal(form->head, "Filler") || names_equal(form->head, "Synonym")) {
        declare_words(self, form, names_equal(form->head, "Filler"));
    } else if (names_equal(form->head, "CPU")) {
        read_cpu(self, form);
    } else {
        if (!names_equal(form->head, "Project")) {
            report_head(self, form);
        }
        return;
    }
    form_finish(self->log, form);
}

/* Whether the line begins with the keyword of a task or a state. */
static bool begins_program(project *self, const char *line) {
    const char *const start = skip_blanks(line);
    const char *const first = arena_copy(self->memory, start, strcspn(start, ": \t"));
    const uint32_t number = names_find(&self->word_numbers, first);
    const keyword key = number != NAME_UNKNOWN ? self->words.items[number]->key : KEY_NONE;
    return key == KEY_TASK || key == KEY_STATE;
}

/* Declarations take the program's `!` comments as well as those of form lines. */
static text_file without_comments(project *self, const text_file *file) {
    text_file plain = *file;
    plain.lines = ARENA_NEW(self->memory, const char *, file->line_count);
    for (uint32_t i = 0; i < file->line_count; i++) {
        const char *const line = file->lines[i];
        const size_t length = strcspn(line, "!");
        plain.lines[i] = line[length] == '\0' ? line : arena_copy(self->memory, line, length);
    }
    return plain;
}

static uint32_t read_file(declarations *all, const text_file *file) {
    project *const self = all->project;
    const text_file plain = without_comments(self, file);
    form_reader reader = {self->log, &plain, "//", 0};
    while (reader.line < plain.line_count) {
        const char *const line = skip_blanks(plain.lines[reader.line]);
        form_line form;
        if (*line == '\0' || strncmp(line, "//", 2) == 0) {
            reader.line++;
        } else if (begins_program(self, line)) {
            break;
        } else if (form_read(&reader, &form)) {
            read_line(all, &form);
        }
    }
    return reader.line + 1;
}

void eclips_read_declarations(project *self, const source_file *files, size_t count,
                              uint32_t *first_lines) {
    declarations all = {.project = self};
    for (size_t i = 0; i < count; i++) {
        first_lines[i] = read_file(&all, &files[i].text);
    }
    for (uint32_t i = 0; i < all.loops.count; i++) {
        loop_line *const line = &all.loops.items[i];
        eclips_read_loop(self, line->loop, &line->form, i < HEADLINE_LOOPS);
    }
}
