/* What some block types check of their keys taken together, and their links to other blocks. */
#include "assembler/umc800/diagram.h"
#include "assembler/umc800/hooks.h"

#include "support/literals.h"

static location place_of(const block *each, const slot *first, const slot *second) {
    return first->given != NULL    ? first->given->where
           : second->given != NULL ? second->given->where
                                   : each->form.where;
}

/* Nothing is checked if the type lacks the pair. */
static void check_order(diagram *self, const block *each, const char *low, const char *high,
                        bool may_meet) {
    if (umc_find_pin(each->list, low) == NULL) {
        return;
    }
    const float least = umc_initial(self, umc_slot(each, low));
    const float most = umc_initial(self, umc_slot(each, high));
    if (least > most || (least == most && !may_meet)) {
        report_error(self->log, place_of(each, umc_slot(each, low), umc_slot(each, high)),
                     "%s (%s) must %s %s (%s)", low, format_float(least).text,
                     may_meet ? "not be above" : "be below", high, format_float(most).text);
    }
}

static void warn_of_missing_key(diagram *self, const block *each) {
    report_warning(self->log, each->form.where, "%s does nothing without '%s='", each->name,
                   each->type->key);
}

void umc_prepare_limits(diagram *self, block *each) {
    check_order(self, each, "lolim", "hilim", true);
}

void umc_prepare_pulses(diagram *self, block *each) {
    check_order(self, each, "range_lo", "range_hi", false);
    check_order(self, each, "min_on", "cycle_time", false);
    check_order(self, each, "min_off", "cycle_time", false);
}

void umc_prepare_sensor(diagram *self, block *each) {
    if (each->slots[AI_FAILSAFE].given != NULL && each->slots[AI_USE_FAILSAFE].given == NULL) {
        umc_set_initial(self, &each->slots[AI_USE_FAILSAFE], 1);
    }
}

void umc_prepare_fast_system(diagram *self, block *each) {
    each->slots[SYSTEM_FAST_ONLY].integer = true;
    umc_set_initial(self, &each->slots[SYSTEM_FAST_ONLY], 1);
}

void umc_prepare_periodic(diagram *self, block *each) {
    const slot *const day = &each->slots[PTMR_DAY];
    const float every = umc_initial(self, &each->slots[PTMR_EVERY]);
    if (every == EVERY_WEEK && umc_initial(self, day) > 7) {
        report_error(self->log, day->given->where, "a day of the week is from 1 to 7");
    } else if (every == EVERY_PERIOD && each->slots[PTMR_PERIOD].given == NULL) {
        report_warning(self->log, each->form.where, "%s does nothing without 'period=' or 'every='",
                       each->name);
    }
}

/* The points after the last that is given repeat it. One before it that is left out is 0. */
void umc_prepare_curve(diagram *self, block *each) {
    const slot *const x = &each->slots[FGEN_X];
    const slot *const y = &each->slots[FGEN_Y];
    uint32_t last = FGEN_POINTS - 1;
    while (last > 0 && x[last].given == NULL && y[last].given == NULL) {
        last--;
    }
    for (uint32_t i = 1; i < FGEN_POINTS; i++) {
        if (i > last) {
            umc_set_initial(self, &x[i], umc_initial(self, &x[last]));
            umc_set_initial(self, &y[i], umc_initial(self, &y[last]));
        } else if (umc_initial(self, &x[i]) < umc_initial(self, &x[i - 1])) {
            report_error(self->log, place_of(each, &x[i], &x[i - 1]),
                         "xb[%u] is below xb[%u]; the breakpoints must ascend", i, i - 1);
            return;
        }
    }
}

void umc_prepare_writer(diagram *self, block *each) {
    if (each->key == NULL) {
        warn_of_missing_key(self, each);
        return;
    }
    const variable *const target = umc_variable_named(self, each->key->text, each->key->where);
    each->target = target != NULL ? target->reg : VM_NONE;
}

/* ---- Loops ---- */

