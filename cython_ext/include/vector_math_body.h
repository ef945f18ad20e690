/* Branch-free, so that the compiler turns each loop into vector code. See both_paths.h. */

/* (e^r - 1 - r) / r^2 for |r| <= log(2) / 2: a Chebyshev fit with error 1.4e-18. */
LT_INLINE double LT_PATH(exp_remainder)(double r, double r2) {
    double even = LT_FMA(r2, 2.09147553258932e-09, 2.755727347871858e-07);
    double odd = LT_FMA(r2, 2.5105312729622103e-08, 2.755725517000089e-06);
    even = LT_FMA(r2, even, 2.480158732567746e-05);
    odd = LT_FMA(r2, odd, 0.0001984126987500228);
    even = LT_FMA(r2, even, 0.0013888888888883711);
    odd = LT_FMA(r2, odd, 0.008333333333326084);
    even = LT_FMA(r2, even, 0.04166666666666667);
    odd = LT_FMA(r2, odd, 0.1666666666666667);
    return LT_FMA(r, LT_FMA(r, even, odd), 0.5);
}

/* 2^k from k + LT_ROUNDER, for k in [-1022, 1023]. */
LT_INLINE double LT_PATH(power_of_two)(double rounded) {
    return lt_from_bits((lt_bits(rounded) + 1023) << 52);
}

/* e^(x - k log 2), for k the integer nearest x / log 2. */
LT_INLINE double LT_PATH(exp_reduced)(double x, double k) {
    double r = LT_FMA(k, -LT_LN2_LOW, LT_FMA(k, -LT_LN2_HIGH, x));
    double r2 = r * r;
    return 1.0 + LT_FMA(r2, LT_PATH(exp_remainder)(r, r2), r);
}

/* e^x for x in [-708, 709] only, where 2^k is a normal number. */
LT_INLINE double LT_PATH(exp_in_range)(double x) {
    double rounded = LT_FMA(x, LT_LOG2_E, LT_ROUNDER);
    return LT_PATH(exp_reduced)(x, rounded - LT_ROUNDER) * LT_PATH(power_of_two)(rounded);
}

LT_INLINE double LT_PATH(exp)(double x) {
    /* An underflow to zero is chosen, not computed: subnormal arithmetic is slow. */
    int vanishes = x < -746.0;
    double clamped = vanishes ? 0.0 : x;
    clamped = clamped > 710.0 ? 710.0 : clamped;
    double rounded = LT_FMA(clamped, LT_LOG2_E, LT_ROUNDER);
    double k = rounded - LT_ROUNDER;
    /* 2^k in two factors, so that subnormal results round once. */
    double half = LT_FMA(k, 0.5, LT_ROUNDER);
    double rest = rounded - (half - LT_ROUNDER);
    double y = LT_PATH(exp_reduced)(clamped, k) * LT_PATH(power_of_two)(half) * LT_PATH(power_of_two)(rest);
    return vanishes ? 0.0 : y;
}

/* e^x - 1 for x in [-700, 710] only. */
LT_INLINE double LT_PATH(expm1_in_range)(double x) {
    double rounded = LT_FMA(x, LT_LOG2_E, LT_ROUNDER);
    double k = rounded - LT_ROUNDER;
    double high = LT_FMA(k, -LT_LN2_HIGH, x);
    double low = k * -LT_LN2_LOW;
    double r = high + low;
    double r2 = r * r;
    double tail = LT_FMA(r2, LT_PATH(exp_remainder)(r, r2), low);
    /* Half of 2^k (1 + high + tail) - 1, as 2^k itself may overflow. */
    double s = LT_PATH(power_of_two)(rounded - 1.0);
    return 2.0 * LT_FMA(s, tail, LT_FMA(s, high, s - 0.5));
}

LT_INLINE double LT_PATH(expm1)(double x) {
    double clamped = x < -700.0 ? -700.0 : x;
    double y = LT_PATH(expm1_in_range)(clamped > 710.0 ? 710.0 : clamped);
    return fabs(x) < LT_NEGLIGIBLE ? x : y;
}

/* log(2^shift x) + correction, for a positive normal x. */
LT_INLINE double LT_PATH(log_normal)(double x, double shift, double correction) {
    /* x = 2^k (1 + f) with 1 + f in [sqrt(1/2), sqrt(2)). */
    const uint64_t root_half = 0x3fe6a09e667f3bcdULL;
    uint64_t moved = lt_bits(x) + (0x3ff0000000000000ULL - root_half);
    double k = lt_from_bits((moved >> 52) | 0x4330000000000000ULL) - (4503599627370496.0 + 1023.0) + shift;
    double f = lt_from_bits((moved & 0x000fffffffffffffULL) + root_half) - 1.0;
    /* log(1 + f) = 2 atanh(s) = f - f^2/2 + s (f^2/2 + z P(z)); P is a Chebyshev fit. */
    double s = f / (2.0 + f);
    double z = s * s;
    double z2 = z * z;
    double even = LT_FMA(z2, 0.14616576421644387, 0.18182889433757515);
    double odd = LT_FMA(z2, 0.15331711346672997, 0.22222211130560726);
    even = LT_FMA(z2, even, 0.28571428626001427);
    odd = LT_FMA(z2, odd, 0.3999999999989945);
    even = LT_FMA(z2, even, 0.666666666666667);
    double half_square = 0.5 * f * f;
    double small = LT_FMA(s, LT_FMA(z, LT_FMA(z, odd, even), half_square), LT_FMA(k, LT_LN2_LOW, correction));
    return LT_FMA(k, LT_LN2_HIGH, f - (half_square - small));
}

