/* Turns a CSV file's header into addresses, and its rows into timed samples. */
#include "io_bridge/host/played_file.h"

#include "io_bridge/host/csv_cells.h"
#include "io_bridge/sim/playback.h"
#include "support/csv.h"
#include "support/files.h"
#include "support/literals.h"

#include <string.h>
#include <strings.h>

enum {
    MOST_TITLE_LINES = 100,
    /* A spreadsheet's day numbers and Unix times are above this, and are not seconds into a run. */
    LATEST_ASSUMED_START = 10000
};

/* Only the player is used once the plant is open. */
typedef struct played_file {
    const json_value *file;
    const json_value *time;
    const json_value *time_unit;
    const json_value *decimal;
    struct played_table *table;
    playback player;
} played_file;

static const setting keys[] = {
    STRING("file", played_file, file, true),
    STRING("time", played_file, time, false),
    STRING("time_unit", played_file, time_unit, false),
    STRING("decimal", played_file, decimal, false),
    {0},
};

typedef enum time_form { NO_TIME, ELAPSED_TIME, CLOCK_TIME, DATE_TIME } time_form;

typedef struct played_table {
    diagnostics *log;
    text_file file;
    csv_reader rows;
    uint32_t first_line; /* below the header */
    device_address *columns;
    location *headings;
    uint32_t column_count;
    uint32_t time_column;
    const json_value **users; /* as in device_plan */
    char decimal_mark;        /* 0 if it is not known */
    detent_time unit;         /* of a time that is a plain number; 0 if it is not known */
    bool unit_given;
    time_form form; /* of the first time */
    detent_time origin;
    detent_time latest;
    VECTOR(playback_sample) samples;
} played_table;

/* ---- The header ---- */

static void forward_failure(void *context, const detent_diagnostic *diagnostic) {
    const played_file *const source = context;
    report_error(source->table->log, source->file->place, "%s: %s", diagnostic->file,
                 diagnostic->message);
}

static bool open_file(const plant_site *site, played_file *source) {
    const detent_plant_options *const options = site->options;
    text_file *const file = &source->table->file;
    for (size_t i = 0; i < options->file_count; i++) {
        const detent_source *const given = &options->files[i];
        if (strcasecmp(given->name, source->file->text) == 0) {
            return text_decode_as(site->log, TEXT_TABLE, given->name, given->bytes, given->size,
                                  file);
        }
    }
    /* A file that cannot be read is reported where the bindings name it. */
    diagnostics relay = {.memory = site->log->memory, .report = forward_failure, .context = source};
    const char *const path = path_in_any_case(
        relay.memory, path_beside(relay.memory, options->bindings->name, source->file->text));
    buffer contents;
    return file_read(&relay, path, &contents) &&
           text_decode_as(site->log, TEXT_TABLE, path, contents.items, contents.count, file);
}

/* Whether the row just read has the time column and another. */
static bool is_header(played_table *table, suggestion *time_name) {
    const csv_reader *const rows = &table->rows;
    if (rows->fault != NULL || csv_filled_cells(rows) < 2) {
        return false;
    }
    for (uint32_t i = 0; i < rows->cells.count; i++) {
        const char *const text = rows->cells.items[i].text;
        if (names_equal(text, time_name->wanted)) {
            table->time_column = i;
            return true;
        }
        suggestion_offer(time_name, arena_copy(rows->memory, text, strlen(text)));
    }
    return false;
}

/* The header shows the separator too: the one that makes the time column a cell of its own. */
static bool find_header(played_table *table, const char *time_name) {
    csv_reader *const rows = &table->rows;
    suggestion hint = {.wanted = time_name};
    *rows = (csv_reader){.memory = table->log->memory, .file = &table->file};
    for (uint32_t line = 1; line <= MOST_TITLE_LINES + 1; line++) {
        for (const char *separator = ",;\t|"; *separator != '\0'; separator++) {
            rows->line = line;
            rows->separator = *separator;
            if (csv_next_row(rows) && is_header(table, &hint)) {
                return true;
            }
        }
    }
    report_error(table->log, text_location(&table->file, 1, NULL),
                 "found no header row with a column '%s' and another, separated by commas, "
                 "semicolons or tabs; the device's key 'time' names the time column%s",
                 time_name, suggestion_text(rows->memory, &hint));
    return false;
}

