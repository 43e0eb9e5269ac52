/* Undoes what a spreadsheet does to a step's data, where that can be done in only one way.
 *
 * It drops zeros at both ends, so 8.00 and 0008 both come out as 8. It may also use a decimal
 * comma, group thousands, and turn 2.30 into a time of day or a date. */
#include "assembler/multipro/recipe_data.h"
#include "support/literals.h"

#include <stdlib.h>
#include <string.h>

/* Takes off the marks that make a cell text: `'2.30` and `="2.30"`. */
static char *bare_copy(arena *memory, const char *text) {
    size_t length = strlen(text);
    if (length >= 3 && strncmp(text, "=\"", 2) == 0 && text[length - 1] == '"') {
        return arena_copy(memory, text + 2, length - 3);
    }
    const size_t marked = text[0] == '\'' ? 1 : 0;
    return arena_copy(memory, text + marked, length - marked);
}

/* `1,750`, `1.750` or `1 750`. */
static const char *ungroup(arena *memory, char *text) {
    if (strlen(text) != 5 || text[0] < '1' || text[0] > '9' || strchr(". '", text[1]) == NULL ||
        count_digits(text + 2) != 3) {
        return NULL;
    }
    if (text[1] == '.' && strcmp(text + 2, "000") == 0) {
        return arena_format(memory, "it could be %c or %c000; show it without a separator", text[0],
                            text[0]);
    }
    memmove(text + 1, text + 2, 4);
    return NULL;
}

/* `2:30` or `2:30:00` is hours and minutes. */
static void from_clock(char *text) {
    char *const colon = text + count_digits(text);
    if (colon > text && *colon == ':' && count_digits(colon + 1) == 2 &&
        (colon[3] == '\0' || strcmp(colon + 3, ":00") == 0)) {
        colon[0] = '.';
        colon[3] = '\0';
    }
}

/* A whole number with no zero in front, where the instrument has a point. */
static const char *judge_whole(arena *memory, data_form form, int32_t most, const char *text) {
    const long size = labs(strtol(text, NULL, 10));
    if (form == TIME && size * 100 <= most) {
        return arena_format(memory, "it could have been %ld.00 or 0.%02ld", size, size);
    }
    if (form == HUNDREDTHS && size * 100 <= most) {
        return arena_format(memory, "it could have been %s.00 or %s0.%02ld", text,
                            text[0] == '-' ? "-" : "", size);
    }
    if (form == PAIR && size <= most) {
        return arena_format(memory, "it could have been %02ld.00 or 00.%02ld", size, size);
    }
    return form == SWITCH && size <= most
               ? arena_format(memory, "it could have been %ld.0, or have lost its .1", size)
               : NULL;
}

static const char *judge_tenths(arena *memory, data_form form, int32_t most, const char *text) {
    const int last = text[strlen(text) - 1] - '0';
    const int kept = (int)strlen(text) - 1;
    const bool doubtful = last > 0 && (form == TIME || (form == PAIR && last * 10 <= most));
    return doubtful
               ? arena_format(memory, "it could have been %s0 or %.*s0%d", text, kept, text, last)
               : NULL;
}

static bool is_like_a_date(const char *text) {
    const char *const mark = strpbrk(text + 1, "-/");
    return mark != NULL || (strchr(text, '.') != strrchr(text, '.'));
}

const char *multipro_restore_cell(arena *memory, data_form form, int32_t most, const char **data) {
    char *const text = bare_copy(memory, *data);
    *data = text;
    for (char *comma = text; (comma = strchr(comma, ',')) != NULL;) {
        *comma = '.';
    }
    if (text[0] != '\0' && form != WHOLE && is_like_a_date(text)) {
        return "the spreadsheet seems to have made a date of it; format the column as text";
    }
    if (form == WHOLE) {
        return ungroup(memory, text);
    }
    if (form == TIME) {
        from_clock(text);
    }
    char *const mark = strchr(text, '.');
    if (form == SWITCH && mark != NULL && strcmp(mark, ".10") == 0) {
        mark[2] = '\0'; /* from a column with two decimals */
    }
    const char *const size = text + (text[0] == '-' ? 1 : 0);
    const char *const point = size + count_digits(size);
    const char *doubt = NULL;
    if ((*point == '\0' && size[0] >= '1' && point - size < 3) ||
        (form == SWITCH && strcmp(text, "0") == 0)) {
        doubt = judge_whole(memory, form, most, text);
    } else if (*point == '.' && is_digit(point[1]) && point[2] == '\0') {
        doubt = judge_tenths(memory, form, most, text);
    }
    return doubt == NULL ? NULL
                         : arena_format(memory,
                                        "it is ambiguous: a spreadsheet drops zeros, so %s; format "
                                        "the column as text, and write all the digits",
                                        doubt);
}