/* y where x is positive and finite, and log x elsewhere. */
LT_INLINE double LT_PATH(log_edges)(double x, double y) {
    y = x < HUGE_VAL ? y : x;
    y = x == 0.0 ? -HUGE_VAL : y;
    return x < 0.0 ? (double)NAN : y;
}

LT_INLINE double LT_PATH(log)(double x) {
    int subnormal = x < DBL_MIN;
    double scaled = x * (subnormal ? 18014398509481984.0 : 1.0);
    return LT_PATH(log_edges)(x, LT_PATH(log_normal)(scaled, subnormal ? -54.0 : 0.0, 0.0));
}

/* log x for a positive normal x only. */
LT_INLINE double LT_PATH(log_in_range)(double x) { return LT_PATH(log_normal)(x, 0.0, 0.0); }

/* log(1 + x) for a finite x > -1 only. */
LT_INLINE double LT_PATH(log1p_in_range)(double x) {
    double u = 1.0 + x;
    return LT_PATH(log_normal)(u, 0.0, (x - (u - 1.0)) / u);
}

LT_INLINE double LT_PATH(log1p)(double x) {
    double y = LT_PATH(log_edges)(1.0 + x, LT_PATH(log1p_in_range)(x));
    return fabs(x) < LT_NEGLIGIBLE ? x : y;
}

/* A block with no value in need of special care takes the shorter formula, which gives the same bits. */
#define LT_ELEMENTWISE(name, outside)                                                     \
    LT_KERNEL void LT_PATH(v##name)(const double *x, double *out, ptrdiff_t n) {          \
        for (; n > 0; n -= LT_BLOCK) {                                                    \
            ptrdiff_t size = n < LT_BLOCK ? n : LT_BLOCK;                                 \
            uint64_t special = 0;                                                         \
            for (ptrdiff_t i = 0; i < size; i++) special |= (outside);                    \
            if (special >> 63)                                                            \
                for (ptrdiff_t i = 0; i < size; i++) out[i] = LT_PATH(name)(x[i]);        \
            else                                                                          \
                for (ptrdiff_t i = 0; i < size; i++) out[i] = LT_PATH(name##_in_range)(x[i]); \
            x += size;                                                                    \
            out += size;                                                                  \
        }                                                                                 \
    }
LT_ELEMENTWISE(exp, lt_outside(fabs(x[i]), 0.0, 708.0))
LT_ELEMENTWISE(expm1, lt_outside(fabs(x[i]), LT_NEGLIGIBLE, 700.0))
LT_ELEMENTWISE(log, lt_outside(x[i], DBL_MIN, DBL_MAX))
LT_ELEMENTWISE(log1p, lt_outside(1.0 + x[i], DBL_MIN, DBL_MAX) | lt_outside(fabs(x[i]), LT_NEGLIGIBLE, DBL_MAX))
#undef LT_ELEMENTWISE

LT_INLINE double LT_PATH(add_lanes)(const double *lane) {
    return ((lane[0] + lane[4]) + (lane[2] + lane[6])) + ((lane[1] + lane[5]) + (lane[3] + lane[7]));
}

LT_KERNEL double LT_PATH(vsum)(const double *x, ptrdiff_t n) {
    double lane[LT_LANES] = {0.0}, rest = 0.0;
    ptrdiff_t i = 0;
    for (; i + LT_LANES <= n; i += LT_LANES)
        for (int j = 0; j < LT_LANES; j++) lane[j] += x[i + j];
    for (; i < n; i++) rest += x[i];
    return LT_PATH(add_lanes)(lane) + rest;
}

LT_KERNEL double LT_PATH(vdot)(const double *x, const double *y, ptrdiff_t n) {
    double lane[LT_LANES] = {0.0}, rest = 0.0;
    ptrdiff_t i = 0;
    for (; i + LT_LANES <= n; i += LT_LANES)
        for (int j = 0; j < LT_LANES; j++) lane[j] = LT_FMA(x[i + j], y[i + j], lane[j]);
    for (; i < n; i++) rest = LT_FMA(x[i], y[i], rest);
    return LT_PATH(add_lanes)(lane) + rest;
}

/* The least and the greatest of n values that are not NaN. */
LT_KERNEL void LT_PATH(vrange)(const double *x, ptrdiff_t n, double *least, double *greatest) {
    double low[2 * LT_LANES], high[2 * LT_LANES];
    ptrdiff_t i = 0;
    *least = HUGE_VAL;
    *greatest = -HUGE_VAL;
    if (n >= 8 * LT_LANES) {
        for (int j = 0; j < 2 * LT_LANES; j++) low[j] = high[j] = x[j];
        for (; i + 2 * LT_LANES <= n; i += 2 * LT_LANES)
            LT_KEEP_LOOP
            for (int j = 0; j < 2 * LT_LANES; j++) {
                low[j] = x[i + j] < low[j] ? x[i + j] : low[j];
                high[j] = x[i + j] > high[j] ? x[i + j] : high[j];
            }
        for (int j = 0; j < 2 * LT_LANES; j++) {
            *least = low[j] < *least ? low[j] : *least;
            *greatest = high[j] > *greatest ? high[j] : *greatest;
        }
    }
    double first = *least, last = *greatest;
    for (; i < n; i++) {
        first = x[i] < first ? x[i] : first;
        last = x[i] > last ? x[i] : last;
    }
    *least = first;
    *greatest = last;
}
