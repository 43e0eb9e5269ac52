/* Run-time errors, which go to ONERROR's line or stop the program. */
#include "vm/multipro/basic/services.h"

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

void basic_give_up(vm *machine, const char *detail) {
    basic_run *const run = &basic_of(machine)->run;
    phrase text = BASIC_PHRASE;
    basic_halt(machine, MODE_ENDED);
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
        basic_give_up(machine, detail);
        return VM_LEAVE;
    }
    const uint32_t pc = basic_find_step(machine, run->handler);
    if (pc == VM_NONE) {
        run->error = ERROR_UNDEFINED_LINE;
        basic_give_up(machine, "ONERROR names no line");
        return VM_LEAVE;
    }
    if (error == ERROR_STACK) { /* or the handler could call nothing */
        basic_task(machine)->depth = 0;
        run->loop_count = 0;
        basic_mirror_loop(machine);
    }
    basic_go_on(machine, pc, 0);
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
