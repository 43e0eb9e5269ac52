/* The core's own conversions, against the C library's. */
#include "tests/unit/rig.h"
#include "vm/common/calendar.h"
#include "vm/common/decimal.h"
#include "vm/common/digits.h"
#include "vm/common/probe.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static float some_float(uint32_t index) {
    static const uint32_t edges[] = {0, 1, 0x007FFFFF, 0x00800000, 0x00FFFFFF, 0x7F7FFFFF};
    const vm_cell cell = {.bits = index < COUNT_OF(edges) ? edges[index] : index * 2654435761U};
    return isfinite(cell.real) ? cell.real : (float)index / 8;
}

START_TEST(decimal_digits_are_exact) {
    for (uint32_t i = 0; i < 3000; i++) {
        char expected[160];
        decimal number;
        snprintf(expected, sizeof expected, "%.120e", fabs((double)some_float(i)));
        decimal_from_float(some_float(i), &number);
        bool same = number.point == strtol(expected + 123, NULL, 10) + 1;
        for (int32_t at = 0; at <= 120; at++) {
            same &= decimal_digit(&number, at) == expected[at == 0 ? 0 : at + 1];
        }
        ck_assert_msg(same, "%s", expected);
    }
}
END_TEST

static void assert_parses(const char *text) {
    char *end = NULL;
    const vm_cell expected = {.real = strtof(text, &end)};
    vm_cell parsed = {0};
    const uint32_t length = decimal_parse(text, (uint32_t)strlen(text), &parsed.real);
    ck_assert_msg(length == (uint32_t)(end - text) && parsed.bits == expected.bits, "%s", text);
}

START_TEST(parsing_rounds_correctly) {
    static const char *const odd[] = {"",      "-",     ".",        "1e",          "1e+",
                                      "-.5x",  "1.2.3", "1e39",     "-0",          "1e-46",
                                      "8e-46", "0e999", "16777217", "000.00125E3", "1e99999999999"};
    for (size_t i = 0; i < COUNT_OF(odd); i++) {
        assert_parses(odd[i]);
    }
    for (uint32_t i = 0; i < 500; i++) {
        const double value = some_float(i);
        const double midpoint = (value + (double)nextafterf((float)value, 0)) / 2;
        assert_parses(arena_format(test_memory(), "%.*g", (int)(i % 9 + 1), value));
        assert_parses(arena_format(test_memory(), "%.130e", midpoint));
        assert_parses(arena_format(test_memory(), "%.170f1", midpoint));
    }
}
END_TEST

START_TEST(rounding_carries) {
    static const struct {
        float value;
        int32_t keep;
        const char *digits;
        int32_t point;
    } cases[] = {{9.996F, 3, "1", 2}, {0.125F, 2, "13", 0}, {0.5F, 0, "1", 1},
                 {0.4F, 0, "", 1},    {0.06F, -1, "", 1},   {1.204F, 3, "12", 1}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        decimal number;
        decimal_from_float(cases[i].value, &number);
        decimal_round(&number, cases[i].keep);
        ck_assert_str_eq(arena_copy(test_memory(), number.digits, number.count), cases[i].digits);
        ck_assert_int_eq(number.point, cases[i].point);
    }
}
END_TEST

START_TEST(integers_print) {
    static const int32_t values[] = {0, 9, 10, -1, 1000000000, INT32_MAX, INT32_MIN};
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        char text[DIGITS_MOST + 1] = {0};
        digits_decimal(values[i], text);
        ck_assert_str_eq(text, arena_format(test_memory(), "%d", values[i]));
    }
}
END_TEST

START_TEST(the_calendar_agrees_with_gmtime) {
    detent_controller *const controller = rig_load("empty.dasm", "");
    for (time_t seconds = 0; seconds < (time_t)500 * 365 * 86400; seconds += 86400 - 7) {
        struct tm expected;
        gmtime_r(&seconds, &expected);
        detent_set_calendar(controller, seconds * DETENT_SECOND + 5);
        const calendar_date date = calendar_now(controller);
        if (date.year != expected.tm_year + 1900 || date.month != expected.tm_mon + 1 ||
            date.day != expected.tm_mday || date.hour != expected.tm_hour ||
            date.minute != expected.tm_min || date.second != expected.tm_sec ||
            date.weekday != expected.tm_wday || date.microsecond != 5) {
            ck_abort_msg("wrong at %lld", (long long)seconds);
        }
    }
    ck_assert_int_eq(detent_set_calendar(controller, -1), DETENT_OUT_OF_RANGE);
}
END_TEST

START_TEST(the_probe_gives_the_published_figure) {
    ck_assert_float_eq_tol(probe_carbon(1150, 1700, 149), 0.992F, 0.001F);
    ck_assert_float_eq(probe_carbon(0, -400, 150), 0);
    ck_assert_float_lt(probe_dew_point(1150, 1700, 149), probe_dew_point(1100, 1700, 149));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, decimal_digits_are_exact);
    tcase_add_test(tests, parsing_rounds_correctly);
    tcase_add_test(tests, rounding_carries);
    tcase_add_test(tests, integers_print);
    tcase_add_test(tests, the_calendar_agrees_with_gmtime);
    tcase_add_test(tests, the_probe_gives_the_published_figure);
}
