/* Trials of random ICON programs, drawn from the tables of instructions, operators and functions.
 */
#include "assembler/icon/instructions.h"
#include "tests/unit/trials.h"
#include "vm/common/modbus.h"
#include "vm/icon/records.h"

#define SAY(...) buffer_format(test_memory(), &self->text, __VA_ARGS__)

enum { BATCHES = 4 };

typedef struct author {
    uint64_t seed;
    buffer text;
} author;

static const char *const variables[] = {"a", "b", "#c", "!d", "t", "t[1]", "!u[3]", "!one", "!one"};
static const char *const numbers[] = {"0", "1", "2", "-3", "0.5", "1E38", "0xFFFFFF", "7"};

/* The keys whose values must suit one another. */
static const struct {
    const char *instruction, *key, *value;
} fixed[] = {
    {"Circbuf", "Circular buffer length", "3"},
    {"Constant", "Data type", "Float"},
    {"Convert", "Control", "ctl"},
    {"Counter", "Frequency period", "0"},
    {"Modmaster", "IP address", "10.0.0.1"},
    {"Modmaster", "Com type", "Serial 2"},
    {"Modmaster", "Command", "Read registers"},
    {"Modmaster", "Unit address", "1"},
    {"Timer", "Time offset", "0"},
    {"Timer", "Time interval", "0"},
};

static const operation *some_operation(author *self, const operation *list) {
    uint32_t count = 1;
    while (list[count].spelling != NULL) {
        count++;
    }
    return &list[random_below(&self->seed, count)];
}

static const char *some_value(author *self) {
    return random_below(&self->seed, 2) == 0 ? RANDOM_ITEM(&self->seed, variables)
                                             : RANDOM_ITEM(&self->seed, numbers);
}

static void write_expression(author *self) {
    uint32_t depth = 0;
    SAY("%s =", RANDOM_ITEM(&self->seed, variables));
    for (uint32_t left = random_below(&self->seed, 5);; left--) {
        for (; random_below(&self->seed, 4) == 0; depth++) {
            SAY(" (");
        }
        const bool call = random_below(&self->seed, 3) == 0;
        const char *const function = call ? some_operation(self, icon_functions)->spelling : "";
        SAY(" %s(%s)", function, some_value(self));
        for (; depth > 0 && (left == 0 || random_below(&self->seed, 2) == 0); depth--) {
            SAY(")");
        }
        if (left == 0) {
            break;
        }
        SAY(" %s", some_operation(self, icon_operators)->spelling);
    }
    SAY("\n");
}

static void write_value(author *self, const instruction_kind *kind, const parameter *wanted) {
    uint32_t choices = 0;
    for (size_t i = 0; i < COUNT_OF(fixed); i++) {
        if (strcmp(fixed[i].instruction, kind->name) == 0 &&
            strcmp(fixed[i].key, wanted->key) == 0) {
            SAY("%s", fixed[i].value);
            return;
        }
    }
    while (wanted->kind == TAKES_CHOICE && wanted->choices[choices] != NULL) {
        choices++;
    }
    if (choices > 0) {
        const char *const label = wanted->choices[random_below(&self->seed, choices)];
        SAY("%.*s", (int)strcspn(label, "|"), label);
    } else if (wanted->kind == TAKES_VARIABLE || wanted->kind == TAKES_ARRAY) {
        SAY("%s",
            random_below(&self->seed, 12) == 0 ? "Null" : RANDOM_ITEM(&self->seed, variables));
    } else if (wanted->kind == TAKES_WHOLE || wanted->kind == TAKES_SECONDS) {
        SAY("%u", wanted->least + random_below(&self->seed, 4));
    } else {
        SAY("%s", RANDOM_ITEM(&self->seed, numbers));
    }
}

static void write_instruction(author *self, const instruction_kind *kind) {
    SAY("%s:", kind->name);
    for (const parameter *each = kind->parameters; each->key != NULL; each++) {
        SAY("%s %s=", each == kind->parameters ? "" : ",", each->key);
        write_value(self, kind, each);
    }
    SAY("\n");
    for (uint32_t row = 0; kind->columns != NULL && row < 3; row++) {
        for (const parameter *each = kind->columns; each->key != NULL; each++) {
            SAY(each == kind->columns ? "Row: " : ", ");
            write_value(self, kind, each);
        }
        SAY("\n");
    }
    /* Some are long enough to outlast a turn. */
    const uint32_t lines = random_below(&self->seed, 16) == 0 ? 120 : 4;
    for (uint32_t line = 0; kind->has_expressions && line < lines; line++) {
        write_expression(self);
    }
}

