/* The assembly language, the round trip through it, and the emitter's limits. */
#include "detent/assembler.h"
#include "tests/unit/rig.h"

START_TEST(every_declaration_round_trips) {
    const buffer image = rig_try_assemble(
        "all.dasm",
        ".stack 3\n.register \"odd name\" f32 = -0.0\n.register kept i16 = -5 retained\n"
        ".register nan = 0x7FC00001\n.table t f32 3 = 1.5, 2 retained tag\n.table bytes u8 5 = "
        "255\n"
        ".text names 6 count 2 = \"a\\x00\\\"\" tag\n.text empty 0\n.point p output f32 tag "
        "headline\n"
        ".port \"7\"\n.task \"my task\" second\n.task idle\n.tag idle.state name member state "
        "idle\n"
        ".routine first\nreturn\n.routine second number 9 file \"x y.src\"\n.entry 4\n.entry 2\n"
        "top: add.f32 \"odd name\", \"odd name\", 0x7F800000 ; a comment\n"
        "mul.f32 \"odd name\", \"odd name\", 1e-7 @0\nload.f32! nan, kept, t else out\n"
        "service print, \"7\", \"x;y\\r\\n\"\nservice note, \"\"\nloop.i16 kept, 7, top\n"
        "out: call! 2, top\nstop\n",
        _i);
    ck_assert_msg(image.count > 0, "%s", test_messages());
    rig_assert_round_trip(image);
}
END_TEST

static const struct {
    const char *source;
    const char *message;
} mistakes[] = {
    {".routine r\nad.i32 a, a, 1\nstop",
     "f.dasm:2:1: error: 'ad.i32' is not an instruction; did you mean 'add.i32'?"},
    {".register count\n.routine r\nmove.i32 cuont, 1\nstop",
     ":3:10: error: there is no register 'cuont'; did you mean 'count'?"},
    {".routine r\nmove.i32 1, 2\nstop", ":2:10: error: a constant cannot be written"},
    {".register a\n.routine r\nmove.i32 a, 1.5\nstop", ":3:13: error: expected a whole number"},
    {".register a\n.routine r\nmove.i32 a\nstop", ":3:11: error: expected a comma"},
    {".routine r\nstop now", ":2:6: error: expected the end of the line"},
    {".routine r\ntop: jump top", ":2:11: error: only spend"},
    {".routine r\njump away", ":2:6: error: there is no label 'away'"},
    {".routine r\na: nop\na: stop", ":3:1: error: the label 'a' is placed twice"},
    {".routine r\nnop", ":1:10: error: this routine must end"},
    {".routine r\nstop\nend:", ":1:10: error: this routine must end"},
    {".routine r\nstop\n.routine r\nstop", ":3:10: error: 'r' is declared twice"},
    {".routine r\ntop: spend 0, top", ":2:12: error: expected a whole number from 1"},
    {"stop", ":1:1: error: instructions come after"},
    {".register a\n.register A", ":2:11: error: 'A' is declared twice"},
    {".table t i32 1 = 1, 2", "error: the first values do not fit"},
    {".text t 1 = \"ab\"", "error: the text does not fit"},
    {".table t f32 1\n.routine r\nstore.i32! 1, 0, t\nstop",
     ":3:18: error: a table or string of another type"},
    {".routine r\nservice wiat, 1\nstop", "did you mean 'wait'?"},
    {".service s \"q\"", ":1:10: error: a signature"},
    {".family acme", ":1:9: error: there is no family 'acme'"},
    {".bogus", ":1:1: error: there is no directive"},
    {".family multipro",
     "f.dasm:0:0: error: the image would be refused: it lacks part of a Multipro"},
};

START_TEST(mistakes_are_located) {
    ck_assert_uint_eq(rig_try_assemble("f.dasm", mistakes[_i].source, true).count, 0);
    assert_contains(test_messages(), mistakes[_i].message);
}
END_TEST

START_TEST(every_error_is_found) {
    rig_try_assemble("f.v4", "PROGRAM 1\n1 XX Z1\n2 ST Z1\n3 ST Z1 1\n4 BR UN 25\n", true);
    assert_contains(test_messages(), "f.v4:2:3: error");
    assert_contains(test_messages(), "f.v4:3:8: error");
    assert_contains(test_messages(), "f.v4:5:9: error");
}
END_TEST

START_TEST(far_jumps_reach) {
    buffer source = {0};
    buffer_format(test_memory(), &source,
                  ".register n i32\n.register turns i16 = 3\n.task t r\n.routine r\n"
                  "top: beq.i32 turns, 2, end\n");
    for (uint32_t i = 0; i < 66000; i++) {
        buffer_format(test_memory(), &source, "add.i32 n, n, 1\n");
    }
    buffer_format(test_memory(), &source, "end: loop.i16 turns, 1, top\nstop\n");
    const buffer image = rig_assemble("far.dasm", source.items);
    detent_controller *const controller = rig_create(rig_open(image));
    rig_run(controller, DETENT_SECOND);
    ck_assert_int_eq(rig_integer(controller, "n"), 132000);
    rig_assert_round_trip(image);
}
END_TEST

