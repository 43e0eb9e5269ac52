/* The process that appends rows to a history file, and sets full files aside. It is forked from one
 * that may have threads, so it makes only system calls and touches no heap. */
#include "io_bridge/host/history.h"
#include "support/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

enum { FIRST_SPARE = 2, MOST_DESCRIPTORS = 65536 };

#define HEADING_START "time,"

typedef struct writer {
    const history_files *files;
    int socket;
    int file;     /* -1 after it could not be opened */
    int reported; /* the last errno value that was sent */
    bool checked; /* the file has been held against the heading */
    size_t heading_size;
    char heading[HISTORY_LONGEST_ROW];
} writer;

bool history_is_heading(const char *row, size_t size) {
    return size >= strlen(HEADING_START) && memcmp(row, HEADING_START, strlen(HEADING_START)) == 0;
}

int history_open_file(const history_files *files) {
    const int file = open(files->paths[0],
                          O_RDWR | O_APPEND | O_CREAT | O_CLOEXEC | O_NONBLOCK | O_NOCTTY, 0666);
    struct stat status;
    if (file < 0) {
        return -1;
    }
    /* Anything but a plain file would be renamed once it seemed full. */
    const int error = fstat(file, &status) != 0             ? errno
                      : !S_ISREG(status.st_mode)            ? EINVAL
                      : flock(file, LOCK_EX | LOCK_NB) != 0 ? errno
                                                            : 0;
    if (error != 0) {
        close(file);
        errno = error;
    }
    return error == 0 ? file : -1;
}

/* ---- The files. Each function that returns an int returns an errno value. ---- */

static off_t size_of(const writer *self) {
    return lseek(self->file, 0, SEEK_END);
}

/* All of it, or none. */
static int append(const writer *self, const char *bytes, size_t size) {
    const off_t before = size_of(self);
    const int error = file_write_all(self->file, bytes, size);
    return error == 0 || ftruncate(self->file, before) == 0 ? error : errno;
}

static void let_go(writer *self) {
    fdatasync(self->file);
    close(self->file);
    self->file = -1;
    self->checked = false;
}

/* Files move up only as far as the first gap, so that trying again after a failure drops no more.
 */
static int begin_afresh(writer *self) {
    const char *const *const paths = self->files->paths;
    uint32_t gap = 0;
    while (gap < self->files->kept && access(paths[gap], F_OK) == 0) {
        gap++;
    }
    for (uint32_t age = gap; age > 0; age--) {
        if (rename(paths[age - 1], paths[age]) != 0 && errno != ENOENT) {
            return errno;
        }
    }
    const int fresh = history_open_file(self->files);
    const int error = fresh < 0 ? errno : 0;
    let_go(self);
    self->file = fresh;
    return error;
}

/* Someone may have moved or removed it, to collect the rows. */
static bool is_in_place(const writer *self) {
    struct stat named;
    struct stat held;
    return stat(self->files->paths[0], &named) == 0 && fstat(self->file, &held) == 0 &&
           named.st_dev == held.st_dev && named.st_ino == held.st_ino;
}

static bool has_heading(const writer *self) {
    char start[HISTORY_LONGEST_ROW];
    return pread(self->file, start, self->heading_size, 0) == (ssize_t)self->heading_size &&
           memcmp(start, self->heading, self->heading_size) == 0;
}

/* A power cut can leave part of a row at the end. */
static int drop_torn_row(const writer *self) {
    off_t size = size_of(self);
    for (char last = 0; size > (off_t)self->heading_size; size--) {
        if (pread(self->file, &last, 1, size - 1) != 1 || last == '\n') {
            break;
        }
    }
    return size == size_of(self) || ftruncate(self->file, size) == 0 ? 0 : errno;
}

/* Makes the file one that has this heading, and room for a row. */
static int prepare(writer *self, size_t row_size) {
    if (self->file >= 0 && !is_in_place(self)) {
        let_go(self);
    }
    if (self->file < 0 && (self->file = history_open_file(self->files)) < 0) {
        return errno;
    }
    int error = 0;
    if (!self->checked && self->heading_size > 0 && size_of(self) > 0) {
        error = has_heading(self) ? drop_torn_row(self) : begin_afresh(self);
    }
    if (error == 0 && size_of(self) > (off_t)self->heading_size &&
        size_of(self) + (off_t)row_size > (off_t)self->files->most_bytes) {
        error = begin_afresh(self);
    }
    self->checked = error == 0;
    return error == 0 && size_of(self) == 0 ? append(self, self->heading, self->heading_size)
                                            : error;
}

/* ---- The process ---- */

static void report(writer *self, int error) {
    if (error != self->reported) {
        self->reported = error;
        send(self->socket, &error, sizeof error, MSG_DONTWAIT | MSG_NOSIGNAL);
    }
}

static void take(writer *self, const char *row, size_t size) {
    if (history_is_heading(row, size)) {
        memcpy(self->heading, row, size);
        self->heading_size = size;
        self->checked = false;
        return;
    }
    const int error = prepare(self, size);
    report(self, error != 0 ? error : append(self, row, size));
}

/* It must not keep the controller's sockets, lines and locks open after that has gone. */
static void keep_only(writer *self, int socket, int file) {
    const int moved_socket = fcntl(socket, F_DUPFD, FIRST_SPARE);
    const int moved_file = fcntl(file, F_DUPFD, FIRST_SPARE);
    close(1);
    self->socket = dup2(moved_socket, 0);
    self->file = dup2(moved_file, 1);
#ifdef SYS_close_range
    if (syscall(SYS_close_range, FIRST_SPARE, ~0U, 0) == 0) {
        return;
    }
#endif
    for (int descriptor = FIRST_SPARE; descriptor < MOST_DESCRIPTORS; descriptor++) {
        close(descriptor);
    }
}

_Noreturn void history_write(const history_files *files, int socket, int file) {
    writer self = {.files = files};
    char row[HISTORY_LONGEST_ROW];
    keep_only(&self, socket, file);
    setsid(); /* or killing the controller's whole group would kill this too */
#ifdef __linux__
    prctl(PR_SET_NAME, "history-writer"); /* and so would killing the controller by name */
#endif
    for (bool synced = true;;) {
        const ssize_t size = recv(self.socket, row, sizeof row, synced ? 0 : MSG_DONTWAIT);
        /* A controller that dies with a report unread resets the socket, whose rows are still
         * there. */
        if (size < 0 && (errno == EINTR || errno == ECONNRESET)) {
            continue;
        }
        if (size > 0) {
            take(&self, row, (size_t)size);
        } else if (synced) {
            _exit(0);
        } else if (self.file >= 0 && fdatasync(self.file) != 0) {
            report(&self, errno);
        }
        synced = size <= 0;
    }
}
