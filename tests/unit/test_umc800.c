/* The UMC800, where scripts do not reach: saved state, late cycles, the timeline, refusals, and
 * frames of every size. */
#include "assembler/umc800/types.h"
#include "tests/unit/random.h"
#include "tests/unit/rig.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>

static const char plant[] = "Variable: Demand, index=0, value=40\n"
                            "Profile: 1\n"
                            "Ramp: 0, time=100\n"
                            "Soak: 100, time=10\n"
                            "Block: TT, type=AI, number=1\n"
                            "Block: PROGRAM, type=SPP, number=2, program=1, RUN=on\n"
                            "Block: LOOP, type=PID, number=3, PV=TT.OUT, lsp=50, reset=9,\n"
                            "    al_type[0]=pv_high, al_sp[0]=60\n"
                            "Block: TOTAL, type=TOT, number=4, IN=Demand\n"
                            "Block: RATIO, type=DIV, number=5, IN1=1, IN2=Demand\n"
                            "Block: LATE, type=ONDT, number=6, IN=on, delay=5, fast=on\n"
                            "Block: HEAT, type=AO, number=7, IN=LOOP.OUT\n";

START_TEST(every_type_has_a_script_of_its_own) {
    type_catalogue all;
    umc_open_catalogue(test_memory(), &all);
    ck_assert_uint_eq(all.types.count, 75);
    FOR_EACH (const pin_list, type, all.types) {
        char name[8] = "";
        char text[4096] = "";
        for (size_t i = 0, length = 0; type->name[i] != '\0'; i++) {
            name[length] = (char)tolower(type->name[i]);
            length += type->name[i] != '/' ? 1 : 0;
        }
        FILE *const file =
            fopen(arena_format(test_memory(), "tests/scripts/umc800/blocks/%s.dtest", name), "r");
        ck_assert_msg(file != NULL, "%s has none", type->name);
        ck_assert_uint_gt(fread(text, 1, sizeof text - 1, file), 0);
        fclose(file);
        assert_contains(text, arena_format(test_memory(), "T, type=%s,", type->name));
    }
}
END_TEST

START_TEST(arithmetic_and_logic_call_no_service) {
    static const char *const types[] = {"ADD",  "4SUB", "4MUL", "ABS",  "NEG",  "SCB",  "MMA",
                                        "CMPR", "HSEL", "HLLM", "HMON", "SW",   "TAHD", "8AND",
                                        "8OR",  "XOR",  "NOT",  "LTCH", "TGFF", "TRIG", "UPDN"};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        const detent_image *const image = rig_open(rig_assemble(
            "a.umc", arena_format(test_memory(), "Block: B, type=%s, number=1", types[i])));
        ck_assert_msg(image->counts[SECTION_SERVICES] == 0, "%s does", types[i]);
    }
}
END_TEST

static detent_controller *restored(const char *source, buffer saved, const char *losses) {
    detent_controller *const controller = rig_load("plant.umc", source);
    detent_set_power(controller, false);
    ck_assert_str_eq(rig_restore(controller, saved), losses);
    detent_set_power(controller, true);
    return controller;
}

static detent_controller *at_work(void) {
    detent_controller *const controller = rig_load("plant.umc", plant);
    rig_set_real(controller, "LOOP.GAIN", 1.5F);
    rig_set_real(controller, "LOOP.lsp", 20);
    rig_set_real(controller, "Demand", 2);
    rig_run(controller, 600 * DETENT_SECOND);
    return controller;
}

START_TEST(saved_state_goes_on_as_after_an_outage) {
    detent_controller *const first = at_work();
    detent_controller *const second = restored(plant, rig_save(first), "");
    detent_set_power(first, false);
    detent_set_power(first, true);
    rig_run(first, 60 * DETENT_SECOND);
    rig_run(second, 60 * DETENT_SECOND);
    ck_assert_str_eq(rig_all_tags(second), rig_all_tags(first));
    ck_assert_float_eq_tol(rig_real(second, "PROGRAM.SP"), 11, 0.02F);
    rig_act(second, "stop");
    ck_assert_int_eq(detent_activity_of(restored(plant, rig_save(second), "")), DETENT_IDLE);
}
END_TEST

