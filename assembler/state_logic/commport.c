/* Reads Set_Commport, and its parameters. */
#include "assembler/state_logic/parser.h"
#include "support/literals.h"

#include <string.h>

#define YES_OR_NO "Y|Yes|N|No"

/* What has no setting belongs to the line, which the bindings set up. */
static const struct port_parameter {
    const char *spellings;
    const char *values; /* NULL for a character */
    uint32_t setting;
} port_parameters[] = {
    {"Baud_Rate", "300|1200|2400|4800|9600|19200|19.2", VM_NONE},
    {"Data_Bits", "6|7|8", VM_NONE},
    {"Parity", "E|Even|O|Odd|N|None", VM_NONE},
    {"Stop_Bits", "0|1|2", VM_NONE},
    {"Stop_Transmit|Stop_Transmit_on_Receive", YES_OR_NO, VM_NONE},
    {"Hardware_Handshaking|Enable_Hardware_Handshaking|Hardware_Handshake|Handshaking", YES_OR_NO,
     VM_NONE},
    {"Auto_Echo", YES_OR_NO, SLG_ECHO},
    {"Xon_Xoff|Utilize_Xon_Xoff", YES_OR_NO, SLG_XON_XOFF},
    {"Receiver_On|Receiver_Always_On", YES_OR_NO, SLG_RECEIVER_ON},
    {"Respond_Backspace|Respond_to_Backspace", YES_OR_NO, SLG_BACKSPACE},
    {"Line_Feed|Issue_LF_After_CR", YES_OR_NO, SLG_LINE_FEED},
    {"End_of_Message|End_of_Message_Char|End_of_Message_Character", NULL, SLG_END_OF_MESSAGE},
};

/* `h0d`, `#0D`, 13 or 'x'; or -1. The manual also prints the zero as a letter. */
static int32_t character_code(const token *value) {
    if (value->word == NULL) {
        const bool plain = value->key == KEY_INTEGER || value->key == KEY_CHARACTER;
        return plain && value->value.bits <= UINT8_MAX ? value->value.integer : -1;
    }
    const size_t length = strlen(value->text);
    int32_t code =
        (*value->text == 'h' || *value->text == 'H') && length >= 2 && length <= 3 ? 0 : -1;
    for (const char *at = value->text + 1; *at != '\0' && code >= 0; at++) {
        const int32_t digit = *at == 'O' ? 0 : hex_digit(*at);
        code = digit >= 0 ? code * 16 + digit : -1;
    }
    return code;
}

static int32_t take_setting(parser *self, const token *name, const struct port_parameter *row) {
    const token *const value = eclips_take_any(self);
    const char letter[] = {(char)(value->value.bits & 0xFF), '\0'};
    const char *const text = value->key == KEY_CHARACTER ? letter : value->text;
    if (row->values == NULL) {
        if (character_code(value) < 0) {
            eclips_fail(self, value, "%s needs a character's code, such as h0d", name->text);
        }
        return character_code(value);
    }
    if (!eclips_is_spelt(text, row->values)) {
        const bool yes_or_no = strcmp(row->values, YES_OR_NO) == 0;
        eclips_fail(self, value, "invalid parameter: %s takes %s, not '%s'", name->text,
                    yes_or_no ? "Yes or No" : row->values, text);
    }
    if (value->key == KEY_REAL && names_equal(eclips_peek(self)->text, "K")) {
        eclips_take(self);
    }
    return eclips_is_spelt(text, "Y|Yes");
}

void eclips_set_commport(parser *self) {
    const node *const port = eclips_take_port(self);
    take_if(self, KEY_WITH);
    const token *name = eclips_take_parameter(self);
    if (name == NULL) {
        eclips_expected(self, "a parameter such as Baud_Rate=9600");
    }
    for (; name != NULL; name = eclips_take_parameter(self)) {
        const struct port_parameter *row = port_parameters;
        while (!eclips_is_spelt(name->text, row->spellings)) {
            if (++row == port_parameters + COUNT_OF(port_parameters)) {
                eclips_fail(self, name, "invalid parameter name: a port has no '%s'", name->text);
                return;
            }
        }
        const int32_t value = take_setting(self, name, row);
        if (row->setting != VM_NONE) {
            ADD_TERM(self, TERM_SERVICE, "set_port", eclips_integer(self, (int32_t)row->setting),
                     port, eclips_integer(self, value));
        }
    }
}
