"""Location-scale families, and their generalised forms: z = log1p(k t) / k with t = (x - loc) / scale.

A Point holds the scale as its slope, loc as its position and k as its form; k = 0 gives z = t.
The local coordinates are t -> (1 + a) t - b and k -> k + g. For k = 0 the log-likelihood is concave in
(a, b), unless units entered late.
"""

from libc.math cimport NAN, expm1, fabs, log

from lifetail._core.likelihood.extreme cimport Tilting
from lifetail._core.likelihood.family cimport DENSITY, Jets, Part
from lifetail._core.likelihood.guess cimport guess_extreme, tilting
from lifetail._core.likelihood.outcome cimport AA, AB, AG, BB, BG, GG, VALUE, A, B, G, Point
from lifetail._core.likelihood.sample cimport Sample
from lifetail._core.likelihood.standard cimport EXPONENTIAL, EXTREME, NORMAL, compose, mark_outside
from lifetail._core.numerics.vector cimport BLOCK, vlog1p, vsum


cdef struct Bend:
    double t[<int>BLOCK]
    double log_base[<int>BLOCK]  # log(1 + k t)
    double q[<int>BLOCK]  # 1 / (1 + k t), which is dz/dt


cdef inline bint bend(const Point* point, const double* x, Py_ssize_t n, Bend* out) noexcept nogil:
    """True if all x are inside the support; the others get q = 0."""
    cdef double k = point.form, inverse = 1 / point.slope, position = point.position
    cdef Py_ssize_t i
    cdef bint inside = True
    for i in range(n):
        out.t[i] = (x[i] - position) * inverse
        out.log_base[i], out.q[i] = k * out.t[i], 1
    if k == 0:
        return True
    for i in range(n):
        out.q[i] = 1 / (1 + out.log_base[i])
    for i in range(n):
        if out.log_base[i] <= -1:
            out.log_base[i], out.q[i], inside = 0, 0, False
    vlog1p(out.log_base, out.log_base, n)
    return inside


cdef inline void form_derivatives(double k, const Bend* at, Py_ssize_t n, Jets* z) noexcept nogil:
    cdef double inverse = 1 / k if k else 0, t, tq, u
    cdef Py_ssize_t i
    for i in range(n):
        tq = at.t[i] * at.q[i]
        z.term[<int>G][i] = (tq - z.term[<int>VALUE][i]) * inverse
        z.term[<int>GG][i] = -(tq * tq + 2 * z.term[<int>G][i]) * inverse
        z.term[<int>AG][i] = -tq * tq
        z.term[<int>BG][i] = tq * at.q[i]
    for i in range(n):
        t = at.t[i]
        u = -k * t
        if fabs(u) < 0.01:  # the Taylor series, where those differences cancel
            z.term[<int>G][i] = -t * t * (
                1 / 2.0 + u * (2 / 3.0 + u * (3 / 4.0 + u * (4 / 5.0 + u * (5 / 6.0 + u * (6 / 7.0 + u)))))
            )
            z.term[<int>GG][i] = t * t * t * (
                2 / 3.0 + u * (6 / 4.0 + u * (12 / 5.0 + u * (20 / 6.0 + u * (30 / 7.0 + u * 42 / 8.0))))
            )


cdef inline void add_log_jacobian(
    const Point* point, const Bend* at, Py_ssize_t n, int terms, Jets* out
) noexcept nogil:
    """log dz/dx = log(1 + a) - log scale - log(1 + k t)."""
    cdef double k = point.form, log_scale = log(point.slope), kq, tq
    cdef Py_ssize_t i
    for i in range(n):
        kq = k * at.q[i]
        out.term[<int>VALUE][i] -= log_scale + at.log_base[i]
        out.term[<int>A][i] += at.q[i]
        out.term[<int>B][i] += kq
        out.term[<int>AA][i] += kq * kq * at.t[i] * at.t[i] - 1
        out.term[<int>AB][i] -= kq * kq * at.t[i]
        out.term[<int>BB][i] += kq * kq
    if terms > G:
        for i in range(n):
            tq = at.t[i] * at.q[i]
            out.term[<int>G][i] -= tq
            out.term[<int>AG][i] -= tq * at.q[i]
            out.term[<int>BG][i] += at.q[i] * at.q[i]
            out.term[<int>GG][i] += tq * tq


