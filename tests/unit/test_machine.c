/* The public interface of the core: time, tags, forces, power and an embedder's services. */
#include "detent/assembler.h"
#include "tests/unit/rig.h"

#include <math.h>

static const char counter[] = ".register n i32\n"
                              ".register kept i16 retained\n"
                              ".register level f32 = 1.5\n"
                              ".register fixed\n"
                              ".table marks u8 3 = 7 tag\n"
                              ".text label 4 = \"ab\" retained tag\n"
                              ".point door input bool tag\n"
                              ".point lamp output i32 tag\n"
                              ".point heat output f32 tag\n"
                              ".port console\n"
                              ".tag \"Fixed Value\" i32 register fixed readonly headline\n"
                              ".task spin count\n"
                              ".routine count\n"
                              "again: add.i32 n, n, 1\n"
                              "and.i32 fixed, n, 0x3FF\n"
                              "bne.i32 fixed, 0, on\n"
                              "output.i32 n, lamp\n"
                              "on: spend 3, again\n";

static detent_value integer(int32_t value) {
    return (detent_value){.type = DETENT_INT32, .integer = value};
}

static detent_status write_value(detent_controller *controller, const char *name,
                                 detent_value value) {
    return detent_write(controller, rig_tag(controller, name), &value);
}

static detent_status force_value(detent_controller *controller, const char *name,
                                 detent_value value) {
    return detent_force(controller, rig_tag(controller, name), &value);
}

/* ---- Time ---- */

START_TEST(work_takes_time) {
    detent_controller *const controller = rig_load("c.dasm", counter);
    ck_assert_int_eq(detent_next_due(controller), 0);
    rig_run(controller, 0);
    ck_assert_int_eq(rig_integer(controller, "n"), 0);
    rig_run(controller, 3 * DETENT_SECOND);
    ck_assert_int_eq(rig_integer(controller, "n"), 1000000);
    ck_assert_int_eq(detent_run_until(controller, 5), DETENT_OUT_OF_RANGE);
    ck_assert_int_eq(detent_run_until(controller, DETENT_NEVER), DETENT_OUT_OF_RANGE);
}
END_TEST

START_TEST(how_time_is_cut_makes_no_difference) {
    const detent_image *const image = rig_open(rig_assemble("c.dasm", counter));
    detent_controller *const whole = rig_create(image);
    detent_controller *const pieces = rig_create(image);
    const buffer *const expected = rig_record_events(whole);
    const buffer *const events = rig_record_events(pieces);
    for (detent_time limit = 0; limit < 100000;) {
        limit += _i == 0 ? 37 : 1901;
        while (detent_step(pieces, limit, _i == 2 ? DETENT_BY_POINT : DETENT_BY_TURN)) {
        }
    }
    detent_run_until(whole, detent_now(pieces));
    ck_assert_uint_gt(expected->count, 500);
    ck_assert_str_eq(events->items, expected->items);
    ck_assert_int_eq(rig_integer(pieces, "n"), rig_integer(whole, "n"));
}
END_TEST

START_TEST(an_endless_loop_starves_nothing) {
    detent_controller *const controller =
        rig_load("two.dasm", ".register ticks i32\n.task busy busy\n.task clock clock\n"
                             ".routine busy\nhere: spend 1, here\n"
                             ".routine clock\ntick: service wait, 10\nadd.i32 ticks, ticks, 1\n"
                             "spend 2, tick\n");
    rig_run(controller, DETENT_SECOND + 1);
    ck_assert_int_eq(rig_integer(controller, "ticks"), 100);
    rig_act(controller, "stop busy");
    ck_assert_int_eq(detent_next_due(controller), DETENT_SECOND + 10000);
    rig_act(controller, "stop clock");
    ck_assert_int_eq(detent_next_due(controller), DETENT_NEVER);
    ck_assert_int_eq(detent_act(controller, "start nobody", NULL), DETENT_REFUSED);
}
END_TEST

