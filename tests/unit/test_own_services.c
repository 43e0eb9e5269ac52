/* An embedder's services, called from Cyrano. */
#include "tests/unit/rig.h"

#include <string.h>

static buffer calls;

/* Halves a number into a whole part and a float, and fails for a negative one. */
static bool halve(void *context, detent_value *arguments) {
    (void)context;
    buffer_format(test_memory(), &calls, "%.*s %d %g;", (int)arguments[0].length, arguments[0].text,
                  arguments[1].integer, (double)arguments[2].real);
    arguments[3].integer = arguments[1].integer / 2;
    arguments[4].real = arguments[2].real / 2;
    return arguments[1].integer >= 0;
}

static bool ring(void *context, detent_value *arguments) {
    (void)context, (void)arguments;
    buffer_format(test_memory(), &calls, "ring;");
    return true;
}

static bool join_digits(void *context, detent_value *arguments) {
    (void)context;
    for (int32_t i = 0; i < 7; i++) {
        arguments[7].integer = arguments[7].integer * 10 + arguments[i].integer;
    }
    return true;
}

static const detent_service services[] = {{"Halve it", "sifIF", halve, NULL},
                                          {"RING", "", ring, NULL},
                                          {"JOIN", "iiiiiiiI", join_digits, NULL}};

static const char declarations[] =
    "SERVICE: Halve it, STRING WHY, INTEGER N, FLOAT X, OUT INTEGER HALF N, out float HALF X\n"
    "SERVICE: RING\n"
    "SERVICE: JOIN, INTEGER A, INTEGER B, INTEGER C, INTEGER D, INTEGER E, INTEGER F, INTEGER G,\n"
    "    OUT INTEGER ALL\n"
    "ANALOG UNIT: U\nANALOG IN: LEVEL, unit=U, channel=0\n"
    "INTEGER: I = 77\nINTEGER: WAY\nFLOAT: X = 88\nSTRING: S = \"text\"\n";

static const detent_image *open_with(buffer bytes, size_t count, detent_refusal *refusal) {
    const detent_image_config config = {sizeof config,         bytes.items, bytes.count,
                                        detent_all_families(), services,    count};
    const size_t size = detent_image_size(bytes.items, bytes.count);
    const detent_image *image = NULL;
    detent_image_open(&config, arena_allocate(test_memory(), size, 1), size, &image, refusal);
    return image;
}

/* The declarations follow their use. */
static buffer assemble(const char *chart, bool optimise) {
    return rig_try_assemble(
        "a.cyr", arena_format(test_memory(), "CHART POWERUP\n%s\n%s", chart, declarations),
        optimise);
}

#define EITHER_WAY "THEN YES ELSE NO\nBLOCK YES\nMOVE: 1, WAY\nEND\nBLOCK NO\nMOVE: 2, WAY"

static const struct {
    const char *chart;
    const char *calls;
    int32_t i;
    float x;
    int32_t way;
} cases[] = {
    {"HALVE IT: \"a\", 9, 5.0, I, X", "a 9 5;", 4, 2.5F, 0},
    {"halve it: S, X, I, X, I", "text 88 77;", 39, 44, 0},
    {"HALVE IT: S, LEVEL, LEVEL, I, X", "text 13 12.5;", 6, 6.25F, 0},
    {"HALVE IT: S, -1, 1, I, X\nRING", "text -1 1;ring;", 77, 88, 0},
    {"HALVE IT: S, -1, 1, X, I\nRING", "text -1 1;ring;", 77, 88, 0},
    {"MOVE: 5, I\nHALVE IT: S, -1, 1, I, X\nDO ADDITION: I, 1, I", "text -1 1;", 6, 88, 0},
    {"IF HALVE IT: S, 4, 1, I, X\n" EITHER_WAY, "text 4 1;", 2, 0.5F, 1},
    {"IF HALVE IT?: S, -4, 1, I, X\nIF RING\n" EITHER_WAY, "text -4 1;ring;", 77, 88, 2},
    {"IF EQUAL: I, 0\nIF RING\n" EITHER_WAY, "ring;", 77, 88, 2},
    {"IF RING\nTHEN NEXT ELSE NEXT\nBLOCK NEXT", "ring;", 77, 88, 0},
    {"JOIN: 1, 2, 3, 4, 5, 6, 7, I", "", 1234567, 88, 0},
    {"CALL SUB: X\nSUBROUTINE SUB: FLOAT F\nHALVE IT: S, 2, F, I, F", "text 2 88;", 1, 44, 0},
};

