/* Trials of random strategies, drawn from the table of commands with every kind of argument. */
#include "assembler/cyrano/commands.h"
#include "tests/unit/trials.h"

#define SAY(text, ...) buffer_format(test_memory(), (text), __VA_ARGS__)

enum { CHARTS = 4, BLOCKS = 6, EVENTS = 4, STIRS = 12, BATCHES = 4 };

static const char declarations[] =
    "INTEGER: I = 1\nINTEGER: J = 7, retain=on\nFLOAT: X = 0.002\nFLOAT: Y = -3e9\nTIMER: T\n"
    "STRING: S = \"12\", width=9\nINTEGER TABLE: IT, size=3\nFLOAT TABLE: FT, size=17\n"
    "STRING TABLE: ST, size=2, width=3\nDIGITAL UNIT: DU, watchdog=0.03\nANALOG UNIT: AU\n"
    "DIGITAL IN: DI, unit=DU, channel=0\nCOUNTER: CO, unit=DU, channel=1\n"
    "QUADRATURE COUNTER: QU, unit=DU, channel=2\nFREQUENCY: FR, unit=DU, channel=4\n"
    "PERIOD: PE, unit=DU, channel=5\nON LATCH: NL, unit=DU, channel=6\n"
    "OFF LATCH: FL, unit=DU, channel=7\nON PULSE MEAS: NP, unit=DU, channel=8\n"
    "OFF PULSE MEAS: FP, unit=DU, channel=9\nON TIME TOTALIZER: NT, unit=DU, channel=10\n"
    "OFF TIME TOTALIZER: FZ, unit=DU, channel=11\nDIGITAL OUT: DO, unit=DU, channel=12\n"
    "TIME PROP OUTPUT: TP, unit=DU, channel=13\nANALOG IN: AI, unit=AU, channel=0\n"
    "ANALOG OUT: AO, unit=AU, channel=9\nPID LOOP: PID, input=AI, output=AO, setpoint=9\n";

/* What may be written for each kind. */
static const char *const spellings[SYMBOL_KIND_COUNT][8] = {
    [CHANNEL_DIGITAL_IN] = {"DI"},
    [CHANNEL_COUNTER] = {"CO"},
    [CHANNEL_QUADRATURE] = {"QU"},
    [CHANNEL_FREQUENCY] = {"FR"},
    [CHANNEL_PERIOD] = {"PE"},
    [CHANNEL_ON_LATCH] = {"NL"},
    [CHANNEL_OFF_LATCH] = {"FL"},
    [CHANNEL_ON_PULSE] = {"NP"},
    [CHANNEL_OFF_PULSE] = {"FP"},
    [CHANNEL_ON_TOTALIZER] = {"NT"},
    [CHANNEL_OFF_TOTALIZER] = {"FZ"},
    [CHANNEL_DIGITAL_OUT] = {"DO"},
    [CHANNEL_PROPORTIONED] = {"TP"},
    [CHANNEL_ANALOG_IN] = {"AI"},
    [CHANNEL_ANALOG_OUT] = {"AO"},
    [SYMBOL_INTEGER] = {"I", "J"},
    [SYMBOL_FLOAT] = {"X", "Y"},
    [SYMBOL_TIMER] = {"T"},
    [SYMBOL_STRING] = {"S"},
    [SYMBOL_INTEGER_TABLE] = {"IT"},
    [SYMBOL_FLOAT_TABLE] = {"FT"},
    [SYMBOL_STRING_TABLE] = {"ST"},
    [SYMBOL_DIGITAL_UNIT] = {"DU"},
    [SYMBOL_ANALOG_UNIT] = {"AU"},
    [SYMBOL_LOOP] = {"PID"},
    [SYMBOL_EVENT] = {"E0", "E1", "E2", "E3"},
    [SYMBOL_CHART] = {"POWERUP", "INTERRUPT", "C2", "C3"},
    [SYMBOL_INTEGER_CONSTANT] = {"0", "1", "1", "2", "7", "-1", "2147483647", "-2147483648"},
    [SYMBOL_FLOAT_CONSTANT] = {"0.0", "0.003", "0.003", "0.5", "-2.5", "3e38", "1e-40", "429496.7"},
    [SYMBOL_STRING_CONSTANT] = {"\"\"", "\"A\"", "\"-1.5e3 x\"", "\"COM1:300,N,8,1,CTS\"",
                                "\"01/02/03\"", "\"7F800000\""},
};

typedef struct author {
    uint64_t seed;
    catalogue all;
    buffer text;
} author;

static uint32_t below(author *self, uint32_t bound) {
    return random_below(&self->seed, bound);
}

static const char *some_argument(author *self, uint32_t kinds) {
    for (;;) {
        const uint32_t kind = below(self, SYMBOL_KIND_COUNT);
        const char *const spelling = RANDOM_ITEM(&self->seed, spellings[kind]);
        if (spelling != NULL && cyrano_is_among(kind, kinds)) {
            return spelling;
        }
    }
}

/* Its first argument, if it has one, is of none but those kinds. */
static const command *some_command(author *self, usage used, uint32_t kinds) {
    for (;;) {
        const command *const found =
            &self->all.commands.items[below(self, self->all.commands.count)];
        if (found->group->used == used && found->row->how != BY_HIDING &&
            (found->count == 0 || (found->roles[0]->kinds & ~kinds) == 0)) {
            return found;
        }
    }
}

