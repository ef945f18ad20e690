# Frank: C = -log(1 + expm1(-theta u) expm1(-theta v) / expm1(-theta)) / theta.
# Changing the sign of theta is the same as replacing v by 1 - v.

from libc.math cimport exp, expm1, fabs, fmin, log, log1p

from lifetail._core.copulas.probability cimport (
    LogTails, Probability, complement, difference, mean_decay, softplus,
)
from lifetail._core.numerics.logspace cimport logaddexp


cdef inline double log_mean_decay(double z) noexcept nogil:
    """log((1 - e^-z) / z), with a small relative error near 0."""
    cdef double z2 = z * z
    if z > 0.1:
        return log(mean_decay(z))
    return z2 * (1.0 / 24.0 - z2 * (1.0 / 2880.0 - z2 * (1.0 / 181440.0 - z2 / 9676800.0))) - 0.5 * z


cdef inline double frank_denominator(double theta, Probability low, Probability high) noexcept nogil:
    """e^(theta low) (1 - e^-theta - expm1(-theta u) expm1(-theta v)), as a sum of positive terms."""
    return -expm1(-theta * high.p) - exp(-theta * difference(high, low)) * expm1(-theta * high.q)


cdef inline double frank_cdf(double theta, Probability u, Probability v) noexcept nogil:
    if u.p > v.p:
        u, v = v, u
    cdef double size = fabs(theta), exponent, inner
    cdef double first_order = u.p * mean_decay(size * u.p) * (v.p * mean_decay(size * v.p) / mean_decay(size))
    if theta < 0.0:
        exponent = size * difference(u, complement(v))
        if exponent > 600.0:
            return softplus(exponent + log(size * first_order)) / size
        first_order *= exp(exponent)
    inner = -theta * first_order
    if inner > -0.5:
        return first_order * (log1p(inner) / inner) if fabs(inner) > 1e-17 else first_order
    return u.p - log(frank_denominator(theta, u, v) / -expm1(-theta)) / theta


cdef inline double frank_logpdf(double theta, Probability u, Probability v) noexcept nogil:
    if theta < 0.0:
        theta, v = -theta, complement(v)
    if difference(u, v) > 0.0:
        u, v = v, u
    cdef double apart = theta * difference(v, u)
    if theta > 1.0:
        return log(-theta * expm1(-theta)) - apart - 2.0 * log(frank_denominator(theta, u, v))
    # Here every term is of order theta.
    return log_mean_decay(theta) - apart - 2.0 * log1p(
        v.p * expm1(log_mean_decay(theta * v.p)) + v.q * expm1(log_mean_decay(theta * v.q) - apart)
    )


cdef inline LogTails frank_conditional(double theta, Probability u, Probability v) noexcept nogil:
    if theta < 0.0:
        theta, v = -theta, complement(v)
    cdef double log_odds = (
        theta * difference(u, v) + u.log_p - u.log_q + log(mean_decay(theta * u.p) / mean_decay(theta * u.q))
    )
    cdef LogTails tails
    tails.lower, tails.upper = -softplus(-log_odds), -softplus(log_odds)
    return tails


cdef inline double frank_inverse(double theta, Probability level, Probability v) noexcept nogil:
    if theta < 0.0:
        theta, v = -theta, complement(v)
    # expm1(theta u) = theta e^z.
    cdef double z = (
        level.log_p + log_mean_decay(theta) + theta * v.p - logaddexp(level.log_p - theta * v.q, level.log_q)
    )
    cdef double log_growth = z + log(theta)
    return fmin(exp(z) if log_growth < -40.0 else softplus(log_growth) / theta, 1.0)