START_TEST(a_chart_calls_them) {
    const size_t index = (size_t)_i / 2;
    const buffer bytes = assemble(cases[index].chart, _i % 2);
    ck_assert_str_eq(test_messages(), "");
    const detent_image *const image = open_with(bytes, COUNT_OF(services), NULL);
    detent_controller *const controller = rig_create(image);
    calls = (buffer){0};
    buffer_append(test_memory(), &calls, "", 0);
    rig_set_real(controller, "LEVEL", 12.5F);
    rig_run(controller, DETENT_SECOND);
    ck_assert_str_eq(calls.items, cases[index].calls);
    ck_assert_int_eq(rig_integer(controller, "I"), cases[index].i);
    ck_assert_float_eq(rig_real(controller, "X"), cases[index].x);
    ck_assert_int_eq(rig_integer(controller, "WAY"), cases[index].way);

    char *text = NULL;
    ck_assert_int_eq(detent_disassemble(image, &text), DETENT_OK);
    const buffer again = rig_assemble("again.dasm", text);
    detent_free(text);
    ck_assert_uint_eq(again.count, bytes.count);
    ck_assert_mem_eq(again.items, bytes.items, bytes.count);
}
END_TEST

START_TEST(an_image_names_the_one_that_is_missing) {
    detent_refusal refusal;
    ck_assert_ptr_null(open_with(assemble("RING", true), 1, &refusal));
    ck_assert_str_eq(refusal.name, "RING");
    ck_assert_str_eq(refusal.signature, "");
    ck_assert_ptr_null(open_with(
        rig_assemble("a.cyr", "SERVICE: RING, FLOAT X\nCHART POWERUP\nRING: 1"), 3, &refusal));
    assert_contains(refusal.reason, "other arguments");
}
END_TEST

static const char *const mistakes[][2] = {
    {"RING: 1", "2:1: error: RING takes no arguments, not 1"},
    {"RINGG", "did you mean 'RING'?"},
    {"HALVE IT: S, 1, 1, 5, X", "2:20: error: argument 4 of Halve it (HALF N) takes an integer or"},
    {"CALL SUB: 1\nSUBROUTINE SUB: INTEGER N\nHALVE IT: S, 1, 1, N, X", "changes its parameter"},
    {"SERVICE: ring", "4:10: error: service 'RING' is declared twice"},
    {"SERVICE: TURN ON", "2:10: error: 'TURN ON' cannot name a service"},
    {"SERVICE: delay", "cannot name a service"},
    {"SERVICE: CALL HOME", "cannot name a service"},
    {"SERVICE: FLOAT", "cannot name a service"},
    {"SERVICE: 12", "cannot be a name"},
    {"SERVICE: A|B", "plain words"},
    {"SERVICE:", "write this as 'SERVICE: NAME"},
    {"SERVICE BEEP: FLOAT X", "write this as 'SERVICE: BEEP"},
    {"SERVICE: BEEP, OUT STRING S", "2:16: error: a service's parameter is"},
    {"SERVICE: BEEP, FLOAT", "a service's parameter is"},
    {"SERVICE: B, FLOAT A, FLOAT B, FLOAT C, FLOAT D, FLOAT E, FLOAT F, FLOAT G, FLOAT H, FLOAT I",
     "at most 8 parameters"},
};

START_TEST(a_mistake_is_named) {
    ck_assert_uint_eq(assemble(mistakes[_i][0], true).count, 0);
    assert_contains(test_messages(), mistakes[_i][1]);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_chart_calls_them, 0, 2 * COUNT_OF(cases));
    tcase_add_test(tests, an_image_names_the_one_that_is_missing);
    tcase_add_loop_test(tests, a_mistake_is_named, 0, COUNT_OF(mistakes));
}