static const char *write_program(uint64_t seed) {
    author *const self = &(author){.seed = seed};
    SAY("Input: IN, address=1, bytes=2\nOutput: OUT, address=0, bytes=2\nOutput: BIT, address=2, "
        "bit=1\n"
        "Port: 3, slave=1\nPeriodic file: 1, interval=5ms\n");
    for (uint32_t loop = 1; loop <= 3; loop++) {
        SAY("Loop: %u, interval=%uus\nModule: \"= odd; %u\"\n", loop, 1010 * loop, loop);
        SAY("Expression:\n!one = 1\n");
        for (const instruction_kind *kind = icon_instructions; kind->name != NULL; kind++) {
            if (kind->flow != FLOW_ON || random_below(&self->seed, 2) == 0) {
                write_instruction(self, kind);
            }
            if (kind->flow != FLOW_ON) {
                write_instruction(self, &icon_instructions[random_below(&self->seed, 8)]);
            }
        }
    }
    return self->text.items;
}

/* A request, a reply or noise, framed for any of the ports. */
static void deliver_some(detent_controller *controller, uint64_t *seed) {
    static const uint8_t functions[] = {1, 3, 3, 6, 16, 0x83, 43};
    uint8_t frame[2 * LONGEST_TCP_FRAME] = {0};
    const uint32_t port = random_below(seed, 8);
    uint8_t *const pdu = frame + (port < ICON_SERIAL_PORTS ? RTU_HEAD : TCP_HEAD);
    pdu[0] = RANDOM_ITEM(seed, functions);
    for (size_t i = 1; i < 16; i++) {
        pdu[i] = (uint8_t)(random_below(seed, 2) * random_below(seed, 7));
    }
    const size_t length = 1 + (port == 1 ? modbus_reply_length : modbus_request_length)(pdu, 16);
    const size_t size = port < ICON_SERIAL_PORTS
                            ? modbus_frame_rtu(frame, 1, length > 1 ? length - 1 : 1)
                            : modbus_frame_tcp(frame, 1, 1, length > 1 ? length - 1 : 1);
    detent_deliver(controller, port, frame,
                   random_below(seed, 4) == 0 ? random_below(seed, sizeof frame) : size);
}

static void stir(detent_controller *controller, uint64_t *seed) {
    const detent_image *const image = detent_image_of(controller);
    for (uint32_t i = 0; i < 16; i++) {
        const detent_tag tag = {random_below(seed, detent_tag_count(image)),
                                random_below(seed, 2) * random_below(seed, 4)};
        detent_write(controller, tag,
                     &(detent_value){DETENT_INT32, .integer = (int32_t)random_below(seed, 4)});
        detent_set_quality(controller, tag, random_below(seed, 2) == 0);
        deliver_some(controller, seed);
    }
    if (random_below(seed, 16) == 0) {
        detent_set_power(controller, false);
        detent_set_power(controller, true);
    }
}

static const uint32_t sections[] = {SECTION_ARGUMENTS,
                                    SECTION_ARGUMENTS,
                                    SECTION_ARGUMENTS,
                                    SECTION_REGISTERS,
                                    SECTION_REGISTERS,
                                    SECTION_TASKS,
                                    SECTION_RECORDS + ICON_SYSTEM,
                                    SECTION_RECORDS + ICON_PIN,
                                    SECTION_RECORDS + ICON_LINE,
                                    SECTION_RECORDS + ICON_REQUEST,
                                    SECTION_RECORDS + ICON_BEAT,
                                    SECTION_RECORDS + ICON_TALLY};

static const trial programs = {"random.icon", write_program,     stir, 10,
                               sections,      COUNT_OF(sections)};

START_TEST(building_and_stepping_change_nothing) {
    for (uint64_t seed = (uint64_t)_i; seed < test_rounds(32); seed += BATCHES) {
        trial_compare_builds(&programs, seed);
    }
}
END_TEST

START_TEST(what_passes_after_damage_runs_safely) {
    for (uint64_t seed = (uint64_t)_i; seed < test_rounds(16); seed += BATCHES) {
        trial_run_damaged(&programs, seed);
    }
}
END_TEST

/* A source with bytes changed gives errors or an image, and never one that the loader refuses. */
START_TEST(a_damaged_source_is_read_safely) {
    static const char marks[] = "=:,()[]'\"\n -#!/9x";
    for (uint64_t first = (uint64_t)_i; first < test_rounds(32); first += BATCHES) {
        uint64_t seed = first;
        char *const source = (char *)write_program(seed);
        for (uint32_t i = 0; i <= first % 8 * 20; i++) {
            source[random_below(&seed, (uint32_t)strlen(source))] =
                marks[random_below(&seed, sizeof marks - 1)];
        }
        const buffer image = rig_try_assemble("random.icon", source, true);
        ck_assert((image.count == 0) == (strstr(test_messages(), "error") != NULL));
        ck_assert_ptr_null(strstr(test_messages(), "would be refused"));
        test_start_afresh();
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, building_and_stepping_change_nothing, 0, BATCHES);
    tcase_add_loop_test(tests, what_passes_after_damage_runs_safely, 0, BATCHES);
    tcase_add_loop_test(tests, a_damaged_source_is_read_safely, 0, BATCHES);
}
