/* Safe values, loss values and signals in the portable bridge, seen through wires. */
#include "tests/unit/plant_rig.h"

#define WIRES                                                                                 \
    "`devices`: {`a`: {`driver`: `wire`}, `b`: {`driver`: `wire`}, `c`: {`driver`: `wire`}, " \
    "`log`: {`driver`: `csv`, `file`: `log.csv`}}"
#define INTO(wire, more) "{`device`: `" wire "`, `address`: `in`" more "}"
#define FROM(wire) "{`device`: `" wire "`, `address`: `out`}"
#define PLAYED(more) "{`device`: `log`, `address`: `value`" more "}"

/* The reading is bad from 10 s to 20 s. */
static const char outage[] = "time,value\n0,100\n10,bad\n20,100\n";

static const char fragile[] = ".register DIVISOR i32 = 1\n.register result\n"
                              ".point VALVE output i32 tag\n.point FIELD input i32 tag\n"
                              ".point BEAT input bool tag\n.point LAMP input bool tag\n"
                              ".task MAIN main\n.routine main\n output.i32 70, VALVE\nagain:\n"
                              " service wait, 10\n div.i32! result, 1, DIVISOR\n spend 1, again\n";

static detent_plant *open_fragile(detent_controller *controller) {
    return open_plant(controller,
                      "{" WIRES
                      ", `fault`: " INTO("c", "") ", `points`: {`VALVE`: " INTO("a", ", `safe`: 5") ", `FIELD`: " FROM(
                          "a") ", `heartbeat`: " INTO("b",
                                                      "") ", `BEAT`: " FROM("b") ", "
                                                                                 "`LAMP`:"
                                                                                 " " FROM("c") "}}",
                      outage);
}

static double at(detent_plant *plant, const detent_controller *controller, double seconds,
                 const char *tag) {
    run_plant(plant, (detent_time)(seconds * (double)DETENT_SECOND));
    return number_of(controller, tag);
}

static void force(detent_controller *controller, const char *tag, int32_t value) {
    assert_ok(detent_force(controller, rig_tag(controller, tag),
                           &(detent_value){.type = DETENT_INT32, .integer = value}));
}

START_TEST(a_hold_outranks_a_force_and_stills_the_heartbeat) {
    detent_controller *const controller = rig_load("p.dasm", fragile);
    detent_plant *const plant = open_fragile(controller);
    ck_assert_double_eq(at(plant, controller, 0.2, "FIELD"), 70);
    ck_assert_double_eq(number_of(controller, "BEAT"), 1);
    ck_assert_double_eq(at(plant, controller, 0.7, "BEAT"), 0);
    ck_assert_double_eq(at(plant, controller, 1.2, "BEAT"), 1);
    assert_ok(detent_bridge_hold_safe(detent_plant_bridge(plant), true));
    force(controller, "VALVE", 99);
    ck_assert_double_eq(at(plant, controller, 1.7, "BEAT"), 0);
    ck_assert_double_eq(at(plant, controller, 2.2, "BEAT"), 0);
    ck_assert_double_eq(number_of(controller, "FIELD"), 5);
    assert_ok(detent_bridge_hold_safe(detent_plant_bridge(plant), false));
    ck_assert_double_eq(at(plant, controller, 2.3, "FIELD"), 99);
    detent_plant_close(plant);
}
END_TEST

START_TEST(a_fault_makes_outputs_safe_until_the_program_is_started) {
    detent_controller *const controller = rig_load("p.dasm", fragile);
    detent_plant *const plant = open_fragile(controller);
    ck_assert_double_eq(at(plant, controller, 1, "LAMP"), 0);
    rig_set(controller, "DIVISOR", 0);
    ck_assert_double_eq(at(plant, controller, 1.011, "LAMP"), 1);
    ck_assert_double_eq(number_of(controller, "FIELD"), 5);
    rig_set(controller, "DIVISOR", 1);
    rig_act(controller, "start MAIN");
    ck_assert_double_eq(at(plant, controller, 1.012, "LAMP"), 0);
    ck_assert_double_eq(number_of(controller, "FIELD"), 70);
    detent_plant_close(plant);
}
END_TEST

static const struct {
    const char *name;
    const char *source;
    const char *input;
    const char *output;
    const char *field;
} loops[] = {
    {"p.rcp", "PROGRAM 1\n1 H 1700\n2 S 1.00\n", "TEMP", "TEMP_OUT", "IN_A"},
    {"p.cyr",
     "ANALOG UNIT: RACK\nANALOG IN: OVEN, unit=RACK, channel=0, low=0, high=1000\n"
     "ANALOG IN: ECHO, unit=RACK, channel=1, low=0, high=1000\n"
     "ANALOG OUT: HEATER, unit=RACK, channel=8, low=0, high=100\n"
     "PID LOOP: HEAT, input=OVEN, output=HEATER, setpoint=900, gain=2, integral=600, scan=1, "
     "low=0, high=100, mode=auto\nCHART POWERUP\nDELAY (SEC): 100\n",
     "OVEN", "HEATER", "ECHO"},
};

START_TEST(a_loop_with_a_bad_input_drives_the_safe_value_unless_forced) {
    detent_controller *const controller = rig_load(loops[_i].name, loops[_i].source);
    const char *const field = loops[_i].field;
    detent_plant *const plant = open_plant(
        controller,
        arena_format(test_memory(),
                     "{" WIRES ", `points`: {`%s`: " PLAYED(", `on_loss`: 3") ", `%s`: " INTO(
                         "a", ", `safe`: 15") ", `%s`: " FROM("a") "}}",
                     loops[_i].input, loops[_i].output, field),
        outage);
    rig_act(controller, "start");
    ck_assert_double_gt(at(plant, controller, 9, field), 50);
    ck_assert_double_eq(at(plant, controller, 12, field), 15);
    ck_assert_double_eq(number_of(controller, loops[_i].input), 3);
    force(controller, loops[_i].output, 0);
    ck_assert_double_eq(at(plant, controller, 14, field), 0);
    assert_ok(detent_release(controller, rig_tag(controller, loops[_i].output)));
    ck_assert_double_eq(at(plant, controller, 16, field), 15);
    ck_assert_double_gt(at(plant, controller, 40, field), 50);
    detent_plant_close(plant);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_hold_outranks_a_force_and_stills_the_heartbeat);
    tcase_add_test(tests, a_fault_makes_outputs_safe_until_the_program_is_started);
    tcase_add_loop_test(tests, a_loop_with_a_bad_input_drives_the_safe_value_unless_forced, 0,
                        COUNT_OF(loops));
}
