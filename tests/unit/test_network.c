/* Networked Multipros: their images, their saved state, and what garbage on the line does. */
#include "support/files.h"
#include "tests/unit/random.h"
#include "tests/unit/rig.h"
#include "vm/multipro/network/frames.h"

#define SHARED "PROGRAM 9\n1 SY\n2 ST Z5 99\n"

/* Fills the queue behind an SP, whose outcome it then waits for. */
static const char master_source[] =
    ".network: master, slaves=1\n" SHARED
    "PROGRAM 1\n1 ST P7 77\n2 ST Z1 x1005\n3 CB Z1 0\n4 ST Z1 x107\n5 WR Z1 1650\n6 ST Z1 1\n"
    "7 SP Z1 x0309\n8 RS Z1 3\n9 SC UN\n10 SS\n.param P7 23\n";
static const char slave_source[] = ".network: slave\n.controllers: count=1\n" SHARED;

typedef struct line_end {
    detent_controller *controller;
    buffer sent;
} line_end;

static uint32_t port_of(const detent_controller *controller, const char *name) {
    uint32_t port = 0;
    ck_assert_int_eq(detent_find_port(detent_image_of(controller), name, &port), DETENT_OK);
    return port;
}

static void keep_bytes(void *context, const detent_event *event) {
    if (event->kind == DETENT_EVENT_TRANSMIT) {
        buffer_append(test_memory(), context, event->text, event->length);
    }
}

static void converse(detent_controller *master, detent_controller *slave) {
    line_end ends[] = {{.controller = master}, {.controller = slave}};
    for (uint32_t turn = 0; turn < 1000; turn++) {
        line_end *const from = &ends[turn % 2];
        detent_controller *const to = ends[1 - turn % 2].controller;
        detent_listen(from->controller, keep_bytes, &from->sent);
        rig_run(from->controller, DETENT_SECOND / 500);
        detent_listen(from->controller, NULL, NULL);
        detent_deliver(to, port_of(to, "network"), from->sent.items, from->sent.count);
        from->sent.count = 0;
    }
}

static detent_controller *restored(const char *source, buffer saved, bool optimise) {
    detent_controller *const controller =
        rig_create(rig_open(rig_try_assemble("a.v4", source, optimise)));
    detent_set_power(controller, false);
    rig_restore(controller, saved);
    detent_set_power(controller, true);
    return controller;
}

static buffer saved_master(void) {
    detent_controller *const master = rig_load("a.v4", master_source);
    rig_act(master, "start foreground 1");
    rig_run(master, DETENT_SECOND / 10);
    ck_assert_int_eq(rig_integer(master, "FG.step"), 7);
    return rig_save(master);
}

static detent_controller *slave_served_by(detent_controller *master) {
    detent_controller *const slave = rig_load("a.v4", slave_source);
    converse(master, slave);
    ck_assert_int_eq(rig_integer(slave, "P[143]"), 77);
    ck_assert_int_eq(rig_integer(slave, "SX"), 1650);
    ck_assert_int_eq(rig_integer(slave, "Z5"), 99);
    ck_assert_int_eq(rig_integer(master, "ALARM"), 0);
    return slave;
}

START_TEST(a_saved_queue_is_sent_in_any_build) {
    slave_served_by(restored(master_source, saved_master(), _i));
}
END_TEST

START_TEST(a_queue_saved_in_version_1_is_sent) {
    buffer saved;
    ck_assert(file_read(test_log(), "tests/images/queue-1.dts", &saved));
    slave_served_by(restored(master_source, saved, true));
}
END_TEST

START_TEST(a_sent_program_is_kept_while_the_sources_have_it) {
    static const char *const sources[] = {slave_source,
                                          ".network: slave\nPROGRAM 200\n1 SY\n2 ST Z5 99\n",
                                          ".network: slave\nPROGRAM 9\n1 SY\n2 ST Z5 98\n"};
    const buffer saved = rig_save(slave_served_by(restored(master_source, saved_master(), true)));
    ck_assert_int_eq(detent_act(restored(sources[_i], saved, true), "start foreground 3", NULL),
                     _i < 2 ? DETENT_OK : DETENT_REFUSED);
}
END_TEST

START_TEST(a_saved_ramp_of_a_controller_goes_on) {
    static const char recipe[] = ".controllers: count=1\n.redirect: controller=1\n"
                                 "PROGRAM 1\n1 H 1000\n2 r 0.10\n3 H 1600\n";
    detent_controller *const old = rig_load("a.rcp", recipe);
    detent_controller *const new = rig_create(rig_open(rig_try_assemble("a.rcp", recipe, _i)));
    rig_act(old, "start");
    rig_run(old, 300 * DETENT_SECOND);
    detent_set_power(new, false);
    ck_assert_str_eq(rig_restore(new, rig_save(old)), "");
    detent_set_power(new, true);
    rig_run(new, 100 * DETENT_SECOND + 1);
    ck_assert_int_eq(rig_integer(new, "H1.setpoint"), 1399);
}
END_TEST

