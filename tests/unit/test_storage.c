/* A board's two slots, with the power cut at every byte of a write. */
#include "io_bridge/boards/storage.h"
#include "support/files.h"
#include "tests/unit/rig.h"

#include <string.h>

enum { SLOT = 128 };

typedef struct chip {
    uint8_t slots[2][SLOT];
    uint8_t draft[SLOT];
    size_t power_left; /* in bytes erased or written */
    bool erases;
    bool backwards;
} chip;

static void write_chip(void *context, uint32_t slot, const void *bytes, size_t size) {
    chip *const self = context;
    for (size_t i = 0; self->erases && i < SLOT && self->power_left > 0; i++, self->power_left--) {
        self->slots[slot][i] = 0xFF;
    }
    for (size_t i = 0; i < size && self->power_left > 0; i++, self->power_left--) {
        const size_t at = self->backwards ? size - 1 - i : i;
        self->slots[slot][at] = ((const uint8_t *)bytes)[at];
    }
}

static storage storage_on(chip *self) {
    return (storage){{self->slots[0], self->slots[1]}, SLOT, write_chip, self, self->draft};
}

static detent_controller *counter(void) {
    return rig_load("a.dasm", ".register N i32 retained\n.task MAIN main\n.routine main\n stop\n");
}

static detent_status keep(const storage *medium, int32_t count) {
    detent_controller *const controller = counter();
    rig_set(controller, "N", count);
    return storage_save(medium, controller);
}

/* 0 if nothing is kept. */
static int32_t kept(const storage *medium) {
    size_t size = 0;
    const void *const bytes = storage_latest(medium, &size);
    detent_controller *const controller = counter();
    detent_restoration restoration = {.size = sizeof restoration};
    detent_set_power(controller, false);
    ck_assert(bytes == NULL || detent_restore(controller, bytes, size, &restoration) == DETENT_OK);
    return rig_integer(controller, "N");
}

START_TEST(a_cut_leaves_the_old_state_or_the_new) {
    chip whole = {.power_left = SIZE_MAX, .erases = _i % 2, .backwards = _i / 2};
    for (int32_t count = 1; count <= 4; count++) {
        detent_status status = DETENT_BAD_STATE;
        chip cut = whole;
        const storage medium = storage_on(&cut);
        for (size_t power = 0; status != DETENT_OK; power++) {
            cut = whole;
            cut.power_left = power;
            status = keep(&medium, count);
            ck_assert_int_eq(kept(&medium), status == DETENT_OK ? count : count - 1);
            /* A second cut, straight after, must not fall on the one good slot. */
            chip twice = cut;
            const storage again = storage_on(&twice);
            twice.power_left = 5;
            ck_assert_int_eq(keep(&again, 99), DETENT_BAD_STATE);
            ck_assert_int_eq(kept(&again), kept(&medium));
            test_start_afresh();
        }
        whole = cut;
    }
}
END_TEST

START_TEST(slots_in_ram_are_written_in_place) {
    uint8_t slots[2][SLOT];
    const storage medium = {.slots = {slots[0], slots[1]}, .slot_size = SLOT};
    memset(slots, _i * 0x55, sizeof slots);
    ck_assert_int_eq(kept(&medium), 0);
    for (int32_t count = 1; count <= 5; count++) {
        ck_assert_int_eq(keep(&medium, count), DETENT_OK);
        ck_assert_int_eq(kept(&medium), count);
    }
    slots[0][STORAGE_OVERHEAD + 20] ^= 1;
    ck_assert_int_eq(kept(&medium), 4);
}
END_TEST

START_TEST(a_state_too_large_spoils_nothing) {
    chip memory = {.power_left = SIZE_MAX};
    storage medium = storage_on(&memory);
    medium.write = _i == 0 ? NULL : medium.write;
    ck_assert_int_eq(keep(&medium, 7), DETENT_OK);
    ck_assert_int_eq(storage_save(&medium, rig_load("a.rcp", "PROGRAM 1\n1 A 1\n")),
                     DETENT_NO_MEMORY);
    ck_assert_int_eq(kept(&medium), 7);
    ck_assert_int_eq(keep(&(storage){0}, 1), DETENT_NO_MEMORY);
}
END_TEST

/* Its sequence is 2^32 - 1, so the next save wraps it too. */
START_TEST(the_sample_slot_still_loads) {
    chip memory = {.power_left = SIZE_MAX};
    const storage medium = storage_on(&memory);
    buffer sample;
    ck_assert(file_read(test_log(), "tests/images/slot-1.bin", &sample) && sample.count <= SLOT);
    memcpy(memory.slots[_i], sample.items, sample.count);
    ck_assert_int_eq(kept(&medium), 42);
    ck_assert_int_eq(keep(&medium, 43), DETENT_OK);
    ck_assert_int_eq(kept(&medium), 43);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_cut_leaves_the_old_state_or_the_new, 0, 4);
    tcase_add_loop_test(tests, slots_in_ram_are_written_in_place, 0, 4);
    tcase_add_loop_test(tests, a_state_too_large_spoils_nothing, 0, 2);
    tcase_add_loop_test(tests, the_sample_slot_still_loads, 0, 2);
}
