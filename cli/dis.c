/* `detent dis`: prints an image as assembly. */
#include "cli/inputs.h"

#include <stdio.h>

static exit_status disassemble(invocation *call) {
    inputs given;
    const exit_status gathered = inputs_gather(call, &given);
    if (gathered != STATUS_OK) {
        return gathered;
    }
    given.never_run = true;
    const detent_image *const image = inputs_open(&call->log, &given);
    if (image == NULL) {
        return STATUS_FAILED;
    }
    char *text = NULL;
    const detent_status status = detent_disassemble(image, &text);
    if (status != DETENT_OK) {
        report_error(&call->log, (location){.file = given.files.items[0].name},
                     "cannot disassemble it: %s", detent_status_message(status));
        return STATUS_FAILED;
    }
    fputs(text, stdout);
    detent_free(text);
    return STATUS_OK;
}

const command dis_command = {
    .name = "dis",
    .operands = "FILE.dti",
    .summary = "print an image as assembly",
    .details =
        "Prints assembly that 'detent asm' turns back into the same image. Given sources, it\n"
        "prints the image that they assemble to.",
    .options = TAKES_ASSEMBLER_OPTIONS,
    .perform = disassemble,
};
