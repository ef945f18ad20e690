# Gumbel-Hougaard, theta > 1: C = exp(-A), A = (x^theta + y^theta)^(1/theta), x = -log u, y = -log v.
# The powers appear only as (smaller / larger)^theta, which cannot overflow.

from libc.math cimport INFINITY, exp, expm1, fabs, fmax, fmin, log, log1p

from lifetail._core.copulas.probability cimport LogTails, Probability, log_minus_log, log_ratio, softplus
from lifetail._core.numerics.logspace cimport log1mexp


cdef inline double gumbel_log_quotient(Probability u, Probability v) noexcept nogil:
    """log(x / y)."""
    cdef double plain = log_minus_log(u) - log_minus_log(v)
    if fabs(plain) < 0.5 and v.log_p < -1e-300:
        return log1p(log_ratio(u, v) / v.log_p)
    return plain


cdef inline double gumbel_cdf(double theta, Probability u, Probability v) noexcept nogil:
    cdef double excess = expm1(softplus(-theta * fabs(gumbel_log_quotient(u, v))) / theta)
    return fmin(u.p, v.p) * exp(fmin(u.log_p, v.log_p) * excess)


cdef inline double gumbel_logpdf(double theta, Probability u, Probability v) noexcept nogil:
    if u.p == 0.0 or u.q == 0.0 or v.p == 0.0 or v.q == 0.0:
        return INFINITY if u.p == v.p else -INFINITY
    cdef double larger = -fmin(u.log_p, v.log_p), smaller = -fmax(u.log_p, v.log_p)
    cdef double spread = fabs(gumbel_log_quotient(u, v)), excess = theta - 1.0
    cdef double total = larger + smaller, log_a, log_b, shrink, w, growth
    if excess < 0.5:
        # With a = x / (x + y) = 1 - b and shrink = log(A / (x + y)), every term is of order theta - 1.
        log_a, log_b = -softplus(-spread), -softplus(spread)
        shrink = log1p((larger * expm1(excess * log_a) + smaller * expm1(excess * log_b)) / total) / theta
        return (
            excess * (log_a + log_b - 2.0 * shrink) - total * expm1(shrink)
            + log1p(excess / (total * exp(shrink)))
        )
    w = softplus(-theta * spread)
    growth = expm1(w / theta)
    return (
        smaller - larger * growth - excess * spread + (1.0 / theta - 2.0) * w
        + log(1.0 + growth + excess / larger)
    )


cdef inline LogTails gumbel_conditional(double theta, Probability u, Probability v) noexcept nogil:
    """-log P(U <= u | v) = A - y + (theta - 1) log(A / y)."""
    cdef LogTails tails
    if v.log_p == -INFINITY:
        tails.lower, tails.upper = 0.0, -INFINITY
        return tails
    cdef double x = -u.log_p, y = -v.log_p, z = theta * gumbel_log_quotient(u, v)
    cdef double rise = softplus(z) / theta
    cdef double beyond = x * expm1(softplus(-z) / theta) - log_ratio(u, v) if z > 0.0 else y * expm1(rise)
    tails.lower = -beyond - (theta - 1.0) * rise
    tails.upper = z + log((y + (theta - 1.0)) / theta) if z < -600.0 else log1mexp(tails.lower)
    return tails


cdef inline double gumbel_inverse(double theta, Probability level, Probability v) noexcept nogil:
    if v.p == 0.0 or v.q == 0.0:
        return v.p
    cdef double y = -v.log_p, target = -level.log_p, excess = theta - 1.0, growth, step
    # Solves y expm1(rise) + (theta - 1) rise = target. It is convex, and both starts lie above the root.
    cdef double rise = fmin(target / (y + excess), log1p(target / y))
    for _ in range(60):
        growth = y * expm1(rise)
        step = (growth + excess * rise - target) / (growth + y + excess)
        rise -= step
        if step <= 1e-9 * rise:
            break
    # The first factor is A = y e^rise, in the form that does not magnify the error of rise.
    return exp(-(y + fmax(target - excess * rise, 0.0)) * exp(log1mexp(-theta * rise) / theta))
