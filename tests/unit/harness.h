/* What every unit test program shares. The harness supplies main. */
#ifndef TESTS_HARNESS_H
#define TESTS_HARNESS_H

#include "support/diagnostics.h"

#include <check.h>

/* Each test program defines this, and adds its tests. */
void add_tests(TCase *tests);

/* Memory that lasts until the test ends. */
arena *test_memory(void);

/* A log whose messages collect in test_messages(), each as "file:line:column: error: text\n". */
diagnostics *test_log(void);
const char *test_messages(void);

/* Frees that memory and empties that log, as between tests. */
void test_start_afresh(void);

/* How often to go round a random trial: DETENT_EFFORT percent of `usual`, rounded up. */
uint64_t test_rounds(uint64_t usual);

#define assert_contains(text, part) \
    ck_assert_msg(strstr((text), (part)) != NULL, "'%s' is not in: %s", (part), (text))

#endif
