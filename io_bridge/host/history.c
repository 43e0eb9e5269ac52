/* The controller's side of a history file: its keys, its writer's start and end, and handing rows
 * over. */
#include "io_bridge/host/history.h"

#include "io_bridge/host/system.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

/* A writer whose controller was killed is given this many tries to finish with the file. */
enum { LOCK_TRIES = 100, LOCK_PAUSE = 20 * MILLISECOND };
enum { BUFFER_BYTES = 4 << 20 };

/* A fork holds up the scan, so a writer that keeps being killed is replaced only this often. */
static const detent_time replacement_pause = 10 * DETENT_SECOND;

static const char ended[] = "the process that writes them has ended";

typedef struct history {
    attachment part;
    const json_value *given_path;
    history_files files;
    bool open;
    pid_t writer; /* 0 once it has ended and been waited for */
    int socket;
    bool waits;  /* for room in the socket, as a simulation can afford to */
    bool behind; /* rows are being lost for want of that room */
    int failure; /* the errno value of the writer's last report */
    detent_time replace_at;
    size_t heading_size; /* the heading is kept for the next writer */
    char heading[HISTORY_LONGEST_ROW];
} history;

static const setting keys[] = {
    STRING("path", history, given_path, true),
    WHOLE("max_bytes", history, files.most_bytes, 1e7, 1000, 2e9),
    WHOLE("keep", history, files.kept, 4, 1, HISTORY_MOST_KEPT),
    {0},
};

/* Returns whether the writer has ended. */
static bool hear_writer(history *self, int flags) {
    int error = 0;
    ssize_t size = 0;
    while ((size = recv(self->socket, &error, sizeof error, flags)) == sizeof error) {
        self->failure = error;
        if (error != 0) {
            attachment_trouble(&self->part, "rows are lost: cannot write %s: %s",
                               self->files.paths[0], strerror(error));
        } else {
            attachment_untroubled(&self->part);
        }
    }
    return size == 0;
}

static void send_row(history *self, const void *bytes, size_t count) {
    const int flags = MSG_NOSIGNAL | (self->waits ? 0 : MSG_DONTWAIT);
    ssize_t sent = -1;
    errno = EMSGSIZE;
    while (count <= HISTORY_LONGEST_ROW && (sent = send(self->socket, bytes, count, flags)) < 0 &&
           errno == EINTR) {
    }
    if (sent < 0) {
        attachment_trouble(&self->part, "rows are lost: %s",
                           errno == EAGAIN                         ? "the disk does not keep up"
                           : errno == EPIPE || errno == ECONNRESET ? ended
                                                                   : strerror(errno));
    } else if (self->behind && self->failure == 0) {
        attachment_untroubled(&self->part);
    }
    self->behind = sent < 0;
}

static void take_row(void *context, uint32_t channel, const void *bytes, size_t count) {
    history *const self = context;
    (void)channel;
    if (!self->open || count == 0) {
        return;
    }
    if (count <= sizeof self->heading && history_is_heading(bytes, count)) {
        memcpy(self->heading, bytes, count);
        self->heading_size = count;
    }
    send_row(self, bytes, count);
    if (self->waits) {
        hear_writer(self, MSG_DONTWAIT);
    }
}

static int open_when_free(const history *self) {
    const struct timespec pause = system_timespec(LOCK_PAUSE);
    int file = history_open_file(&self->files);
    for (uint32_t tries = 0; file < 0 && errno == EWOULDBLOCK && tries < LOCK_TRIES; tries++) {
        nanosleep(&pause, NULL);
        file = history_open_file(&self->files);
    }
    return file;
}

/* The writer takes no signals: it ends when its socket does. Returns an errno value. */
static int start_writer(history *self, int file) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0) {
        return errno;
    }
    setsockopt(ends[0], SOL_SOCKET, SO_SNDBUF, &(int){BUFFER_BYTES}, sizeof(int));
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    const pid_t child = fork();
    if (child == 0) {
        history_write(&self->files, ends[1], file);
    }
    const int error = child < 0 ? errno : 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    close(ends[1]);
    if (child < 0) {
        close(ends[0]);
        return error;
    }
    self->socket = ends[0];
    self->writer = child;
    return 0;
}

/* The new one opens the file itself, since that may wait for the disk. */
static void replace_writer(history *self, detent_time clock) {
    const int old_socket = self->socket;
    attachment_trouble(&self->part, "rows are lost: %s", ended);
    if (self->writer != 0 && waitpid(self->writer, NULL, WNOHANG) == 0) {
        return;
    }
    self->writer = 0;
    if (clock < self->replace_at) {
        return;
    }
    self->replace_at = clock + replacement_pause;
    if (start_writer(self, -1) == 0) {
        close(old_socket);
        self->failure = 0;
        self->behind = false;
        attachment_untroubled(&self->part);
        if (self->heading_size > 0) {
            send_row(self, self->heading, self->heading_size);
        }
    }
}

static void tend(attachment *part, detent_time clock) {
    history *const self = (history *)part;
    if (hear_writer(self, MSG_DONTWAIT)) {
        replace_writer(self, clock);
    }
}

static bool open_history(attachment *part) {
    history *const self = (history *)part;
    const int file = open_when_free(self);
    const int error = file < 0 ? errno : start_writer(self, file);
    if (file >= 0) {
        close(file);
    }
    if (error != 0) {
        attachment_trouble(part, "cannot open %s: %s", self->files.paths[0],
                           error == EWOULDBLOCK ? "something else is writing it"
                           : error == EINVAL    ? "it is not a plain file"
                                                : strerror(error));
    }
    self->waits = part->host == NULL;
    self->open = error == 0;
    return self->open;
}

static void close_history(attachment *part) {
    history *const self = (history *)part;
    if (!self->open) {
        return;
    }
    shutdown(self->socket, SHUT_WR);
    hear_writer(self, 0);
    while (self->writer != 0 && waitpid(self->writer, NULL, 0) < 0 && errno == EINTR) {
    }
    close(self->socket);
    self->open = false;
}

/* `air.csv` is followed by `air.1.csv`, and so on. */
static void name_files(const plant_site *site, history *self) {
    const char *const path = site_path(site, self->given_path);
    const char *const slash = strrchr(path, '/');
    const char *const dot = strrchr(slash != NULL ? slash : path, '.');
    const size_t stem = dot != NULL ? (size_t)(dot - path) : strlen(path);
    self->files.paths[0] = path;
    for (uint32_t age = 1; age <= self->files.kept; age++) {
        self->files.paths[age] =
            arena_format(site->lasting, "%.*s.%u%s", (int)stem, path, age, path + stem);
    }
}

static detent_driver build(const plant_site *site, const device_plan *device) {
    static const attachment_kind kind = {
        .open = open_history, .tend = tend, .close = close_history, .timeless = true};
    history *const self = device->state;
    name_files(site, self);
    site_claim(site, self->given_path->place, &self->part, self->files.paths[0]);
    site_attach(site, &self->part, &kind, device->name);
    return (detent_driver){.size = sizeof(detent_driver), .context = self, .transmit = take_row};
}

const driver_kind history_driver = {
    .state_size = sizeof(history), .settings = keys, .build = build};
