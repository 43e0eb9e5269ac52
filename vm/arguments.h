/* A service's arguments by position, for a function that has `machine` and `arguments`. */
#ifndef VM_ARGUMENTS_H
#define VM_ARGUMENTS_H

#include "vm/machine.h"

#define INTEGER(position) (machine->registers[arguments[position]].integer)
#define WHOLE(position) (machine->registers[arguments[position]].bits)
#define REAL(position) (machine->registers[arguments[position]].real)
#define TEXT(position) vm_read_text(machine, arguments[position], 0)

#endif
