/* Sorts a file's lines into declarations, charts and subroutines, and gathers their names. What the
 * lines refer to is looked up later, so the order of declarations and files does not matter. */
#include "assembler/cyrano/strategy.h"
#include "vm/names.h"

#include <string.h>

typedef struct reader {
    strategy *whole;
    routine *code;      /* being read, or NULL */
    declaration *event; /* the event/reaction whose lines may follow, or NULL */
    bool in_conditions; /* an IF awaits its THEN */
    bool has_left;      /* the block's exit has been read */
    bool hiding;
    location first_condition;
} reader;

/* What follows the word at the start of the text, or NULL if it does not start so. */
static const char *after_word(const char *text, const char *word) {
    const size_t length = strcspn(text, " ");
    return vm_compare_names(word, text, length) == 0 ? text + length + strspn(text + length, " ")
                                                     : NULL;
}

/* Moves the line's head and place past a keyword. */
static void skip_to(form_line *form, const char *rest) {
    const char *const line = form->where.excerpt;
    const size_t start = form->where.column - 1;
    if (rest[0] != '\0') {
        const size_t word = start + (size_t)(strchr(form->head, ' ') - form->head);
        form->where.column = (uint32_t)(word + strspn(line + word, " \t") + 1);
    }
    form->head = rest;
}

static void expect_no_colon(const reader *self, const form_line *form, const char *keyword) {
    if (form->has_colon) {
        report_error(self->whole->log, form->where, "a %s line has no colon", keyword);
    }
}

/* ---- Declarations ---- */

static symbol *new_symbol(const reader *self, const char *name, uint32_t kind, location where) {
    symbol *const added = ARENA_NEW(self->whole->memory, symbol, 1);
    *added = (symbol){.name = name, .kind = kind, .where = where};
    return added;
}

/* The first field is `NAME` or `NAME = VALUE`. */
static void read_declaration(reader *self, form_line *form, uint32_t kind) {
    strategy *const whole = self->whole;
    declaration *const lines = ARENA_NEW(whole->memory, declaration, 1);
    self->event = kind == SYMBOL_EVENT ? lines : NULL;
    if (form->fields.count == 0) {
        if (!form->broken) {
            report_error(whole->log, form->where, "write this as '%s: NAME'", form->head);
        }
        return;
    }
    form_field *const first = form->fields.items++;
    form->fields.count--;
    const char *const name = first->key != NULL ? first->key : first->text;
    const location where = first->key != NULL ? first->key_where : first->where;
    const symbol *const earlier = cyrano_find_symbol(whole, name);
    if (cyrano_admit_name(whole, name, where, earlier != NULL ? &earlier->where : NULL)) {
        symbol *const added = new_symbol(self, name, kind, where);
        *lines = (declaration){.form = *form, .initial = first->key != NULL ? first : NULL};
        added->declared = lines;
        names_set(whole->memory, &whole->symbol_names, name, whole->symbols.count);
        VECTOR_PUSH(whole->memory, whole->symbols, added);
    }
}

static void read_controller(reader *self, form_line *form) {
    if (form->head[0] != '\0') {
        report_error(self->whole->log, form->where, "CONTROLLER takes no name; remove '%s'",
                     form->head);
    }
    if (self->whole->controller_form.head != NULL) {
        report_error(self->whole->log, form->where, "CONTROLLER is declared twice");
    }
    self->whole->controller_form = *form;
}

static void read_service(reader *self, form_line *form) {
    if (form->head[0] != '\0') {
        report_error(self->whole->log, form->where, "write this as 'SERVICE: %s, ...'", form->head);
        return;
    }
    cyrano_declare_service(self->whole, form);
}

static void keep_part(const reader *self, const form_line *form, bool is_event) {
    const char *const word = is_event ? "EVENT" : "REACTION";
    if (self->event == NULL) {
        report_error(self->whole->log, form->where, "%s must follow an EVENT/REACTION line", word);
        return;
    }
    form_line *const part = is_event ? &self->event->event : &self->event->reaction;
    if (part->head != NULL) {
        report_error(self->whole->log, form->where, "an event/reaction has only one %s", word);
    }
    *part = *form;
}

static void read_event(reader *self, form_line *form) {
    keep_part(self, form, true);
}

static void read_reaction(reader *self, form_line *form) {
    keep_part(self, form, false);
}

/* ---- Charts and subroutines ---- */

static void end_block(reader *self) {
    if (self->in_conditions) {
        report_error(self->whole->log, self->first_condition,
                     "these conditions need a line 'THEN block ELSE block' right after them");
    }
    self->in_conditions = self->has_left = self->hiding = false;
}

