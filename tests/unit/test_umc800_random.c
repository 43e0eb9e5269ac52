/* Random diagrams of every block type, under a random host and operator. How they are built and
 * stepped changes nothing, and neither a forged image nor forged state does harm. */
#define TRIAL_SPAN 1234567

#include "assembler/umc800/types.h"
#include "tests/unit/trials.h"

#include <math.h>

enum { BLOCKS = 25, STIRS = 8, BATCHES = 4 };

#define SAY(text, ...) buffer_format(test_memory(), (text), __VA_ARGS__)

static const float numbers[] = {0, 0, 1, 1, 2, 3, 0.1F, 50, -1, 1700, 3e38F, -3e38F, INFINITY, NAN};

static const char *name_of_pin(const pin_list *list, uint64_t *seed) {
    const pin *found = NULL;
    while (found == NULL || found->row->role == ROLE_MEMORY) {
        found = &list->pins.items[random_below(seed, list->pins.count)];
    }
    return found->names.items[0];
}

static void write_block(buffer *text, const pin_list *const *types, uint32_t block,
                        uint64_t *seed) {
    const pin_list *const list = types[block];
    const char *const key = list->type->key != NULL ? list->type->key : "";
    bool wired[UINT8_MAX] = {0};
    SAY(text, "Block: B %u, type=%s, number=%u, fast=%s", block, list->name, block + 1,
        random_below(seed, 3) == 0 ? "on" : "off");
    FOR_EACH (const pin, own, list->pins) {
        const uint32_t source = random_below(seed, 2 * BLOCKS);
        if (own->row->role == ROLE_INPUT && !wired[own->slot] && source < BLOCKS &&
            ((list->type->flags & TYPE_COMPANION) == 0 || own->names.count > 1)) {
            wired[own->slot] = true;
            SAY(text, ", %s=B %u.%s", own->names.items[0], source,
                name_of_pin(types[source], seed));
        }
    }
    SAY(text, "%s\n",
        list->type->channels > 0         ? ", program=1"
        : strcmp(key, "variable") == 0   ? ", variable=V"
        : strcmp(key, "expression") != 0 ? ""
        : list->name[0] == 'B'           ? ", expression=a and not b or c"
                                         : ", expression=a / ln(b) - c ^ 0.5");
}

/* Three seeds in a row have every type between them. */
static const char *write_diagram(uint64_t seed) {
    const pin_list *types[BLOCKS];
    type_catalogue all;
    buffer text = {0};
    umc_open_catalogue(test_memory(), &all);
    for (uint32_t i = 0; i < BLOCKS; i++) {
        const char *const name = all.types.items[(seed + 3 * (uint64_t)i) % all.types.count].name;
        types[i] = umc_find_type(test_memory(), &all, name);
    }
    SAY(&text, "Variable: V, index=0\nRecipe: 1, V=2\n"
               "Profile: 1, guar_lo=1, fRestartRamp=600\nRamp: 0, time=1s\nSoak: 3, time=1s\n"
               "Schedule: 1\nRamp: 0, 1, rate=90\nSoak: 3, 0, time=0, loop_to=1, cycles=2\n");
    for (uint32_t i = 0; i < BLOCKS; i++) {
        write_block(&text, types, i, &seed);
    }
    return text.items;
}

static void send_request(detent_controller *controller, uint64_t *seed) {
    const uint8_t writing = (uint8_t)random_below(seed, 2);
    uint8_t message[UMC_LONGEST_MESSAGE] = {writing,
                                            UMC_SCATTERED,
                                            1,
                                            0,
                                            (uint8_t)(1 + random_below(seed, 2)),
                                            (uint8_t)random_below(seed, BLOCKS + 1),
                                            (uint8_t)random_below(seed, 24)};
    uint8_t frame[UMC_LONGEST_FRAME];
    uint32_t length = UMC_REQUEST_HEAD + UMC_PLACE_SIZE + (writing ? UMC_VALUE_SIZE : 0);
    umc_pack(RANDOM_ITEM(seed, numbers), message + UMC_REQUEST_HEAD + UMC_PLACE_SIZE);
    if (random_below(seed, 4) == 0) {
        message[random_below(seed, length)] = (uint8_t)random_below(seed, 256);
        length = random_below(seed, 2) == 0 ? random_below(seed, sizeof message) : length;
    }
    detent_deliver(controller, 0, frame,
                   umc_frame(&(umc_packet){UMC_CONTROLLER, UMC_HOST, 0, message, length}, frame));
}

