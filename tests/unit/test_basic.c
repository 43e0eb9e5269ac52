/* What scripts cannot show of BASIC: warnings, refusals, limits, sizes, and unsound images. */
#include "tests/unit/random.h"
#include "tests/unit/rig.h"
#include "vm/family.h"

#include <math.h>

#define SAY(text, ...) buffer_format(test_memory(), (text), __VA_ARGS__)

START_TEST(doubtful_lines_are_warnings) {
    static const char *const cases[][2] = {
        {"10 GOTO 20", "p.bas:1:9: warning: there is no line 20"},
        {"10 A=1\n10 A=2", "p.bas:2:1: warning: this replaces the line 10 at p.bas:1"},
        {"10 FOR I=1 TO 2\n20 NEXT J", "p.bas:1:4: warning: no NEXT I closes this loop"},
        {"10 DIM A(4095)", "p.bas:1:8: warning: an array holds at most 4095"},
        {"", "warning: this BASIC program has no lines"},
        {"10 A=1E-60", "p.bas:1:6: warning: 1E-60 is too small"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        test_start_afresh();
        rig_assemble("p.bas", cases[i][0]);
        assert_contains(test_messages(), cases[i][1]);
    }
    test_start_afresh();
    rig_assemble("p.bas", "10 DIM A(4094): FOR I=0 TO 0E5: A(I)=0.0: NEXT");
    ck_assert_str_eq(test_messages(), "");
}
END_TEST

static void assert_rejected(const char *source, const char *message) {
    ck_assert_int_eq(rig_try_assemble("p.bas", source, true).count, 0);
    assert_contains(test_messages(), message);
}

START_TEST(deep_expressions_are_errors) {
    static const char *const pieces[] = {"(", "-", "1+", "A(", "SIN("};
    buffer source = {0};
    SAY(&source, "10 A=");
    for (uint32_t i = 0; i < 900; i++) {
        SAY(&source, "%s", pieces[_i]);
    }
    assert_rejected(source.items, "more than 200 deep");
}
END_TEST

START_TEST(functions_cannot_grow_without_bound) {
    buffer source = {0};
    SAY(&source, "1 A=FNZ: DEF FNA=B\n");
    for (int name = 'B'; name <= 'Z'; name++) {
        SAY(&source, "%d DEF FN%c=FN%c+FN%c+FN%c\n", name, name, name - 1, name - 1, name - 1);
    }
    assert_rejected(source.items, "makes the program too large");
}
END_TEST

START_TEST(the_operator_cannot_enter_what_the_panel_cannot_show) {
    detent_controller *const controller =
        rig_load("p.bas", "10 ININT \"N\",5\n20 V=INGET(0): K=INCHK(0): GOTO 20");
    const char *reason = NULL;
    ck_assert_int_eq(detent_act(controller, "enter 1", &reason), DETENT_REFUSED);
    assert_contains(reason, "not asking");
    rig_act(controller, "start basic");
    rig_run(controller, DETENT_SECOND);
    static const char *const actions[] = {"enter 10000", "enter -1", "enter 1.5", "enter yes"};
    for (size_t i = 0; i < COUNT_OF(actions); i++) {
        ck_assert_int_eq(detent_act(controller, actions[i], &reason), DETENT_REFUSED);
        assert_contains(reason, "from 0 to 9999");
    }
    rig_run(controller, DETENT_SECOND);
    ck_assert_float_eq(rig_real(controller, "BASIC.V"), 5);
    ck_assert_float_eq(rig_real(controller, "BASIC.K"), 0x20);
}
END_TEST

START_TEST(tags_keep_within_their_arrays) {
    static const char *const bad[] = {"BASIC.L[4]",      "BASIC.L[1,1]", "BASIC.G[1,]",   "BASIC.L",
                                      "BASIC.G[1,4096]", "BASIC.N[0]",   "BASIC.G[0,0,0]"};
    detent_controller *const controller = rig_load("p.bas", "10 DIM L(3),G(1,2): G(1,0)=N+7: G=1");
    const detent_value one = {.type = DETENT_FLOAT, .real = 1};
    detent_tag tag;
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        ck_assert_int_eq(detent_find_tag(detent_image_of(controller), bad[i], &tag),
                         DETENT_BAD_INDEX);
    }
    rig_act(controller, "start");
    rig_run(controller, DETENT_SECOND);
    ck_assert_float_eq(rig_real(controller, "BASIC.G[1,0]"), 7);
    ck_assert_float_eq(rig_real(controller, "BASIC.G()[3]"), 7);
    ck_assert(isnan(rig_real(controller, "BASIC.G[0,3]")));
    ck_assert_int_eq(detent_write(controller, rig_tag(controller, "BASIC.G[2,0]"), &one),
                     DETENT_BAD_INDEX);
}
END_TEST

