/* The fuzz targets, and what they share. docs/testing.md says how to run them. */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include "cli/instrument.h"

typedef struct byte_span {
    const uint8_t *at;
    size_t size;
} byte_span;

/* What an input is made of, so that it can be mutated with sense. */
typedef enum input_shape {
    SHAPE_TEXT,
    SHAPE_BYTES,
    SHAPE_IMAGE,
    SHAPE_IMAGE_THEN_TEXT, /* the image is sound, and is left alone */
    SHAPE_IMAGE_THEN_BYTES
} input_shape;

/* One input while it is tried. */
typedef struct trial {
    const struct fuzz_target *target;
    byte_span input; /* without the image that leads it */
    diagnostics log; /* judges each message; its arena lasts for the trial */
    instrument unit; /* of the image that leads the input, if one does; closed afterwards */
    bool thorough;   /* makes the checks that take longer than all the rest */
    bool heard_error;
} trial;

typedef struct fuzz_target {
    const char *name;
    input_shape shape;
    void (*attempt)(trial *self);
    const char *language; /* of a source that has no name */
} fuzz_target;

/* ---- trial.c ---- */

/* Ends the program if there is none. */
const fuzz_target *target_named(const char *name);

/* Ends the program on any finding. Returns false if the input lacks the image that should lead. */
bool target_try(const fuzz_target *target, byte_span input, bool thorough);

/* The size of the image that leads the input, or 0. */
size_t leading_image_size(const fuzz_target *target, byte_span input);

_Noreturn void finding(const char *format, ...) PRINTF_LIKE(1, 2);

#define REQUIRE(condition) \
    ((condition) ? (void)0 : finding("%s:%d: %s", __FILE__, __LINE__, #condition))

/* A copy with nothing after it, so that the sanitizer sees any overrun. */
uint8_t *exact_copy(trial *self, byte_span bytes);

/* Takes what comes before the separator, or all, from `rest`. */
byte_span take_until(byte_span *rest, const char *separator);

/* Mends the size and checksum of an image, saved state or a state file. */
void mend_header(uint8_t *bytes, size_t size);

/* No file is ever opened. In this trial, that path (or any, if NULL) holds these bytes. */
void offer_file(const char *path, byte_span contents);

/* What file_read would have done. */
bool read_real_file(diagnostics *log, const char *path, buffer *contents);

/* ---- exercise.c ---- */

/* Powers up a controller whose events are read. False if its state is too large to try quickly. */
bool power_up(trial *self, const detent_image *image, detent_controller **controller);

/* A fixed program, which is assembled once. */
typedef struct kept_image {
    detent_source source;
    void *bytes;
    size_t size;
} kept_image;

/* Powers up the trial's own instrument. */
void power_up_kept(trial *self, kept_image *image);

void watch_events(detent_controller *controller);

/* Does the work of the next instants that have any, up to `count` of them and before `limit`.
 * Returns how many that was. */
uint32_t run_instants(detent_controller *controller, uint32_t count, detent_time limit);

/* Reads every tag, and lets the programs go on through pauses and alarms. */
void carry_on(detent_controller *controller);

/* Takes the image through a short life: a start, inputs, a long wait, a save and a power cut. */
void exercise(trial *self, const detent_image *image);

/* ---- wires.c ---- */

/* Adds what would make the bytes a sound frame. */
typedef void sealer(arena *memory, buffer *frame);

/* The bytes are the unit and the message. */
void seal_rtu(arena *memory, buffer *frame);

/* The bytes are the addresses, the sequence number and the message. */
void seal_umc800(arena *memory, buffer *frame);

/* ---- The targets ---- */

void try_sources(trial *self);
void try_image(trial *self);
void try_script(trial *self);
void try_bindings(trial *self);
void try_state(trial *self);
void try_recording(trial *self);
void try_marathon(trial *self);
void try_umc800_link(trial *self);
void try_icon_lines(trial *self);
void try_ports(trial *self);
void try_modbus(trial *self);
void try_clients(trial *self);
void try_operator(trial *self);

#endif
