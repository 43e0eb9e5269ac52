/* MGET and MPROC, by which a device on the terminal's line reads and writes parameters.
 *
 * A packet is `<`, `R` or `W`, then words with the high byte first: the first address, the last,
 * the data if there is any, and the sum of the letter and those words. */
#include "vm/multipro/basic/services.h"

enum { DONE = 0, TIMED_OUT = 3, BAD_COMMAND = 21 };
enum { LETTER_AT = 1, FIRST_AT = 2, LAST_AT = 4, DATA_AT = 6, SUM_BYTES = 2, MOST_WORDS = 240 };
enum { LONGEST_WAIT = 250, WAIT_UNIT = 10000 };

static int32_t word_at(vm_text packet, uint32_t offset) {
    return (uint8_t)packet.bytes[offset] << 8 | (uint8_t)packet.bytes[offset + 1];
}

static uint16_t sum_before(vm_text packet, uint32_t end) {
    int32_t sum = (uint8_t)packet.bytes[LETTER_AT];
    for (uint32_t offset = FIRST_AT; offset + 1 < end; offset += 2) {
        sum += word_at(packet, offset);
    }
    return (uint16_t)sum;
}

static int32_t word_count(vm_text packet) {
    return word_at(packet, LAST_AT) - word_at(packet, FIRST_AT) + 1;
}

/* Judges the bytes so far; TIMED_OUT means that more are needed. Gives a sound packet's length. */
static uint8_t examine(vm_text bytes, uint32_t *length) {
    const char letter = (char)(bytes.length > LETTER_AT ? bytes.bytes[LETTER_AT] : 'R');
    if ((bytes.length > 0 && bytes.bytes[0] != '<') || (letter != 'R' && letter != 'W')) {
        return BAD_COMMAND;
    }
    if (bytes.length < DATA_AT) {
        return TIMED_OUT;
    }
    const int32_t words = word_count(bytes);
    if (words < 1 || words > MOST_WORDS) {
        return BAD_COMMAND;
    }
    const uint32_t end = DATA_AT + (letter == 'W' ? 2 * (uint32_t)words : 0);
    if (bytes.length < end + SUM_BYTES) {
        return TIMED_OUT;
    }
    *length = end + SUM_BYTES;
    return word_at(bytes, end) == sum_before(bytes, end) ? DONE : BAD_COMMAND;
}

BASIC_SERVICE(mget) {
    basic_state *const state = basic_of(machine);
    if (machine->task->phase == 0) {
        const int32_t wait =
            REAL(1) > LONGEST_WAIT ? LONGEST_WAIT : basic_whole(REAL(1), INT16_MAX);
        if (wait < 0) {
            return basic_bad_argument(machine);
        }
        state->packet_deadline = vm_now(machine) + (detent_time)wait * WAIT_UNIT;
    }
    const vm_text bytes = basic_buffered(machine, BUFFER_KEYS);
    uint32_t length = 0;
    const uint8_t outcome = examine(bytes, &length);
    state->wants_key = outcome == TIMED_OUT;
    if (outcome == TIMED_OUT && vm_now(machine) < state->packet_deadline) {
        return vm_park(machine, PHASE_WAITED, state->packet_deadline);
    }
    basic_drop(machine, BUFFER_PACKET, BASIC_BUFFER_BYTES);
    basic_append(machine, BUFFER_PACKET, text_slice(bytes, 0, outcome == DONE ? length : 0));
    if (length == 0) { /* go on at whatever might begin the next packet */
        length = 1 + text_find(text_slice(bytes, 1, bytes.length), '<');
    }
    basic_drop(machine, BUFFER_KEYS, length);
    state->session.packet_state = outcome;
    return give_number(machine, arguments, outcome);
}

static void add_word(vm *machine, uint16_t word) {
    const char bytes[] = {(char)(word >> 8), (char)word};
    basic_append(machine, BUFFER_PACKET, (vm_text){bytes, sizeof bytes});
}

/* The answer is the request's header, the words that were read, and its own sum. */
static void answer(vm *machine, uint32_t tables, vm_text packet) {
    const int32_t first = word_at(packet, FIRST_AT);
    const int32_t words = word_count(packet);
    const bool writing = packet.bytes[LETTER_AT] == 'W';
    for (int32_t i = 0; writing && i < words; i++) {
        basic_put(machine, tables, first + i, word_at(packet, DATA_AT + 2 * (uint32_t)i));
    }
    vm_write_text(machine, program_of(machine)->buffers, BUFFER_PACKET, DATA_AT, vm_text_of(""));
    for (int32_t i = 0; !writing && i < words; i++) {
        add_word(machine, (uint16_t)basic_get(machine, tables, first + i));
    }
    const vm_text so_far = basic_buffered(machine, BUFFER_PACKET);
    add_word(machine, sum_before(so_far, so_far.length));
    if (!basic_of(machine)->asleep) {
        vm_transmit(machine, PORT_CONSOLE, basic_buffered(machine, BUFFER_PACKET));
    }
    if (writing) {
        multipro_touched(machine);
    }
}

BASIC_SERVICE(mproc) {
    const vm_text packet = basic_buffered(machine, BUFFER_PACKET);
    uint32_t length = 0;
    int32_t outcome =
        basic_of(machine)->session.packet_state == TIMED_OUT ? TIMED_OUT : BAD_COMMAND;
    if (examine(packet, &length) == DONE &&
        basic_has_parameters(machine, arguments[1], word_at(packet, FIRST_AT),
                             word_count(packet))) {
        answer(machine, arguments[1], packet);
        outcome = DONE;
    }
    basic_drop(machine, BUFFER_PACKET, BASIC_BUFFER_BYTES);
    return give_number(machine, arguments, outcome);
}
