/* Runs one program's tests, each with fresh memory and a fresh log. */
#include "tests/unit/harness.h"

#include <stdlib.h>

static arena memory;
static buffer messages;
static diagnostics collecting_log;

static void collect(void *context, const detent_diagnostic *diagnostic) {
    static const char *const severities[] = {"error", "warning", "note"};
    (void)context;
    buffer_format(&memory, &messages, "%s:%u:%u: %s: %s\n", diagnostic->file, diagnostic->line,
                  diagnostic->column, severities[diagnostic->severity], diagnostic->message);
}

arena *test_memory(void) {
    return &memory;
}

diagnostics *test_log(void) {
    return &collecting_log;
}

const char *test_messages(void) {
    return messages.count > 0 ? messages.items : "";
}

void test_start_afresh(void) {
    arena_free(&memory);
    messages = (buffer){0};
    collecting_log = (diagnostics){.memory = &memory, .report = collect};
}

uint64_t test_rounds(uint64_t usual) {
    const char *const given = getenv("DETENT_EFFORT");
    const uint64_t percent = given != NULL ? strtoull(given, NULL, 10) : 100;
    ck_assert_msg(percent > 0, "DETENT_EFFORT must be a percentage above 0");
    return (usual * percent + 99) / 100;
}

int main(int argc, char **argv) {
    Suite *const suite = suite_create(argc > 0 ? argv[0] : "detent");
    TCase *const tests = tcase_create("tests");
    tcase_add_checked_fixture(tests, test_start_afresh, test_start_afresh);
    add_tests(tests);
    suite_add_tcase(suite, tests);
    SRunner *const runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
