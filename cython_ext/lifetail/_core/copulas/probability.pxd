# A probability held with its complement and both logarithms, so that neither corner loses digits.

from libc.float cimport DBL_MIN
from libc.math cimport M_LN2, exp, expm1, fabs, log, log1p


cdef struct Probability:
    double p
    double q
    double log_p
    double log_q


# The logarithms of a probability and of its complement.
cdef struct LogTails:
    double lower
    double upper


cdef inline Probability from_value(double p) noexcept nogil:
    cdef Probability u
    u.p, u.q, u.log_p, u.log_q = p, 1.0 - p, log(p), log1p(-p)
    return u


cdef inline Probability complement(Probability u) noexcept nogil:
    u.p, u.q, u.log_p, u.log_q = u.q, u.p, u.log_q, u.log_p
    return u


cdef inline Probability from_log(double log_p) noexcept nogil:
    """From the logarithm of the smaller tail."""
    cdef Probability u
    u.p = exp(log_p)
    u.q, u.log_p, u.log_q = 1.0 - u.p, log_p, log1p(-u.p)
    return u


cdef inline Probability from_tails(double log_p, double log_q) noexcept nogil:
    return from_log(log_p) if log_p < -M_LN2 else complement(from_log(log_q))


cdef inline double difference(Probability u, Probability v) noexcept nogil:
    """u - v."""
    return u.p - v.p if u.p + v.p < 1.0 else v.q - u.q


cdef inline double log_ratio(Probability u, Probability v) noexcept nogil:
    """log(u / v), which a large theta magnifies."""
    cdef double plain = u.log_p - v.log_p
    return log1p(difference(u, v) / v.p) if fabs(plain) < 0.5 and v.p > DBL_MIN else plain


cdef inline double log_minus_log(Probability u) noexcept nogil:
    """log(-log u), also where 1 - u underflows."""
    return u.log_q if u.log_q < -40.0 else log(-u.log_p)


cdef inline double softplus(double z) noexcept nogil:
    """log(1 + e^z)."""
    return z + log1p(exp(-z)) if z > 0.0 else log1p(exp(z))


cdef inline double mean_decay(double z) noexcept nogil:
    """(1 - e^-z) / z."""
    return -expm1(-z) / z if fabs(z) > 1e-17 else 1.0
