/* The portable bridge, with a driver that writes down what happens to it. */
#include "tests/unit/plant_rig.h"

#include <math.h>

typedef struct spy {
    buffer diary;
    detent_time period; /* between polls */
    bool echoes;        /* posts its last output to channel 1 */
    double last;
    uint32_t polls;
} spy;

static detent_time spy_poll(void *context, detent_device *device, detent_time now) {
    spy *const self = context;
    self->polls++;
    buffer_format(test_memory(), &self->diary, "poll@%lld ", (long long)now);
    if (self->echoes) {
        detent_device_post(device, 1, self->last, true);
    }
    return self->period == DETENT_NEVER ? DETENT_NEVER : now + self->period;
}

static void spy_output(void *context, uint32_t channel, double raw, detent_time now) {
    spy *const self = context;
    self->last = raw;
    buffer_format(test_memory(), &self->diary, "%u=%g@%lld ", channel, raw, (long long)now);
}

static void spy_transmit(void *context, uint32_t channel, const void *bytes, size_t count) {
    spy *const self = context;
    buffer_format(test_memory(), &self->diary, "%u<%.*s ", channel, (int)count,
                  (const char *)bytes);
}

static detent_bridge *make_bridge(detent_controller *controller, uint32_t devices,
                                  uint32_t bindings) {
    const size_t size = detent_bridge_size(devices, bindings);
    detent_bridge *bridge = NULL;
    assert_ok(detent_bridge_create(controller, devices, bindings,
                                   arena_allocate(test_memory(), 1, size), size, &bridge));
    return bridge;
}

static detent_device *add_spy(detent_bridge *bridge, spy *self) {
    const detent_driver driver = {sizeof driver, self, spy_poll, spy_output, spy_transmit};
    detent_device *device = NULL;
    assert_ok(detent_bridge_add(bridge, &driver, &device));
    return device;
}

static detent_status bind(const detent_controller *controller, detent_device *device,
                          const char *tag, uint32_t channel, double scale, double offset) {
    const detent_binding binding = {.size = sizeof binding,
                                    .tag = rig_tag(controller, tag),
                                    .channel = channel,
                                    .scale = scale,
                                    .offset = offset};
    return detent_device_bind_point(device, &binding);
}

START_TEST(a_device_is_polled_when_it_asks_to_be) {
    detent_bridge *const bridge = make_bridge(idle_controller(), 2, 0);
    spy busy = {.period = 300};
    spy quiet = {.period = DETENT_NEVER};
    add_spy(bridge, &busy);
    add_spy(bridge, &quiet);
    assert_ok(detent_bridge_run_until(bridge, 900));
    ck_assert_str_eq(busy.diary.items, "poll@0 poll@300 poll@600 ");
    ck_assert_str_eq(quiet.diary.items, "poll@0 ");
    ck_assert_int_eq(detent_bridge_next_due(bridge), 900);
}
END_TEST

START_TEST(a_device_that_is_always_due_does_not_stop_time) {
    detent_controller *const controller = idle_controller();
    detent_bridge *const bridge = make_bridge(controller, 1, 0);
    spy eager = {.period = -5};
    add_spy(bridge, &eager);
    assert_ok(detent_bridge_run_until(bridge, 100));
    ck_assert_uint_eq(eager.polls, 100);
    ck_assert_int_eq(detent_now(controller), 100);
}
END_TEST

START_TEST(outputs_are_told_at_binding_and_when_changed_from_outside) {
    detent_controller *const controller = idle_controller();
    detent_bridge *const bridge = make_bridge(controller, 1, 1);
    spy device = {.period = DETENT_NEVER};
    rig_set(controller, "EVENT[2]", 1);
    assert_ok(bind(controller, add_spy(bridge, &device), "EVENT[2]", 7, 0.5, -1));
    assert_ok(detent_bridge_run_until(bridge, 10));
    rig_set(controller, "EVENT[3]", 1);
    rig_set(controller, "EVENT[2]", 0);
    ck_assert_int_eq(detent_bridge_next_due(bridge), 10);
    assert_ok(detent_bridge_run_until(bridge, 20));
    const detent_value on = {.type = DETENT_BOOL, .integer = 1};
    assert_ok(detent_force(controller, rig_tag(controller, "EVENT[2]"), &on));
    assert_ok(detent_bridge_run_until(bridge, 30));
    assert_ok(detent_set_power(controller, false));
    assert_ok(detent_bridge_flush(bridge));
    ck_assert_str_eq(device.diary.items,
                     "7=4@0 poll@0 7=2@10 poll@10 7=4@20 poll@20 7=2@30 poll@30 ");
    ck_assert_int_eq(detent_now(controller), 30);
}
END_TEST

