/* Assembles source text and drives the controller, for tests. A file's name gives its language.
 * Everything lies in test_memory(), and anything that goes wrong fails the test. */
#ifndef TESTS_RIG_H
#define TESTS_RIG_H

#include "support/arena.h"
#include "tests/unit/harness.h"

/* The image, or an empty buffer if the source has errors. Messages go to test_messages(). */
buffer rig_try_assemble(const char *name, const char *source, bool optimise);
buffer rig_assemble(const char *name, const char *source);

/* NULL if it is refused, and then `refusal` (unless NULL) says why. */
const detent_image *rig_try_open(buffer bytes, detent_refusal *refusal);
const detent_image *rig_open(buffer bytes);

/* Its disassembly must assemble to the same bytes. */
void rig_assert_round_trip(buffer bytes);

detent_controller *rig_create(const detent_image *image);

/* All three at once. */
detent_controller *rig_load(const char *name, const char *source);

detent_tag rig_tag(const detent_controller *controller, const char *name);
detent_value rig_read(const detent_controller *controller, const char *name);
int32_t rig_integer(const detent_controller *controller, const char *name);
float rig_real(const detent_controller *controller, const char *name);
const char *rig_text(const detent_controller *controller, const char *name);
void rig_set(detent_controller *controller, const char *name, int32_t value);
void rig_set_real(detent_controller *controller, const char *name, float value);
void rig_act(detent_controller *controller, const char *action);
void rig_run(detent_controller *controller, detent_time duration);

buffer rig_save(const detent_controller *controller);

/* Into one whose power is off. Returns "name: reason\n" for each loss, or else the refusal. */
const char *rig_restore(detent_controller *controller, buffer saved);

/* Power-cycles into `saved` with one byte changed and the checksum mended. True if it loaded. */
bool rig_restore_forged(detent_controller *controller, buffer saved, uint32_t at, char value);

/* A line for each tag, with up to 256 elements of an array. */
const char *rig_all_tags(const detent_controller *controller);

/* From now on, the controller's events collect in the buffer, a line each. */
buffer *rig_record_events(detent_controller *controller);

/* Shows the first line at which two histories of a random program differ. */
void rig_assert_same(const char *got, const char *expected, uint64_t seed, const char *source);

#endif
