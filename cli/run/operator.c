/* Carries out an operator's line: a question, a change to a tag, or one of the family's actions. */
#include "cli/run/operator.h"

#include "cli/sockets.h"
#include "support/literals.h"
#include "support/names.h"

#include <string.h>

typedef struct errand {
    operator_desk *desk;
    const instrument *unit;
    arena *memory;
    const char *line;
    const char *at; /* what is left of it */
    buffer reply;
    bool acted;
} errand;

/* The next word, or "". */
static const char *take_word(errand *self) {
    const char *const start = skip_blanks(self->at);
    const size_t length = strcspn(start, " \t=");
    self->at = skip_blanks(start + length);
    self->at = *self->at == '=' ? skip_blanks(self->at + 1) : self->at;
    return arena_copy(self->memory, start, length);
}

static const char *take_tag(errand *self, named_tag *subject) {
    const char *const name = take_word(self);
    return name[0] != '\0' ? tag_find(self->memory, self->unit->image, name, subject)
                           : "expected a tag";
}

static void put_value(errand *self, const named_tag *subject) {
    const detent_value value = tag_read(self->unit->controller, subject);
    if (!is_text_type(value.type)) {
        buffer_format(self->memory, &self->reply, "%s", format_number(&value).text);
    }
    for (uint32_t i = 0; is_text_type(value.type) && i < value.length; i++) {
        const uint8_t byte = (uint8_t)value.text[i];
        buffer_format(self->memory, &self->reply, byte < ' ' ? "\\x%02X" : "%c", byte);
    }
    buffer_format(self->memory, &self->reply, "\n");
}

/* ---- Questions. Each of these and the changes returns NULL, or why it was refused. ---- */

static const char *get(errand *self) {
    do {
        named_tag subject;
        const char *const problem = take_tag(self, &subject);
        if (problem != NULL) {
            return problem;
        }
        put_value(self, &subject);
    } while (*self->at != '\0');
    return NULL;
}

static bool is_telling(const detent_tag_info *info) {
    static const char *const names[] = {"ALARM",      "FG.program",       "FG.step",
                                        "BG.program", "BG.step",          "TEMP_SP",
                                        "CARBON_SP",  "CONTROLLER.error", "CONTROLLER.errors"};
    bool telling = info->headline || (info->type == DETENT_NAME && info->elements == 0);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        telling = telling || names_equal(info->name, names[i]);
    }
    return telling;
}

static void put_host(errand *self) {
    arena *const memory = self->memory;
    buffer *const reply = &self->reply;
    const detent_plant_info info = instrument_describe(self->unit);
    const char *const outputs = info.awaits_operator
                                    ? "safe: after a long outage, time stands until 'ack'"
                                : detent_has_fault(self->unit->controller)
                                    ? "safe: a program stands stopped by a fault; start or stop it"
                                    : "under control";
    buffer_format(memory, reply, "time: %s\noutputs: %s\noverruns: %llu (%s s skipped)\n",
                  format_clock(detent_now(self->unit->controller)).text, outputs,
                  (unsigned long long)info.overruns, format_seconds(info.skipped).text);
    if (info.save_failing) {
        buffer_format(memory, reply, "state: NOT BEING SAVED\n");
    }
    const char *trouble = NULL;
    const char *name = NULL;
    for (size_t i = 0; (name = detent_plant_part(self->unit->plant, i, &trouble)) != NULL; i++) {
        buffer_format(memory, reply, "%s: %s\n", name, trouble[0] != '\0' ? trouble : "ok");
    }
}

static const char *status(errand *self) {
    if (*self->at != '\0') {
        return "nothing can follow 'status'";
    }
    put_host(self);
    tag_list tags = {0};
    tags_select(self->memory, self->unit->image, is_telling, &tags);
    FOR_EACH (const named_tag, subject, tags) {
        buffer_format(self->memory, &self->reply, "%s: ", subject->name);
        put_value(self, subject);
    }
    for (uint32_t i = 0; i < self->desk->force_count; i++) {
        const named_tag subject = tag_name(self->memory, self->unit->image, self->desk->forces[i]);
        buffer_format(self->memory, &self->reply, "forced %s: ", subject.name);
        put_value(self, &subject);
    }
    return NULL;
}

