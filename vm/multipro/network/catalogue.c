/* Programs that are sent. An image cannot change, so a slave is linked with every program that it
 * may be sent. What travels is a digest of the steps, and a slot holds that digest. */
#include "vm/multipro/network/network.h"

static uint32_t little_endian(const char *bytes, uint32_t count) {
    uint32_t value = 0;
    while (count-- > 0) {
        value = value << 8 | (uint8_t)bytes[count];
    }
    return value;
}

static vm_text catalogue_of(const vm *machine) {
    return vm_read_text(machine, network_setup(machine->image)->catalogue, 0);
}

static uint32_t routine_in(const char *row) {
    return little_endian(row + CATALOGUE_ROUTINE, CATALOGUE_DIGEST - CATALOGUE_ROUTINE);
}

static uint32_t digest_in(const char *row) {
    return little_endian(row + CATALOGUE_DIGEST, CATALOGUE_ROW - CATALOGUE_DIGEST);
}

/* Of several that are alike, it prefers the one that was linked under that number. */
uint32_t network_find_digest(const vm *machine, uint32_t number, uint32_t digest) {
    const vm_text rows = catalogue_of(machine);
    uint32_t found = VM_NONE;
    for (uint32_t at = 0; rows.length - at >= CATALOGUE_ROW; at += CATALOGUE_ROW) {
        const uint32_t routine = routine_in(rows.bytes + at);
        if (digest_in(rows.bytes + at) == digest &&
            routine / MULTIPRO_RECIPE_BASE == number / MULTIPRO_RECIPE_BASE &&
            (found == VM_NONE || routine == number)) {
            found = routine;
        }
    }
    return found;
}

uint32_t network_routine_of(const vm *machine, uint32_t number) {
    const uint32_t language = number / MULTIPRO_RECIPE_BASE;
    const uint32_t slot = number % MULTIPRO_RECIPE_BASE - 1;
    const uint32_t digest =
        language < 2 && slot < NETWORK_LAST_SLOT ? network_of(machine)->slots[language][slot] : 0;
    return digest != 0 ? network_find_digest(machine, number, digest) : number;
}

uint32_t network_digest_of(const vm *machine, uint32_t number) {
    const vm_text rows = catalogue_of(machine);
    const uint32_t routine = network_routine_of(machine, number);
    for (uint32_t at = 0; rows.length - at >= CATALOGUE_ROW; at += CATALOGUE_ROW) {
        if (routine_in(rows.bytes + at) == routine) {
            return digest_in(rows.bytes + at);
        }
    }
    return 0;
}
