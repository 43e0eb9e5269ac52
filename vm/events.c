/* Tells the listener what happens. */
#include "vm/internal.h"

detent_status detent_listen(detent_controller *controller, detent_listener *listener,
                            void *context) {
    if (controller == NULL) {
        return DETENT_BAD_ARGUMENT;
    }
    controller->listener = listener;
    controller->listener_context = context;
    return DETENT_OK;
}

static detent_event event_of(const vm *machine, detent_event_kind kind, int32_t code) {
    return (detent_event){.kind = kind,
                          .time = vm_now(machine),
                          .code = code,
                          .text = "",
                          .task = "",
                          .routine = "",
                          .file = ""};
}

void vm_report(const vm *machine, const vm_task *task, detent_event_kind kind, int32_t code,
               vm_text text) {
    if (machine->listener == NULL) {
        return;
    }
    const detent_image *const image = machine->image;
    detent_event event = event_of(machine, kind, code);
    event.text = text.bytes;
    event.length = text.length;
    if (task != NULL) {
        const image_place place = image_place_of(image, task->pc);
        event.task = image->names + image->tasks[vm_task_number(machine, task)].name;
        event.step = kind == DETENT_EVENT_STATE && task->status == TASK_STOPPED ? 0 : place.step;
        event.line = place.line;
        if (place.routine != NULL) {
            event.routine = image->names + place.routine->name;
            event.file = image->names + place.routine->file;
        }
    }
    machine->listener(machine->listener_context, &event);
}

void vm_report_output(const vm *machine, uint32_t point) {
    if (machine->listener != NULL) {
        detent_event event = event_of(machine, DETENT_EVENT_OUTPUT, (int32_t)point);
        event.value =
            vm_value_of(machine->image->points[point].type, vm_read_point(machine, point));
        event.abandoned = machine->points[point].abandoned && !machine->points[point].forced;
        machine->listener(machine->listener_context, &event);
    }
}
