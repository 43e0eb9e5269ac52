/* The commands that set, list and remove breakpoints and watchpoints. */
#include "cli/debug/debugger.h"

#include "support/literals.h"
#include "support/names.h"

#include <string.h>

static bool at_guard(const words *line) {
    return *line->at == '\0' || names_equal(peek_word(line), "if");
}

/* A name may hold spaces, so it runs to the end or to `if`. */
static bool take_phrase(words *line, const char *what, const char **phrase) {
    bool taken = take_name(line, what, phrase);
    for (const char *more = NULL; taken && !at_guard(line);) {
        taken = take_name(line, what, &more);
        *phrase = taken ? arena_format(line->memory, "%s %s", *phrase, more) : *phrase;
    }
    return taken;
}

/* ---- Places in the code ---- */

/* A Cyrano subroutine has a routine for each list of arguments, which follows its name. */
static bool is_routine(words *line, const char *routine, const char *wanted) {
    return names_equal(routine, wanted) ||
           (strchr(routine, '(') != NULL &&
            names_equal(arena_copy(line->memory, routine, strcspn(routine, "(")), wanted));
}

/* Marks the instructions whose place agrees with all that `wanted` gives. With no line and no step,
 * that is the first line of each routine. Returns whether there was any. */
static bool mark_code(debugger *self, stop *made, source_place wanted) {
    const detent_image *const image = self->unit.image;
    source_place first = {0};
    bool chosen = false;
    bool any = false;
    made->lines = ARENA_NEW(self->line.memory, bool, code_length(image));
    for (uint32_t pc = 0; pc < code_length(image); pc++) {
        const source_place place = place_of(image, pc);
        if (place.routine != first.routine) {
            uint32_t start = routine_start(image, pc);
            do {
                first = place_of(image, start++);
            } while (first.line == 0 && start < code_length(image) &&
                     place_of(image, start).routine == place.routine);
            chosen =
                wanted.routine == NULL || is_routine(&self->line, place.routine, wanted.routine);
        }
        made->lines[pc] =
            chosen && place.line != 0 &&
            (wanted.step != 0   ? place.step == wanted.step
             : wanted.line != 0 ? place.line == wanted.line && strcmp(place.file, wanted.file) == 0
                                : place.line == first.line);
        any |= made->lines[pc];
    }
    return any;
}

/* A line with no code stands for the next that has some. */
static bool take_line(debugger *self, stop *made) {
    source_place wanted = {0};
    uint32_t line = 0;
    if (!take_source_line(self, &wanted.file, &line)) {
        return false;
    }
    for (uint32_t pc = 0; pc < code_length(self->unit.image); pc++) {
        const source_place place = place_of(self->unit.image, pc);
        if (place.line >= line && (wanted.line == 0 || place.line < wanted.line) &&
            strcmp(place.file, wanted.file) == 0) {
            wanted.line = place.line;
        }
    }
    if (wanted.line == 0) {
        return words_fail(&self->line, "there is no code from line %lu on", (unsigned long)line);
    }
    mark_code(self, made, wanted);
    made->wording =
        arena_format(self->line.memory, "%s%s%lu", wanted.file,
                     wanted.file[0] != '\0' ? ":" : "line ", (unsigned long)wanted.line);
    return true;
}

static bool take_routine(debugger *self, const char **name) {
    suggestion hint = {0};
    if (!take_phrase(&self->line, "a program", name)) {
        return false;
    }
    hint.wanted = *name;
    const char *tried = NULL;
    for (uint32_t pc = 0; pc < code_length(self->unit.image); pc++) {
        const char *const routine = place_of(self->unit.image, pc).routine;
        if (routine == tried) {
            continue;
        }
        if (is_routine(&self->line, routine, *name)) {
            return true;
        }
        suggestion_offer(&hint, tried = routine);
    }
    return words_fail(&self->line, "unknown program '%s'%s", *name,
                      suggestion_text(self->line.memory, &hint));
}

static bool take_start(debugger *self, stop *made) {
    source_place wanted = {0};
    return take_routine(self, &wanted.routine) &&
           (mark_code(self, made, wanted) || words_fail(&self->line, "it has no lines"));
}

static bool take_step(debugger *self, stop *made) {
    int64_t step = 0;
    source_place wanted = {0};
    if (!take_as(&self->line, "a step's number",
                 parse_integer(peek_word(&self->line), &step) && step > 0 && step <= UINT32_MAX) ||
        (take_if(&self->line, "in") && !take_routine(self, &wanted.routine))) {
        return false;
    }
    wanted.step = (uint32_t)step;
    return mark_code(self, made, wanted) ||
           words_fail(&self->line, "no code begins at step %lld", (long long)step);
}

/* ---- States and events ---- */

static bool is_state(const detent_tag_info *info) {
    return info->type == DETENT_NAME;
}

/* Whether the tag is a task's own, and holds the name of one of the program's states. */
static bool is_state_machine(const detent_tag_info *info) {
    return info->type == DETENT_NAME && info->elements == 0 && strchr(info->name, '.') == NULL;
}

/* The states of a task whose own tag holds them are the program's, and only a write can tell them.
 * So it is tried on a spare controller. */