static void stir(detent_controller *controller, uint64_t *seed) {
    static const char *const verbs[] = {"run", "run", "hold", "advance", "manual", "remote"};
    const uint32_t tags = detent_tag_count(detent_image_of(controller));
    for (uint32_t i = 0; i < 40; i++) {
        const detent_tag tag = {random_below(seed, tags), 0};
        const detent_value value = {DETENT_FLOAT, .real = RANDOM_ITEM(seed, numbers)};
        (i == 0 ? detent_force : detent_write)(controller, tag, &value);
        detent_release(controller, (detent_tag){random_below(seed, tags), 0});
        send_request(controller, seed);
        const char *const verb = RANDOM_ITEM(seed, verbs);
        detent_act(controller,
                   arena_format(test_memory(), "%s B %u", verb, random_below(seed, BLOCKS)), NULL);
    }
    detent_act(controller, random_below(seed, 12) == 0 ? "stop" : "start", NULL);
    if (random_below(seed, 6) == 0) {
        detent_set_power(controller, false);
        detent_set_power(controller, true);
    }
}

static const uint32_t sections[] = {SECTION_ARGUMENTS,
                                    SECTION_REGISTERS,
                                    SECTION_TASKS,
                                    SECTION_RECORDS + UMC_RECORD_CYCLE,
                                    SECTION_RECORDS + UMC_RECORD_BLOCK,
                                    SECTION_RECORDS + UMC_RECORD_PARAMETER,
                                    SECTION_RECORDS + UMC_RECORD_PROGRAMMER,
                                    SECTION_RECORDS + UMC_RECORD_INGREDIENT,
                                    SECTION_RECORDS + UMC_RECORD_PORT};

static const trial diagrams = {"random.umc", write_diagram, stir,
                               STIRS,        sections,      COUNT_OF(sections)};

START_TEST(building_and_stepping_change_nothing) {
    for (uint64_t seed = (uint64_t)_i; seed < test_rounds(12); seed += BATCHES) {
        trial_compare_builds(&diagrams, seed);
    }
}
END_TEST

START_TEST(what_passes_after_damage_runs_safely) {
    for (uint64_t seed = (uint64_t)_i; seed < test_rounds(12); seed += BATCHES) {
        trial_run_damaged(&diagrams, seed);
    }
}
END_TEST

START_TEST(forged_state_runs_safely) {
    uint64_t seed = (uint64_t)_i;
    detent_controller *const controller = rig_load("random.umc", write_diagram(seed));
    uint32_t loaded = 0;
    stir(controller, &seed);
    rig_run(controller, DETENT_SECOND);
    const buffer saved = rig_save(controller);
    for (uint64_t i = 0; i < test_rounds(40); i++) {
        loaded += rig_restore_forged(controller, saved, random_below(&seed, saved.count), 0x7F);
        rig_run(controller, DETENT_SECOND);
    }
    ck_assert_uint_gt(loaded, 0);
}
END_TEST

/* With lines run together, cut or misspelt, it gives errors or an image that the loader takes. */
START_TEST(a_damaged_diagram_is_read_safely) {
    for (uint64_t first = (uint64_t)_i; first < test_rounds(60); first += BATCHES) {
        uint64_t seed = first;
        char *const source = (char *)write_diagram(seed);
        const uint32_t length = (uint32_t)strlen(source);
        for (uint32_t changes = 1 + first % 5 * first % 40; changes > 0; changes--) {
            source[random_below(&seed, length)] = source[random_below(&seed, length)];
        }
        const bool refused = rig_try_assemble("random.umc", source, true).count == 0;
        ck_assert(refused == (strstr(test_messages(), ": error: ") != NULL));
        ck_assert_ptr_null(strstr(test_messages(), "the image would be"));
        test_start_afresh();
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, building_and_stepping_change_nothing, 0, BATCHES);
    tcase_add_loop_test(tests, what_passes_after_damage_runs_safely, 0, BATCHES);
    tcase_add_loop_test(tests, forged_state_runs_safely, 0, 3);
    tcase_add_loop_test(tests, a_damaged_diagram_is_read_safely, 0, BATCHES);
}
