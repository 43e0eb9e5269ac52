/* Parses the statements that move lists of values in and out: PRINT, INPUT, READ, DATA and REC. */
#include "assembler/multipro/basic/parser.h"
#include "support/literals.h"

#include <string.h>

/* ---- Output ---- */

static void add_print(parser *in, statement *whole, node *item) {
    basic_add_part(
        in, whole,
        basic_service_node(in, item->is_string ? "print_text" : "print_number", item, NULL));
}

static node *read_tab(parser *in) {
    basic_require(in, '(');
    node *const column = basic_typed_expression(in, false);
    basic_require(in, ')');
    return basic_service_node(in, "tab", column, NULL);
}

void basic_read_print(parser *in, location where) {
    statement *const whole = basic_add_statement(in, STATEMENT_DO, where);
    bool ends_line = true;
    in->in_print = true;
    while (!basic_ends_statement(in)) {
        ends_line = in->now.symbol != ',' && in->now.symbol != ';';
        if (basic_accept(in, ',')) {
            basic_add_part(in, whole, basic_service_node(in, "print_zone", NULL, NULL));
        } else if (basic_accept_word(in, WORD_TAB)) {
            basic_add_part(in, whole, read_tab(in));
        } else if (!basic_accept(in, ';')) {
            add_print(in, whole, basic_expression(in));
        }
    }
    in->in_print = false;
    if (ends_line) {
        add_print(in, whole, basic_text_node(in, "\r\n"));
    }
}

void basic_read_free(parser *in, location where) {
    statement *const whole = basic_add_statement(in, STATEMENT_DO, where);
    add_print(in, whole, basic_service_node(in, "fre", NULL, NULL));
    add_print(in, whole, basic_text_node(in, "\r\n"));
}

/* ---- Input ---- */

/* Reads a variable, which is to get the result of one service or the other. Gives that service. */
static node *add_intake(parser *in, statement *whole, const char *for_number,
                        const char *for_string, bool parks) {
    node *const place = basic_place(in);
    node *const value =
        basic_service_node(in, place->is_string ? for_string : for_number, NULL, NULL);
    if (value->service == NULL) {
        basic_complain(in, place->where, "type mismatch: expected a string variable");
    }
    value->is_string = place->is_string;
    value->parks = parks;
    in->parks |= parks;
    basic_add_part(in, whole, basic_assignment(in, place, value));
    return value;
}

/* A comma after the prompt leaves out the question mark. */
static statement *read_prompt(parser *in, location where) {
    statement *const whole = basic_add_statement(in, STATEMENT_DO, where);
    if (in->now.kind == TOKEN_TEXT) {
        add_print(in, whole, basic_typed_expression(in, true));
        if (basic_accept(in, ',')) {
            return whole;
        }
        (void)(basic_accept(in, ';') || basic_accept(in, ':'));
    }
    add_print(in, whole, basic_text_node(in, "? "));
    return whole;
}

void basic_read_input(parser *in, location where) {
    statement *const whole = read_prompt(in, where);
    uint32_t position = INPUT_IS_FIRST;
    for (bool more = true; more; position = 0) {
        node *const value = add_intake(in, whole, "input_number", "input_text", true);
        more = basic_accept(in, ',');
        value->name = position | (more ? 0 : INPUT_IS_LAST);
    }
}

void basic_read_input_line(parser *in, location where) {
    add_intake(in, read_prompt(in, where), NULL, "input_line", true);
}

void basic_read_rec(parser *in, location where) {
    add_intake(in, basic_add_statement(in, STATEMENT_DO, where), NULL, "rec", true);
}

void basic_read_read(parser *in, location where) {
    statement *const whole = basic_add_statement(in, STATEMENT_DO, where);
    do {
        add_intake(in, whole, "read_number", "read_text", false)->memory = MEMORY_DATA;
    } while (basic_accept(in, ','));
}

/* ---- DATA ---- */

/* An apostrophe begins a remark only after a space, so that DON'T is one item. */
static bool ends_item(const char *at) {
    return *at == '\0' || *at == ',' || *at == ':' || (*at == '\'' && is_blank(at[-1]));
}

static void add_item(parser *in, const char *text, size_t length, bool quoted) {
    const uint8_t header[DATA_HEADER] = {
        [DATA_LENGTH] = (uint8_t)length, [DATA_IS_QUOTED] = quoted};
    if (length > BASIC_LONGEST_STRING) {
        basic_complain(in, basic_here(in), "an item holds at most %d characters",
                       BASIC_LONGEST_STRING);
    }
    buffer_append(in->log->memory, &in->code->data, header, sizeof header);
    buffer_append(in->log->memory, &in->code->data, text, length);
}

static void read_item(parser *in) {
    const char *const start = in->now.start = in->at = skip_blanks(in->at);
    if (*start == '"') {
        basic_advance(in);
        if (!in->failed) {
            add_item(in, start + 1, (size_t)(in->at - start) - 2, true);
        }
        return;
    }
    const char *end = start;
    for (; !ends_item(in->at); in->at++) {
        end = is_blank(*in->at) ? end : in->at + 1;
    }
    add_item(in, start, (size_t)(end - start), false);
}

void basic_read_data(parser *in) {
    do {
        read_item(in);
        basic_advance(in);
    } while (in->now.symbol == ',');
}
