/* A task's place, in terms that hold for another build of the program. */
#include "loader/state_format.h"

#include <string.h>

state_place state_place_of(const detent_image *image, uint32_t pc, bool parked) {
    const image_place place = image_place_of(image, pc);
    const bool at_entry = !parked && image_find_entry(image, place.routine, place.step) == pc;
    return (state_place){place.step, image->names + place.routine->name,
                         at_entry ? "" : state_service_at(image, pc)};
}

uint32_t state_find_place(const detent_image *image, state_place place) {
    uint32_t pc = VM_NONE;
    for (uint32_t i = 0; i < image->counts[SECTION_ROUTINES] && pc == VM_NONE; i++) {
        if (strcmp(image->names + image->routines[i].name, place.routine) == 0) {
            pc = image_find_entry(image, &image->routines[i], place.step);
        }
    }
    for (; pc < image->counts[SECTION_CODE] && image_place_of(image, pc).step == place.step; pc++) {
        if (place.service[0] == '\0' || strcmp(state_service_at(image, pc), place.service) == 0) {
            return pc;
        }
    }
    return VM_NONE;
}
