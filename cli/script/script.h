/* A test script while it runs, as its statements see it. */
#ifndef CLI_SCRIPT_SCRIPT_H
#define CLI_SCRIPT_SCRIPT_H

#include "cli/script/bench.h"

/* Runs a script, printing its failures on standard output. Returns whether it passed. */
bool script_run(const char *path, const build_options *build);

typedef struct script {
    const char *path;
    const build_options *build;
    arena *memory;
    diagnostics log; /* prints errors among the failures, and drops warnings */
    source_list embedded;
    test_bench bench;

    uint32_t line;
    const char *at;   /* what is left of the line */
    const char *form; /* of the statement on it, for messages */
    const char *name; /* of the instrument that the statement is for, or "" */
    test_rig *rig;    /* that instrument, or NULL */

    bool checked;
    bool failed;
} script;

/* Prints `script:line: message` and fails the script. Returns false. */
bool script_fail(script *self, const char *format, ...) PRINTF_LIKE(2, 3);

/* The same if `problem` is not NULL; otherwise returns true. */
bool script_require(script *self, const char *problem);

/* Finds an embedded file, or reads the one beside the script. */
bool script_file(script *self, const char *name, detent_source *file);

#endif
