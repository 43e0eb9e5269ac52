/* The lines that stand for the controller's own set-up: slave ports, points and periodic files. */
#include "assembler/icon/program.h"
#include "support/literals.h"

#include <string.h>

enum { LAST_UNIT = 247, ADDRESSES = 65536 };

const char *icon_read_title(program *self, const form_line *form, const form_field *field,
                            const char *what) {
    if (field == NULL || field->length == 0) {
        if (!form->broken) {
            report_error(self->log, form->where, "the %s needs a name", what);
        }
        return NULL;
    }
    bool printable = true;
    for (uint32_t i = 0; i < field->length; i++) {
        printable = printable && (uint8_t)field->text[i] >= ' ' && field->text[i] != '\x7F';
    }
    if (!printable || field->length > ICON_LONGEST_TITLE) {
        report_error(self->log, field->where,
                     "a %s's name has at most %d bytes, and no control characters", what,
                     ICON_LONGEST_TITLE);
        return NULL;
    }
    return field->text;
}

/* As form_integer, for a field that must be there. */
static bool read_needed(program *self, const form_line *form, const form_field *field,
                        const char *what, const int64_t range[2], int64_t *number) {
    if (field == NULL && !form->broken) {
        report_error(self->log, form->where, "%s needs %s", form->head, what);
    }
    return field != NULL && form_integer(self->log, field, range[0], range[1], number);
}

static bool is_new(program *self, const form_line *form, location earlier) {
    if (earlier.line != 0) {
        report_error(self->log, form->where, "this is already declared at %s:%u", earlier.file,
                     earlier.line);
    }
    return earlier.line == 0;
}

void icon_declare_port(program *self, form_line *form) {
    const form_field *const slave = form_take(self->log, form, "slave");
    int64_t port = 0;
    int64_t unit = 0;
    if (read_needed(self, form, form_take_at(form, 0), "its number",
                    (int64_t[]){1, ICON_SERIAL_PORTS}, &port) &&
        read_needed(self, form, slave, "an address, as in 'slave=1'", (int64_t[]){1, LAST_UNIT},
                    &unit) &&
        is_new(self, form, self->serial[port - 1].claimed)) {
        self->serial[port - 1] =
            (port_use){.claimed = form->where, .role = LINE_RTU_SLAVE, .unit = (uint32_t)unit};
    }
}

/* ---- Points ---- */

static bool is_point_name(const char *name) {
    bool sound = is_letter(*name);
    for (; *name != '\0'; name++) {
        sound = sound && (is_name_character(*name) || *name == ' ');
    }
    return sound;
}

static bool read_pin(program *self, form_line *form, icon_pin_record *pin) {
    const form_field *const given_address = form_take(self->log, form, "address");
    const form_field *const given_bytes = form_take(self->log, form, "bytes");
    const form_field *const given_bit = form_take(self->log, form, "bit");
    int64_t address = 0;
    int64_t bytes = 1;
    int64_t bit = 0;
    if (given_bytes != NULL && given_bit != NULL) {
        report_error(self->log, form->where, "a point has 'bytes' or 'bit', but not both");
        return false;
    }
    const bool sound = form_integer(self->log, given_bytes, 1, 2, &bytes) &&
                       form_integer(self->log, given_bit, 0, 7, &bit) &&
                       read_needed(self, form, given_address, "an address, as in 'address=0x340'",
                                   (int64_t[]){0, ADDRESSES - bytes}, &address);
    pin->first_bit = (uint32_t)(8 * address + bit);
    pin->bits = given_bit != NULL ? 1 : (uint32_t)(8 * bytes);
    return sound;
}

static bool take_bits(program *self, detent_role role, const icon_pin_record *pin) {
    uint8_t **const taken = &self->taken_bits[role == DETENT_INPUT ? 0 : 1];
    *taken = *taken != NULL ? *taken : ARENA_NEW(self->memory, uint8_t, ADDRESSES);
    bool untaken = true;
    for (uint32_t bit = pin->first_bit; bit < pin->first_bit + pin->bits; bit++) {
        untaken = untaken && ((*taken)[bit / 8] >> bit % 8 & 1) == 0;
        (*taken)[bit / 8] |= (uint8_t)(1U << bit % 8);
    }
    return untaken;
}

static void declare_point(program *self, form_line *form, detent_role role) {
    const char *const name = icon_read_title(self, form, form_take_at(form, 0), "point");
    icon_pin_record pin = {0};
    if (!read_pin(self, form, &pin) || name == NULL) {
        return;
    }
    const detent_type type = pin.bits == 1 ? DETENT_BOOL : DETENT_INT32;
    const bool headline = role == DETENT_INPUT && pin.bits > 8 && icon_admit_headline(self);
    pin.name = ir_record_name(self->ir, name);
    ir_add_record(self->ir, ICON_PIN, &pin);
    const ir_tag tag = {name, TAG_POINT, type, ir_add_point(self->ir, role, type),
                        .flags = headline ? TAG_HEADLINE : 0};
    if (!is_point_name(name)) {
        report_error(
            self->log, form->where,
            "a point's name is a letter, and then letters, digits, spaces or '_': not '%s'", name);
    } else if (!ir_add_tag(self->ir, tag)) {
        report_error(self->log, form->where, "there is already a point '%s'", name);
    } else if (!take_bits(self, role, &pin)) {
        report_error(self->log, form->where, "'%s' overlaps another %s", name,
                     role == DETENT_INPUT ? "input" : "output");
    }
}

void icon_declare_input(program *self, form_line *form) {
    declare_point(self, form, DETENT_INPUT);
}

void icon_declare_output(program *self, form_line *form) {
    declare_point(self, form, DETENT_OUTPUT);
}

/* ---- Periodic files ---- */

history_file *icon_declare_file(program *self, form_line *form) {
    const form_field *const interval = form_take(self->log, form, "interval");
    const form_field *const given_columns = form_take(self->log, form, "columns");
    int64_t number = 0;
    int64_t columns = 0;
    if (!read_needed(self, form, form_take_at(form, 0), "its number", (int64_t[]){1, ICON_FILES},
                     &number) ||
        !is_new(self, form, self->periodic_files[number - 1].where)) {
        return NULL;
    }
    history_file *const file = &self->periodic_files[number - 1];
    if (interval != NULL && icon_read_interval(self, interval, &file->interval) &&
        file->interval == 0) {
        report_error(self->log, interval->where, "a periodic file's interval cannot be 0");
    }
    form_integer(self->log, given_columns, 1, ICON_MOST_ROWS, &columns);
    file->where = form->where;
    file->columns = (uint32_t)columns;
    return file;
}

void icon_add_title(program *self, history_file *file, form_line *form) {
    const char *const title = icon_read_title(self, form, form_take_at(form, 0), "column");
    const uint32_t most = file->columns > 0 ? file->columns : ICON_MOST_ROWS;
    form_finish(self->log, form);
    if (file->titles.count == most) {
        report_error(self->log, form->where, "the file has no more than %u columns", most);
    } else if (title != NULL) {
        VECTOR_PUSH(self->memory, file->titles, title);
    }
}
