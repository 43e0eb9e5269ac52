/* Reads an ICON source: its loops and modules, and the instructions with their lines and rows. */
#include "assembler/icon/program.h"
#include "support/literals.h"

#include <string.h>

typedef struct reader {
    program *program;
    form_reader forms;
    loop *loop;      /* NULL before the file's first */
    statement *last; /* these two take the rows and expressions that follow; either may be NULL */
    history_file *file;
    bool lost;                 /* what follows belongs to a line that had an error */
    VECTOR(uint32_t) open_ifs; /* the place of each in its loop */
    VECTOR(uint32_t) branches; /* and of its latest If or Elseif */
} reader;

/* ---- Loops and modules ---- */

static void end_loop(reader *self) {
    FOR_EACH (const uint32_t, index, self->open_ifs) {
        report_error(self->program->log, self->loop->instructions.items[*index].where,
                     "this If has no Endif in its loop");
    }
    self->open_ifs.count = 0;
    self->branches.count = 0;
}

static void read_loop(reader *self, form_line *form) {
    program *const whole = self->program;
    const form_field *const given = form_take_at(form, 0);
    const form_field *const interval = form_take(whole->log, form, "interval");
    int64_t number = 0;
    end_loop(self);
    if (given == NULL) {
        report_error(whole->log, form->where,
                     "Loop needs its number, as in 'Loop: 1, interval=1s'");
    }
    const bool numbered = given != NULL && form_integer(whole->log, given, 1, ICON_LOOPS, &number);
    whole->loop = numbered ? (uint32_t)number - 1 : 0;
    whole->module = arena_format(whole->memory, "Loop_%u", whole->loop + 1);
    self->loop = &whole->loops[whole->loop];
    if (numbered && self->loop->where.line != 0) {
        report_error(whole->log, form->where, "loop %u has already begun at %s:%u", whole->loop + 1,
                     self->loop->where.file, self->loop->where.line);
    } else if (numbered) {
        self->loop->where = form->where;
    }
    if (interval == NULL) {
        report_warning(whole->log, form->where, "with no interval, this loop never runs");
    }
    icon_read_interval(whole, interval, &self->loop->interval);
}

static bool is_in_loop(const reader *self, const form_line *form) {
    if (self->loop == NULL) {
        report_error(self->program->log, form->where,
                     "%s must be in a loop: begin one with 'Loop: 1, interval=1s'", form->head);
    }
    return self->loop != NULL;
}

static void read_module(reader *self, form_line *form) {
    program *const whole = self->program;
    const char *const name = icon_read_title(whole, form, form_take_at(form, 0), "module");
    if (name == NULL || !is_in_loop(self, form)) {
        return;
    }
    const uint32_t earlier = names_find(&whole->module_names, name);
    if (strchr(name, '[') != NULL) {
        report_error(whole->log, form->where,
                     "a module's name is part of tags, and cannot hold '['");
    } else if (earlier != NAME_UNKNOWN) {
        report_error(whole->log, form->where, "there is already a module '%s', on %s", name,
                     describe_line(whole->memory, whole->modules.items[earlier], form->where));
    }
    names_set(whole->memory, &whole->module_names, name, whole->modules.count);
    VECTOR_PUSH(whole->memory, whole->modules, form->where);
    whole->module = name;
}

/* ---- Instructions ---- */

static void nest(reader *self, const statement *added, uint32_t index) {
    arena *const memory = self->program->memory;
    statement *const all = self->loop->instructions.items;
    if (added->kind->flow == FLOW_IF) {
        VECTOR_PUSH(memory, self->open_ifs, index);
        VECTOR_PUSH(memory, self->branches, index);
        return;
    }
    if (self->open_ifs.count == 0) {
        report_error(self->program->log, added->where, "this %s has no If", added->kind->name);
        return;
    }
    uint32_t *const latest = &self->branches.items[self->branches.count - 1];
    all[*latest].alternative = index;
    *latest = index;
    if (added->kind->flow == FLOW_ENDIF) {
        self->branches.count--;
        for (uint32_t at = self->open_ifs.items[--self->open_ifs.count]; at != index;
             at = all[at].alternative) {
            all[at].end = index;
        }
    }
}

static void add_instruction(reader *self, const instruction_kind *kind, form_line *form) {
    program *const whole = self->program;
    if (!is_in_loop(self, form)) {
        self->lost = true;
        return;
    }
    const uint32_t index = self->loop->instructions.count;
    VECTOR_PUSH(whole->memory, self->loop->instructions,
                (statement){.kind = kind, .where = form->where, .loop = whole->loop});
    self->last = &self->loop->instructions.items[index];
    icon_read_settings(whole, self->last, form);
    if (kind->flow != FLOW_ON) {
        nest(self, self->last, index);
    }
}

static const instruction_kind *kind_named(const char *name) {
    const instruction_kind *kind = icon_instructions;
    while (kind->name != NULL && !names_equal(kind->name, name)) {
        kind++;
    }
    return kind->name != NULL ? kind : NULL;
}

