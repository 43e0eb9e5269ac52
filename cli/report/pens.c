/* Ranks an image's tags, joins process values to their setpoints, and samples them. */
#include "cli/report/pens.h"

#include "cli/report/setpoints.h"

#include <string.h>

/* In samples. The telling pens have one share between them, and the others another. */
enum { SHARE = 1 << 19, MOST_ROOM = 1 << 15 };

/* A longer array is more likely a table than a row of signals. */
enum { LONGEST_ARRAY = 16 };

typedef struct choice {
    arena *memory;
    const detent_image *image;
    pen_set *pens;
} choice;

static uint32_t point_of(const detent_tag_info *info) {
    return info->role != DETENT_VARIABLE ? info->point : NAME_UNKNOWN;
}

/* The pen that follows this tag, or another name of the same point; or NAME_UNKNOWN. */
static uint32_t find_pen(const choice *job, detent_tag tag) {
    const detent_tag_info info = tag_describe(job->image, tag);
    const uint32_t point = point_of(&info);
    for (uint32_t i = 0; i < job->pens->all.count; i++) {
        const pen *const other = &job->pens->all.items[i];
        if ((other->subject.tag.id == tag.id && other->subject.tag.element == tag.element) ||
            (point != NAME_UNKNOWN && other->point == point)) {
            return i;
        }
    }
    return NAME_UNKNOWN;
}

static void add_pen(const choice *job, named_tag subject, pen_rank rank) {
    if (find_pen(job, subject.tag) != NAME_UNKNOWN) {
        return;
    }
    if (rank != RANK_WATCHED && job->pens->all.count == MOST_PENS) {
        job->pens->left_out++;
        return;
    }
    const detent_tag_info info = tag_describe(job->image, subject.tag);
    VECTOR_PUSH(job->memory, job->pens->all,
                (pen){.subject = subject,
                      .rank = rank,
                      .is_input = info.role == DETENT_INPUT,
                      .point = point_of(&info),
                      .setpoint = NAME_UNKNOWN});
}

static bool is_used_point(const detent_tag_info *info) {
    return info->role != DETENT_VARIABLE && !info->headline && (!info->spare || info->loops != 0);
}

/* States have lanes of their own. */
static bool is_other_single(const detent_tag_info *info) {
    return info->elements <= 1 && info->type != DETENT_NAME && !info->headline &&
           !is_used_point(info);
}

static bool is_in_short_array(const detent_tag_info *info) {
    return info->elements > 1 && info->elements <= LONGEST_ARRAY && info->role == DETENT_VARIABLE &&
           !info->headline;
}

static bool has_tag(const choice *job, const char *name) {
    detent_tag tag;
    return detent_find_tag(job->image, name, &tag) == DETENT_OK;
}

static bool is_detail(const choice *job, const named_tag *subject) {
    const detent_tag_info info = tag_describe(job->image, subject->tag);
    const char *const dot = strrchr(subject->name, '.');
    if (dot == NULL || info.elements > 1) {
        return info.spare || info.elements > 1;
    }
    const char *const owner = arena_copy(job->memory, subject->name, (size_t)(dot - subject->name));
    const bool is_place =
        names_equal(dot, ".step") || names_equal(dot, ".program") || names_equal(dot, ".line");
    return is_place || has_tag(job, owner);
}

static void add_all(const choice *job, tag_filter *wanted, pen_rank rank) {
    tag_list found = {0};
    tags_select(job->memory, job->image, wanted, &found);
    FOR_EACH (const named_tag, subject, found) {
        if (rank < RANK_VARIABLE || is_detail(job, subject) == (rank == RANK_DETAIL)) {
            add_pen(job, *subject, rank);
        }
    }
}

/* What a loop controls is telling, and a setpoint is as telling as its process value. */
static void add_setpoints(const choice *job, pairing_list pairs) {
    FOR_EACH (const pairing, pair, pairs) {
        if (pair->declared) {
            add_pen(job, tag_name(job->memory, job->image, pair->process), RANK_HEADLINE);
        }
        const uint32_t process = find_pen(job, pair->process);
        if (process != NAME_UNKNOWN) {
            add_pen(job, tag_name(job->memory, job->image, pair->setpoint),
                    job->pens->all.items[process].rank);
        }
    }
}

static void join_setpoints(const choice *job, pairing_list pairs) {
    FOR_EACH (const pairing, pair, pairs) {
        const uint32_t process = find_pen(job, pair->process);
        if (process != NAME_UNKNOWN && job->pens->all.items[process].setpoint == NAME_UNKNOWN) {
            job->pens->all.items[process].setpoint = find_pen(job, pair->setpoint);
        }
    }
}

static void share_out_room(pen_set *self) {
    uint32_t telling = 0;
    FOR_EACH (const pen, each, self->all) {
        telling += is_telling(each) ? 1 : 0;
    }
    FOR_EACH (pen, each, self->all) {
        const uint32_t peers = is_telling(each) ? telling : self->all.count - telling;
        uint32_t room = MOST_ROOM;
        while (room > SERIES_LEAST_ROOM && (uint64_t)room * peers > SHARE) {
            room /= 2;
        }
        each->history.room = room;
    }
}

void pens_choose(arena *memory, pen_set *self, const detent_controller *controller,
                 tag_list watched) {
    *self = (pen_set){0};
    const choice job = {memory, detent_image_of(controller), self};
    const pairing_list pairs = setpoints_find(memory, controller);
    FOR_EACH (const named_tag, subject, watched) {
        add_pen(&job, *subject, RANK_WATCHED);
    }
    if (watched.count == 0) {
        add_all(&job, is_headline, RANK_HEADLINE);
        add_all(&job, is_used_point, RANK_POINT);
        add_setpoints(&job, pairs);
        add_all(&job, is_other_single, RANK_VARIABLE);
        add_all(&job, is_other_single, RANK_DETAIL);
        add_all(&job, is_in_short_array, RANK_DETAIL);
    }
    join_setpoints(&job, pairs);
    share_out_room(self);
}

void pens_sample(arena *memory, pen_set *self, const detent_controller *controller) {
    const detent_time now = detent_now(controller);
    FOR_EACH (pen, each, self->all) {
        const detent_value value = tag_read(controller, &each->subject);
        series *const history = &each->history;
        /* In real time, an input's first reading comes before time starts. It is no change. */
        if (each->is_input && history->samples.count == 1 &&
            history->samples.items[0].time == now) {
            history->samples.count = 0;
        }
        if (is_text_type(value.type)) {
            series_add_text(memory, history, now, value.text, value.length);
        } else {
            series_add(memory, history, now, number_of(&value));
        }
    }
}
