/* The statements that check something: tags, what ports have sent, and rejected sources. */
#include "cli/script/statements.h"
#include "cli/script/words.h"
#include "support/literals.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* Of longer text, a message shows only so much. */
enum { MOST_SHOWN_BYTES = 400 };

/* How a tag stands to a value. A NaN is unordered. */
enum { BELOW = 1, EQUAL = 2, ABOVE = 4, UNORDERED = 8 };

typedef struct comparison {
    const char *symbol;
    uint32_t holds_when;
    bool tolerant;
} comparison;

static const comparison comparisons[] = {
    {"==", EQUAL, false}, {"!=", BELOW | ABOVE | UNORDERED, false},
    {"<", BELOW, false},  {"<=", BELOW | EQUAL, false},
    {">", ABOVE, false},  {">=", ABOVE | EQUAL, false},
    {"~", EQUAL, true},
};

/* A TEST: what follows `expect`. */
typedef struct condition {
    named_tag subject;
    uint32_t holds_when;
    literal wanted;
    double number; /* `wanted`, in the tag's type */
    double tolerance;
} condition;

static const comparison *take_comparison(script *self) {
    const char *symbol = NULL;
    if (!take_word(self, "an operator", &symbol)) {
        return NULL;
    }
    for (size_t i = 0; i < COUNT_OF(comparisons); i++) {
        if (strcmp(comparisons[i].symbol, symbol) == 0) {
            return &comparisons[i];
        }
    }
    script_fail(self, "unknown operator '%s'; use == != < <= > >= or ~", symbol);
    return NULL;
}

static bool take_tolerance(script *self, condition *test) {
    if (test->wanted.text != NULL) {
        return script_fail(self, "~ compares numbers, and %s holds text", test->subject.name);
    }
    const char *const start = self->at;
    const char *word = NULL;
    if (*start == '\0' || !take_word(self, "a tolerance", &word) ||
        !parse_double(word, &test->tolerance) || test->tolerance < 0) {
        return script_fail(self, "~ needs a tolerance of 0 or more after the value");
    }
    return true;
}

static bool take_condition(script *self, condition *test) {
    *test = (condition){0};
    if (!take_tag(self, &test->subject)) {
        return false;
    }
    const comparison *const relation = take_comparison(self);
    if (relation == NULL || !take_value(self, &test->wanted) ||
        !script_require(self, tag_accepts(self->memory, &test->subject, &test->wanted))) {
        return false;
    }
    test->holds_when = relation->holds_when;
    /* A number beyond the tag's type is compared as it was written. */
    literal_convert(&test->wanted, test->subject.type, &test->number);
    return !relation->tolerant || take_tolerance(self, test);
}

static int folded(char byte, bool any_case) {
    return any_case ? tolower((uint8_t)byte) : (uint8_t)byte;
}

static int compare_bytes(const char *first, const char *second, size_t count, bool any_case) {
    int order = 0;
    for (size_t i = 0; i < count && order == 0; i++) {
        order = folded(first[i], any_case) - folded(second[i], any_case);
    }
    return order;
}

static bool contains(const char *whole, size_t length, const buffer *part, bool any_case) {
    for (size_t at = 0; at + part->count <= length; at++) {
        if (compare_bytes(whole + at, part->items, part->count, any_case) == 0) {
            return true;
        }
    }
    return false;
}

static uint32_t order_text(const detent_value *got, const literal *wanted) {
    const uint32_t shared = got->length < wanted->length ? got->length : wanted->length;
    const int order = compare_bytes(got->text, wanted->text, shared, got->type == DETENT_NAME);
    if (order != 0) {
        return order < 0 ? BELOW : ABOVE;
    }
    return got->length < wanted->length ? BELOW : got->length > wanted->length ? ABOVE : EQUAL;
}

static bool holds(const script *self, const condition *test) {
    const detent_value got = tag_read(self->rig->unit.controller, &test->subject);
    if (test->wanted.text != NULL) {
        return (order_text(&got, &test->wanted) & test->holds_when) != 0;
    }
    const double excess = number_of(&got) - test->number;
    const uint32_t order = isnan(excess)                     ? UNORDERED
                           : fabs(excess) <= test->tolerance ? EQUAL
                           : excess < 0                      ? BELOW
                                                             : ABOVE;
    return (order & test->holds_when) != 0;
}

/* Bytes as a script would write them. */
static const char *show_bytes(arena *memory, const char *bytes, size_t length, bool hexadecimal) {
    const size_t shown = length < MOST_SHOWN_BYTES ? length : MOST_SHOWN_BYTES;
    buffer text = {0};
    if (hexadecimal) {
        buffer_format(memory, &text, "x\"");
        for (size_t i = 0; i < shown; i++) {
            buffer_format(memory, &text, "%s%02x", i > 0 ? " " : "", (uint8_t)bytes[i]);
        }
        buffer_format(memory, &text, "\"");
    } else {
        append_quoted(memory, &text, bytes, shown);
    }
    if (shown < length) {
        buffer_format(memory, &text, " and %zu more bytes", length - shown);
    }
    return text.items;
}

