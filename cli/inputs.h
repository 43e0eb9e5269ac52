/* From the files that a user names to an image. Whatever fails here has been reported to the log.
 */
#ifndef CLI_INPUTS_H
#define CLI_INPUTS_H

#include "cli/command.h"

/* What --lang, --strip and -O0 ask for. */
typedef struct build_options {
    const char *language; /* NULL goes by each file's extension */
    bool strip;
    bool no_optimise;
    bool terminal;
} build_options;

typedef VECTOR(detent_source) source_list;

typedef struct inputs {
    build_options build;
    source_list files;  /* sources, or one image */
    path_list bindings; /* the file given with --io, or else the io.json of each folder */
    bool never_run;     /* so an embedder's services need not be there */
} inputs;

/* "v4, rcp, dasm", with `prefix` before each. */
const char *list_languages(arena *memory, const char *prefix);

exit_status read_build_options(const invocation *call, build_options *build);

bool source_read(diagnostics *log, const char *path, detent_source *source);

/* The language that it was given, or else that of its name; or NULL. */
const char *source_language(const detent_source *file);

/* Goes by its name, and for a table by what it holds. */
bool is_source_file(arena *memory, const char *path);

/* Reads the files and folders that are the call's operands. */
exit_status inputs_gather(invocation *call, inputs *given);

/* Reads the one bindings file. `*bindings` is NULL if there is none. */
bool inputs_read_bindings(diagnostics *log, const inputs *given, const detent_source **bindings);

/* Reports an error and returns false if writing to `output` would destroy an input. */
bool inputs_spare(diagnostics *log, const inputs *given, const char *output);

/* Assembles the sources into `image`, whose bytes lie in the log's arena. */
bool inputs_assemble(diagnostics *log, const inputs *given, detent_source *image);

/* The same, or takes the one image. */
bool inputs_build(diagnostics *log, const inputs *given, detent_source *image);

/* Verifies an image. NULL on failure. */
const detent_image *image_open_file(diagnostics *log, const detent_source *file, bool never_run);

/* Both of those. */
const detent_image *inputs_open(diagnostics *log, const inputs *given);

#endif
