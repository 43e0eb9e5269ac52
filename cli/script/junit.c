/* Writes one suite, with a case for each script. */
#include "cli/script/junit.h"

#include "cli/folders.h"
#include "cli/messages.h"
#include "cli/values.h"
#include "support/files.h"

#include <string.h>

/* U+FFFE and U+FFFF are sound UTF-8, and yet not allowed in XML. */
static bool is_forbidden(const char *at, size_t size) {
    return size == 3 && memcmp(at, "\xEF\xBF", 2) == 0 && (uint8_t)at[2] >= 0xBE;
}

static void append_escaped(arena *memory, buffer *xml, const char *text, size_t length) {
    for (const char *const end = text + length; text < end;) {
        const size_t size = printable_length(text, (size_t)(end - text));
        if (strchr("<>&\"\t", *text) != NULL) {
            buffer_format(memory, xml, "&#%d;", *text);
        } else if (*text == '\n' || (size > 0 && !is_forbidden(text, size))) {
            buffer_append(memory, xml, text, size > 0 ? size : 1);
        } else {
            buffer_format(memory, xml, "\\x%02X", (uint8_t)*text);
            text++;
            continue;
        }
        text += size > 0 ? size : 1;
    }
}

static void append_attribute(arena *memory, buffer *xml, const char *name, const char *text,
                             size_t length) {
    buffer_format(memory, xml, " %s=\"", name);
    append_escaped(memory, xml, text, length);
    buffer_format(memory, xml, "\"");
}

static void append_case(arena *memory, buffer *xml, const test_result *result) {
    const char *const name = file_name_of(result->path);
    const bool in_folder = name > result->path;
    buffer_format(memory, xml, "    <testcase");
    append_attribute(memory, xml, "name", name, strlen(name));
    append_attribute(memory, xml, "classname", in_folder ? result->path : ".",
                     in_folder ? (size_t)(name - result->path) - 1 : 1);
    append_attribute(memory, xml, "file", result->path, strlen(result->path));
    buffer_format(memory, xml, " time=\"%s\"", format_seconds(result->taken).text);
    if (result->outcome == FAILED) {
        buffer_format(memory, xml, ">\n      <failure");
        append_attribute(memory, xml, "message", result->output, strcspn(result->output, "\n"));
        buffer_format(memory, xml, ">");
        append_escaped(memory, xml, result->output, strlen(result->output));
        buffer_format(memory, xml, "</failure>\n    </testcase>\n");
    } else {
        buffer_format(memory, xml, "%s",
                      result->outcome == SKIPPED ? "><skipped/></testcase>\n" : "/>\n");
    }
}

bool junit_write(diagnostics *log, const char *path, result_list results) {
    unsigned long counts[VERDICT_COUNT] = {0};
    detent_time taken = 0;
    FOR_EACH (const test_result, result, results) {
        counts[result->outcome]++;
        taken += result->taken;
    }
    const char *const totals = arena_format(
        log->memory, "name=\"detent\" tests=\"%lu\" failures=\"%lu\" errors=\"0\" time=\"%s\"",
        (unsigned long)results.count, counts[FAILED], format_seconds(taken).text);
    buffer xml = {0};
    buffer_format(log->memory, &xml,
                  "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites %s>\n"
                  "  <testsuite %s skipped=\"%lu\">\n",
                  totals, totals, counts[SKIPPED]);
    FOR_EACH (const test_result, result, results) {
        append_case(log->memory, &xml, result);
    }
    buffer_format(log->memory, &xml, "  </testsuite>\n</testsuites>\n");
    return file_replace(log, path, xml.items, xml.count);
}
