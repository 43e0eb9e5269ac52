/* What the tests of the bridge and of plants share. */
#ifndef TESTS_PLANT_RIG_H
#define TESTS_PLANT_RIG_H

#include "detent/plant.h"
#include "tests/unit/rig.h"

#define assert_ok(status) ck_assert_int_eq((status), DETENT_OK)

static inline double number_of(const detent_controller *controller, const char *name) {
    const detent_value value = rig_read(controller, name);
    return value.type == DETENT_FLOAT ? (double)value.real : value.integer;
}

static inline detent_controller *idle_controller(void) {
    return rig_load("idle.rcp", "PROGRAM 1\n1 S 1.00\n");
}

/* Opens `io.json`, in which ` stands for a double quote, with `log.csv` if `csv` is not NULL.
 * Returns NULL if the files have errors, which are then in test_messages(). */
static inline detent_plant *try_plant(detent_controller *controller, const char *json,
                                      const char *csv) {
    char *const text = arena_copy(test_memory(), json, strlen(json));
    for (char *at = strchr(text, '`'); at != NULL; at = strchr(at, '`')) {
        *at = '"';
    }
    const detent_source bindings = {"io.json", text, strlen(text), NULL};
    const detent_source log = {"log.csv", csv, csv != NULL ? strlen(csv) : 0, NULL};
    const detent_plant_options options = {sizeof options, &bindings,          &log,
                                          csv != NULL,    test_log()->report, test_log()->context};
    detent_plant *plant = NULL;
    const detent_status status = detent_plant_open(controller, &options, &plant);
    ck_assert_int_eq(status, plant != NULL ? DETENT_OK : DETENT_BAD_SOURCE);
    return plant;
}

static inline detent_plant *open_plant(detent_controller *controller, const char *json,
                                       const char *csv) {
    detent_plant *const plant = try_plant(controller, json, csv);
    ck_assert_msg(plant != NULL, "%s", test_messages());
    return plant;
}

static inline void run_plant(detent_plant *plant, detent_time limit) {
    assert_ok(detent_bridge_run_until(detent_plant_bridge(plant), limit));
}

static inline uint32_t message_count(void) {
    uint32_t count = 0;
    for (const char *at = test_messages(); *at != '\0'; at++) {
        count += *at == '\n';
    }
    return count;
}

#endif
