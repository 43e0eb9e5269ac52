/* Connects and binds Unix sockets. */
#include "support/local_socket.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

enum { BACKLOG = 16 };

static void close_quietly(int descriptor) {
    const int error = errno;
    if (descriptor >= 0) {
        close(descriptor);
    }
    errno = error;
}

/* Binds or connects. A path too long for an address is reached through its folder's descriptor. */
static int open_socket(const char *path, int type,
                       int (*join)(int, const struct sockaddr *, socklen_t)) {
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    const size_t room = sizeof address.sun_path;
    const char *const slash = strrchr(path, '/');
    size_t length = (size_t)snprintf(address.sun_path, room, "%s", path);
    int folder = -1;
    if (length >= room && slash != NULL) {
        char name[PATH_MAX];
        snprintf(name, sizeof name, "%.*s", (int)(slash - path + 1), path);
        folder = open(name, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
        if (folder < 0) {
            return -1;
        }
        length = (size_t)snprintf(address.sun_path, room, "/proc/self/fd/%d%s", folder, slash);
    }
    if (path[0] == '@' && type == SOCK_DGRAM) {
        address.sun_path[0] = '\0';
    }
    errno = ENAMETOOLONG;
    int descriptor = length < room ? socket(AF_UNIX, type | SOCK_CLOEXEC, 0) : -1;
    const socklen_t size = (socklen_t)(offsetof(struct sockaddr_un, sun_path) + length);
    if (descriptor >= 0 && join(descriptor, (const struct sockaddr *)&address, size) != 0) {
        close_quietly(descriptor);
        descriptor = -1;
    }
    close_quietly(folder);
    return descriptor;
}

int local_socket_connect(const char *path, int type) {
    return open_socket(path, type, connect);
}

int local_socket_listen(const char *path) {
    struct stat status;
    if (lstat(path, &status) == 0 && S_ISSOCK(status.st_mode)) {
        const int living = local_socket_connect(path, SOCK_STREAM);
        if (living < 0 && errno == ECONNREFUSED) {
            unlink(path);
        }
        close_quietly(living);
    }
    /* Nobody can connect before `listen`, so the mode is in time. */
    const int descriptor = open_socket(path, SOCK_STREAM, bind);
    if (descriptor >= 0 && (chmod(path, 0600) != 0 || listen(descriptor, BACKLOG) != 0)) {
        close_quietly(descriptor);
        return -1;
    }
    return descriptor;
}
