/* See kijima.h and both_paths.h. Gaps are scaled to at most 1. */

/* The age at the start of each gap is age * e^shift, as it can grow geometrically past the largest double.
 * The last gap of a unit is followed by a repair that is all zeros. */
LT_KERNEL void LT_PATH(kijima_ages)(const double *x, const unsigned char *after, const lt_repair *repairs,
                                    double *age, double *slope, double *shift, ptrdiff_t n) {
    double v = 0.0, dv = 0.0, log_factor = 0.0;
    for (ptrdiff_t i = 0; i < n; i++) {
        const lt_repair repair = repairs[after[i]];
        double gap = x[i];
        age[i] = v;
        slope[i] = dv;
        shift[i] = log_factor;
        dv = LT_FMA(repair.keep, dv, LT_FMA(repair.keep_slope, v, repair.gain_slope * gap));
        v = LT_FMA(repair.keep, v, repair.gain * gap);
        if (v > 1e200) {
            v *= 1e-100;
            dv *= 1e-100;
            log_factor += 230.25850929940458;
        } else if (log_factor != 0.0 && v == 0.0) {
            log_factor = 0.0;
        }
    }
}

/* In place, for n <= LT_BLOCK gaps: shift becomes log_end, age becomes span, and slope becomes age_slope.
 * `pull` receives the derivative of log t. */
LT_KERNEL void LT_PATH(kijima_logs)(const double *__restrict x, double *__restrict shift, double *__restrict age,
                                    double *__restrict slope, double *__restrict share, double *__restrict end,
                                    double *__restrict pull, ptrdiff_t n) {
    double ends[LT_BLOCK], growth[LT_BLOCK];
    for (ptrdiff_t i = 0; i < n; i++) {
        double v = age[i] > 1e-300 ? age[i] : 1e-300;
        double t = v + x[i];
        double inverse = 1.0 / v;
        /* At the floor w is linear in x to rounding, so `end` can make up for the raised ratio. */
        double ratio = x[i] * inverse > 1e-100 ? x[i] * inverse : 1e-100;
        double u = 1.0 + ratio;
        double rest = 1.0 / u;
        ends[i] = t;
        growth[i] = u;
        /* What the rounding of u took from log(t / v). A new unit gets a span that acts as infinite. */
        age[i] = v > 1e-300 ? (ratio - (u - 1.0)) * rest : 1e12;
        share[i] = ratio * rest;
        end[i] = ratio > 1e-100 ? t : x[i] * 1e100;
        slope[i] *= inverse;
        pull[i] = slope[i] * rest;
    }
    for (ptrdiff_t i = 0; i < n; i++) shift[i] += LT_PATH(log_in_range)(ends[i]);
    for (ptrdiff_t i = 0; i < n; i++) age[i] = LT_PATH(log_normal)(growth[i], 0.0, age[i]);
}

/* The terms of n <= LT_BLOCK gaps from `first` on, divided by e^((shape - 1) centre). */
LT_KERNEL void LT_PATH(kijima_terms)(const lt_gaps *gaps, ptrdiff_t first, ptrdiff_t n, double shape,
                                     double centre, double *__restrict terms) {
    const double *log_end = gaps->log_end + first, *span = gaps->span + first, *share = gaps->share + first;
    const double *end = gaps->end + first, *age_slope = gaps->age_slope + first;
    double powers[LT_BLOCK], parts[LT_BLOCK];
    /* Three short loops overlap better in the processor than one long one. */
    for (ptrdiff_t i = 0; i < n; i++) {
        double exponent = (shape - 1.0) * (log_end[i] - centre);
        exponent = exponent > -700.0 ? exponent : -700.0;
        powers[i] = end[i] * LT_PATH(exp_in_range)(exponent < 700.0 ? exponent : 700.0);
    }
    for (ptrdiff_t i = 0; i < n; i++) {
        double exponent = -shape * span[i];
        parts[i] = -LT_PATH(expm1_in_range)(exponent > -50.0 ? exponent : -50.0);
    }
    for (ptrdiff_t i = 0; i < n; i++) {
        double y = log_end[i] - centre;
        double w = powers[i] * parts[i];
        double start = (powers[i] - w) * span[i];
        double change = powers[i] * (parts[i] - share[i]);
        double w1 = LT_FMA(y, w, start);
        terms[LT_W * LT_BLOCK + i] = w;
        terms[LT_W1 * LT_BLOCK + i] = w1;
        terms[LT_W2 * LT_BLOCK + i] = LT_FMA(y, w1, start * (y - span[i]));
        terms[LT_SLOPE * LT_BLOCK + i] = age_slope[i] * change;
        terms[LT_SLOPE1 * LT_BLOCK + i] = age_slope[i] * LT_FMA(y, change, start);
    }
}
