/* The plant models: their arithmetic, their settling, and their independence of the host. */
#include "io_bridge/sim/exponential.h"
#include "tests/unit/plant_rig.h"
#include "vm/common/probe.h"

#include <math.h>

#define HOUR (3600 * DETENT_SECOND)

START_TEST(the_series_agree_with_the_c_library) {
    for (detent_time time_constant = 1; time_constant < 1000 * HOUR; time_constant *= 3) {
        const double share = -expm1(-1e6 / (double)time_constant);
        ck_assert_double_eq_tol(sim_lag_share(DETENT_SECOND, time_constant), share, share * 1e-14);
    }
    ck_assert_double_eq(sim_lag_share(1, 0), 1);
    for (int32_t power = -200; power <= 200; power++) {
        const double number = pow(1.07, power);
        ck_assert_double_eq_tol(sim_logarithm(number), log(number), 1e-13);
    }
}
END_TEST

START_TEST(the_instrument_reads_the_furnace_s_probe_back) {
    const int32_t fahrenheit = 1450 + 150 * (_i % 4);
    const double carbon = 0.05 + 0.45 * (_i / 4 % 4); // NOLINT(bugprone-integer-division)
    const int32_t factor = _i < 16 ? 150 : 420;
    detent_controller *const controller = idle_controller();
    const char *const json = arena_format(
        test_memory(),
        "{`devices`: {`f`: {`driver`: `furnace`, `temperature`: %d, `carbon`: %.2f,"
        "  `process_factor`: %d}}, `points`: {`IN_B`: {`device`: `f`, `address`: `probe`},"
        "  `IN_A`: {`device`: `f`, `address`: `dew_point`}}}",
        fahrenheit, carbon, factor);
    detent_plant_close(open_plant(controller, json, NULL));
    const float millivolts = (float)number_of(controller, "IN_B");
    ck_assert_double_eq_tol(probe_carbon(millivolts, (float)fahrenheit, (float)factor), carbon,
                            0.0005);
    ck_assert_double_eq_tol(probe_dew_point(millivolts, (float)fahrenheit, (float)factor),
                            number_of(controller, "IN_A"), 0.05);
}
END_TEST

/* A plant of one model, which EVENT[0] drives and IN_A reads. */
static detent_plant *open_model(detent_controller *controller, const char *keys, const char *in,
                                const char *out) {
    return open_plant(controller,
                      arena_format(test_memory(),
                                   "{`devices`: {`m`: {%s}}, `points`: {"
                                   "`EVENT[0]`: {`device`: `m`, `address`: `%s`, `scale`: 0.01},"
                                   "`IN_A`: {`device`: `m`, `address`: `%s`}}}",
                                   keys, in, out),
                      NULL);
}

static const struct {
    const char *keys;
    const char *in;
    const char *out;
    double on;
    double off;
} settlers[] = {
    {"`driver`: `furnace`, `cooling_time`: `10m`, `heating_rate`: 15000, `ambient`: 50", "heat",
     "temperature", 1567.6, 50},
    {"`driver`: `lag`, `time_constant`: `1m`, `dead_time`: `1h`, `gain`: 2", "in", "out", 200, 0},
    {"`driver`: `integrator`, `bias`: -1, `low`: -5, `high`: 90", "in", "out", 90, -5},
    {"`driver`: `wire`", "in", "out", 100, 0},
};

/* A value that is written over a reading stays only if the model has stopped posting. */
static void assert_settles(detent_controller *controller, detent_plant *plant, double expected) {
    run_plant(plant, detent_now(controller) + 6 * HOUR);
    ck_assert_double_eq_tol(number_of(controller, "IN_A"), expected, 0.01);
    rig_set(controller, "IN_A", -1);
    run_plant(plant, detent_now(controller) + HOUR);
    ck_assert_double_eq(number_of(controller, "IN_A"), -1);
}

START_TEST(a_model_goes_quiet_and_wakes_again) {
    detent_controller *const controller = idle_controller();
    detent_plant *const plant =
        open_model(controller, settlers[_i].keys, settlers[_i].in, settlers[_i].out);
    for (uint32_t round = 0; round < 2; round++) {
        rig_set(controller, "EVENT[0]", 1);
        assert_settles(controller, plant, settlers[_i].on);
        rig_set(controller, "EVENT[0]", 0);
        assert_settles(controller, plant, settlers[_i].off);
    }
    detent_plant_close(plant);
}
END_TEST

