/* Keeps the make-believe chip's lines in files. */
#include "tests/plant/gpio/pins.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

static FILE *open_file(const char *name, const char *mode) {
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", getenv("GPIO_PINS"), name);
    return fopen(path, mode);
}

static FILE *open_pin(unsigned line, const char *mode, int error) {
    char name[16];
    snprintf(name, sizeof name, "%u", line);
    FILE *const file = open_file(name, mode);
    errno = error;
    return file;
}

static bool note(unsigned line, const char *text) {
    FILE *const log = open_file("log", "a");
    if (log == NULL) {
        return false;
    }
    fprintf(log, "%u %s\n", line, text);
    return fclose(log) == 0;
}

bool pin_claim(unsigned line, const char *consumer, bool output, int level, const char *bias) {
    FILE *const file = open_pin(line, "r", EBUSY);
    if (file == NULL) {
        return false;
    }
    fclose(file);
    char text[100];
    snprintf(text, sizeof text, "claimed by %s as %s, %s", consumer, output ? "output" : "input",
             bias);
    return note(line, text) && (!output || pin_set(line, level));
}

int pin_get(unsigned line) {
    FILE *const file = open_pin(line, "r", ENODEV);
    if (file == NULL) {
        return -1;
    }
    const int level = fgetc(file) == '1';
    fclose(file);
    return level;
}

bool pin_set(unsigned line, int level) {
    FILE *const file = open_pin(line, "r+", ENODEV);
    if (file == NULL) {
        return false;
    }
    fputc('0' + level, file);
    return fclose(file) == 0 && note(line, level != 0 ? "high" : "low");
}
