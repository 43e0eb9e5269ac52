/* Carries one command's transfer through its stages: claiming the port, sending and receiving. */
#include "vm/common/checksums.h"
#include "vm/common/digits.h"
#include "vm/cyrano/ports.h"

enum {
    PENDING = INT32_MAX, /* in place of an outcome */
    QUIET_GAP = 40000    /* microseconds of silence that end a binary reply whose CRC is bad */
};

typedef struct attempt {
    vm *machine;
    const transfer *job;
    chart_state *chart;
    port line;
    uint32_t number;
    detent_time wake; /* if it is pending */
} attempt;

static detent_time timeout_of(const attempt *self) {
    return controller_of(self->machine)->timeouts[self->number] * VM_MILLISECOND;
}

static bool needs_acknowledgment(const attempt *self) {
    return self->job->sends == SEND_LINE_END && has_bit(PORTS_ARCNET, self->number);
}

static void begin_stage(attempt *self, transfer_stage stage) {
    const detent_time now = vm_now(self->machine);
    self->chart->transfer_stage = (uint8_t)stage;
    if (stage == STAGE_SEND && needs_acknowledgment(self)) {
        self->chart->deadline =
            now + timeout_of(self) * (controller_of(self->machine)->retries + 1);
    } else {
        self->chart->deadline = self->job->patient ? DETENT_NEVER : now + timeout_of(self);
    }
}

static int32_t wait_or(attempt *self, status_code failure) {
    self->wake = self->chart->deadline;
    return vm_now(self->machine) < self->wake ? PENDING : failure;
}

/* ---- Sending ---- */

typedef struct framing {
    vm_text prefix;
    uint32_t suffix_length;
    char suffix[3];
} framing;

static framing frame_of(const transfer *job) {
    const vm_text message = job->message;
    if (job->sends == SEND_LINE_END) {
        return (framing){.suffix = {'\r', '\n'}, .suffix_length = 2};
    }
    if (job->frame == FRAME_OPTOMUX) {
        framing frame = {.prefix = {">", 1}, .suffix = {[2] = '\r'}, .suffix_length = 3};
        digits_hexadecimal(checksum_sum8(message.bytes, message.length), 2, frame.suffix);
        return frame;
    }
    if (job->frame == FRAME_CRC) {
        const uint16_t crc = checksum_crc16(0, message.bytes, message.length);
        return (framing){.suffix = {(char)(crc >> 8), (char)crc}, .suffix_length = 2};
    }
    return (framing){.suffix = {'\r'}, .suffix_length = job->frame == FRAME_LINE ? 1 : 0};
}

static void transmit(const attempt *self, vm_text bytes) {
    if (bytes.length > 0) {
        vm_transmit(self->machine, self->number, bytes);
    }
}

static int32_t send_on_line(attempt *self) {
    vm *const machine = self->machine;
    const transfer *const job = self->job;
    port_state *const state = self->line.state;
    const bool single = job->sends == SEND_CHARACTER;
    const bool keeps_rts = single ? !self->chart->last_character : job->keeps_rts;
    if (cyrano_is_clear_to_send(machine, self->number)) {
        const framing frame = frame_of(job);
        transmit(self, frame.prefix);
        transmit(self, job->message);
        transmit(self, (vm_text){frame.suffix, frame.suffix_length});
        cyrano_set_rts(machine, self->number, keeps_rts);
    } else if (single && !state->has_character) {
        state->has_character = true;
        state->ends_message = !keeps_rts;
        state->character = job->message.bytes[0];
        cyrano_set_rts(machine, self->number, true);
    } else {
        const int32_t outcome = wait_or(self, STATUS_SEND_TIMEOUT);
        cyrano_set_rts(machine, self->number, outcome == PENDING || state->has_character);
        return outcome;
    }
    self->chart->last_character &= !single;
    return STATUS_OK;
}

/* A message that nobody acknowledges is dropped. The buffer's last byte is kept for ARCNET's
 * carriage return, so that the message leaves in one piece. */
