/* Declares event/reactions, each as one record for its unit. */
#include "assembler/cyrano/strategy.h"
#include "vm/names.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_ON_A_UNIT = 256 };

/* An EVENT or REACTION line, checked. */
typedef struct part {
    const command *action;
    symbol_list arguments;
    uint32_t pattern;
    uint32_t reading;
} part;

static bool is_on_its_unit(strategy *self, const symbol *event, const symbol *used,
                           location where) {
    if (used->unit != NULL && used->unit != event->unit) {
        report_error(self->log, where, "'%s' is on '%s', and '%s' can only use what is on '%s'",
                     used->name, used->unit->name, event->name, event->unit->name);
    }
    return used->unit == event->unit;
}

static void add_to_pattern(strategy *self, const symbol *event, const form_field *field,
                           part *line) {
    const role *const wanted = line->action->roles[0];
    const form_field name = {.text = field->key, .where = field->key_where};
    const symbol *const point = cyrano_resolve(self, NULL, &name, wanted->kinds, false);
    bool on = false;
    if (point != NULL && !is_among(point, wanted->kinds)) {
        report_error(self->log, name.where, "%s takes %s, and '%s' is %s", line->action->name,
                     wanted->takes, point->name, cyrano_describe_kind(self, point->kind));
    } else if (point != NULL && is_on_its_unit(self, event, point, name.where) &&
               form_switch(self->log, field, &on)) {
        const uint32_t bit = 1U << self->channels.items[point->index].number;
        if ((line->pattern & (bit | bit << 16)) != 0) {
            report_error(self->log, name.where, "'%s' is given twice", point->name);
        }
        line->pattern |= on ? bit : bit << 16;
    }
}

static bool read_pattern(strategy *self, const symbol *event, const form_line *form, part *line) {
    bool all_keyed = form->fields.count > 0;
    FOR_EACH (const form_field, field, form->fields) {
        all_keyed &= field->key != NULL;
        if (field->key != NULL) {
            add_to_pattern(self, event, field, line);
        }
    }
    if (!all_keyed) {
        report_error(self->log, form->where, "%s takes %s", line->action->name,
                     line->action->roles[0]->takes);
    }
    return all_keyed;
}

static void take_reading(strategy *self, form_line *form, part *line) {
    static const char *const words[] = {"current", "average", "peak", "lowest", "total", NULL};
    static const uint8_t readings[] = {READING_PRESENT, READING_FILTERED, READING_PEAK,
                                       READING_LOWEST, READING_TOTAL};
    uint32_t choice = 0;
    form_choice(self->log, form_take(self->log, form, "reading"), words, &choice);
    line->reading = readings[choice];
}

static bool read_part(strategy *self, const symbol *event, usage used, part *line) {
    form_line *const form = used == AS_EVENT ? &event->declared->event : &event->declared->reaction;
    if (form->head == NULL) {
        report_error(self->log, event->where, "'%s' needs %s line under it", event->name,
                     used == AS_EVENT ? "an EVENT" : "a REACTION");
        return false;
    }
    line->action = cyrano_look_up(self, used, form);
    if (line->action == NULL || form->broken) {
        return false;
    }
    const role *const first = line->action->count > 0 ? line->action->roles[0] : NULL;
    if (first != NULL && (first->flags & ROLE_PATTERN) != 0) {
        return read_pattern(self, event, form, line);
    }
    if (first != NULL && first->kinds == POINT(ANALOG_IN)) {
        take_reading(self, form, line);
    }
    return cyrano_bind(self, NULL, line->action, form, &line->arguments) &&
           (first == NULL || is_on_its_unit(self, event, line->arguments.items[0], form->where));
}

/* 0 if there is no such argument. */
static float constant_at(const part *line, uint32_t position) {
    if (position >= line->arguments.count) {
        return 0;
    }
    const symbol *const constant = line->arguments.items[position];
    return constant->kind == SYMBOL_FLOAT_CONSTANT ? constant->value.real
                                                   : (float)constant->value.integer;
}

