# The methods for the incomplete gamma function, and the region of each. a and x are finite, x > 0.
#
# They leave out the factor that overflows:
#     upper ratio = e^x x^-a Gamma(a, x),     lower ratio = a e^x x^-a gamma(a, x).

cdef enum:
    FRACTION_BELOW = -20  # under this a, the continued fraction is quick for every x
    SMALL_A = 10
    UNIFORM_FROM = 20
    MAX_TERMS = 400  # the slowest corner of any region takes about 100

cdef enum Region:
    UPPER  # the upper ratio is computed
    LOWER  # the lower ratio is, and Gamma(a, x) is what it leaves of Gamma(a)
    NEAR_POLE  # small x and a <= 1/2, where Gamma(a) and gamma(a, x) cancel


cdef inline Region region(double a, double x) noexcept nogil:
    if a > 0.5:
        return LOWER if x < (a + 1.0 if a < UNIFORM_FROM else a) else UPPER
    if a < FRACTION_BELOW:
        return UPPER
    return NEAR_POLE if x < (1.0 + a if a > 0.0 else 1.0) else UPPER


cdef inline double continued_fraction(double a, double x) noexcept nogil:
    """The upper ratio by the even part of DLMF 8.9.2, as the sum of the steps between its convergents."""
    cdef double unit = 0.5 / ((0.5 * x - 0.5 * a) + 0.5)
    cdef double k = 1.0, numerator = (1.0 - a) * unit * unit, total = 0.0, step
    cdef double previous = 1.0, denominator = 1.0 + 2.0 * unit - numerator, determinant = numerator
    while k < MAX_TERMS:
        step = determinant / (previous * denominator)
        total += step
        if fabs(step) <= 0.25 * DBL_EPSILON * (1.0 + total):
            break
        k += 1.0
        numerator = (k * unit) * ((k - a) * unit)
        determinant *= numerator
        previous, denominator = denominator, (1.0 + 2.0 * k * unit) * denominator - numerator * previous
    return unit * (1.0 + total)


cdef inline double short_fraction(double a, double x) noexcept nogil:
    """The same fraction for |a| <= SMALL_A and 1 <= x < 1e50, from a known depth up with one division."""
    cdef double inverse = 1.0 / x
    cdef int depth = <int>(3.6 + 26.0 * sqrt(inverse) + 76.0 * inverse)
    cdef double k = depth, gap = x - a - 1.0
    cdef double below = 1.0, level = gap + 2.0 * (k + 1.0)
    for _ in range(depth):
        below, level = level, (gap + 2.0 * k) * level - k * (k - a) * below
        k -= 1.0
    return below / level


cdef inline double short_series(double a, double x) noexcept nogil:
    """`lower_series` for 1/2 <= a <= SMALL_A and x < a + 1, from a known last term with one division."""
    cdef int terms = <int>(4.0 + 13.0 * sqrt(sqrt(x)) + 1.4 * x)
    cdef double k = terms, numerator = 1.0, denominator = 1.0
    for _ in range(terms):
        denominator *= a + k
        numerator = denominator + x * numerator
        k -= 1.0
    return numerator / denominator


cdef inline double lower_series(double a, double x) noexcept nogil:
    """The lower ratio by DLMF 8.7.1. Every term is positive."""
    cdef double term = 1.0, total = 0.0, k = 1.0
    while k < MAX_TERMS:
        term *= x / (a + k)
        total += term
        if term <= 0.25 * DBL_EPSILON * (1.0 + total):
            break
        k += 1.0
    return 1.0 + total


cdef inline double pole_series(double e, double x, double power) noexcept nogil:
    """Gamma(e, x) for |e| <= 1/2, given x^e: DLMF 8.7.3 with the pole taken out of both its parts."""
    cdef double term = 1.0, total = 0.0, k = 1.0, log_x, power_slope
    while k < MAX_TERMS:
        term *= -x / k
        total += term / (e + k)
        if fabs(term) <= 0.125 * DBL_EPSILON:
            break
        k += 1.0
    if 0.5 < power < 2.0:
        log_x = log(x)
        power_slope = log_x if fabs(e) < 1e-30 else expm1(e * log_x) / e
    else:
        power_slope = (power - 1.0) / e
    cdef double slope = reciprocal_gamma_slope(e)
    return -slope / (1.0 + e * slope) - power_slope - power * total


cdef double pole_recurrence(double a, double x) noexcept nogil:
    """The upper ratio for a < -1/2, downward from the nearest |e| <= 1/2 by DLMF 8.8.2."""
    cdef int k, steps = <int>(0.5 - a)
    cdef double e = a + steps
    cdef double power = pow(x, e)
    cdef double ratio = pole_series(e, x, power) * exp(x) / power
    for k in range(1, steps + 1):
        ratio = (1.0 - x * ratio) / (k - e)
    return ratio


cdef Wide deviance(double a, double x) noexcept nogil:
    """x - a - a log(x / a), for a > 0. It is an exponent, so it needs more digits than its result."""
    cdef Wide gap = exact_sum(x, -a)
    cdef Wide s = divide(times(gap, 0.5), exact_sum(0.5 * x, 0.5 * a))
    if fabs(s.high) < 0.18:
        return subtract(multiply(gap, s), times(times(atanh_remainder(s), 2.0), a))
    if x > 1e-280 * a:
        return subtract(gap, times(wide_log(over(wide(x, 0.0), a)), a))
    return subtract(gap, times(subtract(wide_log(wide(x, 0.0)), wide_log(wide(a, 0.0))), a))


cdef double uniform_expansion(double a, double x) noexcept nogil:
    """e^x x^-a times the tail on x's side of a, by Temme's expansion (DLMF 8.12.3 to 8.12.8).

    The coefficients of each power of eta are summed over 1 / a by a backward recurrence.
    """
    cdef double exponent = deviance(a, x).high
    cdef double sign = 1.0 if x >= a else -1.0
    cdef double eta = sign * sqrt(2.0 * exponent / a)
    cdef double current = 0.0, following = 0.0, total = 0.0
    cdef int m
    for m in range(26, -1, -1):
        current, following = UNIFORM_EXPANSION[m + 1] + (m + 2) / a * following, current
        total = total * eta + current
    # e^z Gamma(1/2, z) is sqrt(pi) e^z erfc(sqrt z).
    cdef double normal_tail = gamma_upper_scaled(0.5, exponent) * sqrt(0.5) / sqrt(a)
    return exp(stirling_remainder(a)) * normal_tail + sign * total / a


cdef inline bint is_near_large_mean(double a, double x) noexcept nogil:
    return a >= UNIFORM_FROM and fabs(x - a) < 0.4 * a


cdef inline double upper_ratio(double a, double x) noexcept nogil:
    if fabs(a) <= SMALL_A and x < 1e50:
        return short_fraction(a, x)
    return uniform_expansion(a, x) if is_near_large_mean(a, x) else continued_fraction(a, x)


cdef inline double lower_ratio(double a, double x) noexcept nogil:
    if 0.5 <= a <= SMALL_A:
        return short_series(a, x)
    return a * uniform_expansion(a, x) if is_near_large_mean(a, x) else lower_series(a, x)
