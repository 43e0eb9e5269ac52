/* From reset to main on any Cortex-M3 or later, with its clock and its memory. */
#include "io_bridge/boards/board.h"
#include "io_bridge/boards/firmware.h"
#include "io_bridge/boards/serial.h"

#include <string.h>

#define SYSTICK_CONTROL (*(volatile uint32_t *)0xE000E010)
#define SYSTICK_RELOAD (*(volatile uint32_t *)0xE000E014)
#define SYSTICK_VALUE (*(volatile uint32_t *)0xE000E018)
#define COPROCESSOR_ACCESS (*(volatile uint32_t *)0xE000ED88)

enum { SYSTICK_ENABLE = 1, SYSTICK_INTERRUPT = 2, SYSTICK_PROCESSOR_CLOCK = 4 };

/* From sections.ld. */
extern uint8_t stack_end[], data_source[], data_start[], data_end[], zeros_end[];
extern uint8_t free_start[], free_end[], kept_start[], kept_end[];

static size_t span(const uint8_t *start, const uint8_t *end) {
    return (uintptr_t)end - (uintptr_t)start;
}

uint8_t *board_free_memory(size_t *size) {
    *size = span(free_start, free_end);
    return free_start;
}

storage board_kept_memory(void) {
    const size_t half = span(kept_start, kept_end) / 2;
    return (storage){.slots = {kept_start, kept_start + half}, .slot_size = half};
}

/* ---- Time ---- */

static volatile detent_time now;

static void tick(void) {
    now += BOARD_TICK;
    serial_tick();
}

void board_start_ticking(uint32_t hertz) {
    SYSTICK_RELOAD = hertz / (uint32_t)(DETENT_SECOND / BOARD_TICK) - 1;
    SYSTICK_VALUE = 0;
    SYSTICK_CONTROL = SYSTICK_ENABLE | SYSTICK_INTERRUPT | SYSTICK_PROCESSOR_CLOCK;
}

/* A tick may come between the two halves of a read. */
detent_time board_now(void) {
    detent_time read = now;
    while (read != now) {
        read = now;
    }
    return read;
}

void board_sleep(void) {
    __asm__ volatile("wfi");
}

/* ---- Reset and faults ---- */

int main(void);
void reset(void);
void halt_for_fault(void);

void reset(void) {
#ifdef __ARM_FP
    COPROCESSOR_ACCESS |= 0xFU << 20;
    __asm__ volatile("dsb\n isb" ::: "memory");
#endif
    memcpy(data_start, data_source, span(data_start, data_end));
    memset(data_end, 0, span(data_end, zeros_end));
    main();
    firmware_halt("main", "it returned");
}

__attribute__((used)) void halt_for_fault(void) {
    firmware_halt("the processor", "it had a fault");
}

/* The stack may be what ran out, so this starts again near its bottom. That spares the frame of
 * main, which may hold the table of pins. */
__attribute__((naked)) static void fault(void) {
    __asm__("ldr r0, =fault_stack_end\n mov sp, r0\n b halt_for_fault");
}

enum { NMI = 2, HARD_FAULT = 3, SYSTICK = 15 };

/* The other faults are not enabled, so each becomes a hard fault. */
__attribute__((section(".vectors"), used)) static const union {
    const void *stack;
    void (*handler)(void);
} vectors[] = {
    {.stack = stack_end},          {.handler = reset},
    [NMI] = {.handler = fault},    [HARD_FAULT] = {.handler = fault},
    [SYSTICK] = {.handler = tick},
};
