/* Finds the recipes in a spreadsheet's rows, among its titles, headers and notes. */
#include "assembler/multipro/compiler.h"
#include "assembler/multipro/sheet.h"
#include "assembler/multipro/sheet_columns.h"
#include "support/literals.h"

#include <string.h>
#include <strings.h>

typedef struct sheet {
    multipro_compiler *compiler; /* NULL while only counting steps */
    csv_reader rows;
    columns header;
    uint32_t header_cells; /* 0 until there has been a header */
    uint32_t sound_steps;
    program *code;   /* being filled; or NULL */
    uint32_t number; /* of that recipe, or of the next; 0 if nothing has said */
    uint32_t last_step;
    columns shape;       /* of the first step that has no header */
    uint32_t shape_line; /* that step's; or 0 */
    bool titled;         /* a row that begins with `Recipe 3` is waiting for its steps */
    uint32_t next_step;  /* the one that would go on from the recipe before; or 0 */
} sheet;

static word cell_word(const sheet *self, uint32_t cell) {
    const uint32_t last = self->rows.cells.count - 1;
    const char *const text = cell_text(&self->rows, cell);
    return (word){arena_copy(self->rows.memory, text, strlen(text)),
                  self->rows.cells.items[cell < last ? cell : last].place};
}

/* ---- Rows ---- */

static void finish_recipe(sheet *self) {
    if (self->code != NULL) {
        multipro_add_recipe(self->compiler, self->number, self->code);
    }
    self->code = NULL;
    self->last_step = 0;
}

static void name_recipe(sheet *self, int32_t number, location where) {
    if (self->compiler == NULL || (self->code != NULL && (uint32_t)number == self->number)) {
        return;
    }
    if (self->code != NULL) {
        self->next_step = self->last_step + 1;
    } else if (self->number != 0 && (uint32_t)number != self->number) {
        report_warning(self->compiler->ir->log, where,
                       "an earlier row names recipe %u, but the steps below are taken as recipe %d",
                       self->number, (int)number);
    }
    finish_recipe(self);
    if (number < 1 || number > MULTIPRO_LAST_RECIPE) {
        report_error(self->compiler->ir->log, where, "expected a recipe number from 1 to %d",
                     MULTIPRO_LAST_RECIPE);
        number = MULTIPRO_LAST_RECIPE;
    }
    self->number = (uint32_t)number;
}

/* With no title, the file's name may say: `recipe 3.csv`, or `3.csv`. */
static void begin_recipe(sheet *self, location where) {
    const char *const slash = strrchr(where.file, '/');
    const char *const name = slash != NULL ? slash + 1 : where.file;
    int32_t number = sheet_titled_number(name);
    if (number < 0) {
        number = sheet_whole_number(arena_copy(self->rows.memory, name, strcspn(name, ".")));
    }
    if (self->number == 0 && (number < 1 || number > MULTIPRO_LAST_RECIPE)) {
        report_warning(self->compiler->ir->log, where,
                       "nothing gives this recipe's number, so it is recipe 1; put a row such as "
                       "'Recipe 3' above its steps");
        number = 1;
    }
    self->number = self->number != 0 ? self->number : (uint32_t)number;
    self->code = ARENA_NEW(self->rows.memory, program, 1);
    self->code->where = where;
}

/* `S,2,30` would otherwise be a soak of 2 with the comment 30. */
static bool is_split_number(const sheet *self, const columns *at) {
    const uint32_t next = at->of[DATA] + 1;
    const char *const text = cell_text(&self->rows, next);
    const bool unclaimed = self->header_cells == 0 || next == at->of[COMMENT] ||
                           csv_filled_cells(&self->rows) > self->header_cells;
    return self->rows.separator == ',' && unclaimed && text[0] != '\0' &&
           text[count_digits(text)] == '\0' &&
           sheet_whole_number(cell_text(&self->rows, at->of[DATA]) +
                              strspn(cell_text(&self->rows, at->of[DATA]), "-")) >= 0;
}

/* A column whose heading is not known must not number the steps otherwise than their rows do. */
static void check_count(const sheet *self, const columns *at, int32_t index) {
    for (uint32_t cell = 0; cell < at->of[OPCODE]; cell++) {
        const int32_t number = sheet_whole_number(cell_text(&self->rows, cell));
        if (number >= 0 && number != index && cell != at->of[PROGRAM] && cell != at->of[DATA] &&
            cell != at->of[COMMENT]) {
            report_error(self->compiler->ir->log, cell_word(self, cell).where,
                         "this row is counted as step %d, since no column is headed 'Step'; head "
                         "this one 'Step', 'Recipe' or 'Notes'",
                         (int)index);
        }
    }
}

/* A date or an empty cell in the data's place would pass for a mnemonic, and a note for data. */
static void check_shape(sheet *self, const columns *at) {
    if (self->shape_line == 0) {
        self->shape = *at;
        self->shape_line = cell_word(self, 0).where.line;
    } else if ((at->of[MNEMONIC] == NO_CELL) != (self->shape.of[MNEMONIC] == NO_CELL)) {
        report_error(self->compiler->ir->log, cell_word(self, at->of[OPCODE] + 1).where,
                     "the data is not in the same column as on line %u; mend one of the two, or "
                     "add a header that names the columns 'Opcode' and 'Data'",
                     self->shape_line);
    }
}

