/* Unix sockets, by paths of any length. Each function returns a descriptor, or -1 with errno set.
 */
#ifndef SUPPORT_LOCAL_SOCKET_H
#define SUPPORT_LOCAL_SOCKET_H

#include <sys/socket.h>

/* `type` is SOCK_STREAM or SOCK_DGRAM. For the latter, a leading @ means an abstract name. */
int local_socket_connect(const char *path, int type);

/* Listens on a socket that only its owner can open. It takes the place of one that a dead process
 * left behind, and of nothing else. */
int local_socket_listen(const char *path);

#endif
