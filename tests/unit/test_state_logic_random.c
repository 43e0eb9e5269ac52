/* Seeded random State Logic programs: neither the optimiser nor sleeping changes what they do, and
 * no damage to their text or their images is unsafe. */
#include "tests/unit/trials.h"
#include "vm/state_logic/records.h"

#include <string.h>

#define TICK (DETENT_SECOND / 100)

enum { BATCHES = 2, TASKS = 3, STATES = 4, STIRS = 12, TICKS_BETWEEN = 130 };

static const char declarations[] =
    "Digital Input: I0, I1, I2, I3, slot=2\nDigital Output: Q0, Q1, Q2, Q3, Q4, Q5, Q6, Q7\n"
    "Flag: F0, retain=on\nGlobal: G0, G1\nAnalog Input: AI\nAnalog Output: AQ\n"
    "Analog Output: Raw, raw=on, retain=on\nInteger: N0, N1, N2, N3, Nudge\nFloat: X0, X1\n"
    "String: S0, S1\nCharacter: C0\nPort: P\n"
    "PID Loop: L, gain=2, reset=3, rate=1, setpoint=X0, process_var=AI, control_var=AQ\n";

/* `$` and a letter stands for one of that letter's phrases. */
static const struct {
    char letter;
    const char *phrases[32];
} grammar[] = {
    {'i', {"N0", "N1", "N2", "N3", "Raw", "L Status"}},
    {'j', {"N0", "N1", "N2", "N3"}},
    {'k', {"0", "1", "1", "2", "2", "3", "$j"}},
    {'n',
     {"$i", "$i", "$k", "-7", "30000", "($n + $k)", "($k - $i)", "$i * $k", "$i / $k", "($i % $k)",
      "Test_Bit ($i $k)"}},
    {'v', {"X0", "X1", "AQ", "L Gain", "L Update", "L Loop_Action"}},
    {'x',
     {"$n", "$v", "AI", "0.25", "1.0E30", "$v * $v", "($x + $n)", "$v / $v", "LN($x)", "TAN($x)"}},
    {'q', {"Q0", "Q1", "Q7", "F0", "G0"}},
    {'d', {"I0", "I1", "I2", "G1", "$q"}},
    {'s', {"S0", "S1"}},
    {'S', {"PowerUp", "B", "C", "D"}},
    {'T', {"T0", "T1", "T2"}},
    {'r', {"=", "<>", "<", "<=", ">", ">="}},
    {'t', {"0.05", "0.4", "1.7", "3", "$j", "X1"}},
    {'c',
     {"$d is on", "$d is on", "$d or $d and $d are off", "$n $r $n", "$x $r $x", "$t seconds",
      "$t seconds", "$t seconds", "$T is $S", "$s = $s", "C0 <> '1'", "not ($c or $c)", "$c and $c",
      "Test_Bit ($i $k) is on", "L High_Limit_Status is on", "Second % 3 = 0",
      "Any_IO_In_Fault > 0"}},
    {'b', {"'I'", "'F'", "'D'", "'S'"}},
    {'e',
     {"Number_of_table=$k, Type_of_operation='R', Row_number=$k, Column_number=$k",
      "Number_of_table=$k, Type_of_operation='W', Row_number=1, Column_number=$k"}},
    {'p',
     {"Define_Table with Number_of_table=$k, Type_of_table=$b, Number_of_rows=$k, "
      "Number_of_columns=3, Save_value_over_halt='Y'",
      "Swap_Table_Value_Int with $e, Variable=$i", "Swap_Table_Value_Flt with $e, Variable=AQ",
      "Swap_Table_Value_Dig with $e, Variable=$q", "Swap_Table_Value_Str with $e, Variable=$s",
      "Init_Table_Flt with Number_of_table=$k, Row_number=1, Column_number=$k, Number_of_values=2, "
      "Value_1=$x, Value_2=$n",
      "Copy_Table_To_Table with Table_To_Copy_From=$k, Table_To_Copy_Into=$k",
      "Copy_Var_to_Integer with Direction=$o, Number_of_Words=$k, First_Integer=N0, $w",
      "Convert_Double_Int with Action=$b, Float_Variable=X0, Integer_Variable=N1",
      "String_Manipulation with String_name=$s, Start_character_num=$k, End_character_num=$n, $m",
      "Time_Counter with Action=$a, Integer_Name=N3, Time_Interval='T'",
      "Shift_Register with Number_of_bits=$n, Shift_direction='R', Type_of_shift='C', "
      "Variable_1=$i, Variable_2=$j",
      "BCD_In_Convert with Starting_input=I0, Number_of_BCD_digits=$k, Variable_name=$j, "
      "Variable_type='I', Minus_sign_pattern=#A",
      "Output_BCD_Convert with Starting_output=Q0, Number_of_BCD_digits=$k, Variable_name=X0, "
      "Variable_type='F', Minus_sign_pattern=#A, Null_character_pat=#F, Decimal_point_pat=#B, "
      "Number_decimal_dig=$k",
      "Comm_Request with Rack=0, Slot=$j, Task_ID=1, Data_Block=N0",
      "Send_HSC_Data with Rack_Number=0, Slot_Number=1, Remote_Rack='N', First_Variable=N1"}},
    {'o', {"'I'", "'O'"}},
    {'w',
     {"Variable_Type='Q', First_Var_to_Copy=Q3", "Variable_Type='I', First_Var_to_Copy=I0",
      "Variable_Type='O', First_Var_to_Copy=AQ", "Variable_Type='A', First_Var_to_Copy=AI",
      "Variable_Type='P', First_Var_to_Copy=X0", "Variable_Type='S', First_Var_to_Copy=S0"}},
    {'m',
     {"Operation='E', Reference_variable=$s", "Operation='s', Reference_variable=$s",
      "Operation='C', Reference_variable=$s", "Operation='f', Reference_variable=X0",
      "Operation='I', Reference_variable=$j"}},
    {'a', {"'A'", "'E'", "'E'", "'H'", "'D'"}},
    {'f',
     {"run $q",
      "run $q and $q",
      "make $i = $k",
      "make $i = $x",
      "make $v = $x",
      "add $n to $i",
      "make $s = \"12\"",
      "make $s = $s",
      "Set_Bit $i $k",
      "put $T into $S",
      "Suspend_Task $T",
      "Resume_Task $T",
      "Start_PID L",
      "Stop_PID L with 5",
      "write \"%N0 %X0 %S0 %C0\" to P",
      "make Minute = $n",
      "make X1 = Random",
      "perform $p",
      "perform $p",
      "perform $p",
      "perform $p",
      "Set_Commport P with Auto_Echo=Y, Receiver_On=Y, Xon_Xoff=Y"}},
    {'.',
     {"Run $q.", "If $c, $f.", "If $c, $f.", "If $c, go $S.", "If $c, $f and go $S.",
      "Run $q until $c, then go $S.", "Wait $t seconds, go $S."}},
    {'R', {"", "", "", "Max_Time 0.7", "Read $j from P, go $S.", "Read C0 from P, go $S."}},
};

