/* Looking names up, and suggesting the one that a misspelling meant. */
#ifndef SUPPORT_NAMES_H
#define SUPPORT_NAMES_H

#include "support/diagnostics.h"

#define NAME_UNKNOWN UINT32_MAX

/* A hash table from names to numbers. Zero is an empty one, in which letter case does not matter
 * and `_` is the same as a space, as for tags. Names are not copied. */
typedef struct name_table {
    struct name_slot *slots;
    uint32_t count;
    uint32_t capacity;
    bool exact; /* compare byte for byte instead */
} name_table;

uint32_t names_find(const name_table *table, const char *name);

/* Adds the name, or gives it a new number. */
void names_set(arena *memory, name_table *table, const char *name, uint32_t number);

/* Whether two names are the same, by the rule for tags. */
bool names_equal(const char *first, const char *second);

/* Takes a copy of the next of the names that bars part, as in "PV|IN". NULL after the last. */
const char *next_spelling(arena *memory, const char **at);

/* Collects the nearest of the names that it is offered. Start with {.wanted = name}. */
typedef struct suggestion {
    const char *wanted;
    const char *nearest; /* NULL while nothing is near enough */
    uint32_t distance;
} suggestion;

void suggestion_offer(suggestion *hint, const char *candidate);
void suggestion_offer_table(suggestion *hint, const name_table *table);

/* "; did you mean 'NAME'?", or "" when nothing was near. */
const char *suggestion_text(arena *memory, const suggestion *hint);

/* That text for the next error, from the table's names; "" if the error will not be shown. */
const char *suggestion_among(const diagnostics *log, const char *wanted, const name_table *table);

#endif
