/* Verifies an image's code: operands are in range, control stays inside the code, and no path goes
 * round without being charged work, so every turn ends. */
#include "loader/verifier.h"
#include "vm/forms.h"

static uint32_t code_length(const verifier *check) {
    return rows_of(check, SECTION_CODE);
}

/* Control may arrive at `pc` from elsewhere unless it then meets a form that wants a last result.
 * A build that ignores forms has no need to check them. */
static bool is_target(const verifier *check, int64_t pc) {
    if (pc < 0 || pc >= code_length(check)) {
        return false;
    }
    const vm_instruction *at = &check->image->code[pc];
    for (uint32_t passed = 0; VM_THREADED && passed <= VM_RESULT_REACH; passed++, at++) {
        if (vm_first_source(at->form) != FROM_R) {
            return false;
        }
        if (!vm_has_trait(at->opcode, BRANCHES)) {
            break;
        }
    }
    return true;
}

static bool has_sound_arguments(const verifier *check, const vm_instruction *call) {
    const detent_image *const image = check->image;
    const char *const signature = image->names + image->services[call->a].signature;
    const uint32_t first = vm_wide_operand(call);
    const uint32_t pool = rows_of(check, SECTION_ARGUMENTS);
    for (uint32_t i = 0; first <= pool && signature[i] != '\0'; i++) {
        if (first + i >= pool || !is_of_kind(check, signature[i], image->arguments[first + i])) {
            return false;
        }
    }
    return first <= pool;
}

static bool verify_operands(const verifier *check, uint32_t pc) {
    const vm_instruction *const instruction = &check->image->code[pc];
    const char *const kinds = vm_opcode_infos[instruction->opcode].operands;
    for (uint32_t field = 0; field < 3; field++) {
        const uint16_t operand = vm_operand(instruction, field);
        switch (kinds[field]) {
        case KIND_NONE:
        case KIND_AHEAD:
        case KIND_NEAR:
        case KIND_FAR:
            break;
        case KIND_WORK:
            if (operand == 0) {
                return refuse(check, pc, "a scheduling point charges no work");
            }
            break;
        case KIND_ARGUMENTS:
            if (!has_sound_arguments(check, instruction)) {
                return refuse(check, pc, "a service's argument is out of range");
            }
            break;
        default:
            if (!is_of_kind(check, kinds[field], operand)) {
                return refuse(check, pc, "an operand is out of range");
            }
        }
    }
    return true;
}

static bool verify_jumps(const verifier *check, uint32_t pc) {
    const vm_instruction *const instruction = &check->image->code[pc];
    const char *const kinds = vm_opcode_infos[instruction->opcode].operands;
    int32_t distance = 0;
    bool in_range = true;
    if (vm_jump_distance(instruction, &distance)) {
        if (distance <= 0 && kinds[0] != KIND_WORK && kinds[1] != KIND_WORK) {
            return refuse(check, pc, "a backward jump charges no work");
        }
        in_range = is_target(check, (int64_t)pc + distance);
    } else if (instruction->opcode == OP_SELECT) {
        /* Only jumps may be skipped, which also keeps this check linear. */
        for (uint32_t skip = 0; in_range && skip <= instruction->b; skip++) {
            in_range = is_target(check, (int64_t)pc + 1 + skip) &&
                       (skip == instruction->b || vm_has_trait(instruction[1 + skip].opcode, ENDS));
        }
    }
    return in_range || refuse(check, pc, "a jump has a bad target");
}

static bool is_sound_form(const verifier *check, uint32_t pc) {
    const vm_instruction *const code = check->image->code;
    const vm_form *const form = &vm_forms[code[pc].form];
    if (form->length == 0 || form->length > code_length(check) - pc) {
        return code[pc].form == 0;
    }
    for (uint32_t i = 0; i < form->length; i++) {
        if (code[pc + i].opcode != form->opcodes[i] ||
            (form->sources[i] != FROM_R &&
             form->sources[i] != vm_first_source(code[pc + i].form))) {
            return false;
        }
    }
    return form->sources[0] == FROM_R || vm_is_last_result(code, pc, form->sources[0]);
}

static bool verify_opcodes(const verifier *check) {
    const vm_instruction *const code = check->image->code;
    const uint32_t length = code_length(check);
    for (uint32_t pc = 0; pc < length; pc++) {
        if (code[pc].opcode >= OP_COUNT) {
            return refuse(check, pc, "an opcode is unknown to this release");
        }
    }
    if (length > 0 &&
        (!vm_has_trait(code[length - 1].opcode, ENDS) || rows_of(check, SECTION_ROUTINES) == 0)) {
        return refuse(check, length - 1, "the code has no routine or runs off its end");
    }
    return true;
}

static bool verify_entries(const verifier *check) {
    const detent_image *const image = check->image;
    for (uint32_t row = 0; row < rows_of(check, SECTION_ENTRIES); row++) {
        if (!is_target(check, image->entries[row].pc)) {
            return refuse(check, row, "an entry has a bad target");
        }
    }
    for (uint32_t row = 0; row < rows_of(check, SECTION_RECOVERIES); row++) {
        const image_recovery *const recovery = &image->recoveries[row];
        if (recovery->target <= recovery->pc || !is_target(check, recovery->target) ||
            (row > 0 && recovery->pc <= recovery[-1].pc)) {
            return refuse(check, row, "an else label has a bad target");
        }
    }
    return true;
}

bool verify_code(const verifier *check) {
    if (!verify_opcodes(check)) {
        return false;
    }
    for (uint32_t pc = 0; pc < code_length(check); pc++) {
        if (VM_THREADED && !is_sound_form(check, pc)) {
            return refuse(check, pc, "a form does not fit its instruction");
        }
        if (!verify_operands(check, pc) || !verify_jumps(check, pc)) {
            return false;
        }
    }
    return verify_entries(check);
}
