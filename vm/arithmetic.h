/* What each computing and testing opcode does, for the interpreter and the optimiser alike.
 * compute_NAME returns false, with *a meaningless, when a checked opcode fails. */
#ifndef VM_ARITHMETIC_H
#define VM_ARITHMETIC_H

#include "vm/opcodes.h"

#include <math.h>

/* The C type of each kind of operand. An unused input is given as 0. */
typedef int32_t type_INTEGER, type_INTEGER_OUT, type_NONE;
typedef float type_REAL, type_REAL_OUT;

static inline int32_t vm_wrap16(uint32_t bits) {
    return (int16_t)bits;
}

static inline int32_t vm_truth(bool condition) {
    return condition ? -1 : 0;
}

static inline bool vm_is_finite(float value) {
    const vm_cell cell = {.real = value};
    return cell.bits << 1 < 0xFF000000U;
}

/* Finite, and neither 0 nor so small that it has lost digits. */
static inline bool vm_is_normal(float value) {
    const vm_cell cell = {.real = value};
    return (cell.bits << 1) - 0x01000000U < 0xFE000000U;
}

static inline bool vm_fits_32(float value) {
    return value >= -2147483648.0F && value < 2147483648.0F;
}

/* Halves go away from zero. The value must fit. Adding 0.5 first would round 0.49999997 up. */
static inline int32_t vm_round(float value) {
    const int32_t whole = (int32_t)value;
    const float fraction = value - (float)whole;
    return whole + (fraction >= 0.5F ? 1 : 0) - (fraction <= -0.5F ? 1 : 0);
}

/* From 2^23 on, every float is whole. */
static inline float vm_floor(float value) {
    if (!(fabsf(value) < 8388608.0F)) {
        return value;
    }
    const int32_t whole = (int32_t)value;
    return (float)(whole - ((float)whole > value ? 1 : 0));
}

static inline bool vm_narrow(int64_t wide, int32_t least, int32_t most, int32_t *result) {
    *result = (int32_t)wide;
    return wide >= least && wide <= most;
}

static inline uint32_t vm_rotate(uint32_t bits, uint32_t count) {
    return bits << (count & 31) | bits >> ((32 - count) & 31);
}

#if defined(__GNUC__)
#define VM_FITS(operation, sign) (!__builtin_##operation##_overflow(b, c, a))
#else
#define VM_FITS(operation, sign) vm_narrow((int64_t)b sign c, INT32_MIN, INT32_MAX, a)
#endif

/* Wrapping goes through unsigned, where C defines it. */
#define UB ((uint32_t)b)
#define UC ((uint32_t)c)

#define CHECKING(name, out, first, second, success)                                     \
    static inline bool compute_##name(type_##first b, type_##second c, type_##out *a) { \
        (void)c;                                                                        \
        return success;                                                                 \
    }
