"""Holds the arrays of one sample, or of many, for kernels that run without the GIL."""

import numpy as np

from libc.stdint cimport uint64_t
from libc.stdlib cimport free, malloc, qsort
from libc.string cimport memcpy

from lifetail._core.numerics.arrays cimport booleans, doubles, integers, writable_doubles
from lifetail._core.numerics.interrupts cimport interrupted

cdef enum:
    POLL_ABOVE = 100000

cdef extern from "dispatch.h" nogil:
    uint64_t bits "lt_bits" (double x) noexcept


cdef class Columns:
    def __cinit__(self, lower, upper, failed, count, entry):
        cdef Py_ssize_t n = lower.size
        self.arrays = (lower, upper, failed, count, entry)
        self.rows.n = n
        self.rows.lower = doubles(lower, n)
        self.rows.upper = doubles(upper, n)
        self.rows.failed = booleans(failed, n)
        self.rows.count = doubles(count, n)
        self.rows.entry = doubles(entry, n)

    def __reduce__(self):
        return Columns, self.arrays

    def extent(self):
        """The last failure, and the first and the last suspension; infinite where there is none."""
        cdef double last_failure = -INFINITY, first_end = INFINITY, last_end = -INFINITY, time
        cdef Py_ssize_t i
        for i in range(self.rows.n):
            time = self.rows.lower[i]
            if count_of(&self.rows, i) == 0:
                continue
            if upper_end(&self.rows, i) < INFINITY:
                last_failure = max(last_failure, time)
            else:
                first_end, last_end = min(first_end, time), max(last_end, time)
        return last_failure, first_end, last_end


cdef class Batch:
    """Samples from a list of Columns, or from one Columns cut at `offsets`."""

    def __cinit__(self, source, offsets=None):
        cdef Py_ssize_t i
        cdef const int64_t* cuts
        cdef Columns columns
        self.owner = tuple(source) if offsets is None else source
        self.size = len(self.owner) if offsets is None else len(offsets) - 1
        self.samples = <Rows*>malloc(max(self.size, 1) * sizeof(Rows))
        if self.samples == NULL:
            raise MemoryError
        if offsets is None:
            for i in range(self.size):
                self.samples[i] = (<Columns?>self.owner[i]).rows
            return
        columns = <Columns?>source
        cuts = integers(offsets, self.size + 1)
        for i in range(self.size):
            if not 0 <= cuts[i] <= cuts[i + 1] <= columns.rows.n:
                raise ValueError("the offsets do not cut these rows")
            self.samples[i] = slice_rows(&columns.rows, cuts[i], cuts[i + 1])

    def __dealloc__(self):
        free(self.samples)


def finite_copy(values):
    """A copy, or None if a value is NaN or infinite. One pass, as large samples are bound by memory."""
    cdef Py_ssize_t i, n = values.size
    copy = np.empty(n)
    cdef const double* source = doubles(values, n)
    cdef double* out = writable_doubles(copy, n)
    cdef uint64_t carry = 0
    with nogil:
        for i in range(n):
            out[i] = source[i]
            # One more than the largest exponent carries into the sign bit.
            carry |= (bits(source[i]) & 0x7ff0000000000000ULL) + 0x0010000000000000ULL
    return None if carry >> 63 else copy


cdef int compare_ranked(const void* left, const void* right) noexcept nogil:
    cdef const Ranked* a = <const Ranked*>left
    cdef const Ranked* b = <const Ranked*>right
    if a.value != b.value:
        return -1 if a.value < b.value else 1
    return (a.row > b.row) - (a.row < b.row)


cdef inline void merge(const Ranked* items, Py_ssize_t middle, Py_ssize_t n, Ranked* out) noexcept nogil:
    cdef Py_ssize_t left = 0, right = middle
    cdef bint from_right
    while left < middle and right < n:
        from_right = (items[right].value < items[left].value) | (
            (items[right].value == items[left].value) & (items[right].row < items[left].row)
        )
        out[left + right - middle] = items[left + from_right * (right - left)]
        left, right = left + 1 - from_right, right + from_right
    memcpy(out + left + right - middle, items + left, (middle - left) * sizeof(Ranked))
    memcpy(out + right, items + right, (n - right) * sizeof(Ranked))


cdef void sort_ranked(Ranked* items, Py_ssize_t n) noexcept nogil:
    """Merges, since qsort cannot stop for Ctrl-C and pays a call for each comparison."""
    cdef Py_ssize_t start = 1, width = 1
    while start < n and compare_ranked(&items[start - 1], &items[start]) <= 0:
        start += 1
    if start >= n:
        return
    cdef Ranked* spare = <Ranked*>malloc(n * sizeof(Ranked))
    if spare == NULL:
        qsort(items, n, sizeof(Ranked), compare_ranked)
        return
    while width < n and not (n > POLL_ABOVE and interrupted()):
        start = 0
        while start < n:
            merge(items + start, min(width, n - start), min(2 * width, n - start), spare + start)
            start += 2 * width
        memcpy(items, spare, n * sizeof(Ranked))
        width *= 2
    free(spare)
