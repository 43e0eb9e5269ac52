/* Tells a user where a controller's tasks are. */
#ifndef CLI_TASKS_H
#define CLI_TASKS_H

#include "inspect/places.h"
#include "support/arena.h"

typedef VECTOR(const char *) line_list;

/* `soak.rcp:4 (recipe 3, step 2)` */
const char *show_place(arena *memory, source_place place);

/* Appends a line for the task, and one for each call that it is inside. */
void describe_task(arena *memory, const detent_controller *controller, uint32_t task,
                   line_list *lines);

/* The same for each task that has ever been started. */
void describe_tasks(arena *memory, const detent_controller *controller, line_list *lines);

#endif
