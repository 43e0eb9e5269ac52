/* The table of forms, and the rule for the last result. */
#include "vm/forms.h"

#define ONE(number, first, source) [number] = {1, {OP_##first}, {FROM_##source}},
#define TWO(number, first, source, second, source2) \
    [number] = {2, {OP_##first, OP_##second}, {FROM_##source, FROM_##source2}},
#define THREE(number, first, source, second, source2, third, source3) \
    [number] = {3,                                                    \
                {OP_##first, OP_##second, OP_##third},                \
                {FROM_##source, FROM_##source2, FROM_##source3}},

const vm_form vm_forms[VM_FORM_COUNT] = {VM_FORMS(ONE, TWO, THREE)};

bool vm_is_last_result(const vm_instruction *code, uint32_t pc, vm_source source) {
    const char wanted = vm_opcode_infos[code[pc].opcode].operands[source];
    for (uint32_t back = 1; back <= pc && back <= VM_RESULT_REACH + 1; back++) {
        const vm_instruction *const earlier = &code[pc - back];
        if (!vm_has_trait(earlier->opcode, BRANCHES)) {
            const char made = vm_opcode_infos[earlier->opcode].operands[0];
            return earlier->a == vm_operand(&code[pc], source) &&
                   ((made == KIND_INTEGER_OUT && wanted == KIND_INTEGER) ||
                    (made == KIND_REAL_OUT && wanted == KIND_REAL));
        }
    }
    return false;
}
