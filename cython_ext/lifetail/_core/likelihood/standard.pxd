# The three standard laws of z, and the chain rule that turns the jets of z into those of a log term.

from libc.math cimport M_SQRT1_2, erfc, expm1, log, log1p

from lifetail._core.likelihood.family cimport DENSITY, FAR, LOWER_TAIL, UPPER_TAIL, Jets, Part
from lifetail._core.likelihood.outcome cimport AA, AB, AG, BB, BG, GG, VALUE, A, B, G
from lifetail._core.numerics.logspace cimport log1mexp, vlog1mexp
from lifetail._core.numerics.vector cimport BLOCK, vexp, vexpm1

cdef enum Standard:
    EXTREME, NORMAL, EXPONENTIAL


cdef struct Curve:
    # A log term and its two derivatives in z.
    double value[<int>BLOCK]
    double first[<int>BLOCK]
    double second[<int>BLOCK]


cdef inline void extreme_curve(Part part, const double* z, Py_ssize_t n, Curve* out) noexcept nogil:
    """S(z) = exp(-e^z)."""
    cdef double hazard[BLOCK]
    cdef Py_ssize_t i
    vexp(z, hazard, n)
    if part == DENSITY:
        for i in range(n):
            out.value[i], out.first[i], out.second[i] = z[i] - hazard[i], 1 - hazard[i], -hazard[i]
        return
    for i in range(n):
        out.value[i] = out.first[i] = out.second[i] = -hazard[i]
    if part == UPPER_TAIL:
        return
    vlog1mexp(out.value, out.value, n)
    vexpm1(hazard, out.first, n)
    for i in range(n):
        if z[i] < -37:
            out.value[i], out.first[i], out.second[i] = z[i], 1, 0
        elif hazard[i] > 700:
            out.first[i] = out.second[i] = 0
        else:
            out.first[i] = hazard[i] / out.first[i]
            out.second[i] = out.first[i] * (1 - out.first[i] - hazard[i])


cdef inline void normal_curve(Part part, const double* z, Py_ssize_t n, Curve* out) noexcept nogil:
    cdef double sign = -1 if part == LOWER_TAIL else 1, u, hazard, excess, tail
    cdef Py_ssize_t i
    cdef int j
    for i in range(n):
        out.value[i], out.first[i], out.second[i] = -0.5 * z[i] * z[i] - 0.9189385332046728, -z[i], -1
    if part == DENSITY:
        return
    vexp(out.value, out.first, n)
    for i in range(n):
        u = sign * z[i]
        if u > 20:  # Laplace's continued fraction gives hazard - u with no cancellation
            excess = 0
            for j in range(12, 0, -1):
                excess = j / (u + excess)
            hazard = u + excess
            out.value[i] -= log(hazard)
        else:
            tail = 0.5 * erfc((u if u > 0 else -u) * M_SQRT1_2)
            out.value[i] = log(tail) if u > 0 else log1p(-tail)
            hazard = out.first[i] / (tail if u > 0 else 1 - tail)
            excess = hazard - u
        out.first[i], out.second[i] = -sign * hazard, -hazard * excess


cdef inline void exponential_curve(Part part, const double* z, Py_ssize_t n, Curve* out) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        if z[i] < 0 or (z[i] == 0 and part == LOWER_TAIL):
            out.value[i], out.first[i], out.second[i] = 0 if part == UPPER_TAIL else -FAR, 0, 0
        elif part == LOWER_TAIL:
            out.value[i], out.first[i] = log1mexp(-z[i]), 1 / expm1(z[i])
            out.second[i] = -out.first[i] * (1 + out.first[i])
        else:
            out.value[i], out.first[i], out.second[i] = -z[i], -1, 0


cdef inline void chain(
    Jets* jets, const Curve* curve, int both, int one, int other, Py_ssize_t n
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        jets.term[both][i] = (
            curve.first[i] * jets.term[both][i] + curve.second[i] * jets.term[one][i] * jets.term[other][i]
        )


cdef inline void compose(Standard law, Part part, Jets* jets, Py_ssize_t n, int terms) noexcept nogil:
    """In place, from the jets of z to those of the standard law's log density or log tail."""
    cdef Curve curve
    cdef Py_ssize_t i
    if law == EXTREME:
        extreme_curve(part, jets.term[0], n, &curve)
    elif law == NORMAL:
        normal_curve(part, jets.term[0], n, &curve)
    else:
        exponential_curve(part, jets.term[0], n, &curve)
    chain(jets, &curve, AA, A, A, n)
    chain(jets, &curve, AB, A, B, n)
    chain(jets, &curve, BB, B, B, n)
    if terms > G:
        chain(jets, &curve, AG, A, G, n)
        chain(jets, &curve, BG, B, G, n)
        chain(jets, &curve, GG, G, G, n)
        for i in range(n):
            jets.term[<int>G][i] *= curve.first[i]
    for i in range(n):
        jets.term[<int>VALUE][i] = curve.value[i]
        jets.term[<int>A][i] *= curve.first[i]
        jets.term[<int>B][i] *= curve.first[i]


cdef inline void mark_outside(Jets* jets, Py_ssize_t i, double side, int terms) noexcept nogil:
    """Row i lies below (side -1) or above (+1) the support."""
    cdef int t
    jets.term[0][i] = side * FAR
    for t in range(1, terms):
        jets.term[t][i] = 0
