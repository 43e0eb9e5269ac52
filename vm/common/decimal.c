/* Exact conversion, by way of integers in base one thousand million. */
#include "vm/common/decimal.h"

#include "vm/opcodes.h"

#include <string.h>

enum { LIMB_DIGITS = 9, LIMBS = DECIMAL_MOST_DIGITS / LIMB_DIGITS, MOST_EXPONENT = 100000 };

#define LIMB_BASE 1000000000U
#define INFINITY_BITS 0x7F800000U

static void trim(decimal *number) {
    while (number->count > 0 && number->digits[number->count - 1] == '0') {
        number->count--;
    }
    number->point = number->count > 0 ? number->point : 1;
}

/* Returns the new number of limbs. */
static uint32_t multiply(uint32_t *limbs, uint32_t used, uint32_t factor) {
    uint64_t carry = 0;
    for (uint32_t i = 0; i < used; i++) {
        carry += (uint64_t)limbs[i] * factor;
        limbs[i] = (uint32_t)(carry % LIMB_BASE);
        carry /= LIMB_BASE;
    }
    if (carry > 0) {
        limbs[used++] = (uint32_t)carry;
    }
    return used;
}

/* The positive float with these bits, or the midpoint between it and the next. Halving is
 * multiplying by five and moving the point. */
static void expand(uint32_t bits, bool midpoint, decimal *number) {
    const uint32_t biased = bits >> 23;
    uint32_t limbs[LIMBS] = {((bits & 0x7FFFFF) | (biased > 0 ? 0x800000 : 0)) * 2 + midpoint};
    int32_t power = (int32_t)(biased > 0 ? biased : 1) - 151;
    for (; power < 0 && limbs[0] % 2 == 0; power++) {
        limbs[0] /= 2;
    }
    uint32_t used = 1;
    for (int32_t left = power < 0 ? -power : power; left > 0;) {
        uint32_t factor = 1;
        for (; left > 0 && factor < LIMB_BASE / 5; left--) {
            factor *= power < 0 ? 5 : 2;
        }
        used = multiply(limbs, used, factor);
    }
    number->count = 0;
    while (used-- > 0) {
        for (uint32_t unit = LIMB_BASE / 10; unit > 0; unit /= 10) {
            if (number->count > 0 || limbs[used] >= unit) {
                number->digits[number->count++] = (char)('0' + limbs[used] / unit % 10);
            }
        }
    }
    number->point = (int32_t)number->count + (power < 0 ? power : 0);
    trim(number);
}

void decimal_from_float(float value, decimal *number) {
    const vm_cell cell = {.real = value};
    expand(cell.bits & 0x7FFFFFFF, false, number);
    number->negative = value < 0;
}

void decimal_round(decimal *number, int32_t digits) {
    if (digits >= (int32_t)number->count) {
        return;
    }
    const bool up = decimal_digit(number, digits) >= '5';
    number->count = digits > 0 ? (uint32_t)digits : 0;
    while (up && number->count > 0 && number->digits[number->count - 1] == '9') {
        number->count--;
    }
    if (up && number->count == 0) {
        number->digits[number->count++] = '1';
        number->point++;
    } else if (up) {
        number->digits[number->count - 1]++;
    }
    trim(number);
    number->negative &= number->count > 0;
}

/* ---- Parsing ---- */

/* Orders two numbers above zero. */
static int32_t compare(const decimal *left, const decimal *right) {
    const uint32_t shared = left->count < right->count ? left->count : right->count;
    const int32_t order = left->point != right->point ? left->point - right->point
                                                      : memcmp(left->digits, right->digits, shared);
    return order != 0 ? order : (int32_t)left->count - (int32_t)right->count;
}

static float nearest_float(const decimal *number) {
    const int32_t power = number->point - (int32_t)number->count;
    if (number->count <= 7 && power >= -10 && power <= 10) {
        /* Both are exact as floats, so one operation rounds correctly. */
        float whole = 0;
        float scale = 1;
        for (uint32_t i = 0; i < number->count; i++) {
            whole = whole * 10 + (float)(number->digits[i] - '0');
        }
        for (int32_t i = 0; i < power || i < -power; i++) {
            scale *= 10;
        }
        return power < 0 ? whole / scale : whole * scale;
    }
    /* Floats are in the order of their bits. Find the first whose upper midpoint is not passed. */
    vm_cell low = {0};
    for (uint32_t high = INFINITY_BITS; low.bits < high;) {
        const uint32_t middle = low.bits + (high - low.bits) / 2;
        decimal midpoint;
        expand(middle, true, &midpoint);
        const int32_t order = compare(number, &midpoint);
        if (order > 0 || (order == 0 && middle % 2 != 0)) {
            low.bits = middle + 1;
        } else {
            high = middle;
        }
    }
    return low.real;
}

void decimal_shortest(float value, int32_t most, decimal *number) {
    decimal exact;
    decimal_from_float(value, &exact);
    *number = exact;
    for (int32_t digits = 1; digits <= most && exact.count > 0; digits++) {
        *number = exact;
        decimal_round(number, digits);
        if (nearest_float(number) == (value < 0 ? -value : value)) {
            break;
        }
    }
}

static bool is_digit_at(const char *text, uint32_t length, uint32_t at) {
    return at < length && text[at] >= '0' && text[at] <= '9';
}

static uint32_t sign_length(const char *text, uint32_t length, uint32_t at) {
    return at < length && (text[at] == '-' || text[at] == '+') ? 1 : 0;
}

/* Returns where it ends, which is `at` if there is none. */
static uint32_t parse_exponent(const char *text, uint32_t length, uint32_t at, int32_t *point) {
    uint32_t end = at + 1 + sign_length(text, length, at + 1);
    if (at >= length || (text[at] | 0x20) != 'e' || !is_digit_at(text, length, end)) {
        return at;
    }
    int32_t exponent = 0;
    for (; is_digit_at(text, length, end); end++) {
        exponent = exponent < MOST_EXPONENT ? exponent * 10 + (text[end] - '0') : exponent;
    }
    *point += text[at + 1] == '-' ? -exponent : exponent;
    return end;
}

uint32_t decimal_parse(const char *text, uint32_t length, float *value) {
    decimal number = {.negative = length > 0 && text[0] == '-'};
    bool fraction = false;
    bool any = false;
    uint32_t at = sign_length(text, length, 0);
    for (; is_digit_at(text, length, at) || (at < length && text[at] == '.' && !fraction); at++) {
        if (text[at] == '.') {
            fraction = true;
            continue;
        }
        any = true;
        if (number.count == 0 && text[at] == '0') {
            number.point -= fraction ? 1 : 0;
            continue;
        }
        number.point += fraction ? 0 : 1;
        if (number.count < DECIMAL_MOST_DIGITS) {
            number.digits[number.count++] = text[at];
        } else if (text[at] != '0') {
            number.digits[number.count - 1] = '1'; /* past any midpoint's, only "more" matters */
        }
    }
    if (!any) {
        return 0;
    }
    at = parse_exponent(text, length, at, &number.point);
    trim(&number);
    *value = number.negative ? -nearest_float(&number) : nearest_float(&number);
    return at;
}
