/* Reads profiles and schedules, and their segments, into the form in which they are stored. */
#include "assembler/umc800/diagram.h"

#include "support/literals.h"

#include <string.h>

static const pin_list *type_of(diagram *self, const library *programs) {
    return umc_find_type(self->memory, &self->catalogue, programs->type);
}

/* The program that is being read. */
static float *stored_of(diagram *self) {
    const library *const into = self->program.into;
    return into->values.items + into->values.count -
           STORED_SIZE(type_of(self, into)->type->channels);
}

static float *setting_of(float *stored, uint32_t place) {
    return stored + STORED_SETTINGS + (place - PROGRAMMER_SEGMENTS);
}

static void read_settings(diagram *self, form_line *form, const pin_list *list, float *stored) {
    for (uint32_t place = PROGRAMMER_SEGMENTS; place < PROGRAMMER_FAILSAFE; place++) {
        *setting_of(stored, place) = STORED_UNSET;
    }
    FOR_EACH (const pin, own, list->pins) {
        const form_field *const field =
            own->slot > PROGRAMMER_SEGMENTS && own->slot < PROGRAMMER_FAILSAFE
                ? form_take(self->log, form, own->names.items[0])
                : NULL;
        if (field != NULL &&
            !umc_read_value(self, own->row, field, setting_of(stored, own->slot))) {
            self->program.wrong = true;
        }
    }
    form_finish(self->log, form);
}

void umc_begin_program(diagram *self, form_line *form, library *into) {
    const form_field *const field = form_take_at(form, 0);
    const pin_list *const list = type_of(self, into);
    int64_t number = 0;
    self->program = (program_reading){.wrong = true, .where = form->where};
    if (field == NULL) {
        report_error(self->log, form->where, "%s needs a number first", into->word);
        return;
    }
    if (!form_integer(self->log, field, 1, MOST_PROGRAMS, &number)) {
        return;
    }
    if (into->places[number].line != 0) {
        report_error(self->log, field->where, "%s %d is already declared, on %s", into->word,
                     (int)number, describe_line(self->memory, into->places[number], form->where));
        return;
    }
    into->places[number] = form->where;
    for (size_t i = 0; i < STORED_SIZE(list->type->channels); i++) {
        VECTOR_PUSH(self->memory, into->values, 0);
    }
    self->program.into = into;
    self->program.wrong = false;
    stored_of(self)[STORED_NUMBER] = (float)number;
    read_settings(self, form, list, stored_of(self));
}

/* ---- Segments ---- */

static const pin_row a_value = {.least = -99999, .most = 99999};

static const form_field *read_into(diagram *self, form_line *form, const char *key,
                                   const pin_row *row, float *value) {
    const form_field *const field = form_take(self->log, form, key);
    if (field != NULL) {
        umc_read_value(self, row, field, value);
    }
    return field;
}

static void read_values(diagram *self, form_line *form, uint32_t channels, float *values) {
    uint32_t count = 0;
    for (const form_field *field; count < channels && (field = form_take_at(form, count)) != NULL;
         count++) {
        umc_read_value(self, &a_value, field, &values[count]);
    }
    if (count == 0) {
        report_error(self->log, form->where, "%s needs its setpoint first", form->head);
    } else if (self->program.width == 0) {
        self->program.width = count;
    } else if (count != self->program.width) {
        report_error(self->log, form->where, "this segment has %u setpoints, and the first has %u",
                     count, self->program.width);
    }
    for (uint32_t i = 0; i < channels; i++) {
        read_into(self, form, channels > 1 ? arena_format(self->memory, "aux%u", i + 1) : "aux",
                  &a_value, &values[channels + i]);
    }
}

static void read_pace(diagram *self, form_line *form, bool ramp, float *row) {
    static const pin_row a_time = {.most = 99999, .seconds = 60};
    static const pin_row a_rate = {.least = 0.001F, .most = 99999};
    const bool timed = read_into(self, form, "time", &a_time, &row[SEGMENT_TIME]) != NULL;
    const bool rated = ramp && read_into(self, form, "rate", &a_rate, &row[SEGMENT_TIME]) != NULL;
    if (timed == rated) {
        report_error(self->log, form->where, "%s needs %s", form->head,
                     ramp ? "either 'time=' or 'rate='" : "'time='");
    }
    row[SEGMENT_KIND] = (float)(!ramp   ? SEGMENT_SOAK
                                : rated ? SEGMENT_RATED_RAMP
                                        : SEGMENT_TIMED_RAMP);
}

