/* Finds the operator's socket. */
#include "cli/sockets.h"

#include "cli/options.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

const char *socket_given(const invocation *call) {
    const char *const path = option_value(call, OPTION_SOCKET);
    const char *const state = option_value(call, OPTION_STATE);
    return path == NULL && state != NULL ? arena_format(call->memory, "%s/control", state) : path;
}

const char *socket_folder(arena *memory) {
    const char *const runtime = getenv("XDG_RUNTIME_DIR");
    const char *const path =
        runtime != NULL && runtime[0] == '/'
            ? arena_format(memory, "%s/detent", runtime)
            : arena_format(memory, "/tmp/detent-%lu", (unsigned long)geteuid());
    struct stat status;
    mkdir(path, 0700);
    return lstat(path, &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == geteuid() &&
                   (status.st_mode & 077) == 0
               ? path
               : NULL;
}
