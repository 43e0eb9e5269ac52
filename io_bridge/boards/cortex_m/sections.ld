/* Where a firmware's parts go. The board's memory.ld names FLASH, RAM and KEPT. */
INCLUDE memory.ld
ENTRY(reset)

/* Link with --defsym=stack_size=N for another. */
PROVIDE(stack_size = 2048);

SECTIONS
{
    .text : { KEEP(*(.vectors)) *(.text .text.* .rodata .rodata.*) } > FLASH
    .ARM.exidx : { *(.ARM.exidx*) } > FLASH

    /* The stack comes first, so that overflowing it leaves RAM and spoils no variable. */
    .stack (NOLOAD) : { stack_start = .; . += stack_size; stack_end = .; } > RAM
    fault_stack_end = stack_start + 256;

    .data : ALIGN(8) { data_start = .; *(.data .data.*) data_end = .; } > RAM AT > FLASH
    data_source = LOADADDR(.data);
    .bss (NOLOAD) : { *(.bss .bss.* COMMON) zeros_end = .; } > RAM

    free_start = ALIGN(zeros_end, 8);
    free_end = ORIGIN(RAM) + LENGTH(RAM);
    kept_start = ORIGIN(KEPT);
    kept_end = ORIGIN(KEPT) + LENGTH(KEPT);
}
