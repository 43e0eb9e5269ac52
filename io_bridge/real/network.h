/* Internet addresses and sockets. */
#ifndef IO_BRIDGE_REAL_NETWORK_H
#define IO_BRIDGE_REAL_NETWORK_H

#include "io_bridge/host/drivers.h"
#include "io_bridge/host/realtime.h"

#include <netinet/in.h>
#include <sys/socket.h>

#define LOOPBACK "127.0.0.1"

typedef union network_address {
    struct sockaddr any;
    struct sockaddr_in four;
    struct sockaddr_in6 six;
} network_address;

/* A place to listen at. Port 0 lets the system choose. */
typedef struct endpoint {
    const json_value *given_host;
    uint32_t port;
    network_address address;
} endpoint;

#define ENDPOINT_SETTINGS(type, usual_port)                                         \
    STRING("host", type, at.given_host, false),                                     \
        SETTING("port", type, at.port, usual_port, 0, 65535, .kind = SETTING_WHOLE, \
                .required = (usual_port) == 0)

/* An IPv4 or IPv6 address in numbers, or "localhost". No name server is asked. */
bool network_parse(const char *host, uint32_t port, network_address *address);

socklen_t network_size(const network_address *address);

/* Finds the address, which is loopback unless a host is given, or reports what is wrong. */
void endpoint_check(const plant_site *site, endpoint *at);

/* Binds a socket, listens if it is a stream, and says where. On failure it says why and returns
 * -1. */
int endpoint_open(attachment *part, const endpoint *at, int type);

/* As watch_open, for a socket that listens or for -1, and it says what is wrong. */
bool network_watch(attachment *part, watch *door, int descriptor,
                   void (*ready)(void *context, bool broken), void *context);

/* Makes a connection send at once, and notice when the other end has silently gone. */
void network_tune(int descriptor);

#endif
