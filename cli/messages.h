/* Writing to the user. Text from files and arguments goes through here, so that no control
 * character in it reaches a terminal. */
#ifndef CLI_MESSAGES_H
#define CLI_MESSAGES_H

#include "detent/assembler.h"

#include <stdio.h>

/* Writes UTF-8 as it is, and control characters and stray bytes as \r, \n, \t or \xHH. Returns how
 * many characters that makes. A NULL stream only counts them. */
size_t put_printable(FILE *stream, const char *text, size_t length);
size_t put_string(FILE *stream, const char *text);

/* The same as a terminated string. What does not fit in `room`, which is at least 8, becomes an
 * ellipsis. */
void copy_printable(char *target, size_t room, const char *text, size_t length);

/* Writes part of a source line, or as much blank space. Tabs stay, so that the two line up. */
void put_source(FILE *stream, const char *text, size_t length, bool blank);

/* The bytes in the printable character that `text` starts with, or 0. */
size_t printable_length(const char *text, size_t left);

/* "detent: error: MESSAGE" on standard error, for what belongs to no file. */
void print_error(const char *message);

/* A detent_reporter whose context is the FILE to write to. */
void print_diagnostic(void *stream, const detent_diagnostic *diagnostic);

/* Flushes a stream. `*error` keeps the errno value of its first failed write; it is returned. */
int flush_stream(FILE *stream, int *error);

/* The same for standard output. */
int flush_output(void);

#endif