START_TEST(a_bad_point_is_a_controller_that_does_not_answer) {
    detent_controller *const controller = rig_load("a.v4", slave_source);
    detent_set_quality(controller, rig_tag(controller, "H1.temp"), false);
    ck_assert_int_eq(rig_integer(controller, "P[56]"), 1);
    ck_assert_int_eq(rig_integer(controller, "ALARM"), 91);
    detent_set_quality(controller, rig_tag(controller, "H1.temp"), true);
    ck_assert_int_eq(rig_integer(controller, "P[56]"), 2);
}
END_TEST

START_TEST(polling_is_no_activity) {
    detent_controller *const master = rig_load("a.v4", master_source);
    converse(master, rig_load("a.v4", slave_source));
    ck_assert_int_eq(rig_integer(master, "LINK1"), 2);
    ck_assert_int_eq(detent_activity_of(master), DETENT_IDLE);
}
END_TEST

START_TEST(images_survive_disassembly) {
    rig_assert_round_trip(rig_try_assemble("a.v4", master_source, _i));
    rig_assert_round_trip(rig_try_assemble("a.v4", slave_source, _i));
    rig_assert_round_trip(rig_try_assemble("a.v4", ".network: slave\n", _i));
    rig_assert_round_trip(rig_try_assemble(
        "a.rcp",
        ".redirect: channel=1\nPROGRAM 1\n1 r 1.00\n2 H 9\n3 L 1.00\n4 h 5\n5 L 1.00\n6 U 1\n",
        _i));
}
END_TEST

/* A frame of nearly the right form with a good LRC, so that it gets past the first checks. */
static buffer random_frame(uint64_t *seed) {
    static const char *const leads[] = {"1U",
                                        "1U",
                                        "0U",
                                        "\x06"
                                        "1U",
                                        "\x15"
                                        "E",
                                        ""};
    static const uint32_t lengths[] = {0, 0, 4, 4, 8, 16, 98, 3, 200};
    static const char commands[] = "xX*B?PRST";
    buffer frame = {0};
    const uint32_t digits = RANDOM_ITEM(seed, lengths);
    uint32_t sum = 0;
    buffer_format(test_memory(), &frame, "%s%c%04X%s", RANDOM_ITEM(seed, leads),
                  commands[random_below(seed, sizeof commands - 1)],
                  random_below(seed, 0x10000) >> random_below(seed, 17), digits > 0 ? "$" : "");
    for (uint32_t i = 0; i < (digits == 98 ? 96 : digits); i++) {
        buffer_format(test_memory(), &frame, "%X", random_below(seed, 16));
        sum += (uint8_t)frame.items[frame.count - 1];
    }
    if (digits == 98) {
        buffer_format(test_memory(), &frame, "%02X", sum % 256);
    }
    uint8_t ending[] = {0, 0, FRAME_END};
    for (uint32_t i = 0; i < frame.count; i++) {
        ending[1] ^= (uint8_t)frame.items[i];
    }
    buffer_append(test_memory(), &frame, ending, sizeof ending);
    return frame;
}

/* The sanitizers are the judges of these two. */
START_TEST(it_still_answers_after_garbage) {
    static const char request[] = "1Ux000A\0m\4";
    detent_controller *const controller = rig_load("a.v4", _i ? master_source : slave_source);
    const uint32_t ports[] = {port_of(controller, "network"), port_of(controller, "host")};
    uint64_t seed = 1;
    buffer sent = {0};
    for (uint64_t left = test_rounds(20000); left > 0; left--) {
        const buffer frame = random_frame(&seed);
        detent_deliver(controller, RANDOM_ITEM(&seed, ports), frame.items, frame.count);
        rig_run(controller, (detent_time)random_below(&seed, 3) * 5000);
    }
    rig_run(controller, DETENT_SECOND);
    detent_listen(controller, keep_bytes, &sent);
    detent_deliver(controller, ports[1], request, sizeof request - 1);
    rig_run(controller, 1);
    assert_contains(sent.items, "\x06"
                                "1Ux000A$");
}
END_TEST

START_TEST(forged_state_runs_safely) {
    const detent_image *const image = rig_open(rig_assemble("a.v4", master_source));
    const buffer saved = saved_master();
    const size_t size = detent_controller_size(image);
    void *const memory = arena_allocate(test_memory(), size, 1);
    uint32_t loaded = 0;
    for (uint32_t at = saved.count - 2600; at < saved.count; at++) {
        detent_controller *controller = NULL;
        detent_create(image, 0, memory, size, &controller);
        loaded += rig_restore_forged(controller, saved, at,
                                     (char)(saved.items[at] + (at % 2 == 0 ? 1 : 15)));
        detent_run_until(controller, 5 * DETENT_SECOND);
    }
    ck_assert_uint_gt(loaded, 1000);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_saved_queue_is_sent_in_any_build, 0, 2);
    tcase_add_test(tests, a_queue_saved_in_version_1_is_sent);
    tcase_add_loop_test(tests, a_sent_program_is_kept_while_the_sources_have_it, 0, 3);
    tcase_add_loop_test(tests, a_saved_ramp_of_a_controller_goes_on, 0, 2);
    tcase_add_test(tests, a_bad_point_is_a_controller_that_does_not_answer);
    tcase_add_test(tests, polling_is_no_activity);
    tcase_add_loop_test(tests, images_survive_disassembly, 0, 2);
    tcase_add_loop_test(tests, it_still_answers_after_garbage, 0, 2);
    tcase_add_test(tests, forged_state_runs_safely);
}
