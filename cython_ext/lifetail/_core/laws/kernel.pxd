# A law, compiled: the log density, both log tails and their inverses.
#
# Every method maps n <= BLOCK values to `out`, which must not overlap the input, and keeps no state.
# x may be anything: outside the support the answers are the limits, and NaN gives NaN.

cdef class LawKernel:
    cdef readonly double lower, upper  # ends of the support

    cdef void logpdf(self, const double* x, double* out, Py_ssize_t n) noexcept nogil
    cdef void logcdf(self, const double* x, double* out, Py_ssize_t n) noexcept nogil
    cdef void logsf(self, const double* x, double* out, Py_ssize_t n) noexcept nogil
    # Defaults to logpdf - logsf.
    cdef void loghazard(self, const double* x, double* out, Py_ssize_t n) noexcept nogil
    # The x at which the log tail is log_p. They default to a bracketed search on the tails.
    cdef void inverse_logcdf(self, const double* log_p, double* out, Py_ssize_t n) noexcept nogil
    cdef void inverse_logsf(self, const double* log_p, double* out, Py_ssize_t n) noexcept nogil