static void note_output_time(void *context, const detent_event *event) {
    if (event->kind == DETENT_EVENT_OUTPUT && event->value.integer == 1) {
        *(detent_time *)context = event->time;
    }
}

START_TEST(a_program_s_output_is_polled_at_its_own_instant) {
    detent_controller *const controller = rig_load("p.rcp", "PROGRAM 1\n1 I 5\n2 E 0.1\n3 I 9");
    detent_bridge *const bridge = make_bridge(controller, 1, 1);
    spy device = {.period = DETENT_NEVER};
    detent_time heard = 0;
    assert_ok(bind(controller, add_spy(bridge, &device), "EVENT[0]", 0, 1, 0));
    assert_ok(detent_bridge_listen(bridge, note_output_time, &heard));
    rig_act(controller, "start recipe 1");
    assert_ok(detent_bridge_run_until(bridge, 10 * DETENT_SECOND));
    ck_assert_int_ge(heard, 5 * DETENT_SECOND);
    ck_assert_str_eq(device.diary.items,
                     arena_format(test_memory(), "0=0@0 poll@0 0=1@%lld poll@%lld ",
                                  (long long)heard, (long long)heard));
}
END_TEST

START_TEST(at_one_instant_devices_go_first) {
    detent_controller *const controller = rig_load("p.v4", "PROGRAM 1\n1 AI Z1 000");
    detent_bridge *const bridge = make_bridge(controller, 1, 1);
    spy device = {.period = DETENT_NEVER, .echoes = true, .last = 321};
    rig_act(controller, "start foreground 1");
    assert_ok(bind(controller, add_spy(bridge, &device), "EXT[0]", 1, 1, 0));
    assert_ok(detent_bridge_run_until(bridge, DETENT_SECOND));
    ck_assert_double_eq(number_of(controller, "Z1"), 321);
}
END_TEST

/* Each turn is 100 us, and holds many rounds of the loop. */
static const char inverter[] = ".family plain\n"
                               ".point IN input bool tag\n"
                               ".point OUT output bool tag\n"
                               ".register level\n"
                               ".routine main\n"
                               "again:\n"
                               "    input.i32 level, IN\n"
                               "    xor.i32 level, level, 1\n"
                               "    output.i32 level, OUT\n"
                               "    spend 1, again\n"
                               ".task T main\n";

START_TEST(a_busy_program_sees_its_wire_at_the_next_turn_whatever_the_stride) {
    detent_controller *const controller = rig_load("inverter.dasm", inverter);
    detent_bridge *const bridge = make_bridge(controller, 1, 2);
    spy wire = {.period = DETENT_NEVER, .echoes = true};
    detent_device *const device = add_spy(bridge, &wire);
    assert_ok(bind(controller, device, "OUT", 0, 1, 0));
    assert_ok(bind(controller, device, "IN", 1, 1, 0));
    while (detent_bridge_step(bridge, 300, (detent_stride)_i)) {
    }
    ck_assert_str_eq(wire.diary.items,
                     "0=0@0 poll@0 0=1@0 poll@0 0=0@100 poll@100 0=1@200 poll@200 ");
}
END_TEST

/* Stands for a controller that answers an input at once, and for ever. */
static detent_time flip_output(void *context, detent_device *device, detent_time now) {
    (void)device;
    (void)now;
    rig_set(context, "EVENT[0]", !rig_integer(context, "EVENT[0]"));
    rig_set(context, "Z0", rig_integer(context, "Z0") + 1);
    return DETENT_NEVER;
}

