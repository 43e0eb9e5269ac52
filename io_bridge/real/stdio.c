/* The `stdio` port driver. Standard input and output may be files, and are shared with other
 * processes, so they are asked whether they are ready and never made non-blocking. */
#include "io_bridge/host/system.h"
#include "io_bridge/real/drivers.h"
#include "io_bridge/real/stream.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

/* About the pace of a 9600-baud terminal, so that a file does not overrun the port's buffer. */
enum { LONGEST_PIECE = 48, PIECE_INTERVAL = 40000, LAST_WAIT_MS = 1000 };

typedef struct stdio_port {
    stream link;
    detent_time read_at; /* DETENT_NEVER after the end of the input */
} stdio_port;

static bool is_ready(int descriptor, short event, int wait_ms) {
    struct pollfd subject = {.fd = descriptor, .events = event};
    return poll(&subject, 1, wait_ms) > 0;
}

static void write_queue(stream *self, int wait_ms) {
    while (self->queued > 0 && is_ready(STDOUT_FILENO, POLLOUT, wait_ms)) {
        const ssize_t count =
            write(STDOUT_FILENO, self->queue,
                  self->queued < _POSIX_PIPE_BUF ? self->queued : _POSIX_PIPE_BUF);
        if (count > 0) {
            stream_dequeue(self, (size_t)count);
        } else if (errno == EAGAIN || errno == EINTR) {
            return;
        } else {
            self->queued = 0;
            attachment_trouble(&self->part, "standard output: %s", strerror(errno));
        }
    }
}

static detent_time poll_port(void *context, detent_device *device, detent_time now) {
    stream *const self = context;
    (void)now;
    self->part.device = device;
    if (self->part.host != NULL) {
        write_queue(self, 0);
    }
    return DETENT_NEVER;
}

static void tend(attachment *part, detent_time clock) {
    stdio_port *const self = (stdio_port *)part;
    write_queue(&self->link, 0);
    part->awaited = false;
    if (clock >= self->read_at && realtime_is_flowing(part->host) &&
        is_ready(STDIN_FILENO, POLLIN, 0)) {
        uint8_t bytes[LONGEST_PIECE];
        const ssize_t count = read(STDIN_FILENO, bytes, sizeof bytes);
        const bool ended = count == 0 || (count < 0 && errno != EAGAIN && errno != EINTR);
        self->read_at = ended ? DETENT_NEVER : clock + PIECE_INTERVAL;
        detent_device_deliver(part->device, 0, bytes, count > 0 ? (size_t)count : 0);
    }
}

static void close_port(attachment *part) {
    write_queue((stream *)part, LAST_WAIT_MS);
}

static const attachment_kind kind = {.tend = tend, .close = close_port};
static const char streams[] = "standard input and output";

static detent_driver driver_of(stdio_port *self) {
    detent_driver driver = stream_driver(&self->link);
    driver.poll = poll_port;
    return driver;
}

static detent_driver build(const plant_site *site, const device_plan *device) {
    stdio_port *const self = device->state;
    site_claim(site, settings_place(device->entry, "driver"), &self->link.part, streams);
    site_attach(site, &self->link.part, &kind, device->name);
    return driver_of(self);
}

static const setting keys[] = {{0}};

const driver_kind stdio_driver = {
    .state_size = sizeof(stdio_port), .settings = keys, .build = build};

void stdio_attach_console(detent_plant *plant) {
    uint32_t port = 0;
    bool wanted = !plant->console_bound && detent_find_port(detent_image_of(plant->controller),
                                                            "console", &port) == DETENT_OK;
    FOR_EACH (const attachment_pointer, part, plant->attached) {
        wanted = wanted && (*part)->kind != &kind;
    }
    if (wanted) {
        stdio_port *const self = ARENA_NEW(&plant->memory, stdio_port, 1);
        attachment *const part = &self->link.part;
        *part = (attachment){.kind = &kind, .name = "port 'console'"};
        const detent_driver driver = driver_of(self);
        VECTOR_PUSH(&plant->memory, plant->attached, part);
        detent_bridge_add(plant->bridge, &driver, &part->device);
        detent_device_bind_port(part->device, 0, port);
    }
}