static void read_row(reader *self, form_line *form) {
    if (self->file != NULL) {
        icon_add_title(self->program, self->file, form);
    } else if (self->last != NULL && self->last->kind->columns != NULL) {
        icon_read_row(self->program, self->last, form);
    } else if (self->last != NULL) {
        report_error(self->program->log, form->where, "%s has no table, so it takes no Row",
                     self->last->kind->name);
    } else if (!self->lost) {
        report_error(self->program->log, form->where, "a Row must follow its instruction");
    }
}

/* ---- Lines ---- */

static void read_file(reader *self, form_line *form) {
    self->file = icon_declare_file(self->program, form);
    self->lost = self->file == NULL;
}

static const struct {
    const char *head;
    void (*read)(reader *self, form_line *form);
    void (*declare)(program *self, form_line *form);
} heads[] = {
    {"Loop", read_loop, NULL},           {"Module", read_module, NULL},
    {"Periodic file", read_file, NULL},  {"Port", NULL, icon_declare_port},
    {"Input", NULL, icon_declare_input}, {"Output", NULL, icon_declare_output},
};

static void report_unknown(const reader *self, const form_line *form, bool after_expressions) {
    suggestion hint = {.wanted = form->head};
    suggestion_offer(&hint, "Row");
    for (const instruction_kind *kind = icon_instructions; kind->name != NULL; kind++) {
        suggestion_offer(&hint, kind->name);
    }
    for (size_t i = 0; i < COUNT_OF(heads); i++) {
        suggestion_offer(&hint, heads[i].head);
    }
    const char *advice = suggestion_text(self->program->memory, &hint);
    if (names_equal(form->head, "Else")) {
        advice = "; use an Elseif whose expression is 1";
    } else if (hint.nearest == NULL && after_expressions && !form->has_colon) {
        advice = "; an expression is written 'variable = expression'";
    }
    report_error(self->program->log, form->where, "unknown instruction '%s'%s", form->head, advice);
}

static void read_form(reader *self, form_line *form) {
    if (names_equal(form->head, "Row")) {
        read_row(self, form);
        return;
    }
    const bool after_expressions = self->last != NULL && self->last->kind->has_expressions;
    const instruction_kind *const kind = kind_named(form->head);
    self->last = NULL;
    self->file = NULL;
    self->lost = false;
    if (kind != NULL) {
        add_instruction(self, kind, form);
        return;
    }
    for (size_t i = 0; i < COUNT_OF(heads); i++) {
        if (names_equal(heads[i].head, form->head)) {
            heads[i].read != NULL ? heads[i].read(self, form)
                                  : heads[i].declare(self->program, form);
            form_finish(self->program->log, form);
            return;
        }
    }
    report_unknown(self, form, after_expressions);
    self->lost = true;
}

static void read_expression(const reader *self, const char *at) {
    const text_file *const file = self->forms.file;
    if (self->last != NULL && self->last->kind->has_expressions) {
        icon_read_assignment(self->program, self->last, file, self->forms.line, at);
    } else if (!self->lost) {
        report_error(self->program->log, text_location(file, self->forms.line, at),
                     "an expression must be under Expression, If or Elseif%s",
                     self->last != NULL ? "; to go on with an instruction, end its line in a comma"
                                        : "");
    }
}

static bool is_empty(const char *at) {
    return *at == '\0' || strncmp(at, "//", 2) == 0;
}

/* The first colon or equals sign, or else the end of what is not a comment. */
static const char *first_mark(const char *at) {
    while (!is_empty(at) && *at != ':' && *at != '=') {
        at++;
    }
    return at;
}

/* Expressions are no form lines, so an instruction that takes them is read here. */
static bool read_expression_head(reader *self, const char *start, const char *colon) {
    size_t length = (size_t)(colon - start);
    while (length > 0 && is_blank(start[length - 1])) {
        length--;
    }
    form_line form = {.head = arena_copy(self->program->memory, start, length)};
    const instruction_kind *const kind = kind_named(form.head);
    if (kind == NULL || !kind->has_expressions) {
        return false;
    }
    form.where = text_location(self->forms.file, ++self->forms.line, start);
    read_form(self, &form);
    if (!is_empty(skip_blanks(colon + 1))) {
        read_expression(self, skip_blanks(colon + 1));
    }
    return true;
}

void icon_read(program *self, const text_file *file) {
    reader in = {self, {self->log, file, "//", 0}, .loop = NULL};
    while (in.forms.line < file->line_count) {
        const char *const start = skip_blanks(file->lines[in.forms.line]);
        const char *const mark = first_mark(start);
        form_line form;
        if (is_empty(start)) {
            in.forms.line++;
        } else if (*mark == '=') {
            in.forms.line++;
            read_expression(&in, start);
        } else if (!(*mark == ':' && read_expression_head(&in, start, mark)) &&
                   form_read(&in.forms, &form)) {
            read_form(&in, &form);
        }
    }
    end_loop(&in);
}
