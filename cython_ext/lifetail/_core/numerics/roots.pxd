from libc.math cimport fabs, isfinite

ctypedef double (*Equation)(double x, void* context) noexcept nogil


cdef inline double brent(
    Equation f, void* context, double a, double b, double fa, double fb, double xtol
) noexcept nogil:
    """A root between a and b, where f has opposite signs, by Brent's method. NaN if f gives NaN."""
    cdef double c = a, fc = fa, step = b - a, earlier = b - a
    cdef double half, tolerance, p, q, r, s
    cdef bint interpolated
    for _ in range(200):
        if fb != fb:
            return fb
        if (fb > 0) == (fc > 0):
            c, fc = a, fa
            step = earlier = b - a
        if fabs(fc) < fabs(fb):
            a, b, c = b, c, b
            fa, fb, fc = fb, fc, fb
        tolerance = 4.4e-16 * fabs(b) + 0.5 * xtol
        half = 0.5 * (c - b)
        if fabs(half) <= tolerance or fb == 0:
            break
        interpolated = False
        if fabs(earlier) >= tolerance and fabs(fa) > fabs(fb) and isfinite(fa) and isfinite(fc):
            s = fb / fa
            if a == c:
                p, q = 2 * half * s, 1 - s
            else:
                q, r = fa / fc, fb / fc
                p = s * (2 * half * q * (q - r) - (b - a) * (r - 1))
                q = (q - 1) * (r - 1) * (s - 1)
            if p > 0:
                q = -q
            p = fabs(p)
            interpolated = 2 * p < min(3 * half * q - fabs(tolerance * q), fabs(earlier * q))
        if interpolated:
            earlier, step = step, p / q
        else:
            earlier = step = half
        a, fa = b, fb
        b += step if fabs(step) > tolerance else (tolerance if half > 0 else -tolerance)
        fb = f(b, context)
    return b
