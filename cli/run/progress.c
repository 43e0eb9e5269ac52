/* Draws and erases the progress line, with nothing but carriage returns and spaces. */
#include "cli/run/progress.h"

#include "cli/run/signals.h"
#include "cli/values.h"

#include <stdio.h>

void progress_tick(progress *self, detent_time now, detent_time end) {
    if (!self->enabled || ++self->ticks < TICKS_A_SECOND) {
        return;
    }
    /* Time only grows, so each line covers the last. */
    self->width = fprintf(stderr, "\rRunning: %s", format_clock(now).text);
    if (end != DETENT_NEVER && end > 0) {
        self->width += fprintf(stderr, " of %s (%d%%)", format_clock(end).text,
                               (int)(100 * (double)now / (double)end));
    }
    self->width += fprintf(stderr, ". Ctrl-C ends the run.");
    fflush(stderr);
}

void progress_erase(progress *self) {
    if (self->width > 0) {
        /* Two more for the ^C that the terminal may have echoed. */
        fprintf(stderr, "\r%*s\r", self->width + 2, "");
        fflush(stderr);
        self->width = 0;
    }
}
