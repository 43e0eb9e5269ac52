/* Catches Ctrl-C, and keeps a timer ticking. */
#include "cli/run/signals.h"

#include <stddef.h>
#include <sys/time.h>

volatile sig_atomic_t signal_tick;
volatile sig_atomic_t signal_stop;

static void note_signal(int number) {
    if (number == SIGALRM) {
        signal_tick = 1;
    } else {
        signal_stop = 1;
    }
}

static void tick_every(suseconds_t microseconds) {
    const struct itimerval timer = {{.tv_usec = microseconds}, {.tv_usec = microseconds}};
    setitimer(ITIMER_REAL, &timer, NULL);
}

void signals_catch(void) {
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGALRM, &action, NULL);
    /* A run in the background that reads its terminal should get an error, not be suspended. */
    signal(SIGTTIN, SIG_IGN);
    tick_every(1000000 / TICKS_A_SECOND);
}

void signals_end_ticks(void) {
    tick_every(0);
}
