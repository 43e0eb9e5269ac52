/* The table of targets, and the bounds and checks within which each input is tried. */
#include "loader/format.h"
#include "support/files.h"
#include "tests/faults/wrapping.h"
#include "tests/fuzz/fuzz.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

/* Of processor time, so that a busy machine makes no findings. Most inputs take milliseconds. */
enum { MOST_SECONDS = 3 };

static const fuzz_target targets[] = {
    {"multipro", SHAPE_TEXT, try_sources, "v4"},
    {"basic", SHAPE_TEXT, try_sources, "bas"},
    {"cyrano", SHAPE_TEXT, try_sources, "cyr"},
    {"state-logic", SHAPE_TEXT, try_sources, "slg"},
    {"icon", SHAPE_TEXT, try_sources, "icon"},
    {"umc800", SHAPE_TEXT, try_sources, "umc"},
    {"assembly", SHAPE_TEXT, try_sources, "dasm"},
    {"images", SHAPE_IMAGE, try_image, NULL},
    {"scripts", SHAPE_TEXT, try_script, NULL},
    {"bindings", SHAPE_IMAGE_THEN_TEXT, try_bindings, NULL},
    {"state", SHAPE_IMAGE_THEN_BYTES, try_state, NULL},
    {"recordings", SHAPE_IMAGE_THEN_BYTES, try_recording, NULL},
    {"marathon", SHAPE_IMAGE_THEN_BYTES, try_marathon, NULL},
    {"umc800-link", SHAPE_IMAGE_THEN_BYTES, try_umc800_link, NULL},
    {"icon-lines", SHAPE_IMAGE_THEN_BYTES, try_icon_lines, NULL},
    {"ports", SHAPE_IMAGE_THEN_BYTES, try_ports, NULL},
    {"modbus", SHAPE_BYTES, try_modbus, NULL},
#if HAVE_MODBUS
    {"clients", SHAPE_BYTES, try_clients, NULL},
#endif
    {"operator", SHAPE_IMAGE_THEN_TEXT, try_operator, NULL},
};

void finding(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("finding: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    abort();
}

const fuzz_target *target_named(const char *name) {
    for (size_t i = 0; name != NULL && i < COUNT_OF(targets); i++) {
        if (strcmp(targets[i].name, name) == 0) {
            return &targets[i];
        }
    }
    fputs("name one of these targets:", stderr);
    for (size_t i = 0; i < COUNT_OF(targets); i++) {
        fprintf(stderr, " %s", targets[i].name);
    }
    fputc('\n', stderr);
    exit(2);
}

/* ---- Bytes ---- */

uint8_t *exact_copy(trial *self, byte_span bytes) {
    uint8_t *const copy = arena_allocate(self->log.memory, bytes.size, 1);
    return bytes.size > 0 ? memcpy(copy, bytes.at, bytes.size) : copy;
}

byte_span take_until(byte_span *rest, const char *separator) {
    const size_t length = strlen(separator);
    const byte_span all = *rest;
    for (size_t i = 0; i + length <= all.size; i++) {
        if (all.at[i] == (uint8_t)separator[0] && memcmp(all.at + i, separator, length) == 0) {
            *rest = (byte_span){all.at + i + length, all.size - i - length};
            return (byte_span){all.at, i};
        }
    }
    *rest = (byte_span){all.at + all.size, 0};
    return all;
}

void mend_header(uint8_t *bytes, size_t size) {
    if (size >= offsetof(image_header, sections)) {
        const uint32_t words[] = {(uint32_t)size, image_checksum(bytes, size)};
        memcpy(bytes + offsetof(image_header, size), words, sizeof words);
    }
}

size_t leading_image_size(const fuzz_target *target, byte_span input) {
    uint32_t size = 0;
    if (target->shape >= SHAPE_IMAGE_THEN_TEXT && input.size >= sizeof(image_header)) {
        memcpy(&size, input.at + offsetof(image_header, size), sizeof size);
    }
    return size <= input.size ? size : 0;
}

/* ---- The world outside, which no input may reach ---- */

static struct offer {
    const char *path;
    byte_span contents;
} offered;

void offer_file(const char *path, byte_span contents) {
    offered = (struct offer){path, contents};
}

WRAP(bool, file_read, diagnostics *log, const char *path, buffer *contents) {
    *contents = (buffer){0};
    if (offered.contents.size == 0 || (offered.path != NULL && strcmp(path, offered.path) != 0)) {
        report_error(log, (location){.file = path}, "cannot read it");
        return false;
    }
    buffer_append(log->memory, contents, offered.contents.at, offered.contents.size);
    return true;
}

bool read_real_file(diagnostics *log, const char *path, buffer *contents) {
    return REAL(file_read)(log, path, contents);
}

WRAP(const char *, path_in_any_case, arena *memory, const char *path) {
    (void)memory;
    return path;
}

WRAP(detent_status, detent_plant_start, detent_plant *plant, const detent_host_options *options) {
    (void)plant, (void)options;
    return DETENT_REFUSED;
}

/* ---- Trials ---- */

static void judge_message(void *context, const detent_diagnostic *diagnostic) {
    trial *const self = context;
    self->heard_error |= diagnostic->severity == DETENT_ERROR;
    REQUIRE(diagnostic->file != NULL);
    REQUIRE(strlen(diagnostic->message) > 0);
    REQUIRE(diagnostic->column <= strlen(diagnostic->excerpt) + 1);
}

static void time_out(int signal_number) {
    static const char message[] = "finding: the input takes too long\n";
    (void)signal_number;
    (void)!write(STDERR_FILENO, message, sizeof message - 1);
    abort();
}

static void set_time_limit(time_t seconds) {
    signal(SIGPROF, time_out);
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value.tv_sec = seconds}, NULL);
}

static bool lacks_image(const trial *self) {
    return self->target->shape >= SHAPE_IMAGE_THEN_TEXT && self->unit.controller == NULL;
}

static void attempt(void *context) {
    trial *const self = context;
    const byte_span image = {self->input.at, leading_image_size(self->target, self->input)};
    if (image.size > 0) {
        const detent_source file = {"leading.dti", exact_copy(self, image), image.size, NULL};
        instrument_power_up(&self->log, &file, true, &self->unit);
        self->input = (byte_span){image.at + image.size, self->input.size - image.size};
    }
    if (!lacks_image(self)) {
        self->target->attempt(self);
    }
}

bool target_try(const fuzz_target *target, byte_span input, bool thorough) {
    arena memory = {0};
    trial self = {.target = target, .input = input, .thorough = thorough};
    self.log = (diagnostics){.memory = &memory, .report = judge_message, .context = &self};
    offered = (struct offer){0};
    set_time_limit(MOST_SECONDS);
    REQUIRE(arena_run(&memory, attempt, &self));
    instrument_close(&self.unit);
    arena_free(&memory);
    set_time_limit(0);
    return !lacks_image(&self);
}
