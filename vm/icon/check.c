/* What must hold of an ICON image, beyond what its field lists declare. */
#include "vm/icon/controller.h"

static bool is_sound_system(const detent_image *image, uint32_t index) {
    const icon_system_record *const setup = vm_record(image, ICON_SYSTEM, index);
    return icon_has_room(image, setup->table, 0, SYSTEM_SIZE);
}

static bool is_sound_loop(const detent_image *image, uint32_t index) {
    return image->tasks[index].routine != VM_NONE;
}

static bool is_sound_pin(const detent_image *image, uint32_t index) {
    const icon_pin_record *const setup = vm_record(image, ICON_PIN, index);
    return setup->bits > 0 && image->points[index].type != DETENT_FLOAT;
}

static bool is_sound_line(const detent_image *image, uint32_t index) {
    const icon_line_record *const setup = vm_record(image, ICON_LINE, index);
    return setup->role < LINE_RTU_SLAVE || setup->registers != VM_NONE;
}

static bool is_sound_request(const detent_image *image, uint32_t index) {
    const icon_request_record *const setup = vm_record(image, ICON_REQUEST, index);
    const icon_line_record *const line = vm_record(image, ICON_LINE, setup->line);
    const uint32_t items = setup->count * modbus_width(setup->type);
    return (line->role == LINE_RTU_MASTER || line->role == LINE_TCP_MASTER) && setup->timeout > 0 &&
           items > 0 && items <= modbus_function_of(setup->function).most &&
           icon_has_room(image, setup->items, 0, items) &&
           icon_has_room(image, setup->scales, 0, UINT64_C(2) * setup->count) &&
           icon_has_room(image, setup->values, setup->first_value, setup->count) &&
           icon_has_room(image, setup->statuses, setup->status, 1);
}

const char *icon_check_image(const detent_image *image) {
    if (vm_record_count(image, ICON_SYSTEM) != 1 ||
        vm_record_count(image, ICON_LOOP) != image->counts[SECTION_TASKS] ||
        vm_record_count(image, ICON_PIN) != image->counts[SECTION_POINTS] ||
        image->counts[SECTION_PORTS] < ICON_SERIAL_PORTS) {
        return "it lacks part of an ICON program";
    }
    if (image->counts[SECTION_TASKS] > ICON_LOOPS ||
        vm_record_count(image, ICON_LINE) > ICON_MOST_LINES) {
        return "it has too many loops or ports";
    }
    const bool fits = vm_every_record(image, ICON_SYSTEM, is_sound_system) &&
                      vm_every_record(image, ICON_LOOP, is_sound_loop) &&
                      vm_every_record(image, ICON_PIN, is_sound_pin) &&
                      vm_every_record(image, ICON_LINE, is_sound_line) &&
                      vm_every_record(image, ICON_REQUEST, is_sound_request);
    return fits ? NULL : "the parts of an ICON program do not fit together";
}
