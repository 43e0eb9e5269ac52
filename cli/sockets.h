/* Where `detent run` and `detent ctl` meet. */
#ifndef CLI_SOCKETS_H
#define CLI_SOCKETS_H

#include "cli/command.h"

/* The socket that --socket or --state names, or NULL. */
const char *socket_given(const invocation *call);

/* A folder that only this user can enter, made if need be, where runs that were given neither
 * option put their sockets. NULL if there is no such place. */
const char *socket_folder(arena *memory);

/* A reply's first line is one of these. */
#define REPLY_DONE "ok\n"
#define REPLY_REFUSED "refused\n"

#endif
