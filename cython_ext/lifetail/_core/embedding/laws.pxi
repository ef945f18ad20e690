# One value at a time of the Weibull, GEV and binomial laws. The law objects work on blocks and hold state.

cdef inline bint is_positive(double value) noexcept nogil:
    return 0.0 < value < INFINITY


cdef inline double log_complement(double log_h) noexcept nogil:
    """log(1 - exp(-H)), which goes on where H underflows."""
    return log_h if log_h < -37.0 else log1mexp(-exp(log_h))


cdef double weibull_log_ratio(double x, double shape, double scale) noexcept nogil:
    """log(x / scale): -inf below the support, NaN for bad parameters."""
    cdef double result = NAN
    if is_positive(shape) and is_positive(scale):
        log_ratio(&x, 1.0, 0.0, scale, &result, 1)
    return result


cdef inline double weibull_log_hazard(double y, double shape, double scale) noexcept nogil:
    """At log(x / scale) = y."""
    return log(shape) - log(scale) + (0.0 if shape == 1.0 else (shape - 1.0) * y)


cdef double weibull_logpdf(double x, double shape, double scale) noexcept nogil:
    cdef double y = weibull_log_ratio(x, shape, scale)
    if not isnan(y) and (x < 0.0 or x == INFINITY):
        return -INFINITY
    return weibull_log_hazard(y, shape, scale) - exp(shape * y)


cdef double weibull_logcdf(double x, double shape, double scale) noexcept nogil:
    return log_complement(shape * weibull_log_ratio(x, shape, scale))


cdef double weibull_logsf(double x, double shape, double scale) noexcept nogil:
    return 0.0 - exp(shape * weibull_log_ratio(x, shape, scale))


cdef double gev_log_exponent(double x, double loc, double scale, double xi) noexcept nogil:
    """log(-log cdf) = -log(1 + xi z) / xi, which is infinite outside the support."""
    if not (is_positive(scale) and isfinite(loc) and isfinite(xi)):
        return NAN
    cdef double z = (x - loc) / scale
    cdef double w = xi * z, room
    if xi == 0.0 or fabs(w) < 1e-17:
        return -z
    if w == INFINITY:
        return -(log(fabs(xi)) + log_distance(x, loc) - log(scale)) / xi
    if w < -2.0:
        return INFINITY / xi
    if not w < -0.5:
        return -log1p(w) / xi
    # Near the end point 1 + xi z cancels.
    room = plus(times(exact_sum(x, -loc), xi), scale).high
    return -log(room / scale) / xi if room > 0.0 else INFINITY / xi


cdef double gev_logpdf(double x, double loc, double scale, double xi) noexcept nogil:
    cdef double log_h = gev_log_exponent(x, loc, scale, xi)
    if log_h == -INFINITY and xi <= -1.0 and fma(xi, x - loc, scale) == 0.0:
        return -log(scale) if xi == -1.0 else INFINITY  # the density does not vanish at this end point
    return -INFINITY if isinf(log_h) else (xi + 1.0) * log_h - exp(log_h) - log(scale)


cdef double gev_logcdf(double x, double loc, double scale, double xi) noexcept nogil:
    return 0.0 - exp(gev_log_exponent(x, loc, scale, xi))


cdef double gev_logsf(double x, double loc, double scale, double xi) noexcept nogil:
    return log_complement(gev_log_exponent(x, loc, scale, xi))


cdef double binomial_log_tail(double k, double n, double log_p, double log_q, bint at_least) noexcept nogil:
    cdef Binomial law
    cdef bint are_counts = k == floor(k) and n == floor(n) and 0.0 <= n <= 1e15
    if not (are_counts and log_p <= 0.0 and log_q <= 0.0 and fabs(exp(log_p) + exp(log_q) - 1.0) < 1e-9):
        return NAN
    if k <= 0.0 or k > n:
        return 0.0 if (k <= 0.0) == at_least else -INFINITY
    prepare_binomial(&law, <int64_t>k, <int64_t>n)
    cdef BinomialTails tails = binomial_tails(&law, log_p, log_q)
    return tails.at_least if at_least else tails.fewer


cdef double binomial_log_at_least(double k, double n, double log_p, double log_q) noexcept nogil:
    return binomial_log_tail(k, n, log_p, log_q, True)


cdef double binomial_log_fewer(double k, double n, double log_p, double log_q) noexcept nogil:
    return binomial_log_tail(k, n, log_p, log_q, False)
