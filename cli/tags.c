/* Looks tags up, suggests the nearest, and writes users' values to them. */
#include "cli/tags.h"

#include "support/literals.h"
#include "support/names.h"

#include <string.h>

detent_tag_info tag_describe(const detent_image *image, detent_tag tag) {
    detent_tag_info info = {.size = sizeof info, .name = ""};
    detent_describe_tag(image, tag, &info);
    return info;
}

static named_tag name_tag(arena *memory, detent_tag tag, const detent_tag_info *info) {
    const char *const name = info->elements == 0 ? info->name
                                                 : arena_format(memory, "%s[%lu]", info->name,
                                                                (unsigned long)tag.element);
    return (named_tag){name, tag, info->type};
}

named_tag tag_name(arena *memory, const detent_image *image, detent_tag tag) {
    const detent_tag_info info = tag_describe(image, tag);
    return name_tag(memory, tag, &info);
}

static const char *explain_miss(arena *memory, const detent_image *image, const char *name) {
    suggestion hint = {.wanted = arena_copy(memory, name, strcspn(name, "["))};
    for (uint32_t id = 0; id < detent_tag_count(image); id++) {
        const detent_tag_info info = tag_describe(image, (detent_tag){id, 0});
        if (!names_equal(info.name, hint.wanted)) {
            suggestion_offer(&hint, info.name);
        } else if (info.elements == 0) {
            return arena_format(memory, "bad tag '%s': %s takes no index", name, info.name);
        } else {
            return arena_format(memory, "bad tag '%s': the index runs from %s[0] to %s[%lu]", name,
                                info.name, info.name, (unsigned long)info.elements - 1);
        }
    }
    return arena_format(memory, "unknown tag '%s'%s", name, suggestion_text(memory, &hint));
}

const char *tag_find(arena *memory, const detent_image *image, const char *name, named_tag *found) {
    detent_tag tag;
    if (detent_find_tag(image, name, &tag) != DETENT_OK) {
        return explain_miss(memory, image, name);
    }
    const detent_tag_info info = tag_describe(image, tag);
    *found = name_tag(memory, tag, &info);
    if (strchr(name, '[') != NULL && strchr(name, ',') != NULL) {
        found->name = arena_format(memory, "%s%s", info.name, strchr(name, '['));
    }
    return NULL;
}

void tags_select(arena *memory, const detent_image *image, tag_filter *wanted, tag_list *list) {
    for (uint32_t id = 0; id < detent_tag_count(image); id++) {
        uint32_t elements = 1;
        for (detent_tag tag = {id, 0}; tag.element < elements; tag.element++) {
            const detent_tag_info info = tag_describe(image, tag);
            elements = info.elements;
            if (wanted(&info)) {
                VECTOR_PUSH(memory, *list, name_tag(memory, tag, &info));
            }
        }
    }
}

bool is_headline(const detent_tag_info *info) {
    return info->headline;
}

detent_value tag_read(const detent_controller *controller, const named_tag *subject) {
    detent_value value = {.type = subject->type, .text = ""};
    detent_read(controller, subject->tag, &value);
    return value;
}

const char *tag_accepts(arena *memory, const named_tag *subject, const literal *value) {
    if (is_text_type(subject->type) == (value->text != NULL)) {
        return NULL;
    }
    return arena_format(memory, "%s holds %s", subject->name,
                        value->text != NULL ? "a number, not text"
                                            : "text, which goes in double quotes");
}

const char *tag_write(arena *memory, detent_controller *controller, const named_tag *subject,
                      const literal *value, tag_writer *writer) {
    static const char *const ranges[DETENT_NAME + 1] = {
        [DETENT_INT16] = "-32768 to 65535",
        [DETENT_INT32] = "-2147483648 to 4294967295",
        [DETENT_FLOAT] = "-3.4e38 to 3.4e38",
    };
    const char *const mismatch = tag_accepts(memory, subject, value);
    if (mismatch != NULL) {
        return mismatch;
    }
    detent_value written = {.type = subject->type, .text = value->text, .length = value->length};
    double number = 0;
    if (!is_text_type(subject->type) && !literal_convert(value, subject->type, &number)) {
        return arena_format(memory, "the value is out of range: %s takes %s", subject->name,
                            ranges[subject->type]);
    }
    if (subject->type == DETENT_FLOAT) {
        written.real = (float)number;
    } else {
        written.integer = (int32_t)number;
    }
    const detent_status status = writer(controller, subject->tag, &written);
    return status == DETENT_OK ? NULL
                               : arena_format(memory, "cannot change %s: %s", subject->name,
                                              detent_status_message(status));
}

/* The shell takes quotes away, so a tag that holds text does not need them. */
static const char *parse_setting(arena *memory, const char *text, detent_type type,
                                 literal *value) {
    if (text[0] == '"') {
        buffer bytes = {0};
        const char *const problem = parse_quoted(memory, &text, &bytes);
        *value = (literal){.text = bytes.items, .length = bytes.count};
        return problem == NULL && *text != '\0' ? "there is more after the closing quote" : problem;
    }
    if (is_text_type(type)) {
        *value = (literal){.text = text, .length = (uint32_t)strlen(text)};
        return NULL;
    }
    return literal_parse_number(text, value) ? NULL : "the value must be a number, on or off";
}

const char *tag_assign(arena *memory, detent_controller *controller, const named_tag *subject,
                       const char *text, tag_writer *writer) {
    literal value;
    const char *const problem = parse_setting(memory, text, subject->type, &value);
    return problem != NULL ? problem : tag_write(memory, controller, subject, &value, writer);
}
