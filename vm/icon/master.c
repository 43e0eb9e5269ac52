/* Modmaster: a pass queues its requests, each line works through its queue by itself, and the
 * loop's next pass finds the outcomes. */
#include "vm/common/phrase.h"
#include "vm/icon/controller.h"

typedef enum status {
    STATUS_DONE = 1,
    STATUS_SILENT = 2,
    STATUS_NOISE = 3,
    STATUS_CUT_SHORT = 4,
    STATUS_BAD_CRC = 5,
    STATUS_REFUSED = 6,
    STATUS_UNKNOWN = 7
} status;

/* In microseconds. The gap between RTU frames is over 3.5 characters at 9600 baud. */
enum { TIMEOUT_STEP = 10000, RTU_GAP = 5000 };

typedef struct request {
    const icon_request_record *setup;
    icon_request_state *state;
    uint16_t *items;
    const float *scales;
    float *values;
} request;

/* Requests are counted from 1. */
static request request_at(const vm *machine, uint32_t number) {
    const icon_request_record *const setup = vm_record(machine->image, ICON_REQUEST, number - 1);
    return (request){setup, vm_record_state(machine, ICON_REQUEST, number - 1),
                     vm_table(machine, setup->items), vm_table(machine, setup->scales),
                     (float *)vm_table(machine, setup->values) + setup->first_value};
}

static bool writes(const request *self) {
    return modbus_function_of(self->setup->function).writes;
}

static uint16_t *items_of(const request *self, size_t index) {
    return self->items + index * modbus_width(self->setup->type);
}

static float scaled(const request *self, size_t index, double value) {
    return (float)((double)self->scales[2 * index] * value + (double)self->scales[2 * index + 1]);
}

/* A failure is reported when it begins or changes, and when it ends. */
static void set_outcome(const vm *machine, const request *self, status outcome) {
    static const char *const troubles[] = {
        [STATUS_DONE] = " answers again",
        [STATUS_SILENT] = " does not answer",
        [STATUS_NOISE] = " does not answer, but something else was heard",
        [STATUS_CUT_SHORT] = " broke off its reply",
        [STATUS_BAD_CRC] = " replied with a bad checksum",
        [STATUS_REFUSED] = " refuses the request",
        [STATUS_UNKNOWN] = " gave a reply that does not fit, or was to be sent what is no number"};
    const uint8_t trouble = outcome == STATUS_DONE ? 0 : (uint8_t)outcome;
    self->state->outcome = (uint8_t)outcome;
    if (trouble == self->state->trouble) {
        return;
    }
    self->state->trouble = trouble;
    const uint32_t port = icon_line_at(machine, self->setup->line).setup->port;
    phrase text = PHRASE(192);
    phrase_add_words(&text, "port ");
    phrase_add_words(&text, machine->image->names + machine->image->ports[port]);
    phrase_add_words(&text, ", register ");
    phrase_add_digits(&text, self->setup->address + 1, 10, 1);
    phrase_add_words(&text, ": unit ");
    phrase_add_digits(&text, self->setup->unit, 10, 1);
    phrase_add_words(&text, troubles[outcome]);
    vm_report(machine, NULL, trouble != 0 ? DETENT_EVENT_FAULT : DETENT_EVENT_STATE, trouble,
              phrase_text(&text));
}

/* ---- A pass's side ---- */

static bool are_numbers(const request *self) {
    bool sound = true;
    for (uint32_t i = 0; i < self->setup->count; i++) {
        sound = sound && !isnan(scaled(self, i, (double)self->values[i]));
    }
    return sound;
}

