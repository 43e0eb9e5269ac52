/* The format of saved state, which docs/saved-state.md describes. Nothing in it is aligned. */
#ifndef LOADER_STATE_FORMAT_H
#define LOADER_STATE_FORMAT_H

#include "loader/format.h"
#include "vm/archive.h"

#define STATE_MAGIC \
    "\x89"          \
    "DTS"

enum { STATE_VERSION = 1 };

/* It begins as an image's does, so that one checksum serves both. */
typedef struct state_header {
    char magic[4];
    uint32_t version;
    uint32_t size;
    uint32_t checksum;
    int64_t calendar;
    uint32_t digest; /* of the sources */
    uint32_t reserved;
} state_header;

typedef enum state_scope { SCOPE_TAG = 0, SCOPE_FIELD = 1, SCOPE_TASK = 2 } state_scope;

/* Followed by a terminated name and `size` bytes of values. */
typedef struct state_item {
    uint16_t scope;
    uint16_t type;  /* a detent_type, or an archived_type */
    uint32_t count; /* of values; for a task, of places */
    uint32_t size;
} state_item;

/* Followed by its place and then its return addresses, each a step and two terminated names: the
 * routine, and the service that it is in or "". */
typedef struct state_task {
    int64_t wake; /* time left */
    int32_t credit;
    uint8_t status;
    uint8_t phase;
    uint8_t faulted;
    uint8_t reserved;
} state_task;

typedef struct state_place {
    uint32_t step;
    const char *routine;
    const char *service; /* "" if the task is about to begin its step */
} state_place;

state_place state_place_of(const detent_image *image, uint32_t pc, bool parked);

/* The pc of that place in this image, or VM_NONE. */
uint32_t state_find_place(const detent_image *image, state_place place);

/* The instant from which time left is counted. */
static inline detent_time state_epoch(const vm *machine) {
    return vm_earlier(vm_now(machine), machine->core->powered_off_at);
}

static inline uint32_t state_width_of_value(detent_type type) {
    return type == DETENT_BOOL ? 1 : type == DETENT_INT16 ? 2 : 4;
}

static inline uint32_t state_width_of_field(archived_type type) {
    return type == ARCHIVED_INSTANT ? 8 : (uint32_t)type;
}

static inline const char *state_task_name(const vm *machine, const vm_task *task) {
    return machine->image->names + machine->image->tasks[vm_task_number(machine, task)].name;
}

/* The name of the service that the instruction calls, or "". */
static inline const char *state_service_at(const detent_image *image, uint32_t pc) {
    const vm_instruction *const instruction = &image->code[pc];
    return instruction->opcode == OP_SERVICE ? image->names + image->services[instruction->a].name
                                             : "";
}

static inline bool state_is_retained(const detent_image *image, const image_tag *tag) {
    const bool retained =
        tag->home == TAG_REGISTER ? tag->target < image->summary->retained_registers
        : tag->home == TAG_STORE  ? image->stores[tag->target].retained != 0
                                  : tag->home == TAG_MEMBER && (tag->flags & TAG_RETAINED) != 0;
    return retained && (tag->flags & TAG_READ_ONLY) == 0;
}

#endif