static void set_trigger(strategy *self, const symbol *event, const part *line,
                        reaction_record *record) {
    const location where = event->declared->event.where;
    record->trigger = line->action->row->which;
    record->number = line->pattern;
    if (record->trigger == TRIGGER_WATCHDOG && event->unit->parts->record.watchdog == 0) {
        report_warning(self->log, where,
                       "this never occurs, since '%s' has no watchdog=", event->unit->name);
    }
    if (line->arguments.count < 2) {
        return;
    }
    const symbol *const subject = line->arguments.items[0];
    const symbol *const limit = line->arguments.items[1];
    record->subject = subject->index;
    record->reading = line->reading;
    record->limit = constant_at(line, 1);
    record->number = subject->kind == CHANNEL_FREQUENCY
                         ? (uint32_t)fminf(fmaxf(ceilf(record->limit), 0), UINT16_MAX + 1)
                         : limit->value.bits;
    if (subject->kind == CHANNEL_COUNTER && limit->name[0] == '-') {
        report_error(self->log, where, "a count is never negative");
    }
}

static void set_response(strategy *self, const symbol *event, const part *line,
                         reaction_record *record) {
    const location where = event->declared->reaction.where;
    record->response = line->action->row->which;
    record->target = line->arguments.count > 0 ? line->arguments.items[0]->index : event->index;
    record->detail = line->pattern | line->reading;
    record->value = constant_at(line, 1);
    record->rate = constant_at(line, 2);
    if ((record->response == RESPONSE_ON_PULSE || record->response == RESPONSE_OFF_PULSE) &&
        (record->value < CYRANO_SHORTEST_PULSE || record->value > CYRANO_LONGEST_PULSE)) {
        report_error(self->log, where, "a pulse lasts from 0.0005 to 429496.7 seconds");
    }
    if (record->response == RESPONSE_RAMP && record->rate == 0) {
        report_error(self->log, where, "a ramp needs a rate other than 0");
    }
}

static void add_reaction(strategy *self, symbol *event) {
    bool interrupts = false;
    form_switch(self->log, form_take(self->log, &event->declared->form, "interrupt"), &interrupts);
    reaction_record record = {
        .unit = event->unit->index, .interrupts = interrupts, .subject = VM_NONE};
    part trigger = {0};
    part response = {0};
    if (read_part(self, event, AS_EVENT, &trigger)) {
        set_trigger(self, event, &trigger, &record);
    }
    if (read_part(self, event, AS_REACTION, &response)) {
        set_response(self, event, &response, &record);
    }
    VECTOR_PUSH(self->memory, self->reactions, record);
    ir_add_record(self->ir, RECORD_REACTION, &record);
    cyrano_add_member(self, event, "", MEMBER_EVENT_LATCH);
}

/* The order in which a unit scans them: by name, with spaces before digits before letters. */
static int compare_names(const void *first, const void *second) {
    const char *left = (*(const symbol *const *)first)->name;
    const char *right = (*(const symbol *const *)second)->name;
    for (; *left != '\0' && vm_fold(*left) == vm_fold(*right); left++, right++) {
    }
    return (vm_fold(*left) == '_' ? ' ' : vm_fold(*left)) -
           (vm_fold(*right) == '_' ? ' ' : vm_fold(*right));
}

static void add_reactions(strategy *self, unit_parts *parts) {
    parts->record.first_reaction = self->reactions.count;
    parts->record.reaction_count = parts->events.count;
    if (parts->events.count > 0) {
        qsort(parts->events.items, parts->events.count, sizeof(symbol *), compare_names);
    }
    for (uint32_t i = 0; i < parts->events.count; i++) {
        parts->events.items[i]->index = self->reactions.count + i;
    }
    FOR_EACH (symbol *, event, parts->events) {
        add_reaction(self, *event);
    }
}

static void place_reaction(strategy *self, symbol *event) {
    event->unit = cyrano_resolve_key(self, event, "unit", KINDS_UNIT, "an I/O unit");
    if (event->unit == NULL) {
        return;
    }
    if (event->unit->parts->events.count == MOST_ON_A_UNIT) {
        report_error(self->log, event->where, "'%s' is one too many: a unit holds %d of these",
                     event->name, MOST_ON_A_UNIT);
    }
    VECTOR_PUSH(self->memory, event->unit->parts->events, event);
}

void cyrano_declare_reactions(strategy *self) {
    FOR_EACH (symbol *, each, self->symbols) {
        if ((*each)->kind == SYMBOL_EVENT) {
            place_reaction(self, *each);
        }
    }
    FOR_EACH (symbol *, each, self->symbols) {
        if ((*each)->parts != NULL) {
            add_reactions(self, (*each)->parts);
        }
    }
}
