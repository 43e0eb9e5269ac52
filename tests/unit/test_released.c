/* Stored images and state depend on numbers and names in the code. This lists them, a line each,
 * and checks that no line of a release has gone. tests/images/README.md says how to add a list. */
#include "support/files.h"
#include "tests/unit/rig.h"
#include "vm/archive.h"
#include "vm/forms.h"

#include <stdlib.h>

#define SAY(list, ...) buffer_format(test_memory(), (list), __VA_ARGS__)

static buffer sample(const char *name) {
    buffer bytes;
    ck_assert(file_read(test_log(), arena_format(test_memory(), "tests/images/%s", name), &bytes));
    return bytes;
}

static void list_instructions(buffer *list) {
#define MNEMONIC(number, name, mnemonic, ...) [number] = (mnemonic),
    static const char *const mnemonics[] = {VM_OPCODES(MNEMONIC)};
    for (uint32_t opcode = 0; opcode < OP_COUNT; opcode++) {
        SAY(list, "opcode %u %s %.3s\n", opcode, mnemonics[opcode],
            vm_opcode_infos[opcode].operands);
    }
    for (uint32_t number = 0; number < VM_FORM_COUNT; number++) {
        const vm_form *const form = &vm_forms[number];
        for (uint32_t i = 0; i < form->length; i++) {
            SAY(list, "%s %s %c%s", i == 0 ? arena_format(test_memory(), "form %u", number) : "",
                mnemonics[form->opcodes[i]], "abcr"[form->sources[i]],
                i + 1 == form->length ? "\n" : "");
        }
    }
}

static void list_family(buffer *list, const detent_family *family) {
    for (uint32_t i = 0; i < family->service_count; i++) {
        SAY(list, "%s service %s(%s)\n", family->name, family->services[i].name,
            family->services[i].signature);
    }
    for (uint32_t i = 0; i < family->record_type_count; i++) {
        const vm_record_type *const record = &family->record_types[i];
        SAY(list, "%s record %u %s", family->name, i, record->name != NULL ? record->name : "-");
        for (uint32_t field = 0; field < record->field_count; field++) {
            SAY(list, " %s:%c", record->fields[field].name, record->fields[field].kind);
        }
        SAY(list, "\n");
    }
    for (uint32_t i = 0; i < family->member_count; i++) {
        const vm_member *const member = &family->members[i];
        SAY(list, "%s member %u %s %d %c\n", family->name, i, member->name, (int)member->type,
            member->kind);
    }
}

typedef struct field_lister {
    vm_archive archive;
    const char *family;
    buffer *list;
} field_lister;

static void list_field(vm_archive *archive, const archived_field *field) {
    const field_lister *const self = (field_lister *)archive;
    SAY(self->list, "%s saves %s %d\n", self->family, field->name, (int)field->type);
}

static void pass_over_task(vm_archive *archive, vm_task *task) {
    (void)archive, (void)task;
}

/* Which fields a family saves can depend on the image. */
static void list_saved_fields(buffer *list, const char *image_name) {
    const detent_image *const image = rig_open(sample(image_name));
    field_lister lister = {{false, true, list_field, pass_over_task}, image->family->name, list};
    if (image->family->archive != NULL) {
        image->family->archive(rig_create(image), &lister.archive);
    }
}

/* Every line also has a line end before it. */
static buffer present_list(void) {
    static const char *const images[] = {"multipro-1.dti", "basic-1.dti",       "master-1.dti",
                                         "cyrano-1.dti",   "state-logic-1.dti", "icon-1.dti",
                                         "umc800-1.dti",   "plain-1.dti"};
    buffer list = {0};
    SAY(&list, "\n");
    list_instructions(&list);
    for (const detent_family *const *family = detent_all_families(); *family != NULL; family++) {
        list_family(&list, *family);
    }
    for (size_t i = 0; i < COUNT_OF(images); i++) {
        list_saved_fields(&list, images[i]);
    }
    return list;
}

START_TEST(nothing_that_was_released_has_gone) {
    const buffer present = present_list();
    const char *const path = getenv("DETENT_WRITE_LIST");
    ck_assert(path == NULL || file_replace(test_log(), path, present.items + 1, present.count - 1));
    const buffer released = sample("interface-1.txt");
    ck_assert_uint_gt(released.count, 0);
    for (const char *line = released.items; *line != '\0'; line += strspn(line, "\n")) {
        const int length = (int)strcspn(line, "\n");
        ck_assert_msg(strstr(present.items, arena_format(test_memory(), "\n%.*s\n", length, line)),
                      "this was released, and has changed or gone: %.*s", length, line);
        line += length;
    }
}
END_TEST

/* The source of basic-1.dti. basic-1.dts is its state while it waits for the input. */
static const char basic_source[] = "10 DIM A(5): N$=\"LOAD\"\n"
                                   "20 FOR I=1 TO 5: GOSUB 100: NEXT I\n"
                                   "30 N$=N$+\" DONE\": END\n"
                                   "100 IF I=3 THEN INPUT T\n"
                                   "110 READ A(I): T=T+A(I): RETURN\n"
                                   "120 DATA 1,20,300,4000,50000\n";

START_TEST(basic_state_of_version_1_resumes_in_its_image_and_in_a_new_one) {
    detent_controller *const controller =
        rig_create(rig_open(_i == 0 ? sample("basic-1.dti") : rig_assemble("a.bas", basic_source)));
    detent_set_power(controller, false);
    ck_assert_str_eq(rig_restore(controller, sample("basic-1.dts")), "");
    ck_assert_float_eq(rig_real(controller, "BASIC.T"), 21);
    detent_set_power(controller, true);
    uint32_t console = 0;
    ck_assert_int_eq(detent_find_port(detent_image_of(controller), "console", &console), DETENT_OK);
    detent_deliver(controller, console, "76\r", 3);
    rig_run(controller, DETENT_SECOND);
    ck_assert_float_eq(rig_real(controller, "BASIC.T"), 54376);
    ck_assert_str_eq(rig_text(controller, "BASIC.N$"), "LOAD DONE");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, nothing_that_was_released_has_gone);
    tcase_add_loop_test(tests, basic_state_of_version_1_resumes_in_its_image_and_in_a_new_one, 0,
                        2);
}
