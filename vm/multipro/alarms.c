/* The one alarm that the instrument shows, and what a program's mistakes lead to. */
#include "vm/multipro/instrument.h"

enum { LAST_PROGRAMMED_ALARM = 79, FIRST_LOGIC_ALARM = 100 };

static const char *describe(int32_t alarm) {
    static const struct {
        uint8_t alarm;
        const char *text;
    } texts[] = {
        {81, "temperature deviation"},
        {83, "carbon deviation"},
        {85, "thermocouple check failed"},
        {ALARM_TEMPERATURE_LINK, "a process input or output does not answer"},
        {ALARM_EVENTS_LINK, "an event input or output does not answer"},
        {ALARM_LIMIT, "the limit ran out"},
        {ALARM_POWER_FAILURE, "the power failed"},
        {ALARM_RECIPE_CALL, "a call within a call, or to no recipe"},
        {ALARM_RECIPE_JUMP, "a jump to no recipe"},
        {ALARM_JUMP, "no such program"},
        {ALARM_JUMP + 4, "step above 24"},
        {ALARM_JUMP + 6, "program number above 250"},
        {ALARM_GOSUB, "no such program"},
        {ALARM_GOSUB_DEPTH, "calls nested too deep"},
        {ALARM_GOSUB + 4, "step above 24"},
        {ALARM_GOSUB + 6, "program number above 250"},
        {ALARM_RUN, "no such program"},
        {ALARM_RUN + 4, "step above 24"},
        {ALARM_RUN + 6, "program number above 250"},
        {ALARM_READ, "address beyond table 31"},
        {ALARM_WRITE, "bad address, or queue full"},
        {ALARM_SEND_SYNC, "not a network master"},
        {ALARM_SEND_PROGRAM, "not a network master"},
        {ALARM_RUN_SLAVE, "not a network master"},
        {ALARM_PROGRAM_VALUE, "not sent to the slave"},
        {ALARM_STACK_FULL, "the data stack is full"},
        {ALARM_STACK_EMPTY, "the data stack is empty"},
        {ALARM_BLOCK, "no such block"},
        {ALARM_SEND_BLOCK, "no such slave, or queue full"},
        {ALARM_QUEUE_FULL, "queue full"},
        {ALARM_AUTOSTART, "there is no program 1 to start"},
    };
    const bool twinned = alarm >= FIRST_LOGIC_ALARM && alarm < ALARM_QUEUE_FULL;
    for (size_t i = 0; i < VM_COUNT(texts); i++) {
        if (texts[i].alarm == (twinned ? alarm & ~1 : alarm)) {
            return texts[i].text;
        }
    }
    return alarm <= LAST_PROGRAMMED_ALARM ? "operator wanted" : "raised by a program";
}

static void show(vm *machine, int32_t alarm) {
    multipro_put(machine, role_address(machine, ROLE_ALARM), alarm);
    instrument_of(machine)->alarm = (int16_t)alarm;
}

void multipro_raise(vm *machine, const vm_task *task, int32_t alarm) {
    show(machine, alarm);
    vm_report(machine, task, DETENT_EVENT_ALARM, alarm, vm_text_of(describe(alarm)));
}

void multipro_acknowledge(vm *machine, bool skip) {
    const int32_t alarm = instrument_of(machine)->alarm;
    side_state *const recipe = &instrument_of(machine)->sides[FOREGROUND];
    if (alarm == 0) {
        return;
    }
    show(machine, 0);
    vm_report(machine, NULL, DETENT_EVENT_STATE, alarm,
              vm_text_of(skip ? "alarm acknowledged, with skip" : "alarm acknowledged"));
    if (recipe->wait != WAIT_OPERATOR || recipe->answered != ACK_NONE) {
        return;
    }
    /* Whoever acknowledges a power cut has not thereby loaded the furnace. */
    if (alarm != recipe->alarm && (alarm == ALARM_POWER_FAILURE ||
                                   alarm == ALARM_TEMPERATURE_LINK || alarm == ALARM_EVENTS_LINK)) {
        multipro_raise(machine, &machine->tasks[FOREGROUND], recipe->alarm);
    } else {
        recipe->answered = (uint8_t)(skip ? ACK_SKIP : ACK_PLAIN);
        multipro_wake_watchers(machine);
    }
}

vm_result multipro_abort(vm *machine, multipro_alarm alarm) {
    const bool twin = (int32_t)alarm >= FIRST_LOGIC_ALARM && running_side(machine) == BACKGROUND;
    multipro_raise(machine, machine->task, (int32_t)alarm + (twin ? 1 : 0));
    vm_stop_for_fault(machine->task);
    return VM_LEAVE;
}

vm_result multipro_complain(const vm *machine, const char *complaint) {
    vm_report(machine, machine->task, DETENT_EVENT_FAULT, 0, vm_text_of(complaint));
    return VM_FAILED;
}

vm_result multipro_fault(vm *machine, const vm_fault *fault) {
    return fault->kind == FAULT_CALL_DEPTH ? multipro_abort(machine, ALARM_GOSUB_DEPTH)
                                           : multipro_complain(machine, fault->message);
}
