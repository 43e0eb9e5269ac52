/* The way into the database files for BASIC, which has control blocks and buffers of its own. */
#ifndef VM_MULTIPRO_DATABASE_H
#define VM_MULTIPRO_DATABASE_H

#include "vm/machine.h"

typedef enum control_word {
    RECORD,
    FIELD,
    CONDITION,
    VALUE,
    MASK,
    READ_TO,
    WRITE_FROM,
    CONTROL_WORDS
} control_word;

/* Does one of DM's functions with a control block and a record buffer that are not parameters, and
 * returns its error code. The buffer holds 240 words. */
uint8_t multipro_use_file(vm *machine, uint32_t file, uint32_t function, uint16_t *block,
                          int16_t *buffer);

#endif
