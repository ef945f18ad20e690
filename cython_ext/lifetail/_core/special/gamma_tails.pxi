# The tails of the gamma function: each picks a method and restores the factor x^a e^-x.

cdef inline bint is_interior(double a, double x) noexcept nogil:
    return fabs(a) < INFINITY and 0.0 < x < INFINITY


cdef double upper_limit(double a, double x) noexcept nogil:
    """Gamma(a, x) on the edge of its domain."""
    if isnan(a) or not x >= 0.0:
        return NAN
    if x == INFINITY:
        return NAN if a == INFINITY else 0.0
    if a > 0.0:
        return complete_gamma(a)
    return 0.0 if x >= 1.0 else INFINITY


cdef inline double times_power(double factor, double x, double a) noexcept nogil:
    """factor x^a, even where x^a alone is out of range."""
    cdef double power = pow(x, a)
    if 1e-300 < power < INFINITY:
        return factor * power
    power = pow(x, 0.5 * a)
    return factor * power * power


cdef inline double times_exp(double factor, Wide exponent) noexcept nogil:
    cdef double root = exp(0.5 * exponent.high)
    return factor * root * (1.0 + exponent.low) * root if 0.0 < root < INFINITY else root


cdef inline double times_power_exp(double factor, double a, double x) noexcept nogil:
    """factor x^a e^-x."""
    cdef double power = pow(x, a)
    if x < 700.0 and 1e-300 < power < INFINITY:
        return power * exp(-x) * factor
    return times_exp(factor, log_power_exp(a, x))


cdef double gamma_upper_scaled(double a, double x) noexcept nogil:
    if not is_interior(a, x):
        if x == INFINITY and a >= 1.0:
            return 1.0 if a == 1.0 else INFINITY
        return upper_limit(a, x)
    cdef Region where = region(a, x)
    if where == UPPER:
        return times_power(upper_ratio(a, x), x, a)
    if where == NEAR_POLE:
        if a < -0.5:
            return times_power(pole_recurrence(a, x), x, a)
        return exp(x) * pole_series(a, x, pow(x, a))
    if a < UNIFORM_FROM:
        return exp(x) * complete_gamma(a) - pow(x, a) * lower_ratio(a, x) / a
    return exp(x) * gamma_upper(a, x)


cdef double gamma_upper(double a, double x) noexcept nogil:
    if not is_interior(a, x):
        return upper_limit(a, x)
    cdef Region where = region(a, x)
    if where == UPPER:
        return times_power_exp(upper_ratio(a, x), a, x)
    if where == NEAR_POLE:
        if a < -0.5:
            return times_power_exp(pole_recurrence(a, x), a, x)
        return pole_series(a, x, pow(x, a))
    cdef double share = 1.0 - regularized_tail(a, x, LOWER, False)
    # Gamma(a) overflows a little sooner than its tail.
    return share * complete_gamma(a) if a < 171.0 else share * (a - 1.0) * complete_gamma(a - 1.0)


cdef double log_gamma_upper(double a, double x) noexcept nogil:
    if not is_interior(a, x):
        return log_gamma(a) if x == 0.0 and a > 0.0 else log(upper_limit(a, x))
    cdef Region where = region(a, x)
    cdef double first, second, noise = 0.0  # the rounding error, in units of about 5e-16
    if where == LOWER:
        first, second = log_gamma(a), log1p(-regularized_tail(a, x, LOWER, False))
        noise = fabs(first) + 2.0 * fabs(second)
    elif where == NEAR_POLE and a >= -0.5:
        first, second, noise = 0.0, log(pole_series(a, x, pow(x, a))), 1.0
    else:
        first = a * log(x) - x
        second = log(upper_ratio(a, x) if where == UPPER else pole_recurrence(a, x))
        if fabs(first + second) < 0.125 * (x + fabs(second)):
            first = log_power_exp(a, x).high
        noise = 1.0 + 0.5 * fabs(second)
    return log_gamma_upper_near_zero(a, x) if fabs(first + second) < noise / 16.0 else first + second


cdef double regularized_tail(double a, double x, Region side, bint as_log) noexcept nogil:
    """P (LOWER) or Q (UPPER), or its logarithm, by the method of that side."""
    cdef double ratio = lower_ratio(a, x) if side == LOWER else upper_ratio(a, x)
    cdef double weight = 1.0 / a if side == LOWER else 1.0, tail
    cdef Wide exponent
    if a < 100.0 and x < 600.0 and a > 1e-100:
        tail = pow(x, a) * exp(-x) * (weight * ratio / complete_gamma(a))
        if tail > 1e-290:
            return log(tail) if as_log else tail
    if a < STIRLING_FROM:
        exponent = log_power_exp(a, x)
        weight = (1.0 if side == LOWER else a) / (a * complete_gamma(a) if a > 1e-100 else 1.0)
    else:
        exponent = negated(deviance(a, x))
        weight *= sqrt(a / (2.0 * M_PI)) * exp(-stirling_remainder(a))
        if not isfinite(exponent.high):
            return -INFINITY if as_log else 0.0
    if not as_log:
        return times_exp(weight * ratio, exponent)
    return exponent.high + (log(weight * ratio) if weight * ratio > 1e-300 else log(weight) + log(ratio))


cdef double log_regularized(double a, double x, Region side) noexcept nogil:
    """log P or log Q: the smaller tail directly, the larger as its complement."""
    if not (a >= 0.0 and x >= 0.0) or (a == x and (a == 0.0 or a == INFINITY)):
        return NAN
    if a == 0.0 or not is_interior(a, x):
        return 0.0 if (x > a) == (side == LOWER) else -INFINITY
    cdef Region where = region(a, x)
    cdef double q_over_a
    if where == NEAR_POLE:
        q_over_a = pole_series(a, x, pow(x, a)) * (1.0 + a * reciprocal_gamma_slope(a))
        if a * q_over_a < 0.5:
            if side == LOWER:
                return log1p(-a * q_over_a)
            return log(a * q_over_a) if a > 1e-300 else log(a) + log(q_over_a)
        where = LOWER
    if where == side:
        return regularized_tail(a, x, where, True)
    return log1p(-regularized_tail(a, x, where, False))


cdef double log_gammainc(double a, double x) noexcept nogil:
    return log_regularized(a, x, LOWER)


cdef double log_gammaincc(double a, double x) noexcept nogil:
    return log_regularized(a, x, UPPER)
