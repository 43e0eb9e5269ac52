/* Snapshots: a controller that keeps moving house does what one that stays put does. */
#include "support/files.h"
#include "tests/unit/random.h"
#include "tests/unit/rig.h"
#include "vm/machine.h"

#include <string.h>

static const char ticker[] = ".register N i32\n.port console\n.task MAIN main\n.routine main\n"
                             "again:\n add.i32 N, N, 1\n bany.i32 N, 255, busy\n"
                             " service print.i32, console, N\n service wait, 3\n"
                             "busy:\n spend 2, again\n";
static const char logic[] = "PROGRAM 1\n1 IN Z8\n2 BS UN 002\n3 CP Z8 040\n4 BN GT 001\n"
                            "5 ST Z8 000\n6 DL UN 001\n7 BR UN 001\n"
                            "PROGRAM 2\n1 AD Z1 PV_C\n2 ST EVENTS0 Z1\n";
static const char recipe[] = "PROGRAM 1\n1 H 50\n2 C 0.80\n3 E 0.1\n4 S 0.05\n5 E 8.1\n6 E 0.0\n"
                             "7 r 0.05\n8 H 90\n9 J 1\n";
static const char basic[] = "10 DIM A(9)\n20 FOR I=0 TO 9: GOSUB 50: NEXT I\n"
                            "30 PRINT S$;A(3): X=MGET(2): GOTO 20\n"
                            "50 A(I)=A(I)/2+RND(1)+PARM(42): S$=NUM$(A(I)): RETURN\n";

static const struct subject {
    const char *name;
    const char *source;  /* NULL to read the file */
    detent_time longest; /* of the pauses between two snapshots */
    bool is_busy;        /* it has turns of more than one scheduling point */
} subjects[] = {
    {"a.dasm", ticker, 5000, true},
    {"a.v4", logic, 200000, true},
    {"a.rcp", recipe, 20 * DETENT_SECOND, false},
    {"a.bas", basic, 30000, true},
    {"tests/boards/exercise.cyr", NULL, 30000, true},
};

static const detent_image *open_subject(const struct subject *subject) {
    buffer file = {0};
    ck_assert(subject->source != NULL || file_read(test_log(), subject->name, &file));
    return rig_open(
        rig_assemble(subject->name, subject->source != NULL
                                        ? subject->source
                                        : arena_copy(test_memory(), file.items, file.count)));
}

/* At an odd address. */
static buffer snapshot_of(const detent_controller *controller) {
    const uint32_t size = (uint32_t)detent_snapshot_size(detent_image_of(controller));
    const buffer taken = {ARENA_NEW(test_memory(), char, size + 2) + 1, size, size};
    ck_assert_int_eq(detent_take_snapshot(controller, taken.items, size), DETENT_OK);
    return taken;
}

/* What the world might do: write, force or release some tag, or blink the power. */
static void disturb(detent_controller *controller, uint64_t seed) {
    const detent_image *const image = detent_image_of(controller);
    const detent_tag tag = {random_below(&seed, detent_tag_count(image)), 0};
    const detent_value value = {.type = DETENT_INT32, .integer = (int32_t)random_below(&seed, 90)};
    const uint32_t choice = random_below(&seed, 60);
    if (choice == 0) {
        detent_set_power(controller, false);
        detent_set_power(controller, true);
    } else if (choice < 3) {
        detent_force(controller, tag, &value);
    } else if (choice < 20) {
        detent_write(controller, tag, &value);
    } else if (choice < 25) {
        detent_act(controller, "ack", NULL);
        detent_act(controller, "start", NULL);
    } else {
        detent_release(controller, tag);
    }
}

static void wander(detent_controller *controller, uint64_t seed, detent_time longest) {
    const detent_time limit = detent_now(controller) + longest;
    disturb(controller, seed);
    rig_run(controller, random_below(&seed, (uint32_t)longest));
    for (uint32_t points = random_below(&seed, 6); points > 0; points--) {
        detent_step(controller, limit, DETENT_BY_POINT);
    }
}

