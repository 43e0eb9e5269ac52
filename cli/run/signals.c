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

void signals_send_to(int number, signal_handler *handler) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

void signals_send_rare_to(signal_handler *handler) {
    static const int rare[] = {SIGQUIT, SIGUSR1, SIGUSR2, SIGXCPU};
    for (size_t i = 0; i < sizeof rare / sizeof rare[0]; i++) {
        signals_send_to(rare[i], handler);
    }
}

void signals_refuse_suspension(void) {
    signal(SIGTSTP, SIG_IGN);
    signal(SIGTTIN, SIG_IGN);
    signal(SIGTTOU, SIG_IGN);
}

void signals_catch(bool live) {
    signals_send_to(SIGINT, note_signal);
    signals_send_to(SIGTERM, note_signal);
    signals_send_to(SIGALRM, note_signal);
    if (!live) {
        /* In the background, reading the terminal should give an error, not suspend the run. */
        signal(SIGTTIN, SIG_IGN);
        tick_every(1000000 / TICKS_A_SECOND);
        return;
    }
    /* Under nohup, a hang-up stays ignored. */
    if (signal(SIGHUP, SIG_IGN) != SIG_IGN) {
        signals_send_to(SIGHUP, note_signal);
    }
    signals_send_rare_to(note_signal);
    signals_refuse_suspension();
}

void signals_interrupt(detent_plant *plant) {
    running = plant;
}

void signals_end_ticks(void) {
    tick_every(0);
}
