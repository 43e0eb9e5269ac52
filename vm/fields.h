/* Short ways to write the rows of a family's field lists. */
#ifndef VM_FIELDS_H
#define VM_FIELDS_H

#include "vm/family.h"

/* clang-format off */
#define ONE(name, kind)      {name, kind, false, 0}
#define OPTIONAL(name, kind) {name, kind, true, 0}
#define UP_TO(name, most)    {name, KIND_NUMBER, false, most}
#define ANY_NUMBER(name)     UP_TO(name, 0)
#define SWITCH(name)         UP_TO(name, 1)
#define FLOAT(name)          ONE(name, KIND_FLOAT)
/* clang-format on */

#endif
