/* The stack of FOR loops. A NEXT whose own FOR is the innermost goes round without coming here;
 * these services are for opening and closing a loop, and for a program that has jumped about. */
#include "vm/arithmetic.h"
#include "vm/multipro/basic/services.h"

static float *variable_of(const vm *machine, uint32_t number) {
    const variable_record *const record = vm_record(machine->image, RECORD_NUMBER, number);
    return &machine->registers[record->value].real;
}

static bool is_over(const vm *machine, const loop_frame *loop) {
    const float value = *variable_of(machine, loop->variable);
    return loop->step < 0 ? value < loop->limit : value > loop->limit;
}

void basic_mirror_loop(vm *machine) {
    const basic_run *const run = &basic_of(machine)->run;
    const basic_record *const program = program_of(machine);
    const loop_frame loop = run->loop_count > 0 ? run->loops[run->loop_count - 1] : (loop_frame){0};
    machine->registers[program->loop].bits = loop.body;
    machine->registers[program->limit].real = loop.limit;
    machine->registers[program->step].real = loop.step;
}

/* RETURN is one instruction and knows nothing of loops, so those it has left are dropped here. */
static basic_run *living_loops(vm *machine) {
    basic_run *const run = &basic_of(machine)->run;
    while (run->loop_count > 0 && run->loops[run->loop_count - 1].depth > machine->task->depth) {
        run->loop_count--;
    }
    return run;
}

/* How many loops there are up to and including the variable's latest; 0 if it has none. */
static uint8_t count_through(const basic_run *run, uint16_t variable) {
    uint8_t count = run->loop_count;
    while (count > 0 && run->loops[count - 1].variable != variable) {
        count--;
    }
    return count;
}

BASIC_SERVICE(for) {
    basic_run *const run = living_loops(machine);
    const uint8_t earlier = count_through(run, arguments[0]);
    if (earlier > 0 && run->loops[earlier - 1].depth == machine->task->depth) {
        run->loop_count = (uint8_t)(earlier - 1); /* the program jumped out of that one */
    }
    if (run->loop_count >= BASIC_MOST_LOOPS) {
        return basic_fail(machine, ERROR_STACK, "FOR loops nested too deep");
    }
    loop_frame *const loop = &run->loops[run->loop_count++];
    *loop =
        (loop_frame){(uint32_t)INTEGER(3), REAL(1), REAL(2), arguments[0], machine->task->depth};
    basic_mirror_loop(machine);
    return is_over(machine, loop) ? VM_FAILED : VM_NEXT;
}

/* Makes the loop at `count` the innermost, and steps it. */
static vm_result step_loop(vm *machine, uint8_t count) {
    basic_run *const run = &basic_of(machine)->run;
    if (count == 0) {
        basic_mirror_loop(machine);
        return basic_fail(machine, ERROR_NEXT, "");
    }
    run->loop_count = count;
    basic_mirror_loop(machine);
    const loop_frame *const loop = &run->loops[count - 1];
    float *const variable = variable_of(machine, loop->variable);
    if (!vm_is_finite(*variable + loop->step)) {
        return basic_fail(machine, ERROR_OVERFLOW, "");
    }
    *variable += loop->step;
    const uint32_t body = is_over(machine, loop) ? VM_NONE : basic_find_step(machine, loop->body);
    return body != VM_NONE ? vm_go_to(machine, body) : VM_NEXT;
}

BASIC_SERVICE(next) {
    return step_loop(machine, count_through(living_loops(machine), arguments[0]));
}

BASIC_SERVICE(next_any) {
    (void)arguments;
    return step_loop(machine, living_loops(machine)->loop_count);
}

BASIC_SERVICE(end_loop) {
    basic_run *const run = &basic_of(machine)->run;
    (void)arguments;
    if (run->loop_count > 0) {
        run->loop_count--;
    }
    basic_mirror_loop(machine);
    return VM_NEXT;
}
