/* Clocks and threads, through POSIX. */
#include "io_bridge/host/system.h"

#include <signal.h>

detent_time system_clock(clockid_t clock) {
    struct timespec time = {0};
    clock_gettime(clock, &time);
    return (detent_time)time.tv_sec * DETENT_SECOND + time.tv_nsec / 1000;
}

detent_time system_uptime(void) {
#ifdef CLOCK_BOOTTIME
    return system_clock(CLOCK_BOOTTIME);
#else
    return system_monotonic();
#endif
}

int64_t system_calendar(void) {
    const detent_time universal = system_clock(CLOCK_REALTIME);
    const time_t seconds = (time_t)(universal / DETENT_SECOND);
    struct tm local = {0};
    localtime_r(&seconds, &local);
    return universal + local.tm_gmtoff * DETENT_SECOND;
}

struct timespec system_timespec(detent_time time) {
    return (struct timespec){.tv_sec = (time_t)(time / DETENT_SECOND),
                             .tv_nsec = (long)(time % DETENT_SECOND) * 1000};
}

detent_time system_back_off(detent_time last, detent_time longest) {
    return last == 0 ? 100 * MILLISECOND : 2 * last < longest ? 2 * last : longest;
}

int worker_start(worker *self, void *(*work)(void *context), void *context) {
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&self->roused, &attributes);
    pthread_condattr_destroy(&attributes);
    pthread_mutex_init(&self->lock, NULL);
    self->finishing = false;

    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    const int error = pthread_create(&self->thread, NULL, work, context);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return error;
}

void worker_wait(worker *self, detent_time deadline) {
    if (deadline == DETENT_NEVER) {
        pthread_cond_wait(&self->roused, &self->lock);
    } else {
        const struct timespec time = system_timespec(deadline);
        pthread_cond_timedwait(&self->roused, &self->lock, &time);
    }
}

void worker_finish(worker *self) {
    pthread_mutex_lock(&self->lock);
    self->finishing = true;
    pthread_cond_signal(&self->roused);
    pthread_mutex_unlock(&self->lock);
}

void worker_join(worker *self) {
    pthread_join(self->thread, NULL);
    pthread_cond_destroy(&self->roused);
    pthread_mutex_destroy(&self->lock);
}
