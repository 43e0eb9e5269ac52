/* Assembles the sources that were gathered, and opens images. */
#include "assembler/assemble.h"
#include "cli/folders.h"
#include "cli/inputs.h"
#include "inspect/replayer.h"

#include <string.h>

/* An image under any other name shows by its zero bytes, which text does not have. */
static bool is_image(const detent_source *file) {
    return source_language(file) == NULL && !is_recording(file->bytes, file->size) &&
           (has_extension(file->name, ".dti") || memchr(file->bytes, 0, file->size) != NULL);
}

static bool are_sources(diagnostics *log, const inputs *given) {
    const uint32_t errors = log->errors;
    FOR_EACH (const detent_source, file, given->files) {
        const location where = {.file = file->name};
        if (is_recording(file->bytes, file->size)) {
            report_error(log, where, "it is a recording; 'detent replay' runs it again");
        } else if (is_image(file)) {
            report_error(log, where,
                         given->files.count > 1 ? "an image cannot be linked with other files"
                                                : "it is an image, not a source");
        } else if (source_language(file) == NULL && has_extension(file->name, ".json")) {
            report_error(log, where, "it is not a source; bindings are given with --io");
        } else if (source_language(file) == NULL) {
            report_error(log, where,
                         "its name gives no language; end it in one of %s, or use --lang",
                         list_languages(log->memory, "."));
        }
    }
    return log->errors == errors;
}

typedef struct adoption {
    arena *memory;
    detent_source *image;
} adoption;

static void adopt_image(void *context) {
    const adoption *const job = context;
    job->image->bytes = arena_copy(job->memory, job->image->bytes, job->image->size);
}

bool inputs_assemble(diagnostics *log, const inputs *given, detent_source *image) {
    if (!are_sources(log, given)) {
        return false;
    }
    const detent_assembler_options options = {
        .size = sizeof options,
        .strip = given->build.strip,
        .no_optimise = given->build.no_optimise,
        .report = log->report,
        .context = log->context,
    };
    void *bytes = NULL;
    *image = (detent_source){.name = given->files.items[0].name};
    detent_status status = (given->build.terminal ? assemble_for_terminal : detent_assemble)(
        given->files.items, given->files.count, &options, &bytes, &image->size);
    if (status == DETENT_OK) {
        image->bytes = bytes;
        adoption job = {log->memory, image};
        status = arena_run(log->memory, adopt_image, &job) ? DETENT_OK : DETENT_NO_MEMORY;
        detent_free(bytes);
    }
    if (status != DETENT_OK && status != DETENT_BAD_SOURCE) {
        report_error(log, (location){.file = image->name}, "%s", detent_status_message(status));
    }
    return status == DETENT_OK;
}

static void report_refusal(diagnostics *log, const char *file, const detent_refusal *refusal) {
    buffer message = {0};
    buffer_format(log->memory, &message, "the image was refused: %s", refusal->reason);
    if (refusal->name != NULL) {
        buffer_format(log->memory, &message, " ('%s')", refusal->name);
    }
    if (refusal->index != UINT32_MAX) {
        buffer_format(log->memory, &message, " (at index %lu)", (unsigned long)refusal->index);
    }
    report_error(log, (location){.file = file}, "%s", message.items);
}

static bool stand_in(void *context, detent_value *arguments) {
    (void)context, (void)arguments;
    return false;
}

bool inputs_build(diagnostics *log, const inputs *given, detent_source *image) {
    *image = given->files.items[0];
    return (given->files.count == 1 && is_image(image)) || inputs_assemble(log, given, image);
}

const detent_image *image_open_file(diagnostics *log, const detent_source *file, bool never_run) {
    enum { MOST_STAND_INS = 256 }; /* the image is opened again for each */
    const size_t room = never_run ? MOST_STAND_INS : 0;
    detent_service *const services = ARENA_NEW(log->memory, detent_service, room);
    detent_image_config config = {
        .size = sizeof config,
        .bytes = file->bytes,
        .byte_count = file->size,
        .families = detent_all_families(),
        .services = services,
    };
    const size_t size = detent_image_size(file->bytes, file->size);
    void *const memory = arena_allocate(log->memory, size, 1);
    const detent_image *image = NULL;
    detent_refusal refusal;
    detent_status status = DETENT_OK;
    while ((status = detent_image_open(&config, memory, size, &image, &refusal)) != DETENT_OK &&
           refusal.signature != NULL && config.service_count < room) {
        services[config.service_count++] =
            (detent_service){refusal.name, refusal.signature, stand_in, NULL};
    }
    if (status == DETENT_BAD_ARGUMENT && config.service_count > 0) {
        refusal.reason = "it needs a service that nobody could supply";
    } else if (status != DETENT_OK && status != DETENT_BAD_IMAGE) {
        refusal.reason = detent_status_message(status);
    }
    if (status != DETENT_OK) {
        report_refusal(log, file->name, &refusal);
    }
    return image;
}

const detent_image *inputs_open(diagnostics *log, const inputs *given) {
    detent_source file;
    return inputs_build(log, given, &file) ? image_open_file(log, &file, given->never_run) : NULL;
}
