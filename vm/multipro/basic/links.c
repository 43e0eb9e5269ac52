/* The communications port, and the events port with its Optomux messages. */
#include "vm/common/checksums.h"
#include "vm/multipro/basic/services.h"

#include <string.h>

enum { NO_END_CHARACTER = 255 };

/* ---- The communications port ---- */

static bool is_open(const vm *machine) {
    return basic_of(machine)->session.comm_open;
}

static vm_result not_open(vm *machine) {
    return basic_fail(machine, ERROR_FILE_NOT_OPEN, "");
}

static void send(vm *machine, uint32_t port, vm_text bytes) {
    if (bytes.length > 0) {
        vm_transmit(machine, port, bytes);
    }
}

/* The mode is only checked: the line's speed and framing belong to the bindings. */
BASIC_SERVICE(open) {
    enum { LAST_MODE = 30, SPEED_BITS = 0x13, NO_SPEED = 19 };
    basic_session *const session = &basic_of(machine)->session;
    const int32_t mode = basic_whole(REAL(0), LAST_MODE);
    const int32_t end_character = basic_whole(REAL(1), UINT8_MAX);
    if (mode < 0 || (mode & SPEED_BITS) == NO_SPEED || end_character < 0) {
        return basic_bad_argument(machine);
    }
    session->comm_open = true;
    session->end_character = (uint8_t)end_character;
    return basic_do_bfclr(machine, arguments);
}

BASIC_SERVICE(close) {
    (void)arguments;
    basic_of(machine)->session.comm_open = false;
    return VM_NEXT;
}

BASIC_SERVICE(bfclr) {
    (void)arguments;
    basic_drop(machine, BUFFER_COMM, BASIC_BUFFER_BYTES);
    return VM_NEXT;
}

BASIC_SERVICE(send) {
    if (!is_open(machine)) {
        return not_open(machine);
    }
    send(machine, PORT_COMM, TEXT(0));
    return VM_NEXT;
}

BASIC_SERVICE(sdlrc) {
    const vm_text text = TEXT(0);
    if (!is_open(machine)) {
        return not_open(machine);
    }
    if (basic_of(machine)->session.end_character != MARATHON_END) {
        return basic_fail(machine, ERROR_SYNTAX, "SDLRC needs OPEN with the end character 4");
    }
    char ending[MARATHON_TRAILER];
    checksum_marathon_trailer(text.bytes, text.length, ending);
    send(machine, PORT_COMM, text);
    send(machine, PORT_COMM, (vm_text){ending, sizeof ending});
    return VM_NEXT;
}

/* Whether a whole message is there, and its length without the end character. A full buffer counts
 * as one, because no end character could get in. */
static bool find_message(const vm *machine, uint32_t *length) {
    const uint8_t end_character = basic_of(machine)->session.end_character;
    const vm_text bytes = basic_buffered(machine, BUFFER_COMM);
    *length = text_find(bytes, end_character);
    return end_character != NO_END_CHARACTER &&
           (*length < bytes.length || bytes.length == BASIC_BUFFER_BYTES);
}

BASIC_SERVICE(rec) {
    uint32_t length = 0;
    if (!is_open(machine)) {
        return not_open(machine);
    }
    if (basic_of(machine)->session.end_character == NO_END_CHARACTER) {
        return basic_fail(machine, ERROR_SYNTAX, "REC needs OPEN with an end character");
    }
    if (!find_message(machine, &length)) {
        return vm_park(machine, PHASE_WAITED, DETENT_NEVER);
    }
    give_text(machine, arguments, text_slice(basic_buffered(machine, BUFFER_COMM), 0, length));
    basic_drop(machine, BUFFER_COMM, length + 1);
    return VM_NEXT;
}

BASIC_SERVICE(get_text) {
    const vm_text bytes = basic_buffered(machine, BUFFER_COMM);
    const int32_t wanted = basic_whole(REAL(1), INT32_MAX);
    if (!is_open(machine)) {
        return not_open(machine);
    }
    if (wanted < 0) {
        return basic_bad_argument(machine);
    }
    if (bytes.length == 0) {
        return vm_park(machine, PHASE_WAITED, DETENT_NEVER);
    }
    give_text(machine, arguments, text_slice(bytes, 0, wanted > 0 ? (uint32_t)wanted : 1));
    basic_drop(machine, BUFFER_COMM, TEXT(0).length);
    return VM_NEXT;
}

BASIC_SERVICE(eof) {
    uint32_t length = 0;
    return is_open(machine) ? give_number(machine, arguments, !find_message(machine, &length))
                            : not_open(machine);
}

BASIC_SERVICE(loc) {
    const uint32_t count = basic_buffered(machine, BUFFER_COMM).length;
    return is_open(machine) ? give_number(machine, arguments, (int32_t)count) : not_open(machine);
}

/* ---- The events port ---- */

/* But for the first two, these are what ECHK gives. */
enum { NOTHING_SENT, REPLY_AWAITED, REPLY_LATE = 3, REPLY_GOOD = 6, REPLY_BAD = 15 };
enum { REPLY_SECONDS = 3, CHECKSUM_DIGITS = 2 };

/* The checksum leaves out the first byte, which is `>` in a command and `A` in a reply. */
static void add_checksum(phrase *text, vm_text message) {
    const vm_text summed = text_slice(message, 1, message.length);
    phrase_add_digits(text, checksum_sum8(summed.bytes, summed.length), 16, CHECKSUM_DIGITS);
}

static bool is_good_reply(vm_text reply) {
    phrase checksum = BASIC_PHRASE;
    if (reply.length == 0 || reply.bytes[0] != 'A') {
        return false;
    }
    if (reply.length <= CHECKSUM_DIGITS) {
        return reply.length == 1;
    }
    reply.length -= CHECKSUM_DIGITS;
    add_checksum(&checksum, reply);
    return memcmp(checksum.bytes, reply.bytes + reply.length, CHECKSUM_DIGITS) == 0;
}

static uint8_t reply_state(const vm *machine) {
    const basic_session *const session = &basic_of(machine)->session;
    return session->reply_state == REPLY_AWAITED && vm_now(machine) >= session->reply_deadline
               ? REPLY_LATE
               : session->reply_state;
}

void basic_hear_reply(vm *machine, vm_text bytes) {
    const uint32_t length = text_find(bytes, '\r');
    if (reply_state(machine) != REPLY_AWAITED) {
        return;
    }
    basic_append(machine, BUFFER_REPLY, text_slice(bytes, 0, length));
    if (length < bytes.length) {
        basic_of(machine)->session.reply_state =
            is_good_reply(basic_buffered(machine, BUFFER_REPLY)) ? REPLY_GOOD : REPLY_BAD;
    }
}

BASIC_SERVICE(esend) {
    basic_session *const session = &basic_of(machine)->session;
    phrase ending = BASIC_PHRASE;
    session->reply_state = REPLY_AWAITED;
    session->reply_deadline = vm_now(machine) + REPLY_SECONDS * DETENT_SECOND;
    basic_drop(machine, BUFFER_REPLY, BASIC_BUFFER_BYTES);
    add_checksum(&ending, TEXT(0));
    phrase_add_words(&ending, "\r");
    send(machine, PORT_EVENTS, TEXT(0));
    send(machine, PORT_EVENTS, phrase_text(&ending));
    return VM_NEXT;
}

BASIC_SERVICE(echk) {
    const uint8_t state = reply_state(machine);
    return give_number(machine, arguments, state >= REPLY_LATE ? state : 0);
}

BASIC_SERVICE(erec) {
    return give_text(machine, arguments, basic_buffered(machine, BUFFER_REPLY));
}
