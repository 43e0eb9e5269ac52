/* Fills a struct from a JSON object, by a table of its keys. */
#ifndef IO_BRIDGE_HOST_SETTINGS_H
#define IO_BRIDGE_HOST_SETTINGS_H

#include "io_bridge/host/json.h"
#include "support/names.h"

typedef enum setting_kind {
    SETTING_NUMBER,   /* to a double */
    SETTING_LEVEL,    /* a number, true or false, to a double */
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
} setting;

/* Reports every unknown, missing or wrong key of `object`, which is `owner` ("device 'oven'") in
 * messages. `besides` is a key that the caller reads itself, or NULL. What is missing or wrong
 * takes its fallback. Returns whether all was well. */
bool settings_read(diagnostics *log, const json_value *object, const char *owner,
                   const setting *table, const char *besides, void *target);

/* Reports an error unless the value, which may be a whole document, has this type. */
bool settings_expect(diagnostics *log, const json_value *value, json_type type);

/* The names that an unknown one could have been. Start with {.hint.wanted = name}. */
typedef struct choices {
    suggestion hint;
    buffer list;
} choices;

void choices_offer(arena *memory, choices *known, const char *name);

/* "; did you mean 'NAME'?", or failing that "; the KINDS are A, B, C". */
const char *choices_text(arena *memory, const choices *known, const char *kinds);

#endif