routine *cyrano_add_routine(strategy *self, const char *name, location where, bool is_chart) {
    name_table *const names = is_chart ? &self->chart_names : &self->subroutine_names;
    const uint32_t earlier = names_find(names, name);
    routine **const others = is_chart ? self->charts.items : self->subroutines.items;
    routine *const added = ARENA_NEW(self->memory, routine, 1);
    const uint32_t number = is_chart ? self->charts.count : self->subroutines.count;
    *added = (routine){.name = name, .where = where};
    if (cyrano_admit_name(self, name, where,
                          earlier != NAME_UNKNOWN ? &others[earlier]->where : NULL)) {
        names_set(self->memory, names, name, number);
    }
    if (is_chart) {
        added->chart = ARENA_NEW(self->memory, symbol, 1);
        *added->chart =
            (symbol){.name = name, .kind = SYMBOL_CHART, .where = where, .index = number};
        VECTOR_PUSH(self->memory, self->charts, added);
    } else {
        VECTOR_PUSH(self->memory, self->subroutines, added);
    }
    return added;
}

static void read_chart(reader *self, form_line *form) {
    end_block(self);
    expect_no_colon(self, form, "CHART");
    self->code = cyrano_add_routine(self->whole, form->head, form->where, true);
}

/* The longest run of words that is a kind, and leaves a name. */
static symbol *read_parameter(const reader *self, const form_field *field) {
    enum { LONGEST_KIND = 24 };
    symbol *found = NULL;
    for (size_t i = 0; i < LONGEST_KIND && field->text[i] != '\0'; i++) {
        const uint32_t kind =
            field->text[i] == ' ' ? cyrano_kind_named(self->whole, field->text, i) : NAME_UNKNOWN;
        if (kind != NAME_UNKNOWN) {
            found = new_symbol(self, field->text + i + 1, kind, field->where);
        }
    }
    if (found == NULL || field->key != NULL || field->quoted) {
        report_error(self->whole->log, field->where,
                     "a parameter is a kind and a name, such as 'INTEGER N'; not '%s'",
                     field->text);
        return NULL;
    }
    return found;
}

static void read_subroutine(reader *self, form_line *form) {
    strategy *const whole = self->whole;
    end_block(self);
    routine *const code = self->code = cyrano_add_routine(whole, form->head, form->where, false);
    FOR_EACH (const form_field, field, form->fields) {
        symbol *const parameter = read_parameter(self, field);
        if (parameter == NULL) {
            continue;
        }
        const uint32_t earlier = names_find(&code->parameter_names, parameter->name);
        cyrano_admit_name(whole, parameter->name, field->where,
                          earlier != NAME_UNKNOWN ? &code->parameters.items[earlier]->where : NULL);
        parameter->is_parameter = true;
        parameter->index = code->parameters.count;
        names_set(whole->memory, &code->parameter_names, parameter->name, parameter->index);
        VECTOR_PUSH(whole->memory, code->parameters, parameter);
    }
}

/* ---- Their lines ---- */

static statement *add_statement(reader *self, const form_line *form, statement_type type) {
    routine *const code = self->code;
    if (self->in_conditions && type != STATEMENT_CONDITION && type != STATEMENT_THEN) {
        end_block(self);
    }
    if (self->has_left && type != STATEMENT_BLOCK) {
        report_warning(self->whole->log, form->where,
                       "this is never reached: it follows its block's exit");
        self->has_left = false;
    }
    VECTOR_PUSH(self->whole->memory, code->statements, (statement){.type = type, .form = *form});
    return &code->statements.items[code->statements.count - 1];
}

static void read_block(reader *self, form_line *form) {
    strategy *const whole = self->whole;
    routine *const code = self->code;
    end_block(self);
    expect_no_colon(self, form, "BLOCK");
    if (names_equal(form->head, "END")) {
        report_error(whole->log, form->where, "END cannot be the name of a block");
    } else if (form->head[0] == '\0') {
        report_error(whole->log, form->where, "a name is missing here");
    } else if (names_find(&code->block_names, form->head) != NAME_UNKNOWN) {
        report_error(whole->log, form->where, "block '%s' is declared twice in '%s'", form->head,
                     code->name);
    }
    names_set(whole->memory, &code->block_names, form->head, code->loops_to.count);
    add_statement(self, form, STATEMENT_BLOCK);
    VECTOR_PUSH(whole->memory, code->loops_to, false);
}

static void read_goto(reader *self, form_line *form) {
    expect_no_colon(self, form, "GOTO");
    add_statement(self, form, STATEMENT_GOTO)->exit_names[0] = form->head;
    self->has_left = true;
}

static void read_end(reader *self, form_line *form) {
    if (form->head[0] != '\0' || form->has_colon) {
        report_error(self->whole->log, form->where, "END stands alone on its line");
    }
    add_statement(self, form, STATEMENT_GOTO)->exit_names[0] = "END";
    self->has_left = true;
}

static void read_then(reader *self, form_line *form) {
    expect_no_colon(self, form, "THEN");
    if (!self->in_conditions) {
        report_error(self->whole->log, form->where, "THEN needs one or more IF lines before it");
    }
    statement *const exit = add_statement(self, form, STATEMENT_THEN);
    exit->exit_names[0] = form->head;
    for (const char *space = strchr(form->head, ' '); space != NULL && exit->exit_names[1] == NULL;
         space = strchr(space + 1, ' ')) {
        exit->exit_names[1] = after_word(space + 1, "ELSE");
        if (exit->exit_names[1] != NULL) {
            exit->exit_names[0] =
                arena_copy(self->whole->memory, form->head, (size_t)(space - form->head));
        }
    }
    self->in_conditions = self->hiding = false;
    self->has_left = exit->exit_names[1] != NULL;
}

