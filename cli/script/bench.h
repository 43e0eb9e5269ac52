/* The instruments of a script, the lines between their ports, and the one clock that they run on.
 */
#ifndef CLI_SCRIPT_BENCH_H
#define CLI_SCRIPT_BENCH_H

#include "cli/instrument.h"

typedef struct rig_port {
    buffer bytes; /* what the controller has sent since the last `receive` */
    bool overflowed;
    uint32_t line; /* the same for all the ports that are connected; 0 for none */
} rig_port;

/* An instrument that a script drives. */
typedef struct test_rig {
    struct test_bench *bench;
    const char *name; /* "" if it has none */
    instrument unit;  /* its bridge is NULL unless it is ready for use */
    rig_port *ports;
    uint32_t port_count;
    detent_time due; /* of its bridge; kept only while time runs */
} test_rig;

/* Bytes on their way along a line. */
typedef struct transmission {
    detent_time arrival;
    const rig_port *sender;
    uint32_t length;
} transmission;

/* Zero, with an arena, is an empty one. */
typedef struct test_bench {
    arena *memory;
    VECTOR(test_rig *) rigs;
    VECTOR(transmission) under_way; /* oldest first */
    buffer bytes;                   /* of those, one after another */
    uint32_t lines;
} test_bench;

/* The rig of that name, or NULL. */
test_rig *bench_find(const test_bench *bench, const char *name);

/* Powers up an instrument at the present time, in place of any of that name. It stays on the bench
 * if that fails, or if `given` is NULL, as one that is not ready. */
bool bench_load(test_bench *bench, diagnostics *log, const char *name, const inputs *given);

/* Listens to a rig whose bridge is new. */
void bench_listen(test_rig *rig);

/* Closes every instrument and forgets it. */
void bench_clear(test_bench *bench);

/* Whether there are instruments, and all are ready. Time runs only then. */
bool bench_is_ready(const test_bench *bench);

/* Puts two ports, and all that either is connected to, on one line. */
void bench_connect(test_bench *bench, rig_port *first, rig_port *second);

detent_time bench_now(const test_bench *bench);

/* As detent_bridge_step, for all the instruments together. */
bool bench_step(test_bench *bench, detent_time limit, detent_stride stride);
void bench_run_until(test_bench *bench, detent_time limit);

#endif
