/* Reads and replaces files through POSIX calls. */
#include "support/files.h"

#include "support/limits.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct reading {
    arena *memory;
    int descriptor;
    buffer *contents;
    int error;
    size_t expected;
    size_t most;
} reading;

/* Pipes and devices do not know their size, so this reads until the end. */
static void read_all(void *context) {
    reading *const job = context;
    char block[16384];
    *job->contents = (buffer){.items = ARENA_NEW(job->memory, char, job->expected + 1),
                              .capacity = (uint32_t)job->expected + 1};
    for (;;) {
        const ssize_t count = read(job->descriptor, block, sizeof block);
        if (count == 0) {
            return;
        }
        if (count < 0 || job->contents->count + (size_t)count > job->most) {
            job->error = count < 0 ? errno : EFBIG;
            return;
        }
        buffer_append(job->memory, job->contents, block, (size_t)count);
    }
}

bool file_read(diagnostics *log, const char *path, buffer *contents) {
    *contents = (buffer){0};
    reading job = {log->memory, open(path, O_RDONLY | O_CLOEXEC), contents, 0, 0, 0};
    if (job.descriptor < 0) {
        job.error = errno;
    } else {
        struct stat status;
        const bool plain = fstat(job.descriptor, &status) == 0 && S_ISREG(status.st_mode);
        job.expected = plain ? (size_t)status.st_size : 0;
        job.most = plain ? MOST_FILE_BYTES : MOST_STREAM_BYTES;
        if (job.expected > job.most) {
            job.error = EFBIG;
        } else if (!arena_run(log->memory, read_all, &job)) {
            job.error = ENOMEM;
        }
        close(job.descriptor);
    }
    if (job.error == EFBIG) {
        report_error(log, (location){.file = path}, "the file is larger than the limit of %zu MiB",
                     job.most >> 20);
    } else if (job.error != 0) {
        report_error(log, (location){.file = path}, "cannot read it: %s", strerror(job.error));
    }
    return job.error == 0;
}

int file_write_all(int descriptor, const void *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        const ssize_t count = write(descriptor, (const char *)bytes + done, size - done);
        if (count > 0) {
            done += (size_t)count;
        } else if (count == 0 || errno != EINTR) {
            return count == 0 ? ENOSPC : errno;
        }
    }
    return 0;
}

int file_sync(int descriptor) {
    return fsync(descriptor) == 0 || errno == EINVAL || errno == EROFS ? 0 : errno;
}

int file_write_and_close(int descriptor, const void *bytes, size_t size) {
    int error = file_write_all(descriptor, bytes, size);
    error = error == 0 ? file_sync(descriptor) : error;
    return close(descriptor) != 0 && error == 0 ? errno : error;
}

/* With no bytes, it only tries whether the new file can be made. */
static int replace_by_renaming(arena *memory, const char *path, const void *bytes, size_t size) {
    char resolved[4096];
    const char *const target = realpath(path, resolved) != NULL ? resolved : path;
    const char *const temporary = arena_format(memory, "%s.%ld.tmp", target, (long)getpid());
    struct stat old;
    const bool exists = stat(target, &old) == 0;
    const mode_t mode = exists ? old.st_mode & 0777 : 0666;
    const int descriptor = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    if (descriptor < 0) {
        return errno;
    }
    if (exists) {
        fchmod(descriptor, mode); /* undoes the umask, on a file system that has modes */
    }
    int error = file_write_and_close(descriptor, bytes, size);
    if (error == 0 && bytes != NULL && rename(temporary, target) != 0) {
        error = errno;
    }
    if (error != 0 || bytes == NULL) {
        unlink(temporary);
    }
    return error;
}

static bool judge_write(diagnostics *log, const char *path, int error) {
    if (error != 0) {
        report_error(log, (location){.file = path}, "cannot write it: %s", strerror(error));
    }
    return error == 0;
}

bool file_replace(diagnostics *log, const char *path, const void *bytes, size_t size) {
    struct stat status;
    if (stat(path, &status) != 0 || S_ISREG(status.st_mode)) {
        return judge_write(log, path,
                           replace_by_renaming(log->memory, path, size > 0 ? bytes : "", size));
    }
    /* Renaming would replace the device or pipe itself. */
    const int descriptor = open(path, O_WRONLY | O_CLOEXEC);
    return judge_write(log, path,
                       descriptor < 0 ? errno : file_write_and_close(descriptor, bytes, size));
}

bool file_can_replace(diagnostics *log, const char *path) {
    struct stat status;
    if (stat(path, &status) != 0 || S_ISREG(status.st_mode)) {
        return judge_write(log, path, replace_by_renaming(log->memory, path, NULL, 0));
    }
    if (S_ISDIR(status.st_mode)) {
        return judge_write(log, path, EISDIR);
    }
    return judge_write(log, path, access(path, W_OK) != 0 ? errno : 0);
}

bool is_same_file(const char *first, const char *second) {
    struct stat one;
    struct stat other;
    return stat(first, &one) == 0 && stat(second, &other) == 0 && one.st_dev == other.st_dev &&
           one.st_ino == other.st_ino;
}

const char *path_beside(arena *memory, const char *neighbour, const char *name) {
    const char *const slash = strrchr(neighbour, '/');
    if (name[0] == '/' || slash == NULL) {
        return name;
    }
    return arena_format(memory, "%.*s%s", (int)(slash - neighbour + 1), neighbour, name);
}

const char *path_tidy(arena *memory, const char *path) {
    char *const tidy = arena_copy(memory, path, strlen(path));
    char *out = tidy;
    const char *floor = tidy; /* what comes before it cannot be taken back */
    for (const char *at = path; *at != '\0';) {
        const size_t length = strcspn(at, "/") + (strchr(at, '/') != NULL ? 1 : 0);
        const bool up = strncmp(at, "../", 3) == 0;
        if (up && out > floor) {
            for (out--; out > floor && out[-1] != '/';) {
                out--;
            }
        } else if (strncmp(at, "./", 2) != 0 && (*at != '/' || at == path)) {
            out = (char *)memcpy(out, at, length) + length;
            floor = up || *at == '/' ? out : floor;
        }
        at += length;
    }
    *out = '\0';
    return is_same_file(path, tidy) ? tidy : path;
}

const char *path_in_any_case(arena *memory, const char *path) {
    const char *const slash = strrchr(path, '/');
    const size_t start = slash != NULL ? (size_t)(slash - path) + 1 : 0;
    char *const found = arena_copy(memory, path, strlen(path));
    const char *const name = start > 0 ? arena_copy(memory, path, start) : ".";
    if (access(path, F_OK) == 0) {
        return path;
    }
    DIR *const folder = opendir(name);
    if (folder == NULL && errno == ENOMEM) {
        arena_give_up(memory);
    }
    if (folder == NULL) {
        return path;
    }
    uint32_t matches = 0;
    for (const struct dirent *entry = NULL; (entry = readdir(folder)) != NULL;) {
        if (strcasecmp(entry->d_name, path + start) == 0) {
            memcpy(found + start, entry->d_name, strlen(path + start));
            matches++;
        }
    }
    closedir(folder);
    return matches == 1 ? found : path;
}