static bool is_from_loop(const slot *input, uint32_t output) {
    const wire *const source = &input->source;
    return source->block != NULL && (source->block->type->flags & TYPE_LOOP) != 0 &&
           source->pin->slot == output;
}

static void read_mode(diagram *self, const block *each) {
    static const char *const words[] = {"0", "1", "4", "5", "auto", "manual", NULL};
    const bool has_remote = umc_find_pin(each->list, "remote") != NULL;
    const uint32_t first = has_remote ? 0 : 2;
    uint32_t mode = 0;
    if (each->key == NULL || !form_choice(self->log, each->key, words + first, &mode)) {
        return;
    }
    mode += first;
    if (each->slots[LOOP_MANUAL].given != NULL ||
        (mode < 4 && each->slots[LOOP_REMOTE].given != NULL)) {
        report_error(self->log, each->key->key_where, "the mode is given twice");
    }
    umc_set_initial(self, &each->slots[LOOP_MANUAL], (float)(mode % 2));
    if (mode < 2) {
        umc_set_initial(self, &each->slots[LOOP_REMOTE], 1);
    }
}

/* A wire from BCO to BCI carries the state of the cascade beside its value. */
static void link_cascade(diagram *self, block *each) {
    slot *const slots = each->slots;
    if (is_from_loop(&slots[LOOP_BCI], LOOP_BCO)) {
        slot *const downstream = slots[LOOP_BCI].source.block->slots;
        slots[LOOP_BCI_STATE].integer = true;
        slots[LOOP_BCI_STATE].source =
            (wire){.present = true, .integer = true, .from = downstream[LOOP_BCO_STATE].reg};
        downstream[LOOP_FEEDS_BACK].integer = true;
        umc_set_initial(self, &downstream[LOOP_FEEDS_BACK], 1);
    }
    if (is_from_loop(&slots[LOOP_RSP], LOOP_OUT) && slots[LOOP_SP_UNITS].given == NULL) {
        umc_set_initial(self, &slots[LOOP_SP_UNITS], RSP_IN_PERCENT);
    }
}

static void choose_ratio(diagram *self, const block *each) {
    const slot *const slots = each->slots;
    const bool remote = slots[LOOP_BIAS].given != NULL;
    const bool local = slots[LOOP_LOCAL_BIAS].given != NULL;
    if (slots[LOOP_RATIO_USE].given != NULL) {
        return;
    }
    if (remote && local) {
        report_error(self->log, slots[LOOP_LOCAL_BIAS].given->key_where,
                     "only one of lbias and BIAS is used; say which with 'RA_BIAS='");
    } else if (remote || local || slots[LOOP_RATIO].given != NULL) {
        umc_set_initial(self, &slots[LOOP_RATIO_USE],
                        remote ? RATIO_WITH_REMOTE_BIAS : RATIO_WITH_LOCAL_BIAS);
    }
}

static void warn_of_loop(diagram *self, const block *each) {
    const slot *const slots = each->slots;
    const float local = umc_initial(self, &slots[LOOP_LSP]);
    if (slots[LOOP_LSP].given != NULL && umc_find_pin(each->list, "sp_hi_lim") != NULL &&
        (local > umc_initial(self, &slots[LOOP_SP_HIGH]) ||
         local < umc_initial(self, &slots[LOOP_SP_LOW]))) {
        report_warning(self->log, slots[LOOP_LSP].given->where,
                       "lsp will be kept between sp_lo_lim and sp_hi_lim, which are %s and %s",
                       format_float(umc_initial(self, &slots[LOOP_SP_LOW])).text,
                       format_float(umc_initial(self, &slots[LOOP_SP_HIGH])).text);
    }
    for (uint32_t i = 0; i < LOOP_ALARMS; i++) {
        if (slots[LOOP_ALARM_LIMIT + i].given != NULL && slots[LOOP_ALARM_KIND + i].given == NULL) {
            report_warning(self->log, slots[LOOP_ALARM_LIMIT + i].given->key_where,
                           "this limit does nothing without 'al_type[%u]='", i);
        }
    }
}

