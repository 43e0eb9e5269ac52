/* Runs a program against a plant and tells all that happens, the same on a host and on a board. */
#ifndef TESTS_BOARDS_TRACE_H
#define TESTS_BOARDS_TRACE_H

#include <stddef.h>
#include <stdint.h>

/* The last line is "end of trace: " and a status. */
void trace_run(const char *subject, uint8_t *memory, size_t memory_size);

/* The host or the board supplies this. */
void trace_write(const char *text);

#endif