static void write_command(author *self, const char *prefix, usage used) {
    const command *const action = some_command(self, used, UINT32_MAX);
    SAY(&self->text, "%s%s", prefix, action->name);
    for (uint32_t i = 0; i < action->count; i++) {
        SAY(&self->text, "%s %s", i == 0 ? ":" : ",", some_argument(self, action->roles[i]->kinds));
    }
    SAY(&self->text, "\n");
}

static void write_part(author *self, const char *prefix, usage used, bool analog) {
    const command *const action =
        some_command(self, used, analog ? KINDS_ANALOG | KIND(LOOP) : KINDS_DIGITAL);
    SAY(&self->text, "%s %s", prefix, action->name);
    if (action->count > 0) {
        const bool pattern = (action->roles[0]->flags & ROLE_PATTERN) != 0;
        const char *const level = below(self, 2) == 0 ? "=on" : "=off";
        SAY(&self->text, ": %s%s", some_argument(self, action->roles[0]->kinds),
            pattern ? level : "");
    }
    for (uint32_t i = 1; i < action->count; i++) {
        const bool whole = action->roles[i]->kinds == KIND(INTEGER_CONSTANT);
        SAY(&self->text, ", %s", whole || below(self, 2) == 0 ? "1" : "0.004");
    }
    SAY(&self->text, "\n");
}

static void write_routine(author *self, const char *head, bool calls) {
    SAY(&self->text, "%s\n", head);
    for (uint32_t block = 0; block < BLOCKS; block++) {
        SAY(&self->text, "BLOCK B%u\n", block);
        for (uint32_t count = below(self, 6); count > 0; count--) {
            write_command(self, "", AS_OPERATION);
        }
        if (calls && below(self, 4) == 0) {
            SAY(&self->text, "CALL SUB: %s, Y\n", some_argument(self, KIND(INTEGER)));
        }
        for (uint32_t count = 1 + below(self, 3); count > 0; count--) {
            write_command(self, "IF ", AS_CONDITION);
        }
        SAY(&self->text, "THEN B%u\n", below(self, BLOCKS));
    }
}

static const char *write_strategy(uint64_t seed) {
    author self = {.seed = seed};
    cyrano_open_catalogue(test_memory(), &self.all);
    SAY(&self.text, "%s", declarations);
    for (uint32_t i = 0; i < EVENTS; i++) {
        SAY(&self.text, "EVENT/REACTION: E%u, unit=%s, interrupt=%s\n", i, i == 0 ? "AU" : "DU",
            i == 1 ? "on" : "off");
        write_part(&self, "EVENT", AS_EVENT, i == 0);
        write_part(&self, "REACTION", AS_REACTION, i == 0);
    }
    for (uint32_t i = 0; i < CHARTS; i++) {
        write_routine(&self, arena_format(test_memory(), "CHART %s", spellings[SYMBOL_CHART][i]),
                      true);
    }
    write_routine(&self, "SUBROUTINE SUB: INTEGER I, FLOAT X", false);
    return self.text.items;
}

static void stir(detent_controller *controller, uint64_t *seed) {
    static const char *const verbs[] = {"start", "start", "start", "stop", "suspend", "continue"};
    for (uint32_t i = 0; i < 8; i++) {
        const detent_tag tag = {random_below(seed, detent_tag_count(detent_image_of(controller))),
                                0};
        const detent_value value = {DETENT_INT32, .integer = (int32_t)random_below(seed, 3)};
        detent_write(controller, tag, &value);
    }
    for (uint32_t i = 0; i < 3; i++) {
        const char *const verb = RANDOM_ITEM(seed, verbs);
        const char *const chart = spellings[SYMBOL_CHART][random_below(seed, CHARTS)];
        detent_act(controller, arena_format(test_memory(), "%s %s", verb, chart), NULL);
    }
    detent_deliver(controller, random_below(seed, 8), declarations, random_below(seed, 300));
    detent_deliver(controller, random_below(seed, 3), "A1263\r", 6);
    if (random_below(seed, 16) == 0) {
        detent_set_power(controller, false);
        detent_set_power(controller, true);
    }
}

static const uint32_t sections[] = {SECTION_ARGUMENTS,
                                    SECTION_ARGUMENTS,
                                    SECTION_REGISTERS,
                                    SECTION_TASKS,
                                    SECTION_RECORDS + RECORD_CONTROLLER,
                                    SECTION_RECORDS + RECORD_UNIT,
                                    SECTION_RECORDS + RECORD_CHANNEL,
                                    SECTION_RECORDS + RECORD_PID,
                                    SECTION_RECORDS + RECORD_REACTION,
                                    SECTION_RECORDS + RECORD_PORT};

static const trial strategies = {"random.cyr", write_strategy, stir,
                                 STIRS,        sections,       COUNT_OF(sections)};

START_TEST(building_and_stepping_change_nothing) {
    for (uint64_t seed = (uint64_t)_i; seed < test_rounds(60); seed += BATCHES) {
        trial_compare_builds(&strategies, seed);
    }
}
END_TEST

START_TEST(what_passes_after_damage_runs_safely) {
    for (uint64_t seed = (uint64_t)_i; seed < test_rounds(24); seed += BATCHES) {
        trial_run_damaged(&strategies, seed);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, building_and_stepping_change_nothing, 0, BATCHES);
    tcase_add_loop_test(tests, what_passes_after_damage_runs_safely, 0, BATCHES);
}
