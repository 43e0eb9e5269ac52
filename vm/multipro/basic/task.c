/* The BASIC task: starting, stopping, errors, and its turns beside foreground and background. */
#include "vm/multipro/basic/services.h"

/* 10,000 statements a second. */
enum { BASIC_SLICE = 10000, BASIC_QUANTUM = 100 };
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

/* Lets the task go on at `pc`, with its stack as it is. */
static void go_on(vm *machine, uint32_t pc, uint8_t phase) {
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

static void halt(vm *machine, basic_mode mode) {
    basic_state *const state = basic_of(machine);
    state->mode = (uint8_t)(basic_line(machine) == 0 ? return_to_held_place(machine) : mode);
    state->run.held = (held_place){0};
    state->wants_line = state->wants_key = false;
    abandon_immediate(machine);
    basic_mirror_loop(machine);
    vm_stop(basic_task(machine));
}

/* ---- Errors ---- */

const char *basic_error_text(uint32_t error) {
    static const char *const texts[ERROR_COUNT] = {
        [ERROR_NONE] = "",
        [ERROR_UNDEFINED_LINE] = "UNDEFINED LINE",
        [ERROR_FILE_NOT_OPEN] = "FILE NOT OPEN",
        [ERROR_OUT_OF_MEMORY] = "OUT OF MEMORY",
        [ERROR_MATH] = "MATH",
        [ERROR_STACK] = "STACK",
        [ERROR_SYNTAX] = "SYNTAX",
        [ERROR_RETURN] = "RETURN W/O GOSUB",
        [ERROR_OUT_OF_DATA] = "OUT OF DATA",
        [ERROR_NEXT] = "NEXT W/O FOR",
        [ERROR_CONVERSION] = "CONVERSION",
        [ERROR_OVERFLOW] = "OVERFLOW",
        [ERROR_UNDERFLOW] = "UNDERFLOW",
    };
    return texts[error < ERROR_COUNT ? error : ERROR_SYNTAX];
}

static void give_up(vm *machine, const char *detail) {
    basic_run *const run = &basic_of(machine)->run;
    phrase text = BASIC_PHRASE;
    halt(machine, MODE_ENDED);
    basic_print_place(machine, basic_error_text(run->error), run->error_line);
    if (run->error_line == 0) { /* a slip at the terminal is no fault of the program */
        return;
    }
    run->failed = true;
    vm_stop_for_fault(basic_task(machine));
    phrase_add_words(&text, basic_error_text(run->error));
    phrase_add_words(&text, " at line ");
    phrase_add_digits(&text, run->error_line, 10, 1);
    phrase_add_words(&text, detail[0] != '\0' ? ": " : "");
    phrase_add_words(&text, detail);
    vm_report(machine, basic_task(machine), DETENT_EVENT_FAULT, run->error, phrase_text(&text));
}

vm_result basic_fail(vm *machine, basic_error error, const char *detail) {
    basic_run *const run = &basic_of(machine)->run;
    run->error = (uint8_t)error;
    run->error_line = (uint16_t)basic_line(machine);
    if (run->handler == 0 || run->error_line == 0) {
        give_up(machine, detail);
        return VM_LEAVE;
    }
    const uint32_t pc = basic_find_step(machine, run->handler);
    if (pc == VM_NONE) {
        run->error = ERROR_UNDEFINED_LINE;
        give_up(machine, "ONERROR names no line");
        return VM_LEAVE;
    }
    if (error == ERROR_STACK) { /* or the handler could call nothing */
        basic_task(machine)->depth = 0;
        run->loop_count = 0;
        basic_mirror_loop(machine);
    }
    go_on(machine, pc, 0);
    return VM_LEAVE;
}

vm_result basic_bad_argument(vm *machine) {
    return basic_fail(machine, ERROR_MATH, "an argument is out of range");
}

vm_result basic_fault(vm *machine, const vm_fault *fault) {
    if (machine->task != basic_task(machine)) {
        return multipro_fault(machine, fault);
    }
    switch (fault->kind) {
    case FAULT_OVERFLOW:
        return basic_fail(machine, ERROR_OVERFLOW, "");
    case FAULT_UNDERFLOW:
        return basic_fail(machine, ERROR_UNDERFLOW, "");
    case FAULT_CALL_DEPTH:
        return basic_fail(machine, ERROR_STACK, "GOSUBs nested too deep");
    case FAULT_BAD_INDEX:
        return basic_fail(machine, ERROR_MATH, "a subscript is outside its array");
    default:
        return basic_fail(machine, ERROR_MATH, fault->message);
    }
}

BASIC_SERVICE(fail) {
    return basic_fail(machine, (basic_error)arguments[0], "");
}

BASIC_SERVICE(onerror) {
    basic_of(machine)->run.handler = (uint32_t)INTEGER(0);
    return VM_NEXT;
}

BASIC_SERVICE(err) {
    const basic_run *const run = &basic_of(machine)->run;
    phrase text = BASIC_PHRASE;
    if (run->error != ERROR_NONE) {
        phrase_add_digits(&text, run->error_line, 10, 1);
        phrase_add_words(&text, " ");
        phrase_add_words(&text, basic_error_text(run->error));
    }
    return give_text(machine, arguments, phrase_text(&text));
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
        give_up(machine, "RB cannot start there");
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
    halt(machine, mode);
    report_state(machine, "stopped");
}

void basic_interrupt(vm *machine) {
    if (basic_of(machine)->mode == MODE_RUNNING) {
        /* A task that has yet to get past its STOP must not stop there twice. */
        pause(machine,
              basic_task(machine)->phase == PHASE_CONTINUED ? MODE_AFTER_STOP : MODE_INTERRUPTED);
    }
}

static bool can_continue(const vm *machine) {
    return basic_of(machine)->mode >= MODE_INTERRUPTED && basic_task(machine)->pc != VM_NONE;
}

const char *basic_continue(vm *machine) {
    if (!can_continue(machine)) {
        return "BASIC has no place to continue from";
    }
    go_on(machine, basic_task(machine)->pc,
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
    go_on(machine, pc, 0);
    return NULL;
}

void basic_reset(vm *machine) {
    reset(machine, true);
    halt(machine, MODE_ENDED);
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

/* ---- Power and turns ---- */

void basic_power_up(vm *machine, detent_time outage) {
    basic_state *const state = basic_of(machine);
    multipro_power_up(machine, outage);
    if (outage >= 0) {
        basic_task(machine)->wake += basic_task(machine)->wake != DETENT_NEVER ? outage : 0;
        state->packet_deadline += outage;
        state->session.reply_deadline += outage;
        state->line_is_whole = false;
    }
}

static detent_time own_due(const vm *machine) {
    const vm_task *const task = basic_task(machine);
    return task == machine->task ? DETENT_NEVER
                                 : vm_later(task->wake, basic_of(machine)->next_turn);
}

detent_time basic_horizon(const vm *machine) {
    return vm_earlier(multipro_horizon(machine), own_due(machine));
}

void basic_dispatch(vm *machine) {
    if (multipro_horizon(machine) <= vm_now(machine)) {
        multipro_dispatch(machine);
    } else {
        vm_grant(machine, basic_task(machine), BASIC_QUANTUM, BASIC_SLICE);
    }
}

/* The machine stops a task at END, and also at a RETURN that has nowhere to go. */
static void end(vm *machine) {
    if (machine->image->code[basic_task(machine)->pc].opcode == OP_RETURN) {
        basic_fail(machine, ERROR_RETURN, "");
    } else {
        halt(machine, MODE_ENDED);
        report_state(machine, "ended");
    }
}

void basic_turn_over(vm *machine) {
    basic_state *const state = basic_of(machine);
    const bool stopped = machine->task->status == TASK_STOPPED;
    if (machine->task == basic_task(machine)) {
        state->next_turn = vm_now(machine) + machine->core->slice;
        if (stopped && state->mode == MODE_RUNNING) {
            end(machine);
        }
        return;
    }
    if (stopped && running_side(machine) == FOREGROUND) {
        state->countdown = 0;
    }
    multipro_turn_over(machine);
}

/* BASIC has no flags, and sees the foreground's bank. */
void basic_swap(vm *machine, bool in) {
    if (machine->task != basic_task(machine)) {
        multipro_swap(machine, in);
    }
}

detent_activity basic_activity(const vm *machine) {
    const detent_activity others = multipro_activity(machine);
    if (own_due(machine) != DETENT_NEVER) {
        return DETENT_RUNNING;
    }
    return others == DETENT_IDLE && basic_task(machine)->status == TASK_WAITING ? DETENT_WATCHING
                                                                                : others;
}