START_TEST(too_many_registers_is_an_error) {
    buffer source = {0};
    for (uint32_t i = 0; i <= 65536; i++) {
        buffer_format(test_memory(), &source, ".register r%u\n", i);
    }
    ck_assert_uint_eq(rig_try_assemble("big.dasm", source.items, true).count, 0);
    assert_contains(test_messages(), "65537 variables and distinct numbers; the limit is 65536");
}
END_TEST

static buffer assemble_sources(const detent_source *sources, size_t count, bool strip) {
    const detent_assembler_options options = {
        .size = sizeof options, .strip = strip, .report = test_log()->report};
    void *bytes = NULL;
    size_t size = 0;
    buffer image = {0};
    detent_assemble(sources, count, &options, &bytes, &size);
    buffer_append(test_memory(), &image, bytes, size);
    detent_free(bytes);
    return image;
}

#define SOURCE(name, text) \
    { name, text, sizeof(text) - 1, NULL }

START_TEST(stripping_keeps_steps_and_lines) {
    const detent_source sources[] = {SOURCE("secret.v4", "PROGRAM 7\n\n3 DV Z1 Z2\n"),
                                     SOURCE("b.RCP", "PROGRAM 1\n1 A 1\n")};
    const detent_source reversed[] = {sources[1], sources[0]};
    const buffer image = assemble_sources(sources, 2, true);
    const buffer other = assemble_sources(reversed, 2, true);
    ck_assert_uint_eq(image.count, other.count);
    ck_assert_mem_eq(image.items, other.items, image.count);
    rig_assert_round_trip(image);
    detent_controller *const controller = rig_create(rig_open(image));
    const buffer *const events = rig_record_events(controller);
    rig_act(controller, "start background 7");
    rig_run(controller, 1);
    assert_contains(events->items, "fault 0 BG/logic 7/3 :3 division by zero");
}
END_TEST

START_TEST(sources_must_be_of_one_family) {
    const detent_source sources[] = {SOURCE("a.v4", ""), SOURCE("b.dasm", ""), SOURCE("c.txt", "")};
    ck_assert_uint_eq(assemble_sources(sources, 3, false).count, 0);
    assert_contains(test_messages(), "b.dasm:0:0: error: a .dasm file and a .v4 file");
    assert_contains(test_messages(), "c.txt:0:0: error: its language is not one");
}
END_TEST

START_TEST(a_title_is_found_past_a_long_rule) {
    enum { LINES = 100, DASHES = 50000 };
    const char *const rule = memset(ARENA_NEW(test_memory(), char, DASHES + 1), '-', DASHES);
    buffer sheet = {0};
    buffer_format(test_memory(), &sheet, "Recipe 1\n1,H,1700\n\"");
    for (uint32_t line = 0; line < LINES; line++) {
        buffer_format(test_memory(), &sheet, "%s\n", rule);
    }
    buffer_format(test_memory(), &sheet, "Recipe 2\"\n1,H,1500\n");
    detent_controller *const controller = rig_load("ruled.csv", sheet.items);
    rig_act(controller, "start recipe 2");
    rig_run(controller, DETENT_SECOND);
    ck_assert_int_eq(rig_integer(controller, "TEMP_SP"), 1500);
}
END_TEST

START_TEST(a_clash_with_another_file_names_that_file) {
    const detent_source sources[][2] = {
        {SOURCE("a.icon", "Loop: 1, interval=1s\nModule: A"),
         SOURCE("b.icon", "Loop: 2, interval=1s\nModule: A")},
        {SOURCE("a.umc", "\nProfile: 1\nSoak: 1, time=1"),
         SOURCE("b.umc", "Profile: 1\nSoak: 1, time=1")},
        {SOURCE("a.cyr", "\nINTEGER: N"), SOURCE("b.cyr", "INTEGER: N")}};
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        ck_assert_uint_eq(assemble_sources(sources[i], 2, false).count, 0);
        assert_contains(test_messages(),
                        arena_format(test_memory(), "on line 2 of %s\n", sources[i][0].name));
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_declaration_round_trips, 0, 2);
    tcase_add_loop_test(tests, mistakes_are_located, 0, COUNT_OF(mistakes));
    tcase_add_test(tests, every_error_is_found);
    tcase_add_test(tests, far_jumps_reach);
    tcase_add_test(tests, too_many_registers_is_an_error);
    tcase_add_test(tests, stripping_keeps_steps_and_lines);
    tcase_add_test(tests, sources_must_be_of_one_family);
    tcase_add_test(tests, a_title_is_found_past_a_long_rule);
    tcase_add_test(tests, a_clash_with_another_file_names_that_file);
}
