# The product of spacings as a likelihood: each gap between neighbouring failures is an interval.
# A tie of m failures gives its gap the power m, which keeps the product bounded. Censored rows keep
# their usual terms.

from libc.math cimport INFINITY
from libc.stdlib cimport free, malloc

from lifetail._core.likelihood.outcome cimport NO_MEMORY, Status
from lifetail._core.likelihood.rows cimport Ranked, Rows, count_of, sort_ranked, upper_end
from lifetail._core.likelihood.sample cimport Axis, Sample, build_sample


cdef inline Py_ssize_t write_spacings(
    const Rows* rows, Ranked* failures, double* lower, double* upper, double* count
) noexcept nogil:
    cdef Py_ssize_t i, n_failures = 0, n = 0
    cdef double previous = -INFINITY
    for i in range(rows.n):
        if rows.lower[i] != upper_end(rows, i):
            lower[n], upper[n], count[n] = rows.lower[i], upper_end(rows, i), count_of(rows, i)
            n += 1
        elif count_of(rows, i) > 0:
            failures[n_failures] = Ranked(rows.lower[i], i)
            n_failures += 1
    sort_ranked(failures, n_failures)
    for i in range(n_failures):
        if failures[i].value > previous:
            lower[n], upper[n], count[n] = previous, failures[i].value, 0
            previous = failures[i].value
            n += 1
        count[n - 1] += count_of(rows, failures[i].row)
    lower[n], upper[n], count[n] = previous, INFINITY, 1
    return n + (n_failures > 0)


cdef inline Status build_spacings(const Rows* rows, const Axis* axis, Sample* sample) noexcept nogil:
    """The caller frees sample.x. Late entry is not supported."""
    cdef Py_ssize_t room = rows.n + 1
    cdef double* columns = <double*>malloc(room * (3 * sizeof(double) + sizeof(Ranked)))
    cdef Rows gaps
    sample.x = NULL
    if columns == NULL:
        return NO_MEMORY
    gaps.lower, gaps.upper, gaps.count = columns, columns + room, columns + 2 * room
    gaps.failed, gaps.entry = NULL, NULL
    gaps.n = write_spacings(rows, <Ranked*>(columns + 3 * room), columns, columns + room, columns + 2 * room)
    cdef Status status = build_sample(&gaps, axis, sample)
    free(columns)
    return status