START_TEST(a_changed_diagram_keeps_values_but_not_settings_or_programs) {
    detent_controller *const controller =
        restored(arena_format(test_memory(), "%s// changed\n", plant), rig_save(at_work()), "");
    ck_assert_float_eq(rig_real(controller, "Demand"), 2);
    ck_assert_float_eq(rig_real(controller, "TOTAL.OUT"), 1200);
    ck_assert_float_eq(rig_real(controller, "LOOP.lsp"), 20);
    ck_assert_float_eq(rig_real(controller, "LOOP.GAIN"), 1);
    ck_assert_float_eq(rig_real(controller, "PROGRAM.STA"), PROGRAM_RESET);
}
END_TEST

START_TEST(the_sample_of_saved_state_resumes) {
    static char image[1 << 16];
    static char state[1 << 16];
    buffer parts[] = {{image, 0, 0}, {state, 0, 0}};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        FILE *const file =
            fopen(i == 0 ? "tests/images/umc800-1.dti" : "tests/images/umc800-1.dts", "rb");
        ck_assert_ptr_nonnull(file);
        parts[i].count = (uint32_t)fread(parts[i].items, 1, sizeof image, file);
        parts[i].items = arena_copy(test_memory(), parts[i].items, parts[i].count);
        fclose(file);
    }
    detent_controller *const controller = rig_create(rig_open(parts[0]));
    detent_set_power(controller, false);
    ck_assert_str_eq(rig_restore(controller, parts[1]), "");
    detent_set_power(controller, true);
    rig_set_real(controller, "TEMP", 520);
    rig_run(controller, 60 * DETENT_SECOND);
    ck_assert_float_eq(rig_real(controller, "PROGRAM.SEG"), 1);
    ck_assert_float_eq_tol(rig_real(controller, "LOOP.WSP"), 535, 1);
}
END_TEST

START_TEST(a_late_cycle_runs_once_and_counts_its_time) {
    const detent_time start = ((detent_time)1 << 32) * (_i == 0 ? 1 : 1000) - 2 * DETENT_SECOND;
    const detent_image *const image = rig_open(rig_assemble("plant.umc", plant));
    const size_t size = detent_controller_size(image);
    detent_controller *controller = NULL;
    detent_create(image, start, arena_allocate(test_memory(), size, 1), size, &controller);
    rig_run(controller, 1);
    detent_skip_until(controller, start + 4230000);
    rig_run(controller, 1);
    ck_assert_float_eq(rig_real(controller, "TOTAL.OUT"), 40 * 4.7F);
    ck_assert_int_eq(detent_next_due(controller), start + 4300000);
    detent_run_until(controller, start + 5 * DETENT_SECOND);
    ck_assert_int_eq(rig_integer(controller, "LATE.OUT"), 0);
    rig_run(controller, 1);
    ck_assert_int_eq(rig_integer(controller, "LATE.OUT"), 1);
    ck_assert_float_eq(rig_real(controller, "TOTAL.OUT"), 40 * 5.5F);
}
END_TEST

START_TEST(the_timeline_has_each_change_once) {
    static const char *const marks[] = {"PROGRAM: segment 1, ramp",
                                        "RATIO: status 300, division by zero",
                                        "LOOP: local, manual",
                                        "LOOP: alarm 1 is over",
                                        "TT: status 1600",
                                        "LOOP: status 700",
                                        "LOOP: fuzzy overshoot suppression is undocumented",
                                        "LOOP: autotune is undocumented"};
    const detent_value on = {DETENT_BOOL, .integer = 1};
    detent_controller *const controller = rig_load("plant.umc", plant);
    const buffer *const events = rig_record_events(controller);
    rig_set_real(controller, "TT", 70);
    rig_set_real(controller, "Demand", 0);
    rig_run(controller, 5 * DETENT_SECOND);
    rig_act(controller, "manual loop ");
    rig_set_real(controller, "TT", 50);
    rig_run(controller, 5 * DETENT_SECOND);
    rig_set_real(controller, "TT", NAN);
    rig_run(controller, 5 * DETENT_SECOND);
    ck_assert_int_eq(detent_write(controller, rig_tag(controller, "LOOP.FUZZY"), &on),
                     DETENT_REFUSED);
    ck_assert_int_eq(detent_write(controller, rig_tag(controller, "LOOP.tune_req"), &on),
                     DETENT_REFUSED);
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        assert_contains(events->items, marks[i]);
        ck_assert_ptr_null(strstr(strstr(events->items, marks[i]) + 1, marks[i]));
    }
}
END_TEST