static const char *choose(char letter, uint64_t *seed, uint32_t depth) {
    size_t row = 0;
    uint32_t count = 1;
    while (grammar[row].letter != letter) {
        row++;
    }
    while (grammar[row].phrases[count] != NULL) {
        count++;
    }
    return grammar[row].phrases[depth > 5 ? 0 : random_below(seed, count)];
}

static void expand(buffer *text, const char *phrase, uint64_t *seed, uint32_t depth) {
    for (; *phrase != '\0'; phrase++) {
        if (*phrase == '$') {
            expand(text, choose(*++phrase, seed, depth), seed, depth + 1);
        } else {
            buffer_append(test_memory(), text, phrase, 1);
        }
    }
}

static buffer write_program(uint64_t seed) {
    static const char *const states[STATES] = {"PowerUp", "B", "C", "D"};
    buffer text = {0};
    buffer_format(test_memory(), &text, "%s", declarations);
    for (uint32_t state = 0; state < TASKS * STATES; state++) {
        if (state % STATES == 0) {
            buffer_format(test_memory(), &text, "Task: T%u%s\n", state / STATES,
                          state == 0 ? " Start_In_Last_State" : "");
        }
        buffer_format(test_memory(), &text, "State: %s ", states[state % STATES]);
        expand(&text, seed % 2 == 0 ? "$R\n$.\n$.\n" : "$R\n$.\n$.\n$.\n$.\n$.\n", &seed, 0);
    }
    return text;
}

/* The outside world: the same for every build, since they have the same tags. */
static void stir(detent_controller *controller, uint64_t *seed) {
    static const char *const messages[] = {"2\r", "x\x13", "\x11-1\r", "3 1 2\n"};
    const uint32_t tags = detent_tag_count(detent_image_of(controller));
    for (uint32_t i = 0; i < 6; i++) {
        const detent_tag tag = {random_below(seed, tags), 0};
        const detent_value value = {DETENT_INT32, .integer = (int32_t)random_below(seed, 4)};
        const uint32_t way = random_below(seed, 16);
        if (way == 0) {
            detent_force(controller, tag, &value);
        } else if (way < 3) {
            detent_set_quality(controller, tag, way == 1);
        } else {
            detent_write(controller, tag, &value);
        }
    }
    const char *const message = RANDOM_ITEM(seed, messages);
    detent_deliver(controller, random_below(seed, 3), message, strlen(message));
    const uint32_t upset = random_below(seed, 16);
    if (upset == 0) {
        detent_set_power(controller, false);
        detent_set_power(controller, true);
    } else if (upset == 1) {
        detent_act(controller, "halt", NULL);
    } else if (upset == 2) {
        detent_set_calendar(controller, 1700000 * (int64_t)random_below(seed, 100));
    }
    detent_act(controller, "start", NULL);
}