START_TEST(a_pulse_within_a_step_counts_for_its_length) {
    detent_controller *const controller = idle_controller();
    detent_plant *const plant =
        open_model(controller, "`driver`: `integrator`, `step`: `1s`", "in", "out");
    run_plant(plant, HOUR + 200000);
    rig_set(controller, "EVENT[0]", 1);
    run_plant(plant, HOUR + 450000);
    rig_set(controller, "EVENT[0]", 0);
    run_plant(plant, HOUR + DETENT_SECOND);
    ck_assert_double_eq(number_of(controller, "IN_A"), 0);
    run_plant(plant, HOUR + DETENT_SECOND + 1);
    ck_assert_double_eq(number_of(controller, "IN_A"), 25);
    detent_plant_close(plant);
}
END_TEST

START_TEST(a_pulse_comes_out_of_the_dead_time_whole) {
    detent_controller *const controller = idle_controller();
    detent_plant *const plant =
        open_model(controller, "`driver`: `lag`, `dead_time`: `5s`, `step`: `1s`", "in", "out");
    for (detent_time second = 0; second < 20; second++) {
        run_plant(plant, second * DETENT_SECOND);
        rig_set(controller, "EVENT[0]", second == 3 || second == 4);
        run_plant(plant, second * DETENT_SECOND + 1);
        ck_assert_double_eq(number_of(controller, "IN_A"), second == 9 || second == 10 ? 100 : 0);
    }
    detent_plant_close(plant);
}
END_TEST

/* Steps 3 to 7 chase their own output through a wire for as long as they run. */
static const char chasing_recipe[] = "PROGRAM 1\n1 H 1600\n2 C 0.90\n3 E 0.1\n4 E 8.1\n"
                                     "5 E 0.0\n6 E 8.0\n7 B 03.03\n";
static const char chasing_plant[] =
    "{`devices`: {`f`: {`driver`: `furnace`, `temperature`: 1590, `carbon`: 0.8},"
    "  `w`: {`driver`: `wire`}}, `points`: {"
    "`TEMP_OUT`: {`device`: `f`, `address`: `heat`}, `CARBON_OUT`: {`device`: `f`, `address`: "
    "`gas`},"
    "`TEMP`: {`device`: `f`, `address`: `temperature`}, `CARBON`: {`device`: `f`, `address`: "
    "`carbon`},"
    "`EVENT[0]`: {`device`: `w`, `address`: `in`}, `EVENT[8]`: {`device`: `w`, `address`: `out`}}}";

typedef struct history {
    uint64_t digest;
    uint32_t outputs;
} history;

static void digest_output(void *context, const detent_event *event) {
    history *const seen = context;
    if (event->kind == DETENT_EVENT_OUTPUT) {
        uint32_t bits = (uint32_t)event->value.integer;
        if (event->value.type == DETENT_FLOAT) {
            memcpy(&bits, &event->value.real, sizeof bits);
        }
        seen->digest = (seen->digest * 1000003 + (uint64_t)event->time) * 1000003 + bits;
        seen->outputs++;
    }
}

static history run_in_slices(detent_time slice, detent_stride stride) {
    const detent_time end = 60 * DETENT_SECOND;
    detent_controller *const controller = rig_load("chase.rcp", chasing_recipe);
    detent_plant *const plant = open_plant(controller, chasing_plant, NULL);
    detent_bridge *const bridge = detent_plant_bridge(plant);
    history seen = {0};
    assert_ok(detent_bridge_listen(bridge, digest_output, &seen));
    rig_act(controller, "start recipe 1");
    for (detent_time limit = 0; limit < end;) {
        limit = limit + slice < end ? limit + slice : end;
        while (detent_bridge_step(bridge, limit, stride)) {
        }
    }
    ck_assert_int_eq(detent_now(controller), end);
    detent_plant_close(plant);
    return seen;
}

START_TEST(how_time_is_cut_makes_no_difference) {
    static const detent_time slices[] = {HOUR, DETENT_SECOND, 333333, 997};
    const history whole = run_in_slices(HOUR, DETENT_BY_TURN);
    const history cut = run_in_slices(slices[_i / 2], _i % 2 ? DETENT_BY_POINT : DETENT_BY_TURN);
    ck_assert_uint_gt(whole.outputs, 140);
    ck_assert_uint_eq(cut.outputs, whole.outputs);
    ck_assert_uint_eq(cut.digest, whole.digest);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_series_agree_with_the_c_library);
    tcase_add_loop_test(tests, the_instrument_reads_the_furnace_s_probe_back, 0, 32);
    tcase_add_loop_test(tests, a_model_goes_quiet_and_wakes_again, 0, COUNT_OF(settlers));
    tcase_add_test(tests, a_pulse_within_a_step_counts_for_its_length);
    tcase_add_test(tests, a_pulse_comes_out_of_the_dead_time_whole);
    tcase_add_loop_test(tests, how_time_is_cut_makes_no_difference, 1, 8);
}