START_TEST(every_name_can_be_all_three_things) {
    buffer source = {0};
    for (int name = 0; name < 26 * 11; name++) {
        const char text[] = {(char)('A' + name / 11), "\0000123456789"[name % 11], '\0'};
        SAY(&source, "%d %s=%d: %s$=NUM$(%s): %s(1,2)=VAL(%s$)\n", name + 1, text, name, text, text,
            text, text);
    }
    const buffer image = rig_assemble("p.bas", source.items);
    detent_controller *const controller = rig_create(rig_open(image));
    rig_assert_round_trip(image);
    rig_act(controller, "start");
    rig_run(controller, DETENT_SECOND);
    ck_assert_float_eq(rig_real(controller, "BASIC.B[1,2]"), 11);
    ck_assert_float_eq(rig_real(controller, "BASIC.Z9[1,2]"), 285);
    ck_assert_str_eq(rig_text(controller, "BASIC.Z9$"), " 285");
}
END_TEST

START_TEST(waiting_costs_no_time) {
    detent_controller *const controller = rig_load("p.bas", "10 INPUT A");
    ck_assert_int_eq(detent_activity_of(controller), DETENT_IDLE);
    rig_act(controller, "start");
    rig_run(controller, 5 * DETENT_SECOND);
    ck_assert_int_eq(detent_activity_of(controller), DETENT_WATCHING);
    ck_assert_int_eq(detent_next_due(controller), DETENT_NEVER);
}
END_TEST

static size_t state_size(const char *name, const char *source) {
    return detent_controller_size(rig_open(rig_assemble(name, source)));
}

START_TEST(a_program_pays_only_for_what_it_uses) {
    const detent_family *const without_basic[] = {detent_multipro_family(), NULL};
    const buffer logic = rig_assemble("p.v4", "PROGRAM 1\n1 RB UN 010");
    const detent_image_config config = {sizeof config, logic.items, logic.count,
                                        without_basic, NULL,        0};
    const size_t size = detent_image_size(logic.items, logic.count);
    const detent_image *image = NULL;
    ck_assert_int_eq(
        detent_image_open(&config, arena_allocate(test_memory(), size, 1), size, &image, NULL),
        DETENT_OK);
    const size_t least = state_size("p.bas", "10 A=1");
    ck_assert_uint_lt(least, detent_controller_size(image) + 4096);
    ck_assert_uint_lt(state_size("p.bas", "10 DIM A(9)"), least + 128);
    ck_assert_uint_ge(state_size("p.bas", "10 BSAVE 0,0"), least + 4608 * sizeof(float));
}
END_TEST

/* ---- Any service, with any arguments, from any task ---- */

/* Something of that kind, declared below; or NULL if there is none. */
static const char *operand_for(char kind, uint64_t *seed) {
    static const char *const reals[] = {
        "0.0",    "1.0",    "2.0",     "3.0", "-1.0", "4.0",     "0.5",        "255.0",
        "8191.0", "8200.0", "65535.0", "3e9", "x",    "-3.4e38", "0x7FC00000", "0xFF800000"};
    static const char *const integers[] = {"0", "1", "7", "-1", "0x4000", "0x8005", "0x7FFFFFFF"};
    static const char *const counters[] = {"x", "x", "base", "length", "rows", "loop"};
    static const char *const texts[] = {"\"\"", "\"12\"", "\"\\xFF\\x00A\"", "narrow", "wide"};
    static const char *const strings[] = {"narrow", "wide", "buffers"};
    static const char *const numbers[] = {"0", "1", "2", "3", "65535"};
    static const char *const fixed[128] = {
        ['h'] = "halves", ['u'] = "reals", ['2'] = "0",     ['3'] = "1",
        ['6'] = "0",      ['8'] = "0",     ['p'] = "CARBON"};
    switch (kind) {
    case KIND_REAL:
        return RANDOM_ITEM(seed, reals);
    case KIND_INTEGER:
        return RANDOM_ITEM(seed, integers);
    case KIND_REAL_OUT:
    case KIND_INTEGER_OUT:
        return RANDOM_ITEM(seed, counters);
    case KIND_TEXT:
        return RANDOM_ITEM(seed, texts);
    case KIND_TEXT_OUT:
        return RANDOM_ITEM(seed, strings);
    case KIND_NUMBER:
        return RANDOM_ITEM(seed, numbers);
    default:
        return fixed[(uint8_t)kind];
    }
}

