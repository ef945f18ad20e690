# A small stand-in for a large sample of failures and suspensions, to scan the profile with.
# Rows are pooled in bins 2% wide in their distance from the nearer edge, so the edges stay sharp.

from libc.math cimport fabs
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport calloc, free, malloc

from lifetail._core.likelihood.sample cimport Sample

cdef extern from "dispatch.h" nogil:
    uint64_t bits "lt_bits" (double x) noexcept


cdef inline int64_t bin_of(double distance) noexcept nogil:
    """The exponent and the first five bits of the fraction."""
    return <int64_t>(bits(distance) >> 47)


cdef inline void pool(
    const Sample* sample, Py_ssize_t start, Py_ssize_t stop, int64_t first, int64_t n_bins, double* bins
) noexcept nogil:
    """Three runs of (weight, weighted distance): under the low edge, over it, and under the high edge."""
    cdef double low = sample.least_upper, high = sample.greatest_lower, distance
    cdef Py_ssize_t i, slot
    cdef int upper_half
    for i in range(start, stop):
        upper_half = sample.x[i] - low > high - sample.x[i]
        distance = high - sample.x[i] if upper_half else fabs(sample.x[i] - low)
        slot = min(max(bin_of(distance) - first, 0), n_bins - 1)
        slot = 2 * (slot + n_bins * (2 if upper_half else <int>(sample.x[i] >= low)))
        bins[slot] += sample.weight[i]
        bins[slot + 1] += sample.weight[i] * distance


cdef inline bint thin(const Sample* sample, double gap, Sample* out) noexcept nogil:
    """`gap` is the least distance to resolve. The caller frees out.x if this succeeds."""
    cdef int64_t first = bin_of(gap) - 1, n_bins = bin_of(sample.largest - sample.smallest) - first + 1
    if n_bins < 2:
        return False
    cdef double* bins = <double*>calloc(12 * n_bins, sizeof(double))
    cdef Py_ssize_t slot, run, room = min(6 * n_bins, sample.n)
    out[0] = sample[0]
    out.x = <double*>malloc(2 * room * sizeof(double))
    if bins == NULL or out.x == NULL:
        free(bins)
        free(out.x)
        return False
    out.weight, out.weighted, out.n, out.n_exact = out.x + room, True, 0, 0
    pool(sample, 0, sample.n_exact, first, n_bins, bins)
    pool(sample, sample.n_exact, sample.n, first, n_bins, bins + 6 * n_bins)
    for run in range(6):
        for slot in range(run * n_bins, (run + 1) * n_bins):
            if bins[2 * slot] > 0:
                out.weight[out.n] = bins[2 * slot]
                out.x[out.n] = (sample.greatest_lower if run % 3 == 2 else sample.least_upper) + (
                    (1 if run % 3 == 1 else -1) * bins[2 * slot + 1] / bins[2 * slot]
                )
                out.n += 1
                out.n_exact += run < 3
    out.n_above = out.n - out.n_exact
    free(bins)
    return True
