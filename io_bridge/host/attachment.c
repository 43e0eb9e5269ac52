/* What attachments of every kind do alike, in real time or not. */
#include "io_bridge/host/attachment.h"

#include "io_bridge/host/plant_state.h"

#include <stdio.h>

void attachment_trouble(attachment *part, const char *format, ...) {
    const bool news = part->trouble[0] == '\0';
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(part->trouble, sizeof part->trouble, format, arguments);
    va_end(arguments);
    if (news) {
        plant_say(part->plant, DETENT_ERROR, "%s: %s", part->name, part->trouble);
    }
}

void attachment_untroubled(attachment *part) {
    if (part->trouble[0] != '\0') {
        part->trouble[0] = '\0';
        plant_say(part->plant, DETENT_NOTE, "%s is back", part->name);
    }
}

detent_time attachment_note_device(void *context, detent_device *device, detent_time now) {
    (void)now;
    ((attachment *)context)->device = device;
    return DETENT_NEVER;
}
