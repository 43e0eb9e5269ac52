/* Takes a statement's operands from its line, one by one. Each of these fails the script and
 * returns false if the line does not go on as it should. */
#ifndef CLI_SCRIPT_WORDS_H
#define CLI_SCRIPT_WORDS_H

#include "cli/script/script.h"
#include "cli/tags.h"

/* `what` names the operand in the message for a line that ends too soon. */
bool take_word(script *self, const char *what, const char **word);

/* Takes the keyword if it comes next. Its absence is no failure. */
bool take_if(script *self, const char *keyword);

bool take_keyword(script *self, const char *keyword);

/* A file name, in double quotes if it holds a space. */
bool take_file(script *self, detent_source *file);

/* Takes `NAME:` if it comes next. Its absence gives "", and is no failure. */
const char *take_name(script *self);

/* The instrument of that name, and a port written NAME.PORT. These two fail with NULL. */
test_rig *find_rig(script *self, const char *name);
rig_port *take_named_port(script *self);

bool take_tag(script *self, named_tag *subject);
bool take_port(script *self, uint32_t *port);
bool take_value(script *self, literal *value);
bool take_bytes(script *self, buffer *bytes);

/* Takes a DURATION, and gives the time at which it will have passed. */
bool take_deadline(script *self, detent_time *deadline);

/* Takes a date and time, as microseconds since 1970. */
bool take_date(script *self, int64_t *microseconds);

bool take_end(script *self);

#endif
