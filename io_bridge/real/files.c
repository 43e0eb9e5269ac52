/* The `sysfs` and `iio` drivers: numbers in the files of one folder. */
#include "io_bridge/real/drivers.h"
#include "io_bridge/real/field.h"
#include "support/literals.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

typedef struct file_device {
    field_device field;
    const json_value *given_path;
    const char *path;
    bool iio;
} file_device;

static const setting keys[] = {
    STRING("path", file_device, given_path, true),
    FIELD_SETTINGS(file_device, 100),
    {0},
};

/* A file is opened afresh each time, so a device that was unplugged is found again. */
static int open_file(const file_device *self, const char *name, size_t length, const char *ending,
                     int flags) {
    char path[PATH_MAX];
    if ((size_t)snprintf(path, sizeof path, "%s/%.*s%s", self->path, (int)length, name, ending) >=
        sizeof path) {
        errno = ENAMETOOLONG;
        return -1;
    }
    return open(path, flags | O_CLOEXEC | O_NOCTTY);
}

/* These return an errno value, of which EBADMSG means that the file holds no number. */
static int read_number(const file_device *self, const char *name, size_t length, const char *ending,
                       double *number) {
    char text[64];
    const int descriptor = open_file(self, name, length, ending, O_RDONLY);
    if (descriptor < 0) {
        return errno;
    }
    const ssize_t count = read(descriptor, text, sizeof text - 1);
    const int error = errno;
    close(descriptor);
    if (count < 0) {
        return error;
    }
    size_t end = (size_t)count;
    while (end > 0 && strchr(" \t\r\n", text[end - 1]) != NULL) {
        end--;
    }
    text[end] = '\0';
    return parse_double(skip_blanks(text), number) ? 0 : EBADMSG;
}

static int write_number(const file_device *self, const char *name, const char *ending,
                        double number) {
    char text[32];
    const int length =
        snprintf(text, sizeof text, "%lld\n", llround(fmin(fmax(number, -1e18), 1e18)));
    const int descriptor = open_file(self, name, strlen(name), ending, O_WRONLY | O_TRUNC);
    if (descriptor < 0) {
        return errno;
    }
    errno = EIO;
    const int error = write(descriptor, text, (size_t)length) == length ? 0 : errno;
    close(descriptor);
    return error;
}

/* A channel's own scale or offset, or else the one that its kind shares: `in_voltage_scale` for
 * `in_voltage3`, and `in_voltage-voltage_scale` for `in_voltage0-voltage1`. */
static int read_attribute(const file_device *self, const char *channel, const char *ending,
                          double *number) {
    char kind[NAME_MAX];
    size_t length = 0;
    for (const char *at = channel; *at != '\0' && length < sizeof kind; at++) {
        if (*at == '_' && memchr(kind, '_', length) != NULL) {
            break;
        }
        if (!is_digit(*at)) {
            kind[length++] = *at;
        }
    }
    int error = read_number(self, channel, strlen(channel), ending, number);
    error = error == ENOENT ? read_number(self, kind, length, ending, number) : error;
    const char *const dash = memchr(kind, '-', length);
    if (error == ENOENT && dash != NULL) {
        error = read_number(self, kind, (size_t)(dash - kind), ending, number);
    }
    return error == ENOENT ? 0 : error;
}

static int transfer_iio(const file_device *self, field_channel *channel) {
    const char *const name = channel->at.file;
    int error = channel->output
                    ? ENOENT
                    : read_number(self, name, strlen(name), "_input", &channel->work.value);
    if (error != ENOENT) {
        return error;
    }
    double scale = 1;
    double offset = 0;
    error = read_attribute(self, name, "_scale", &scale);
    error = error == 0 ? read_attribute(self, name, "_offset", &offset) : error;
    if (error != 0 || scale == 0) {
        return error != 0 ? error : ERANGE;
    }
    if (channel->output) {
        return write_number(self, name, "_raw", channel->work.value / scale - offset);
    }
    double raw = 0;
    error = read_number(self, name, strlen(name), "_raw", &raw);
    channel->work.value = (raw + offset) * scale;
    return error;
}

static int transfer(const file_device *self, field_channel *channel) {
    const char *const name = channel->at.file;
    if (self->iio) {
        return transfer_iio(self, channel);
    }
    return channel->output ? write_number(self, name, "", channel->work.value)
                           : read_number(self, name, strlen(name), "", &channel->work.value);
}

static bool exchange(field_device *field, bool reading) {
    const file_device *const self = (file_device *)field;
    if (access(self->path, X_OK) != 0) {
        field_trouble(field, "cannot open %s: %s", self->path, strerror(errno));
        return false;
    }
    FOR_EACH (field_channel, channel, field->channels) {
        if (!field_wants(channel, reading)) {
            continue;
        }
        const int error = transfer(self, channel);
        if (error == 0) {
            field_done(channel);
        } else {
            field_refused(channel);
            field_trouble(field, "%s: %s", channel->at.file,
                          error == EBADMSG ? "it holds no number" : strerror(error));
        }
    }
    return true;
}

static uint32_t locate(const plant_site *site, const device_plan *device,
                       const point_request *point) {
    field_device *const field = device->state;
    if (point->address->text[0] == '\0' || point->address->text[0] == '/') {
        report_error(site->log, point->address->place,
                     "the address must be a name inside the device's 'path'");
    }
    FOR_EACH (const field_channel, other, field->channels) {
        if (other->output && point->role == DETENT_OUTPUT &&
            strcmp(other->at.file, point->address->text) == 0) {
            field_report_clash(site, point, other);
        }
    }
    field_add(site, field, point)->at.file = site_keep(site, point->address, NULL);
    return field->channels.count - 1;
}

static detent_driver build(const plant_site *site, const device_plan *device) {
    static const field_method method = {exchange, NULL};
    file_device *const self = device->state;
    self->path = site_path(site, self->given_path);
    self->iio = device->kind == &iio_driver;
    return field_build(site, device, &method, NULL);
}

const driver_kind sysfs_driver = {
    .state_size = sizeof(file_device), .settings = keys, .locate = locate, .build = build};
const driver_kind iio_driver = {
    .state_size = sizeof(file_device), .settings = keys, .locate = locate, .build = build};
