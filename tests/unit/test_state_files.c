/* The two copies in a state folder, cut and damaged at every byte, and the length of an outage. */
#include "io_bridge/host/state_file.h"
#include "support/files.h"
#include "tests/unit/plant_rig.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static const char source[] = ".register LOADS i32 retained\n.text OWNER 8 retained tag\n";

static char folder[32];

static const char *path_of(uint32_t copy) {
    return arena_format(test_memory(), "%s/%s", folder, state_file_names[copy]);
}

static buffer read_file(const char *path) {
    buffer bytes;
    ck_assert(file_read(test_log(), path, &bytes));
    return bytes;
}

static void write_copy(uint32_t copy, const char *bytes, size_t size) {
    FILE *const file = fopen(path_of(copy), "wb");
    ck_assert_ptr_nonnull(file);
    ck_assert_uint_eq(fwrite(bytes, 1, size, file), size);
    ck_assert_int_eq(fclose(file), 0);
}

static void count_message(void *context, const detent_diagnostic *diagnostic) {
    (void)diagnostic;
    ++*(uint32_t *)context;
}

/* Returns LOADS as it came up, or -1 if the start was refused. Saves `next` unless that is 0. */
static int32_t come_up(const detent_image *image, int32_t next, uint32_t messages) {
    detent_controller *const controller = rig_create(image);
    detent_plant *plant = NULL;
    uint32_t heard = 0;
    const detent_host_options options = {
        .size = sizeof options, .state_folder = folder, .report = count_message, .context = &heard};
    assert_ok(detent_plant_open(
        controller, &(detent_plant_options){.size = sizeof(detent_plant_options)}, &plant));
    const int32_t loads =
        detent_plant_start(plant, &options) == DETENT_OK ? rig_integer(controller, "LOADS") : -1;
    if (next != 0) {
        rig_set(controller, "LOADS", next);
        assert_ok(detent_plant_stop(plant));
    }
    detent_plant_close(plant);
    ck_assert_uint_eq(heard, messages);
    return loads;
}

static const detent_image *begin(void) {
    snprintf(folder, sizeof folder, "/tmp/detent-test-XXXXXX");
    ck_assert_ptr_nonnull(mkdtemp(folder));
    return rig_open(rig_assemble("panel.dasm", source));
}

static void end(void) {
    unlink(path_of(0));
    unlink(path_of(1));
    ck_assert_int_eq(rmdir(folder), 0);
}

/* Copy 0 holds 1 and copy 1 holds 2. The loop's index is the one that is spoilt. */
START_TEST(a_spoilt_copy_is_never_loaded_and_the_other_is) {
    const detent_image *const image = begin();
    const uint32_t spoilt = (uint32_t)_i;
    ck_assert_int_eq(come_up(image, 1, 0), 0);
    ck_assert_int_eq(come_up(image, 2, 0), 1);
    const buffer good = read_file(path_of(spoilt));
    for (size_t at = 0; at < good.count; at++) {
        write_copy(spoilt, good.items, at);
        ck_assert_int_eq(come_up(image, 0, 1), 2 - _i);
        for (uint32_t bit = 0; bit < 8; bit++) {
            ((uint8_t *)good.items)[at] ^= (uint8_t)(1U << bit);
            write_copy(spoilt, good.items, good.count);
            ck_assert_int_eq(come_up(image, 0, 1), 2 - _i);
            ((uint8_t *)good.items)[at] ^= (uint8_t)(1U << bit);
        }
    }
    /* The next save replaces the spoilt copy, not the good one. */
    const buffer other = read_file(path_of(spoilt ^ 1));
    come_up(image, 3, 1);
    ck_assert_mem_eq(read_file(path_of(spoilt ^ 1)).items, other.items, other.count);
    ck_assert_int_eq(come_up(image, 0, 0), 3);
    end();
}
END_TEST

START_TEST(with_no_good_copy_it_refuses_to_start_and_overwrites_nothing) {
    const detent_image *const image = begin();
    write_copy(1, "junk", 4);
    ck_assert_int_eq(come_up(image, 0, 1), -1);
    ck_assert_str_eq(read_file(path_of(1)).items, "junk");
    end();
}
END_TEST

START_TEST(the_sample_of_version_1_is_read) {
    const detent_image *const image = begin();
    const buffer sample = read_file("tests/images/panel-1.state");
    write_copy(0, sample.items, sample.count);
    ck_assert_int_eq(come_up(image, 0, 0), 1234);
    end();
}
END_TEST

START_TEST(an_outage_is_unknown_when_the_clock_has_lost_time) {
    const state_moment then = {.universal = 9000, .uptime = 500, .boot = "first"};
    ck_assert_int_eq(state_outage(&then, &(state_moment){9020, 520, "first", 0}), 20);
    ck_assert_int_eq(state_outage(&then, &(state_moment){10, 800, "first", 0}), 300);
    ck_assert_int_eq(state_outage(&then, &(state_moment){9100, 30, "second", 0}), 100);
    ck_assert_int_eq(state_outage(&then, &(state_moment){9029, 30, "second", 0}), DETENT_NEVER);
    ck_assert_int_eq(state_outage(&then, &(state_moment){30, 30, "second", 0}), DETENT_NEVER);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_spoilt_copy_is_never_loaded_and_the_other_is, 0, STATE_COPIES);
    tcase_add_test(tests, with_no_good_copy_it_refuses_to_start_and_overwrites_nothing);
    tcase_add_test(tests, the_sample_of_version_1_is_read);
    tcase_add_test(tests, an_outage_is_unknown_when_the_clock_has_lost_time);
}
