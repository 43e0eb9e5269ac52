/* Runs several instruments in step, and carries bytes between the ports that are connected. */
#include "cli/script/bench.h"

#include "support/names.h"
#include "support/times.h"

#include <string.h>

/* A program that prints without end must not use up the memory. */
enum { MOST_CAPTURED_BYTES = 16 * 1024 * 1024 };

/* In microseconds. As no instrument hears another at the same instant, their order is of no
 * account. */
enum { LINE_DELAY = 1000 };

static void hear(void *context, const detent_event *event) {
    const test_rig *const rig = context;
    test_bench *const bench = rig->bench;
    if (event->kind != DETENT_EVENT_TRANSMIT || (uint32_t)event->code >= rig->port_count) {
        return;
    }
    rig_port *const port = &rig->ports[event->code];
    if ((size_t)port->bytes.count + event->length > MOST_CAPTURED_BYTES) {
        port->overflowed = true;
    } else {
        buffer_append(bench->memory, &port->bytes, event->text, event->length);
    }
    if (port->line != 0 && event->length > 0) {
        VECTOR_PUSH(bench->memory, bench->under_way,
                    (transmission){event->time + LINE_DELAY, port, event->length});
        buffer_append(bench->memory, &bench->bytes, event->text, event->length);
    }
}

/* ---- Instruments ---- */

test_rig *bench_find(const test_bench *bench, const char *name) {
    for (uint32_t i = 0; i < bench->rigs.count; i++) {
        if (names_equal(bench->rigs.items[i]->name, name)) {
            return bench->rigs.items[i];
        }
    }
    return NULL;
}

void bench_listen(test_rig *rig) {
    detent_bridge_listen(rig->unit.bridge, hear, rig);
}

bool bench_load(test_bench *bench, diagnostics *log, const char *name, const inputs *given) {
    const detent_time now = bench_now(bench);
    test_rig *rig = bench_find(bench, name);
    if (rig == NULL) {
        rig = ARENA_NEW(bench->memory, test_rig, 1);
        VECTOR_PUSH(bench->memory, bench->rigs, rig);
    }
    instrument_close(&rig->unit);
    *rig = (test_rig){.bench = bench, .name = name};
    if (given == NULL || !instrument_open(log, given, &rig->unit)) {
        return false;
    }
    while (detent_port_name(rig->unit.image, rig->port_count) != NULL) {
        rig->port_count++;
    }
    rig->ports = ARENA_NEW(bench->memory, rig_port, rig->port_count);
    detent_skip_until(rig->unit.controller, now);
    bench_listen(rig);
    return true;
}

void bench_clear(test_bench *bench) {
    for (uint32_t i = 0; i < bench->rigs.count; i++) {
        instrument_close(&bench->rigs.items[i]->unit);
    }
    *bench = (test_bench){.memory = bench->memory};
}

bool bench_is_ready(const test_bench *bench) {
    bool ready = bench->rigs.count > 0;
    for (uint32_t i = 0; i < bench->rigs.count; i++) {
        ready &= bench->rigs.items[i]->unit.bridge != NULL;
    }
    return ready;
}

/* ---- Lines ---- */

void bench_connect(test_bench *bench, rig_port *first, rig_port *second) {
    const uint32_t old = second->line;
    first->line = first->line != 0 ? first->line : ++bench->lines;
    second->line = first->line;
    for (uint32_t i = 0; old != 0 && i < bench->rigs.count; i++) {
        const test_rig *const rig = bench->rigs.items[i];
        for (rig_port *port = rig->ports; port < rig->ports + rig->port_count; port++) {
            port->line = port->line == old ? first->line : port->line;
        }
    }
}

/* ---- Time ---- */

detent_time bench_now(const test_bench *bench) {
    detent_time now = 0;
    for (uint32_t i = 0; i < bench->rigs.count && now == 0; i++) {
        now = detent_now(bench->rigs.items[i]->unit.controller);
    }
    return now;
}

static void note_due(test_rig *rig) {
    rig->due = later(detent_bridge_next_due(rig->unit.bridge), detent_now(rig->unit.controller));
}

/* An instrument's clock lags while it has nothing to do, until something can look at it. */
static void catch_up(const test_rig *rig, detent_time time) {
    if (rig->due < time) {
        detent_bridge_run_until(rig->unit.bridge, time);
    } else if (detent_now(rig->unit.controller) < time) {
        detent_skip_until(rig->unit.controller, time);
    }
}

static void deliver_oldest(test_bench *bench) {
    const transmission sent = bench->under_way.items[0];
    for (uint32_t i = 0; sent.sender->line != 0 && i < bench->rigs.count; i++) {
        test_rig *const rig = bench->rigs.items[i];
        for (uint32_t port = 0; port < rig->port_count; port++) {
            if (rig->ports[port].line == sent.sender->line && &rig->ports[port] != sent.sender) {
                catch_up(rig, sent.arrival);
                detent_deliver(rig->unit.controller, port, bench->bytes.items, sent.length);
                note_due(rig);
            }
        }
    }
    bench->bytes.count -= sent.length;
    memmove(bench->bytes.items, bench->bytes.items + sent.length, bench->bytes.count);
    memmove(bench->under_way.items, bench->under_way.items + 1,
            --bench->under_way.count * sizeof sent);
}

/* Does the next piece of work before `limit`, or returns false, and gives the time that it came to.
 * The instrument that is due first may run until another is due, since a piece of work ends at the
 * instant when it sends. */
static bool advance(test_bench *bench, detent_time limit, detent_stride stride, detent_time *now) {
    test_rig *first = bench->rigs.items[0];
    detent_time next_due = DETENT_NEVER;
    for (uint32_t i = 1; i < bench->rigs.count; i++) {
        test_rig *const rig = bench->rigs.items[i];
        next_due = earlier(next_due, later(rig->due, first->due));
        first = rig->due < first->due ? rig : first;
    }
    *now = bench->under_way.count > 0 ? earlier(limit, bench->under_way.items[0].arrival) : limit;
    if (first->due < *now) {
        const detent_time bound = next_due > first->due ? next_due : first->due + 1;
        detent_bridge_step(first->unit.bridge, earlier(*now, bound), stride);
        note_due(first);
        *now = detent_now(first->unit.controller);
        return true;
    }
    if (*now < limit) {
        deliver_oldest(bench);
    }
    return *now < limit;
}

static bool run(test_bench *bench, detent_time limit, detent_stride stride, bool to_the_end) {
    detent_time now = 0;
    bool more = true;
    for (uint32_t i = 0; i < bench->rigs.count; i++) {
        note_due(bench->rigs.items[i]);
    }
    do {
        more = advance(bench, limit, stride, &now);
    } while (more && to_the_end);
    for (uint32_t i = 0; i < bench->rigs.count; i++) {
        catch_up(bench->rigs.items[i], now);
    }
    return more;
}

static bool is_alone(const test_bench *bench) {
    return bench->rigs.count == 1 && bench->lines == 0;
}

bool bench_step(test_bench *bench, detent_time limit, detent_stride stride) {
    return is_alone(bench) ? detent_bridge_step(bench->rigs.items[0]->unit.bridge, limit, stride)
                           : run(bench, limit, stride, false);
}

void bench_run_until(test_bench *bench, detent_time limit) {
    if (is_alone(bench)) {
        detent_bridge_run_until(bench->rigs.items[0]->unit.bridge, limit);
    } else {
        run(bench, limit, DETENT_BY_TURN, true);
    }
}
