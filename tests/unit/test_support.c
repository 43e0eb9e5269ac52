/* Text decoding, literals, name tables and whole files. */
#include "support/files.h"
#include "support/limits.h"
#include "support/literals.h"
#include "support/names.h"
#include "support/text.h"
#include "tests/unit/harness.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define BYTES(literal) literal, sizeof(literal) - 1

static const struct {
    const char *bytes;
    size_t size;
} saved_forms[] = {
    {BYTES("a \xC2\xB0\nb\n")},
    {BYTES("a \xC2\xB0\nb")},
    {BYTES("\xEF\xBB\xBF"
           "a \xC2\xB0\r\nb\r\n\x1A")},
    {BYTES("a\xA0\xB0\rb\r")},
    {BYTES("a\f\xB0\nb\n")},
    {BYTES("\xFF\xFE"
           "a\0 \0\xB0\0\r\0\n\0b\0")},
    {BYTES("\0a\0 \0\xB0\0\n\0b")},
    {BYTES("\0a\0 \0\xB0\0\n\0b\x1A")},
    {BYTES("a \xF8\r\nb\r\n\x1A\0\0")},
    {BYTES("a \xF8\nb\n\0\0")},
    {BYTES("a\xE2\x80\x89\xC2\xB0\nb\xE2\x80\x8B")},
};

START_TEST(every_saved_form_reads_the_same) {
    text_file file;
    ck_assert(text_decode(test_log(), "f", saved_forms[_i].bytes, saved_forms[_i].size, &file));
    ck_assert_str_eq(file.whole, "a \xC2\xB0\nb\n");
    ck_assert_uint_eq(file.line_count, 2);
    ck_assert_str_eq(file.lines[1], "b");
}
END_TEST

static const struct {
    const char *saved;
    const char *read;
} readings[] = {
    {"1700\xF8"
     "F \xF1"
     "5",
     "1700°F ±5"},
    {"1700\xB0"
     "F \xB1"
     "5",
     "1700°F ±5"},
    {"T\x81r ge\x94"
     "ffnet, \xE6s",
     "Tür geöffnet, µs"},
    {"T\xFCr ge\xF6"
     "ffnet, \xB5s",
     "Tür geöffnet, µs"},
    {"temp\x82rature", "température"},
    {"a\xF1o, K\xF8ge", "año, Køge"},
    {"\xC9\xCD\xCD\xBB", "╔══╗"},
    {"\x93it\x92s \x96"
     "5\x94",
     "\"it's -5\""},
    {"‘if’ −1 — “a”, “b\" \"c”", "'if' -1 -- \"a\", \"b\" \"c\""},
    {"\"say “it’s” – \\\" ’\" ’", "\"say “it’s” – \\\" ’\" '"},
    {"\"\x1A\" a\x1A b\nc", "\"\x1A\" a"},
};

START_TEST(code_pages_and_typography_are_undone) {
    text_file file;
    ck_assert(text_decode(test_log(), "f", readings[_i].saved, strlen(readings[_i].saved), &file));
    ck_assert_uint_eq(file.line_count, 1);
    ck_assert_str_eq(file.lines[0], readings[_i].read);
}
END_TEST

START_TEST(binary_is_not_text) {
    text_file file;
    ck_assert(!text_decode(test_log(), "f", BYTES("ab\ncd\0e"), &file));
    assert_contains(test_messages(), "f:2:0: error: this is not a text file");
}
END_TEST

START_TEST(numbers_parse_whole_or_not_at_all) {
    static const char *const bad[] = {"", "-", "0x", "1x", "1.2.3", "1e", "e5", "nan", "1e99", "."};
    int64_t whole = 0;
    float real = 0;
    ck_assert(parse_integer("-0x1F", &whole) && whole == -31);
    ck_assert(!parse_integer("99999999999999999999", &whole));
    ck_assert(parse_float(".8", &real) && real == 0.8F);
    ck_assert(parse_float("-2e-3", &real) && real == -2e-3F);
    ck_assert(parse_float("0x1E", &real) && real == 30);
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        ck_assert_msg(!parse_float(bad[i], &real), "'%s' parsed", bad[i]);
    }
}
END_TEST

START_TEST(floats_print_in_the_fewest_digits) {
    ck_assert_str_eq(format_float(0.8F).text, "0.8");
    ck_assert_str_eq(format_float(1750).text, "1750");
    ck_assert_str_eq(format_float(-1e-7F).text, "-1e-07");
    ck_assert_str_eq(format_float(3e38F).text, "3e+38");
    ck_assert_str_eq(format_float(16777216).text, "16777216");
}
END_TEST

