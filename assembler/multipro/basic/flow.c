/* Works out a program's flow of control from its text. */
#include "assembler/multipro/basic/syntax.h"

typedef VECTOR(uint32_t) index_list;

uint32_t basic_real_statement(const basic_program *code, uint32_t index) {
    while (code->statements.items[index].kind == STATEMENT_NOTHING) {
        index++;
    }
    return index;
}

static void make_entry(basic_program *code, uint32_t index) {
    code->statements.items[basic_real_statement(code, index)].is_entry = true;
}

static void resolve(diagnostics *log, basic_program *code, uint32_t index) {
    const statement *const jump = &code->statements.items[index];
    FOR_EACH (line_reference, target, jump->targets) {
        const numbered_line *const line = &code->lines[target->number];
        if (target->number != 0 && line->text == NULL) {
            report_warning(log, target->where,
                           "there is no line %u, so going there is the error UNDEFINED LINE",
                           target->number);
            continue;
        }
        target->statement = basic_real_statement(code, line->first_statement);
        if (jump->kind == STATEMENT_GOSUB || jump->kind == STATEMENT_ONERROR ||
            (jump->kind == STATEMENT_GOTO && target->statement <= index)) {
            make_entry(code, target->statement);
        }
    }
}

/* ---- FOR and NEXT ----
 *
 * At run time a NEXT takes whatever loop is open. Pairing them here says where a loop that runs no
 * times goes on, and which loop a NEXT is made fast for.
 */

static uint32_t counter_of(const statement *loop) {
    return loop->parts.items[0]->name;
}

/* Whether the NEXT is under an IF that began inside the loop, so that another may follow. */
static bool is_conditional(const basic_program *code, uint32_t loop, uint32_t next) {
    const statement *const all = code->statements.items;
    for (uint32_t i = next; i > loop && all[i].line == all[next].line; i--) {
        if (all[i].kind == STATEMENT_IF) {
            return true;
        }
    }
    return false;
}

static void pair(basic_program *code, index_list *open, uint32_t index, const uint32_t *latest) {
    statement *const all = code->statements.items;
    statement *const next = &all[index];
    uint32_t count = open->count;
    while (count > 0 && next->parts.count > 0 &&
           counter_of(&all[open->items[count - 1]]) != counter_of(next)) {
        count--;
    }
    if (count == 0) {
        next->other = next->parts.count > 0 ? latest[counter_of(next)] : VM_NONE;
        return;
    }
    next->other = open->items[count - 1];
    statement *const loop = &all[next->other];
    /* Several FORs may share one NEXT. */
    for (uint32_t i = count - 1; i > 0 && all[open->items[i - 1]].other == VM_NONE &&
                                 counter_of(&all[open->items[i - 1]]) == counter_of(loop);
         i--) {
        all[open->items[i - 1]].other = index;
    }
    loop->other = index;
    open->count = is_conditional(code, next->other, index) ? open->count : count - 1;
}

static void pair_loops(diagnostics *log, basic_program *code) {
    index_list open = {0};
    uint32_t latest[BASIC_NAMES];
    for (uint32_t name = 0; name < BASIC_NAMES; name++) {
        latest[name] = VM_NONE;
    }
    for (uint32_t i = 0; i < code->statements.count; i++) {
        const statement *const now = &code->statements.items[i];
        open.count = i == code->immediate ? 0 : open.count;
        if (now->kind == STATEMENT_FOR) {
            VECTOR_PUSH(log->memory, open, i);
            latest[counter_of(now)] = i;
        } else if (now->kind == STATEMENT_NEXT) {
            pair(code, &open, i, latest);
        }
    }
    FOR_EACH (const statement, loop, code->statements) {
        if (loop->kind == STATEMENT_FOR && loop->other == VM_NONE) {
            report_warning(log, loop->where, "no NEXT %s closes this loop",
                           basic_spell_name(log->memory, counter_of(loop)));
        }
    }
}

void basic_trace_flow(diagnostics *log, basic_program *code, bool starts_anywhere) {
    code->statements.items[0].is_entry = true;
    for (uint32_t i = 0; i < code->statements.count; i++) {
        statement *const now = &code->statements.items[i];
        now->is_entry |= starts_anywhere && now->step == now->line;
        resolve(log, code, i);
        if (now->kind == STATEMENT_FOR || (now->kind == STATEMENT_GOSUB && now->parts.count == 0)) {
            make_entry(code, i + 1);
        }
    }
    pair_loops(log, code);
}
