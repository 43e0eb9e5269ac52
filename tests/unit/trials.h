/* Trials of random programs: that they behave alike however they are built and stepped, and safely
 * when their image is damaged. */
#ifndef TESTS_TRIALS_H
#define TESTS_TRIALS_H

#include "loader/format.h"
#include "tests/unit/random.h"
#include "tests/unit/rig.h"

/* Microseconds between stirs. A language with slow cycles asks for more. */
#ifndef TRIAL_SPAN
#define TRIAL_SPAN 9001
#endif

typedef struct trial {
    const char *file; /* whose name gives the language */
    const char *(*write)(uint64_t seed);
    /* The outside world: the same for every build, since they have the same tags. */
    void (*stir)(detent_controller *controller, uint64_t *seed);
    uint32_t stirs;
    const uint32_t *sections; /* that may be damaged */
    uint32_t section_count;
} trial;

/* Time is given in so many pieces between stirs. */
static inline const char *trial_history(const trial *self, buffer image, uint64_t seed,
                                        detent_stride stride, int32_t pieces) {
    detent_controller *const controller = rig_create(rig_open(image));
    buffer *const history = rig_record_events(controller);
    for (uint32_t i = 0; i < self->stirs; i++) {
        const detent_time start = detent_now(controller);
        self->stir(controller, &seed);
        for (int32_t piece = 1; piece <= pieces; piece++) {
            while (detent_step(controller, start + TRIAL_SPAN * piece / pieces, stride)) {
            }
        }
        buffer_format(test_memory(), history, "%s", rig_all_tags(controller));
    }
    return history->items;
}

static inline void trial_compare_builds(const trial *self, uint64_t seed) {
    const char *const source = self->write(seed);
    const buffer optimised = rig_assemble(self->file, source);
    const buffer plain = rig_try_assemble(self->file, source, false);
    const char *const expected = trial_history(self, plain, seed, DETENT_BY_POINT, 1);
    rig_assert_same(trial_history(self, optimised, seed, DETENT_BY_TURN, 1), expected, seed,
                    source);
    rig_assert_same(trial_history(self, optimised, seed, DETENT_BY_TURN, 7), expected, seed,
                    source);
    rig_assert_round_trip(optimised);
    test_start_afresh();
}

/* Changes one number in one of the sections. */
static inline void trial_damage(const trial *self, buffer image, uint64_t *seed) {
    static const uint32_t values[] = {0,  1,  2,          3,          5,          12,
                                      14, 15, UINT32_MAX, 0x7F7FFFFF, 0xFF800000, 0x7FC00000};
    image_header *const header = (image_header *)image.items;
    const uint32_t section = self->sections[random_below(seed, self->section_count)];
    const uint32_t size = section == SECTION_ARGUMENTS ? 2 : 4;
    const struct image_extent extent = header->sections[section];
    if (extent.size > 0) {
        const uint32_t offset = extent.offset + size * random_below(seed, extent.size / size);
        memcpy(image.items + offset, &RANDOM_ITEM(seed, values), size);
        header->checksum = image_checksum(image.items, image.count);
    }
}

/* Keeps each change that the loader lets through. The sanitizers judge what then happens. */
static inline void trial_run_damaged(const trial *self, uint64_t seed) {
    enum { CHANGES = 200 };
    const buffer image = rig_assemble(self->file, self->write(seed));
    char *const sound = ARENA_NEW(test_memory(), char, image.count);
    uint32_t refused = 0;
    for (uint32_t i = 0; i < CHANGES; i++) {
        memcpy(sound, image.items, image.count);
        trial_damage(self, image, &seed);
        if (rig_try_open(image, NULL) == NULL) {
            memcpy(image.items, sound, image.count);
            refused++;
        }
    }
    ck_assert(refused > 0 && refused < CHANGES);
    trial_history(self, image, seed, DETENT_BY_TURN, 1);
    test_start_afresh();
}

#endif
