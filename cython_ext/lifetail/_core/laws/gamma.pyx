"""The kernel of the gamma law. It has its own module because it loads the special functions."""

from libc.float cimport DBL_MIN
from libc.math cimport INFINITY, M_PI, exp, fabs, log, sqrt

from lifetail._core.laws.kernel cimport LawKernel
from lifetail._core.laws.ratios cimport affine, log_ratio
from lifetail._core.numerics.logspace cimport log1mexp
from lifetail._core.numerics.vector cimport BLOCK
from lifetail._core.special.gamma cimport log_gamma, log_gammainc, log_gammaincc

cdef enum:
    STIRLING_FROM = 30


cdef class GammaKernel(LawKernel):
    cdef double shape, scale, log_scale
    cdef double log_constant  # of the density; from STIRLING_FROM on, its value at the mean

    def __init__(self, double shape, double scale):
        self.shape, self.scale, self.log_scale = shape, scale, log(scale)
        self.lower, self.upper = 0.0, INFINITY
        cdef double r = 1.0 / (shape * shape)
        if shape < STIRLING_FROM:
            self.log_constant = -log_gamma(shape) - self.log_scale
        else:
            self.log_constant = (
                -0.5 * (log(2.0 * M_PI) + log(shape)) - self.log_scale
                - (1.0 / 12 - r * (1.0 / 360 - r * (1.0 / 1260 - r / 1680))) / shape
            )

    cdef void logpdf(self, const double* x, double* out, Py_ssize_t n) noexcept nogil:
        cdef double log_u[BLOCK]
        cdef double u, log_w, a = self.shape
        cdef Py_ssize_t i
        log_ratio(x, 1.0, 0.0, self.scale, log_u, n)
        affine(self.log_constant, a - 1.0, log_u, out, n)
        for i in range(n):
            u = x[i] / self.scale
            if x[i] < 0.0 or u == INFINITY:
                out[i] = -INFINITY
            elif a < STIRLING_FROM:
                out[i] -= u
            elif x[i] > 0.0:
                # Loader's saddle-point form, in w = u / a: its terms do not cancel for a large shape.
                log_w = log(u / a) if u / a >= DBL_MIN else log_u[i] - log(a)
                out[i] = self.log_constant - log_w - a * excess_over_log((u - a) / a, log_w)

    cdef void logcdf(self, const double* x, double* out, Py_ssize_t n) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(n):
            out[i] = self.log_tail(False, x[i])

    cdef void logsf(self, const double* x, double* out, Py_ssize_t n) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(n):
            out[i] = self.log_tail(True, x[i])

    cdef double log_tail(self, bint upper, double x) noexcept nogil:
        cdef double log_p, u = x / self.scale
        if x <= 0.0:
            return 0.0 if upper else -INFINITY
        if u < DBL_MIN:
            # The ratio has underflowed, and the cdf is a power of it.
            log_p = log_gammainc(self.shape, DBL_MIN) + self.shape * (log(x) - self.log_scale - log(DBL_MIN))
            return log1mexp(log_p) if upper else log_p
        return log_gammaincc(self.shape, u) if upper else log_gammainc(self.shape, u)

    cdef void loghazard(self, const double* x, double* out, Py_ssize_t n) noexcept nogil:
        cdef double u, far = self.shape + 10.0 * sqrt(self.shape) + 50.0
        cdef Py_ssize_t i
        self.logpdf(x, out, n)
        for i in range(n):
            u = x[i] / self.scale
            if u == INFINITY:
                out[i] = -self.log_scale
            elif u > far:
                out[i] = log(far_hazard(self.shape, u)) - self.log_scale
            else:
                out[i] -= self.log_tail(True, x[i])

    cdef void quantile_bracket(
        self, bint upper, const double* log_p, double* low, double* high, Py_ssize_t n
    ) noexcept nogil:
        # The median is within 1/3 below the mean; the outer ends are Chernoff's bounds.
        # P(a, u) lies between u^a / Gamma(a + 1) and e^-u times that.
        cdef double a = self.shape, log_factorial = log_gamma(a + 1.0)
        cdef double spread, power_root, lowest, highest
        cdef Py_ssize_t i
        for i in range(n):
            spread = sqrt(-2.0 * log_p[i]) * sqrt(a)
            power_root = exp(((log1mexp(log_p[i]) if upper else log_p[i]) + log_factorial) / a)
            if upper:
                lowest = max(power_root, a - 0.34, -log_p[i] if a > 1.0 else 0.0)
                highest = a + spread - log_p[i]
            else:
                lowest, highest = max(power_root, a - spread), min(a, 3.0 * power_root)
            low[i], high[i] = lowest * (1.0 - 1e-12) * self.scale, highest * self.scale


cdef inline double excess_over_log(double e, double log1p_e) noexcept nogil:
    """e - log(1 + e), from the series of 2 atanh(e / (2 + e)) where the difference would cancel."""
    if not fabs(e) < 0.4:
        return e - log1p_e
    cdef double s = e / (2.0 + e), total = 0.0
    cdef int k
    for k in range(29, 1, -2):
        total = total * s * s + 1.0 / k
    return s * (e - 2.0 * s * s * total)


cdef inline double far_hazard(double a, double u) noexcept nogil:
    """u^(a-1) e^-u / Gamma(a, u) by Legendre's continued fraction, ten deviations or more above the mean."""
    cdef double rest = 0.0
    cdef int k
    for k in range(20, 0, -1):
        rest = k * ((a - k) / (u - a + 2 * k + 1 + rest))
    return (u - a + 1.0 + rest) / u
