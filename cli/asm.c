/* `detent asm`: assembles sources into an image file. */
#include "cli/inputs.h"
#include "cli/options.h"
#include "support/files.h"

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
    const bool written = inputs_assemble(&call->log, &given, &image) &&
                         file_replace(&call->log, output, image.bytes, image.size);
    return written ? STATUS_OK : STATUS_FAILED;
}

const command asm_command = {
    .name = "asm",
    .operands = "INPUT... -o FILE.dti",
    .summary = "assemble an image",
    .details = "Links sources, and folders of sources, into one image. After an error nothing is\n"
               "written.",
    .options = TAKES(OPTION_OUTPUT) | TAKES_ASSEMBLER_OPTIONS,
    .perform = assemble,
};
