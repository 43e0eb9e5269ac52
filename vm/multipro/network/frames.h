/* Messages of the Marathon host protocol, and the frames that carry them:
 *
 *     [ACK] address 'U' command subject ['$' words [sum]] delimiter LRC EOT
 *     NAK 'E' digit delimiter LRC EOT
 */
#ifndef VM_MULTIPRO_NETWORK_FRAMES_H
#define VM_MULTIPRO_NETWORK_FRAMES_H

#include "vm/common/checksums.h"
#include "vm/multipro/instrument.h"

enum { FRAME_END = MARATHON_END, FRAME_ACK = 0x06, FRAME_NAK = 0x15, LONGEST_FRAME = 110 };
enum { TO_EVERY_SLAVE = 0 };

/* The first three are Marathon's, and the rest the project's. */
typedef enum command {
    COMMAND_READ = 'x',
    COMMAND_WRITE = 'X',
    COMMAND_READ_BLOCK = '*',
    COMMAND_WRITE_BLOCK = 'B',
    COMMAND_CHANGES = '?',
    COMMAND_PROGRAM = 'P',
    COMMAND_RUN = 'R',
    COMMAND_SYNC = 'S',
    COMMAND_CLOCK = 'T'
} command;

/* The digit after an error's E. The first three are Marathon's. */
typedef enum refusal {
    ACCEPTED,
    REFUSED_CHECK,
    REFUSED_COMMAND,
    REFUSED_SUBJECT,
    REFUSED_BUSY
} refusal;

typedef struct message {
    uint16_t subject; /* for most commands, table * 256 + parameter */
    uint8_t address;
    uint8_t command;
    uint8_t count;
    uint16_t words[MULTIPRO_BLOCK];
} message;

void frame_send(vm *machine, uint32_t port, const message *content, bool is_reply);
void frame_refuse(vm *machine, uint32_t port, refusal reason);

/* These take a frame with its EOT. */

/* The address of a request, or -1 for anything else. */
int32_t frame_addressee(vm_text frame);

/* Reads a request, or a reply that begins with ACK. */
refusal frame_read(vm_text frame, message *content);

/* What a sound NAK says. Any other frame gives REFUSED_CHECK. */
refusal frame_refusal(vm_text frame);

#endif
