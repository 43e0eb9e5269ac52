/* Series for the exponential and the logarithm. */
#include "io_bridge/sim/exponential.h"

#include <math.h>

double sim_lag_share(detent_time step, detent_time time_constant) {
    if (time_constant == 0) {
        return 1;
    }
    double ratio = (double)step / (double)time_constant;
    uint32_t halvings = 0;
    for (; ratio > 0.25; halvings++) {
        ratio /= 2;
    }
    double share = 0;
    for (int32_t term = 14; term > 0; term--) {
        share = ratio / term * (1 - share);
    }
    /* Two steps leave the square of what one leaves. */
    for (; halvings > 0; halvings--) {
        share *= 2 - share;
    }
    return share;
}

double sim_logarithm(double number) {
    static const double log_of_two = 0.6931471805599453;
    static const double root_of_half = 0.7071067811865476;
    static const double odd_reciprocals[] = {1.0 / 17, 1.0 / 15, 1.0 / 13, 1.0 / 11, 1.0 / 9,
                                             1.0 / 7,  1.0 / 5,  1.0 / 3,  1};
    int exponent = 0;
    double fraction = frexp(number, &exponent);
    if (fraction < root_of_half) {
        fraction *= 2;
        exponent--;
    }
    /* ln f = 2 artanh((f - 1) / (f + 1)) */
    const double ratio = (fraction - 1) / (fraction + 1);
    double sum = 0;
    for (size_t i = 0; i < sizeof odd_reciprocals / sizeof odd_reciprocals[0]; i++) {
        sum = sum * (ratio * ratio) + odd_reciprocals[i];
    }
    return 2 * ratio * sum + exponent * log_of_two;
}
