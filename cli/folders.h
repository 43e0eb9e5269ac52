/* Paths, and what folders hold. */
#ifndef CLI_FOLDERS_H
#define CLI_FOLDERS_H

#include "cli/command.h"

bool is_folder(const char *path);

/* `extension` has its dot. Letter case does not matter. */
bool has_extension(const char *path, const char *extension);

/* What follows the last slash. */
const char *file_name_of(const char *path);

/* The paths in a folder, sorted byte by byte, without hidden ones. Reports an error and returns
 * false if it cannot be read. */
bool folder_list(diagnostics *log, const char *folder, path_list *paths);

#endif
