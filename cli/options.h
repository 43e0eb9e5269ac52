/* The options of all subcommands: reading them, and describing them. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "cli/command.h"

/* Sorts the arguments, which end in NULL, into the call's options and operands. */
exit_status options_parse(invocation *call, char *const *arguments);

/* The option's first value, or NULL if it was not given. */
const char *option_value(const invocation *call, option_id id);

const char *option_name(option_id id);

void print_command_help(const command *subject);

/* Says what is wrong and where to find help. Returns STATUS_USAGE. */
exit_status usage_error(const invocation *call, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
