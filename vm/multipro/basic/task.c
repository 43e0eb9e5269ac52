/* Starts, stops and continues the BASIC program, and the lines that are typed without a number. */
#include "vm/multipro/basic/services.h"

enum { RUN_CONTINUES = 1 << 14, RUN_KEEPS_VARIABLES = 1 << 15 };

static void report_state(const vm *machine, const char *what) {
    vm_report(machine, basic_task(machine), DETENT_EVENT_STATE, 0, vm_text_of(what));
}

uint32_t basic_find_step(const vm *machine, uint32_t step) {
    const detent_image *const image = machine->image;
    const uint32_t pc =
        image_find_entry(image, &image->routines[image->tasks[BASIC_TASK].routine], step);
    return image_place_of(image, pc).step == step ? pc : VM_NONE;
}

uint32_t basic_line(const vm *machine) {
    return image_place_of(machine->image, basic_task(machine)->pc).step % BASIC_LINES;
}

void basic_go_on(vm *machine, uint32_t pc, uint8_t phase) {
    vm_task *const task = basic_task(machine);
    basic_of(machine)->mode = MODE_RUNNING;
    task->status = TASK_READY;
    task->wake = vm_now(machine);
    task->pc = pc;
    task->phase = phase;
}

/* The next immediate line will take this one's place, so nothing may lead back into it. */
static void abandon_immediate(vm *machine) {
    basic_run *const run = &basic_of(machine)->run;
    const vm_task *const task = basic_task(machine);
    uint32_t *const stack = vm_stack_of(machine, task);
    const uint32_t end = basic_find_step(machine, BASIC_IMMEDIATE_END);
    for (uint32_t i = 0; i < task->depth && end != VM_NONE; i++) {
        stack[i] =
            image_place_of(machine->image, stack[i]).step % BASIC_LINES == 0 ? end : stack[i];
    }
    for (loop_frame *loop = run->loops; loop < run->loops + run->loop_count; loop++) {
        loop->body = loop->body % BASIC_LINES == 0 ? BASIC_IMMEDIATE_END : loop->body;
    }
}

/* However an immediate line ends, the program then stands as it did before. */
static basic_mode return_to_held_place(vm *machine) {
    basic_run *const run = &basic_of(machine)->run;
    vm_task *const task = basic_task(machine);
    const uint32_t pc = basic_find_step(machine, run->held.step);
    if (run->held.mode == MODE_ENDED || pc == VM_NONE || task->depth < run->held.depth) {
        return MODE_ENDED;
    }
    task->pc = pc;
    task->depth = run->held.depth;
    run->loop_count =
        run->loop_count < run->held.loop_count ? run->loop_count : run->held.loop_count;
    return (basic_mode)run->held.mode;
}

void basic_halt(vm *machine, basic_mode mode) {
    basic_state *const state = basic_of(machine);
    state->mode = (uint8_t)(basic_line(machine) == 0 ? return_to_held_place(machine) : mode);
    state->run.held = (held_place){0};
    state->wants_line = state->wants_key = false;
    abandon_immediate(machine);
    basic_mirror_loop(machine);
    vm_stop(basic_task(machine));
}

/* ---- Starting and stopping ---- */

static void reset(vm *machine, bool keep_variables) {
    basic_state *const state = basic_of(machine);
    state->run = (basic_run){0};
    state->line_is_whole = false;
    state->polled_at = vm_now(machine);
    basic_drop(machine, BUFFER_LINE, BASIC_BUFFER_BYTES);
    basic_task(machine)->depth = 0;
    basic_mirror_loop(machine);
    if (!keep_variables) {
        state->session = (basic_session){0};
        state->displays[DISPLAY_PROMPT].length = 0;
        basic_drop(machine, BUFFER_PACKET, BASIC_BUFFER_BYTES);
        basic_drop(machine, BUFFER_COMM, BASIC_BUFFER_BYTES);
        basic_drop(machine, BUFFER_REPLY, BASIC_BUFFER_BYTES);
        basic_clear(machine);
    }
}

