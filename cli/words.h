/* Takes the operands of a script's statement or a debugger's command from its line, one by one.
 * Each of these notes a problem and returns false if the line does not go on as it should. */
#ifndef CLI_WORDS_H
#define CLI_WORDS_H

#include "cli/tags.h"

typedef struct words {
    arena *memory;
    const char *at;      /* what is left of the line; never starts with a blank */
    const char *form;    /* of the statement, for messages */
    const char *problem; /* or NULL */
} words;

/* A copy without the blanks at its ends. */
const char *copy_trimmed(arena *memory, const char *text, size_t length);

/* Notes the problem, and returns false. */
bool words_fail(words *self, const char *format, ...) PRINTF_LIKE(2, 3);

/* The same if `problem` is not NULL; otherwise returns true. */
bool words_require(words *self, const char *problem);

/* The next word, or "", which is not taken. */
const char *peek_word(const words *self);

/* Takes the next word if it was understood. `what` names the operand in the message. */
bool take_as(words *self, const char *what, bool understood);

bool take_word(words *self, const char *what, const char **word);

/* Takes the keyword if it comes next. Its absence is no failure. */
bool take_if(words *self, const char *keyword);

bool take_keyword(words *self, const char *keyword);

/* A word, or anything in double quotes. */
bool take_name(words *self, const char *what, const char **name);

bool take_tag(words *self, const detent_image *image, named_tag *subject);
bool find_port(words *self, const detent_image *image, const char *name, uint32_t *port);
bool take_port(words *self, const detent_image *image, uint32_t *port);
bool take_value(words *self, literal *value);
bool take_bytes(words *self, buffer *bytes);

/* Takes a DURATION, and gives the time at which it will have passed. */
bool take_deadline(words *self, detent_time now, detent_time *deadline);

/* Takes a date and time, as microseconds since 1970. */
bool take_date(words *self, int64_t *microseconds);

bool take_end(words *self);

#endif
