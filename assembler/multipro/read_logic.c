/* Reads a step of Version 4 logic: `OP DE SR comment`. */
#include "assembler/multipro/compiler.h"
#include "assembler/multipro/logic.h"
#include "support/literals.h"

#include <string.h>

#define SHAPE(mnemonic, destination, source) {#mnemonic, TO_##destination, FROM_##source},
const logic_shape logic_shapes[] = {LOGIC_OPCODES(SHAPE)};
const char *const logic_conditions[] = {
    [WHEN_ALWAYS] = "UN", [WHEN_LESS] = "LT", [WHEN_GREATER] = "GT", [WHEN_ZERO] = "ZE"};

static bool is_left_out(word operand) {
    return operand.text[0] == '\0' || strcmp(operand.text, "--") == 0;
}

static bool read_opcode(diagnostics *log, word opcode, step *result) {
    suggestion hint = {.wanted = opcode.text};
    for (uint32_t i = 0; i < LOGIC_COUNT; i++) {
        if (names_equal(logic_shapes[i].mnemonic, opcode.text)) {
            result->opcode = (uint8_t)i;
            return true;
        }
    }
    for (uint32_t i = 0; i < LOGIC_COUNT; i++) {
        suggestion_offer(&hint, logic_shapes[i].mnemonic);
    }
    report_error(log, opcode.where, "expected a logic opcode, not '%s'%s", opcode.text,
                 suggestion_text(log->memory, &hint));
    return false;
}

static void read_destination(const multipro_compiler *compiler, const logic_shape *shape,
                             word operand, step *result) {
    diagnostics *const log = compiler->ir->log;
    if (shape->destination != TO_PARAMETER) {
        for (uint32_t when = 0; when < COUNT_OF(logic_conditions); when++) {
            if (names_equal(logic_conditions[when], operand.text)) {
                result->destination = when;
                return;
            }
        }
        report_error(log, operand.where, "%s needs a condition (UN, LT, GT or ZE), not '%s'",
                     shape->mnemonic, operand.text);
    } else if (is_left_out(operand) || operand.text[strspn(operand.text, "-0123456789")] == '\0') {
        report_error(log, operand.where, "%s needs a parameter as its destination%s%s",
                     shape->mnemonic, is_left_out(operand) ? "" : ", not ",
                     is_left_out(operand) ? "" : operand.text);
    } else {
        result->destination = multipro_find_parameter(compiler, operand);
    }
}

static bool read_data(diagnostics *log, word operand, int32_t *data) {
    const bool hexadecimal = strpbrk(operand.text, "xX") != NULL;
    const char *const digits =
        is_letter(operand.text[0]) ? arena_format(log->memory, "0%s", operand.text) : operand.text;
    int64_t value = 0;
    if (!parse_integer(digits, &value) || value < (hexadecimal ? 0 : INT16_MIN) ||
        value > (hexadecimal ? UINT16_MAX : INT16_MAX)) {
        report_error(log, operand.where, "'%s' is not 16-bit data: -32768 to 32767, or x0 to xFFFF",
                     operand.text);
        return false;
    }
    *data = (int16_t)value;
    return true;
}

/* A name wins over hexadecimal, except with the editor's own small x. */
static bool is_data(const multipro_compiler *compiler, const char *text) {
    const bool named = names_find(&compiler->parameter_names, text) != NAME_UNKNOWN;
    if (text[0] == 'x' || text[0] == 'X') {
        const bool digits = multipro_is_hexadecimal(text + 1);
        return text[0] == 'x' ? digits || !named : digits && !named;
    }
    return !named && !is_letter(text[0]);
}

static void read_source(const multipro_compiler *compiler, const logic_shape *shape, word operand,
                        step *result) {
    static const struct {
        const char *what;
        int32_t most;
    } ranges[] = {[FROM_BIT] = {"bit", 15},
                  [FROM_STEP] = {"step", MULTIPRO_STEPS},
                  [FROM_BANK] = {"bank", MULTIPRO_BANKS - 1},
                  [FROM_CLOCK] = {"clock field", 7},
                  [FROM_EXTERNAL] = {"external input", MULTIPRO_EXTERNALS - 1}};
    diagnostics *const log = compiler->ir->log;
    if (is_left_out(operand)) {
        report_error(log, operand.where, "%s needs a source: a parameter or data", shape->mnemonic);
    } else if (!is_data(compiler, operand.text)) {
        result->source_is_parameter = true;
        result->source = (int32_t)multipro_find_parameter(compiler, operand);
    } else if (read_data(log, operand, &result->source) && shape->source >= FROM_BIT &&
               (result->source < 0 || result->source > ranges[shape->source].most)) {
        report_error(log, operand.where, "there is no %s %s; the last is %d",
                     ranges[shape->source].what, operand.text, ranges[shape->source].most);
    }
    result->data = operand;
}

void multipro_read_logic_step(multipro_compiler *compiler, line_cursor *cursor, step *result) {
    const word opcode = multipro_next_word(cursor);
    result->where = opcode.where;
    if (names_equal(opcode.text, "NOP") || strcmp(opcode.text, "--") == 0 ||
        !read_opcode(cursor->log, opcode, result)) {
        return;
    }
    const logic_shape *const shape = &logic_shapes[result->opcode];
    word operand = multipro_next_word(cursor);
    if (shape->destination != TO_NOTHING) {
        read_destination(compiler, shape, operand, result);
    }
    if (shape->destination != TO_NOTHING || is_left_out(operand)) {
        operand = multipro_next_word(cursor);
    }
    if (shape->source != FROM_NOTHING) {
        read_source(compiler, shape, operand, result);
        multipro_check_comment(cursor);
    }
    result->present = true;
    compiler->uses_database |= result->opcode == LOGIC_DM;
}
