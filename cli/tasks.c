/* Puts tasks and places into words. */
#include "cli/tasks.h"

#include "cli/tags.h"
#include "support/names.h"

const char *show_place(arena *memory, source_place place) {
    buffer text = {0};
    if (place.line != 0) {
        buffer_format(memory, &text, "%s%s%lu (", place.file, place.file[0] != '\0' ? ":" : "line ",
                      (unsigned long)place.line);
    }
    buffer_format(memory, &text, "%s", place.routine);
    if (place.step != 0 && place.step != place.line) {
        buffer_format(memory, &text, ", step %lu", (unsigned long)place.step);
    }
    buffer_format(memory, &text, "%s", place.line != 0 ? ")" : "");
    return text.items;
}

/* A family may know better, as when a task is held or suspended. */
static const char *show_status(arena *memory, const detent_controller *controller,
                               const task_view *view) {
    named_tag state;
    if (tag_find(memory, detent_image_of(controller), view->name, &state) == NULL &&
        state.type == DETENT_NAME) {
        const detent_value value = tag_read(controller, &state);
        return arena_format(memory, "in state %.*s", (int)value.length, value.text);
    }
    if (!view->stopped && tag_find(memory, detent_image_of(controller),
                                   arena_format(memory, "%s.state", view->name), &state) == NULL) {
        const detent_value value = tag_read(controller, &state);
        const char *const word = arena_copy(memory, value.text, value.length);
        if (value.length > 0 && !names_equal(word, "running")) {
            return word;
        }
    }
    if (view->waiting && view->wake != DETENT_NEVER) {
        return arena_format(memory, "waiting until %s", format_instant(view->wake).text);
    }
    return view->faulted   ? "stopped by a fault"
           : view->stopped ? "stopped"
           : view->waiting ? "waiting"
                           : "running";
}

void describe_task(arena *memory, const detent_controller *controller, uint32_t task,
                   line_list *lines) {
    const task_view view = task_describe(controller, task);
    if (!view.started) {
        VECTOR_PUSH(memory, *lines, arena_format(memory, "%s: not started", view.name));
    }
    for (uint32_t level = 0; view.started && level <= (view.stopped ? 0 : view.depth); level++) {
        source_place frame =
            place_of(detent_image_of(controller), task_frame(controller, task, level));
        frame.step = view.stopped && !view.faulted ? 0 : frame.step; /* one past the last */
        const char *const place = show_place(memory, frame);
        VECTOR_PUSH(memory, *lines,
                    level > 0 ? arena_format(memory, "  called from %s", place)
                              : arena_format(memory, "%s: %s, at %s", view.name,
                                             show_status(memory, controller, &view), place));
    }
}

/* A scan only repeats what the tasks that it runs say, unless it has stopped. */
void describe_tasks(arena *memory, const detent_controller *controller, line_list *lines) {
    for (uint32_t task = 0; task < task_count(detent_image_of(controller)); task++) {
        const task_view view = task_describe(controller, task);
        if (view.started &&
            (view.stopped ||
             task_owning(controller, task, task_frame(controller, task, 0)) == task)) {
            describe_task(memory, controller, task, lines);
        }
    }
}
