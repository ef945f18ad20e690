"""Families with an end point: z = side shape log(distance / scale), under the extreme-value law.

Side +1 has a lower end point (Weibull3), and side -1 an upper one (a mirrored Fréchet).
A Point holds the shape as its slope and the scale as its position. Its form is how far the end point lies
beyond the origin, which is the edge of the data, so a gap far below their rounding is still exact.
The local coordinates are z -> (1 + a) z - b and form -> form + g scale.
"""

from libc.math cimport NAN, exp, log

from lifetail._core.likelihood.family cimport DENSITY, Jets, Part
from lifetail._core.likelihood.guess cimport guess_extreme, tilting
from lifetail._core.likelihood.outcome cimport AA, AB, AG, BB, BG, GG, VALUE, A, B, G
from lifetail._core.likelihood.standard cimport EXTREME, compose, mark_outside
from lifetail._core.numerics.vector cimport BLOCK, vlog, vlog1p, vrange


cdef void project(const Sample* sample, double side, const Point* point, Projection* out) noexcept nogil:
    cdef double* y = sample.scratch
    cdef double* weight = y + sample.n
    cdef double* reach = weight + sample.n
    cdef double form = point.form, origin = point.origin, least, greatest
    cdef const double* x = sample.x
    cdef Py_ssize_t i, n = sample.n, first_suspension = sample.n - sample.n_above
    for i in range(n):
        y[i] = side * (x[i] - origin)
    vrange(y, n, &least, &greatest)
    out.n_failed, out.weight = first_suspension, sample.weight
    if not least > -form:
        n, out.n_failed, out.weight = 0, 0, weight
        for i in range(sample.n):
            y[n], weight[n] = y[i], sample.weight[i]
            n += y[n] > -form
            if i < first_suspension:
                out.n_failed = n
    if form > 0:
        for i in range(n):
            y[i] /= form
            reach[i] = y[i] / (1 + y[i])
        vlog1p(y, y, n)
    else:
        vlog(y, y, n)
    for i in range(n if side < 0 else 0):
        y[i] = -y[i]
    out.data = tilting(y, out.weight, sample.weighted, out.n_failed, n)
    out.reach, out.unit = reach, form if form > 0 else 1


cdef class PowerFamily(Family):
    def __cinit__(self, double side):
        self.side = side

    cdef void jets(
        self, Part part, const Point* point, const double* x, Py_ssize_t n, int terms, Jets* out
    ) noexcept nogil:
        cdef double distance[BLOCK]
        cdef double log_distance[BLOCK]
        cdef double nearness[BLOCK]
        cdef double side = self.side, rate = side * point.slope, scale = point.position
        cdef double origin = point.origin, form = point.form
        cdef double log_scale = log(scale), log_shape = log(point.slope)
        cdef Py_ssize_t i
        for i in range(n):
            distance[i] = side * (x[i] - origin) + form
            nearness[i] = scale / distance[i] if distance[i] > 0 else 1
        vlog(nearness, log_distance, n)
        for i in range(n):
            out.term[<int>VALUE][i] = out.term[<int>A][i] = -rate * log_distance[i]
            out.term[<int>B][i] = -1
            out.term[<int>AA][i] = out.term[<int>AB][i] = out.term[<int>BB][i] = 0
        for i in range(n if terms > G else 0):
            out.term[<int>G][i] = out.term[<int>AG][i] = rate * nearness[i]
            out.term[<int>BG][i] = 0
            out.term[<int>GG][i] = -rate * nearness[i] * nearness[i]
        for i in range(n):
            if distance[i] <= 0:
                mark_outside(out, i, -side, terms)
        compose(EXTREME, part, out, n, terms)
        if part != DENSITY:
            return
        for i in range(n):  # log dz/dx = log shape - log distance
            out.term[<int>VALUE][i] += log_shape - log_scale + log_distance[i]
            out.term[<int>A][i] += 1
            out.term[<int>AA][i] -= 1
        for i in range(n if terms > G else 0):
            out.term[<int>G][i] -= nearness[i]
            out.term[<int>GG][i] += nearness[i] * nearness[i]

    cdef Point moved(self, const Point* point, const double* step) noexcept nogil:
        cdef double shape = point.slope * (1 + step[0])
        cdef double scale = point.position * exp(self.side * step[1] / shape)
        return Point(shape, scale, point.form + step[2] * point.position, point.origin)

    cdef void start(self, const Sample* sample, const bint* free, Point* point) noexcept nogil:
        cdef Projection rows
        project(sample, self.side, point, &rows)
        cdef double location = 0 if free[1] else self.side * log(point.position / rows.unit)
        guess_extreme(&rows.data, free, &point.slope, &location)
        if free[1]:
            point.position = rows.unit * exp(self.side * location)

    cdef double anchor(self, Point* point, double x, double z, bint by_position) noexcept nogil:
        cdef double distance = self.side * (x - point.origin) + point.form
        if by_position:
            point.position = distance * exp(-self.side * z / point.slope)
        else:
            point.slope = self.side * z / log(distance / point.position)
        return z if distance > 0 and point.slope > 0 else NAN

    cdef bint widen(self, const Sample* sample, const bint* free, Point* point) noexcept nogil:
        if free[0]:
            point.slope *= 0.5
        return free[0]
