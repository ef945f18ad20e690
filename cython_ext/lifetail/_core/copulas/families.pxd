# One entry point for each function of a copula. The edges and independence are settled here.

from libc.math cimport INFINITY, fabs, fmin

from lifetail._core.copulas.clayton cimport clayton_cdf, clayton_conditional, clayton_inverse, clayton_logpdf
from lifetail._core.copulas.frank cimport frank_cdf, frank_conditional, frank_inverse, frank_logpdf
from lifetail._core.copulas.gumbel cimport gumbel_cdf, gumbel_conditional, gumbel_inverse, gumbel_logpdf
from lifetail._core.copulas.probability cimport LogTails, Probability

# The values are those of Copula._family.
cdef enum:
    INDEPENDENCE = 0
    GUMBEL = 1
    FRANK = 2
    CLAYTON = 3


cdef struct Copula:
    int family
    double theta


cdef inline Copula make_copula(int family, double theta) noexcept nogil:
    cdef Copula copula
    cdef bint independent = theta == 1.0 if family == GUMBEL else fabs(theta) < 1e-80
    copula.family, copula.theta = INDEPENDENCE if independent else family, theta
    return copula


cdef inline double copula_cdf(Copula c, Probability u, Probability v) noexcept nogil:
    if c.family == INDEPENDENCE or u.p == 0.0 or v.p == 0.0 or u.q == 0.0 or v.q == 0.0:
        return u.p * v.p
    if c.family == GUMBEL:
        return gumbel_cdf(c.theta, u, v)
    if c.family == FRANK:
        return fmin(frank_cdf(c.theta, u, v), fmin(u.p, v.p))
    return clayton_cdf(c.theta, u, v)


cdef inline double copula_logpdf(Copula c, Probability u, Probability v) noexcept nogil:
    if c.family == INDEPENDENCE:
        return 0.0
    if c.family == GUMBEL:
        return gumbel_logpdf(c.theta, u, v)
    return frank_logpdf(c.theta, u, v) if c.family == FRANK else clayton_logpdf(c.theta, u, v)


cdef inline LogTails copula_conditional(Copula c, Probability u, Probability v) noexcept nogil:
    """P(U <= u | V = v) and its complement."""
    cdef LogTails tails
    if c.family == INDEPENDENCE or u.log_p == -INFINITY or u.log_q == -INFINITY:
        tails.lower, tails.upper = u.log_p, u.log_q
        return tails
    if c.family == GUMBEL:
        return gumbel_conditional(c.theta, u, v)
    return frank_conditional(c.theta, u, v) if c.family == FRANK else clayton_conditional(c.theta, u, v)


cdef inline double copula_inverse(Copula c, Probability level, Probability v) noexcept nogil:
    """The u at which P(U <= u | V = v) reaches the level."""
    if c.family == INDEPENDENCE or level.p == 0.0 or level.q == 0.0:
        return level.p
    if c.family == GUMBEL:
        return gumbel_inverse(c.theta, level, v)
    return frank_inverse(c.theta, level, v) if c.family == FRANK else clayton_inverse(c.theta, level, v)
