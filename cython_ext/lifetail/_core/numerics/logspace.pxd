# Arithmetic on the logarithms of probabilities.

from libc.math cimport INFINITY, M_LN2, exp, expm1, log, log1p

from lifetail._core.numerics.vector cimport BLOCK, vexp, vexpm1, vlog, vlog1p


cdef inline double log1mexp(double x) noexcept nogil:
    """log(1 - e^x) for x <= 0."""
    return log(-expm1(x)) if x > -M_LN2 else log1p(-exp(x))


cdef inline double logaddexp(double a, double b) noexcept nogil:
    if a < b:
        a, b = b, a
    if b == -INFINITY or (a == INFINITY and b == b):
        return a
    return a + log1p(exp(b - a))


cdef inline void vlog1mexp(const double* x, double* out, Py_ssize_t n) noexcept nogil:
    """log(1 - e^x) for n <= BLOCK values; `out` may be `x`."""
    cdef double near[BLOCK]
    cdef double far[BLOCK]
    cdef Py_ssize_t i, n_near = 0, n_far = 0
    cdef bint is_near
    # Each formula runs only on the values that need it.
    for i in range(n):
        is_near = x[i] > -M_LN2
        near[n_near] = x[i]
        far[n_far] = x[i]
        n_near += is_near
        n_far += 1 - is_near
    vexpm1(near, near, n_near)
    vexp(far, far, n_far)
    for i in range(n_near):
        near[i] = -near[i]
    for i in range(n_far):
        far[i] = -far[i]
    vlog(near, near, n_near)
    vlog1p(far, far, n_far)
    n_near = n_far = 0
    for i in range(n):
        is_near = x[i] > -M_LN2
        out[i] = near[n_near] if is_near else far[n_far]
        n_near += is_near
        n_far += 1 - is_near