static const char *show_tag(const script *self, const named_tag *subject) {
    const detent_value got = tag_read(self->rig->unit.controller, subject);
    return is_text_type(got.type) ? show_bytes(self->memory, got.text, got.length, false)
                                  : arena_format(self->memory, "%s", format_number(&got).text);
}

void check_expect(script *self) {
    const char *const wording = self->at;
    condition test;
    if (take_condition(self, &test) && take_end(self) && !holds(self, &test)) {
        script_fail(self, "expected %s, got %s", wording, show_tag(self, &test.subject));
    }
}

/* Looks now, at each scheduling point and at the deadline. Stops at the first look at which the
 * test comes out as `outcome`, and returns whether there was one. */
static bool run_to_outcome(script *self, const condition *test, bool outcome,
                           detent_time deadline) {
    for (bool more = true; holds(self, test) != outcome;) {
        if (!more) {
            return false;
        }
        more = bench_step(&self->bench, deadline, DETENT_BY_POINT);
    }
    return true;
}

void check_until(script *self) {
    const char *const wording = self->at;
    condition test;
    detent_time deadline = 0;
    if (take_condition(self, &test) && take_keyword(self, "within") &&
        take_deadline(self, &deadline) && take_end(self) &&
        !run_to_outcome(self, &test, true, deadline)) {
        script_fail(self, "expected %s, got %s", wording, show_tag(self, &test.subject));
    }
}

void check_always(script *self) {
    const char *const wording = self->at;
    const detent_time start = detent_now(self->rig->unit.controller);
    condition test;
    detent_time deadline = 0;
    if (take_condition(self, &test) && take_keyword(self, "for") &&
        take_deadline(self, &deadline) && take_end(self) &&
        run_to_outcome(self, &test, false, deadline)) {
        script_fail(self, "expected %s, got %s after %ss", wording, show_tag(self, &test.subject),
                    format_seconds(detent_now(self->rig->unit.controller) - start).text);
        /* The statements that follow count on the whole span having passed. */
        bench_run_until(&self->bench, deadline);
    }
}

void check_receive(script *self) {
    const char *const wording = self->at;
    uint32_t port = 0;
    if (!take_port(self, &port)) {
        return;
    }
    const bool in_part = take_if(self, "contains");
    const bool hexadecimal = *self->at != '"';
    buffer wanted;
    if (!take_bytes(self, &wanted) || !take_end(self)) {
        return;
    }
    rig_port *const capture = &self->rig->ports[port];
    const char *const got = capture->bytes.count > 0 ? capture->bytes.items : "";
    const size_t length = capture->bytes.count;
    if (capture->overflowed) {
        script_fail(self, "expected %s, got more than a script can keep (16 MiB)", wording);
    } else if ((!in_part && length != wanted.count) || !contains(got, length, &wanted, false)) {
        script_fail(self, "expected %s, got %s", wording,
                    show_bytes(self->memory, got, length, hexadecimal));
    }
    capture->bytes.count = 0;
    capture->overflowed = false;
}

/* The error that a `reject` waits for, and the nearest thing to it so far. */
typedef struct rejection {
    int64_t line;
    buffer text;
    bool found;
    uint32_t nearest_line;
    char nearest[256];
} rejection;

static void match_error(void *context, const detent_diagnostic *diagnostic) {
    rejection *const wanted = context;
    if (diagnostic->severity != DETENT_ERROR) {
        return;
    }
    const bool on_line = diagnostic->line == wanted->line;
    if (on_line &&
        contains(diagnostic->message, strlen(diagnostic->message), &wanted->text, true)) {
        wanted->found = true;
    } else if (wanted->nearest[0] == '\0' || (on_line && wanted->nearest_line != wanted->line)) {
        wanted->nearest_line = diagnostic->line;
        snprintf(wanted->nearest, sizeof wanted->nearest, "%s", diagnostic->message);
    }
}

static bool take_rejection(script *self, rejection *wanted) {
    const char *line = NULL;
    if (!take_word(self, "a line number", &line)) {
        return false;
    }
    if (!parse_integer(line, &wanted->line) || wanted->line < 1) {
        return script_fail(self, "'%s' is not a line number; a file's first line is 1", line);
    }
    return (*self->at == '\0' || take_bytes(self, &wanted->text)) && take_end(self);
}

void check_reject(script *self) {
    detent_source file;
    rejection wanted = {0};
    if (!take_file(self, &file) || !take_rejection(self, &wanted)) {
        return;
    }
    diagnostics log = {.memory = self->memory, .report = match_error, .context = &wanted};
    const inputs given = {.build = *self->build, .files = {&file, 1, 1}};
    detent_source image;
    const bool assembled = inputs_assemble(&log, &given, &image);
    if (!assembled && wanted.found) {
        return;
    }
    script_fail(self, "expected an error on line %lld of %s%s%s, got %s", (long long)wanted.line,
                file.name, wanted.text.count > 0 ? " that holds " : "",
                wanted.text.count > 0
                    ? show_bytes(self->memory, wanted.text.items, wanted.text.count, false)
                    : "",
                assembled ? "no error"
                          : arena_format(self->memory, "line %lu: %s",
                                         (unsigned long)wanted.nearest_line, wanted.nearest));
}