/* Returns whether that changed them. */
static bool pack_items(const request *self) {
    const uint32_t type = self->setup->type;
    bool changed = false;
    for (uint32_t i = 0; i < self->setup->count; i++) {
        const float value = scaled(self, i, (double)self->values[i]);
        uint16_t *const items = items_of(self, i);
        const uint16_t before[] = {items[0], items[modbus_width(type) - 1]};
        modbus_pack(type, ORDER_ABCD, type == TYPE_BOOL ? value != 0 : (double)value, items);
        changed = changed || before[0] != items[0] || before[1] != items[modbus_width(type) - 1];
    }
    return changed;
}

/* Enable, the request. One that is still under way is queued again only for new values. */
ICON_SERVICE(modmaster) {
    const uint32_t number = arguments[1] + 1U;
    const request self = request_at(machine, number);
    icon_line_state *const line = icon_line_at(machine, self.setup->line).state;
    if (REAL(0) != 1) {
        return VM_NEXT;
    }
    if (writes(&self) && !are_numbers(&self)) {
        set_outcome(machine, &self, STATUS_UNKNOWN);
        return VM_NEXT;
    }
    const bool news = writes(&self) && pack_items(&self);
    if (self.state->queued || (line->current == number && !news)) {
        return VM_NEXT;
    }
    self.state->queued = true;
    self.state->next = 0;
    *(line->first == 0 ? &line->first : &request_at(machine, line->last).state->next) = number;
    line->last = number;
    if (line->current == 0) {
        line->due = vm_later(vm_now(machine), line->quiet_at);
    }
    return VM_NEXT;
}

static void post(const vm *machine, const request *self) {
    const icon_request_record *const setup = self->setup;
    for (uint32_t i = 0; self->state->outcome == STATUS_DONE && !writes(self) && i < setup->count;
         i++) {
        self->values[i] =
            scaled(self, i, modbus_unpack(setup->type, ORDER_ABCD, items_of(self, i)));
    }
    ((float *)vm_table(machine, setup->statuses))[setup->status] = self->state->outcome;
    self->state->outcome = 0;
}

void icon_collect_replies(vm *machine, uint32_t task) {
    const icon_loop_record *const loop = vm_record(machine->image, ICON_LOOP, task);
    uint64_t behind = 0; /* a bit for each line */
    for (uint32_t number = 1; number <= vm_record_count(machine->image, ICON_REQUEST); number++) {
        const request self = request_at(machine, number);
        const icon_line line = icon_line_at(machine, self.setup->line);
        const uint64_t bit = UINT64_C(1) << self.setup->line;
        if (self.setup->task != task) {
            continue;
        }
        if (self.state->outcome != 0) {
            post(machine, &self);
        }
        if ((self.state->queued || line.state->current == number) && (behind & bit) == 0) {
            behind |= bit;
            icon_count_on_port(machine, line.setup->port, loop->number);
        }
    }
}

/* ---- A line's side ---- */

static uint8_t *request_on(const icon_line *line) {
    return line->state->sent + (icon_is_tcp(line) ? TCP_HEAD : RTU_HEAD);
}

static void take_next(const vm *machine, const icon_line *line) {
    icon_line_state *const state = line->state;
    const request next = request_at(machine, state->first);
    const modbus_span span = {next.setup->function, next.setup->address,
                              next.setup->count * modbus_width(next.setup->type)};
    state->current = state->first;
    state->first = next.state->next;
    state->tries = 0;
    state->length = (uint16_t)modbus_encode_request(&span, next.items, request_on(line));
    next.state->queued = false;
}

static void send(vm *machine, const icon_line *line) {
    icon_line_state *const state = line->state;
    const icon_request_record *const setup = request_at(machine, state->current).setup;
    const uint8_t unit = (uint8_t)setup->unit;
    const size_t size =
        icon_is_tcp(line) ? modbus_frame_tcp(state->sent, ++state->transaction, unit, state->length)
                          : modbus_frame_rtu(state->sent, unit, state->length);
    state->tries++;
    state->count = 0;
    state->listening = true;
    state->due = vm_now(machine) + (detent_time)setup->timeout * TIMEOUT_STEP;
    vm_transmit(machine, line->setup->port, (vm_text){(const char *)state->sent, (uint32_t)size});
}