START_TEST(a_controller_moves_at_any_moment) {
    const struct subject *const subject = &subjects[_i];
    detent_controller *const settled = rig_create(open_subject(subject));
    const detent_image *const image = open_subject(subject); /* the same bytes, elsewhere */
    detent_controller *moving = rig_create(image);
    uint32_t inside_turns = 0;
    uint32_t event_bytes = 0;
    detent_act(settled, "start", NULL);
    detent_act(moving, "start", NULL);
    for (uint64_t seed = 1, round = 0; round < 200; round++, random_below(&seed, 1)) {
        const buffer *const expected = rig_record_events(settled);
        const buffer *const events = rig_record_events(moving);
        wander(settled, seed, subject->longest);
        wander(moving, seed, subject->longest);
        ck_assert_msg(strcmp(events->items, expected->items) == 0, "the events differ");
        event_bytes += events->count;
        inside_turns += moving->core->running != VM_NONE;

        const buffer taken = snapshot_of(moving);
        memset(moving, 0xA5, detent_controller_size(image));
        moving = rig_create(image);
        ck_assert_int_eq(detent_load_snapshot(moving, taken.items, taken.count, NULL), DETENT_OK);
        ck_assert_int_eq(detent_now(moving), detent_now(settled));
    }
    ck_assert_msg(strcmp(rig_all_tags(moving), rig_all_tags(settled)) == 0, "the tags differ");
    ck_assert_uint_gt(event_bytes, 500);
    ck_assert(inside_turns > 10 || !subject->is_busy);
}
END_TEST

static detent_controller *running_ticker(void) {
    detent_controller *const controller = rig_load("a.dasm", ticker);
    detent_act(controller, "start", NULL);
    rig_run(controller, 10000);
    return controller;
}

START_TEST(a_controller_goes_back_in_time) {
    detent_controller *const controller = running_ticker();
    const buffer taken = snapshot_of(controller);
    buffer *const events = rig_record_events(controller);
    rig_run(controller, 20000);
    const char *const once = arena_copy(test_memory(), events->items, events->count);
    ck_assert_int_eq(detent_load_snapshot(controller, taken.items, taken.count, NULL), DETENT_OK);
    ck_assert_int_eq(detent_now(controller), 10000);
    rig_run(controller, 20000);
    assert_contains(once, "transmit");
    ck_assert_str_eq(events->items, arena_format(test_memory(), "%s%s", once, once));
}
END_TEST

static const char *refusal_of(detent_controller *controller, const char *bytes, size_t size) {
    const buffer before = snapshot_of(controller);
    const char *reason = NULL;
    ck_assert_int_eq(detent_load_snapshot(controller, bytes, size, &reason), DETENT_BAD_STATE);
    ck_assert_mem_eq(snapshot_of(controller).items, before.items, before.count);
    return reason;
}

START_TEST(what_does_not_fit_is_refused_and_changes_nothing) {
    static const char *const by_word[] = {"it is not a snapshot",
                                          "it is from another release or kind of processor",
                                          "it is of another image"};
    const buffer taken = snapshot_of(running_ticker());
    detent_controller *const fresh = rig_load("a.dasm", ticker);
    for (size_t i = 0; i < taken.count; i++) {
        ck_assert_str_eq(refusal_of(fresh, taken.items, i), "it is truncated");
        taken.items[i] ^= 4;
        ck_assert_str_eq(refusal_of(fresh, taken.items, taken.count),
                         i / 4 < COUNT_OF(by_word) ? by_word[i / 4] : "it is damaged");
        taken.items[i] ^= 4;
    }
    ck_assert_str_eq(refusal_of(fresh, taken.items, taken.count + 1), "it is damaged");
    const char *const longer = arena_format(test_memory(), "%s stop\n", ticker);
    ck_assert_str_eq(refusal_of(rig_load("a.dasm", longer), taken.items, taken.count),
                     "it is of another image");
    ck_assert_int_eq(detent_take_snapshot(fresh, taken.items, taken.count - 1), DETENT_NO_MEMORY);
}
END_TEST

typedef struct meddler {
    detent_controller *controller;
    buffer taken;
    uint32_t tries;
} meddler;

static void meddle(void *context, const detent_event *event) {
    meddler *const self = context;
    const buffer taken = self->taken;
    ck_assert_int_eq(event->kind, DETENT_EVENT_TRANSMIT);
    ck_assert_int_eq(detent_take_snapshot(self->controller, taken.items, taken.count),
                     DETENT_BAD_ARGUMENT);
    ck_assert_int_eq(detent_load_snapshot(self->controller, taken.items, taken.count, NULL),
                     DETENT_BAD_ARGUMENT);
    self->tries++;
}

START_TEST(a_running_instruction_is_no_moment_for_one) {
    meddler self = {.controller = running_ticker()};
    self.taken = snapshot_of(self.controller);
    detent_listen(self.controller, meddle, &self);
    rig_run(self.controller, 20000);
    ck_assert_uint_gt(self.tries, 0);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_controller_moves_at_any_moment, 0, COUNT_OF(subjects));
    tcase_add_test(tests, a_controller_goes_back_in_time);
    tcase_add_test(tests, what_does_not_fit_is_refused_and_changes_nothing);
    tcase_add_test(tests, a_running_instruction_is_no_moment_for_one);
}
