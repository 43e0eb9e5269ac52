/* Random programs show the same tags, faults, events and times whether or not they are optimised,
 * however they are stepped, and when they resume from saved state in other code. Unoptimised code
 * has no forms, so it always runs through the portable switch. */
#include "tests/unit/random.h"
#include "tests/unit/rig.h"

typedef struct author {
    uint64_t seed;
    buffer text;
} author;

#define SAY(writer, ...) buffer_format(test_memory(), &(writer)->text, __VA_ARGS__)

static uint32_t below(author *writer, uint32_t bound) {
    return random_below(&writer->seed, bound);
}

/* Says one of the choices, which are separated by `|`. */
static void pick(author *writer, const char *choices) {
    uint32_t count = 1;
    for (const char *at = choices; *at != '\0'; at++) {
        count += *at == '|' ? 1 : 0;
    }
    for (uint32_t skip = below(writer, count); skip > 0; skip--) {
        choices = strchr(choices, '|') + 1;
    }
    SAY(writer, "%.*s", (int)strcspn(choices, "|"), choices);
}

/* A grammar gives the choices for each `<letter>`; the choices may hold more of them. */
typedef const char *const grammar[128];

static void expand(author *writer, const grammar rules, const char *pattern) {
    author piece = {writer->seed, {0}};
    for (pick(&piece, pattern); strchr(piece.text.items, '<') != NULL;) {
        const char *const text = piece.text.items;
        const char *const slot = strchr(text, '<');
        piece.text = (buffer){0};
        SAY(&piece, "%.*s", (int)(slot - text), text);
        pick(&piece, rules[(uint8_t)slot[1]]);
        SAY(&piece, "%s", slot + 3);
    }
    SAY(writer, "%s\n", piece.text.items);
    writer->seed = piece.seed;
}

/* ---- Version 4 logic ---- */

static void write_logic(author *writer) {
    static grammar rules = {
        ['d'] = "Z0|Z1|Z1|Z2|Z2|Z3|Z8|FX|FAR|SX|EVENTS0",
        ['s'] = "<d>|<d>|000|001|002|007|-001|016|x8000|32767",
        ['b'] = "000|001|003|015|Z2",
        ['c'] = "UN|ZE|ZE|LT|LT|GT|GT",
        ['t'] = "000|001|002|003|004|005|006|007|008|009|010|011|012|014|Z3",
        ['p'] = "001|002|003|x0302|x0601|Z3",
        ['a'] = "AD|SU|ML|DV|MD|AN|OR|XR|SL|SR|RL|RR|ST|ST|EX",
        ['u'] = "IN|DE|NG|AV|CO",
        ['r'] = "GS <c> <p>|GN <c> <p>|JP <c> <p>|DL <c> 001|BS <c> 00<n>|RD <d> 241|SD <d>|PD <d>|"
                "CK <d> 005|HP <c> <d>|RU <c> <p>|PS|RP <d> <s>",
        ['n'] = "0|1|2"};
    SAY(writer, ".param FAR 4000\n");
    for (uint32_t program = 1; program <= 3; program++) {
        SAY(writer, "PROGRAM %u\n", program);
        for (uint32_t step = 1; step <= 13; step += 1 + (below(writer, 8) == 0)) {
            SAY(writer, "%u ", step);
            expand(writer, rules,
                   "<a> <d> <s>|<a> <d> <s>|<a> <d> <s>|<u> <d>|CP <d> <s>|CP <d> <s>|BI <d> <b>|"
                   "SE <d> <b>|RE <d> <b>|BR <c> <t>|BR <c> <t>|BN <c> <t>|DB <d> <t>|<r>");
        }
    }
}

static void stir_logic(detent_controller *controller, uint64_t seed) {
    static const char *const sides[] = {"foreground", "background"};
    rig_set(controller, "Z1", (int32_t)random_below(&seed, 65536));
    rig_set(controller, "Z3", (int32_t)random_below(&seed, 4));
    const char *const side = RANDOM_ITEM(&seed, sides);
    const uint32_t program = 1 + random_below(&seed, 3);
    rig_act(controller, arena_format(test_memory(), "start %s %u %u", side, program,
                                     1 + random_below(&seed, 8)));
}

/* ---- BASIC ---- */

