/* Parses numbers with either decimal mark, clock times and dates. */
#include "io_bridge/host/csv_cells.h"

#include "support/literals.h"
#include "vm/common/calendar.h"

#include <string.h>

enum { LONGEST_NUMBER = 63 };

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
                         count_digits(mark + 1) == 3 && mark[4] == '\0';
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

/* `YYYY-MM-DD`, as its midnight. A logger whose clock was never set may give a year before 1970,
 * where the calendar begins, so the date is looked up in the cycle of 400 years from 2000. */
static bool take_date(const char **at, detent_time *midnight) {
    static const detent_time cycle = DETENT_SECOND * 86400 * 146097;
    int64_t year = 0;
    int64_t month = 0;
    int64_t day = 0;
    if (!take_digits(at, 4, 4, 9999, &year) || year == 0 || !take_mark(at, '-') ||
        !take_digits(at, 2, 2, 12, &month) || !take_mark(at, '-') ||
        !take_digits(at, 2, 2, 31, &day)) {
        return false;
    }
    const calendar_date date = {
        .year = 2000 + (int32_t)year % 400, .month = (int32_t)month, .day = (int32_t)day};
    const bool exists = calendar_count(&date, midnight);
    *midnight += year / 400 * cycle;
    return exists;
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
    detent_time midnight = 0;
    int64_t zone = 0;
    if (!take_date(&text, &midnight) || !(take_mark(&text, 'T') || take_mark(&text, ' ')) ||
        !take_clock(&text, true, time) || !take_zone(&text, &zone)) {
        return false;
    }
    *time += midnight - zone * 60 * DETENT_SECOND;
    return *text == '\0';
}