static int32_t send_message(attempt *self) {
    vm *const machine = self->machine;
    const uint32_t unsent = self->line.setup->unsent;
    int32_t outcome = STATUS_OK;
    if (needs_acknowledgment(self)) {
        const uint8_t node = *destination_of(machine, self->number);
        if (node == setup_of(machine)->address) {
            cyrano_fail(machine, ERROR_BAD_PORT);
            outcome = STATUS_SEND_TIMEOUT;
        } else if (cyrano_has_node(machine, node)) {
            byte_queue_add(machine, unsent, vm_text_of("\r"));
        } else {
            outcome = wait_or(self, STATUS_SEND_TIMEOUT);
        }
    }
    if (outcome == STATUS_OK) {
        transmit(self, byte_queue_contents(machine, unsent));
    }
    if (outcome != PENDING) {
        byte_queue_drop(machine, unsent, UINT32_MAX);
    }
    return outcome;
}

static int32_t add_to_message(attempt *self) {
    const uint32_t unsent = self->line.setup->unsent;
    const framing frame = frame_of(self->job);
    if (self->job->message.length + frame.suffix_length >= byte_queue_room(self->machine, unsent)) {
        return STATUS_SEND_TIMEOUT;
    }
    byte_queue_add(self->machine, unsent, self->job->message);
    byte_queue_add(self->machine, unsent, (vm_text){frame.suffix, frame.suffix_length});
    const bool to_unit = self->job->frame == FRAME_CRC && self->number == CYRANO_LOCAL_PORT;
    return to_unit ? send_message(self) : STATUS_OK;
}

static int32_t send(attempt *self) {
    if (self->job->sends == SEND_NOTHING) {
        return STATUS_OK;
    }
    if (self->line.setup->unsent == VM_NONE) {
        return send_on_line(self);
    }
    return self->job->sends == SEND_LINE_END ? send_message(self) : add_to_message(self);
}

/* ---- Receiving ---- */

static void drop(const attempt *self, uint32_t count) {
    byte_queue_drop(self->machine, self->line.setup->received, count);
}

/* Returns whether it fitted. */
static bool keep_reply(const attempt *self, vm_text reply) {
    return vm_write_text(self->machine, self->job->store, 0, 0, reply);
}

static status_code judge_optomux(vm_text reply) {
    if (reply.length > 0 && reply.bytes[0] != 'A') {
        return reply.bytes[0] == 'N' ? STATUS_NAK : STATUS_BAD_START;
    }
    return reply.length == 0 ? STATUS_TOO_FEW : cyrano_check_optomux(reply);
}

/* A line ends at a carriage return, or when it fills its string. */
static int32_t receive_line(attempt *self, vm_text held) {
    const transfer *const job = self->job;
    const vm_text line = {held.bytes, text_find(held, '\r')};
    const uint32_t width = self->machine->image->stores[job->store].width;
    const bool optomux = job->frame == FRAME_OPTOMUX;
    int32_t outcome = STATUS_OK;
    if (line.length == held.length && held.length < width + (optomux ? 1 : 0)) {
        outcome = wait_or(self, STATUS_NO_RESPONSE);
    } else if (optomux) {
        outcome = line.length > width ? STATUS_SHORT_STRING : judge_optomux(line);
    }
    if (outcome != PENDING) {
        const bool overlong_answer = !optomux && job->sends != SEND_NOTHING && line.length >= width;
        keep_reply(self, line);
        drop(self, overlong_answer ? held.length : line.length + 1);
    }
    return outcome;
}