/* Each call has an entry, and an error goes on at the next. */
static void write_calls(buffer *source, uint64_t *seed, uint32_t count) {
    const detent_family *const family = detent_multipro_basic_family();
    for (uint32_t step = 1; step <= count; step++) {
        const vm_service *const service =
            &family->services[random_below(seed, family->service_count)];
        SAY(source, ".entry %u\n.at %u %u\nservice basic_onerror, %u\nservice %s", step, step, step,
            step + 1, service->name);
        for (const char *kind = service->signature; *kind != '\0'; kind++) {
            const char *const operand = operand_for(*kind, seed);
            ck_assert_msg(operand != NULL, "%s takes '%c'", service->name, *kind);
            SAY(source, ", %s", operand);
        }
        SAY(source, "\n");
    }
    SAY(source, ".entry %u\nreturn\n", count + 1);
}

/* A real instrument's declarations, with BASIC's own replaced by ones that are far too small. */
static void write_instrument(buffer *source) {
    char *text = NULL;
    ck_assert_int_eq(detent_disassemble(rig_open(rig_assemble("p.bas", "10 DBA 0,1,1")), &text),
                     DETENT_OK);
    SAY(source, "%.*s", (int)(strstr(text, ".record basic") - text), text);
    detent_free(text);
    SAY(source,
        ".register x\n.register base\n.register length\n.register rows\n.register loop\n"
        ".text narrow 1\n.text wide 600 = \"%0600d\"\n.text buffers 512 count 5\n"
        ".table halves i16 9\n.table reals f32 3\n"
        ".record basic buffers=buffers, loop=loop, limit=x, step=x\n"
        ".record number value=x\n.record string value=narrow\n"
        ".record array cells=reals, base=base, length=length, rows=rows, columns=rows\n",
        7);
}

START_TEST(no_image_harms_the_host) {
    for (uint64_t round = 0; round < 12; round++) {
        uint64_t seed = round * 4 + (uint64_t)_i;
        buffer source = {0};
        write_instrument(&source);
        SAY(&source, ".routine logic number 1\n");
        write_calls(&source, &seed, 24);
        SAY(&source, ".routine basic number 512\n");
        write_calls(&source, &seed, 150);
        detent_controller *const controller = rig_load("wild.dasm", source.items);
        const buffer *const events = rig_record_events(controller);
        for (uint32_t turn = 0; turn < 60; turn++) {
            rig_act(controller, turn % 30 == 0 ? "start basic" : "start");
            detent_deliver(controller, turn % 3, "<R\0\1\0\2\0\x55 1,\"x\r\x04", 15);
            rig_run(controller, DETENT_SECOND / 50);
        }
        assert_contains(events->items, "BASIC/basic");
        test_start_afresh();
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, doubtful_lines_are_warnings);
    tcase_add_loop_test(tests, deep_expressions_are_errors, 0, 5);
    tcase_add_test(tests, functions_cannot_grow_without_bound);
    tcase_add_test(tests, the_operator_cannot_enter_what_the_panel_cannot_show);
    tcase_add_test(tests, tags_keep_within_their_arrays);
    tcase_add_test(tests, every_name_can_be_all_three_things);
    tcase_add_test(tests, waiting_costs_no_time);
    tcase_add_test(tests, a_program_pays_only_for_what_it_uses);
    tcase_add_loop_test(tests, no_image_harms_the_host, 0, 4);
}