void umc_prepare_loop(diagram *self, block *each) {
    check_order(self, each, "pv_lo", "pv_hi", false);
    check_order(self, each, "sp_lo_lim", "sp_hi_lim", true);
    check_order(self, each, "outlolim", "outhilim", true);
    read_mode(self, each);
    link_cascade(self, each);
    choose_ratio(self, each);
    warn_of_loop(self, each);
}

void umc_prepare_carbon(diagram *self, block *each) {
    const slot *const lowest = &each->slots[LOOP_LOWEST_TEMPERATURE];
    if (lowest->given == NULL && umc_initial(self, &each->slots[LOOP_METRIC]) != 0) {
        umc_set_initial(self, lowest, (umc_initial(self, lowest) - 32) * 5 / 9);
    }
    umc_prepare_loop(self, each);
}

void umc_prepare_tuner(diagram *self, block *each) {
    if (each->key == NULL) {
        warn_of_missing_key(self, each);
        return;
    }
    each->partner = umc_block_named(self, each->key->text, each->key->where);
    if (each->partner != NULL && umc_find_pin(each->partner->list, "GAIN2") == NULL) {
        report_error(self->log, each->key->where, "'%s' is no PID, CARB or TPSC block",
                     each->key->text);
    } else if (each->partner != NULL) {
        for (uint32_t i = 0; i < WTUN_SLOTS - WTUN_TARGET; i++) {
            each->slots[WTUN_TARGET + i].reg = each->partner->slots[LOOP_GAIN + i].reg;
        }
    }
}

/* ---- Programmers ---- */

/* Without a PV, a soak that was meant to be guaranteed would run on the clock alone. */
static void warn_of_missing_process(diagram *self, const block *each) {
    for (uint32_t i = 0; i < MOST_CHANNELS; i++) {
        if (each->slots[PROGRAMMER_PV + i].source.present) {
            return;
        }
    }
    for (uint32_t i = PROGRAMMER_ABOVE; i < PROGRAMMER_FAILSAFE; i++) {
        if (umc_setting_at_start(self, each, i) != 0) {
            report_warning(self->log, each->form.where,
                           "%s has no wire on PV, so it has no guaranteed soak or restart ramp",
                           each->name);
            return;
        }
    }
}

void umc_prepare_programmer(diagram *self, block *each) {
    const library *const programs = umc_library_of(self, each->type);
    const slot *const first = &each->slots[PROGRAMMER_PROGRAM];
    const uint32_t number = (uint32_t)umc_initial(self, first);
    if (number != 0 && programs->places[number].line == 0) {
        report_error(self->log, first->given->where, "there is no '%s: %u'", programs->word,
                     number);
    }
    for (uint32_t i = PROGRAMMER_WINDOW; number != 0 && i < PROGRAMMER_SEGMENTS; i++) {
        if (each->slots[i].given != NULL) {
            report_error(self->log, each->slots[i].given->key_where,
                         "the segments are those of %s %u", programs->word, number);
        }
    }
    warn_of_missing_process(self, each);
}

void umc_prepare_companion(diagram *self, block *each) {
    static const char *const inputs[] = {"STA", "SEG", "PGM"};
    if (each->key != NULL) {
        each->partner = umc_block_named(self, each->key->text, each->key->where);
        if (each->partner != NULL && each->partner->type->channels == 0) {
            report_error(self->log, each->key->where, "'%s' is no SPP or SPS block",
                         each->key->text);
            return;
        }
    }
    for (size_t i = 0; i < COUNT_OF(inputs); i++) {
        slot *const input = umc_slot(each, inputs[i]);
        block *const source = input->source.block;
        if (source != NULL && source->type->channels > 0) {
            if (each->partner != NULL && each->partner != source) {
                report_error(self->log, input->given->where, "%s already follows '%s'", each->name,
                             each->partner->name);
            }
            each->partner = source;
        } else if (each->key != NULL && each->partner != NULL && !input->source.present) {
            umc_connect(input, each->partner, umc_find_pin(each->partner->list, inputs[i]));
        }
    }
    if (each->partner == NULL && each->key == NULL) {
        warn_of_missing_key(self, each);
    }
}
