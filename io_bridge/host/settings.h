/* Fills a struct from a JSON object, by a table of its keys. */
#ifndef IO_BRIDGE_HOST_SETTINGS_H
#define IO_BRIDGE_HOST_SETTINGS_H

#include "io_bridge/host/json.h"
#include "support/names.h"

typedef enum setting_kind {
    SETTING_NUMBER,   /* to a double */
    SETTING_LEVEL,    /* a number, true or false, to a double */
    SETTING_WHOLE,    /* a whole number, to a uint32_t */
    SETTING_FLAG,     /* true or false, to a bool */
    SETTING_CHOICE,   /* one of `words`, to its index as a uint32_t */
    SETTING_DURATION, /* a string such as "90s", to a detent_time */
    SETTING_STRING,   /* to a const json_value *, NULL if it is missing or wrong */
    SETTING_OBJECT    /* likewise */
} setting_kind;

/* A table of these ends in a NULL key. The three numbers are in seconds for a duration. */
typedef struct setting {
    const char *key;
    size_t offset; /* of the member that it fills */
    double fallback;
    double low;
    double high;
    setting_kind kind;
    bool required;
    const char *const *words; /* ends in NULL */
} setting;

#define SETTING(key, type, member, ...) \
    { key, offsetof(type, member), __VA_ARGS__ }
#define NUMBER(key, type, member, fallback, low, high) \
    SETTING(key, type, member, fallback, low, high, .kind = SETTING_NUMBER)
#define WHOLE(key, type, member, fallback, low, high) \
    SETTING(key, type, member, fallback, low, high, .kind = SETTING_WHOLE)
#define DURATION(key, type, member, fallback, low, high) \
    SETTING(key, type, member, fallback, low, high, .kind = SETTING_DURATION)
#define STRING(key, type, member, needed) \
    SETTING(key, type, member, .kind = SETTING_STRING, .required = (needed))
#define OBJECT(key, type, member, needed) \
    SETTING(key, type, member, .kind = SETTING_OBJECT, .required = (needed))
#define FLAG(key, type, member) SETTING(key, type, member, .kind = SETTING_FLAG)
#define CHOICE(key, type, member, list) \
    SETTING(key, type, member, .kind = SETTING_CHOICE, .words = (list))

/* Small enough that no arithmetic on settings overflows. */
#define LARGEST 1e30

/* Reports every unknown, missing or wrong key of `object`, which is `owner` ("device 'oven'") in
 * messages. `besides` is a key that the caller reads itself, or NULL. What is missing or wrong
 * takes its fallback. Returns whether all was well. */
bool settings_read(diagnostics *log, const json_value *object, const char *owner,
                   const setting *table, const char *besides, void *target);

/* Reports an error unless the value, which may be a whole document, has this type. */
bool settings_expect(diagnostics *log, const json_value *value, json_type type);

/* The place of a key's value, or of the object's own key if it has no such member. */
location settings_place(const json_value *object, const char *key);

/* The names that an unknown one could have been. Start with {.hint.wanted = name}. */
typedef struct choices {
    suggestion hint;
    buffer list;
} choices;

void choices_offer(arena *memory, choices *known, const char *name);

/* "; did you mean 'NAME'?", or failing that "; the KINDS are A, B, C". */
const char *choices_text(arena *memory, const choices *known, const char *kinds);

#endif
