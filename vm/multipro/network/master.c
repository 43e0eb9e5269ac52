/* The master's side of the line: it sends the queue, and keeps the slave tables up to date.
 *
 * One message is out at a time. Each round asks every slave which blocks have changed and reads
 * only those, so a quiet network costs one short exchange a slave.
 */
#include "vm/common/bits.h"
#include "vm/common/phrase.h"
#include "vm/multipro/network/network.h"

enum { GAP = 10 * VM_MILLISECOND, MOST_TRIES = 3 };

/* In rounds: how often one lost slave is tried, and how often whole tables are read anyway. */
enum { PROBE_EVERY = 4, REFRESH_EVERY = 256 };

static master_state *master_of(const vm *machine) {
    return &network_of(machine)->master;
}

static void report(const vm *machine, detent_event_kind kind, uint32_t channel, const char *what) {
    phrase text = PHRASE(64);
    phrase_add_words(&text, "slave ");
    phrase_add_digits(&text, channel, 10, 1);
    phrase_add_words(&text, what);
    vm_report(machine, NULL, kind, 0, phrase_text(&text));
}

static void set_status(vm *machine, uint32_t channel, link_status status) {
    channel_state *const link = &master_of(machine)->channels[channel];
    multipro_put(machine, NETWORK_LINKS + channel, (int32_t)status);
    if (link->status == status) {
        return;
    }
    link->status = (uint8_t)status;
    report(machine, DETENT_EVENT_STATE, channel, status == LINK_GOOD ? " answers" : " is lost");
    if (status == LINK_LOST) {
        multipro_raise(machine, NULL, ALARM_TEMPERATURE_LINK);
    }
    multipro_touched(machine);
}

void network_start_master(vm *machine) {
    *master_of(machine) = (master_state){.free_at = vm_now(machine), .next_round = vm_now(machine)};
    for (uint32_t channel = 1; network_has_slave(machine, channel); channel++) {
        set_status(machine, channel, LINK_UNKNOWN);
    }
}

/* ---- Outcomes ---- */

static void end_poll(vm *machine, uint32_t channel) {
    master_of(machine)->to_poll &= (uint16_t) ~(1U << channel);
}

static void free_line(vm *machine) {
    master_of(machine)->tries = 0;
    master_of(machine)->free_at = vm_now(machine) + GAP;
}

static void drop_request(vm *machine, const char *why) {
    report(machine, DETENT_EVENT_FAULT, network_of(machine)->queue[0].content.address, why);
    network_dequeue(machine, false);
}

/* If that was a request, it is dropped when its turn comes again. */
static void give_up(vm *machine) {
    master_state *const master = master_of(machine);
    master->channels[master->asked.address].is_plain = false;
    set_status(machine, master->asked.address, LINK_LOST);
    end_poll(machine, master->asked.address);
    free_line(machine);
}

static void mirror(vm *machine, const message *reply) {
    bool changed = false;
    for (uint32_t i = 0; i < reply->count && reply->subject + i < MIRRORED; i++) {
        const uint32_t address =
            reply->address * (uint32_t)MULTIPRO_TABLE_SIZE + reply->subject + i;
        changed |= (uint16_t)multipro_get(machine, address) != reply->words[i];
        multipro_put(machine, address, reply->words[i]);
    }
    if (changed) {
        multipro_touched(machine);
    }
}

static void conclude_request(vm *machine, const message *reply) {
    const message *const asked = &master_of(machine)->asked;
    if (reply == NULL) {
        drop_request(machine, asked->command == COMMAND_PROGRAM ? " is not linked with that program"
                              : asked->command == COMMAND_RUN   ? " cannot start that program"
                                                                : " refused a write");
        return;
    }
    if (asked->command == COMMAND_WRITE) {
        mirror(machine, reply);
    }
    network_dequeue(machine, true);
}

/* A slave may lack the command, or some of the blocks, and still be there. */
static void conclude_poll(vm *machine, const message *reply) {
    const message *const asked = &master_of(machine)->asked;
    channel_state *const link = &master_of(machine)->channels[asked->address];
    if (asked->command == COMMAND_CHANGES) {
        link->is_plain = reply == NULL;
        link->wanted = reply == NULL ? EVERY_BLOCK : reply->words[0] & EVERY_BLOCK;
    } else {
        link->wanted &= (uint16_t) ~(1U << asked->subject / MULTIPRO_BLOCK);
        if (reply != NULL) {
            mirror(machine, reply);
        }
    }
    if (link->wanted == 0) {
        end_poll(machine, asked->address);
        set_status(machine, asked->address, LINK_GOOD);
    } else if (link->status == LINK_LOST) {
        link->status = LINK_UNKNOWN; /* requests may reach it, though its table is not whole yet */
    }
}

