/* Stands in for Linux's GPIO character device, under the real libgpiod 1. Linked into a program,
 * these functions take the place of the C library's. Any character device then passes for a chip.
 */
#include "tests/plant/gpio/pins.h"

#include <linux/fcntl.h>
#include <linux/gpio.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { MOST_DESCRIPTORS = 1024 };

static unsigned line_of[MOST_DESCRIPTORS];

/* libgpiod looks a chip's device number up in sysfs. */
static const char *redirect(const char *path, char *other, size_t size) {
    static const char sysfs[] = "/sys/bus/gpio/devices/";
    snprintf(other, size, "%s/dev", getenv("GPIO_PINS"));
    return strncmp(path, sysfs, sizeof sysfs - 1) == 0 ? other : path;
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
int access(const char *path, int mode) {
    char other[4096];
    return (int)syscall(SYS_faccessat, AT_FDCWD, redirect(path, other, sizeof other), mode);
}

int open(const char *path, int flags, ...) {
    char other[4096];
    return (int)syscall(SYS_openat, AT_FDCWD, redirect(path, other, sizeof other), flags, 0600);
}

static int claim(int chip, struct gpiohandle_request *request) {
    const unsigned flags = request->flags;
    const char *const bias = (flags & GPIOHANDLE_REQUEST_BIAS_PULL_UP) != 0     ? "pull-up"
                             : (flags & GPIOHANDLE_REQUEST_BIAS_PULL_DOWN) != 0 ? "pull-down"
                             : (flags & GPIOHANDLE_REQUEST_BIAS_DISABLE) != 0   ? "none"
                                                                                : "as-is";
    if (!pin_claim(request->lineoffsets[0], request->consumer_label,
                   (flags & GPIOHANDLE_REQUEST_OUTPUT) != 0, request->default_values[0], bias)) {
        return -1;
    }
    request->fd = dup(chip);
    line_of[(unsigned)request->fd % MOST_DESCRIPTORS] = request->lineoffsets[0];
    return 0;
}

int ioctl(int descriptor, unsigned long request, ...) {
    va_list arguments;
    va_start(arguments, request);
    void *const argument = va_arg(arguments, void *);
    va_end(arguments);
    struct gpiohandle_data *const data = argument;
    switch (request) {
    case GPIO_GET_CHIPINFO_IOCTL:
        *(struct gpiochip_info *)argument =
            (struct gpiochip_info){"stand-in", "stand-in", PIN_COUNT};
        return 0;
    case GPIO_GET_LINEINFO_IOCTL:
        return 0;
    case GPIO_GET_LINEHANDLE_IOCTL:
        return claim(descriptor, argument);
    case GPIOHANDLE_GET_LINE_VALUES_IOCTL: {
        const int level = pin_get(line_of[descriptor % MOST_DESCRIPTORS]);
        data->values[0] = level > 0;
        return level < 0 ? -1 : 0;
    }
    case GPIOHANDLE_SET_LINE_VALUES_IOCTL:
        return pin_set(line_of[descriptor % MOST_DESCRIPTORS], data->values[0]) ? 0 : -1;
    default:
        return (int)syscall(SYS_ioctl, descriptor, request, argument);
    }
}