START_TEST(time_crosses_the_32_bit_wraps) {
    static const detent_time wraps[] = {INT64_C(1) << 31, INT64_C(1) << 32, INT64_C(1000) << 32};
    const detent_image *const image =
        rig_open(rig_assemble("soak.rcp", "PROGRAM 1\n1 S 0.05\n2 n 1\n"));
    const size_t size = detent_controller_size(image);
    detent_controller *controller = NULL;
    ck_assert_int_eq(detent_create(image, wraps[_i] - 77, arena_allocate(test_memory(), size, 1),
                                   size, &controller),
                     DETENT_OK);
    rig_act(controller, "start");
    rig_run(controller, 300 * DETENT_SECOND + 20000);
    ck_assert_int_eq(rig_integer(controller, "REFN"), 0);
    rig_run(controller, 1);
    ck_assert_int_eq(rig_integer(controller, "REFN"), 1);
}
END_TEST

START_TEST(waiting_costs_no_steps) {
    detent_controller *const controller =
        rig_load("wait.rcp", "PROGRAM 1\n1 H 1700\n2 S 40.00\n3 E 8.1\n");
    uint32_t steps = 0;
    rig_act(controller, "start");
    while (detent_step(controller, DETENT_SECOND * 86400 * 365, DETENT_BY_POINT)) {
        steps++;
    }
    ck_assert_uint_lt(steps, 10);
    ck_assert_int_eq(detent_activity_of(controller), DETENT_WATCHING);
}
END_TEST

/* ---- Tags ---- */

START_TEST(tags_are_found_and_described) {
    const detent_image *const image = rig_open(rig_assemble("c.dasm", counter));
    static const char *const bad_indexes[] = {
        "marks", "marks[3]", "marks[]", "marks[-1]", "marks[1]x", "marks[99999999999]", "n[0]"};
    detent_tag tag;
    detent_tag_info info = {.size = sizeof info};
    ck_assert_int_eq(detent_find_tag(image, "fixed_VALUE", &tag), DETENT_OK);
    ck_assert_int_eq(detent_describe_tag(image, tag, &info), DETENT_OK);
    ck_assert_str_eq(info.name, "Fixed Value");
    ck_assert(info.read_only && info.headline && info.role == DETENT_VARIABLE);
    ck_assert_int_eq(detent_find_tag(image, "mark", &tag), DETENT_UNKNOWN_NAME);
    for (size_t i = 0; i < COUNT_OF(bad_indexes); i++) {
        ck_assert_int_eq(detent_find_tag(image, bad_indexes[i], &tag), DETENT_BAD_INDEX);
    }
    ck_assert_int_eq(detent_describe_tag(image, (detent_tag){detent_tag_count(image), 0}, &info),
                     DETENT_BAD_ARGUMENT);
}
END_TEST

START_TEST(writes_convert_or_refuse) {
    detent_controller *const controller = rig_load("c.dasm", counter);
    const detent_value long_text = {.type = DETENT_TEXT, .text = "abcde", .length = 5};
    rig_set(controller, "kept", 0xFFFF);
    ck_assert_int_eq(rig_integer(controller, "kept"), -1);
    rig_set_real(controller, "kept", -2.5F);
    ck_assert_int_eq(rig_integer(controller, "kept"), -3);
    rig_set_real(controller, "door", 0.25F);
    ck_assert_int_eq(rig_integer(controller, "door"), 1);
    ck_assert_int_eq(write_value(controller, "kept", integer(65536)), DETENT_OUT_OF_RANGE);
    ck_assert_int_eq(write_value(controller, "marks[0]", integer(256)), DETENT_OUT_OF_RANGE);
    ck_assert_int_eq(
        write_value(controller, "heat", (detent_value){.type = DETENT_FLOAT, .real = NAN}),
        DETENT_OUT_OF_RANGE);
    ck_assert_int_eq(write_value(controller, "label", long_text), DETENT_OUT_OF_RANGE);
    ck_assert_int_eq(write_value(controller, "label", integer(1)), DETENT_WRONG_TYPE);
    ck_assert_int_eq(write_value(controller, "n", long_text), DETENT_WRONG_TYPE);
    ck_assert_int_eq(write_value(controller, "fixed value", integer(1)), DETENT_READ_ONLY);
    ck_assert_str_eq(rig_text(controller, "label"), "ab");
    ck_assert_int_eq(rig_integer(controller, "marks[0]"), 7);
}
END_TEST