static void keep_header(played_table *table) {
    arena *const memory = table->log->memory;
    table->first_line = table->rows.line;
    table->column_count = csv_filled_cells(&table->rows);
    table->columns = ARENA_NEW(memory, device_address, table->column_count + 1);
    table->headings = ARENA_NEW(memory, location, table->column_count);
    for (uint32_t i = 0; i < table->column_count; i++) {
        const csv_cell *const cell = &table->rows.cells.items[i];
        table->columns[i].name = arena_copy(memory, cell->text, strlen(cell->text));
        table->columns[i].role = DETENT_INPUT;
        table->headings[i] = cell->place;
    }
}

static bool read_options(const played_file *source, played_table *table) {
    const uint32_t errors = table->log->errors;
    const json_value *const unit = source->time_unit;
    const json_value *const decimal = source->decimal;
    /* A column with a name of its own, such as `minutes`, is not taken to be in seconds. */
    table->unit =
        source->time == NULL || names_equal(source->time->text, "time") ? DETENT_SECOND : 0;
    table->unit_given = unit != NULL;
    if (unit != NULL &&
        (strpbrk(unit->text, "0123456789.") != NULL ||
         !parse_duration(arena_format(table->log->memory, "1%s", unit->text), &table->unit))) {
        report_error(table->log, unit->place,
                     "'time_unit' must be \"us\", \"ms\", \"s\", \"m\", \"h\" or \"d\"");
    }
    if (decimal != NULL && strcmp(decimal->text, ".") != 0 && strcmp(decimal->text, ",") != 0) {
        report_error(table->log, decimal->place, "'decimal' must be \".\" or \",\"");
    } else if (decimal != NULL) {
        table->decimal_mark = decimal->text[0];
    }
    if (source->time != NULL && *source->time->text == '\0') {
        report_error(table->log, source->time->place, "'time' must be the name of a column");
    }
    return table->log->errors == errors;
}

/* Opens the file and finds its header. */
static void survey(const plant_site *site, device_plan *device) {
    played_file *const source = device->state;
    played_table *const table = ARENA_NEW(site->log->memory, played_table, 1);
    source->table = table;
    table->log = site->log;
    if (read_options(source, table) && open_file(site, source) &&
        find_header(table, source->time != NULL ? source->time->text : "time")) {
        keep_header(table);
        device->addresses = table->columns;
    }
}

/* ---- The rows ---- */

static bool is_used(const played_table *table, uint32_t column) {
    return column < table->column_count &&
           (column == table->time_column || table->users[column] != NULL);
}

static void check_headings(const played_table *table) {
    name_table used = {0};
    for (uint32_t i = 0; i < table->column_count; i++) {
        const char *const name = table->columns[i].name;
        if (names_find(&used, name) != NAME_UNKNOWN) {
            report_error(table->log, table->headings[i], "there are two columns named '%s'", name);
        } else if (is_used(table, i)) {
            names_set(table->log->memory, &used, name, i);
        }
    }
}

/* The first number that can be read in only one way decides for the file. */
static char find_decimal_mark(played_table *table) {
    csv_reader *const rows = &table->rows;
    for (rows->line = table->first_line; csv_next_row(rows);) {
        for (uint32_t i = 0; i < rows->cells.count; i++) {
            if (is_used(table, i) && cell_decimal_mark(rows->cells.items[i].text) != '\0') {
                return cell_decimal_mark(rows->cells.items[i].text);
            }
        }
    }
    return rows->separator == ',' ? '.' : '\0';
}

/* Reports a cell that is not `wanted`, unless it is only its decimal mark that is in doubt. */
static void report_cell(const played_table *table, uint32_t column, const char *wanted) {
    const csv_cell *const cell = &table->rows.cells.items[column];
    double number = 0;
    if (!cell_number(cell->text, '.', &number) && !cell_number(cell->text, ',', &number)) {
        report_error(table->log, cell->place, "'%.60s' in column '%s' is not %s", cell->text,
                     table->columns[column].name, wanted);
    } else if (table->decimal_mark == '\0') {
        report_error(table->log, cell->place,
                     "'%s' could be a fraction or thousands; give the device the key 'decimal'",
                     cell->text);
    } else {
        report_error(table->log, cell->place,
                     "'%s' does not have this file's decimal mark, '%c'; write numbers without "
                     "thousands separators, or give the device the key 'decimal'",
                     cell->text, table->decimal_mark);
    }
}

