/* Writes and reads the frames of the Marathon host protocol. */
#include "vm/multipro/network/frames.h"

#include "vm/common/digits.h"

enum { PREFIX = 'U', WORD_DIGITS = 4, SUM_DIGITS = 2 };
enum { AT_PREFIX = 1, AT_COMMAND, AT_SUBJECT, AT_DOLLAR = AT_SUBJECT + WORD_DIGITS, AT_WORDS };
enum { TRAILER = MARATHON_TRAILER, BLOCK_DIGITS = MULTIPRO_BLOCK * WORD_DIGITS };

_Static_assert(LONGEST_FRAME == 1 + AT_WORDS + BLOCK_DIGITS + SUM_DIGITS + TRAILER, "a block");

static void seal_and_send(vm *machine, uint32_t port, char *frame, uint32_t length) {
    checksum_marathon_trailer(frame, length, frame + length);
    vm_transmit(machine, port, (vm_text){frame, length + TRAILER});
}

void frame_send(vm *machine, uint32_t port, const message *content, bool is_reply) {
    char frame[LONGEST_FRAME] = {FRAME_ACK};
    char *const body = frame + (is_reply ? 1 : 0);
    char *at = body + (content->count > 0 ? AT_WORDS : AT_DOLLAR);
    digits_hexadecimal(content->address, 1, body);
    body[AT_PREFIX] = PREFIX;
    body[AT_COMMAND] = (char)content->command;
    digits_hexadecimal(content->subject, WORD_DIGITS, body + AT_SUBJECT);
    body[AT_DOLLAR] = '$';
    for (uint32_t i = 0; i < content->count; i++, at += WORD_DIGITS) {
        digits_hexadecimal(content->words[i], WORD_DIGITS, at);
    }
    if (content->count == MULTIPRO_BLOCK) {
        digits_hexadecimal(checksum_sum8(body + AT_WORDS, BLOCK_DIGITS), SUM_DIGITS, at);
        at += SUM_DIGITS;
    }
    seal_and_send(machine, port, frame, (uint32_t)(at - frame));
}

void frame_refuse(vm *machine, uint32_t port, refusal reason) {
    char frame[3 + TRAILER] = {FRAME_NAK, 'E', (char)('0' + reason)};
    seal_and_send(machine, port, frame, 3);
}

/* Negative unless all are hexadecimal digits. */
static int32_t number_at(const char *digits, uint32_t count) {
    int32_t number = 0;
    for (uint32_t i = 0; i < count && number >= 0; i++) {
        const int32_t digit = digits_hexadecimal_value(digits[i]);
        number = digit < 0 ? -1 : number * 16 + digit;
    }
    return number;
}

static bool is_sound(vm_text frame) {
    return frame.length > TRAILER && checksum_xor8(frame.bytes, frame.length - 1) == 0 &&
           (frame.bytes[frame.length - TRAILER] & ~MARATHON_OTHER_DELIMITER) == 0;
}

int32_t frame_addressee(vm_text frame) {
    return frame.length > AT_COMMAND && frame.bytes[AT_PREFIX] == PREFIX ? number_at(frame.bytes, 1)
                                                                         : -1;
}

static refusal read_words(const char *digits, uint32_t length, message *content) {
    const bool is_block = length == BLOCK_DIGITS + SUM_DIGITS;
    if (!is_block && (length == 0 || length >= BLOCK_DIGITS || length % WORD_DIGITS != 0)) {
        return REFUSED_COMMAND;
    }
    if (is_block &&
        number_at(digits + BLOCK_DIGITS, SUM_DIGITS) != checksum_sum8(digits, BLOCK_DIGITS)) {
        return REFUSED_CHECK;
    }
    for (; content->count < length / WORD_DIGITS; digits += WORD_DIGITS) {
        const int32_t word = number_at(digits, WORD_DIGITS);
        if (word < 0) {
            return REFUSED_COMMAND;
        }
        content->words[content->count++] = (uint16_t)word;
    }
    return ACCEPTED;
}

refusal frame_read(vm_text frame, message *content) {
    if (!is_sound(frame)) {
        return REFUSED_CHECK;
    }
    const uint32_t lead = frame.bytes[0] == FRAME_ACK ? 1 : 0;
    const vm_text body = {frame.bytes + lead, frame.length - TRAILER - lead};
    const int32_t address = frame_addressee(body);
    if (address < 0 || body.length < AT_DOLLAR) {
        return REFUSED_COMMAND;
    }
    const int32_t subject = number_at(body.bytes + AT_SUBJECT, WORD_DIGITS);
    *content = (message){.subject = (uint16_t)subject,
                         .address = (uint8_t)address,
                         .command = (uint8_t)body.bytes[AT_COMMAND]};
    if (subject < 0) {
        return REFUSED_SUBJECT;
    }
    if (body.length == AT_DOLLAR) {
        return ACCEPTED;
    }
    return body.bytes[AT_DOLLAR] == '$'
               ? read_words(body.bytes + AT_WORDS, body.length - AT_WORDS, content)
               : REFUSED_COMMAND;
}

/* Whatever stands between the NAK and the E is passed over. */
refusal frame_refusal(vm_text frame) {
    if (!is_sound(frame) || frame.length < 3 + TRAILER || frame.bytes[0] != FRAME_NAK) {
        return REFUSED_CHECK;
    }
    const char *const code = frame.bytes + frame.length - TRAILER - 2;
    return code[0] == 'E' && code[1] > '0' && code[1] <= '0' + REFUSED_BUSY
               ? (refusal)(code[1] - '0')
               : REFUSED_CHECK;
}
