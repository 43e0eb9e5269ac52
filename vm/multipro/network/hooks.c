/* Puts the network's work among the instrument's own: power, time, and the bytes that arrive. */
#include "vm/multipro/network/network.h"

#include <string.h>

/* A frame that stops for this long will never be finished. */
#define LONGEST_SILENCE (DETENT_SECOND / 4)

const char *network_check(const detent_image *image) {
    const char *const reason = network_base(image)->check(image);
    if (reason != NULL) {
        return reason;
    }
    if (vm_record_count(image, image->family->record_type_count - 1U) != 1) {
        return "it lacks its network's set-up";
    }
    const network_record *const setup = network_setup(image);
    const uint32_t points = setup->first_controller == VM_NONE
                                ? 0
                                : image->counts[SECTION_POINTS] - setup->first_controller;
    return setup->address == TO_EVERY_SLAVE || setup->poll == 0 || setup->timeout == 0 ||
                   (setup->slaves > 0 && setup->is_slave != 0) ||
                   points < setup->controllers * CONTROLLER_POINTS
               ? "its network's set-up is impossible"
               : NULL;
}

void network_power_up(vm *machine, detent_time outage) {
    network_state *const state = network_of(machine);
    memset(state->inboxes, 0, sizeof state->inboxes);
    state->current = 0;
    network_start_master(machine);
    network_read_controllers(machine);
    network_base(machine->image)->power_up(machine, outage);
}

/* ---- Time ---- */

static detent_time inbox_due(const inbox *box) {
    return box->whole > 0 ? box->heard_at : DETENT_NEVER;
}

detent_time network_horizon(const vm *machine) {
    const inbox *const boxes = network_of(machine)->inboxes;
    return vm_earlier(
        vm_earlier(network_base(machine->image)->horizon(machine), network_master_due(machine)),
        vm_earlier(inbox_due(&boxes[LINE_NETWORK]), inbox_due(&boxes[LINE_HOST])));
}

static bool is_masters(const vm *machine, line_name line) {
    return line == LINE_NETWORK && network_setup(machine->image)->slaves > 0;
}

static void take_frame(vm *machine, line_name line) {
    inbox *const box = &network_of(machine)->inboxes[line];
    uint16_t length = 1;
    while (length < box->whole && box->bytes[length - 1] != FRAME_END) {
        length++;
    }
    if (is_masters(machine, line)) {
        network_master_hear(machine, (vm_text){box->bytes, length});
    } else {
        network_answer(machine, line, (vm_text){box->bytes, length});
    }
    box->whole -= length;
    box->count -= length;
    memmove(box->bytes, box->bytes + length, box->count);
}

void network_dispatch(vm *machine) {
    const instrument *const own = instrument_of(machine);
    const detent_family *const base = network_base(machine->image);
    for (line_name line = LINE_NETWORK; line < LINE_COUNT; line++) {
        if (network_of(machine)->inboxes[line].whole > 0) {
            take_frame(machine, line);
            return;
        }
    }
    if (network_master_due(machine) <= vm_now(machine)) {
        network_master_act(machine);
        return;
    }
    /* The instrument's scan comes before its programs, and the controllers are part of it. */
    if (own->scan_wanted && own->next_scan <= vm_now(machine)) {
        network_drive_controllers(machine);
    }
    base->dispatch(machine);
}

/* Polling never ends, so it does not count. */
detent_activity network_activity(const vm *machine) {
    return network_of(machine)->queued > 0 && network_setup(machine->image)->slaves > 0
               ? DETENT_RUNNING
               : network_base(machine->image)->activity(machine);
}

/* ---- The outside world ---- */

void network_point_changed(vm *machine, uint32_t point) {
    network_read_controllers(machine);
    multipro_point_changed(machine, point);
}

/* Most of what a slave hears is for others, and must cost it no turn. */
static bool is_of_interest(const vm *machine, line_name line, vm_text frame) {
    const network_record *const setup = network_setup(machine->image);
    if (is_masters(machine, line)) {
        return frame.bytes[0] == FRAME_ACK || frame.bytes[0] == FRAME_NAK;
    }
    const int32_t address = frame_addressee(frame);
    return (line == LINE_HOST || setup->is_slave != 0) &&
           (address == (int32_t)setup->address ||
            (address == TO_EVERY_SLAVE && line == LINE_NETWORK));
}

static void end_frame(vm *machine, line_name line) {
    inbox *const box = &network_of(machine)->inboxes[line];
    const vm_text frame = {box->bytes + box->whole, (uint32_t)box->count - box->whole};
    const bool kept = !box->overrun && is_of_interest(machine, line, frame);
    box->whole = box->count = kept ? box->count : box->whole;
    box->overrun = false;
}

static void gather(vm *machine, line_name line, const uint8_t *bytes, size_t count) {
    inbox *const box = &network_of(machine)->inboxes[line];
    if (vm_now(machine) - box->heard_at >= LONGEST_SILENCE) {
        box->count = box->whole;
        box->overrun = false;
    }
    box->heard_at = vm_now(machine);
    while (count > 0) {
        size_t length = 1;
        while (length < count && bytes[length - 1] != FRAME_END) {
            length++;
        }
        box->overrun |= length > (size_t)(INBOX_SIZE - box->count);
        if (!box->overrun) {
            memcpy(box->bytes + box->count, bytes, length);
            box->count += (uint16_t)length;
        }
        if (bytes[length - 1] == FRAME_END) {
            end_frame(machine, line);
        }
        bytes += length;
        count -= length;
    }
}

void network_deliver(vm *machine, uint32_t port, const uint8_t *bytes, size_t count) {
    const network_record *const setup = network_setup(machine->image);
    const detent_family *const base = network_base(machine->image);
    if (port == setup->network_port || port == setup->host_port) {
        gather(machine, port == setup->host_port ? LINE_HOST : LINE_NETWORK, bytes, count);
    } else if (base->deliver != NULL) {
        base->deliver(machine, port, bytes, count);
    }
}