/* Returns NO_TIME after reporting an error. */
static time_form parse_time(played_table *table, const csv_cell *cell, detent_time *time) {
    double number = 0;
    if (cell_number(cell->text, table->decimal_mark, &number)) {
        if (table->unit == 0) {
            report_error(
                table->log, cell->place,
                "the unit of these times is not known; give the device the key 'time_unit'");
            table->unit = DETENT_SECOND; /* to say so only once */
        }
        const double exact = number * (double)table->unit;
        if (exact < 0 || exact > (double)(DETENT_LAST_TIME >> 1)) {
            report_error(table->log, cell->place, "the time '%s' is out of range", cell->text);
            return NO_TIME;
        }
        if (!table->unit_given && table->form == NO_TIME && number > LATEST_ASSUMED_START) {
            report_error(table->log, cell->place,
                         "the first time, '%s', may be a date; write dates as 2026-03-12 11:05:00, "
                         "or give the device the key 'time_unit' if it counts from the start",
                         cell->text);
        }
        *time = (detent_time)(exact + 0.5);
        return ELAPSED_TIME;
    }
    const time_form form = parse_duration(cell->text, time)    ? ELAPSED_TIME
                           : cell_clock_time(cell->text, time) ? CLOCK_TIME
                           : cell_date_time(cell->text, time)  ? DATE_TIME
                                                               : NO_TIME;
    if (form == NO_TIME) {
        report_cell(table, table->time_column,
                    "a time such as 90, 1m30s, 0:01:30 or 2026-03-12 11:05:00");
    }
    return form;
}

/* Moves `latest` on to this row's time. */
static void read_time(played_table *table) {
    const csv_cell *const cell = &table->rows.cells.items[table->time_column];
    detent_time time = 0;
    const time_form form = parse_time(table, cell, &time);
    if (form == NO_TIME) {
        return;
    }
    if (table->form == NO_TIME) {
        table->form = form;
        table->origin = form == ELAPSED_TIME ? 0 : time;
    }
    if (form != table->form) {
        report_error(table->log, cell->place, "the time '%s' is not written like the first one",
                     cell->text);
        return;
    }
    if (time - table->origin < table->latest) {
        report_error(table->log, cell->place, "the time '%s' is earlier than the one above it",
                     cell->text);
    }
    table->latest = time - table->origin;
}

static void read_value(played_table *table, uint32_t column) {
    static const struct {
        const char *word;
        double value;
        bool good;
    } words[] = {{"on", 1, true},    {"off", 0, true},  {"true", 1, true},
                 {"false", 0, true}, {"bad", 0, false}, {"nan", 0, false}};
    const char *const text = table->rows.cells.items[column].text;
    playback_sample sample = {.time = table->latest, .channel = column, .good = true};
    bool known = cell_number(text, table->decimal_mark, &sample.value);
    for (size_t i = 0; i < COUNT_OF(words) && !known; i++) {
        known = names_equal(text, words[i].word);
        sample.value = words[i].value;
        sample.good = words[i].good;
    }
    if (known) {
        VECTOR_PUSH(table->log->memory, table->samples, sample);
    } else if (*text != '\0') {
        report_cell(table, column, "a number, on, off or bad");
    }
}

static void read_row(played_table *table) {
    const csv_reader *const rows = &table->rows;
    const uint32_t filled = csv_filled_cells(rows);
    const location last = rows->cells.items[rows->cells.count - 1].place;
    if (rows->fault != NULL) {
        report_error(table->log, last, "%s", rows->fault);
    } else if (filled > table->column_count || rows->cells.count < table->column_count) {
        report_error(table->log, last, "the header has %u cells, but this row has %u",
                     table->column_count,
                     filled > table->column_count ? filled : rows->cells.count);
    } else {
        read_time(table);
        for (uint32_t i = 0; i < table->column_count; i++) {
            if (table->users[i] != NULL) {
                read_value(table, i);
            }
        }
    }
}

/* Reads the columns that are bound. */
static detent_driver build(const plant_site *site, const device_plan *device) {
    played_file *const source = device->state;
    played_table *const table = source->table;
    table->users = device->users;
    check_headings(table);
    if (table->decimal_mark == '\0') {
        table->decimal_mark = find_decimal_mark(table);
    }
    bool empty = true;
    for (table->rows.line = table->first_line; csv_next_row(&table->rows);) {
        if (table->rows.fault != NULL || csv_filled_cells(&table->rows) > 0) {
            read_row(table);
            empty = false;
        }
    }
    if (empty) {
        report_error(site->log, table->headings[0], "there are no rows below the header");
    }
    playback_sample *const kept = ARENA_NEW(site->lasting, playback_sample, table->samples.count);
    for (uint32_t i = 0; i < table->samples.count; i++) {
        kept[i] = table->samples.items[i];
    }
    source->player = (playback){.samples = kept, .count = table->samples.count};
    return playback_start(&source->player, site->now);
}

const driver_kind csv_driver = {
    .state_size = sizeof(played_file), .settings = keys, .survey = survey, .build = build};