static void refuse_second_table(const sheet *self, uint32_t cell) {
    if (self->compiler != NULL && cell != NO_CELL) {
        report_error(self->compiler->ir->log, cell_word(self, cell).where,
                     "steps stand side by side here; put them one below another");
    }
}

static void read_step(sheet *self, const columns *at, step *result) {
    diagnostics *const log = self->compiler->ir->log;
    const word opcode = cell_word(self, at->of[OPCODE]);
    const word data = cell_word(self, at->of[DATA]);
    result->where = opcode.where;
    if (is_split_number(self, at)) {
        report_error(log, data.where,
                     "'%s,%s' may be one number that the commas have split; put it in quotes, or "
                     "export with semicolons",
                     data.text, cell_text(&self->rows, at->of[DATA] + 1));
    } else if (opcode.text[0] != '\0' || sheet_is_data(data.text) ||
               (self->header_cells > 0 && data.text[0] != '\0')) {
        multipro_read_recipe_cells(log, opcode, cell_word(self, at->of[MNEMONIC]), data, result);
    }
}

static void take_step(sheet *self, const columns *at) {
    diagnostics *const log = self->compiler->ir->log;
    const bool counted = self->header_cells > 0 && at->of[STEP] == NO_CELL;
    const word number = cell_word(self, at->of[STEP] != NO_CELL ? at->of[STEP] : at->of[OPCODE]);
    const word owner = cell_word(self, at->of[PROGRAM]);
    const int32_t owned = sheet_whole_number(owner.text) >= 0 ? sheet_whole_number(owner.text)
                                                              : sheet_titled_number(owner.text);
    if (owned >= 0) {
        name_recipe(self, owned, owner.where);
    }
    if (self->code == NULL) {
        begin_recipe(self, number.where);
    }
    const int32_t index = counted ? (int32_t)self->last_step + 1 : sheet_whole_number(number.text);
    if (counted) {
        check_count(self, at, index);
    } else if (self->next_step > 1 && index == (int32_t)self->next_step) {
        report_error(log, number.where,
                     "step %d follows on from the last, yet it would begin recipe %u; begin a "
                     "note that names a recipe with #",
                     (int)index, self->number);
    }
    self->last_step = index > 0 ? (uint32_t)index : self->last_step;
    self->next_step = 0;
    self->titled = false;
    refuse_second_table(self, sheet_second_step(&self->rows, at));
    if (index < 1 || index > MULTIPRO_STEPS) {
        report_error(log, number.where, "expected a step's number from 1 to %d", MULTIPRO_STEPS);
    } else if (self->code->steps[index].where.line != 0) {
        report_error(log, number.where, "step %d is already on line %u", (int)index,
                     self->code->steps[index].where.line);
    } else {
        read_step(self, at, &self->code->steps[index]);
    }
}

static const char *joined_cells(const sheet *self) {
    buffer text = {0};
    buffer_append(self->rows.memory, &text, "", 0);
    for (uint32_t cell = 0; cell < self->rows.cells.count; cell++) {
        if (cell_text(&self->rows, cell)[0] != '\0') {
            buffer_format(self->rows.memory, &text, "%s%s", text.count > 0 ? " " : "",
                          cell_text(&self->rows, cell));
        }
    }
    return text.items;
}

