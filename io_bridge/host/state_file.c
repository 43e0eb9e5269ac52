/* Reads, checks and writes one copy of saved state, and judges how old it is. */
#include "io_bridge/host/state_file.h"

#include "io_bridge/host/system.h"
#include "loader/format.h"
#include "support/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FILE_VERSION = 1, MOST_BYTES = 1 << 30 };

_Static_assert(sizeof(state_file_header) == 80, "the header is stored as it lies in memory");

static const char magic[4] = {'\x89', 'D', 'T', 'K'};
static const char unfinished[] = "state.new";

const char *const state_file_names[STATE_COPIES] = {"state.0", "state.1"};

bool state_file_reserve(state_file *file, size_t capacity) {
    if (capacity > file->capacity) {
        void *const bytes = realloc(file->header, capacity);
        if (bytes == NULL) {
            return false;
        }
        file->header = bytes;
        file->capacity = capacity;
    }
    return true;
}

static const char *read_whole(int descriptor, state_file *file) {
    struct stat status;
    if (fstat(descriptor, &status) != 0) {
        return strerror(errno);
    }
    if (status.st_size < (off_t)sizeof *file->header || status.st_size > MOST_BYTES) {
        return status.st_size > MOST_BYTES ? "it is too large" : "it is cut short";
    }
    if (!state_file_reserve(file, (size_t)status.st_size)) {
        return strerror(ENOMEM);
    }
    const ssize_t count = read(descriptor, file->header, (size_t)status.st_size);
    if (count != status.st_size) {
        return strerror(count < 0 ? errno : EIO);
    }
    const state_file_header *const header = file->header;
    const size_t size = (size_t)count;
    if (header->size != size || memcmp(header->magic, magic, sizeof magic) != 0 ||
        header->checksum != image_checksum((const uint8_t *)header, size)) {
        return "it is damaged or cut short";
    }
    file->size = header->version == FILE_VERSION ? size : 0;
    return file->size > 0 ? NULL : "its format is newer than this release";
}

const char *state_file_read(int folder, const char *name, state_file *file) {
    file->size = 0;
    const int descriptor = openat(folder, name, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0) {
        return errno == ENOENT ? NULL : strerror(errno);
    }
    const char *const problem = read_whole(descriptor, file);
    close(descriptor);
    return problem;
}

int state_file_write(int folder, const char *name, const state_file *file) {
    state_file_header *const header = file->header;
    memcpy(header->magic, magic, sizeof magic);
    header->version = FILE_VERSION;
    header->size = (uint32_t)file->size;
    header->checksum = image_checksum((const uint8_t *)header, file->size);
    const int descriptor =
        openat(folder, unfinished, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NOFOLLOW, 0600);
    if (descriptor < 0) {
        return errno;
    }
    int error = file_write_and_close(descriptor, header, file->size);
    if (error == 0 && (renameat(folder, unfinished, folder, name) != 0 ||
                       (fsync(folder) != 0 && errno != EINVAL))) {
        error = errno;
    }
    if (error != 0) {
        unlinkat(folder, unfinished, 0);
    }
    return error;
}

void state_moment_update(state_moment *moment) {
    const int descriptor =
        moment->uptime == 0 ? open("/proc/sys/kernel/random/boot_id", O_RDONLY | O_CLOEXEC) : -1;
    if (descriptor >= 0) {
        if (read(descriptor, moment->boot, BOOT_NAME_SIZE) != BOOT_NAME_SIZE) {
            memset(moment->boot, 0, BOOT_NAME_SIZE);
        }
        close(descriptor);
    }
    moment->universal = system_clock(CLOCK_REALTIME);
    moment->uptime = system_uptime();
}

detent_time state_outage(const state_moment *then, const state_moment *now) {
    if (then->universal < 0 || then->uptime < 0 || now->universal < 0) {
        return DETENT_NEVER;
    }
    const detent_time by_calendar = now->universal - then->universal;
    const detent_time by_uptime = now->uptime - then->uptime;
    if (memcmp(then->boot, now->boot, BOOT_NAME_SIZE) == 0 && by_uptime >= 0) {
        return by_calendar > by_uptime ? by_calendar : by_uptime;
    }
    /* A board with no clock battery starts from a time that it noted before the cut. Its calendar
     * then shows less of an outage than it has been running since. */
    return by_calendar > now->uptime ? by_calendar : DETENT_NEVER;
}