typedef struct history {
    const char *text;
    uint32_t steps;
} history;

/* A write wakes the scan, so `restless` has every scan run. */
static history history_of(buffer image, uint64_t seed, bool restless) {
    detent_controller *const controller = rig_create(rig_open(image));
    buffer *const events = rig_record_events(controller);
    uint32_t steps = 0;
    for (uint32_t i = 0; i < STIRS; i++) {
        const detent_time end = detent_now(controller) + TICKS_BETWEEN * TICK + 3;
        stir(controller, &seed);
        for (bool more = true; more; steps++) {
            if (restless) {
                rig_set(controller, "Nudge", rig_integer(controller, "Nudge"));
            }
            more = detent_step(controller, end, DETENT_BY_POINT);
        }
        buffer_format(test_memory(), events, "%s", rig_all_tags(controller));
    }
    return (history){events->items, steps};
}

START_TEST(optimising_and_sleeping_change_nothing) {
    uint64_t scans = 0;
    uint64_t scans_run = 0;
    for (uint64_t seed = (uint64_t)_i; seed < test_rounds(50); seed += BATCHES) {
        const char *const source = write_program(seed).items;
        const buffer optimised = rig_assemble("random.slg", source);
        const history expected =
            history_of(rig_try_assemble("random.slg", source, false), seed, true);
        const history got = history_of(optimised, seed, false);
        rig_assert_same(got.text, expected.text, seed, source);
        rig_assert_round_trip(optimised);
        scans += expected.steps;
        scans_run += got.steps;
        test_start_afresh();
    }
    ck_assert_uint_lt(scans_run, scans - scans / 10);
}
END_TEST

/* Whatever is cut out of a program or moved in it, there is an image or an error with a line. */
START_TEST(damaged_text_is_refused_or_sound) {
    uint32_t sound = 0;
    for (uint64_t first = (uint64_t)_i; first < 400; first += BATCHES) {
        uint64_t seed = first;
        const buffer text = write_program(seed);
        const uint32_t length = 1 + random_below(&seed, 12);
        char *const at = text.items + random_below(&seed, text.count - length);
        memmove(at, text.items + random_below(&seed, text.count - length), length);
        if (first % 4 < 2) {
            memset(at, ' ', length);
        }
        const char *const source = text.items + (first % 8 == 7 ? strlen(declarations) : 0);
        if (rig_try_assemble("random.slg", source, true).count > 0) {
            sound++;
        } else {
            ck_assert_msg(strstr(test_messages(), "error: ") != NULL &&
                              strstr(test_messages(), ":0:0: error") == NULL,
                          "seed %u: %.500s", (uint32_t)first, test_messages());
        }
        test_start_afresh();
    }
    ck_assert_uint_gt(sound, 0);
}
END_TEST

static const char *write_text(uint64_t seed) {
    return write_program(seed).items;
}

static void stir_and_run(detent_controller *controller, uint64_t *seed) {
    stir(controller, seed);
    rig_run(controller, TICKS_BETWEEN * TICK);
}

START_TEST(what_passes_after_damage_runs_safely) {
    uint32_t sections[SLG_TABLES + 9];
    for (uint32_t i = 0; i < COUNT_OF(sections); i++) {
        sections[i] = i <= SLG_TABLES ? SECTION_RECORDS + i
                      : i % 2 == 0    ? SECTION_ARGUMENTS
                                      : SECTION_REGISTERS;
    }
    const trial programs = {"random.slg", write_text, stir_and_run,
                            STIRS,        sections,   COUNT_OF(sections)};
    for (uint64_t seed = (uint64_t)_i; seed < test_rounds(20); seed += BATCHES) {
        trial_run_damaged(&programs, seed);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, optimising_and_sleeping_change_nothing, 0, BATCHES);
    tcase_add_loop_test(tests, damaged_text_is_refused_or_sound, 0, BATCHES);
    tcase_add_loop_test(tests, what_passes_after_damage_runs_safely, 0, BATCHES);
}