/* `#REF!` and `####` are what a spreadsheet shows for a value that it has lost. */
static bool is_comment(const char *text) {
    const size_t length = strspn(text, "#ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    const bool lost = (length > 1 && (text[length] == '!' || text[length] == '?')) ||
                      strncmp(text, "#N/A", 4) == 0 || strncmp(text, "####", 4) == 0;
    return text[0] == '\'' || (text[0] == '#' && !lost);
}

/* `1 H 1700`, all in one cell. */
static bool begins_like_step(const char *text) {
    const size_t digits = count_digits(text);
    return digits > 0 && digits < 3 && text[digits] != '\0' &&
           strchr(" ,;|\t", text[digits]) != NULL;
}

/* A row that is neither a step nor a header. Only a title can be passed over in silence. */
static void take_other_row(sheet *self) {
    const char *const text = joined_cells(self);
    const location where =
        text_location(self->rows.file, self->rows.cells.items[0].place.line, NULL);
    const int32_t number = sheet_titled_number(text);
    const bool leads = strncasecmp(text, "recipe", 6) == 0 || strncasecmp(text, "program", 7) == 0;
    const bool counted = self->header_cells > 0 && self->header.of[STEP] == NO_CELL;
    /* Where rows are counted, nothing would show that a note had cut a recipe in two. */
    const bool may_name =
        self->code == NULL ? !self->titled : !counted && cell_text(&self->rows, 0)[0] != '\0';
    if (is_comment(text) && (self->code != NULL || text[0] == '\'')) {
        return;
    }
    if (number >= 0 && (leads || may_name)) {
        name_recipe(self, number, where);
        self->titled = leads;
    } else if (number >= 0 && counted && self->code != NULL) {
        report_error(self->compiler->ir->log, where,
                     "this may be a title or a note; begin it with 'Recipe %d', or with #",
                     (int)number);
    } else if (text[0] == '.' && is_letter(text[1])) {
        report_error(self->compiler->ir->log, where, "a directive belongs in a .rcp or .v4 file");
    } else if (self->code != NULL || begins_like_step(text)) {
        report_warning(self->compiler->ir->log, where, "this row is no step, and is passed over");
    }
}

static bool take_header(sheet *self) {
    if (!sheet_is_header(&self->rows, &self->header)) {
        return false;
    }
    self->header_cells = self->rows.cells.count;
    refuse_second_table(self, sheet_second_header(&self->rows, &self->header));
    return true;
}

/* A numbered row that has lost its opcode has no shape of its own: `4,,12` is not step 12. */
static columns columns_of_row(const sheet *self) {
    if (self->header_cells > 0) {
        return self->header;
    }
    const columns own = sheet_columns_by_shape(&self->rows);
    return self->shape_line != 0 && own.of[PROGRAM] != NO_CELL &&
                   !sheet_is_opcode(cell_text(&self->rows, own.of[OPCODE]))
               ? self->shape
               : own;
}

/* Whatever has half the look of a step is taken as one, so that a slip in it is reported. */
static void take_row(sheet *self) {
    if (csv_filled_cells(&self->rows) == 0 || take_header(self)) {
        return;
    }
    const columns at = columns_of_row(self);
    const bool numbered = sheet_whole_number(cell_text(&self->rows, at.of[STEP])) >= 0;
    const bool has_opcode = sheet_is_opcode(cell_text(&self->rows, at.of[OPCODE]));
    const bool has_data = sheet_is_data(cell_text(&self->rows, at.of[DATA]));
    const bool after_label = self->header_cells == 0 && at.of[MNEMONIC] != NO_CELL &&
                             sheet_is_opcode(cell_text(&self->rows, at.of[MNEMONIC]));
    self->sound_steps += has_opcode && has_data && (numbered || self->header_cells > 0) ? 1 : 0;
    if (self->compiler == NULL) {
        return;
    }
    const bool counted = self->header_cells > 0 && at.of[STEP] == NO_CELL;
    if (numbered || (has_opcode && (has_data || counted)) || after_label ||
        (counted && has_data &&
         (cell_text(&self->rows, at.of[OPCODE])[0] != '\0' ||
          is_digit(cell_text(&self->rows, at.of[DATA])[0])))) {
        take_step(self, &at);
    } else {
        take_other_row(self);
    }
    if (self->header_cells == 0 && numbered && has_opcode && has_data) {
        check_shape(self, &at);
    }
}

/* ---- The whole ---- */

/* The separator is the one that makes the most rows into steps; or 0 if none makes any. */
static char find_separator(arena *memory, const text_file *file) {
    enum { ROWS_TRIED = 500 };
    uint32_t most = 0;
    char best = '\0';
    for (const char *separator = "\t;,|"; *separator != '\0'; separator++) {
        sheet trial = {.rows = {.memory = memory,
                                .file = file,
                                .separator = *separator,
                                .line = 1,
                                .lenient = true}};
        while (trial.rows.line <= ROWS_TRIED && csv_next_row(&trial.rows)) {
            take_row(&trial);
        }
        best = (char)(trial.sound_steps > most ? *separator : best);
        most = trial.sound_steps > most ? trial.sound_steps : most;
    }
    return best;
}

bool multipro_sheet_has_recipe(arena *memory, const text_file *file) {
    const bool is_trace =
        strncasecmp(file->whole, "time", 4) == 0 && strchr(",;\t", file->whole[4]) != NULL;
    return !is_trace && find_separator(memory, file) != '\0';
}

void multipro_read_sheet(multipro_compiler *compiler, const text_file *file) {
    diagnostics *const log = compiler->ir->log;
    sheet self = {.compiler = compiler,
                  .rows = {.memory = log->memory,
                           .file = file,
                           .separator = find_separator(log->memory, file),
                           .line = 1,
                           .lenient = true}};
    if (self.rows.separator == '\0') {
        report_error(log, text_location(file, 1, NULL),
                     "found no recipe: a step is a row of its number, its opcode's letter and its "
                     "data, separated by commas, semicolons or tabs");
        return;
    }
    while (csv_next_row(&self.rows)) {
        if (self.rows.fault != NULL) {
            report_error(log, self.rows.cells.items[self.rows.cells.count - 1].place, "%s",
                         self.rows.fault);
        } else if (sheet_swallows_step(&self.rows)) {
            report_error(log, self.rows.cells.items[0].place,
                         "a quote opens in this row and closes on line %u, so a step would be "
                         "lost inside it",
                         self.rows.line - 1);
        } else {
            take_row(&self);
        }
    }
    finish_recipe(&self);
}
