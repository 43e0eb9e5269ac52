/* Parses addresses, and opens the sockets that wait for others. */
#include "io_bridge/real/network.h"

#include <arpa/inet.h>
#include <errno.h>
#include <netinet/tcp.h>
#include <string.h>
#include <unistd.h>

enum { BACKLOG = 64, QUIET_SECONDS = 10, PROBE_SECONDS = 5, PROBES = 3 };

bool network_parse(const char *host, uint32_t port, network_address *address) {
    host = names_equal(host, "localhost") ? LOOPBACK : host;
    memset(address, 0, sizeof *address);
    if (inet_pton(AF_INET, host, &address->four.sin_addr) == 1) {
        address->four.sin_family = AF_INET;
        address->four.sin_port = htons((uint16_t)port);
        return true;
    }
    address->six.sin6_family = AF_INET6;
    address->six.sin6_port = htons((uint16_t)port);
    return inet_pton(AF_INET6, host, &address->six.sin6_addr) == 1;
}

socklen_t network_size(const network_address *address) {
    return address->any.sa_family == AF_INET ? sizeof address->four : sizeof address->six;
}

void endpoint_check(const plant_site *site, endpoint *at) {
    if (at->given_host == NULL) {
        network_parse(LOOPBACK, at->port, &at->address);
    } else if (!network_parse(at->given_host->text, at->port, &at->address)) {
        report_error(
            site->log, at->given_host->place,
            "'host' must be one of this computer's addresses, in numbers; 0.0.0.0 is all of them");
    }
}

static void set_option(int descriptor, int level, int option, int value) {
    setsockopt(descriptor, level, option, &value, sizeof value);
}

int endpoint_open(attachment *part, const endpoint *at, int type) {
    network_address address = at->address;
    socklen_t size = network_size(&address);
    const bool four = address.any.sa_family == AF_INET;
    char host[INET6_ADDRSTRLEN] = "";
    inet_ntop(address.any.sa_family, four ? (void *)&address.four.sin_addr : &address.six.sin6_addr,
              host, sizeof host);
    const int descriptor = socket(address.any.sa_family, type | SOCK_CLOEXEC, 0);
    if (descriptor >= 0) {
        set_option(descriptor, SOL_SOCKET, SO_REUSEADDR, type == SOCK_STREAM);
        if (bind(descriptor, &address.any, size) == 0 &&
            (type != SOCK_STREAM || listen(descriptor, BACKLOG) == 0) &&
            getsockname(descriptor, &address.any, &size) == 0) {
            plant_say(part->plant, DETENT_NOTE, "%s listens on %s, port %u", part->name, host,
                      ntohs(four ? address.four.sin_port : address.six.sin6_port));
            return descriptor;
        }
    }
    attachment_trouble(part, "cannot listen on %s, port %u: %s", host, at->port, strerror(errno));
    if (descriptor >= 0) {
        close(descriptor);
    }
    return -1;
}

void network_tune(int descriptor) {
    set_option(descriptor, IPPROTO_TCP, TCP_NODELAY, 1);
    set_option(descriptor, SOL_SOCKET, SO_KEEPALIVE, 1);
    set_option(descriptor, IPPROTO_TCP, TCP_KEEPIDLE, QUIET_SECONDS);
    set_option(descriptor, IPPROTO_TCP, TCP_KEEPINTVL, PROBE_SECONDS);
    set_option(descriptor, IPPROTO_TCP, TCP_KEEPCNT, PROBES);
}

bool network_watch(attachment *part, watch *door, int descriptor,
                   void (*ready)(void *context, bool broken), void *context) {
    const int error =
        descriptor >= 0 ? watch_open(door, part->host, descriptor, ready, context) : 0;
    if (error != 0) {
        attachment_trouble(part, "cannot listen: %s", strerror(error));
    }
    return watch_is_open(door);
}
