/* Catches Ctrl-C, and keeps a timer ticking. */
#include "cli/run/signals.h"

#include <stdatomic.h>
#include <stddef.h>
#include <sys/time.h>

volatile sig_atomic_t signal_tick;
volatile sig_atomic_t signal_stop;

static detent_plant *_Atomic running;

static void note_signal(int number) {
    if (number == SIGALRM) {
        signal_tick = 1;
    } else {
        signal_stop = 1;
        detent_plant_interrupt(
            running); /* NOLINT(*-signal-handler, cert-sig30-c): it is safe here */
    }
}

static void tick_every(suseconds_t microseconds) {
    const struct itimerval timer = {{.tv_usec = microseconds}, {.tv_usec = microseconds}};
    setitimer(ITIMER_REAL, &timer, NULL);
}

void signals_catch(bool live) {
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGALRM, &action, NULL);
    /* A run in the background that reads its terminal should get an error, not be suspended. */
    signal(SIGTTIN, SIG_IGN);
    if (!live) {
        tick_every(1000000 / TICKS_A_SECOND);
        return;
    }
    /* Under nohup, a hang-up stays ignored. */
    if (signal(SIGHUP, SIG_IGN) != SIG_IGN) {
        sigaction(SIGHUP, &action, NULL);
    }
    /* Left alone, any of these would end the process with its outputs as they are. */
    static const int others[] = {SIGQUIT, SIGUSR1, SIGUSR2, SIGXCPU};
    for (size_t i = 0; i < sizeof others / sizeof others[0]; i++) {
        sigaction(others[i], &action, NULL);
    }
    signal(SIGTSTP, SIG_IGN);
    signal(SIGTTOU, SIG_IGN);
}

void signals_interrupt(detent_plant *plant) {
    running = plant;
}

void signals_end_ticks(void) {
    tick_every(0);
}
