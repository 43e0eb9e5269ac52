/* An agenda: a ring of entries in the order in which they are due, and among equals in the order
 * in which they were put there. The links are offsets into the state block. */
#ifndef VM_CYRANO_AGENDA_H
#define VM_CYRANO_AGENDA_H

#include "vm/machine.h"

/* The agenda itself is an entry that is never due. */
typedef struct agenda_entry {
    detent_time due;
    uint32_t next; /* 0 while it is on no agenda */
    uint32_t previous;
} agenda_entry;

static inline agenda_entry *agenda_next(const vm *machine, const agenda_entry *entry) {
    return vm_state_at(machine, entry->next);
}

static inline uint32_t agenda_link(const vm *machine, const agenda_entry *entry) {
    return (uint32_t)((const uint8_t *)entry - (const uint8_t *)machine->core);
}

static inline void agenda_begin(const vm *machine, agenda_entry *agenda) {
    const uint32_t link = agenda_link(machine, agenda);
    *agenda = (agenda_entry){DETENT_NEVER, link, link};
}

static inline void agenda_remove(const vm *machine, agenda_entry *entry) {
    if (entry->next != 0) {
        agenda_next(machine, entry)->previous = entry->previous;
        ((agenda_entry *)vm_state_at(machine, entry->previous))->next = entry->next;
        entry->next = 0;
    }
}

/* Adds or moves an entry. Its place is sought from both ends at once, which is quick both for one
 * of many that wait alike and for a busy one among sleepers. */
static inline void agenda_put(const vm *machine, agenda_entry *agenda, agenda_entry *entry,
                              detent_time due) {
    agenda_remove(machine, entry);
    agenda_entry *before = vm_state_at(machine, agenda->previous);
    const agenda_entry *after = agenda_next(machine, agenda);
    while (before != agenda && before->due > due) {
        before = vm_state_at(machine, after->due > due ? after->previous : before->previous);
        after = agenda_next(machine, after);
    }
    *entry = (agenda_entry){due, before->next, agenda_link(machine, before)};
    before->next = agenda_next(machine, entry)->previous = agenda_link(machine, entry);
}

#endif
