# Clayton, theta >= -1: C = max(u^-theta + v^-theta - 1, 0)^(-1/theta).
# It is written C = v (1 + w)^(-1/theta), with w = v^theta (u^-theta - 1).

from libc.math cimport INFINITY, M_LN2, exp, expm1, fabs, log, log1p

from lifetail._core.copulas.probability cimport LogTails, Probability, log_minus_log, log_ratio, softplus
from lifetail._core.numerics.logspace cimport log1mexp


cdef inline double clayton_log_shortfall(double size, Probability u) noexcept nogil:
    """log(1 - u^size)."""
    cdef double exponent = size * u.log_p
    return log1mexp(exponent) if exponent < -1e-17 else log(size) + log_minus_log(u)


cdef inline double clayton_log_lead(double theta, Probability u, Probability v) noexcept nogil:
    """The logarithm of |w| / (1 - u^|theta|)."""
    return theta * (log_ratio(v, u) if theta > 0.0 else v.log_p)


cdef inline double clayton_log1p_w(double theta, Probability u, Probability v) noexcept nogil:
    """log(1 + w), and -inf outside the support."""
    cdef double size = fabs(theta), lead = clayton_log_lead(theta, u, v), w, used
    if lead < 600.0 and u.log_q > -300.0:
        w = -exp(lead) * expm1(size * u.log_p)
    else:
        lead += clayton_log_shortfall(size, u)
        if theta > 0.0:
            return softplus(lead)
        w = exp(lead)
    if theta > 0.0:
        return log1p(w)
    if w < 0.5:
        return log1p(-w)
    # 1 + w = (u^size - (1 - v^size)) / v^size.
    used = clayton_log_shortfall(size, v) - size * u.log_p
    return size * (u.log_p - v.log_p) + log1mexp(used) if used < 0.0 else -INFINITY


cdef inline double clayton_cdf(double theta, Probability u, Probability v) noexcept nogil:
    if u.p < v.p:
        u, v = v, u
    return v.p * exp(-clayton_log1p_w(theta, u, v) / theta)


cdef inline double clayton_logpdf(double theta, Probability u, Probability v) noexcept nogil:
    if u.p < v.p:
        u, v = v, u
    if v.p == 0.0:
        return INFINITY if (u.p == 0.0 if theta > 0.0 else u.q == 0.0) else -INFINITY
    cdef double power = 2.0 + 1.0 / theta, rest
    cdef double product = expm1(theta * u.log_p) * expm1(theta * v.log_p)
    if product < 0.5:
        # C = u v (1 - product)^(-1/theta), so that every term is of order theta.
        return log1p(theta) + theta * (u.log_p + v.log_p) - power * log1p(-product)
    rest = clayton_log1p_w(theta, u, v)
    if rest == -INFINITY:
        return rest
    return log1p(theta) - u.log_p + theta * log_ratio(v, u) - power * rest


cdef inline LogTails clayton_conditional(double theta, Probability u, Probability v) noexcept nogil:
    """P(U <= u | v) = (1 + w)^(-1 - 1/theta)."""
    cdef double power = (1.0 + theta) / theta, rest = clayton_log1p_w(theta, u, v)
    cdef LogTails tails
    tails.lower = rest if rest == -INFINITY else -power * rest
    if tails.lower < -1e-100:
        tails.upper = log1mexp(tails.lower)
    elif power == 0.0:
        tails.upper = -INFINITY
    else:
        tails.upper = log(fabs(power)) + clayton_log_lead(theta, u, v) + clayton_log_shortfall(fabs(theta), u)
    return tails


cdef inline double clayton_inverse(double theta, Probability level, Probability v) noexcept nogil:
    if theta == -1.0:
        return v.q
    # u^-theta = 1 + w v^-theta.
    cdef double log1p_w = -theta / (1.0 + theta) * level.log_p, lead = -theta * v.log_p
    if lead + log1p_w > 600.0:
        return exp(-softplus(lead + log1p_w + log1mexp(-log1p_w)) / theta)
    if theta < 0.0 and log1p_w < -M_LN2:
        return exp(-log(exp(lead + log1p_w) - expm1(lead)) / theta)
    return exp(-log1p(expm1(log1p_w) * exp(lead)) / theta)