START_TEST(a_force_outranks_program_and_field) {
    detent_controller *const controller = rig_load("c.dasm", counter);
    ck_assert_int_eq(force_value(controller, "n", integer(1023)), DETENT_OK);
    ck_assert_int_eq(force_value(controller, "lamp", integer(5)), DETENT_OK);
    ck_assert_int_eq(force_value(controller, "door", integer(0)), DETENT_OK);
    rig_set(controller, "door", 1);
    rig_set(controller, "n", 9);
    rig_run(controller, 1000);
    ck_assert_int_eq(rig_integer(controller, "n"), 1023);
    ck_assert_int_eq(rig_integer(controller, "lamp"), 5);
    ck_assert_int_eq(rig_integer(controller, "door"), 0);
    detent_release(controller, rig_tag(controller, "lamp"));
    detent_release(controller, rig_tag(controller, "door"));
    detent_release(controller, rig_tag(controller, "n"));
    ck_assert_int_eq(rig_integer(controller, "lamp"), 1024);
    ck_assert_int_eq(rig_integer(controller, "door"), 1);
    rig_run(controller, 1000);
    ck_assert_int_gt(rig_integer(controller, "n"), 1300);
}
END_TEST

START_TEST(forces_are_counted) {
    detent_controller *const controller = rig_load("t.dasm", ".table t i32 100 tag");
    for (int32_t i = 0; i <= 64; i++) {
        ck_assert_int_eq(
            force_value(controller, arena_format(test_memory(), "t[%d]", i), integer(i)),
            i < 64 ? DETENT_OK : DETENT_TOO_MANY_FORCES);
    }
    ck_assert_int_eq(force_value(controller, "t[3]", integer(9)), DETENT_OK);
    ck_assert_int_eq(rig_integer(controller, "t[64]"), 0);
}
END_TEST

START_TEST(power_keeps_only_what_is_retained) {
    detent_controller *const controller = rig_load("c.dasm", counter);
    rig_set(controller, "kept", 5);
    rig_set(controller, "door", 1);
    rig_set(controller, "marks[0]", 1);
    write_value(controller, "label",
                (detent_value){.type = DETENT_TEXT, .text = "xyz", .length = 3});
    force_value(controller, "level", integer(9));
    rig_run(controller, 10000);
    ck_assert_int_gt(rig_integer(controller, "lamp"), 0);
    detent_set_power(controller, false);
    ck_assert_int_eq(rig_integer(controller, "lamp"), 0);
    ck_assert_int_eq(detent_next_due(controller), DETENT_NEVER);
    ck_assert_int_eq(detent_act(controller, "start", NULL), DETENT_REFUSED);
    rig_run(controller, 10000);
    detent_set_power(controller, true);
    rig_run(controller, 300);
    ck_assert_int_eq(rig_integer(controller, "n"), 100);
    ck_assert_int_eq(rig_integer(controller, "kept"), 5);
    ck_assert_int_eq(rig_integer(controller, "door"), 1);
    ck_assert_int_eq(rig_integer(controller, "marks[0]"), 7);
    ck_assert_str_eq(rig_text(controller, "label"), "xyz");
    ck_assert_float_eq(rig_real(controller, "level"), 1.5F);
}
END_TEST

START_TEST(a_bad_input_stops_its_loop_and_its_waits) {
    detent_controller *const controller =
        rig_load("h.rcp", "PROGRAM 1\n1 H 1000\n2 L 1.00\n3 n 1\n");
    rig_set(controller, "TEMP", 900);
    rig_act(controller, "start");
    rig_run(controller, 2 * DETENT_SECOND);
    ck_assert_float_eq(rig_real(controller, "TEMP_OUT"), 100);
    ck_assert_int_eq(detent_set_quality(controller, rig_tag(controller, "TEMP"), false), DETENT_OK);
    rig_set(controller, "TEMP", 995);
    rig_run(controller, 2 * DETENT_SECOND);
    ck_assert_float_eq(rig_real(controller, "TEMP_OUT"), 0);
    ck_assert_int_eq(rig_integer(controller, "REFN"), 0);
    rig_set_real(controller, "TEMP", NAN);
    detent_set_quality(controller, rig_tag(controller, "TEMP"), true);
    rig_run(controller, 2 * DETENT_SECOND);
    ck_assert_float_eq(rig_real(controller, "TEMP_OUT"), 0);
    rig_set(controller, "TEMP", 995);
    rig_run(controller, 2 * DETENT_SECOND);
    ck_assert_float_gt(rig_real(controller, "TEMP_OUT"), 9);
    ck_assert_int_eq(rig_integer(controller, "REFN"), 1);
}
END_TEST

