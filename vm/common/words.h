/* Reads the words of an operator's action. Each function that matches moves `*at` past what it
 * matched; one that does not leaves it alone. */
#ifndef VM_COMMON_WORDS_H
#define VM_COMMON_WORDS_H

#include "vm/image.h"

bool words_take(const char **at, const char *word);
bool words_take_number(const char **at, uint32_t *number);
bool words_ended(const char *at);

/* Whether these are all the remaining words. `second` may be NULL. */
bool words_are(const char *at, const char *first, const char *second);

/* Whether all the remaining words are this name, which may have blanks in it. */
bool words_name(const char *at, const char *name);

/* The task that all the remaining words name, or VM_NONE. */
uint32_t words_name_task(const detent_image *image, const char *at);

#endif