#define YIELDING(name, out, first, second, result) \
    CHECKING(name, out, first, second, (*a = (type_##out)(result), true))
#define TESTING(name, kind, condition)                             \
    static inline bool test_##name(type_##kind a, type_##kind b) { \
        return condition;                                          \
    }

/* clang-format off */
TESTING(BEQ,   INTEGER, a == b)
TESTING(BNE,   INTEGER, a != b)
TESTING(BLT,   INTEGER, a < b)
TESTING(BLE,   INTEGER, a <= b)
TESTING(BANY,  INTEGER, (a & b) != 0)
TESTING(BNONE, INTEGER, (a & b) == 0)
TESTING(FBEQ,  REAL, a == b)
TESTING(FBNE,  REAL, a != b)
TESTING(FBLT,  REAL, a < b)
TESTING(FBLE,  REAL, a <= b)
TESTING(FBNLT, REAL, !(a < b))
TESTING(FBNLE, REAL, !(a <= b))

YIELDING(MOVE,  INTEGER, INTEGER, NONE,    b)
YIELDING(ADD,   INTEGER, INTEGER, INTEGER, UB + UC)
YIELDING(SUB,   INTEGER, INTEGER, INTEGER, UB - UC)
YIELDING(MUL,   INTEGER, INTEGER, INTEGER, UB * UC)
CHECKING(ADDC,  INTEGER, INTEGER, INTEGER, VM_FITS(add, +))
CHECKING(SUBC,  INTEGER, INTEGER, INTEGER, VM_FITS(sub, -))
CHECKING(MULC,  INTEGER, INTEGER, INTEGER, VM_FITS(mul, *))
CHECKING(DIVC,  INTEGER, INTEGER, INTEGER, c != 0 && (c != -1 || b != INT32_MIN) && (*a = b / c, true))
CHECKING(REMC,  INTEGER, INTEGER, INTEGER, c != 0 && (*a = c == -1 ? 0 : b % c, true))
CHECKING(ABSC,  INTEGER, INTEGER, NONE,    b != INT32_MIN && (*a = b < 0 ? -b : b, true))
YIELDING(AND,   INTEGER, INTEGER, INTEGER, b & c)
YIELDING(OR,    INTEGER, INTEGER, INTEGER, b | c)
YIELDING(XOR,   INTEGER, INTEGER, INTEGER, b ^ c)
YIELDING(SHL,   INTEGER, INTEGER, INTEGER, UC < 32 ? UB << UC : 0)
YIELDING(SHR,   INTEGER, INTEGER, INTEGER, UC < 32 ? UB >> UC : 0)
YIELDING(ROL,   INTEGER, INTEGER, INTEGER, vm_rotate(UB, UC))
YIELDING(EQ,    INTEGER, INTEGER, INTEGER, vm_truth(b == c))
YIELDING(NE,    INTEGER, INTEGER, INTEGER, vm_truth(b != c))
YIELDING(LT,    INTEGER, INTEGER, INTEGER, vm_truth(b < c))
YIELDING(LE,    INTEGER, INTEGER, INTEGER, vm_truth(b <= c))
YIELDING(ORDER, INTEGER, INTEGER, INTEGER, (b > c) - (b < c))

YIELDING(ADD16,  INTEGER, INTEGER, INTEGER, vm_wrap16(UB + UC))
YIELDING(SUB16,  INTEGER, INTEGER, INTEGER, vm_wrap16(UB - UC))
YIELDING(MUL16,  INTEGER, INTEGER, INTEGER, vm_wrap16(UB * UC))
CHECKING(DIV16,  INTEGER, INTEGER, INTEGER, c != 0 && (*a = vm_wrap16(c == -1 ? 0 - UB : (uint32_t)(b / c)), true))
YIELDING(ABS16,  INTEGER, INTEGER, NONE,    vm_wrap16(b < 0 ? 0 - UB : UB))
YIELDING(SHL16,  INTEGER, INTEGER, INTEGER, UC < 16 ? vm_wrap16(UB << UC) : 0)
YIELDING(SHR16,  INTEGER, INTEGER, INTEGER, UC < 16 ? vm_wrap16((UB & 0xFFFF) >> UC) : 0)
YIELDING(ROL16,  INTEGER, INTEGER, INTEGER, vm_wrap16(vm_rotate((UB & 0xFFFF) * 0x10001U, UC)))
CHECKING(ADD16C, INTEGER, INTEGER, INTEGER, vm_narrow((int64_t)b + c, INT16_MIN, INT16_MAX, a))
CHECKING(SUB16C, INTEGER, INTEGER, INTEGER, vm_narrow((int64_t)b - c, INT16_MIN, INT16_MAX, a))
CHECKING(MUL16C, INTEGER, INTEGER, INTEGER, vm_narrow((int64_t)b * c, INT16_MIN, INT16_MAX, a))

YIELDING(FMOVE, REAL, REAL, NONE, b)
YIELDING(FADD,  REAL, REAL, REAL, b + c)
YIELDING(FSUB,  REAL, REAL, REAL, b - c)
YIELDING(FMUL,  REAL, REAL, REAL, b * c)
YIELDING(FDIV,  REAL, REAL, REAL, b / c)
CHECKING(FADDC, REAL, REAL, REAL, vm_is_finite(*a = b + c))
CHECKING(FSUBC, REAL, REAL, REAL, vm_is_finite(*a = b - c))
CHECKING(FMULC, REAL, REAL, REAL, vm_is_finite(*a = b * c))
CHECKING(FDIVC, REAL, REAL, REAL, vm_is_finite(*a = b / c))
YIELDING(FABS,  REAL, REAL, NONE, fabsf(b))
YIELDING(FEQ,   INTEGER, REAL, REAL, vm_truth(b == c))
YIELDING(FNE,   INTEGER, REAL, REAL, vm_truth(b != c))
YIELDING(FLT,   INTEGER, REAL, REAL, vm_truth(b < c))
YIELDING(FLE,   INTEGER, REAL, REAL, vm_truth(b <= c))
YIELDING(FLOAT, REAL, INTEGER, NONE, b)
CHECKING(ROUND,    INTEGER, REAL, NONE, vm_fits_32(b) && (*a = vm_round(b), true))
CHECKING(TRUNCATE, INTEGER, REAL, NONE, vm_fits_32(b) && (*a = (int32_t)b, true))
CHECKING(FMULN, REAL, REAL, REAL, vm_is_normal(*a = b * c) || (*a == 0 && (b == 0 || c == 0)))
CHECKING(FDIVN, REAL, REAL, REAL, vm_is_normal(*a = b / c) || (*a == 0 && b == 0))
YIELDING(FLOOR, REAL, REAL, NONE, vm_floor(b))
/* In this range, adding the float just under a half and truncating rounds as vm_round does. */
CHECKING(INDEX, INTEGER, REAL, INTEGER, b > -0.5F && b < 4194304.0F && (*a = (int32_t)(b + 0.49999997F)) < c)
YIELDING(CLIP,  INTEGER, REAL, INTEGER, !(b >= 1) ? 0 : b >= (float)c ? c : (int32_t)b)
/* clang-format on */

#undef UB
#undef UC
#undef CHECKING
#undef YIELDING
#undef TESTING

#endif