START_TEST(a_loop_that_takes_no_time_does_not_stop_time) {
    detent_controller *const controller = idle_controller();
    detent_bridge *const bridge = make_bridge(controller, 1, 1);
    const detent_driver driver = {
        .size = sizeof driver, .context = controller, .poll = flip_output};
    detent_device *device = NULL;
    assert_ok(detent_bridge_add(bridge, &driver, &device));
    assert_ok(bind(controller, device, "EVENT[0]", 0, 1, 0));
    assert_ok(detent_bridge_flush(bridge));
    ck_assert_int_eq(rig_integer(controller, "Z0"), 17);
    assert_ok(detent_bridge_run_until(bridge, 10000));
    ck_assert_int_eq(rig_integer(controller, "Z0"), 170);
}
END_TEST

static const char printer[] = ".family plain\n"
                              ".port near\n"
                              ".port far\n"
                              ".routine main\n"
                              "    service print.i32, near, 12\n"
                              "    service wait, 2\n"
                              "    service print.i32, far, 345\n"
                              "    stop\n"
                              ".task T main\n";

START_TEST(a_port_s_bytes_reach_its_device) {
    detent_bridge *const bridge = make_bridge(rig_load("printer.dasm", printer), 1, 2);
    spy line = {.period = DETENT_NEVER};
    detent_device *const device = add_spy(bridge, &line);
    assert_ok(detent_device_bind_port(device, 9, 1));
    ck_assert_int_eq(detent_device_bind_port(device, 8, 1), DETENT_REFUSED);
    assert_ok(detent_bridge_run_until(bridge, DETENT_SECOND));
    ck_assert_str_eq(line.diary.items, "poll@0 9<345 poll@2000 ");
    ck_assert_int_eq(detent_bridge_next_due(bridge), DETENT_NEVER);
    /* The controller refuses bytes at NULL, which shows which channel leads to it. */
    ck_assert_int_eq(detent_device_deliver(device, 9, NULL, 1), DETENT_BAD_ARGUMENT);
    assert_ok(detent_device_deliver(device, 8, NULL, 1));
}
END_TEST

static const struct {
    const char *tag;
    double raw;
    double held; /* after a first reading of 1 */
    bool good;
    detent_status status;
} readings[] = {
    {"IN_A", -12.25, -12.25, true, DETENT_OK},
    {"IN_A", 5, 1, false, DETENT_OK},
    {"IN_A", NAN, 1, true, DETENT_OUT_OF_RANGE},
    {"IN_A", 1e39, 1, true, DETENT_OUT_OF_RANGE},
    {"EXT[1]", 2.5, 3, true, DETENT_OK},
    {"EXT[1]", -2.5, -3, true, DETENT_OK},
    {"EXT[1]", 70000, 1, true, DETENT_OUT_OF_RANGE},
    {"EXT[1]", -1e10, 1, true, DETENT_OUT_OF_RANGE},
    {"EVENT[8]", 0.49, 0, true, DETENT_OK},
    {"EVENT[8]", -7, 1, true, DETENT_OK},
    {"EVENT[8]", NAN, 1, true, DETENT_OUT_OF_RANGE},
};

START_TEST(a_reading_is_converted_or_left_out) {
    detent_controller *const controller = idle_controller();
    spy source = {0};
    detent_device *const device = add_spy(make_bridge(controller, 1, 1), &source);
    assert_ok(bind(controller, device, readings[_i].tag, 3, 1, 0));
    assert_ok(detent_device_post(device, 3, 1, true));
    ck_assert_int_eq(detent_device_post(device, 3, readings[_i].raw, readings[_i].good),
                     readings[_i].status);
    ck_assert_double_eq(number_of(controller, readings[_i].tag), readings[_i].held);
}
END_TEST

START_TEST(a_channel_feeds_its_own_inputs_and_no_others) {
    detent_controller *const controller = idle_controller();
    detent_bridge *const bridge = make_bridge(controller, 2, 4);
    spy source = {0};
    detent_device *const first = add_spy(bridge, &source);
    detent_device *const second = add_spy(bridge, &source);
    assert_ok(bind(controller, second, "EXT[0]", UINT32_MAX, 1, 0));
    assert_ok(bind(controller, first, "EXT[1]", UINT32_MAX, 2, 1));
    assert_ok(bind(controller, first, "EXT[2]", 0, 1, 0));
    assert_ok(bind(controller, first, "IN_A", UINT32_MAX, 0.25, 0));
    assert_ok(detent_device_post(first, UINT32_MAX, 10, true));
    ck_assert_double_eq(number_of(controller, "EXT[0]"), 0);
    ck_assert_double_eq(number_of(controller, "EXT[1]"), 21);
    ck_assert_double_eq(number_of(controller, "EXT[2]"), 0);
    ck_assert_double_eq(number_of(controller, "IN_A"), 2.5);
}
END_TEST

