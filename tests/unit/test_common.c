/* The core's own conversions, against the C library's. */
#include "tests/unit/rig.h"
#include "vm/common/byte_queue.h"
#include "vm/common/calendar.h"
#include "vm/common/checksums.h"
#include "vm/common/decimal.h"
#include "vm/common/digits.h"
#include "vm/common/phrase.h"
#include "vm/common/probe.h"
#include "vm/common/text.h"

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

START_TEST(the_calendar_is_set_to_real_dates_only) {
    detent_controller *const machine = rig_load("a.v4", "PROGRAM 1\n1 NOP\n");
    rig_run(machine, 12345);
    for (int64_t seconds = 0; seconds < INT64_C(253402300800); seconds += 98765431) {
        const int64_t microseconds = seconds * DETENT_SECOND + 7;
        detent_set_calendar(machine, microseconds);
        const calendar_date date = calendar_now(machine);
        detent_set_calendar(machine, 0);
        ck_assert(calendar_set(machine, &date));
        ck_assert_int_eq(vm_now(machine) + machine->core->calendar_offset, microseconds);
    }
    ck_assert(calendar_set(machine, &(calendar_date){.year = 2000, .month = 2, .day = 29}));
    ck_assert(!calendar_set(machine, &(calendar_date){.year = 2100, .month = 2, .day = 29}));
    ck_assert(!calendar_set(machine, &(calendar_date){.year = 2001, .month = 13, .day = 1}));
    ck_assert_int_eq(calendar_now(machine).year, 2000);
}
END_TEST

START_TEST(checksums_give_the_published_figures) {
    ck_assert_uint_eq(checksum_crc16(0, "123456789", 9), 0xBB3D);
    ck_assert_uint_eq(checksum_crc16(checksum_crc16(0xFFFF, "1234", 4), "56789", 5), 0x4B37);
    ck_assert_uint_eq(checksum_sum8("11Z66L0158", 10), 0x42);
}
END_TEST

START_TEST(hexadecimal_digits_go_both_ways) {
    char text[11] = "";
    digits_hexadecimal(0xFEDC0A98, 10, text);
    ck_assert_str_eq(text, "00FEDC0A98");
    for (int32_t character = 1; character < 256; character++) {
        const char digit[] = {(char)character, '\0'};
        char *end = NULL;
        const long value = strtol(digit, &end, 16);
        ck_assert_int_eq(digits_hexadecimal_value(digit[0]), end == digit ? -1 : value);
    }
}
END_TEST

START_TEST(a_byte_queue_keeps_its_oldest_bytes) {
    vm_core core = {0};
    uint16_t bytes[4] = {0};
    const image_store store = {.count = 1, .initial = VM_NONE, .width = 5, .type = STORE_TEXTS};
    const detent_image image = {.stores = &store};
    vm machine = {.image = &image, .core = &core, .stores = (uint8_t *)bytes};
    ck_assert(byte_queue_add(&machine, 0, vm_text_of("abc")));
    ck_assert_uint_eq(byte_queue_room(&machine, 0), 2);
    ck_assert(!byte_queue_add(&machine, 0, vm_text_of("def")));
    byte_queue_drop(&machine, 0, 2);
    ck_assert_uint_eq(byte_queue_contents(&machine, 0).length, 3);
    ck_assert_mem_eq(byte_queue_contents(&machine, 0).bytes, "cde", 3);
    byte_queue_drop(&machine, 0, UINT32_MAX);
    ck_assert_uint_eq(byte_queue_contents(&machine, 0).length, 0);
}
END_TEST

static void assert_text(vm_text text, const char *expected) {
    ck_assert_msg(text_equals(text, vm_text_of(expected)), "%.*s is not %s", (int)text.length,
                  text.bytes, expected);
}

START_TEST(a_phrase_drops_what_does_not_fit) {
    phrase text = PHRASE(16);
    phrase_add_digits(&text, UINT32_MAX, 16, 10);
    phrase_add_integer(&text, -12);
    phrase_add_digits(&text, 0, 10, 0);
    phrase_repeat(&text, '*', 2);
    assert_text(phrase_text(&text), "00FFFFFFFF-120**");
    ck_assert(!text.overflowed);
    phrase_add_digits(&text, 7, 10, 1);
    ck_assert(text.overflowed);
    ck_assert_uint_eq(text.length, 16);
}
END_TEST

START_TEST(a_phrase_lays_out_floats) {
    static const struct {
        float value;
        const char *forms;
    } rows[] = {{0, "0 0.00 0E+00"},
                {-0.03125F, "-0.03125 -0.03 -3.125E-02"},
                {1200, "1200 1200.00 1.2E+03"},
                {7.5F, "7.5 7.50 7.5E+00"}};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        phrase text = PHRASE(40);
        decimal number;
        decimal_from_float(rows[i].value, &number);
        phrase_add_decimal(&text, &number);
        phrase_add_words(&text, " ");
        phrase_add_fixed(&text, &number, 2);
        phrase_add_words(&text, " ");
        phrase_add_scientific(&text, &number, "E+", 2);
        assert_text(phrase_text(&text), rows[i].forms);
    }
}
END_TEST

START_TEST(parts_of_a_text_stay_within_it) {
    const vm_text text = vm_text_of("  a b\t\r\n");
    assert_text(text_trim(text), "a b");
    assert_text(text_slice(text, 4, UINT32_MAX), "b\t\r\n");
    assert_text(text_slice(text, UINT32_MAX, 2), "");
    ck_assert_uint_eq(text_skip_spaces(text, 0), 2);
    ck_assert_uint_eq(text_find(text, 'b'), 4);
    ck_assert_uint_eq(text_find(text, 'c'), text.length);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_phrase_drops_what_does_not_fit);
    tcase_add_test(tests, a_phrase_lays_out_floats);
    tcase_add_test(tests, parts_of_a_text_stay_within_it);
    tcase_add_test(tests, the_calendar_is_set_to_real_dates_only);
    tcase_add_test(tests, checksums_give_the_published_figures);
    tcase_add_test(tests, hexadecimal_digits_go_both_ways);
    tcase_add_test(tests, a_byte_queue_keeps_its_oldest_bytes);
    tcase_add_test(tests, decimal_digits_are_exact);
    tcase_add_test(tests, parsing_rounds_correctly);
    tcase_add_test(tests, rounding_carries);
    tcase_add_test(tests, integers_print);
    tcase_add_test(tests, the_calendar_agrees_with_gmtime);
    tcase_add_test(tests, the_probe_gives_the_published_figure);
}