static void read_else(reader *self, form_line *form) {
    const uint32_t count = self->code->statements.count;
    statement *const exit = count > 0 ? &self->code->statements.items[count - 1] : NULL;
    if (exit == NULL || exit->type != STATEMENT_THEN || exit->exit_names[1] != NULL) {
        report_error(self->whole->log, form->where, "ELSE belongs after 'THEN block'");
        return;
    }
    expect_no_colon(self, form, "ELSE");
    exit->exit_names[1] = form->head;
    self->has_left = true;
}

static void read_call(reader *self, form_line *form) {
    if (!self->hiding) {
        add_statement(self, form, STATEMENT_CALL);
    }
}

/* Comments are dealt with here, so that what they hide is not even checked. */
static void read_command(reader *self, form_line *form, usage used) {
    strategy *const whole = self->whole;
    const command *const action =
        cyrano_find_command(whole->memory, &whole->commands, used, form->head);
    if (action != NULL && (action->row->how == BY_COMMENT || action->row->how == BY_HIDING)) {
        cyrano_bind(whole, NULL, action, form, &(symbol_list){0});
        self->hiding ^= action->row->how == BY_HIDING;
    } else if (!self->hiding) {
        add_statement(self, form, used == AS_CONDITION ? STATEMENT_CONDITION : STATEMENT_OPERATION)
            ->action = action;
    }
}

static void read_condition(reader *self, form_line *form) {
    if (!self->in_conditions) {
        self->in_conditions = true;
        self->hiding = false;
        self->first_condition = form->where;
    }
    read_command(self, form, AS_CONDITION);
}

/* ---- Any line ---- */

static void report_stray(const reader *self, const form_line *form, const char *head) {
    strategy *const whole = self->whole;
    suggestion hint = {.wanted = head};
    cyrano_offer_kinds(&hint);
    if (hint.nearest != NULL && form->has_colon) {
        report_error(whole->log, form->where, "there is no declaration '%s'%s", head,
                     suggestion_text(whole->memory, &hint));
    } else {
        report_error(whole->log, form->where,
                     "'%s' is no declaration, and no CHART or SUBROUTINE has begun%s", head,
                     cyrano_advise(whole, AS_OPERATION, form, &(suggestion){0}));
    }
}

/* Some conditions begin with a keyword, as CHART RUNNING? does. */
static bool lacks_if(const reader *self, const form_line *form) {
    const strategy *const whole = self->whole;
    return form->has_colon &&
           cyrano_find_command(whole->memory, &whole->commands, AS_CONDITION, form->head) != NULL;
}

static const struct keyword {
    const char *word;
    void (*read)(reader *self, form_line *form);
    bool in_routine;
} keywords[] = {{"CHART", read_chart, false},
                {"SUBROUTINE", read_subroutine, false},
                {"EVENT", read_event, false},
                {"REACTION", read_reaction, false},
                {"CONTROLLER", read_controller, false},
                {"SERVICE", read_service, false},
                {"BLOCK", read_block, true},
                {"GOTO", read_goto, true},
                {"END", read_end, true},
                {"IF", read_condition, true},
                {"THEN", read_then, true},
                {"ELSE", read_else, true},
                {"CALL", read_call, true}};

static const struct keyword *keyword_of(const char *head) {
    for (size_t i = 0; i < COUNT_OF(keywords); i++) {
        if (after_word(head, keywords[i].word) != NULL) {
            return &keywords[i];
        }
    }
    return NULL;
}

bool cyrano_is_reserved(const strategy *self, const char *head) {
    return keyword_of(head) != NULL || cyrano_kind_named(self, head, strlen(head)) < SYMBOL_CHART;
}

static void read_line(reader *self, form_line *form) {
    const char *const head = form->head;
    const uint32_t kind = cyrano_kind_named(self->whole, head, strlen(head));
    if (kind < SYMBOL_CHART) {
        read_declaration(self, form, kind);
        return;
    }
    const struct keyword *const found = lacks_if(self, form) ? NULL : keyword_of(head);
    if (found == NULL || (found->read != read_event && found->read != read_reaction)) {
        self->event = NULL;
    }
    if (self->code == NULL && (found == NULL || found->in_routine)) {
        report_stray(self, form, head);
    } else if (found == NULL) {
        read_command(self, form, AS_OPERATION);
    } else {
        skip_to(form, after_word(head, found->word));
        found->read(self, form);
    }
}

void cyrano_read(strategy *self, const text_file *file) {
    reader lines = {.whole = self};
    form_reader forms = {self->log, file, "//", 0};
    form_line form;
    while (form_read(&forms, &form)) {
        read_line(&lines, &form);
    }
    end_block(&lines);
}