static bool answers(const message *reply, const message *asked) {
    const uint32_t least = asked->command == COMMAND_READ_BLOCK ? MULTIPRO_BLOCK
                           : asked->command == COMMAND_CHANGES || asked->command == COMMAND_WRITE
                               ? 1
                               : reply->count;
    return reply->address == asked->address && reply->command == asked->command &&
           reply->subject == asked->subject && reply->count == least;
}

/* What is garbled, or answers something else, is left to the time-out. */
void network_master_hear(vm *machine, vm_text frame) {
    const master_state *const master = master_of(machine);
    message reply;
    const bool refused = frame_refusal(frame) != REFUSED_CHECK;
    if (master->tries == 0 ||
        (!refused && (frame_read(frame, &reply) != ACCEPTED || !answers(&reply, &master->asked)))) {
        return;
    }
    free_line(machine);
    (master->from_queue ? conclude_request : conclude_poll)(machine, refused ? NULL : &reply);
}

/* ---- Sending ---- */

static void transmit(vm *machine) {
    const network_record *const setup = network_setup(machine->image);
    master_state *const master = master_of(machine);
    master->tries++;
    master->free_at = vm_now(machine) + setup->timeout * VM_MILLISECOND;
    frame_send(machine, setup->network_port, &master->asked, false);
}

static void send_request(vm *machine) {
    master_state *const master = master_of(machine);
    message *const asked = &master->asked;
    *asked = network_of(machine)->queue[0].content;
    master->from_queue = true;
    if (master->channels[asked->address].status == LINK_LOST) {
        drop_request(machine, " is lost, so a request was dropped");
        free_line(machine);
        return;
    }
    if (asked->command == COMMAND_CLOCK) {
        const uint64_t calendar = (uint64_t)(vm_now(machine) + machine->core->calendar_offset);
        for (asked->count = 0; asked->count < 4; asked->count++) {
            asked->words[asked->count] = (uint16_t)(calendar >> (48 - 16 * asked->count));
        }
    }
    transmit(machine);
    if (asked->address == TO_EVERY_SLAVE) {
        free_line(machine);
        network_dequeue(machine, true);
    }
}

static void send_poll(vm *machine) {
    master_state *const master = master_of(machine);
    const uint32_t channel = lowest_bit(master->to_poll);
    const uint32_t wanted = master->channels[channel].wanted;
    master->asked =
        (message){.subject = (uint16_t)(wanted != 0 ? lowest_bit(wanted) * MULTIPRO_BLOCK : 0),
                  .address = (uint8_t)channel,
                  .command = wanted != 0 ? COMMAND_READ_BLOCK : COMMAND_CHANGES};
    master->from_queue = false;
    transmit(machine);
}

/* A lost slave holds the line for a whole time-out, so a round tries one of them at most. */
static void begin_round(vm *machine) {
    const network_record *const setup = network_setup(machine->image);
    master_state *const master = master_of(machine);
    const uint32_t last_probed = master->probed;
    bool may_probe = master->rounds % PROBE_EVERY == 0;
    for (uint32_t i = 0; i < setup->slaves; i++) {
        const uint32_t channel = (last_probed + i) % setup->slaves + 1;
        channel_state *const link = &master->channels[channel];
        if (link->status == LINK_LOST && !may_probe) {
            continue;
        }
        if (link->status == LINK_LOST) {
            may_probe = false;
            master->probed = (uint8_t)channel;
        }
        const bool afresh =
            link->status != LINK_GOOD || link->is_plain || master->rounds % REFRESH_EVERY == 0;
        link->wanted = afresh ? EVERY_BLOCK : 0;
        master->to_poll |= (uint16_t)(1U << channel);
    }
    master->rounds++;
    master->next_round = vm_now(machine) + setup->poll * VM_MILLISECOND;
}

detent_time network_master_due(const vm *machine) {
    const master_state *const master = master_of(machine);
    if (network_setup(machine->image)->slaves == 0) {
        return DETENT_NEVER;
    }
    return master->tries > 0 || master->to_poll != 0 || network_of(machine)->queued > 0
               ? master->free_at
               : vm_later(master->free_at, master->next_round);
}

/* Requests and polls take turns, so that neither starves the other. */
void network_master_act(vm *machine) {
    const master_state *const master = master_of(machine);
    if (master->tries > 0) {
        const bool was_lost = master->channels[master->asked.address].status == LINK_LOST;
        (was_lost || master->tries == MOST_TRIES ? give_up : transmit)(machine);
        return;
    }
    if (master->to_poll == 0 && master->next_round <= vm_now(machine)) {
        begin_round(machine);
    }
    if (network_of(machine)->queued > 0 && (master->to_poll == 0 || !master->from_queue)) {
        send_request(machine);
    } else if (master->to_poll != 0) {
        send_poll(machine);
    }
}
