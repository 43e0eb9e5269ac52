/* Ports 0 to 7: their state, and what the files that run them call in one another. */
#ifndef VM_CYRANO_PORTS_H
#define VM_CYRANO_PORTS_H

#include "vm/common/byte_queue.h"
#include "vm/cyrano/controller.h"

/* Sets of ports. */
enum {
    PORTS_ALL = (1U << CYRANO_PORTS) - 1,
    PORTS_SERIAL = (1U << CYRANO_SERIAL_PORTS) - 1,
    PORTS_ARCNET = 1U << CYRANO_ARCNET_PORT | 1U << CYRANO_PEER_PORT,
    PORTS_HOST = PORTS_SERIAL | 1U << CYRANO_ARCNET_PORT
};

static inline bool is_port_among(int32_t number, uint32_t ports) {
    return number >= 0 && number < CYRANO_PORTS && has_bit(ports, (uint32_t)number);
}

typedef struct port_state {
    detent_time arrived_at; /* its last bytes */
    uint16_t holder;        /* the chart that has it open, or is in a transfer on it */
    bool awaited;           /* a chart may be parked for it */
    bool has_character;     /* one that is waiting for CTS ... */
    bool ends_message;      /* ... and after which RTS drops */
    char character;
} port_state;

/* A port with all that goes with it. `setup` is NULL if the image has no such port. */
typedef struct port {
    const port_record *setup;
    port_state *state;
} port;

/* ---- ports.c ---- */

port cyrano_port(const vm *machine, int32_t number);

/* Whether a host task, or a chart other than the running one, has the port. */
bool cyrano_is_port_busy(const vm *machine, int32_t number);

/* Something that a parked chart may be waiting for has happened on the port. */
void cyrano_port_changed(vm *machine, int32_t number);

void cyrano_end_transfer(vm *machine, uint32_t number);
void cyrano_let_go_of_ports(vm *machine, uint32_t number);
void cyrano_set_rts(vm *machine, uint32_t number, bool on);
void cyrano_set_cts(vm *machine, uint32_t number, bool on);
bool cyrano_is_clear_to_send(const vm *machine, uint32_t number);
void cyrano_power_up_ports(vm *machine);
void cyrano_deliver(vm *machine, uint32_t number, const uint8_t *bytes, size_t count);

/* ---- hosts.c ---- */

bool cyrano_has_node(const vm *machine, int32_t node);

static inline uint8_t *destination_of(const vm *machine, uint32_t port_number) {
    return &controller_of(machine)->destinations[port_number == CYRANO_PEER_PORT ? 1 : 0];
}

/* ---- transfers.c ---- */

enum { TABLE_ELEMENTS = 32, TABLE_BYTES = 4 * TABLE_ELEMENTS };

typedef enum transfer_stage { STAGE_CLAIM, STAGE_SEND, STAGE_RECEIVE } transfer_stage;

typedef enum sending {
    SEND_NOTHING,
    SEND_TEXT,      /* in its frame */
    SEND_CHARACTER, /* one may be left to wait for CTS */
    SEND_LINE_END
} sending;

typedef enum receiving {
    RECEIVE_NOTHING,
    RECEIVE_TEXT,
    RECEIVE_CHARACTER,
    RECEIVE_TABLE
} receiving;

/* All that one command does on a port. */
typedef struct transfer {
    bool on_open_port; /* or else on `port`, which must be among `ports` */
    bool patient;      /* it has no time-out */
    bool keeps_rts;
    int32_t port;
    uint32_t ports;
    frame_kind frame;
    sending sends;
    vm_text message;
    receiving receives;
    uint32_t store; /* for the reply */
    uint32_t index; /* in that table */
} transfer;

/* For a service: claims the port, sends and receives, as far as it can for now. `*outcome` is set
 * when that is over, to a status_code or to the character received. */
vm_result cyrano_transfer(vm *machine, const transfer *job, int32_t *outcome);

#endif
