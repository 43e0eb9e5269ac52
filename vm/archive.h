/* How a family puts its own state into saved state, and takes it out again: one function serves
 * both ways. Retained tags are dealt with before it is called.
 *
 * Fields go by name, so a release may add one. When loading, a field that is missing or holds too
 * great a value is left as in a fresh controller. What several fields must satisfy together is the
 * family's to check afterwards, because saved state is no more trusted than an image.
 */
#ifndef VM_ARCHIVE_H
#define VM_ARCHIVE_H

#include "vm/machine.h"

/* Numbers of up to 32 bits are saved as their bits. */
typedef enum archived_type {
    ARCHIVED_BYTE = 1,
    ARCHIVED_HALF = 2,
    ARCHIVED_WORD = 4,
    ARCHIVED_DURATION = 8, /* any detent_time that is no instant */
    ARCHIVED_INSTANT = 9   /* saved as the time left, so that it stands still during the outage */
} archived_type;

typedef struct archived_field {
    const char *name;
    void *first;
    archived_type type;
    uint32_t count;
    uint32_t stride; /* in bytes */
    uint32_t most;   /* as unsigned; 0 for any */
} archived_field;

typedef struct vm_archive {
    bool loading;
    bool same_program; /* true when saving. Without it, load only what is not tied to the code */
    void (*field)(struct vm_archive *archive, const archived_field *field);
    /* Its place, stack and time left. One that cannot resume is left stopped. */
    void (*task)(struct vm_archive *archive, vm_task *task);
} vm_archive;

/* A member of each item of an array; each item of an array; one value; one instant. */
#define ARCHIVE_MEMBERS(archive, name, array, member, most) \
    ARCHIVE_AS(archive, name, &(array)[0].member, sizeof((array)[0].member), array, most)
#define ARCHIVE_ARRAY(archive, name, array, most) \
    ARCHIVE_AS(archive, name, array, sizeof((array)[0]), array, most)
#define ARCHIVE(archive, name, value, most) \
    (archive)->field((archive), &(archived_field){(name), &(value), sizeof(value), 1, 0, (most)})
#define ARCHIVE_INSTANT(archive, name, value) \
    (archive)->field((archive), &(archived_field){(name), &(value), ARCHIVED_INSTANT, 1, 0, 0})

#define ARCHIVE_AS(archive, name, first, type, array, most)                                 \
    (archive)->field((archive), &(archived_field){(name), (first), (type), VM_COUNT(array), \
                                                  sizeof((array)[0]), (most)})

#endif
