/* Every form does what its instructions do the portable way, on ordinary and on failing values. */
#include "assembler/dasm/spelling.h"
#include "tests/unit/random.h"
#include "tests/unit/rig.h"
#include "vm/forms.h"
#include "vm/image.h"

enum { REGISTERS = 4, TRIALS = 40 };

static const char declarations[] =
    ".register i0 i32\n.register i1 i32\n.register i2 i32\n.register i3 i32\n"
    ".register f0 f32\n.register f1 f32\n.register f2 f32\n.register f3 f32\n"
    ".register path i32\n.table y u8 3 = 1, 2, 3 tag\n.table h i16 3 = 4, 5, 6 tag\n"
    ".table t i32 3 = 7, 8, 9 tag\n.table u f32 3 = 1.5, 2.5, 3.5 tag\n"
    ".point p input i32 tag\n.task main main\n.routine main\n";

/* The form that is this member alone. */
static uint32_t lone_form(uint8_t opcode, uint8_t source) {
    for (uint32_t form = 1; form < VM_FORM_COUNT; form++) {
        if (vm_forms[form].length == 1 && vm_forms[form].opcodes[0] == opcode &&
            vm_forms[form].sources[0] == source) {
            return form;
        }
    }
    ck_abort_msg("%s has no form of its own with source %d", dasm_mnemonics[opcode], source);
    return 0;
}

/* Register 0 is always the last result. Inputs that are not take a register each. */
static void write_operand(buffer *text, char kind, uint32_t field, bool is_last) {
    arena *const memory = test_memory();
    if (vm_kind_is_read(kind) || vm_kind_is_result(kind)) {
        buffer_format(memory, text, "%c%u", kind == KIND_REAL || kind == KIND_REAL_OUT ? 'f' : 'i',
                      is_last || vm_kind_is_result(kind) ? 0 : field + 1);
    } else if (kind == KIND_AHEAD || kind == KIND_NEAR || kind == KIND_FAR) {
        buffer_format(memory, text, "jumped");
    } else if (kind == KIND_SERVICE) {
        buffer_format(memory, text, "note, \"here\"");
    } else {
        buffer_format(memory, text, "%c",
                      kind == KIND_WORK     ? '9'
                      : kind == KIND_NUMBER ? '0'
                                            : kind);
    }
}

static const char *program_for(uint32_t number, bool portable) {
    const vm_form *const form = &vm_forms[number];
    const char *const first_kinds = vm_opcode_infos[form->opcodes[0]].operands;
    const bool real = form->sources[0] != FROM_R && first_kinds[form->sources[0]] == KIND_REAL;
    buffer text = {0};
    buffer_format(test_memory(), &text, ".noforms\n%s%s", declarations,
                  real ? "move.f32 f0, f0\n" : "move.i32 i0, i0\n");
    for (uint32_t member = 0; member < form->length; member++) {
        const uint8_t opcode = form->opcodes[member];
        const char *separator = " ";
        buffer_format(test_memory(), &text, "%s", dasm_mnemonics[opcode]);
        for (uint32_t field = 0; field < 3; field++) {
            const char kind = vm_opcode_infos[opcode].operands[field];
            if (kind != KIND_NONE && kind != KIND_ARGUMENTS) {
                buffer_format(test_memory(), &text, "%s", separator);
                write_operand(&text, kind, field, form->sources[member] == field);
                separator = ", ";
            }
        }
        buffer_format(test_memory(), &text, " @%u\n",
                      portable      ? 0
                      : member == 0 ? number
                                    : lone_form(opcode, form->sources[member]));
    }
    buffer_format(test_memory(), &text, "move.i32 path, 1\nstop\njumped: move.i32 path, 2\nstop\n");
    return text.items;
}

static const char *outcome_of(const detent_image *image, uint64_t seed) {
    static const int32_t integers[] = {0, 1, 2, -1, 3, 16, 32767, -32768, INT32_MAX, INT32_MIN};
    static const float reals[] = {0, 1, 2, -1.5F, 0.5F, 3e38F, -3e38F, 1e-38F};
    detent_controller *const controller = rig_create(image);
    const buffer *const events = rig_record_events(controller);
    for (uint32_t i = 0; i < REGISTERS; i++) {
        const char name[2][3] = {{'i', (char)('0' + i)}, {'f', (char)('0' + i)}};
        rig_set(controller, name[0], RANDOM_ITEM(&seed, integers));
        rig_set_real(controller, name[1], RANDOM_ITEM(&seed, reals));
    }
    rig_set(controller, "p", 77);
    rig_run(controller, 1000);
    return arena_format(test_memory(), "%s%s", events->items, rig_all_tags(controller));
}

START_TEST(each_form_matches_the_portable_way) {
    for (uint32_t form = (uint32_t)_i; form < VM_FORM_COUNT; form += 8) {
        if (vm_forms[form].length == 0) {
            continue;
        }
        const char *const source = program_for(form, false);
        const detent_image *const fast = rig_open(rig_assemble("form.dasm", source));
        const detent_image *const plain =
            rig_open(rig_assemble("form.dasm", program_for(form, true)));
        ck_assert_uint_eq(fast->code[1].form, form);
        for (uint64_t seed = 0; seed < test_rounds(TRIALS); seed++) {
            const char *const got = outcome_of(fast, seed);
            const char *const expected = outcome_of(plain, seed);
            ck_assert_msg(strcmp(got, expected) == 0, "%s\ngave\n%s\nand not\n%s", source, got,
                          expected);
        }
        test_start_afresh();
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, each_form_matches_the_portable_way, 0, 8);
}