static void write_basic(author *writer) {
    static grammar rules = {
        ['v'] = "A|B|C|I|J",
        ['k'] = "0|1|2|3|-1|.5|7|1E30|1E-30|x8001",
        ['a'] = "<v>|<v>|<k>|<k>|L(<v>)|G(<v>&3,1)|D(<k>)",
        ['e'] = "<a>|<a>|<a><o><a>|<a><o><a>|(<e>)<o><a>|INT(<e>)|-<a>|FNA(<e>)|RND(4)|(<a>><a>)|"
                "LEN(S$)",
        ['o'] = "+|-|*|/|+|-|^|&|@|%",
        ['c'] = "<a>=<a>|<a>><a>|<a>>=<e>|<e>|<a>><a> AND <a>=<a>|<a>=<a> OR <e>|S$>\" 1\"",
        ['t'] = "10|20|30|40|50|60|70|80|90|100|110|120",
        ['s'] = "<v>=<e>|<v>=<e>|<v>=<v>+1|L(<a>)=<e>|G(<a>,1)=<a>|D(<a>)=<e>|S$=NUM$(<e>)|"
                "FOR I=<k> TO <a>|FOR J=3 TO 0 STEP <a>|NEXT I|NEXT J|NEXT|GOSUB <t>|RETURN|"
                "IF <c> THEN <t> ELSE <s>|IF <c> THEN <s>|ON <e> GOTO <t>,<t>|ON <a> GOSUB <t>|"
                "A=MGET(1)|SETPAR 241,<v>|REM"};
    expand(writer, rules, "1 DEF FNA(X)=X<o><a>: DIM L(7),G(3,2),D(A+3): ONERROR 200");
    for (uint32_t line = 10; line <= 120; line += 10) {
        SAY(writer, "%u ", line);
        expand(writer, rules, "<s>|<s>: <s>|<s>: <s>: <s>");
    }
    expand(writer, rules, "130 GOTO <t>\n200 N=N+1: E$=ERR$(0): ON 1+(N&3) GOTO <t>,<t>,<t>,<t>");
}

static void stir_basic(detent_controller *controller, uint64_t seed) {
    if (seed % 2 == 0) {
        rig_act(controller, "start basic");
    } else {
        ck_assert_int_eq(detent_set_power(controller, false), DETENT_OK);
        ck_assert_int_eq(detent_set_power(controller, true), DETENT_OK);
    }
}

/* ---- Cyrano ---- */

static void write_cyrano(author *writer) {
    static grammar rules = {
        ['I'] = "A|A|B|C",
        ['F'] = "X|X|Y",
        ['i'] = "<I>|<I>|0|1|2|-1|7|31|65536|2147483647|-2147483648",
        ['f'] = "<F>|<F>|0.0|0.5|2.0|-4.0|3.0|1e30|1e-38",
        ['V'] = "<I>|<I>|<F>",
        ['v'] = "<i>|<i>|<f>",
        ['a'] = "DO ADDITION|DO ADDITION|DO SUBTRACTION|DO MULTIPLY|DO DIVIDE",
        ['r'] = "EQUAL|NOT EQUAL|LESS|LESS OR EQUAL|GREATER|GREATER OR EQUAL",
        ['o'] = "<a>: <i>, <i>, <I>|<a>: <f>, <f>, <F>|<a>: <v>, <v>, <V>|MOVE: <v>, <V>|MOVE: "
                "<i>, <I>|"
                "INCREMENT VARIABLE: <V>|DECREMENT VARIABLE: <I>|DO MODULO: <i>, <i>, <I>|"
                "BIT AND: <i>, <i>, <I>|BIT XOR: <i>, <i>, <I>|BIT SHIFT: <i>, -3, <I>|"
                "TEST <r>: <v>, <v>, <I>|MOVE TO INTEGER TABLE: <i>, <i>, T|MOVE FROM TABLE: <i>, "
                "T, <V>|<s>",
        ['s'] = "DELAY (MSEC): 1|SET PRIORITY: 3|SET PRIORITY: 1|TURN ON: LAMP|TURN OFF: LAMP|"
                "START CHART: OTHER, <I>|SUSPEND CHART: OTHER, <I>|CONTINUE CHART: OTHER, <I>|"
                "CONVERT NUMBER TO STRING: <v>, S$|MOVE: 0.002, CLOCK|MOVE: CLOCK, <F>|CLEAR ALL "
                "ERRORS",
        ['c'] = "IF <r>: <i>, <i>|IF <r>: <i>, <i>|IF <r>: <v>, <v>|IF BIT ON?: <I>, 2|"
                "IF VARIABLE TRUE?: <V>|IF ON?: LAMP|IF TIMER EXPIRED?: CLOCK",
        ['t'] = "B0|B1|B1|B2|B2|B3|B3|B4|B4"};
    static const char *const headings[] = {"CHART POWERUP", "CHART OTHER",
                                           "SUBROUTINE STEP: INTEGER N"};
    SAY(writer,
        "INTEGER: A, retain=on\nINTEGER: B = 3\nINTEGER: C\nFLOAT: X, retain=on\nFLOAT: Y = 1.5\n"
        "INTEGER TABLE: T, size=7\nSTRING: S$, width=9\nTIMER: CLOCK\nDIGITAL UNIT: RACK\n"
        "DIGITAL OUT: LAMP, unit=RACK, channel=0\n");
    for (uint32_t routine = 0; routine < COUNT_OF(headings); routine++) {
        SAY(writer, "%s\n", headings[routine]);
        for (uint32_t block = 0; block < 5; block++) {
            SAY(writer, "BLOCK B%u\n", block);
            expand(writer, rules, "<o>|<o>\n<o>|<o>\n<o>\n<o>");
            expand(writer, rules,
                   routine < 2 ? "<o>|<o>|CALL STEP: <I>" : "DO ADDITION: N, <i>, N");
            expand(writer, rules,
                   "|GOTO <t>|<c>\nTHEN <t> ELSE <t>|<c>\nTHEN <t> ELSE END|<c>\n<c>\nTHEN <t> "
                   "ELSE <t>");
        }
    }
}