START_TEST(durations_chain) {
    static const char *const bad[] = {"", "5", "s", "1h30", "-1s", "1x", "99999999999d"};
    detent_time duration = 0;
    ck_assert(parse_duration("1h30m1.5s10ms250us", &duration));
    ck_assert_int_eq(duration, 5401510250);
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        ck_assert_msg(!parse_duration(bad[i], &duration), "'%s' parsed", bad[i]);
    }
}
END_TEST

START_TEST(quoting_round_trips_every_byte) {
    char all[256];
    for (size_t i = 0; i < sizeof all; i++) {
        all[i] = (char)i;
    }
    buffer quoted = {0};
    buffer back = {0};
    append_quoted(test_memory(), &quoted, all, sizeof all);
    const char *at = quoted.items;
    ck_assert_ptr_null(parse_quoted(test_memory(), &at, &back));
    ck_assert_uint_eq(back.count, sizeof all);
    ck_assert_mem_eq(back.items, all, sizeof all);
    at = "x\"10 2\"";
    ck_assert_ptr_nonnull(parse_quoted(test_memory(), &at, &back));
    at = "\"open";
    ck_assert_ptr_nonnull(parse_quoted(test_memory(), &at, &back));
}
END_TEST

START_TEST(names_ignore_case_and_suggest) {
    name_table table = {0};
    for (uint32_t i = 0; i < 1000; i++) {
        names_set(test_memory(), &table, arena_format(test_memory(), "Part Count %u", i), i);
    }
    ck_assert_uint_eq(names_find(&table, "PART_COUNT_731"), 731);
    ck_assert_uint_eq(names_find(&table, "PART_COUNT"), NAME_UNKNOWN);
    suggestion hint = {.wanted = "prat count 731"};
    suggestion_offer_table(&hint, &table);
    ck_assert_str_eq(suggestion_text(test_memory(), &hint), "; did you mean 'Part Count 731'?");
    hint = (suggestion){.wanted = "furnace"};
    suggestion_offer_table(&hint, &table);
    ck_assert_str_eq(suggestion_text(test_memory(), &hint), "");
}
END_TEST

static void allocate_too_much(void *context) {
    arena_allocate(context, SIZE_MAX / 2, 4);
}

START_TEST(running_out_of_memory_abandons_the_work) {
    ck_assert(!arena_run(test_memory(), allocate_too_much, test_memory()));
}
END_TEST

START_TEST(only_errors_that_are_shown_get_a_hint) {
    name_table table = {0};
    names_set(test_memory(), &table, "furnace", 0);
    for (uint32_t i = 0; i < MOST_MESSAGES; i++) {
        report_error(test_log(), (location){0}, "%u%s", i + 1,
                     suggestion_among(test_log(), "furnance", &table));
    }
    assert_contains(test_messages(), "100; did you mean 'furnace'?");
    ck_assert_str_eq(suggestion_among(test_log(), "furnance", &table), "");
}
END_TEST

START_TEST(a_replaced_file_keeps_its_permissions) {
    static const mode_t modes[] = {0600, 0666};
    char path[] = "/tmp/detent-replaced-XXXXXX";
    ck_assert_int_eq(close(mkstemp(path)), 0);
    for (size_t i = 0; i < COUNT_OF(modes); i++) {
        struct stat status;
        ck_assert_int_eq(chmod(path, modes[i]), 0);
        ck_assert(file_replace(test_log(), path, "new", 3));
        ck_assert_int_eq(stat(path, &status), 0);
        ck_assert_int_eq(status.st_size, 3);
        ck_assert_uint_eq(status.st_mode & 0777, modes[i]);
    }
    unlink(path);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_saved_form_reads_the_same, 0, COUNT_OF(saved_forms));
    tcase_add_loop_test(tests, code_pages_and_typography_are_undone, 0, COUNT_OF(readings));
    tcase_add_test(tests, binary_is_not_text);
    tcase_add_test(tests, numbers_parse_whole_or_not_at_all);
    tcase_add_test(tests, floats_print_in_the_fewest_digits);
    tcase_add_test(tests, durations_chain);
    tcase_add_test(tests, quoting_round_trips_every_byte);
    tcase_add_test(tests, names_ignore_case_and_suggest);
    tcase_add_test(tests, running_out_of_memory_abandons_the_work);
    tcase_add_test(tests, only_errors_that_are_shown_get_a_hint);
    tcase_add_test(tests, a_replaced_file_keeps_its_permissions);
}