/* ---- Embedding ---- */

static bool scale(void *context, detent_value *arguments) {
    arguments[0].real =
        (float)arguments[1].integer * *(const float *)context + (float)arguments[2].length;
    return arguments[1].integer >= 0;
}

START_TEST(an_embedder_adds_a_service) {
    const buffer bytes =
        rig_assemble("own.dasm", ".service scale \"Fis\"\n.register x f32\n"
                                 ".register failed i32\n.task t main\n.routine main\n"
                                 "service scale, x, 4, \"abc\"\n"
                                 "service scale, x, -1, \"\" else no\nstop\n"
                                 "no: move.i32 failed, 1\nstop\n");
    float factor = 2.5F;
    const detent_service service = {"scale", "Fis", scale, &factor};
    const detent_image_config config = {sizeof config,         bytes.items, bytes.count,
                                        detent_all_families(), &service,    1};
    const size_t size = detent_image_size(bytes.items, bytes.count);
    void *const memory = arena_allocate(test_memory(), size, 1);
    const detent_image *image = NULL;
    detent_refusal refusal;
    ck_assert_ptr_null(rig_try_open(bytes, &refusal));
    ck_assert_str_eq(refusal.name, "scale");
    ck_assert_int_eq(detent_image_open(&config, memory, size - 1, &image, NULL), DETENT_NO_MEMORY);
    ck_assert_int_eq(detent_image_open(&config, memory, size, &image, NULL), DETENT_OK);
    detent_controller *const controller = rig_create(image);
    rig_run(controller, 1);
    ck_assert_float_eq(rig_real(controller, "x"), 13);
    ck_assert_int_eq(rig_integer(controller, "failed"), 1);
    char *text = NULL;
    ck_assert_int_eq(detent_disassemble(image, &text), DETENT_OK);
    assert_contains(text, ".service scale \"Fis\"");
    detent_free(text);
}
END_TEST

START_TEST(controllers_of_one_image_are_apart) {
    const detent_image *const image = rig_open(rig_assemble("c.dasm", counter));
    detent_controller *const first = rig_create(image);
    detent_controller *const second = rig_create(image);
    detent_controller *third = NULL;
    int64_t small[4];
    rig_run(first, 300);
    ck_assert_int_eq(rig_integer(first, "n"), 100);
    ck_assert_int_eq(rig_integer(second, "n"), 0);
    ck_assert_int_eq(detent_create(image, 0, small, sizeof small, &third), DETENT_NO_MEMORY);
    ck_assert_int_eq(detent_create(NULL, 0, small, sizeof small, &third), DETENT_BAD_ARGUMENT);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, work_takes_time);
    tcase_add_loop_test(tests, how_time_is_cut_makes_no_difference, 0, 3);
    tcase_add_test(tests, an_endless_loop_starves_nothing);
    tcase_add_loop_test(tests, time_crosses_the_32_bit_wraps, 0, 3);
    tcase_add_test(tests, waiting_costs_no_steps);
    tcase_add_test(tests, tags_are_found_and_described);
    tcase_add_test(tests, writes_convert_or_refuse);
    tcase_add_test(tests, a_force_outranks_program_and_field);
    tcase_add_test(tests, forces_are_counted);
    tcase_add_test(tests, power_keeps_only_what_is_retained);
    tcase_add_test(tests, a_bad_input_stops_its_loop_and_its_waits);
    tcase_add_test(tests, an_embedder_adds_a_service);
    tcase_add_test(tests, controllers_of_one_image_are_apart);
}
