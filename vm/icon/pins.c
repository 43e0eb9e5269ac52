/* The I/O port space: each point stands for a bit, a byte or two bytes of it. */
#include "vm/common/phrase.h"
#include "vm/icon/controller.h"

enum { WAITED = 1, LONGEST_WAIT = 10000 };

/* The one or two bytes that an operator reaches. */
typedef struct window {
    int32_t first_bit;
    int32_t bits;
} window;

/* What the points of one role hold there, and which bits they stand for. */
typedef struct contents {
    uint32_t value;
    uint32_t mask;
} contents;

static const icon_pin_record *pin_of(const vm *machine, uint32_t point) {
    return vm_record(machine->image, ICON_PIN, point);
}

static uint32_t ones(uint32_t bits) {
    return (1U << bits) - 1;
}

/* No point reaches the window of a value that is no address. */
static window window_at(float address, bool wide) {
    const int32_t number = address >= 0 ? (int32_t)icon_integer(address) : ICON_LARGEST;
    return (window){8 * number, wide ? 16 : 8};
}

static uint32_t shifted(uint32_t bits, int32_t left) {
    return left <= -16 || left >= 16 ? 0 : left >= 0 ? bits << left : bits >> -left;
}

/* Where the point's lowest bit lies, counted from the window's. */
static int32_t place_in(window seen, const icon_pin_record *pin) {
    return (int32_t)pin->first_bit - seen.first_bit;
}

/* Like a converter's, a point's value stops at the ends of its range. */
static uint32_t bits_of(const icon_pin_record *pin, vm_cell cell) {
    return (uint32_t)clamp_integer(cell.integer, 0, (int32_t)ones(pin->bits));
}

static contents contents_of(const vm *machine, window seen, detent_role role) {
    contents found = {0};
    for (uint32_t point = 0; point < machine->image->counts[SECTION_POINTS]; point++) {
        const icon_pin_record *const pin = pin_of(machine, point);
        if (machine->image->points[point].role == role) {
            found.value |=
                shifted(bits_of(pin, vm_read_point(machine, point)), place_in(seen, pin));
            found.mask |= shifted(ones(pin->bits), place_in(seen, pin));
        }
    }
    return found;
}

static bool covers(window seen, uint32_t mask) {
    return (mask & 0xFF) != 0 && (seen.bits == 8 || (mask & 0xFF00) != 0);
}

/* A bit that is no input reads back its output. */
static float read_window(const vm *machine, window seen) {
    const contents in = contents_of(machine, seen, DETENT_INPUT);
    const contents out = contents_of(machine, seen, DETENT_OUTPUT);
    return covers(seen, in.mask | out.mask)
               ? (float)((in.value | (out.value & ~in.mask)) & ones((uint32_t)seen.bits))
               : ICON_ILLEGAL;
}

/* Whether it takes two bytes, the address, the result. */
ICON_SERVICE(port_in) {
    REAL(2) = read_window(machine, window_at(REAL(1), arguments[0] != 0));
    return VM_NEXT;
}

/* Whether it takes two bytes, the address, the data, the result. Data that is no number is refused.
 */
ICON_SERVICE(port_out) {
    const window seen = window_at(REAL(1), arguments[0] != 0);
    const uint32_t data = icon_integer(REAL(2));
    const bool legal =
        covers(seen, contents_of(machine, seen, DETENT_OUTPUT).mask) && !isnan(REAL(2));
    for (uint32_t point = 0; legal && point < machine->image->counts[SECTION_POINTS]; point++) {
        const icon_pin_record *const pin = pin_of(machine, point);
        const uint32_t mask =
            shifted(ones((uint32_t)seen.bits), -place_in(seen, pin)) & ones(pin->bits);
        if (mask != 0) {
            const uint32_t kept = bits_of(pin, machine->points[point].value) & ~mask;
            vm_drive_point(machine, point,
                           (vm_cell){.bits = kept | (shifted(data, -place_in(seen, pin)) & mask)});
        }
    }
    REAL(3) = legal ? 0 : ICON_ILLEGAL;
    return VM_NEXT;
}

/* Whether it waits while the bits are set (or else clear), the address, the mask, the result. */
ICON_SERVICE(port_wait) {
    icon_controller *const state = icon_controller_of(machine);
    const float status = read_window(machine, window_at(REAL(1), false));
    const bool set = (icon_integer(status) & icon_integer(REAL(2))) != 0;
    const bool done = status != ICON_ILLEGAL && set != (arguments[0] != 0);
    if (machine->task->phase != WAITED) {
        state->give_up_at = vm_now(machine) + LONGEST_WAIT;
    }
    if (!done && status != ICON_ILLEGAL && vm_now(machine) < state->give_up_at) {
        return vm_park(machine, WAITED, state->give_up_at);
    }
    REAL(3) = done ? 0 : ICON_ILLEGAL;
    return VM_NEXT;
}

static void note_quality(vm *machine, uint32_t point) {
    bool *const was_bad = vm_record_state(machine, ICON_PIN, point);
    const bool bad = machine->points[point].bad;
    if (bad == *was_bad) {
        return;
    }
    *was_bad = bad;
    uint32_t count = 0;
    for (uint32_t each = 0; each < machine->image->counts[SECTION_POINTS]; each++) {
        count += machine->points[each].bad ? 1 : 0;
    }
    icon_system(machine)[SYSTEM_BAD_POINTS] = (float)count;
    phrase text = PHRASE(96);
    phrase_add_words(&text, machine->image->names + pin_of(machine, point)->name);
    phrase_add_words(&text, bad ? " is bad" : " is good again");
    vm_report(machine, NULL, bad ? DETENT_EVENT_FAULT : DETENT_EVENT_STATE, 0, phrase_text(&text));
}

void icon_point_changed(vm *machine, uint32_t point) {
    for (uint32_t task = 0; task < vm_task_count(machine); task++) {
        if (machine->tasks[task].status == TASK_WAITING) {
            machine->tasks[task].wake = vm_now(machine);
        }
    }
    note_quality(machine, point);
}
