/* `detent asm`: assembles sources into an image file, or a C array. */
#include "cli/folders.h"
#include "cli/inputs.h"
#include "cli/options.h"
#include "support/files.h"
#include "support/literals.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#define C_ARRAY_HEADING "/* A Detent image, written by `detent asm`. */\n"

/* `out/deep-case.c` holds `deep_case_image`. */
static const char *array_name(arena *memory, const char *path) {
    const char *const stem = file_name_of(path);
    buffer name = {0};
    buffer_format(memory, &name, "%s", is_letter(stem[0]) ? "" : "program_");
    for (const char *at = stem; at < strrchr(stem, '.'); at++) {
        buffer_append(memory, &name, is_letter(*at) || is_digit(*at) ? at : "_", 1);
    }
    buffer_format(memory, &name, "_image");
    return name.items;
}

static detent_source as_c_array(arena *memory, const char *path, detent_source image) {
    enum { BYTES_IN_A_ROW = 16 };
    const char *const name = array_name(memory, path);
    const uint8_t *const bytes = image.bytes;
    buffer text = {0};
    buffer_format(memory, &text,
                  C_ARRAY_HEADING
                  "#include <stddef.h>\n\n"
                  "extern const unsigned char %s[];\nextern const size_t %s_size;\n\n"
                  "const size_t %s_size = %zu;\n_Alignas(4) const unsigned char %s[] = {",
                  name, name, name, image.size, name);
    for (size_t i = 0; i < image.size; i++) {
        buffer_format(memory, &text, "%s0x%02X,", i % BYTES_IN_A_ROW == 0 ? "\n    " : " ",
                      bytes[i]);
    }
    buffer_format(memory, &text, "\n};\n");
    return (detent_source){.bytes = text.items, .size = text.count};
}

/* A slip in a file name must not cost anybody their main.c. */
static bool spares_c_source(diagnostics *log, const char *path) {
    char start[sizeof C_ARRAY_HEADING - 1];
    FILE *const file = fopen(path, "rb");
    if (file == NULL && errno == ENOENT) {
        return true;
    }
    if (file == NULL) {
        report_error(log, (location){.file = path}, "cannot read it: %s", strerror(errno));
        return false;
    }
    const size_t length = fread(start, 1, sizeof start, file);
    fclose(file);
    if (memcmp(start, C_ARRAY_HEADING, length) != 0) {
        report_error(log, (location){.file = path},
                     "it was not written by 'detent asm', so it is left as it is");
        return false;
    }
    return true;
}

static exit_status assemble(invocation *call) {
    const char *const output = option_value(call, OPTION_OUTPUT);
    if (output == NULL) {
        return usage_error(call, "name the image to write with -o FILE.dti");
    }
    inputs given;
    const exit_status status = inputs_gather(call, &given);
    if (status != STATUS_OK) {
        return status;
    }
    if (!inputs_spare(&call->log, &given, output)) {
        return STATUS_FAILED;
    }
    /* `-o *.rcp`, with the image's name forgotten, would destroy the first recipe. */
    if (detent_language_of(output) != NULL) {
        return usage_error(call, "'%s' is the name of a source; an image's ends in .dti", output);
    }
    detent_source image;
    if (!inputs_assemble(&call->log, &given, &image)) {
        return STATUS_FAILED;
    }
    if (has_extension(output, ".c")) {
        if (!spares_c_source(&call->log, output)) {
            return STATUS_FAILED;
        }
        image = as_c_array(call->memory, output, image);
    }
    return file_replace(&call->log, output, image.bytes, image.size) ? STATUS_OK : STATUS_FAILED;
}

const command asm_command = {
    .name = "asm",
    .operands = "INPUT... -o FILE.dti",
    .summary = "assemble an image",
    .details = "Links sources, and folders of sources, into one image. After an error nothing is\n"
               "written. With -o NAME.c the image is written for firmware, as the C array\n"
               "NAME_image and its size NAME_image_size.",
    .options = TAKES(OPTION_OUTPUT) | TAKES_ASSEMBLER_OPTIONS,
    .perform = assemble,
};
