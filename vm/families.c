/* The list of families. A firmware that names its own list links no others. */
#include "vm/family.h"

extern const detent_family vm_plain_family, vm_multipro_family, vm_cyrano_family;
extern const detent_family vm_multipro_basic_family;

const detent_family *const *detent_all_families(void) {
    static const detent_family *const families[] = {
        &vm_plain_family, &vm_multipro_family, &vm_cyrano_family, &vm_multipro_basic_family, NULL};
    return families;
}
