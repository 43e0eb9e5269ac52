/* The operator's socket: a connection brings one line, gets its reply, and is closed. */
#include "io_bridge/real/drivers.h"
#include "io_bridge/real/listener.h"
#include "support/local_socket.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

enum { MOST_OPERATORS = 8, LONGEST_LINE = 4096, IDLE_SECONDS = 10 };

typedef struct control {
    listener server;
    const char *path;
} control;

static size_t answer(client *caller) {
    char *const end = memchr(caller->bytes, '\n', caller->count);
    if (end == NULL) {
        return 0;
    }
    *end = '\0';
    const detent_host_options *const options = &caller->owner->part.plant->options;
    const char *const reply = options->command(options->context, (const char *)caller->bytes);
    client_reply(caller, reply, reply != NULL ? strlen(reply) : 0);
    client_hang_up(caller);
    return caller->count;
}

static bool open_control(attachment *part) {
    control *const self = (control *)part;
    const int descriptor = local_socket_listen(self->path);
    if (descriptor < 0) {
        attachment_trouble(part, "cannot listen on %s: %s", self->path, strerror(errno));
    }
    const bool opened = listener_open(&self->server, descriptor);
    if (descriptor >= 0 && !opened) {
        unlink(self->path);
    }
    return opened;
}

static void close_control(attachment *part) {
    unlink(((control *)part)->path);
    listener_close(part);
}

void control_attach(detent_plant *plant) {
    static const attachment_kind kind = {
        .open = open_control, .tend = listener_tend, .close = close_control};
    control *const self = ARENA_NEW(&plant->memory, control, 1);
    const char *const path = plant->options.control_socket;
    self->path = arena_copy(&plant->memory, path, strlen(path));
    self->server = (listener){.part = {.kind = &kind, .name = "the operator's socket"},
                              .answer = answer,
                              .longest_request = LONGEST_LINE,
                              .idle = IDLE_SECONDS * DETENT_SECOND,
                              .most_clients = MOST_OPERATORS};
    listener_allocate(&self->server, &plant->memory);
    VECTOR_PUSH(&plant->memory, plant->attached, &self->server.part);
}
