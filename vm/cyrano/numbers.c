/* The commands on numbers that have no instruction of their own. */
#include "vm/common/checksums.h"
#include "vm/cyrano/controller.h"

#include <string.h>

#define LARGEST_EXPONENT 88.72283F

CYRANO_SERVICE(function) {
    static float (*const functions[])(float) = {
        [MATH_EXP] = expf,   [MATH_LOG] = logf,   [MATH_SQRT] = sqrtf, [MATH_SIN] = sinf,
        [MATH_COS] = cosf,   [MATH_TAN] = tanf,   [MATH_ASIN] = asinf, [MATH_ACOS] = acosf,
        [MATH_ATAN] = atanf, [MATH_SINH] = sinhf, [MATH_COSH] = coshf, [MATH_TANH] = tanhf};
    const size_t function = arguments[0] % VM_COUNT(functions);
    const float operand = REAL(1);
    if (function == MATH_SQRT && operand < 0) {
        cyrano_fail(machine, ERROR_NOT_A_NUMBER);
        REAL(2) = 0;
        return VM_NEXT;
    }
    if ((function == MATH_SINH || function == MATH_COSH) && fabsf(operand) > LARGEST_EXPONENT) {
        return cyrano_fail(machine, ERROR_OVERFLOW);
    }
    return cyrano_yield_real(machine, arguments[2], functions[function](operand));
}

CYRANO_SERVICE(power) {
    return REAL(0) < 0 ? cyrano_fail(machine, ERROR_NOT_A_NUMBER)
                       : cyrano_yield_real(machine, arguments[2], powf(REAL(0), REAL(1)));
}

CYRANO_SERVICE(shift_table) {
    vm_cell *const cells = vm_table(machine, arguments[1]);
    const int32_t count = (int32_t)vm_store_count(machine, arguments[1]);
    const int32_t shift = clamp_integer(INTEGER(0), -count, count);
    const size_t emptied = (size_t)(shift < 0 ? -shift : shift);
    const size_t kept = (size_t)count - emptied;
    memmove(cells + (shift > 0 ? emptied : 0), cells + (shift > 0 ? 0 : emptied),
            kept * sizeof *cells);
    memset(cells + (shift > 0 ? 0 : kept), 0, emptied * sizeof *cells);
    return VM_NEXT;
}

CYRANO_SERVICE(own_address) {
    INTEGER(0) = (int32_t)setup_of(machine)->address;
    return VM_NEXT;
}

uint16_t cyrano_code_crc(const detent_image *image) {
    const uint16_t crc =
        checksum_crc16(0, image->code, image->counts[SECTION_CODE] * sizeof *image->code);
    return checksum_crc16(crc, image->arguments,
                          image->counts[SECTION_ARGUMENTS] * sizeof *image->arguments);
}

CYRANO_SERVICE(saved_crc) {
    INTEGER(0) = (int32_t)setup_of(machine)->source_crc;
    return VM_NEXT;
}

/* The code's own CRC would vary with the optimiser, so only a change in it shows. */
CYRANO_SERVICE(present_crc) {
    const uint32_t change = controller_of(machine)->code_crc ^ cyrano_code_crc(machine->image);
    INTEGER(0) = (int32_t)(setup_of(machine)->source_crc ^ change);
    return VM_NEXT;
}