static void read_events(diagram *self, const form_field *field, float *row) {
    uint32_t events = 0;
    for (const char *at = field != NULL ? field->text : ""; *(at = skip_blanks(at)) != '\0';) {
        const size_t length = strcspn(at, " \t");
        int64_t event = 0;
        if (!parse_integer(arena_copy(self->memory, at, length), &event) || event < 1 ||
            event > PROGRAM_EVENTS) {
            report_error(self->log, field->where,
                         "events: expected numbers from 1 to %d with spaces between, not '%s'",
                         PROGRAM_EVENTS, field->text);
            return;
        }
        events |= 1U << (event - 1);
        at += length;
    }
    row[SEGMENT_EVENTS] = (float)events;
}

static void read_options(diagram *self, form_line *form, float *row) {
    static const pin_row a_count = {.kind = VALUE_WHOLE, .most = 99999};
    const form_field *const guarantee = form_take(self->log, form, "guarantee");
    const form_field *const loop = form_take(self->log, form, "loop_to");
    bool guaranteed = false;
    int64_t start = 0;
    if (guarantee != NULL && form_switch(self->log, guarantee, &guaranteed)) {
        row[SEGMENT_GUARANTEE] = guaranteed ? GUARANTEE_ON : GUARANTEE_OFF;
    }
    form_integer(self->log, loop, 1, self->program.segments, &start);
    row[SEGMENT_LOOP_TO] = (float)start;
    if ((read_into(self, form, "cycles", &a_count, &row[SEGMENT_CYCLES]) != NULL) !=
        (loop != NULL)) {
        report_error(self->log, form->where, "a loop needs both 'loop_to=' and 'cycles='");
    }
    read_events(self, form_take(self->log, form, "events"), row);
}

void umc_read_segment(diagram *self, form_line *form, bool ramp) {
    program_reading *const program = &self->program;
    if (program->wrong) {
        return;
    }
    if (program->into == NULL || program->segments == MOST_SEGMENTS) {
        report_error(
            self->log, form->where, "%s",
            program->into == NULL
                ? "a segment must follow a Profile or Schedule line, or another segment"
                : arena_format(self->memory, "a program has at most %d segments", MOST_SEGMENTS));
        program->wrong = true;
        return;
    }
    const uint32_t channels = type_of(self, program->into)->type->channels;
    float *const row =
        stored_of(self) + STORED_SEGMENTS + program->segments++ * SEGMENT_SIZE(channels);
    read_values(self, form, channels, row + SEGMENT_VALUES);
    read_pace(self, form, ramp, row);
    read_options(self, form, row);
    form_finish(self->log, form);
    program->last_ramp = ramp ? form->where : (location){0};
}

static void check_program(diagram *self, const program_reading *program, float *stored) {
    const float count = (float)program->segments;
    const float start = *setting_of(stored, PROGRAMMER_LOOP_START);
    const float end = *setting_of(stored, PROGRAMMER_LOOP_END);
    *setting_of(stored, PROGRAMMER_SEGMENTS) = count;
    if (program->segments == 0) {
        report_error(self->log, program->where, "it has no Ramp or Soak lines under it");
    } else if (program->last_ramp.line != 0) {
        report_error(self->log, program->last_ramp,
                     "a ramp goes from its own setpoint to the next segment's, so one must follow");
    } else if (*setting_of(stored, PROGRAMMER_JOG_TO) > count || end > count) {
        report_error(self->log, program->where, "%s is beyond its last segment, which is %u",
                     end > count ? "fLoopEnd" : "fJogSeg", program->segments);
    } else if (start > 0 ? start > end : start < 0 && end > 0) {
        report_error(self->log, program->where,
                     "a loop needs fLoopStart, and an fLoopEnd that is not before it");
    }
}

void umc_end_program(diagram *self) {
    if (self->program.into != NULL && !self->program.wrong) {
        check_program(self, &self->program, stored_of(self));
    }
    self->program = (program_reading){0};
}

float umc_setting_at_start(diagram *self, const block *each, uint32_t place) {
    const library *const programs = umc_library_of(self, each->type);
    const float number = umc_initial(self, &each->slots[PROGRAMMER_PROGRAM]);
    for (size_t at = 0; at < programs->values.count; at += STORED_SIZE(each->type->channels)) {
        float *const stored = programs->values.items + at;
        if (stored[STORED_NUMBER] == number && *setting_of(stored, place) > STORED_UNSET) {
            return *setting_of(stored, place);
        }
    }
    return umc_initial(self, &each->slots[place]);
}
