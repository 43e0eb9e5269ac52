/* What the outside world tells a run. Signals only set flags, so that the loop needs neither a
 * clock nor a system call to hear of them. */
#ifndef CLI_RUN_SIGNALS_H
#define CLI_RUN_SIGNALS_H

#include "detent/plant.h"

#include <signal.h>

enum { TICKS_A_SECOND = 10 };

/* Set at each tick of wall time. The loop clears it. */
extern volatile sig_atomic_t signal_tick;

/* Set by Ctrl-C, or by a request to terminate. */
extern volatile sig_atomic_t signal_stop;

/* A run in real time has no ticks. It also stops at a hang-up, and cannot be suspended, since that
 * would leave its outputs on. */
void signals_catch(bool live);

/* Has a stop interrupt this plant too; or NULL. */
void signals_interrupt(detent_plant *plant);

/* Ends the ticks. Ctrl-C stays caught, so that a second one cannot cut the results short. */
void signals_end_ticks(void);

/* ---- For a command with a handler of its own ---- */

typedef void signal_handler(int number);
void signals_send_to(int number, signal_handler *handler);

/* Left alone, these would end the process with its outputs as they are. */
void signals_send_rare_to(signal_handler *handler);

void signals_refuse_suspension(void);

#endif
