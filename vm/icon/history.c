/* Histevt and Histper. Each file is a port, to which they send whole rows of CSV. */
#include "vm/common/calendar.h"
#include "vm/common/phrase.h"
#include "vm/icon/controller.h"

/* A time, and for each column a comma and the longest float. */
enum { TIME_ROOM = 32, COLUMN_ROOM = 17 };

/* Every float is told by nine digits. One whose point is further off than this gets an exponent. */
enum { FLOAT_DIGITS = 9, MOST_LEADING_ZEROS = 4 };

/* The fewest digits that read back as the same float. */
static void add_real(phrase *row, float value) {
    if (!vm_is_finite(value)) {
        phrase_add_words(row, "NaN");
        return;
    }
    decimal number;
    decimal_shortest(value, FLOAT_DIGITS, &number);
    if (number.point >= -MOST_LEADING_ZEROS && number.point <= FLOAT_DIGITS) {
        phrase_add_decimal(row, &number);
    } else {
        phrase_add_scientific(row, &number, "e", 1);
    }
}

static void add_time(const vm *machine, phrase *row) {
    const calendar_date date = calendar_date_of(icon_pass_calendar(machine));
    const int32_t parts[] = {date.year,
                             date.month,
                             date.day,
                             date.hour,
                             date.minute,
                             date.second,
                             (int32_t)(date.microsecond / VM_MILLISECOND)};
    static const char *const marks[] = {"", "-", "-", " ", ":", ":", "."};
    static const uint8_t widths[] = {4, 2, 2, 2, 2, 2, 3};
    const size_t count = VM_COUNT(parts) - (icon_interval(machine) % DETENT_SECOND == 0 ? 1 : 0);
    for (size_t i = 0; i < count; i++) {
        phrase_add_words(row, marks[i]);
        phrase_add_digits(row, (uint32_t)parts[i], 10, widths[i]);
    }
}

/* `arguments` are the port, its heading, and whether that has been sent. */
static void send_row(vm *machine, const uint16_t *arguments, const float *values, uint32_t count) {
    phrase row = PHRASE(TIME_ROOM + ICON_MOST_ROWS * COLUMN_ROOM);
    add_time(machine, &row);
    for (uint32_t i = 0; i < count; i++) {
        phrase_add_words(&row, ",");
        add_real(&row, values[i]);
    }
    phrase_add_words(&row, "\n");
    if (WHOLE(2) == 0) {
        WHOLE(2) = 1;
        vm_transmit(machine, arguments[0], TEXT(1));
    }
    vm_transmit(machine, arguments[0], phrase_text(&row));
}

/* Data, Status, Event number, the file as for send_row. */
ICON_SERVICE(histevt) {
    const float values[] = {(float)WHOLE(2), REAL(0), REAL(1)};
    if (icon_integer(REAL(1)) % 2 == 1) {
        send_row(machine, arguments + 3, values, VM_COUNT(values));
    }
    return VM_NEXT;
}

/* Rows are due at multiples of the interval on the calendar. */
static bool is_row_due(const vm *machine, uint32_t beat) {
    icon_beat_state *const state = vm_record_state(machine, ICON_BEAT, beat);
    const detent_time period =
        vm_later(icon_length_of(vm_record(machine->image, ICON_BEAT, beat)), 1);
    const int64_t reading = icon_pass_calendar(machine);
    const int64_t mark = reading - reading % period;
    const bool due = state->begun ? mark != state->since : reading - mark < icon_interval(machine);
    *state = (icon_beat_state){mark, true};
    return due;
}

/* Data, Status, how many columns, the interval, the file as for send_row. */
ICON_SERVICE(histper) {
    const uint32_t count = WHOLE(3) < ICON_MOST_ROWS ? WHOLE(3) : ICON_MOST_ROWS;
    const float *const values = ARRAY(0, count);
    const bool due = values != NULL && is_row_due(machine, arguments[4]);
    if (due) {
        send_row(machine, arguments + 5, values, count);
    }
    REAL(2) = due ? 1 : 0;
    return VM_NEXT;
}
