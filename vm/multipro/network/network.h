/* The state of a Multipro on a network, and what this folder's files call in one another. */
#ifndef VM_MULTIPRO_NETWORK_NETWORK_H
#define VM_MULTIPRO_NETWORK_NETWORK_H

#include "vm/multipro/network/frames.h"
#include "vm/multipro/network/records.h"

enum { QUEUE_SIZE = 16, MOST_TASKS = SIDE_COUNT + 1, INBOX_SIZE = 256 };

/* A slave table is so many of its slave's parameters. */
enum { MIRRORED = MULTIPRO_BLOCKS * MULTIPRO_BLOCK, EVERY_BLOCK = (1 << MULTIPRO_BLOCKS) - 1 };

/* In the subject of COMMAND_RUN, and of COMMAND_PROGRAM, as in RS and SP. */
enum { IN_BACKGROUND = 1 << 15, AS_RECIPE = 1 << 8 };

/* Of a channel or a temperature controller. The handbook gives the last. */
typedef enum link_status { LINK_UNKNOWN, LINK_LOST, LINK_GOOD } link_status;

typedef enum line_name { LINE_NETWORK, LINE_HOST, LINE_COUNT } line_name;

/* Whole frames that wait to be dealt with, then the start of another. */
typedef struct inbox {
    detent_time heard_at;
    uint16_t whole;
    uint16_t count;
    bool overrun; /* the frame that is arriving does not fit */
    char bytes[INBOX_SIZE];
} inbox;

typedef struct request {
    message content;
    uint8_t waiter; /* 1 + the task that waits for the outcome, or 0 */
} request;

typedef enum errand_stage {
    ERRAND_DONE,
    ERRAND_UNSENT, /* it waits for room in the queue */
    ERRAND_QUEUED,
    ERRAND_FAILED
} errand_stage;

/* The request that a task has made and may have to wait for. */
typedef struct errand {
    request wanted;
    uint8_t stage;
} errand;

typedef struct channel_state {
    uint16_t wanted; /* a bit for each block that is to be read */
    uint8_t status;  /* a link_status */
    bool is_plain;   /* it does not know COMMAND_CHANGES */
} channel_state;

/* What the master is doing on the line. It starts afresh at every power-up. */
typedef struct master_state {
    detent_time free_at; /* when the line may be used, or the reply is overdue */
    detent_time next_round;
    message asked;
    channel_state channels[NETWORK_CHANNELS + 1];
    uint32_t rounds;
    uint16_t to_poll; /* a bit for each channel that this round has yet to finish with */
    uint8_t probed;   /* the lost channel that was tried last */
    uint8_t tries;    /* 0 unless a reply is awaited */
    bool from_queue;  /* so was the latest message */
} master_state;

typedef struct network_state {
    inbox inboxes[LINE_COUNT];
    master_state master;
    request queue[QUEUE_SIZE];
    errand errands[MOST_TASKS];
    uint32_t slots[2][NETWORK_LAST_SLOT]; /* logic, then recipes: the digest sent there, or 0 */
    uint16_t reported[MIRRORED];          /* table 0 as the master last read it */
    uint16_t current;                     /* a bit for each block of that which can be trusted */
    uint8_t queued;
    bool synced[SIDE_COUNT];
} network_state;

/* A family that adds the network to another. */
typedef struct network_family {
    detent_family own;
    const detent_family *base;
} network_family;

static inline network_state *network_of(const vm *machine) {
    return vm_record_state(machine, machine->family->record_type_count - 1U, 0);
}

static inline const network_record *network_setup(const detent_image *image) {
    return (const network_record *)image->records[image->family->record_type_count - 1U];
}

/* Whether a slave is on that channel. Any other channel's table is plain memory. */
static inline bool network_has_slave(const vm *machine, uint32_t channel) {
    return channel - 1 < network_setup(machine->image)->slaves;
}

/* ---- hooks.c ---- */

const char *network_check(const detent_image *image);
void network_power_up(vm *machine, detent_time outage);
detent_time network_horizon(const vm *machine);
void network_dispatch(vm *machine);
detent_activity network_activity(const vm *machine);
void network_point_changed(vm *machine, uint32_t point);
void network_deliver(vm *machine, uint32_t port, const uint8_t *bytes, size_t count);

static inline const detent_family *network_base(const detent_image *image) {
    return ((const network_family *)image->family)->base;
}

/* ---- archive.c ---- */

void network_archive(const vm *machine, struct vm_archive *archive);

/* ---- queue.c ---- */

/* Returns false if there is no room. A write of several words takes a place for each. */
bool network_enqueue(vm *machine, const request *wanted);

/* Takes the oldest request away, and tells whoever waits. */
void network_dequeue(vm *machine, bool succeeded);

/* Writes a parameter, through the queue if it is a slave's. Returns false if there is no room. */
bool network_put(vm *machine, uint32_t address, int32_t value);

/* What a parameter will hold once the queue has been sent. */
int16_t network_intended(const vm *machine, uint32_t address);

/* Gives the running task an errand, for the service `finish` to see through. NULL is none. */
void network_begin_errand(vm *machine, const message *content, bool awaits_outcome);

/* ---- master.c ---- */

void network_start_master(vm *machine);
detent_time network_master_due(const vm *machine);
void network_master_act(vm *machine);
void network_master_hear(vm *machine, vm_text frame);

/* ---- answers.c ---- */

void network_answer(vm *machine, line_name line, vm_text frame);

/* ---- catalogue.c ---- */

/* The routine that a program's number stands for, now that programs may have been sent. */
uint32_t network_routine_of(const vm *machine, uint32_t number);

/* The digest of the program that has this number now, or 0. */
uint32_t network_digest_of(const vm *machine, uint32_t number);

/* The routine that has this digest and is of the same language as `number`, or VM_NONE. */
uint32_t network_find_digest(const vm *machine, uint32_t number, uint32_t digest);

/* ---- controllers.c ---- */

void network_read_controllers(vm *machine);
void network_drive_controllers(vm *machine);

#endif
