/* The csv driver: the forms in which a log may be saved, and those that are refused. */
#include "tests/unit/plant_rig.h"

static const char *bindings_with(const char *keys) {
    return arena_format(test_memory(),
                        "{`devices`: {`log`: {`driver`: `csv`, `file`: `log.csv`%s}},\n"
                        " `points`: {`TEMP`: {`device`: `log`, `address`: `temp`}}}",
                        keys);
}

/* Each is 70 at the start, and 1.125 from 90 s on. */
static const struct {
    const char *keys;
    const char *csv;
} sound_logs[] = {
    {"", "time,temp\n0,70\n90,1.125\n"},
    {"", "\xEF\xBB\xBF"
         "Time , TEMP ,\r\n 0 , 70 ,\r\n\r\n,,\r\n1m30s,1125e-3"},
    {"", "sep=;\n\"Line 2, \"night\n\ntime;temp\n0,0;70\n90;1,125\n"},
    {"", "temp\tnote\ttime\n70.0\t\t0\n\t\t5\n1.125\t1,5\t90\n"},
    {"", "\"time\",\"a \"\"b\"\"\",\"temp\"\n0,\"one,\ntwo\",\"70,0\"\n90,,\"1,125\"\n"},
    {"", "time|temp\n11:59:00|70\n12:00:30.000|+1.1250\n"},
    {"", "time,temp\n2024-02-29 23:59,70\n2024-03-01T00:00:30,1.125\n"},
    {"", "time,temp\n2026-12-31T23:59:00Z,70\n2027-01-01T01:00:30+01:00,1.125\n"},
    {"", "time,temp\n1900-02-28 23:59,70\n1900-03-01 00:00:30,1.125\n"},
    {"", "time,temp\n1999-12-31 23:59,70\n2000-01-01 00:00:30,1.125\n"},
    {"", "time,temp\n0,on\n0,70\n10,bad\n20,NaN\n90,1.125\n"},
    {", `decimal`: `,`", "time;temp\n0;70\n90;1,125\n"},
    {", `time`: `t (min)`, `time_unit`: `m`", "t (min),temp\n0,70\n1.5,1.125\n"},
};

START_TEST(every_form_plays_the_same) {
    detent_controller *const controller = idle_controller();
    detent_plant *const plant =
        open_plant(controller, bindings_with(sound_logs[_i].keys), sound_logs[_i].csv);
    ck_assert_double_eq(number_of(controller, "TEMP"), 70);
    run_plant(plant, 90 * DETENT_SECOND);
    ck_assert_double_eq(number_of(controller, "TEMP"), 70);
    run_plant(plant, 90 * DETENT_SECOND + 1);
    ck_assert_double_eq(number_of(controller, "TEMP"), 1.125);
    detent_plant_close(plant);
}
END_TEST

static const struct {
    const char *keys;
    const char *csv;
    const char *place;
    const char *message;
} faults[] = {
    {"", "", "log.csv:1:0", "found no header row with a column 'time'"},
    {"", "tiem,temp\n0,1\n", "log.csv:1:0", "did you mean 'tiem'?"},
    {"", "title\ntime,temp\n\n", "log.csv:2:1", "no rows below the header"},
    {"", "time,tmp\n0,1\n", "io.json:2:50", "unknown address 'temp' on device 'log'; did you mean"},
    {"", "time,temp,Temp\n0,1,2\n", "log.csv:1:11", "two columns named 'Temp'"},
    {"", "time,temp\n0,1,5\n", "log.csv:2:5", "the header has 2 cells, but this row has 3"},
    {"", "time,temp\n0,1\n5\n", "log.csv:3:1", "the header has 2 cells, but this row has 1"},
    {"", "time,temp\n0,\"1\n5,2\n", "log.csv:2:3", "no closing quote"},
    {"", "time,temp\n0,\"1\"2\n", "log.csv:2:3", "text after its closing quote"},
    {"", "time,n,temp\n0,\"a\nb\",hot\n", "log.csv:3:4", "'hot' in column 'temp' is not a number"},
    {"", "time;temp\n0;1,750\n", "log.csv:2:3", "could be a fraction or thousands"},
    {"", "time;temp\n0;1.750\n", "log.csv:2:3", "could be a fraction or thousands"},
    {"", "time;temp\n0;1.750\n1;0,5\n", "log.csv:2:3", "this file's decimal mark, ','"},
    {"", "time,temp\n0,\"1,750\"\n", "log.csv:2:3", "this file's decimal mark, '.'"},
    {"", "time;temp\n0;1.750,5\n", "log.csv:2:3", "is not a number"},
    {"", "time,temp\n10,1\n5,2\n6,3\n", "log.csv:3:1", "earlier than the one above"},
    {"", "time,temp\n-1,1\n", "log.csv:2:1", "out of range"},
    {"", "time,temp\n1e300,1\n", "log.csv:2:1", "out of range"},
    {"", "time,temp\n46093.46,1\n46093.47,2\n", "log.csv:2:1", "may be a date"},
    {"", "time,temp\n,1\n", "log.csv:2:1", "is not a time"},
    {"", "time,temp\n10:30,1\n", "log.csv:2:1", "is not a time"},
    {"", "time,temp\n03/12/2026 10:30:00,1\n", "log.csv:2:1", "is not a time"},
    {"", "time,temp\n2026-02-29 10:30:00,1\n", "log.csv:2:1", "is not a time"},
    {"", "time,temp\n0,1\n0:00:05,2\n", "log.csv:3:1", "not written like the first"},
    {", `time`: `minutes`", "minutes,temp\n0,1\n1,2\n", "log.csv:2:1", "the key 'time_unit'"},
    {", `time_unit`: `min`", "", "io.json:1:71", "'time_unit' must be"},
    {", `decimal`: `comma`", "", "io.json:1:69", "'decimal' must be"},
};

START_TEST(each_fault_gives_one_error_at_its_place) {
    ck_assert_ptr_null(
        try_plant(idle_controller(), bindings_with(faults[_i].keys), faults[_i].csv));
    assert_contains(test_messages(), faults[_i].message);
    assert_contains(test_messages(), arena_format(test_memory(), "%s: error: ", faults[_i].place));
    ck_assert_msg(message_count() == 1, "%s", test_messages());
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_form_plays_the_same, 0, COUNT_OF(sound_logs));
    tcase_add_loop_test(tests, each_fault_gives_one_error_at_its_place, 0, COUNT_OF(faults));
}
