/* Finding, reading and writing tags for a user. What returns a string returns NULL on success, and
 * otherwise says what is wrong. */
#ifndef CLI_TAGS_H
#define CLI_TAGS_H

#include "cli/values.h"

typedef struct named_tag {
    const char *name; /* as the image spells it, with the index */
    detent_tag tag;
    detent_type type;
} named_tag;

typedef VECTOR(named_tag) tag_list;

const char *tag_find(arena *memory, const detent_image *image, const char *name, named_tag *found);

named_tag tag_name(arena *memory, const detent_image *image, detent_tag tag);

typedef bool tag_filter(const detent_tag_info *info);

/* Appends every tag and element that passes the filter. */
void tags_select(arena *memory, const detent_image *image, tag_filter *wanted, tag_list *list);

bool is_headline(const detent_tag_info *info);

detent_tag_info tag_describe(const detent_image *image, detent_tag tag);

detent_value tag_read(const detent_controller *controller, const named_tag *subject);

/* Whether the value is of the tag's kind: text or number. */
const char *tag_accepts(arena *memory, const named_tag *subject, const literal *value);

/* detent_write or detent_force. */
typedef detent_status tag_writer(detent_controller *controller, detent_tag tag,
                                 const detent_value *value);

const char *tag_write(arena *memory, detent_controller *controller, const named_tag *subject,
                      const literal *value, tag_writer *writer);

/* The same, for a value as it is typed at a shell. */
const char *tag_assign(arena *memory, detent_controller *controller, const named_tag *subject,
                       const char *text, tag_writer *writer);

#endif
