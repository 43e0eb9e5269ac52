/* Forms: faster ways to do what the opcodes say. They change no meaning, so the portable
 * interpreter ignores them, while the threaded one dispatches on them alone.
 *
 * A form may take operand A, B or C from the last result, which is still in a processor register,
 * where R reads them all from memory. It may also carry on into the next one or two instructions
 * without dispatching. Those stay whole instructions, so code can jump to them. Form 0 runs any
 * opcode the portable way. The numbers are frozen.
 */
#ifndef VM_FORMS_H
#define VM_FORMS_H

#include "vm/opcodes.h"

#ifndef VM_THREADED
#define VM_THREADED 0
#endif

/* clang-format off */
#define VM_FORMS(ONE, TWO, THREE) \
/* Control */ \
ONE(1, NOP, R) ONE(2, JUMP, R) ONE(3, SPEND, R) ONE(4, LOOP, R) ONE(5, CALL, R) \
ONE(6, RETURN, R) ONE(7, SELECT, R) ONE(8, SERVICE, R) ONE(9, INPUT, R) ONE(10, FINPUT, R) \
/* Branches */ \
ONE(11, BEQ, R) ONE(12, BEQ, A) ONE(13, BNE, R) ONE(14, BNE, A) ONE(15, BANY, R) \
ONE(16, BANY, A) ONE(17, BNONE, R) ONE(18, BNONE, A) ONE(19, BLT, R) ONE(20, BLT, A) \
ONE(21, BLT, B) ONE(22, BLE, R) ONE(23, BLE, A) ONE(24, BLE, B) ONE(25, FBLT, R) \
ONE(26, FBLT, A) ONE(27, FBLT, B) ONE(28, FBLE, R) ONE(29, FBLE, A) ONE(30, FBLE, B) \
ONE(31, FBNLT, R) ONE(32, FBNLT, A) ONE(33, FBNLT, B) ONE(34, FBNLE, R) ONE(35, FBNLE, A) \
ONE(36, FBNLE, B) ONE(37, FBEQ, R) ONE(38, FBNE, R) \
/* Integers */ \
ONE(39, MOVE, R) ONE(40, MOVE, B) ONE(41, ADD, R) ONE(42, ADD, B) ONE(43, ADDC, R) \
ONE(44, ADDC, B) ONE(45, MULC, R) ONE(46, MULC, B) ONE(47, DIVC, R) ONE(48, DIVC, B) \
ONE(49, REMC, R) ONE(50, REMC, B) ONE(51, AND, R) ONE(52, AND, B) ONE(53, OR, R) ONE(54, OR, B) \
ONE(55, XOR, R) ONE(56, XOR, B) ONE(57, SHL, R) ONE(58, SHL, B) ONE(59, SHR, R) ONE(60, SHR, B) \
ONE(61, ADD16, R) ONE(62, ADD16, B) ONE(63, SUB16, R) ONE(64, SUB16, B) ONE(65, MUL16, R) \
ONE(66, MUL16, B) ONE(67, SHL16, R) ONE(68, SHL16, B) ONE(69, SHR16, R) ONE(70, SHR16, B) \
ONE(71, SUBC, R) ONE(72, SUBC, B) ONE(73, SUBC, C) ONE(74, SUB, R) ONE(75, MUL, R) \
ONE(76, ABSC, R) ONE(77, EQ, R) ONE(78, NE, R) ONE(79, LT, R) ONE(80, LE, R) ONE(81, ORDER, R) \
ONE(82, DIV16, R) ONE(83, ADD16C, R) ONE(84, SUB16C, R) \
/* Floats */ \
ONE(85, FMOVE, R) ONE(86, FMOVE, B) ONE(87, FADD, R) ONE(88, FADD, B) ONE(89, FMUL, R) \
ONE(90, FMUL, B) ONE(91, FADDC, R) ONE(92, FADDC, B) ONE(93, FMULC, R) ONE(94, FMULC, B) \
ONE(95, FLOAT, R) ONE(96, FLOAT, B) ONE(97, ROUND, R) ONE(98, ROUND, B) ONE(99, FSUB, R) \
ONE(100, FSUB, B) ONE(101, FSUB, C) ONE(102, FDIV, R) ONE(103, FDIV, B) ONE(104, FDIV, C) \
ONE(105, FSUBC, R) ONE(106, FSUBC, B) ONE(107, FSUBC, C) ONE(108, FDIVC, R) ONE(109, FDIVC, B) \
ONE(110, FDIVC, C) ONE(111, FABS, R) \
/* Tables */ \
ONE(112, LOAD, R) ONE(113, LOAD, B) ONE(114, FLOAD, R) ONE(115, FLOAD, B) ONE(116, STORE, R) \
ONE(117, STORE, A) ONE(118, FSTORE, R) ONE(119, FSTORE, A) ONE(120, LOAD8, R) \
ONE(121, LOAD16, R) ONE(122, STORE8, R) ONE(123, STORE16, R) \
/* The end of a loop: a branch out of it, then back */ \
TWO(124, BEQ, R, SPEND, R) TWO(125, BEQ, A, SPEND, R) TWO(126, BNE, R, SPEND, R) \
TWO(127, BNE, A, SPEND, R) TWO(128, BANY, R, SPEND, R) TWO(129, BANY, A, SPEND, R) \
TWO(130, BNONE, R, SPEND, R) TWO(131, BNONE, A, SPEND, R) TWO(132, BLT, R, SPEND, R) \
TWO(133, BLT, A, SPEND, R) TWO(134, BLT, B, SPEND, R) TWO(135, BLE, R, SPEND, R) \
TWO(136, BLE, A, SPEND, R) TWO(137, BLE, B, SPEND, R) \
/* The same, after stepping its counter */ \
THREE(138, ADDC, R, BLT, A, SPEND, R) THREE(139, ADDC, R, BLT, B, SPEND, R) \
THREE(140, ADDC, R, BLE, A, SPEND, R) THREE(141, ADDC, R, BLE, B, SPEND, R) \
THREE(142, ADDC, R, BEQ, A, SPEND, R) THREE(143, SUBC, R, BLT, A, SPEND, R) \
THREE(144, SUBC, R, BLT, B, SPEND, R) THREE(145, SUBC, R, BLE, A, SPEND, R) \
THREE(146, SUBC, R, BLE, B, SPEND, R) THREE(147, SUBC, R, BEQ, A, SPEND, R)
/* clang-format on */

typedef enum vm_source { FROM_A, FROM_B, FROM_C, FROM_R } vm_source;

enum { VM_FORM_COUNT = 256, VM_FORM_SPAN = 3 };

typedef struct vm_form {
    uint8_t length; /* in instructions; 0 for form 0 and for numbers not in use */
    uint8_t opcodes[VM_FORM_SPAN];
    uint8_t sources[VM_FORM_SPAN];
} vm_form;

extern const vm_form vm_forms[VM_FORM_COUNT];

/* A last result outlives this many branches that are not taken. */
enum { VM_RESULT_REACH = 2 };

static inline vm_source vm_source_of(const vm_instruction *instruction) {
    const vm_form *const form = &vm_forms[instruction->form];
    return form->length > 0 ? (vm_source)form->sources[0] : FROM_R;
}

/* Whether that operand of code[pc] is the last result, if control falls through to it. */
bool vm_is_last_result(const vm_instruction *code, uint32_t pc, vm_source source);

#endif
