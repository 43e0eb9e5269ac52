/* The scan: when it runs, and what the CPU does before and after the program's own code.
 *
 * A scan that changes nothing would be followed by the same scan again, so the CPU then sleeps
 * until the tick at which a timer, a counter, a loop, the clock or the world can make a difference.
 * Nothing that a program can see depends on that.
 */
#include "vm/common/calendar.h"
#include "vm/state_logic/cpu.h"

#include <string.h>

/* Comparing all the registers costs more than a scan, so it is seldom tried while it fails. */
enum { SCANS_BETWEEN_PROBES = 64 };

/* The first tick, at or after `time`, that has not had its scan. */
static detent_time tick_from(const cpu_state *cpu, detent_time time) {
    const detent_time ticks = (time - cpu->scanned_at + SLG_TICK - 1) / SLG_TICK;
    return cpu->scanned_at + vm_later(ticks, 1) * SLG_TICK;
}

detent_time slg_due(const vm *machine) {
    const cpu_state *const cpu = cpu_of(machine);
    /* Nothing says when the host sets the calendar. */
    if (cpu->read_clock && cpu->calendar_offset != machine->core->calendar_offset) {
        return vm_earlier(cpu->due, tick_from(cpu, vm_now(machine)));
    }
    return cpu->due;
}

uint32_t slg_ticks_slept(const vm *machine) {
    const cpu_state *const cpu = cpu_of(machine);
    if (machine->core->running != VM_NONE) {
        return 0;
    }
    const detent_time ticks = (tick_from(cpu, vm_now(machine)) - cpu->scanned_at) / SLG_TICK;
    return (uint32_t)vm_earlier(ticks, SLG_OLDEST) - 1;
}

void slg_wake(vm *machine) {
    cpu_state *const cpu = cpu_of(machine);
    cpu->stirred = true;
    cpu->calm_scans = 0;
    if (!cpu->halted) {
        cpu->due = vm_earlier(cpu->due, tick_from(cpu, vm_now(machine)));
        cpu->activity = DETENT_RUNNING;
    }
}

void slg_run(vm *machine) {
    cpu_state *const cpu = cpu_of(machine);
    cpu->scanned_at = vm_now(machine) - SLG_TICK;
    cpu->due = vm_now(machine);
    cpu->halted = false;
    cpu->announced = false;
    cpu->list_length = 0;
    memset(cpu->errors, 0, sizeof cpu->errors);
    memset(VM_STATES(machine, SLG_TASK, task_state), 0,
           count_of(machine, SLG_TASK) * sizeof(task_state));
    memset(VM_STATES(machine, SLG_LOOP, loop_state), 0,
           count_of(machine, SLG_LOOP) * sizeof(loop_state));
    /* The first scan adds a tick, and finds every state's age to be 0. */
    machine->registers[cpu_record(machine)->now].integer = -1;
    vm_stop(scan_task(machine));
    slg_start_points(machine);
    slg_start_counters(machine);
    slg_start_tables(machine);
    slg_wake(machine);
}

vm_result slg_halt(vm *machine, bool for_fault) {
    cpu_state *const cpu = cpu_of(machine);
    cpu->halted = true;
    cpu->read_clock = false;
    cpu->due = DETENT_NEVER;
    cpu->activity = DETENT_IDLE;
    slg_drop_outputs(machine);
    slg_end_reads(machine);
    (for_fault ? vm_stop_for_fault : vm_stop)(scan_task(machine));
    vm_report(machine, NULL, DETENT_EVENT_STATE, 0, vm_text_of("the program is halted"));
    return VM_LEAVE;
}

static size_t register_bytes(const vm *machine) {
    return machine->image->summary->variable_registers * sizeof(vm_cell);
}

static void begin_probe(vm *machine) {
    cpu_state *const cpu = cpu_of(machine);
    const uint32_t calm = cpu->calm_scans;
    cpu->probing = calm > 0 && ((calm & (calm - 1)) == 0 || calm % SCANS_BETWEEN_PROBES == 0);
    if (cpu->probing) {
        machine->registers[cpu_record(machine)->age].integer = 0;
        memcpy(vm_table(machine, cpu_record(machine)->before), machine->registers,
               register_bytes(machine));
    }
}

static bool changed_nothing(vm *machine) {
    const cpu_state *const cpu = cpu_of(machine);
    machine->registers[cpu_record(machine)->age].integer = 0;
    return cpu->probing && !cpu->stirred &&
           memcmp(vm_table(machine, cpu_record(machine)->before), machine->registers,
                  register_bytes(machine)) == 0;
}

void slg_dispatch(vm *machine) {
    cpu_state *const cpu = cpu_of(machine);
    const detent_time elapsed = (vm_now(machine) - cpu->scanned_at) / SLG_TICK;
    const int32_t ticks = (int32_t)vm_earlier(elapsed, SLG_OLDEST);
    cpu->scanned_at += elapsed * SLG_TICK;
    cpu->due = cpu->scanned_at + SLG_TICK;
    cpu->scans = cpu->scans % INT32_MAX + 1;
    cpu->stirred = false;
    cpu->read_clock = false;
    slg_age_tasks(machine, ticks);
    slg_age_loops(machine, ticks);
    slg_count_time(machine, ticks);
    if (!cpu->announced) {
        cpu->announced = true;
        slg_announce_tasks(machine);
    }
    slg_note_faults(machine);
    if (!cpu->halted) {
        begin_probe(machine);
        vm_task *const scan = scan_task(machine);
        vm_start(machine, scan, vm_start_of(machine, scan));
        vm_grant(machine, scan, 1, SLG_TICK);
    }
}

static bool has_statements_to_scan(const vm *machine) {
    for (uint32_t task = 0; task < count_of(machine, SLG_TASK); task++) {
        const slg_state *const state = slg_state_of(machine, task);
        if (state != NULL && state->empty == 0) {
            return true;
        }
    }
    return false;
}

static void sleep_until_needed(vm *machine) {
    cpu_state *const cpu = cpu_of(machine);
    const int32_t timers = slg_tasks_rest(machine);
    const detent_time ticks =
        vm_earlier(timers, vm_earlier(slg_loops_rest(machine), slg_counters_rest(machine)));
    cpu->due = ticks == SLG_NO_END ? DETENT_NEVER : cpu->scanned_at + vm_later(ticks, 1) * SLG_TICK;
    if (cpu->read_clock) {
        const detent_time left = DETENT_SECOND - calendar_now(machine).microsecond;
        cpu->due = vm_earlier(cpu->due, tick_from(cpu, vm_now(machine) + left));
    }
    const bool watches = cpu->due != DETENT_NEVER || has_statements_to_scan(machine);
    cpu->activity = timers != SLG_NO_END ? DETENT_RUNNING : watches ? DETENT_WATCHING : DETENT_IDLE;
}

void slg_turn_over(vm *machine) {
    cpu_state *const cpu = cpu_of(machine);
    if (!cpu->halted) {
        slg_update_loops(machine);
    }
    if (cpu->halted) {
        return;
    }
    slg_drive_outputs(machine);
    slg_end_reads(machine);
    cpu->calendar_offset = machine->core->calendar_offset;
    cpu->activity = DETENT_RUNNING;
    if (changed_nothing(machine)) {
        sleep_until_needed(machine);
        cpu->calm_scans = 0;
    } else {
        cpu->calm_scans = cpu->stirred ? 0 : cpu->calm_scans + 1;
    }
    scan_task(machine)->status = TASK_WAITING;
    scan_task(machine)->wake = cpu->due;
}