static void end_try(const vm *machine, const icon_line *line, status outcome, detent_time gap) {
    icon_line_state *const state = line->state;
    const request self = request_at(machine, state->current);
    if (outcome == STATUS_DONE || state->tries > self.setup->retries) {
        set_outcome(machine, &self, outcome);
        state->current = 0;
    }
    state->listening = false;
    state->quiet_at = vm_now(machine) + gap;
    state->due = state->current != 0 || state->first != 0 ? state->quiet_at : DETENT_NEVER;
}

static status judge(const vm *machine, const icon_line *line, const uint8_t *reply, size_t length) {
    static const status statuses[] = {[MODBUS_ANSWERED] = STATUS_DONE,
                                      [MODBUS_REFUSED] = STATUS_REFUSED,
                                      [MODBUS_MISMATCHED] = STATUS_UNKNOWN};
    uint16_t *const items = request_at(machine, line->state->current).items;
    return statuses[modbus_decode_reply(request_on(line), reply, length, items)];
}

/* Replies to earlier tries are passed over. */
static void hear_tcp(const vm *machine, const icon_line *line) {
    const icon_line_state *const state = line->state;
    for (size_t size = 0;
         (size = modbus_tcp_size(state->heard, state->count)) != 0 && size <= state->count;) {
        if (modbus_word(state->heard) == state->transaction) {
            end_try(machine, line, judge(machine, line, state->heard + TCP_HEAD, size - TCP_HEAD),
                    0);
            return;
        }
        icon_drop_heard(line, size);
    }
}

static bool is_broadcast(const icon_line *line) {
    return !icon_is_tcp(line) && line->state->sent[0] == RTU_BROADCAST;
}

static void hear_rtu(const vm *machine, const icon_line *line) {
    const icon_line_state *const state = line->state;
    if (state->count <= RTU_EXTRA || state->heard[0] != state->sent[0] || is_broadcast(line)) {
        return;
    }
    const uint8_t *const reply = state->heard + RTU_HEAD;
    const size_t length = modbus_reply_length(reply, state->count - RTU_HEAD);
    if (length > 0 && state->count >= length + RTU_EXTRA) {
        const bool whole = modbus_rtu_is_whole(state->heard, length + RTU_EXTRA);
        end_try(machine, line, whole ? judge(machine, line, reply, length) : STATUS_BAD_CRC,
                RTU_GAP);
    }
}

void icon_master_hear(vm *machine, const icon_line *line) {
    if (line->state->listening) {
        (icon_is_tcp(line) ? hear_tcp : hear_rtu)(machine, line);
    }
}

/* What the bytes that came before a time-out amount to. */
static status judge_remains(const icon_line *line) {
    const icon_line_state *const state = line->state;
    if (is_broadcast(line) || state->count == 0) {
        return is_broadcast(line) ? STATUS_DONE : STATUS_SILENT;
    }
    if (icon_is_tcp(line)) {
        return modbus_tcp_size(state->heard, state->count) == 0 ? STATUS_NOISE : STATUS_CUT_SHORT;
    }
    if (state->heard[0] != state->sent[0]) {
        return STATUS_NOISE;
    }
    if (state->count <= RTU_EXTRA || modbus_reply_length(state->heard + RTU_HEAD, 1) != 0) {
        return STATUS_CUT_SHORT;
    }
    return modbus_rtu_is_whole(state->heard, state->count) ? STATUS_UNKNOWN : STATUS_BAD_CRC;
}

void icon_master_tend(vm *machine, const icon_line *line) {
    if (line->state->listening) {
        end_try(machine, line, judge_remains(line), 0);
    }
    if (line->state->current == 0 && line->state->first != 0) {
        take_next(machine, line);
    }
    if (line->state->current != 0) {
        send(machine, line);
    }
}