START_TEST(actions_are_refused_with_a_reason) {
    static const char *const refusals[][2] = {{"dance", "the actions are"},
                                              {"hold NOBODY", "no such block"},
                                              {"hold LOOP", "no programmer"},
                                              {"manual TT", "no such mode"},
                                              {"recipe 3", "no such recipe"},
                                              {"load 1 PROGRAM", "reset it first"},
                                              {"load PROGRAM", "the actions are"},
                                              {"stop PROGRAM", "the actions are"},
                                              {"load reset PROGRAM", "the actions are"}};
    detent_controller *const controller = at_work();
    for (size_t i = 0; i < COUNT_OF(refusals); i++) {
        const char *reason = "";
        ck_assert_int_eq(detent_act(controller, refusals[i][0], &reason), DETENT_REFUSED);
        assert_contains(reason, refusals[i][1]);
    }
}
END_TEST

START_TEST(likely_slips_are_warned_of) {
    static const char *const slips[][2] = {
        {"4AND, IN1=1", "B.IN2 has no wire"},
        {"PID, lsp=900", "lsp will be kept between"},
        {"PID, al_sp[1]=5", "without 'al_type[1]='"},
        {"MATH", "without 'expression='"},
        {"PTMR", "without 'period='"},
        {"SPP, guar_lo=5", "B has no wire on PV"},
        {"SPS, program=1\nSchedule: 1, fRestartRamp[2]=1\nSoak: 1, time=1", "no guaranteed soak"},
        {"SPEV", "without 'programmer='"}};
    for (size_t i = 0; i < COUNT_OF(slips); i++) {
        rig_assemble("a.umc",
                     arena_format(test_memory(), "Block: B, number=1, type=%s", slips[i][0]));
        assert_contains(test_messages(), slips[i][1]);
        test_start_afresh();
    }
}
END_TEST

START_TEST(a_cycle_that_does_not_end_is_stopped) {
    detent_controller *const controller =
        rig_load("a.dasm", ".family umc800\n.register due i32\n.task t main\n"
                           ".record cycle analog_due=due, has_fast=0\n"
                           ".routine main\nagain: spend 1, again\n");
    rig_run(controller, 10 * DETENT_SECOND);
    ck_assert(detent_has_fault(controller));
    rig_act(controller, "start");
    ck_assert(!detent_has_fault(controller));
}
END_TEST

/* Any bytes, cut off anywhere, may come first. */
START_TEST(a_whole_frame_is_found_after_any_part_of_another) {
    static const uint8_t likely[] = {0x10, 0x10, 0x02, 0x03, 0x00, 0xFF, 0x55};
    uint64_t seed = 1;
    umc_receiver receiver = {0};
    for (uint32_t length = 0; length <= UMC_LONGEST_MESSAGE; length++) {
        uint8_t message[UMC_LONGEST_MESSAGE];
        uint8_t frame[UMC_LONGEST_FRAME];
        for (uint32_t i = 0; i < length; i++) {
            message[i] = RANDOM_ITEM(&seed, likely);
        }
        const uint32_t size = umc_frame(&(umc_packet){1, 0xFF, 0x10, message, length}, frame);
        umc_packet found = {0};
        uint32_t count = 0;
        for (uint32_t i = 0, part = random_below(&seed, size); i < part + size; i++) {
            count += umc_receive(&receiver, frame[i < part ? i : i - part], &found) ? 1 : 0;
        }
        ck_assert_msg(count == 1 && found.sequence == 0x10 && found.length == length &&
                          memcmp(found.message, message, length) == 0,
                      "a message of %u bytes was lost", length);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, every_type_has_a_script_of_its_own);
    tcase_add_test(tests, arithmetic_and_logic_call_no_service);
    tcase_add_test(tests, saved_state_goes_on_as_after_an_outage);
    tcase_add_test(tests, a_changed_diagram_keeps_values_but_not_settings_or_programs);
    tcase_add_test(tests, the_sample_of_saved_state_resumes);
    tcase_add_loop_test(tests, a_late_cycle_runs_once_and_counts_its_time, 0, 2);
    tcase_add_test(tests, the_timeline_has_each_change_once);
    tcase_add_test(tests, actions_are_refused_with_a_reason);
    tcase_add_test(tests, likely_slips_are_warned_of);
    tcase_add_test(tests, a_cycle_that_does_not_end_is_stopped);
    tcase_add_test(tests, a_whole_frame_is_found_after_any_part_of_another);
}
