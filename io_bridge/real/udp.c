/* The `udp` port driver, which stands for Cyrano's ARCNET: a datagram is a message.
 *
 * Each node sends the others an empty datagram twice a second, and is on the link for as long as
 * it is heard. */
#include "io_bridge/host/system.h"
#include "io_bridge/real/drivers.h"
#include "io_bridge/real/network.h"
#include "support/literals.h"

#include <stdio.h>
#include <string.h>

enum { LAST_NODE = 255, LONGEST_MESSAGE = 1024 };

static const detent_time greeting_period = 500 * MILLISECOND;
static const detent_time longest_silence = 3 * DETENT_SECOND;

/* Time starts this long after the first greeting, so that a first message finds its peer. */
static const detent_time roll_call = 100 * MILLISECOND;

typedef struct peer {
    int32_t node;
    network_address address;
    detent_tag presence;
    detent_time heard_at; /* 0 while it is off the link */
} peer;

typedef struct udp_port {
    attachment part;
    endpoint at;
    const json_value *given_peers;
    VECTOR(peer) peers;
    detent_tag source;
    detent_tag destination;
    watch link;
    detent_time began_at;
    detent_time greet_at;
} udp_port;

static const setting keys[] = {
    ENDPOINT_SETTINGS(udp_port, 0), OBJECT("peers", udp_port, given_peers, true), {0}};

static void write_tag(const udp_port *self, detent_tag tag, int32_t number) {
    detent_write(self->part.plant->controller, tag,
                 &(detent_value){.type = DETENT_INT32, .integer = number});
}

static void send_to(const udp_port *self, const peer *other, const void *bytes, size_t count) {
    sendto(self->link.descriptor, bytes, count, 0, &other->address.any,
           network_size(&other->address));
}

static void transmit(void *context, uint32_t channel, const void *bytes, size_t count) {
    const udp_port *const self = context;
    detent_value node = {0};
    (void)channel;
    if (self->part.host == NULL) {
        return;
    }
    detent_read(self->part.plant->controller, self->destination, &node);
    FOR_EACH (const peer, other, self->peers) {
        if (other->node == node.integer) {
            send_to(self, other, bytes, count);
        }
    }
}

static void receive(void *context, bool broken) {
    udp_port *const self = context;
    uint8_t bytes[LONGEST_MESSAGE];
    network_address sender = {0};
    socklen_t size = sizeof sender;
    const ssize_t count =
        recvfrom(self->link.descriptor, bytes, sizeof bytes, 0, &sender.any, &size);
    if (broken) {
        watch_writing(&self->link, false);
    }
    FOR_EACH (peer, other, self->peers) {
        if (count < 0 || memcmp(&sender, &other->address, network_size(&other->address)) != 0) {
            continue;
        }
        if (other->heard_at == 0) {
            send_to(self, other, "", 0);
            write_tag(self, other->presence, 1);
        }
        other->heard_at = system_monotonic();
        if (count > 0) {
            write_tag(self, self->source, other->node);
            detent_device_deliver(self->part.device, 0, bytes, (size_t)count);
        }
    }
}

static void tend(attachment *part, detent_time clock) {
    udp_port *const self = (udp_port *)part;
    self->began_at = self->began_at != 0 ? self->began_at : clock;
    part->awaited = clock - self->began_at < roll_call;
    if (clock < self->greet_at) {
        return;
    }
    self->greet_at = clock + greeting_period;
    FOR_EACH (peer, other, self->peers) {
        send_to(self, other, "", 0);
        if (other->heard_at != 0 && clock - other->heard_at > longest_silence) {
            other->heard_at = 0;
            write_tag(self, other->presence, 0);
            plant_say(part->plant, DETENT_WARNING, "%s: node %d has left the link", part->name,
                      (int)other->node);
        }
    }
}

static bool open_port(attachment *part) {
    udp_port *const self = (udp_port *)part;
    part->awaited = true;
    return network_watch(part, &self->link, endpoint_open(part, &self->at, SOCK_DGRAM), receive,
                         self);
}

static void close_port(attachment *part) {
    watch_close(&((udp_port *)part)->link);
}

static void read_peer(const plant_site *site, udp_port *self, const json_value *entry) {
    static const setting peer_keys[] = {
        STRING("host", endpoint, given_host, true),
        SETTING("port", endpoint, port, 0, 1, 65535, .kind = SETTING_WHOLE, .required = true),
        {0},
    };
    diagnostics *const log = site->log;
    endpoint at = {0};
    int64_t node = 0;
    if (!parse_integer(entry->key, &node) || node < 0 || node > LAST_NODE) {
        report_error(log, entry->key_place, "a peer's name is its node number, from 0 to %d",
                     LAST_NODE);
        return;
    }
    if (!settings_expect(log, entry, JSON_OBJECT) ||
        !settings_read(log, entry, arena_format(log->memory, "peer %s", entry->key), peer_keys,
                       NULL, &at)) {
        return;
    }
    peer other = {.node = (int32_t)node};
    if (!network_parse(at.given_host->text, at.port, &other.address) ||
        other.address.any.sa_family != self->at.address.any.sa_family) {
        report_error(
            log, at.given_host->place,
            "a peer's 'host' must be an address in numbers, of the same IP version as the port's");
    }
    detent_find_tag(site->image, arena_format(log->memory, "ARCNET.node[%d]", (int)node),
                    &other.presence);
    VECTOR_PUSH(site->lasting, self->peers, other);
}

static detent_driver build(const plant_site *site, const device_plan *device) {
    static const attachment_kind kind = {.open = open_port, .tend = tend, .close = close_port};
    udp_port *const self = device->state;
    const char *const destination =
        arena_format(site->log->memory, "ARCNET.destination%s", device->entry->key);
    if (detent_find_tag(site->image, "ARCNET.source", &self->source) != DETENT_OK ||
        detent_find_tag(site->image, destination, &self->destination) != DETENT_OK) {
        report_error(site->log, settings_place(device->entry, "driver"),
                     "driver 'udp' is for Cyrano's ports 4 and 7");
    }
    endpoint_check(site, &self->at);
    FOR_EACH (const json_value, entry, self->given_peers->members) {
        read_peer(site, self, entry);
    }
    site_attach(site, &self->part, &kind, device->name);
    return (detent_driver){.size = sizeof(detent_driver),
                           .context = self,
                           .poll = attachment_note_device,
                           .transmit = transmit};
}

const driver_kind udp_driver = {.state_size = sizeof(udp_port), .settings = keys, .build = build};