cdef void start_exponential(const Sample* sample, const bint* free, Point* point) noexcept nogil:
    """The exposure per failure, which is the estimate for k = 0."""
    cdef double exposure = 0, failures = vsum(sample.weight, sample.n - sample.n_above)
    cdef Py_ssize_t i
    if free[1]:
        point.position = sample.least_upper - (sample.largest - sample.smallest) / sample.units
    for i in range(sample.n):
        exposure += sample.weight[i] * max(sample.x[i] - point.position, 0.0)
    if free[0] and exposure > 0 and failures > 0:
        point.slope = exposure / failures


cdef void start_location_scale(const Sample* sample, const bint* free, Point* point) noexcept nogil:
    # On a unit range, so that no square overflows.
    cdef double span = sample.largest - sample.smallest
    cdef Py_ssize_t i
    if not span > 0:
        span = point.slope
    for i in range(sample.n):
        sample.scratch[i] = (sample.x[i] - sample.largest) / span
    cdef Tilting data = tilting(
        sample.scratch, sample.weight, sample.weighted, sample.n - sample.n_above, sample.n
    )
    cdef double shape = 1 if free[0] else span / point.slope
    cdef double location = 0 if free[1] else (point.position - sample.largest) / span
    guess_extreme(&data, free, &shape, &location)
    if free[0]:
        point.slope = span / shape
    if free[1]:
        point.position = sample.largest + span * location


cdef class BentFamily(Family):
    def __cinit__(self, str law):
        self.law = {"extreme": EXTREME, "normal": NORMAL, "exponential": EXPONENTIAL}[law]

    cdef void jets(
        self, Part part, const Point* point, const double* x, Py_ssize_t n, int terms, Jets* out
    ) noexcept nogil:
        cdef Bend at
        cdef bint inside = bend(point, x, n, &at)
        cdef double k = point.form, inverse = 1 / k if k else 0, linear = k == 0, t, q
        cdef Py_ssize_t i
        for i in range(n):
            t, q = at.t[i], at.q[i]
            out.term[<int>VALUE][i] = at.log_base[i] * inverse + linear * t
            out.term[<int>A][i] = q * t
            out.term[<int>B][i] = -q
            out.term[<int>AA][i] = -k * (q * t) * (q * t)
            out.term[<int>AB][i] = k * q * (q * t)
            out.term[<int>BB][i] = -k * q * q
        if terms > G:
            form_derivatives(k, &at, n, out)
        for i in range(0 if inside else n):
            if at.q[i] == 0:
                mark_outside(out, i, -1 if k > 0 else 1, terms)
        compose(self.law, part, out, n, terms)
        if part == DENSITY:
            add_log_jacobian(point, &at, n, terms, out)

    cdef Point moved(self, const Point* point, const double* step) noexcept nogil:
        cdef double scale = point.slope / (1 + step[0])
        return Point(scale, point.position + step[1] * scale, point.form + step[2], 0)

    cdef void start(self, const Sample* sample, const bint* free, Point* point) noexcept nogil:
        if self.law == EXPONENTIAL:
            start_exponential(sample, free, point)
        else:
            start_location_scale(sample, free, point)

    cdef double anchor(self, Point* point, double x, double z, bint by_position) noexcept nogil:
        cdef double t = expm1(point.form * z) / point.form if point.form else z
        if by_position:
            point.position = x - t * point.slope
            return t
        point.slope = (x - point.position) / t
        return t if point.slope > 0 else NAN

    cdef bint widen(self, const Sample* sample, const bint* free, Point* point) noexcept nogil:
        cdef double k = point.form, before = point.position
        if free[0]:
            point.slope *= 2
            return True
        if free[1] and self.law != EXPONENTIAL and k != 0:
            point.position = (sample.least_upper if k > 0 else sample.greatest_lower) + 0.5 * point.slope / k
        elif free[1] and k < 0:  # share the slack between the two ends of the support
            point.position = 0.5 * (sample.least_upper + sample.greatest_lower + point.slope / k)
        return point.position != before
