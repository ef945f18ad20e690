"""Distances between a law and the Kaplan-Meier estimate G, up to the last time observed.

With u the law's cdf, they are sup |G - u|, n ∫ (G - u)² du and n ∫ (G - u)² / (u (1 - u)) du. For a complete
sample these are the classical statistics.
"""

import numpy as np

from libc.math cimport INFINITY, NAN, expm1, fabs, log
from libc.stdlib cimport free, malloc

from lifetail._core.likelihood.rows cimport Batch, Ranked, Rows, count_of, sort_ranked, upper_end
from lifetail._core.numerics.arrays cimport doubles, writable_doubles
from lifetail._core.numerics.interrupts cimport raise_if_interrupted

cdef enum Test:
    SUPREMUM, SQUARED, WEIGHTED


cdef inline double over_step(Test test, double g, double start, double end) noexcept nogil:
    """The contribution of a stretch between two values of log S, over which G is g."""
    cdef double u = fabs(expm1(start)), v = fabs(expm1(end)), total
    if test == SUPREMUM:
        return max(fabs(g - u), fabs(g - v))
    if test == SQUARED:
        return (v - u) * ((u - g) * (u - g) + (u - g) * (v - g) + (v - g) * (v - g)) / 3
    if not end < start:
        return 0
    total = u - v
    if g > 0:
        total += g * g * log(v / u)
    if g < 1:
        total += (1 - g) * (1 - g) * (start - end)
    return total


cdef inline double accumulate(Test test, double total, double part) noexcept nogil:
    return max(total, part) if test == SUPREMUM else total + part


cdef inline bint sets_an_end(
    const Rows* rows, Py_ssize_t i, double log_sf, double first, double last
) noexcept nogil:
    """A failure that is an estimated end of the support would make the weighted distance infinite."""
    return upper_end(rows, i) == (first if log_sf == 0 else last) and (log_sf == 0 or log_sf == -INFINITY)


cdef double distance(Test test, const Rows* rows, const double* log_sf, Ranked* order) noexcept nogil:
    cdef Ranked* entries = order + rows.n
    cdef Py_ssize_t i, row, n = 0, entered = 0
    cdef double units = 0, at_risk = 0, survival = 1, previous = 0, total = 0
    cdef double first = INFINITY, last = -INFINITY
    for i in range(rows.n):
        if count_of(rows, i) > 0 and upper_end(rows, i) < INFINITY:
            first, last = min(first, rows.lower[i]), max(last, rows.lower[i])
    for i in range(rows.n):
        if log_sf[i] != log_sf[i]:
            return NAN
        if count_of(rows, i) > 0 and not (test == WEIGHTED and sets_an_end(rows, i, log_sf[i], first, last)):
            # At equal times the failures come first.
            order[n] = Ranked(rows.lower[i], i + (rows.n if upper_end(rows, i) == INFINITY else 0))
            entries[n] = Ranked(rows.entry[i] if rows.entry else -INFINITY, i)
            units += count_of(rows, i)
            n += 1
    sort_ranked(order, n)
    sort_ranked(entries, n)
    for i in range(n):
        row = order[i].row % rows.n
        while entered < n and (entries[entered].value < order[i].value or at_risk < count_of(rows, row)):
            at_risk += count_of(rows, entries[entered].row)
            entered += 1
        total = accumulate(test, total, over_step(test, 1 - survival, previous, log_sf[row]))
        previous = log_sf[row]
        if order[i].row < rows.n:
            survival *= 1 - count_of(rows, row) / at_risk
        at_risk -= count_of(rows, row)
    total = accumulate(
        test, total, over_step(test, 1 - survival, previous, previous if survival else -INFINITY)
    )
    return total if test == SUPREMUM else units * total


def distances(str test, Batch batch not None, log_sf):
    """The statistic of each sample, from the log survival of all their rows in turn."""
    cdef Test which = <Test><int>("ks", "cvm", "ad").index(test)
    cdef Py_ssize_t j, rows = 0, longest = 1
    for j in range(batch.size):
        rows, longest = rows + batch.samples[j].n, max(longest, batch.samples[j].n)
    result = np.empty(batch.size)
    cdef double* out = writable_doubles(result, batch.size)
    cdef const double* values = doubles(log_sf, rows)
    cdef Ranked* order = <Ranked*>malloc(2 * longest * sizeof(Ranked))
    if order == NULL:
        raise MemoryError
    with nogil:
        for j in range(batch.size):
            out[j] = distance(which, &batch.samples[j], values, order)
            values += batch.samples[j].n
    free(order)
    raise_if_interrupted()
    return result
