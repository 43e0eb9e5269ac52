/* The operating system's clocks and threads. */
#ifndef IO_BRIDGE_HOST_SYSTEM_H
#define IO_BRIDGE_HOST_SYSTEM_H

#include "detent/detent.h"

#include <pthread.h>
#include <time.h>

#define MILLISECOND (DETENT_SECOND / 1000)

detent_time system_clock(clockid_t clock);

static inline detent_time system_monotonic(void) {
    return system_clock(CLOCK_MONOTONIC);
}

/* Unlike the monotonic clock, this one counts while the computer is suspended. */
detent_time system_uptime(void);

/* Local time, as detent_set_calendar takes it. */
int64_t system_calendar(void);

struct timespec system_timespec(detent_time time);

/* The wait before another try: 100 ms after a `last` of 0, then doubling up to `longest`. */
detent_time system_back_off(detent_time last, detent_time longest);

/* A thread, with a lock for what it shares and a way to rouse it. */
typedef struct worker {
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t roused;
    bool finishing; /* under the lock */
} worker;

/* The thread takes no signals. Returns an errno value. */
int worker_start(worker *self, void *(*work)(void *context), void *context);

/* With the lock held, waits to be roused, or until a time of the monotonic clock or DETENT_NEVER.
 */
void worker_wait(worker *self, detent_time deadline);

void worker_finish(worker *self);

/* Waits for the thread to end. The lock is then gone. */
void worker_join(worker *self);

#endif
