# Life data as the kernels see them.

from libc.math cimport INFINITY
from libc.stdint cimport int64_t


cdef struct Rows:
    const double* lower
    const double* upper  # NULL if every row is a failure or a suspension, at `lower`
    const unsigned char* failed  # used when `upper` is NULL; NULL if all failed
    const double* count  # NULL for ones; a row with a count of 0 is absent
    const double* entry  # NULL if no unit entered late
    Py_ssize_t n


cdef struct Ranked:
    double value
    Py_ssize_t row


cdef class Columns:
    cdef Rows rows
    cdef object arrays


cdef class Batch:
    cdef Rows* samples
    cdef readonly Py_ssize_t size
    cdef object owner


cdef inline double upper_end(const Rows* rows, Py_ssize_t i) noexcept nogil:
    if rows.upper:
        return rows.upper[i]
    return rows.lower[i] if rows.failed == NULL or rows.failed[i] else INFINITY


cdef inline double count_of(const Rows* rows, Py_ssize_t i) noexcept nogil:
    return rows.count[i] if rows.count else 1.0


cdef inline Rows slice_rows(const Rows* rows, int64_t start, int64_t stop) noexcept nogil:
    cdef Rows part = rows[0]
    part.n = stop - start
    part.lower += start
    if part.upper:
        part.upper += start
    if part.failed:
        part.failed += start
    if part.count:
        part.count += start
    if part.entry:
        part.entry += start
    return part


# Ascending by value, then by row. No value may be NaN. Ctrl-C leaves the order unfinished.
cdef void sort_ranked(Ranked* items, Py_ssize_t n) noexcept nogil
