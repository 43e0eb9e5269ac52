/* Covers the code with the forms that cost least, working back from its end. */
#include "assembler/choose_forms.h"

#include "vm/forms.h"

/* Rough costs. A float's round trip through memory is slower than an integer's. */
enum { DISPATCH = 4, PORTABLE_DISPATCH = 8, INTEGER_RELOAD = 2, REAL_RELOAD = 5 };

typedef struct covering {
    const code_view *view;
    bool *is_target;
    uint16_t *forms;
    uint32_t *costs; /* of falling through from each pc to the end */
    VECTOR(uint16_t) candidates[OP_COUNT];
} covering;

static void mark_target(const covering *cover, int64_t pc) {
    if (pc >= 0 && pc < cover->view->length) {
        cover->is_target[pc] = true;
    }
}

static void mark_targets(const covering *cover) {
    const code_view *const view = cover->view;
    for (uint32_t pc = 0; pc < view->length; pc++) {
        int32_t distance = 0;
        if (vm_jump_distance(&view->code[pc], &distance)) {
            mark_target(cover, (int64_t)pc + distance);
        } else if (view->code[pc].opcode == OP_SELECT) {
            mark_target(cover, (int64_t)pc + 1 + view->code[pc].b);
        }
    }
    for (uint32_t i = 0; i < view->entry_count; i++) {
        mark_target(cover, view->entries[i].pc);
    }
    for (uint32_t i = 0; i < view->recovery_count; i++) {
        mark_target(cover, view->recoveries[i].target);
    }
}

static bool has_last_result(const covering *cover, uint32_t pc, vm_source source) {
    if (!vm_is_last_result(cover->view->code, pc, source)) {
        return false;
    }
    for (; !cover->is_target[pc]; pc--) {
        if (!vm_has_trait(cover->view->code[pc - 1].opcode, BRANCHES)) {
            return true;
        }
    }
    return false;
}

/* What it costs not to use a last result that is there. */
static uint32_t reload_cost(const covering *cover, uint32_t pc) {
    const uint8_t opcode = cover->view->code[pc].opcode;
    for (vm_source source = FROM_A; source < FROM_R; source++) {
        if (has_last_result(cover, pc, source)) {
            /* A branch is predicted, so nothing waits for its operands. */
            return vm_has_trait(opcode, BRANCHES)                          ? 1
                   : vm_opcode_infos[opcode].operands[source] == KIND_REAL ? REAL_RELOAD
                                                                           : INTEGER_RELOAD;
        }
    }
    return 0;
}

static bool fits(const covering *cover, const vm_form *form, uint32_t pc, uint32_t member) {
    const vm_source source = form->sources[member];
    if (cover->view->code[pc + member].opcode != form->opcodes[member]) {
        return false;
    }
    return source == FROM_R || (member == 0 ? has_last_result(cover, pc, source)
                                            : vm_first_source(cover->forms[pc + member]) == source);
}

static uint32_t cost_of(const covering *cover, const vm_form *form, uint32_t pc) {
    if (form->length > cover->view->length - pc) {
        return UINT32_MAX;
    }
    uint32_t cost = DISPATCH + cover->costs[pc + form->length];
    for (uint32_t member = 0; member < form->length; member++) {
        if (!fits(cover, form, pc, member)) {
            return UINT32_MAX;
        }
        cost += form->sources[member] == FROM_R ? reload_cost(cover, pc + member) : 0;
    }
    return cost;
}

const uint16_t *choose_forms(arena *memory, const code_view *view) {
    covering cover = {
        .view = view,
        .is_target = ARENA_NEW(memory, bool, view->length),
        .forms = ARENA_NEW(memory, uint16_t, view->length),
        .costs = ARENA_NEW(memory, uint32_t, (size_t)view->length + 1),
    };
    for (uint32_t form = 0; form < VM_FORM_COUNT; form++) {
        if (vm_forms[form].length > 0) {
            VECTOR_PUSH(memory, cover.candidates[vm_forms[form].opcodes[0]], (uint16_t)form);
        }
    }
    mark_targets(&cover);
    for (uint32_t pc = view->length; pc-- > 0;) {
        cover.costs[pc] = PORTABLE_DISPATCH + reload_cost(&cover, pc) + cover.costs[pc + 1];
        FOR_EACH (const uint16_t, form, cover.candidates[view->code[pc].opcode]) {
            const uint32_t cost = cost_of(&cover, &vm_forms[*form], pc);
            if (cost < cover.costs[pc]) {
                cover.costs[pc] = cost;
                cover.forms[pc] = *form;
            }
        }
    }
    return cover.forms;
}
