/* `detent test`: finds scripts, runs each, and counts the results. */
#include "cli/folders.h"
#include "cli/messages.h"
#include "cli/options.h"
#include "cli/script/script.h"

#include <string.h>
#include <sys/stat.h>

typedef struct tally {
    unsigned long passed;
    unsigned long failed;
    unsigned long skipped;
} tally;

/* Links to folders are not followed, since they can form a ring. */
static bool is_subfolder(const char *path) {
    struct stat status;
    return lstat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static void find_scripts(diagnostics *log, const char *folder, path_list *scripts) {
    path_list paths;
    if (!folder_list(log, folder, &paths)) {
        return;
    }
    FOR_EACH (const char *, path, paths) {
        if (is_subfolder(*path)) {
            find_scripts(log, *path, scripts);
        } else if (has_extension(*path, ".dtest")) {
            VECTOR_PUSH(log->memory, *scripts, *path);
        }
    }
}

static path_list gather_scripts(invocation *call) {
    path_list scripts = {0};
    FOR_EACH (const char *, path, call->operands) {
        if (!is_folder(*path)) {
            VECTOR_PUSH(call->memory, scripts, *path);
            continue;
        }
        const uint32_t known = scripts.count + call->log.errors;
        find_scripts(&call->log, *path, &scripts);
        if (scripts.count + call->log.errors == known) {
            report_error(&call->log, (location){.file = *path},
                         "the folder holds no .dtest script");
        }
    }
    return scripts;
}

/* A name may start with folders, to tell scripts of one name apart. */
static bool is_skipped(const invocation *call, const char *path) {
    const size_t length = strlen(path);
    FOR_EACH (const given_option, given, call->options) {
        const size_t wanted = strlen(given->value);
        if (given->id == OPTION_SKIP && wanted <= length &&
            strcmp(path + length - wanted, given->value) == 0 &&
            (wanted == length || path[length - wanted - 1] == '/')) {
            return true;
        }
    }
    return false;
}

static exit_status test(invocation *call) {
    build_options build;
    if (read_build_options(call, &build) != STATUS_OK) {
        return STATUS_USAGE;
    }
    const path_list scripts = gather_scripts(call);
    tally count = {0};
    for (uint32_t i = 0; i < scripts.count && flush_output() == 0; i++) {
        if (is_skipped(call, scripts.items[i])) {
            count.skipped++;
        } else if (script_run(scripts.items[i], &build)) {
            count.passed++;
        } else {
            count.failed++;
        }
    }
    printf("%lu passed, %lu failed", count.passed, count.failed);
    if (count.skipped > 0) {
        printf(", %lu skipped", count.skipped);
    }
    putchar('\n');
    return count.failed == 0 && call->log.errors == 0 ? STATUS_OK : STATUS_FAILED;
}

const command test_command = {
    .name = "test",
    .operands = "PATH...",
    .summary = "run .dtest scripts",
    .details = "Runs each script named, and every .dtest script in and below each folder named.\n"
               "Prints what failed, then how many scripts passed and failed.",
    .options = TAKES(OPTION_SKIP) | TAKES_ASSEMBLER_OPTIONS,
    .perform = test,
};
