/* The inner loops of systems of many different parts. See both_paths.h. */

/* Adds count * term to each total by Knuth's two-sum. A term of -inf is counted in `zeros` instead. */
LT_KERNEL void LT_PATH(add_log_factors)(double *__restrict total, double *__restrict lost,
                                        double *__restrict zeros, const double *__restrict terms,
                                        double count, ptrdiff_t n) {
    for (ptrdiff_t i = 0; i < n; i++) {
        double vanishing = terms[i] == -HUGE_VAL ? count : 0.0;
        double term = count * (terms[i] == -HUGE_VAL ? 0.0 : terms[i]);
        double rounded = total[i] + term;
        double taken = rounded - total[i];
        lost[i] += (total[i] - (rounded - taken)) + (term - taken);
        total[i] = rounded;
        zeros[i] += vanishing;
    }
}

/* The chances of n counts after one more trial. Reads before[-1]. */
LT_KERNEL void LT_PATH(add_trial)(const double *__restrict before, double *__restrict after, double p,
                                  double q, ptrdiff_t n) {
    for (ptrdiff_t j = 0; j < n; j++) after[j] = LT_FMA(before[j], q, before[j - 1] * p);
}

/* The same for the expected weight of the events, where this trial's event adds `weight`. */
LT_KERNEL void LT_PATH(add_weighted_trial)(const double *__restrict before, const double *__restrict chance,
                                           double *__restrict after, double p, double q, double weight,
                                           ptrdiff_t n) {
    for (ptrdiff_t j = 0; j < n; j++)
        after[j] = LT_FMA(before[j], q, LT_FMA(before[j - 1], p, chance[j - 1] * weight));
}