static int32_t receive_with_crc(attempt *self, vm_text held) {
    const bool sound = held.length > 2 && cyrano_has_crc(held);
    const detent_time quiet_at = self->line.state->arrived_at + QUIET_GAP;
    if (held.length == 0) {
        return wait_or(self, STATUS_NO_RESPONSE);
    }
    if (!sound && vm_now(self->machine) < quiet_at && wait_or(self, STATUS_OK) == PENDING) {
        self->wake = vm_earlier(self->wake, quiet_at);
        return PENDING;
    }
    const bool fitted = keep_reply(self, held);
    drop(self, held.length);
    if (!sound) {
        cyrano_fail(self->machine, held.length > 2 ? ERROR_BAD_CRC : ERROR_BAD_LENGTH);
        return held.length > 2 ? STATUS_BAD_CHECK : STATUS_TOO_FEW;
    }
    return fitted ? STATUS_OK : STATUS_SHORT_STRING;
}

static int32_t receive_table(attempt *self, vm_text held) {
    const transfer *const job = self->job;
    if (held.length < TABLE_BYTES) {
        return wait_or(self, STATUS_NO_RESPONSE);
    }
    vm_cell *const cells = (vm_cell *)vm_table(self->machine, job->store) + job->index;
    const uint32_t room = vm_store_count(self->machine, job->store) - job->index;
    for (uint32_t i = 0; i < TABLE_BYTES && i / 4 < room; i++) {
        cells[i / 4].bits = cells[i / 4].bits << 8 | (uint8_t)held.bytes[i];
    }
    drop(self, held.length);
    return STATUS_OK;
}

static int32_t receive(attempt *self) {
    const vm_text held = byte_queue_contents(self->machine, self->line.setup->received);
    switch (self->job->receives) {
    case RECEIVE_TEXT:
        return (self->job->frame == FRAME_CRC ? receive_with_crc : receive_line)(self, held);
    case RECEIVE_TABLE:
        return receive_table(self, held);
    case RECEIVE_CHARACTER:
        if (held.length > 0) {
            const uint8_t character = (uint8_t)held.bytes[0];
            drop(self, 1);
            return character;
        }
        return wait_or(self, STATUS_NO_RESPONSE);
    default:
        return STATUS_OK;
    }
}

/* ---- The stages in order ---- */

static int32_t advance(attempt *self) {
    if (self->chart->transfer_stage == STAGE_CLAIM) {
        if (cyrano_is_port_busy(self->machine, (int32_t)self->number)) {
            return wait_or(self, STATUS_PORT_BUSY);
        }
        self->line.state->holder = (uint16_t)running_chart(self->machine);
        begin_stage(self, STAGE_SEND);
    }
    if (self->chart->transfer_stage == STAGE_SEND) {
        const int32_t outcome = send(self);
        if (outcome != STATUS_OK) {
            return outcome;
        }
        begin_stage(self, STAGE_RECEIVE);
    }
    return receive(self);
}

vm_result cyrano_transfer(vm *machine, const transfer *job, int32_t *outcome) {
    chart_state *const chart = chart_at(machine, running_chart(machine));
    if (chart->transfer_pc != machine->task->pc) {
        cyrano_end_transfer(machine, running_chart(machine)); /* its command failed on a retry */
    }
    const bool beginning = chart->transfer_port == NO_PORT;
    const int32_t number = !beginning          ? chart->transfer_port
                           : job->on_open_port ? chart->open_port
                                               : job->port;
    attempt self = {machine, job, chart, cyrano_port(machine, number), (uint32_t)number, 0};
    if (self.line.setup == NULL && job->on_open_port) {
        return cyrano_fail(machine, ERROR_BAD_PORT);
    }
    if (self.line.setup == NULL || (!job->on_open_port && !is_port_among(number, job->ports))) {
        *outcome = STATUS_BAD_PORT;
        return VM_NEXT;
    }
    if (beginning) {
        chart->transfer_port = (uint8_t)number;
        chart->transfer_pc = machine->task->pc;
        begin_stage(&self, STAGE_CLAIM);
    }
    const int32_t result = advance(&self);
    if (result == PENDING) {
        self.line.state->awaited = true;
        return cyrano_retry_at(machine, self.wake);
    }
    cyrano_end_transfer(machine, running_chart(machine));
    *outcome = result;
    return VM_NEXT;
}
