/* Numbers on digital points, four to a digit. The first point is the lowest bit of the rightmost
 * digit. */
#include "vm/arithmetic.h"
#include "vm/common/decimal.h"
#include "vm/common/limits.h"
#include "vm/state_logic/cpu.h"

enum { DIGIT_BITS = 4, MOST_DIGITS = 32, NO_PATTERN = SLG_ABSENT };

static bool suits(const vm *machine, uint32_t variable, int32_t type) {
    return capital(type) == (slg_is_real(machine, variable) ? 'F' : 'I');
}

/* Only the first input need be declared, and one that is not is off. */
static int32_t read_digit(const vm *machine, uint32_t first, uint32_t place) {
    uint32_t digit = 0;
    for (uint32_t bit = 0; bit < DIGIT_BITS; bit++) {
        const uint32_t offset = place * DIGIT_BITS + bit;
        if (offset < run_length(machine, first)) {
            digit |= (slg_read(machine, first + offset).bits & 1) << bit;
        }
    }
    return (int32_t)digit;
}

/* A pattern that is no digit, sign or point is a blank. */
SLG_SERVICE(read_bcd) {
    if (!suits(machine, arguments[2], INTEGER(3))) {
        return slg_fail(machine, NULL, "BCD in called with invalid variable type");
    }
    if (INTEGER(1) < 1 || INTEGER(1) > MOST_DIGITS) {
        return slg_fail(machine, NULL, "BCD in called with invalid number of digits");
    }
    char text[MOST_DIGITS + 1] = "0";
    uint32_t length = 1;
    bool negative = false;
    for (uint32_t place = (uint32_t)INTEGER(1); place-- > 0;) {
        const int32_t digit = read_digit(machine, arguments[0], place);
        if (digit <= 9) {
            text[length++] = (char)('0' + digit);
        } else if (digit == INTEGER(4)) {
            negative = true;
        } else if (digit == INTEGER(5)) {
            text[length++] = '.';
        }
    }
    float value = 0;
    decimal_parse(text, length, &value);
    return slg_write_number(machine, arguments[2], negative ? 0 - value : value);
}

typedef struct display {
    int32_t width;
    int32_t minus;
    int32_t blank;
    int32_t point;
    int32_t digits[MOST_DIGITS]; /* the rightmost first */
} display;

/* Returns whether the number fits with that many decimals. */
static bool lay_out(display *panel, decimal number, int32_t decimals) {
    phrase text = PHRASE(MOST_DIGITS + 1);
    decimal_round(&number, number.point + decimals);
    phrase_add_fixed(&text, &number, decimals);
    const int32_t length = (int32_t)text.length;
    for (int32_t place = 0; place < panel->width; place++) {
        const int32_t shown = place < length ? (uint8_t)text.bytes[length - 1 - place] : ' ';
        panel->digits[place] = shown == ' '   ? panel->blank
                               : shown == '-' ? panel->minus
                               : shown == '.' ? panel->point
                                              : shown - '0';
    }
    return length <= panel->width;
}

/* Decimals give way when there is no room for them. */
static bool show(display *panel, float value, int32_t decimals) {
    if (!vm_is_finite(value)) {
        return false;
    }
    decimal number;
    decimal_from_float(value, &number);
    decimals = clamp_integer(decimals, 0, MOST_DIGITS);
    while (decimals >= 0 && !lay_out(panel, number, decimals)) {
        decimals--;
    }
    return decimals >= 0;
}

SLG_SERVICE(write_bcd) {
    display panel = {INTEGER(1), INTEGER(4), INTEGER(5), INTEGER(6), {0}};
    const uint32_t first = arguments[0];
    if (!suits(machine, arguments[2], INTEGER(3))) {
        return slg_fail(machine, NULL, "BCD output called with invalid variable type");
    }
    if (panel.minus == NO_PATTERN || panel.blank == NO_PATTERN ||
        (panel.point == NO_PATTERN && INTEGER(7) > 0)) {
        return slg_fail(machine, NULL, "BCD output called with too few parameters");
    }
    if (panel.width < 1 || panel.width > MOST_DIGITS ||
        (uint32_t)panel.width * DIGIT_BITS > run_length(machine, first)) {
        return slg_fail(machine, NULL, "BCD output called with invalid number of digits");
    }
    if (!show(&panel, slg_read_number(machine, arguments[2]), INTEGER(7))) {
        return slg_fail(machine, NULL, "Too large a number to output in BCD allocated");
    }
    for (uint32_t bit = 0; bit < (uint32_t)panel.width * DIGIT_BITS; bit++) {
        const uint32_t digit = (uint32_t)panel.digits[bit / DIGIT_BITS];
        slg_write(machine, first + bit, (vm_cell){.bits = digit >> bit % DIGIT_BITS & 1});
    }
    return VM_NEXT;
}
