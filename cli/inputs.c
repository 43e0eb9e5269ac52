/* Gathers sources and bindings from files and folders. */
#include "cli/inputs.h"
#include "assembler/assemble.h"

#include "assembler/multipro/sheet.h"
#include "cli/folders.h"
#include "cli/options.h"
#include "support/files.h"

#include <string.h>
#include <strings.h>
#include <sys/stat.h>

const char *list_languages(arena *memory, const char *prefix) {
    buffer list = {0};
    for (size_t i = 0; assembler_language_name(i) != NULL; i++) {
        buffer_format(memory, &list, "%s%s%s", i > 0 ? ", " : "", prefix,
                      assembler_language_name(i));
    }
    return list.items;
}

exit_status read_build_options(const invocation *call, build_options *build) {
    *build = (build_options){.strip = option_value(call, OPTION_STRIP) != NULL,
                             .no_optimise = option_value(call, OPTION_NO_OPTIMISE) != NULL};
    const char *const language = option_value(call, OPTION_LANG);
    if (language == NULL) {
        return STATUS_OK;
    }
    build->language = detent_language_of(arena_format(call->memory, "file.%s", language));
    if (build->language == NULL) {
        return usage_error(call, "unknown language '%s'; the languages are %s", language,
                           list_languages(call->memory, ""));
    }
    return STATUS_OK;
}

bool source_read(diagnostics *log, const char *path, detent_source *source) {
    buffer contents;
    const bool read = file_read(log, path, &contents);
    *source = (detent_source){.name = path, .bytes = contents.items, .size = contents.count};
    return read;
}

const char *source_language(const detent_source *file) {
    return file->language != NULL ? file->language : detent_language_of(file->name);
}

static void add_file(diagnostics *log, inputs *given, const char *path, const char *language) {
    detent_source source;
    if (source_read(log, path, &source)) {
        source.language = language;
        VECTOR_PUSH(log->memory, given->files, source);
    }
}

/* Other tables are traces, or are played into inputs. Recipes are small. */
bool is_source_file(arena *memory, const char *path) {
    enum { LARGEST_SHEET = 1 << 20 };
    if (detent_language_of(path) == NULL || is_folder(path)) {
        return false;
    }
    diagnostics quiet = {.memory = memory};
    struct stat status;
    detent_source file;
    text_file text;
    return (!has_extension(path, ".csv") && !has_extension(path, ".tsv")) ||
           (stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
            status.st_size <= LARGEST_SHEET && source_read(&quiet, path, &file) &&
            text_decode(&quiet, path, file.bytes, file.size, &text) &&
            multipro_sheet_has_recipe(memory, &text));
}

static void add_folder(diagnostics *log, inputs *given, const char *folder) {
    path_list paths;
    if (!folder_list(log, folder, &paths)) {
        return;
    }
    bool found = false;
    FOR_EACH (const char *, path, paths) {
        if (strcasecmp(file_name_of(*path), "io.json") == 0) {
            VECTOR_PUSH(log->memory, given->bindings, *path);
            found = true;
        } else if (is_source_file(log->memory, *path)) {
            add_file(log, given, *path, NULL);
            found = true;
        }
    }
    if (!found) {
        report_error(log, (location){.file = folder}, "the folder holds no source (%s)",
                     list_languages(log->memory, "."));
    }
}

exit_status inputs_gather(invocation *call, inputs *given) {
    *given = (inputs){0};
    if (read_build_options(call, &given->build) != STATUS_OK) {
        return STATUS_USAGE;
    }
    FOR_EACH (const char *, path, call->operands) {
        if (is_folder(*path)) {
            add_folder(&call->log, given, *path);
        } else {
            add_file(&call->log, given, *path, given->build.language);
        }
    }
    if (call->log.errors == 0 && given->files.count == 0 && call->operands.count > 0) {
        report_error(&call->log, (location){.file = call->operands.items[0]},
                     "the folder holds bindings but no source (%s)",
                     list_languages(call->memory, "."));
    }
    if (option_value(call, OPTION_IO) != NULL) {
        given->bindings.count = 0;
        VECTOR_PUSH(call->memory, given->bindings, option_value(call, OPTION_IO));
    }
    return call->log.errors == 0 ? STATUS_OK : STATUS_FAILED;
}

bool inputs_read_bindings(diagnostics *log, const inputs *given, const detent_source **bindings) {
    *bindings = NULL;
    if (given->bindings.count == 0) {
        return true;
    }
    if (given->bindings.count > 1) {
        report_error(log, (location){.file = given->bindings.items[1]},
                     "%s also holds bindings; choose one with --io", given->bindings.items[0]);
        return false;
    }
    detent_source *const source = ARENA_NEW(log->memory, detent_source, 1);
    *bindings = source;
    return source_read(log, given->bindings.items[0], source);
}

bool inputs_spare(diagnostics *log, const inputs *given, const char *output) {
    bool clash = false;
    FOR_EACH (const detent_source, file, given->files) {
        clash = clash || is_same_file(file->name, output);
    }
    FOR_EACH (const char *, path, given->bindings) {
        clash = clash || is_same_file(*path, output);
    }
    if (clash) {
        report_error(log, (location){.file = output}, "it is an input, so it is not overwritten");
    }
    return !clash;
}
