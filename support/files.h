/* Whole files, read and written. */
#ifndef SUPPORT_FILES_H
#define SUPPORT_FILES_H

#include "support/diagnostics.h"

/* Reads a file of up to 256 MiB into the log's arena, aligned for any type. Reports an error and
 * returns false if it cannot. */
bool file_read(diagnostics *log, const char *path, buffer *contents);

/* Writes a file so that a failure leaves the old one whole, and reports as above. The old one's
 * permissions stay. */
bool file_replace(diagnostics *log, const char *path, const void *bytes, size_t size);

/* Whether file_replace could write there now. It changes nothing, and reports as above. */
bool file_can_replace(diagnostics *log, const char *path);

/* These return an errno value, and make only system calls. A pipe or a device cannot be synced, and
 * need not be. The last does both of the others first. */
int file_write_all(int descriptor, const void *bytes, size_t size);
int file_sync(int descriptor);
int file_write_and_close(int descriptor, const void *bytes, size_t size);

/* Whether both paths lead to one file that exists. */
bool is_same_file(const char *first, const char *second);

/* `name` as seen from the folder of the file `neighbour`. */
const char *path_beside(arena *memory, const char *neighbour, const char *name);

/* The same file's path without `./` and `FOLDER/../`, unless a link makes that another file. */
const char *path_tidy(arena *memory, const char *path);

/* If there is no such file, the only one in its folder whose name differs in letter case alone. DOS
 * and Windows let a file name another that way. */
const char *path_in_any_case(arena *memory, const char *path);

#endif