START_TEST(a_bad_reading_turns_its_loop_off) {
    detent_controller *const controller = idle_controller();
    detent_bridge *const bridge = make_bridge(controller, 1, 1);
    spy source = {.period = DETENT_NEVER};
    detent_device *const device = add_spy(bridge, &source);
    assert_ok(bind(controller, device, "TEMP", 0, 1, 0));
    rig_set(controller, "TEMP_SP", 1700);
    for (detent_time round = 1; round <= 3; round++) {
        assert_ok(detent_device_post(device, 0, 900, round != 2));
        assert_ok(detent_bridge_run_until(bridge, round * 5 * DETENT_SECOND));
        ck_assert_double_eq(number_of(controller, "TEMP_OUT"), round != 2 ? 100 : 0);
    }
}
END_TEST

START_TEST(unsound_requests_are_refused) {
    detent_controller *const controller = idle_controller();
    detent_bridge *bridge = NULL;
    int64_t memory[4];
    ck_assert_uint_eq(detent_bridge_size(UINT32_MAX, 0), 0);
    ck_assert_int_eq(detent_bridge_create(controller, 1, 1, memory, sizeof memory, &bridge),
                     DETENT_NO_MEMORY);
    ck_assert_int_eq(detent_bridge_create(controller, 0, 0, (char *)memory + 1, 999, &bridge),
                     DETENT_BAD_ARGUMENT);
    bridge = make_bridge(controller, 1, 1);
    detent_device *device = NULL;
    const detent_driver bare = {.size = sizeof bare};
    ck_assert_int_eq(detent_bridge_add(bridge, &(detent_driver){0}, &device), DETENT_BAD_ARGUMENT);
    assert_ok(detent_bridge_add(bridge, &bare, &device));
    ck_assert_int_eq(detent_bridge_add(bridge, &bare, &device), DETENT_NO_MEMORY);
    ck_assert_int_eq(bind(controller, device, "Z0", 0, 1, 0), DETENT_WRONG_TYPE);
    ck_assert_int_eq(bind(controller, device, "TEMP", 0, 0, 0), DETENT_BAD_ARGUMENT);
    ck_assert_int_eq(bind(controller, device, "TEMP", 0, 1, NAN), DETENT_BAD_ARGUMENT);
    assert_ok(bind(controller, device, "TEMP", 0, 1, 0));
    ck_assert_int_eq(bind(controller, device, "IN_C", 1, 1, 0), DETENT_REFUSED);
    ck_assert_int_eq(bind(controller, device, "IN_A", 1, 1, 0), DETENT_NO_MEMORY);
    ck_assert_int_eq(detent_device_bind_port(device, 0, 999), DETENT_BAD_ARGUMENT);
    assert_ok(detent_bridge_run_until(bridge, 50));
    ck_assert_int_eq(detent_bridge_run_until(bridge, 49), DETENT_OUT_OF_RANGE);
    ck_assert_int_eq(detent_bridge_run_until(bridge, DETENT_NEVER), DETENT_OUT_OF_RANGE);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_device_is_polled_when_it_asks_to_be);
    tcase_add_test(tests, a_device_that_is_always_due_does_not_stop_time);
    tcase_add_test(tests, outputs_are_told_at_binding_and_when_changed_from_outside);
    tcase_add_test(tests, a_program_s_output_is_polled_at_its_own_instant);
    tcase_add_test(tests, at_one_instant_devices_go_first);
    tcase_add_loop_test(tests, a_busy_program_sees_its_wire_at_the_next_turn_whatever_the_stride, 0,
                        2);
    tcase_add_test(tests, a_loop_that_takes_no_time_does_not_stop_time);
    tcase_add_test(tests, a_port_s_bytes_reach_its_device);
    tcase_add_loop_test(tests, a_reading_is_converted_or_left_out, 0, COUNT_OF(readings));
    tcase_add_test(tests, a_channel_feeds_its_own_inputs_and_no_others);
    tcase_add_test(tests, a_bad_reading_turns_its_loop_off);
    tcase_add_test(tests, unsound_requests_are_refused);
}
