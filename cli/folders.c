/* Looks at paths and lists folders through POSIX calls. */
#include "cli/folders.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool has_extension(const char *path, const char *extension) {
    const char *const dot = strrchr(path, '.');
    return dot != NULL && strcasecmp(dot, extension) == 0;
}

const char *file_name_of(const char *path) {
    const char *const slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
}

typedef struct listing {
    arena *memory;
    const char *folder;
    DIR *stream;
    path_list *paths;
    int error;
} listing;

static void read_entries(void *context) {
    listing *const job = context;
    const char *const slash = file_name_of(job->folder)[0] == '\0' ? "" : "/";
    for (;;) {
        errno = 0;
        const struct dirent *const entry = readdir(job->stream);
        if (entry == NULL) {
            job->error = errno;
            return;
        }
        if (entry->d_name[0] != '.') {
            VECTOR_PUSH(job->memory, *job->paths,
                        arena_format(job->memory, "%s%s%s", job->folder, slash, entry->d_name));
        }
    }
}

static int compare_paths(const void *first, const void *second) {
    return strcmp(*(const char *const *)first, *(const char *const *)second);
}

bool folder_list(diagnostics *log, const char *folder, path_list *paths) {
    *paths = (path_list){0};
    listing job = {log->memory, folder, opendir(folder), paths, 0};
    if (job.stream == NULL) {
        job.error = errno;
    } else {
        if (!arena_run(log->memory, read_entries, &job)) {
            job.error = ENOMEM;
        }
        closedir(job.stream);
    }
    if (job.error != 0) {
        report_error(log, (location){.file = folder}, "cannot read it: %s", strerror(job.error));
        return false;
    }
    if (paths->count > 1) {
        qsort(paths->items, paths->count, sizeof paths->items[0], compare_paths);
    }
    return true;
}
