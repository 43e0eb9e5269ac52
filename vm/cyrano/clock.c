/* The real-time clock, with its two-digit years. A setting that makes no sense is ignored. */
#include "vm/common/calendar.h"
#include "vm/cyrano/controller.h"

enum { STAMP_LENGTH = 8, WEEK = 7 };

static int32_t full_year(int32_t year) {
    return year < 0 || year > 99 ? 0 : year + (year >= 70 ? 1900 : 2000);
}

static int32_t *field_of(calendar_date *date, uint32_t field) {
    int32_t *const fields[] = {&date->year,   &date->month,  &date->day,    &date->hour,
                               &date->minute, &date->second, &date->weekday};
    return fields[field < CLOCK_WEEKDAY ? field : CLOCK_WEEKDAY];
}

static calendar_date clock_now(const vm *machine) {
    calendar_date date = calendar_now(machine);
    date.year %= 100;
    date.weekday = (date.weekday + controller_of(machine)->outside.weekday_shift) % WEEK;
    return date;
}

static void set_day(vm *machine, const calendar_date *date) {
    if (calendar_set(machine, date)) {
        controller_of(machine)->outside.weekday_shift = 0;
    }
}

CYRANO_SERVICE(get_clock) {
    calendar_date date = clock_now(machine);
    INTEGER(1) = *field_of(&date, arguments[0]);
    return VM_NEXT;
}

CYRANO_SERVICE(set_clock) {
    const uint32_t field = arguments[0];
    const int32_t value = INTEGER(1);
    calendar_date date = calendar_now(machine);
    if (field >= CLOCK_WEEKDAY) {
        if (value >= 0 && value < WEEK) {
            controller_of(machine)->outside.weekday_shift =
                (uint8_t)((value - date.weekday + WEEK) % WEEK);
        }
        return VM_NEXT;
    }
    *field_of(&date, field) = field == CLOCK_YEAR ? full_year(value) : value;
    /* A date that is set a field at a time may pass through the 31st of a shorter month. */
    if (field < CLOCK_DAY && date.month >= 1 && date.month <= 12) {
        date.day = clamp_integer(date.day, 1, calendar_days_in_month(date.year, date.month));
    }
    if (field <= CLOCK_DAY) {
        set_day(machine, &date);
    } else {
        date.microsecond = field == CLOCK_SECOND ? 0 : date.microsecond;
        calendar_set(machine, &date);
    }
    return VM_NEXT;
}

/* ---- Three pairs of digits ---- */

static const struct stamp_layout {
    uint8_t fields[3];
    char separator;
} layouts[] = {
    [STAMP_TIME] = {{CLOCK_HOUR, CLOCK_MINUTE, CLOCK_SECOND}, ':'},
    [STAMP_US] = {{CLOCK_MONTH, CLOCK_DAY, CLOCK_YEAR}, '/'},
    [STAMP_EUROPE] = {{CLOCK_DAY, CLOCK_MONTH, CLOCK_YEAR}, '/'},
    [STAMP_PRINTED] = {{CLOCK_MONTH, CLOCK_DAY, CLOCK_YEAR}, ':'},
};

static bool parse_stamp(vm_text text, stamp_form form, calendar_date *date) {
    const struct stamp_layout *const layout = &layouts[form];
    if (text.length != STAMP_LENGTH || text.bytes[2] != layout->separator ||
        text.bytes[5] != layout->separator) {
        return false;
    }
    for (size_t i = 0; i < 3; i++) {
        const int32_t tens = text.bytes[3 * i] - '0';
        const int32_t ones = text.bytes[3 * i + 1] - '0';
        if (tens < 0 || tens > 9 || ones < 0 || ones > 9) {
            return false;
        }
        *field_of(date, layout->fields[i]) = tens * 10 + ones;
    }
    return true;
}

CYRANO_SERVICE(set_date) {
    calendar_date date = calendar_now(machine);
    if (parse_stamp(TEXT(0), STAMP_US, &date)) {
        date.year = full_year(date.year);
        set_day(machine, &date);
    }
    return VM_NEXT;
}

CYRANO_SERVICE(set_time) {
    calendar_date date = calendar_now(machine);
    date.microsecond = 0;
    if (parse_stamp(TEXT(0), STAMP_TIME, &date)) {
        calendar_set(machine, &date);
    }
    return VM_NEXT;
}

void cyrano_format_stamp(const vm *machine, stamp_form form, phrase *text) {
    const struct stamp_layout *const layout = &layouts[form % VM_COUNT(layouts)];
    calendar_date date = clock_now(machine);
    for (size_t i = 0; i < 3; i++) {
        phrase_repeat(text, layout->separator, i > 0 ? 1 : 0);
        phrase_add_digits(text, (uint32_t)*field_of(&date, layout->fields[i]), 10, 2);
    }
}

CYRANO_SERVICE(stamp) {
    if (machine->image->stores[arguments[1]].width < STAMP_LENGTH) {
        return cyrano_fail(machine, ERROR_SHORT_STRING);
    }
    phrase text = CYRANO_PHRASE;
    cyrano_format_stamp(machine, arguments[0], &text);
    vm_write_text(machine, arguments[1], 0, 0, phrase_text(&text));
    return VM_NEXT;
}