static void stir_cyrano(detent_controller *controller, uint64_t seed) {
    rig_set(controller, "B", (int32_t)random_below(&seed, 9) - 1);
    rig_act(controller, random_below(&seed, 2) == 0 ? "start OTHER" : "start POWERUP");
}

/* ---- The comparison ---- */

static const struct language {
    const char *file;
    void (*write)(author *writer);
    void (*stir)(detent_controller *controller, uint64_t seed);
    detent_time span; /* between stirs */
} languages[] = {
    {"random.v4", write_logic, stir_logic, 700001},
    {"random.cyr", write_cyrano, stir_cyrano, 5003},
    {"random.bas", write_basic, stir_basic, 100001},
};

enum { STIRS = 4, BATCHES = 8 };

static const char *history_of(const struct language *language, buffer image, uint64_t seed,
                              detent_stride stride) {
    detent_controller *const controller = rig_create(rig_open(image));
    buffer *const history = rig_record_events(controller);
    for (uint32_t stir = 0; stir < STIRS; stir++) {
        const detent_time end = detent_now(controller) + language->span;
        language->stir(controller, seed * STIRS + stir);
        while (detent_step(controller, end, stride)) {
        }
        buffer_format(test_memory(), history, "%s", rig_all_tags(controller));
    }
    return history->items;
}

/* The history after a power cut, whose state is kept in memory or else saved and loaded into a
 * controller of the `other` image. */
static const char *sequel_of(const struct language *language, buffer image, const buffer *other,
                             uint64_t seed) {
    detent_controller *controller = rig_create(rig_open(image));
    for (uint32_t stir = 0; stir < 2; stir++) {
        language->stir(controller, seed * STIRS + stir);
        rig_run(controller, language->span + language->span * (detent_time)(seed % 100) / 100);
    }
    const detent_time cut = detent_now(controller);
    detent_set_power(controller, false);
    if (other != NULL) {
        const buffer saved = rig_save(controller);
        controller = rig_create(rig_open(*other));
        detent_set_power(controller, false);
        rig_run(controller, cut);
        ck_assert_str_eq(rig_restore(controller, saved), "");
    }
    rig_run(controller, DETENT_SECOND);
    buffer *const history = rig_record_events(controller);
    detent_set_power(controller, true);
    rig_run(controller, 2 * language->span);
    buffer_format(test_memory(), history, "%s", rig_all_tags(controller));
    return history->items;
}

START_TEST(optimising_and_stepping_change_nothing) {
    const struct language *const language = &languages[_i / BATCHES];
    for (uint64_t seed = (uint64_t)_i % BATCHES; seed < test_rounds(160); seed += BATCHES) {
        author writer = {.seed = seed};
        language->write(&writer);
        const char *const source = writer.text.items;
        const buffer optimised = rig_assemble(language->file, source);
        const buffer plain = rig_try_assemble(language->file, source, false);
        const char *const expected = history_of(language, plain, seed, DETENT_BY_POINT);
        rig_assert_same(history_of(language, optimised, seed, DETENT_BY_TURN), expected, seed,
                        source);
        rig_assert_same(history_of(language, optimised, seed, DETENT_BY_POINT), expected, seed,
                        source);
        rig_assert_same(sequel_of(language, optimised, &plain, seed),
                        sequel_of(language, optimised, NULL, seed), seed, source);
        rig_assert_round_trip(optimised);
        test_start_afresh();
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, optimising_and_stepping_change_nothing, 0,
                        (int)COUNT_OF(languages) * BATCHES);
}
