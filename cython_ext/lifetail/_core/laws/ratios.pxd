# log(distance / scale) and its inverse, right where the ratio is near 1 or beyond the range of a double.

from libc.float cimport DBL_MAX, DBL_MIN
from libc.math cimport INFINITY, M_LN2, exp, fabs, log

from lifetail._core.numerics.vector cimport BLOCK, vexp, vlog


cdef inline void log_ratio(
    const double* x, double sign, double loc, double scale, double* out, Py_ssize_t n
) noexcept nogil:
    """log(sign (x - loc) / scale), and -inf where that ratio is negative. `out` must not be `x`."""
    cdef double correction[BLOCK]
    cdef double d, back, lost, u, excess, extreme = 0.0
    cdef Py_ssize_t i
    for i in range(n):
        d = x[i] - loc
        back = d - x[i]
        lost = (x[i] - (d - back)) - (loc + back)
        u = sign * d / scale
        # Near u = 1 the excess over 1 is known to more digits than u can hold; 2 - u stands for 1 / u.
        excess = ((sign * d - scale) + sign * lost) / scale
        correction[i] = (excess - (u - 1.0)) * (2.0 - u) if fabs(u - 1.0) < 0.125 else 0.0
        out[i] = 0.0 if u < 0.0 else u
    vlog(out, out, n)
    for i in range(n):
        out[i] += correction[i]
        extreme = 1.0 if fabs(out[i]) > 708.0 else extreme
    if extreme:
        for i in range(n):
            if fabs(out[i]) > 708.0 and sign * (x[i] - loc) > 0.0:
                out[i] = log_distance(x[i], loc) - log(scale)


cdef inline double log_distance(double x, double loc) noexcept nogil:
    cdef double d = fabs(x - loc)
    return log(d) if d <= DBL_MAX else log(fabs(0.5 * x - 0.5 * loc)) + M_LN2


cdef inline void scaled_exp(const double* y, double scale, double* out, Py_ssize_t n) noexcept nogil:
    """scale e^y, even where e^y alone would overflow or vanish. `out` must not be `y`."""
    cdef Py_ssize_t i
    vexp(y, out, n)
    for i in range(n):
        if DBL_MIN <= out[i] < INFINITY:
            out[i] *= scale
        else:
            out[i] = exp(y[i] + log(scale))


cdef inline void affine(double a, double b, const double* y, double* out, Py_ssize_t n) noexcept nogil:
    """a + b y, where a zero b cancels even an infinite y."""
    cdef Py_ssize_t i
    if b == 0.0:
        for i in range(n):
            out[i] = a if y[i] == y[i] else y[i]
    else:
        for i in range(n):
            out[i] = a + b * y[i]