/* ---- Changes ---- */

static const char *write_with(errand *self, const named_tag *subject, tag_writer *writer) {
    return *self->at != '\0'
               ? tag_assign(self->memory, self->unit->controller, subject, self->at, writer)
               : "expected a value after the tag";
}

static const char *set(errand *self) {
    named_tag subject;
    const char *const problem = take_tag(self, &subject);
    return problem != NULL ? problem : write_with(self, &subject, detent_write);
}

/* Its place in the list of forces, or the length of that. A point may have several tags. */
static uint32_t find_force(const errand *self, detent_tag tag) {
    const detent_tag_info wanted = tag_describe(self->unit->image, tag);
    uint32_t slot = 0;
    for (; slot < self->desk->force_count; slot++) {
        const detent_tag other = self->desk->forces[slot];
        const detent_tag_info info = tag_describe(self->unit->image, other);
        if (wanted.role != DETENT_VARIABLE ? info.role == wanted.role && info.point == wanted.point
                                           : other.id == tag.id && other.element == tag.element) {
            break;
        }
    }
    return slot;
}

static const char *force(errand *self) {
    named_tag subject;
    const char *problem = take_tag(self, &subject);
    if (problem != NULL) {
        return problem;
    }
    const uint32_t slot = find_force(self, subject.tag);
    problem = slot < MOST_LISTED_FORCES ? write_with(self, &subject, detent_force)
                                        : "too many tags are forced; release some";
    if (problem == NULL && slot == self->desk->force_count) {
        self->desk->forces[self->desk->force_count++] = subject.tag;
    }
    return problem;
}

static const char *release(errand *self) {
    operator_desk *const desk = self->desk;
    named_tag subject;
    const char *const problem = take_tag(self, &subject);
    if (problem != NULL || *self->at != '\0') {
        return problem != NULL ? problem : "release takes one tag";
    }
    const uint32_t slot = find_force(self, subject.tag);
    if (slot < desk->force_count) {
        desk->forces[slot] = desk->forces[--desk->force_count];
    }
    detent_release(self->unit->controller, subject.tag);
    return NULL;
}

const char *operator_act(const instrument *unit, const char *action) {
    const bool plain_ack = names_equal(action, "ack") || names_equal(action, "acknowledge");
    const bool outage = plain_ack && detent_plant_acknowledge(unit->plant) == DETENT_OK;
    const char *const refusal = instrument_act(unit, plain_ack ? "ack" : action);
    return outage ? NULL : refusal;
}

static const char *acknowledge(errand *self) {
    return operator_act(self->unit,
                        *self->at == '\0' ? "ack" : arena_format(self->memory, "ack %s", self->at));
}

static const char *act(errand *self) {
    return instrument_act(self->unit, self->line);
}

static void perform(void *context) {
    static const struct {
        const char *word;
        const char *(*perform)(errand *self);
        bool acts;
    } verbs[] = {
        {"status", status, false},
        {"get", get, false},
        {"set", set, true},
        {"force", force, true},
        {"release", release, true},
        {"ack", acknowledge, true},
        {"acknowledge", acknowledge, true},
        {NULL, act, true},
    };
    errand *const self = context;
    const char *const word = take_word(self);
    size_t verb = 0;
    while (verbs[verb].word != NULL && !names_equal(verbs[verb].word, word)) {
        verb++;
    }
    buffer_format(self->memory, &self->reply, REPLY_DONE);
    const char *const refusal = verbs[verb].perform(self);
    self->acted = verbs[verb].acts && refusal == NULL;
    if (refusal != NULL) {
        self->reply.items = arena_format(self->memory, REPLY_REFUSED "%s", refusal);
    }
}

const char *operator_answer(operator_desk *self, const char *line, bool *acted) {
    arena_free(&self->scratch);
    errand job = {
        .desk = self, .unit = self->unit, .memory = &self->scratch, .line = line, .at = line};
    const bool finished = arena_run(&self->scratch, perform, &job);
    *acted = job.acted;
    return finished ? job.reply.items : REPLY_REFUSED "out of memory";
}

void operator_leave(operator_desk *self) {
    arena_free(&self->scratch);
}