void basic_start(vm *machine, uint32_t line, bool keep_variables) {
    basic_state *const state = basic_of(machine);
    vm_task *const task = basic_task(machine);
    const uint32_t pc = line == 0            ? vm_start_of(machine, task)
                        : line < BASIC_LINES ? basic_find_step(machine, line)
                                             : VM_NONE;
    if (pc == VM_NONE) {
        task->pc = VM_NONE;
        state->run.error = ERROR_UNDEFINED_LINE;
        state->run.error_line = (uint16_t)line;
        basic_give_up(machine, "RB cannot start there");
        return;
    }
    reset(machine, keep_variables);
    basic_drop(machine, BUFFER_KEYS, BASIC_BUFFER_BYTES);
    vm_start(machine, task, pc);
    state->mode = MODE_RUNNING;
    report_state(machine, "started");
}

static void pause(vm *machine, basic_mode mode) {
    basic_print_place(machine, "Stop", basic_line(machine));
    basic_halt(machine, mode);
    report_state(machine, "stopped");
}

void basic_interrupt(vm *machine) {
    if (basic_of(machine)->mode == MODE_RUNNING) {
        /* A task that has yet to get past its STOP must not stop there twice. */
        pause(machine,
              basic_task(machine)->phase == PHASE_CONTINUED ? MODE_AFTER_STOP : MODE_INTERRUPTED);
    }
}

/* The machine stops a task at END, and also at a RETURN that has nowhere to go. */
void basic_end(vm *machine) {
    if (machine->image->code[basic_task(machine)->pc].opcode == OP_RETURN) {
        basic_fail(machine, ERROR_RETURN, "");
    } else {
        basic_halt(machine, MODE_ENDED);
        report_state(machine, "ended");
    }
}

static bool can_continue(const vm *machine) {
    return basic_of(machine)->mode >= MODE_INTERRUPTED && basic_task(machine)->pc != VM_NONE;
}

const char *basic_continue(vm *machine) {
    if (!can_continue(machine)) {
        return "BASIC has no place to continue from";
    }
    basic_go_on(machine, basic_task(machine)->pc,
                basic_of(machine)->mode == MODE_AFTER_STOP ? PHASE_CONTINUED : 0);
    report_state(machine, "continued");
    return NULL;
}

const char *basic_run_immediate(vm *machine) {
    basic_state *const state = basic_of(machine);
    vm_task *const task = basic_task(machine);
    const uint32_t pc = basic_find_step(machine, BASIC_IMMEDIATE);
    if (pc == VM_NONE || basic_find_step(machine, BASIC_IMMEDIATE_END) == VM_NONE) {
        return "the image was not assembled for the terminal";
    }
    if (state->mode == MODE_RUNNING) {
        return "BASIC is running";
    }
    if (can_continue(machine)) {
        state->run.held = (held_place){image_place_of(machine->image, task->pc).step, task->depth,
                                       state->run.loop_count, state->mode};
    } else {
        task->depth = 0;
        state->run.loop_count = 0;
        basic_mirror_loop(machine);
    }
    state->run.failed = task->faulted = false;
    state->column = 0; /* by the terminal's own echo */
    basic_drop(machine, BUFFER_KEYS, BASIC_BUFFER_BYTES);
    basic_go_on(machine, pc, 0);
    return NULL;
}

void basic_reset(vm *machine) {
    reset(machine, true);
    basic_halt(machine, MODE_ENDED);
}

BASIC_SERVICE(run) {
    const uint32_t source = (uint32_t)INTEGER(0);
    if (basic_of(machine)->mode == MODE_RUNNING) {
        return VM_NEXT;
    }
    if ((source & RUN_CONTINUES) == 0) {
        basic_start(machine, source % RUN_CONTINUES, (source & RUN_KEEPS_VARIABLES) != 0);
        return VM_NEXT;
    }
    const char *const refusal = basic_continue(machine);
    return refusal != NULL ? multipro_complain(machine, refusal) : VM_NEXT;
}

BASIC_SERVICE(kill) {
    (void)arguments;
    basic_interrupt(machine);
    return VM_NEXT;
}

BASIC_SERVICE(rerun) {
    reset(machine, arguments[0] != 0);
    return VM_NEXT;
}

BASIC_SERVICE(stop) {
    (void)arguments;
    if (machine->task->phase == PHASE_CONTINUED) {
        return VM_NEXT;
    }
    pause(machine, MODE_AFTER_STOP);
    return VM_LEAVE;
}