static bool has_state(detent_controller *spare, const named_tag *task, const char *name) {
    const detent_value value = {
        .type = DETENT_NAME, .text = name, .length = (uint32_t)strlen(name)};
    return detent_write(spare, task->tag, &value) != DETENT_OUT_OF_RANGE;
}

static bool take_state(debugger *self, stop *made) {
    words *const line = &self->line;
    const char *task = NULL;
    const char *name = NULL;
    if (!take_name(line, "a state", &name) ||
        (!at_guard(line) && (task = name, !take_name(line, "a state", &name)))) {
        return false;
    }
    tag_list states = {0};
    diagnostics quiet = {.memory = &self->scratch};
    instrument spare = {0};
    tags_select(line->memory, self->unit.image, is_state_machine, &states);
    const bool checked =
        states.count > 0 && instrument_power_up(&quiet, &self->unit.image_file, false, &spare);
    if (task != NULL || !checked) {
        states.count = 0;
        tags_select(line->memory, self->unit.image, is_state, &states);
    }
    bool any = false;
    FOR_EACH (const named_tag, state, states) {
        const bool chosen = task == NULL || names_equal(state->name, task) ||
                            names_equal(state->name, arena_format(line->memory, "%s.state", task));
        any |= chosen;
        if (chosen && (!checked || has_state(spare.controller, state, name))) {
            const literal wanted = {.text = name, .length = (uint32_t)strlen(name)};
            VECTOR_PUSH(line->memory, made->tags, (watched){.test = equality_of(*state, wanted)});
        }
    }
    if (!any) {
        return task != NULL ? words_fail(line, "'%s' is not a task that has states", task)
                            : words_fail(line, "this program has no states; try 'watch TAG'");
    }
    return made->tags.count > 0 ||
           words_fail(line, "%s has %s state '%s'", task != NULL ? task : "no task",
                      task != NULL ? "no" : "a", name);
}

static bool take_alarm(debugger *self, stop *made) {
    made->on_event = true;
    made->event = DETENT_EVENT_ALARM;
    return at_guard(&self->line) ||
           take_as(&self->line, "an alarm's number",
                   parse_integer(peek_word(&self->line), &made->code) && made->code >= 0);
}

static bool take_fault(debugger *self, stop *made) {
    (void)self;
    made->on_event = true;
    made->event = DETENT_EVENT_FAULT;
    return true;
}

/* ---- The commands ---- */

static bool take_place(debugger *self, stop *made) {
    static const struct {
        const char *word;
        bool (*take)(debugger *self, stop *made);
    } kinds[] = {{"step", take_step},
                 {"in", take_start},
                 {"state", take_state},
                 {"alarm", take_alarm},
                 {"fault", take_fault}};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (take_if(&self->line, kinds[i].word)) {
            return kinds[i].take(self, made);
        }
    }
    return take_line(self, made);
}

static bool take_watched(debugger *self, stop *made) {
    watched one = {0};
    const bool taken = take_tag(&self->line, self->unit.image, &one.test.subject) &&
                       (at_guard(&self->line) || take_relation(&self->line, &one.test));
    VECTOR_PUSH(self->line.memory, made->tags, one);
    return taken;
}

static void add_stop(debugger *self, const char *kind, bool (*take)(debugger *self, stop *made)) {
    words *const line = &self->line;
    arena *const lasting = line->memory = self->call->memory;
    const char *const wording = line->at = arena_copy(lasting, line->at, strlen(line->at));
    stop *const made = ARENA_NEW(lasting, stop, 1);
    made->code = -1;
    if (!take(self, made)) {
        return;
    }
    const char *const guard = line->at;
    if ((take_if(line, "if") && !take_condition(line, self->unit.image, &made->guard)) ||
        !take_end(line)) {
        return;
    }
    made->number = ++self->stops_made;
    made->wording = arena_format(lasting, "%s %lu: %s%s%s", kind, (unsigned long)made->number,
                                 made->wording != NULL ? made->wording : wording,
                                 made->wording != NULL && *guard != '\0' ? " " : "",
                                 made->wording != NULL ? guard : "");
    VECTOR_PUSH(lasting, self->stops, made);
    tell(self, "%s", made->wording);
}

void command_break(debugger *self) {
    add_stop(self, "Breakpoint", take_place);
}

void command_watch(debugger *self) {
    add_stop(self, "Watchpoint", take_watched);
}

void command_delete(debugger *self) {
    int64_t number = 0;
    if (*self->line.at != '\0' &&
        (!take_as(&self->line, "a number",
                  parse_integer(peek_word(&self->line), &number) && number > 0) ||
         !take_end(&self->line))) {
        return;
    }
    uint32_t kept = 0;
    for (uint32_t i = 0; number != 0 && i < self->stops.count; i++) {
        if (self->stops.items[i]->number != number) {
            self->stops.items[kept++] = self->stops.items[i];
        }
    }
    if (number != 0 && kept == self->stops.count) {
        words_fail(&self->line, "there is no breakpoint or watchpoint %lld", (long long)number);
    }
    self->stops.count = kept;
}

void command_breaks(debugger *self) {
    if (take_end(&self->line) && self->stops.count == 0) {
        tell(self, "There are no breakpoints or watchpoints.");
    }
    for (uint32_t i = 0; self->line.problem == NULL && i < self->stops.count; i++) {
        tell(self, "%s", self->stops.items[i]->wording);
    }
}
