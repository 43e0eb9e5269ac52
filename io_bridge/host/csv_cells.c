/* Parses numbers with either decimal mark, clock times and dates. */
#include "io_bridge/host/csv_cells.h"

#include "support/literals.h"

#include <string.h>

enum { LONGEST_NUMBER = 63 };

static const char digits[] = "0123456789";

bool cell_number(const char *text, char mark, double *number) {
    char plain[LONGEST_NUMBER + 1];
    size_t length = 0;
    for (; text[length] != '\0'; length++) {
        const bool is_mark = text[length] == '.' || text[length] == ',';
        if (length == LONGEST_NUMBER || (is_mark && text[length] != mark)) {
            return false;
        }
        plain[length] = (char)(is_mark ? '.' : text[length]);
    }
    plain[length] = '\0';
    return parse_double(plain, number);
}

char cell_decimal_mark(const char *text) {
    const char *const mark = strpbrk(text, ".,");
    double number = 0;
    if (mark == NULL || !cell_number(text, *mark, &number)) {
        return '\0';
    }
    const char *const first = text + strspn(text, "+-");
    const bool grouped = mark > first && mark - first <= 3 && *first != '0' &&
                         strspn(mark + 1, digits) == 3 && mark[4] == '\0';
    return (char)(grouped ? '\0' : *mark);
}

static bool take_mark(const char **at, char mark) {
    const bool found = **at == mark;
    *at += found ? 1 : 0;
    return found;
}

/* Reads from `fewest` to `most` digits, whose value is at most `highest`. */
static bool take_digits(const char **at, size_t fewest, size_t most, int64_t highest,
                        int64_t *value) {
    size_t count = 0;
    for (*value = 0; count < most && is_digit(**at); count++) {
        *value = *value * 10 + *(*at)++ - '0';
    }
    return count >= fewest && *value <= highest;
}

/* `H:MM:SS.fff`. Without a date beside it, `10:30` could be minutes and seconds. */
static bool take_clock(const char **at, bool dated, detent_time *time) {
    int64_t hours = 0;
    int64_t minutes = 0;
    int64_t seconds = 0;
    if (!take_digits(at, 1, 6, dated ? 23 : INT64_MAX, &hours) || !take_mark(at, ':') ||
        !take_digits(at, 2, 2, 59, &minutes)) {
        return false;
    }
    const bool has_seconds = take_mark(at, ':');
    if (has_seconds ? !take_digits(at, 2, 2, 59, &seconds) : !dated) {
        return false;
    }
    *time = ((hours * 60 + minutes) * 60 + seconds) * DETENT_SECOND;
    if (has_seconds && (take_mark(at, '.') || take_mark(at, ','))) {
        for (detent_time worth = DETENT_SECOND / 10; is_digit(**at); worth /= 10) {
            *time += (*(*at)++ - '0') * worth;
        }
    }
    return true;
}

bool cell_clock_time(const char *text, detent_time *time) {
    return take_clock(&text, false, time) && *text == '\0';
}

/* `YYYY-MM-DD`, as days since the start of the year 1. */
static bool take_date(const char **at, int64_t *days) {
    static const int64_t days_before[] = {0,   31,  59,  90,  120, 151, 181,
                                          212, 243, 273, 304, 334, 365};
    int64_t year = 0;
    int64_t month = 0;
    int64_t day = 0;
    if (!take_digits(at, 4, 4, 9999, &year) || !take_mark(at, '-') ||
        !take_digits(at, 2, 2, 12, &month) || !take_mark(at, '-') ||
        !take_digits(at, 2, 2, 31, &day) || year == 0 || month == 0 || day == 0) {
        return false;
    }
    const int64_t leap_day = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) ? 1 : 0;
    const int64_t past = year - 1;
    *days = past * 365 + past / 4 - past / 100 + past / 400 + days_before[month - 1] +
            (month > 2 ? leap_day : 0) + day - 1;
    return day <= days_before[month] - days_before[month - 1] + (month == 2 ? leap_day : 0);
}

/* Nothing, `Z`, `+01:00` or `-0500`, as minutes ahead of UTC. */
static bool take_zone(const char **at, int64_t *minutes) {
    const int64_t sign = take_mark(at, '+') ? 1 : take_mark(at, '-') ? -1 : 0;
    int64_t hours = 0;
    if (sign == 0) {
        take_mark(at, 'Z');
        return true;
    }
    const bool sound = take_digits(at, 2, 2, 23, &hours);
    take_mark(at, ':');
    if (!sound || !take_digits(at, 2, 2, 59, minutes)) {
        return false;
    }
    *minutes = sign * (hours * 60 + *minutes);
    return true;
}

bool cell_date_time(const char *text, detent_time *time) {
    int64_t days = 0;
    int64_t zone = 0;
    if (!take_date(&text, &days) || !(take_mark(&text, 'T') || take_mark(&text, ' ')) ||
        !take_clock(&text, true, time) || !take_zone(&text, &zone)) {
        return false;
    }
    *time += (days * 24 * 60 - zone) * 60 * DETENT_SECOND;
    return *text == '\0';
}
