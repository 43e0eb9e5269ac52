/* A build without libedit has no editor, and so reads plain lines. */
#include "cli/basic/terminal.h"

void editor_open(terminal *self) {
    self->editor = NULL;
}

void editor_close(terminal *self) {
    self->editor = NULL;
}

typing editor_read(terminal *self) {
    (void)self;
    return TYPING_ENDED;
}
