/* Prints the trace of the subject that the argument names. */
#include "tests/boards/trace.h"

#include <stdio.h>

void trace_write(const char *text) {
    fputs(text, stdout);
}

int main(int count, char **arguments) {
    static _Alignas(8) uint8_t memory[1 << 18];
    trace_run(count > 1 ? arguments[1] : "", memory, sizeof memory);
}
